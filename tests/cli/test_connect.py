"""stubwave connect, against circuit theory."""

import numpy as np

from harness import ProgramTest, read_touchstone
from networks import random_matrices, s_of_z, touchstone, with_comments

FREQUENCY = np.linspace(1e9, 2e9, 5)


class ConnectTest(ProgramTest):
    def connect(self, *arguments):
        summary = self.stubwave_json("connect", *arguments)
        return read_touchstone(self.folder / summary["output"]), summary

    def test_parts_with_different_impedances_obey_kirchhoff(self):
        za, zb = random_matrices(1, 3, 60), random_matrices(2, 3, 60)
        self.write("a.s3p", touchstone(FREQUENCY, s_of_z(za, 50), 50))
        self.write("b.s3p", touchstone(FREQUENCY, s_of_z(zb, 75), 75))
        network, _ = self.connect("a.s3p", "b.s3p", "--join", "1.2=2.3", "--join", "2.1=1.3", "--impedance", 50)
        # Two loop currents flow through the joints, around which the voltages sum to zero.
        z = np.zeros((5, 6, 6), complex)
        z[:, :3, :3], z[:, 3:, 3:] = za, zb
        currents = np.zeros((6, 4))
        currents[[0, 4, 1, 5, 2, 3], [0, 1, 2, 2, 3, 3]] = 1, 1, 1, -1, 1, -1
        loops = currents.T @ z @ currents
        whole = loops[:, :2, :2] - loops[:, :2, 2:] @ np.linalg.solve(loops[:, 2:, 2:], loops[:, 2:, :2])
        self.assert_near(network.s, s_of_z(whole, 50), 1e-9)

    def test_a_chain_of_lines_on_different_grids_adds_their_lengths(self):
        def line(frequency, delay):
            return np.exp(-2j * np.pi * frequency * delay)[:, None, None] * (1 - np.eye(2))

        fine = np.linspace(1.1e9, 3e9, 200)
        self.write("a.s2p", touchstone(FREQUENCY, line(FREQUENCY, 1e-9)))
        self.write("b.s2p", touchstone(fine, line(fine, 0.3e-9)))
        self.write("short.s1p", touchstone(fine, -np.ones((200, 1, 1))))
        network, summary = self.connect("a.s2p", "b.s2p", "b.s2p", "short.s1p")
        self.assert_near(network.frequency, FREQUENCY[1:], 0)
        self.assert_near(network.s[:, 0, 0], -line(FREQUENCY[1:], 3.2e-9)[:, 0, 1], 1e-7)
        self.assertIsNone(summary["error_estimate"])

    def test_the_error_bar_holds_and_is_not_idle(self):
        names = ["port 1, TE10", "port 2, TE10", "port 2, TE30"]
        frequency = np.linspace(1e9, 2e9, 300)
        for name, error in ("exact", 0), ("rough", 1e-6):
            for part in 1, 2:
                noise = error * np.exp(1j * np.angle(random_matrices(10 + part, 3, 1, 300)))
                s = random_matrices(part, 3, 0.4, 300) + noise
                self.write(f"{name}{part}.s3p", with_comments(frequency, s, names, error))
        exact, _ = self.connect("exact1.s3p", "exact2.s3p", "--join", "1.2=2.2")
        rough, _ = self.connect("rough1.s3p", "rough2.s3p", "--join", "1.2=2.2")
        bars = [float(line.split()[1]) for line in rough.comments.splitlines() if "stubwave-point" in line]
        ratio = np.abs(rough.s - exact.s).max(axis=(1, 2)) / bars
        self.assertTrue(0.8 < ratio.max() < 1.001, ratio.max())

    def test_joints_that_cannot_be_are_refused(self):
        self.write("a.s2p", touchstone(FREQUENCY, random_matrices(1, 2, 0.4)))
        self.write("far.s2p", touchstone(10 * FREQUENCY, random_matrices(1, 2, 0.4)))
        self.write("tee.s3p", touchstone(FREQUENCY, random_matrices(1, 3, 0.4)))
        self.write("gaps.csv", "GHz,S21 dB\n1,-3\n")
        for mode in "TE10", "TE01":
            names = [f"port 1, {mode}", f"port 2, {mode}"]
            self.write(f"{mode}.s2p", with_comments(FREQUENCY, random_matrices(1, 2, 0.4), names, 0))
        for arguments, words in [
            ("a.s2p", "two or more"),
            ("a.s2p far.s2p", "do not overlap"),
            ("a.s2p tee.s3p", "--join"),
            ("a.s2p gaps.csv", "cannot join gaps.csv"),
            ("TE10.s2p TE01.s2p", "TE10 in TE10.s2p, but TE01"),
            ("a.s2p a.s2p --join 1-2", "part.port"),
            ("a.s2p a.s2p --join 1.3=2.1", "has 2 ports"),
            ("a.s2p a.s2p --join 1.2=3.1", "there are 2 parts"),
            ("a.s2p a.s2p --join 1.2=2.1 --join 1.2=2.2", "twice"),
            ("a.s2p --join 1.1=1.2", "every port"),
        ]:
            with self.subTest(arguments):
                self.assert_refused(["connect", *arguments.split()], words)
