"""The options, outputs and exit statuses of solve, modes and resonances."""

import json
import re
from xml.etree import ElementTree

import numpy as np
from guides import A, B, C0, CAVITY, GUIDE, Z0, beta
from harness import ROOT, ProgramTest, read_touchstone


class GuideTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.case = self.write("guide.yaml", GUIDE)

    def outputs(self):
        return sorted(str(path.relative_to(self.folder)) for path in self.folder.rglob("*.*") if path.suffix != ".yaml")


class Usage(GuideTest):
    def test_version(self):
        self.assertRegex(self.stubwave("--version").stdout, r"^stubwave \d+\.\d+\.\d+\n$")

    def test_every_option_is_in_the_manual_and_the_man_page(self):
        commands = re.findall(r"^  ([a-z]+)  ", self.stubwave("--help").stdout, re.M)
        self.assertIn("solve", commands)
        helps = "".join(self.stubwave(command, "--help").stdout for command in commands)
        options = set(re.findall(r"^  (?:-\w, |    )(--[a-z-]+)", helps, re.M)) | {"--version"}
        for name in ("commands.md", "stubwave.1"):
            text = (ROOT / "docs" / name).read_text(encoding="utf-8").replace("\\-", "-")
            self.assertEqual(set(re.findall(r"--[a-z][a-z-]*", text)), options, name)
            self.assertEqual([command for command in commands if f"stubwave {command}" not in text], [], name)

    def test_mistakes_are_named_before_any_work(self):
        for arguments, words in [
            ("", "expected a command"),
            ("slove guide.yaml", "did you mean 'solve'"),
            ("guide.yaml", "stubwave solve guide.yaml"),
            ("solve", "missing CASE.yaml"),
            ("solve guide.yaml more.yaml", "unexpected 'more.yaml'"),
            ("solve absent.yaml", "absent.yaml"),
        ] + [("solve guide.yaml " + options, words) for options, words in [
            ("--acuracy 0.1", "did you mean '--accuracy'"),
            ("-json", "did you mean '--json'"),
            ("--json=yes", "takes no value"),
            ("--accuracy --json", "needs a value"),
            ("--accuracy=", "needs a value"),
            ("--accuracy -1", "found '-1'"),
            ("--accuracy nan", "found 'nan'"),
            ("--accuracy 0,01", "found '0,01'"),
            ("--accuracy 0.1 --refine 1", "only one"),
            ("--refine 1.5", "whole number"),
            ("--threads 0", "whole number"),
            ("--solver gmers", "did you mean 'gmres'"),
            ("--memory-limit 8", "GB"),
            ("--set lenght=3", "length"),
            ("--field 10", "GHz"),
            ("--field 12GHz", "from 9 GHz to 11 GHz"),
            ("--field-port 3", "from 1 to 2"),
            ("--plot smith --plot polar", "found 'polar'"),
            ("--report a.html --no-report", "only one"),
            ("--sweep length=1:2", "START:STOP:COUNT"),
            ("--sweep length=1mm:2cm:3", "same unit"),
            ("--sweep length=1:2:1e6", "COUNT"),
            ("--sweep width=1:2:3", "width"),
            ("--sweep length=30,30", "another output"),
            ("-o out.s4p", ".s2p"),
            ("-o absent/out.s2p", "cannot write absent/out.s2p"),
            ("-o .", "folder"),
            ("-o ./guide.yaml", "it is an input"),
            ("--report guide.yaml", "it is an input"),
            ("-o out.s2p --report ./out.s2p", "another output"),
        ]]:
            with self.subTest(arguments):
                done = self.stubwave(*arguments.split(), status=2)
                self.assertIn(words, done.stderr)
                self.assertEqual((done.stdout, done.stderr.count("\n"), self.outputs()), ("", 1, []))


class Solve(GuideTest):
    def test_outputs_are_named_after_the_case_and_the_summary_ends_with_the_report(self):
        (self.folder / "cases").mkdir()
        done = self.stubwave("solve", self.write("cases/my.guide.yaml", GUIDE))
        self.assertEqual(self.outputs(), ["my.guide.html", "my.guide.s2p"])
        self.assertEqual((done.stdout.split()[-1], done.stderr), ("my.guide.html", ""))
        for words in ("cells", "uniform along y", "error estimate", "passivity", "reciprocity", "peak field"):
            self.assertIn(words, done.stdout)

    def test_other_outputs_go_beside_the_touchstone_file(self):
        (self.folder / "out").mkdir()
        kinds = ("delay", "magnitude", "phase", "smith")
        self.stubwave("solve", self.case, "--output=out/a.s2p", *(f"--plot={kind}" for kind in kinds))
        self.assertEqual(self.outputs(), [*(f"out/a-{kind}.svg" for kind in kinds), "out/a.html", "out/a.s2p"])
        for kind in kinds:
            self.assertTrue(ElementTree.parse(self.folder / f"out/a-{kind}.svg").findall(".//*[@class='trace']"))

    def test_the_report_can_be_left_out(self):
        self.stubwave("solve", self.case, "-o", "/dev/null")
        self.stubwave("solve", self.case, "--no-report", "--format", "db")
        self.assertEqual(self.outputs(), ["guide.s2p"])
        self.assertRegex((self.folder / "guide.s2p").read_text(), r"(?i)\n#.* db ")

    def test_json_tells_the_mesh_and_the_shortcuts(self):
        _, controlled = self.solve(self.case)
        self.assertEqual((controlled["iterations"], controlled["uniform_axis"]), (None, "y"))
        self.assertLessEqual(controlled["error_estimate"], 0.02)
        self.assertGreater(controlled["seconds"], 0)
        _, fixed = self.solve(self.case, "--refine", 0)
        _, whole = self.solve(self.case, "--refine", 0, "--no-symmetry")
        self.assertEqual((fixed["error_estimate"], fixed["mirrors"], whole["mirrors"]), (None, ["x", "z"], []))
        self.assertGreater(whole["unknowns"], 2 * fixed["unknowns"])

    def test_what_petsc_prints_stays_out_of_the_json(self):
        case = self.write("guide.yaml", GUIDE.replace("points: 21", "points: 2"))
        done = self.stubwave("solve", "-ksp_monitor", case, "-ksp_rtol", "1e-9", "-log_view", "--json",
                             "--solver=gmres", "--refine=0")
        self.assertGreater(json.loads(done.stdout)["iterations"], 0)
        self.assertIn("Residual norm", done.stderr)

    def test_an_accuracy_that_is_not_met_gives_status_1_and_results(self):
        case = ROOT / "cases/wr90-iris-filter.yaml"
        done = self.stubwave("solve", case, "-o", "a.s2p", "--accuracy", 1e-7, "--time-limit", "0.01s", status=1)
        page = (self.folder / "a.html").read_text()
        for text in (done.stdout, read_touchstone(self.folder / "a.s2p").comments, page):
            self.assertIn("not met", text.lower())

    def test_the_peak_field_goes_with_the_root_of_the_power(self):
        _, summary = self.solve(self.case, "--field", "10GHz", "--field", "9500 MHz", "--power", "4kW", "--refine", 2)
        self.assertEqual(self.outputs()[:2], ["result-10GHz.vtu", "result-9.5GHz.vtu"])
        for field, frequency in zip(summary["fields"], (10e9, 9.5e9), strict=True):
            impedance = Z0 * 2 * np.pi * frequency / C0 / beta(frequency)
            self.assert_near(field["peak"] / np.sqrt(4 * impedance * 4e3 / (A * B)), 1, 0.02)

    def test_a_sweep_writes_each_step(self):
        summary = self.stubwave_json("solve", self.case, "--sweep", "length=2cm:3cm:3", "--set", "length=1")
        self.assertEqual([step["value"] for step in summary["steps"]], ["2cm", "2.5cm", "3cm"])
        for step, length in zip(summary["steps"], (0.02, 0.025, 0.03)):
            network = read_touchstone(self.folder / step["output"])
            self.assert_near(network.s[:, 1, 0], np.exp(-1j * beta(network.frequency) * length), 0.02)
        self.assertEqual(self.outputs(), [*(f"guide-length-{n}cm.s2p" for n in (2.5, 2, 3)), "guide.html"])

    def test_touchstone_is_not_written_under_the_name_of_a_table(self):
        self.assert_refused(["solve", ROOT / "cases/wr90-window.yaml", "-o", "a.CSV"], ".s2p", "stubwave convert")

    def test_a_case_without_ports_points_to_resonances(self):
        self.assert_refused(["solve", self.write("cavity.yaml", CAVITY)], "cavity.yaml", "ports", "resonances")


class Modes(GuideTest):
    def test_te10_of_wr90(self):
        summary = self.stubwave_json("modes", self.case)
        frequency, mode = np.array(summary["frequency"]), summary["modes"][1]
        self.assertEqual((mode["port"], mode["name"]), (2, "TE10"))
        index = beta(frequency) * C0 / (2 * np.pi * frequency)
        self.assert_near(mode["cutoff"] * 2 * A / C0, 1, 0.002)
        self.assert_near(np.array(mode["gamma"]) @ [1, 1j] / beta(frequency), 1j, 0.002)
        self.assert_near(np.array(mode["impedance"]) @ [1, 1j] * index / Z0, 1, 0.002)
        self.assert_near(mode["effective_permittivity"], index**2, 0.004)

    def test_each_mode_is_printed_and_drawn(self):
        text = self.stubwave("modes", self.case).stdout
        self.assertRegex(text, r"port 1, mode 1 +TE10, cutoff 6\.5[56]\d* GHz")
        page = (self.folder / text.split()[-1]).read_text()
        arrows = re.findall(r"class='arrows'[^>]* d='([^']*)'", page)
        self.assertEqual((len(arrows), page.count("<image")), (2, 2))
        shafts = np.array(re.findall(r"M(\S+) (\S+) (\S+) (\S+)", arrows[0]), float)
        self.assert_near(shafts[:, 2], shafts[:, 0], 0.11)
        self.assertTrue(np.all(shafts[:, 3] < shafts[:, 1]))  # upwards


class Resonances(GuideTest):
    def test_a_box_has_its_te102(self):
        cavity = self.write("cavity.yaml", CAVITY)
        (mode,) = self.stubwave_json("resonances", cavity, "--vtk")["resonances"]
        self.assert_near(mode["frequency"] / (C0 / 2 * np.hypot(1 / A, 2 / 0.04)), 1, 1e-3)
        self.assertIsNone(mode["q"])
        self.assertEqual(self.outputs(), ["cavity-mode-1.vtu", "cavity-resonances.html"])
        self.assertRegex(self.stubwave("resonances", cavity).stdout, r"mode 1 +9\.9\d+ GHz")

    def test_an_empty_band_is_no_error(self):
        done = self.stubwave("resonances", self.write("cavity.yaml", CAVITY), "--set", "length=30")
        self.assertIn("none in the band", done.stdout)
