"""A seeded family of random structures in WR-90, with closed forms and mode matching for those that have them."""

from typing import NamedTuple

import numpy as np

from guides import A, B, C0


class Section(NamedTuple):
    """A length of guide: its opening, in metres, and its filling."""

    x: tuple
    y: tuple
    length: float
    epsilon: complex = 1


class Structure(NamedTuple):
    kind: str
    frequency: np.ndarray
    sections: list

    def case(self):
        def window(section):
            return f"x: [{section.x[0]}, {section.x[1]}], y: [{section.y[0]}, {section.y[1]}]"

        lines = ["units: m", f"frequency: [{', '.join(f'{f} Hz' for f in self.frequency)}]", "materials:"]
        for i, section in enumerate(self.sections):
            epsilon = complex(section.epsilon)
            lines.append(f"  fill{i}: {{epsilon: {epsilon.real}, tan_delta: {abs(epsilon.imag) / epsilon.real}}}")
        solids, sheets, z = [], [], 0
        for i, section in enumerate(self.sections):
            if section.length > 0:
                solids.append(f"fill{i}, box: {{{window(section)}, z: [{z}, {z + section.length}]}}")
            else:
                sheets.append(f"pec, box: {{{window(self.sections[0])}, z: {z}}}")
                sheets.append(f"air, box: {{{window(section)}, z: {z}}}")
            z += section.length
        lines += ["solids:", *(f"  - {{material: {solid}}}" for solid in solids + sheets), "ports:"]
        lines += [f"  - {{type: waveguide, {window(self.sections[i])}, z: {at}}}" for i, at in ((0, 0), (-1, z))]
        return "\n".join(lines) + "\n"

    def is_h_plane(self):
        return all(section.y == (0, B) and section.length > 0 for section in self.sections)


def random_structure(seed):
    random = np.random.default_rng(seed)

    def length(low, high):
        return round(random.uniform(low, high) * 1e-3, 5)

    def opening(size, low, high):
        width = round(size * random.uniform(low, high), 5)
        start = (size - width) / 2 if random.random() < 0.5 else round((size - width) * random.uniform(0.1, 0.9), 5)
        return (start, start + width)

    def guide(low=3, high=20):
        return Section((0, A), (0, B), length(low, high))

    def iris():
        return Section(opening(A, 0.3, 0.7), (0, B), length(0.5, 4))

    def slab():
        loss = random.choice([0, 0.02])
        return Section((0, A), (0, B), length(1, 15), round(random.uniform(1.5, 12), 2) * (1 - 1j * loss))

    kinds = {
        "iris": lambda: [guide(), iris(), guide()],
        "cavity": lambda: [guide(), iris(), guide(12, 22), iris(), guide()],
        "step": lambda: [guide(), Section(opening(A, 0.85, 0.95), (0, B), length(3, 20))],
        "slabs": lambda: [guide(), slab(), guide(1, 10), slab(), guide()],
        "loaded iris": lambda: [guide(), iris(), slab(), guide()],
        "thin iris": lambda: [guide(), iris()._replace(length=0), guide()],
        "height step": lambda: [guide(), Section((0, A), opening(B, 0.3, 0.8), length(3, 15))],
        "window": lambda: [guide(), Section(opening(A, 0.5, 0.8), opening(B, 0.3, 0.7), length(0.5, 3)), guide()],
    }
    kind = list(kinds)[seed % len(kinds)]
    start = random.uniform(8.2, 10.5)
    frequency = np.round(np.linspace(start, random.uniform(start + 0.5, 12.4), random.choice([1, 5, 15])), 3) * 1e9
    return Structure(kind, frequency, kinds[kind]())


def junction(wide, narrow, orders, root_admittances):
    """The four blocks of S where a narrower opening meets a wider one, from the wide side."""
    widths = [section.x[1] - section.x[0] for section in (wide, narrow)]
    p, q = orders[0][:, None] * np.pi / widths[0], orders[1][None, :] * np.pi / widths[1]
    phase, w = p * (narrow.x[0] - wide.x[0]), widths[1]
    near, far = (np.cos(phase + k * w / 2) * np.sinc(k * w / (2 * np.pi)) for k in (p - q, p + q))
    overlap = near - far
    m = np.sqrt(w / widths[0]) * root_admittances[0][:, None] * overlap / root_admittances[1][None, :]
    inverse = np.linalg.inv(np.eye(m.shape[1]) + m.T @ m)
    through = 2 * m @ inverse
    return through @ m.T - np.eye(m.shape[0]), through, through.T, 2 * inverse - np.eye(m.shape[1])


def match_modes(sections, frequency, modes):
    """S of a chain of full-height sections, with this many TE_m0 modes in a full-width guide."""
    def prepare(section):
        width = section.x[1] - section.x[0]
        order = np.arange(1, max(1, round(modes * width / A)) + 1)
        k = 2 * np.pi * frequency / C0
        gamma = np.sqrt((order * np.pi / width) ** 2 - section.epsilon * k**2 + 0j)
        return order, np.sqrt(gamma), np.exp(-gamma * section.length)

    orders, roots, delays = zip(*map(prepare, sections))
    first = np.eye(len(orders[0]))[:, :1] * delays[0][0]
    s11, s12, s21, s22 = np.zeros((1, 1)), first.T, first, np.zeros((len(first), len(first)))
    for i in range(1, len(sections)):
        step = 1 if np.ptp(sections[i].x) <= np.ptp(sections[i - 1].x) else -1
        pair = [values[i - 1:i + 1][::step] for values in (sections, orders, roots)]
        t11, t12, t21, t22 = junction(*pair[0], pair[1], pair[2])[::step]
        bounce = np.linalg.inv(np.eye(len(s22)) - s22 @ t11)
        s11 = s11 + s12 @ t11 @ bounce @ s21
        s12 = s12 @ (t12 + t11 @ bounce @ s22 @ t12) * delays[i]
        s21 = delays[i][:, None] * (t21 @ bounce @ s21)
        s22 = np.outer(delays[i], delays[i]) * (t22 + t21 @ bounce @ s22 @ t12)
    return np.array([[s11[0, 0], s12[0, 0]], [s21[0, 0], s22[0, 0]]])


def reference(structure):
    """Exact for slabs, and good to a few times 1e-4 for other full-height structures."""
    modes = {"slabs": 1, "cavity": 300}.get(structure.kind, 100)  # a resonance magnifies the error of too few
    return np.array([match_modes(structure.sections, f, modes) for f in structure.frequency])
