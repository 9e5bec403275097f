"""The command `transient`."""

import csv

import numpy as np
from harness import ROOT, ProgramTest, read_touchstone

GUIDE = """
units: mm
parameters: {{a: 22.86, b: 10.16}}
frequency: {frequency}
{more}
solids:
  - {{material: air, box: {{x: [0, a], y: [0, b], z: [0, 40]}}}}
{solids}
ports:
  - {{type: waveguide, x: [0, a], y: [0, b], z: 0}}
  - {{type: waveguide, x: [0, a], y: [0, b], z: 40}}
"""
X_BAND = "{start: 8.2 GHz, stop: 12.4 GHz, points: 22}"
BLOCK = "  - {material: block, box: {x: [6, a - 6], y: [0, 5], z: [15, 25]}}"
CAVITY = "  - {material: pec, box: {x: [0, 8.43], y: [0, b], z: 11}, mirror: {x: a / 2, z: 20}}"


class TransientTest(ProgramTest):
    def guide(self, solids="", more="", frequency=X_BAND):
        return self.write("case.yaml", GUIDE.format(solids=solids, more=more, frequency=frequency))

    def step(self, case, *arguments, ports=2, **options):
        output = self.folder / f"out.s{ports}p"
        summary = self.stubwave_json("transient", case, "-o", output, *arguments, **options)
        return read_touchstone(output), summary

    def table(self, name):
        with open(self.folder / f"out-{name}.csv", newline="") as file:
            titles, *rows = csv.reader(file)
        return dict(zip(titles, np.array(rows, float).T))

    def assert_as_solved(self, case, *more, ports=2):
        options = ("--refine", 0, "--node", "plain", *more)
        stepped, summary = self.step(case, *options, ports=ports)
        solved, solved_summary = self.solve(case, *options, ports=ports)
        self.assertEqual(summary["cells"], solved_summary["cells"])
        self.assertTrue(summary["rung_down"])
        self.assert_near(stepped.s, solved.s, 0.002)
        return stepped, summary

    def test_block_in_three_dimensions(self):
        self.assert_as_solved(self.guide(BLOCK, "materials: {block: {epsilon: [2, 3, 2.5], conductivity: 0.05}}"))

    def test_loss_tangents_are_fitted_across_the_band(self):
        slab = "  - {material: slab, box: {x: [0, a], y: [0, b], z: [5, 35]}}"
        material = "materials: {slab: {epsilon: 2, tan_delta: 0.01, magnetic_tan_delta: 0.005}}"
        self.assert_as_solved(self.guide(slab, material))

    def test_skewed_mesh(self):
        self.assert_as_solved(ROOT / "cases" / "skewed-mesh.yaml")

    def test_iris_close_to_a_port(self):
        self.assert_as_solved(self.guide("  - {material: pec, box: {x: [0, 9], y: [0, b], z: 2}}"))

    def test_band_across_the_cutoff(self):
        self.assert_as_solved(self.guide(frequency="{start: 5 GHz, stop: 12 GHz, points: 36}"))

    def test_band_that_reaches_far_below_the_cutoff_warns(self):
        for low, warns in (("1 MHz", True), ("5 GHz", False)):
            done = self.stubwave("transient", self.guide(frequency=f"[{low}, 12 GHz]"), status=None)
            self.assertEqual("below 120 MHz" in done.stderr, warns)
            self.assertEqual("not to be trusted" in done.stderr, warns)

    def test_mode_that_propagates_unasked(self):
        iris = "  - {material: pec, box: {x: [0, 9], y: [0, b], z: 15}}"
        self.assert_as_solved(self.guide(iris, frequency="{start: 11 GHz, stop: 16 GHz, points: 21}"))

    def test_sharp_resonance_is_predicted(self):
        case = self.guide(CAVITY, frequency="{start: 9 GHz, stop: 11 GHz, points: 401}")
        stepped, summary = self.assert_as_solved(case)
        self.assertGreater(np.max(abs(stepped.s[:, 1, 0])), 0.9)
        self.assertLess(np.median(abs(stepped.s[:, 1, 0])), 0.2)
        self.assertLess(summary["predicted_from"], self.table("ports")["time (s)"][-1] / 5)

    def test_late_echo_is_waited_for(self):
        """The port is silent for several lengths of the pulse before the short's echo is back."""
        case = self.write("case.yaml", """
            units: mm
            frequency: {start: 0.5 GHz, stop: 6 GHz, points: 23}
            boundaries: {x: pmc}
            solids: [{material: air, box: {x: [0, 10], y: [0, 10], z: [0, 300]}}]
            ports: [{type: waveguide, x: [0, 10], y: [0, 10], z: 0}]
            """)
        self.assert_near(abs(self.assert_as_solved(case, ports=1)[0].s), 1, 0.002)

    def test_lumped_port_and_elements(self):
        self.assert_as_solved(self.write("case.yaml", """
            units: mm
            parameters: {w: 6, h: 3}
            frequency: {start: 10 MHz, stop: 6 GHz, points: 31}
            boundaries: {x: pmc}
            solids: [{material: air, box: {x: [0, w], y: [0, h], z: [0, 12]}}]
            elements:
              - {x: [0, w], y: [0, h], z: 6, direction: y, resistance: 90, inductance: 5 nH, capacitance: 0.5 pF,
                 circuit: series}
              - {x: [0, w], y: [0, h], z: 9, direction: y, resistance: 400, inductance: 20 nH, capacitance: 0.2 pF,
                 circuit: parallel}
            ports:
              - {type: lumped, x: [0, w], y: [0, h], z: 0, direction: y, impedance: 100}
              - {type: waveguide, x: [0, w], y: [0, h], z: 12, impedance: 75, shift: 2}
            """))

    def test_metal_walls_are_exact_at_the_centre_and_say_so(self):
        case = self.guide(more="background: steel\nmaterials: {steel: {conductivity: 1e5}}",
                          frequency="[10 GHz]")
        for shortcut in ((), ("--no-uniform-axis",)):
            options = ("--refine", 0, "--node", "plain", *shortcut)
            done = self.stubwave("transient", case, "-o", "out.s2p", *options)
            self.assertIn("surface resistance and inductance that it has at 10 GHz", done.stderr)
            solved, _ = self.solve(case, *options)
            self.assertLess(abs(solved.s[0, 1, 0]), 0.99)
            self.assert_near(read_touchstone(self.folder / "out.s2p").s, solved.s, 5e-4)

    def test_open_boundaries(self):
        text = """
            units: mm
            frequency: {start: 8.2 GHz, stop: 12.4 GHz, points: 8}
            boundaries: {x: KIND, z: [pec, KIND]}
            solids:
              - {material: air, box: {x: [0, 22.86], y: [0, 10.16], z: [0, 15]}}
              - {material: air, box: {x: [-10, 32.86], y: [0, 10.16], z: [15, 35]}}
            ports: [{type: waveguide, x: [0, 22.86], y: [0, 10.16], z: 0}]
            """
        self.assert_as_solved(self.write("case.yaml", text.replace("KIND", "absorbing")), ports=1)
        done = self.stubwave("transient", self.write("case.yaml", text.replace("KIND", "pml")))
        self.assertIn("matched lossy layer", done.stderr)

    def test_probe_has_the_field_of_the_stated_power(self):
        """TE10 carries P = E^2 a b / 4 Z."""
        more = "transient: {power: 4 kW, probes: [{name: 'a \"b\", c', x: a / 2, y: 3, z: 20}]}"
        self.step(self.guide(more=more, frequency="[10 GHz]"), "--refine", 1)
        expected = np.sqrt(4 * 4e3 * 376.73 / np.sqrt(1 - (6.557 / 10) ** 2) / (22.86e-3 * 10.16e-3))
        field = self.table("probes")["Ey at a 'b', c from 1 (V/m)"]
        incident = self.table("ports")["in 1 (sqrt W)"]
        self.assert_near(np.linalg.norm(field) / np.linalg.norm(incident) * np.sqrt(2 * 4e3) / expected, 1, 0.02)
        self.assert_near(np.max(incident) / np.sqrt(2 * 4e3), 1, 0.02)
        self.assert_near(self.table("step")["step 2 from 1"][-1], 1, 0.005)

    def test_symmetry_changes_no_signal(self):
        more = "materials: {block: {epsilon: 2}}\ntransient: {duration: 0.3 ns, probes: [{x: 15.1, y: 6.1, z: 23.1}]}"
        tables = []
        for shortcut in ((), ("--no-symmetry",)):
            self.step(self.guide(BLOCK, more), *shortcut, status=1)
            tables.append({**self.table("ports"), **self.table("probes")})
        for title, values in tables[0].items():
            self.assertGreater(np.max(abs(values)), 0, title)
            self.assert_near(values, tables[1][title], 1e-6 * np.max(abs(values)))

    def test_step_response_shows_the_line(self):
        self.step(ROOT / "cases" / "transient-reflectometry.yaml")
        steps = self.table("step")
        at = np.interp([100e-12, 400e-12, 800e-12], steps["time (s)"], steps["step 1 from 1"])
        self.assert_near(at, [0, -1 / 3, -1 / 27], 0.005)
        self.assert_near(steps["step 2 from 1"][-1], 1, 0.005)

    def test_short_duration_warns(self):
        done = self.stubwave("transient", self.guide(CAVITY, "transient: {duration: 1 ns}"), status=1)
        self.assertIn("before the model had rung down", done.stderr)
        self.assertIn("NOT MET", (self.folder / "case.s2p").read_text())

    def test_weak_wave_sees_particles_as_a_plasma(self):
        self.assert_as_solved(self.write("case.yaml", """
            units: mm
            frequency: {start: 8 GHz, stop: 12 GHz, points: 9}
            materials: {gas: {particles: {density: 5e17, collision_frequency: 2e10}}}
            boundaries: {x: pmc}
            solids:
              - {material: air, box: {x: [0, 10], y: [0, 10], z: [0, 12]}}
              - {material: gas, box: {x: [0, 10], y: [0, 10], z: [4, 8]}}
            ports:
              - {type: waveguide, x: [0, 10], y: [0, 10], z: 0}
            transient: {power: 1 mW}
            """), "--no-symmetry", ports=1)

    def test_plasma_oscillation_without_ports(self):
        summary = self.stubwave_json("transient", ROOT / "cases" / "transient-plasma-oscillation.yaml", "-o", "out")
        self.assertLess(summary["charge_error"], 1e-12)
        probes = self.table("probes")
        time = probes["time (s)"]
        self.assert_near(probes["vz at middle (m/s)"], 1000 * np.exp(-1e9 * time) * np.cos(5.6406e10 * time), 30)

    def test_time_limit(self):
        oscillation = ROOT / "cases" / "transient-plasma-oscillation.yaml"
        done = self.stubwave("transient", oscillation, "--time-limit", "1e-6s", status=1)
        self.assertIn("before its duration", done.stderr)
        self.assert_refused(["transient", ROOT / "cases" / "wr90-window.yaml", "--time-limit", "1e-6s"], "pulse alone")

    def test_refusals(self):
        self.assert_refused(["transient", self.guide(), "--node", "compensated"], "expected plain")
        block = "  - {material: pec, box: {x: [0, 8], y: [0, b], z: [10, 30]}}"
        in_metal = self.guide(block, "transient: {probes: [{name: lost, x: 3, y: 1, z: 20}]}")
        self.assert_refused(["transient", in_metal], "case.yaml:4", "'lost'")
        self.assert_refused(["transient", self.guide(more="transient: {duration: 1 s}")], "duration of at most")
        near = ("  - {material: pec, box: {x: [0, 7.62], y: [0, 5], z: [10, 12]}}\n"
                "  - {material: pec, box: {x: [0, 7.6201], y: [0, 5.0001], z: [20, 22]}}")
        self.assert_refused(["transient", self.guide(near)], "use 'solve'")
        oscillation = (ROOT / "cases" / "transient-plasma-oscillation.yaml").read_text()
        self.assert_refused(["transient", self.write("c.yaml", oscillation.replace("duration: 2 ns", ""))], "duration")
        self.assert_refused(["transient", self.write("c.yaml", oscillation), "--set", "speed=0"], "expected ports")
