"""Port windows that take in more than the line, against closed forms."""

import numpy as np
from harness import ProgramTest

C0 = 299792458.0
CABLE = """
    units: mm
    parameters: {w: 2}
    frequency: [1 GHz, 5 GHz]
    background: air
    materials: {ptfe: {epsilon: 2.1}}
    solids:
      - {material: pec, cylinder: {x: 0, y: 0, z: [0, 10], radius: 2.4}}
      - {material: ptfe, cylinder: {x: 0, y: 0, z: [0, 10], radius: 2}}
      - {material: pec, cylinder: {x: 0, y: 0, z: [0, 10], radius: 0.6}}
    ports:
      - {type: waveguide, x: [-w, w], y: [-w, w], z: 0}
      - {type: waveguide, x: [-w, w], y: [-w, w], z: 10}
    """


class PortWindowTest(ProgramTest):
    def test_a_cable_in_air_has_its_own_mode_whatever_lies_outside_its_shield(self):
        case = self.write("cable.yaml", CABLE)
        for half_width in (2, 3):  # four corners of air; then air all round
            with self.subTest(half_width):
                network, _ = self.solve(case, "--set", f"w={half_width}")
                way = np.exp(-2j * np.pi * network.frequency * np.sqrt(2.1) * 10e-3 / C0)
                self.assert_near(network.s[:, 1, 0], way, 0.002)
                self.assert_near(network.s[:, 0, 0], 0, 0.002)
