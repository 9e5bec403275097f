"""The HTML report, in a browser."""

import json
import re

import numpy as np
from browser import Browser
from guides import GUIDE, SHORTED_GUIDE, beta
from harness import ROOT, ProgramTest

HOSTILE = "</script></title><img src=x onerror=alert(1)> & \"'<!--"


def number(text):
    return float(re.search(r"[-\d.]+", text.replace("−", "-"))[0])


class Report(ProgramTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def show(self, *arguments):
        self.stubwave(*arguments, "--report", "page.html")
        self.browser.open(self.folder / "page.html")

    def tearDown(self):
        """Whatever the test did, nothing went wrong and nothing was fetched."""
        self.assertEqual(self.browser.seen("Runtime.exceptionThrown") + self.browser.seen("Log.entryAdded"), [])
        fetched = [event["request"]["url"] for event in self.browser.seen("Network.requestWillBeSent")]
        self.assertEqual([url for url in fetched if not url.startswith("data:") and not url.endswith("/page.html")], [])
        drawings = "".join(self.browser.each("svg", "e.outerHTML"))
        self.assertNotRegex(re.sub('base64,[^"]*', "", drawings), "(?i)nan|inf")

    def traces(self, chart):
        return self.browser.each(f"#{chart} .trace", "e.dataset.name")

    def read_at(self, chart, across):
        """The frequency under the pointer in GHz, and the figures of each trace."""
        self.browser.mouse("mouseMoved", f"#{chart} .frame", across)
        self.assertEqual(self.browser.each("#readout", "e.hidden"), [False])
        rows = self.browser.each("#readout tr", "[...e.cells].map(cell => cell.textContent)")
        return number(self.browser.each("#readout b")[0]), {row[0]: row[1:] for row in rows}

    def test_four_ports_can_be_read_hidden_and_zoomed(self):
        network, _ = self.solve(ROOT / "cases/riblet-coupler.yaml", "--report", "page.html", ports=4)
        self.browser.open(self.folder / "page.html")
        self.assertEqual(self.traces("magnitude"), ["S11", "S21", "S31", "S41"])
        self.assertEqual((self.traces("smith"), self.traces("delay")), (["S11"], ["S21", "S31", "S41"]))
        self.assertEqual(len(self.browser.each("#magnitude .band")), 4)
        self.assertEqual(self.browser.each(".geometry .port text"), ["1", "2", "3", "4"])
        for part in (".mesh .cells", ".field image", ".convergence circle", "dd.passed"):
            self.assertTrue(self.browser.each(part), part)

        frequency, rows = self.read_at("magnitude", 0.25)
        self.assertEqual(frequency, 9)
        s31 = network.s[25, 2, 0]
        self.assert_near(number(rows["S31"][0]), 20 * np.log10(abs(s31)), 0.006)
        self.assert_near(number(rows["S31"][1]), np.angle(s31, deg=True), 0.06)

        self.browser.click("button[title=S21]")
        self.browser.click("button[title=S34]")
        self.assertEqual(self.traces("phase"), ["S11", "S31", "S41", "S34"])
        self.browser.click("button[title='error band']")
        self.assertEqual(self.browser.each(".band"), [])
        self.browser.drag("#magnitude .frame", 0.5, 0.7)
        self.assertEqual(self.read_at("magnitude", 0.5)[0], 9.7)

    def test_the_field_picture_is_bright_along_the_middle_of_a_guide(self):
        self.show("solve", self.write("guide.yaml", GUIDE))
        brightness = self.browser.evaluate("""(async () => {
            const image = Object.assign(new Image(), {src: document.querySelector(".field image").href.baseVal});
            await image.decode();
            const context = new OffscreenCanvas(1, 21).getContext("2d");
            context.drawImage(image, 0, 0, 1, 21);
            const {data} = context.getImageData(0, 0, 1, 21);
            return [0, 5, 10, 15, 20].map(y => data[4 * y + 1]);
        })()""")
        self.assertTrue(brightness[0] < brightness[1] < brightness[2] > 220, brightness)
        self.assert_near(brightness, brightness[::-1], 20)

    def test_a_sweep_gives_each_length_its_group_delay(self):
        self.show("solve", self.write("guide.yaml", GUIDE), "--sweep", "length=20:60:3", "--accuracy", 0.005)
        frequency, rows = self.read_at("delay", 0.5)
        slope = (beta(1e9 * frequency + 1e3) - beta(1e9 * frequency - 1e3)) / (2 * np.pi * 2e3)
        for length in (20, 40, 60):
            self.assert_near(number(rows[f"S21, length = {length}"][2]), 1e6 * slope * length, 0.002)
        self.browser.click("button[title='length = 40']")
        self.assertEqual(len(self.traces("delay")), 2)

    def test_one_port_at_one_frequency_with_a_hostile_title(self):
        case = re.sub(r"frequency: .*", "frequency: [10 GHz]", SHORTED_GUIDE) + f"    title: {json.dumps(HOSTILE)}\n"
        self.show("solve", self.write("short.yaml", case))
        self.assertEqual((self.browser.each("h1"), self.browser.evaluate("document.title")), ([HOSTILE], HOSTILE))
        self.assertEqual(self.browser.each("img"), [])
        reactance = number(self.read_at("smith", 0.5)[1]["S11"][2].split("j")[1])
        self.assert_near(reactance, abs(np.tan(beta(10e9) * 0.04)), 0.02)

    def test_sixteen_ports_with_a_measurement_of_hostile_name(self):
        rows = (f"{f} " + "\n".join(f"{(i % 16 + 1) / 100} {-f * i}" for i in range(256)) for f in (1, 2, 3))
        text = "# GHz S MA R 50\n" + "\n".join(rows) + "\n"
        name = "<img src=x onerror=alert(1)>\"'.s16p"
        self.show("compare", self.write("a.s16p", text), self.write(name, text))
        self.assertEqual((len(self.browser.each(".matrix button")), len(self.traces("magnitude"))), (256, 16))
        self.browser.click(".matrix button[title='S16,12']")
        self.assertEqual(self.read_at("magnitude", 0.5)[1][f"S16,12, {name}"][0], "−18.42 dB")
        self.assertEqual(self.browser.each("img"), [])
