"""The reflection of a centred, larger section in a rectangular guide, by mode matching. All lengths are in metres."""

import numpy as np


def even_modes(a, b, largest):
    """(is TE, kx, ky) of the modes that a centred step couples to TE10, with cutoff wavenumbers below `largest`."""
    return [(te, m * np.pi / a, n * np.pi / b) for m in range(1, 80, 2) for n in range(0, 80, 2) for te in (True, False)
            if (te or n > 0) and np.pi * np.hypot(m / a, n / b) < largest]


def patterns(modes, a, b, x, y):
    """For each mode, the factors in x and in y of Ex and of Ey, normalised over its own guide."""
    rows = []
    for te, kx, ky in modes:
        ex, ey = np.array((-ky, kx) if te else (kx, ky)) / np.hypot(kx, ky) / np.sqrt(a * b / (4 if ky else 2))
        u, v = kx * (x + a / 2), ky * (y + b / 2)
        rows.append((ex * np.cos(u), np.sin(v), ey * np.sin(u), np.cos(v)))
    return np.array(rows)


def constants(modes, k):
    te, kx, ky = np.array(modes).T
    gamma = np.sqrt(kx**2 + ky**2 - k**2 + 0j)
    return gamma, np.where(te, gamma / (1j * k), 1j * k / gamma)


def section_reflection(frequencies, guide, section, length):
    """S11 at the section's face. `guide` and `section` are each (a, b)."""
    nodes, weights = np.polynomial.legendre.leggauss(120)
    modes = [even_modes(*size, 30 * np.pi / guide[0]) for size in (guide, section)]
    outer, inner = (patterns(each, *size, nodes * guide[0] / 2, nodes * guide[1] / 2)
                    for each, size in zip(modes, (guide, section)))
    parts = [(inner[:, k] * weights * guide[k % 2] / 2) @ outer[:, k].T for k in range(4)]
    overlap = parts[0] * parts[1] + parts[2] * parts[3]
    reflections = []
    for k in 2 * np.pi * np.asarray(frequencies) / 299792458:
        (_, y_guide), (gamma, y_section) = (constants(each, k) for each in modes)
        drive = 2 * y_guide[0] * np.eye(len(y_guide))[0]
        half = np.tanh(gamma * length / 2)
        # The even and the odd half of the symmetric section.
        waves = [np.linalg.solve(np.diag(y_guide) + overlap.T * (y_section * end) @ overlap, drive)[0] - 1
                 for end in (half, 1 / half)]
        reflections.append(np.mean(waves))
    return np.array(reflections)
