"""Small cases for the tests of the commands and the report."""

import numpy as np

C0 = 299792458.0
Z0 = 376.730313668
A, B = 22.86e-3, 10.16e-3

GUIDE = """
    units: mm
    parameters: {length: 40}
    frequency: {start: 9 GHz, stop: 11 GHz, points: 21}
    solids:
      - {material: air, box: {x: [0, 22.86], y: [0, 10.16], z: [0, length]}}
    ports:
      - {type: waveguide, x: [0, 22.86], y: [0, 10.16], z: 0}
      - {type: waveguide, x: [0, 22.86], y: [0, 10.16], z: length}
"""
SHORTED_GUIDE = GUIDE[:GUIDE.rindex("      - {type")]
CAVITY = GUIDE[:GUIDE.index("    ports:")]


def beta(frequency):
    """Of TE10 in WR-90."""
    return np.sqrt((2 * np.pi * frequency / C0) ** 2 - (np.pi / A) ** 2)
