"""Media with memory against closed forms, in the frequency domain and in time."""

import numpy as np
from harness import ROOT, ProgramTest, read_touchstone

C0 = 299792458.0
WIDTH = 22.86e-3
PLASMA = ROOT / "cases" / "plasma-guide.yaml"
SHIFTER = ROOT / "cases" / "ferrite-phase-shifter.yaml"


def filled_guide(frequency, epsilon, length, feed=10e-3):
    """S of a filled piece of WR-90 between two empty ones. A TE wave's impedance goes as 1/gamma."""
    k = 2 * np.pi * frequency / C0
    empty, filled = (np.sqrt((np.pi / WIDTH) ** 2 - e * k**2 + 0j) for e in (1, epsilon))
    step, way = (empty - filled) / (empty + filled), np.exp(-filled * length)
    common = np.exp(-2 * empty * feed) / (1 - (step * way) ** 2)
    back, on = common * step * (1 - way**2), common * way * (1 - step**2)
    return np.moveaxis(np.array([[back, on], [on, back]]), 2, 0)


class MediaTest(ProgramTest):
    def step(self, case, *arguments):
        output = self.folder / "stepped.s2p"
        self.stubwave("transient", case, "-o", output, "--threads", 1, *arguments)
        return read_touchstone(output)

    def check_filling(self, medium, epsilon, length):
        text = PLASMA.read_text().replace("{plasma: {frequency: fp, collision_frequency: collisions}}", medium)
        case, setting = self.write("case.yaml", text), f"length={length * 1e3}"
        solved, _ = self.solve(case, "--set", setting, "--accuracy", 0.003)
        expected = filled_guide(solved.frequency, epsilon(2 * np.pi * solved.frequency), length)
        self.assert_near(solved.s, expected, 0.003)
        self.assert_near(self.step(case, "--set", setting, "--refine", 2).s, expected, 0.01)

    def test_plasma_filled_guide(self):
        self.check_filling("{plasma: {frequency: fp, collision_frequency: collisions}}",
                           lambda w: 1 - (2 * np.pi * 7e9) ** 2 / (w**2 - 1e9j * w), 30e-3)

    def test_lorentz_medium(self):
        w0 = 2 * np.pi * 10e9
        self.check_filling("{lorentz: {delta_epsilon: 0.2, frequency: 10 GHz, linewidth: 2 GHz}}",
                           lambda w: 1 + 0.2 * w0**2 / (w0**2 - w**2 + 0.2j * w0 * w), 10e-3)

    def test_london_superconductor(self):
        self.check_filling("{london: {penetration_depth: 2 mm}}", lambda w: 1 - (C0 / (w * 2e-3)) ** 2, 4e-3)

    def test_ferrite_slab_in_time(self):
        options = ("--set", "length=15", "--refine", 0, "--node", "plain")
        solved, _ = self.solve(SHIFTER, *options)
        self.assertGreater(np.min(abs(solved.s[:, 1, 0] - solved.s[:, 0, 1])), 0.05)
        self.assert_near(self.step(SHIFTER, *options).s, solved.s, 0.005)

    def test_magnetised_plasma_is_transposed_by_reversing_the_bias(self):
        case = self.write("case.yaml", """
            units: mm
            parameters: {b: 0.2 T}
            frequency: {start: 9 GHz, stop: 12 GHz, points: 13}
            materials:
              gas: {plasma: {frequency: 6 GHz, collision_frequency: 1e10, bias: [b, 0, 0]}}
            boundaries: {x: pmc}
            solids:
              - {material: air, box: {x: [0, 4], y: [0, 8], z: [0, 30]}}
              - {material: gas, box: {x: [0, 4], y: [0, 4], z: [8, 22]}}
            ports:
              - {type: waveguide, x: [0, 4], y: [0, 8], z: 0}
              - {type: waveguide, x: [0, 4], y: [0, 8], z: 30}
            """)
        options = ("--refine", 0, "--node", "plain")
        one, other = (self.solve(case, *options, "--set", f"b={b} T")[0].s for b in (0.2, -0.2))
        self.assertGreater(np.max(abs(one[:, 1, 0] - one[:, 0, 1])), 0.02)
        self.assert_near(one, other.transpose(0, 2, 1), 1e-4)
        self.assert_near(self.step(case, *options).s, one, 0.005)
