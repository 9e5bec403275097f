"""Small files of S-parameters for the tests of convert, compare and connect."""

import numpy as np


def touchstone(frequency, s, resistance=50, head="", point=""):
    """Version 1, from [frequency, to, from]."""
    s = np.asarray(s, complex)
    rows = (s.transpose(0, 2, 1) if s.shape[1] == 2 else s).reshape(len(frequency), -1)
    lines = [f"{f:.17g} " + " ".join(f"{v.real:.17g} {v.imag:.17g}" for v in row) + point
             for f, row in zip(frequency, rows)]
    return "\n".join([f"{head}# Hz S RI R {resistance}", *lines, ""])


def with_comments(frequency, s, names, error):
    ports = "".join(f"! stubwave-port {k + 1} mode {name}\n" for k, name in enumerate(names))
    head = f"! stubwave-format 1\n{ports}! stubwave-columns error\n"
    return touchstone(frequency, s, head=head, point=f"\n! stubwave-point {error}")


def s_of_z(z, resistance):
    one = resistance * np.eye(z.shape[-1])
    return np.linalg.solve(z + one, z - one)


def random_matrices(seed, ports, size, count=5):
    parts = np.random.default_rng(seed).uniform(-size, size, (2, count, ports, ports))
    return parts[0] + 1j * parts[1]
