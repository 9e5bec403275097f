"""The error bar is honest, and budgets end a run cleanly."""

import os

import numpy as np

from guides import GUIDE
from harness import ROOT, SANITIZED, ProgramTest, read_touchstone
from structures import random_structure, reference

# For a wider trial: STUBWAVE_STRUCTURES=200 scripts/test test_accuracy
COUNT = int(os.environ.get("STUBWAVE_STRUCTURES", 8 if SANITIZED else 32))
WINDOW = ROOT / "cases" / "wr90-window.yaml"


class ErrorBar(ProgramTest):
    def truth(self, structure, case):
        """S, and its own error."""
        if structure.is_h_plane():
            return reference(structure), 1e-12 if structure.kind == "slabs" else 3e-4
        network, summary = self.solve(case, "--accuracy", 0.0015, "--no-report")
        return network.s, summary["error_estimate"]

    def test_true_error_is_within_the_accuracy_and_twice_the_estimate(self):
        ratios = []
        for seed in range(COUNT):
            structure = random_structure(seed)
            case = self.write("case.yaml", structure.case())
            truth, doubt = self.truth(structure, case)
            for accuracy in (0.02, 0.004) if structure.is_h_plane() else (0.02,):
                with self.subTest(seed=seed, kind=structure.kind, accuracy=accuracy):
                    network, summary = self.solve(case, "--accuracy", accuracy, "--no-report")
                    error, estimate = np.abs(network.s - truth).max(), summary["error_estimate"]
                    self.assertLessEqual(estimate, accuracy)
                    self.assertLessEqual(error, accuracy)
                    self.assertLessEqual(error, 2 * estimate)
                    if estimate > 2 * doubt:
                        ratios.append(error / estimate)
        print(f"# true error over estimate: median {np.median(ratios):.2f}, largest {max(ratios):.2f}")
        self.assertGreater(np.median(ratios), 0.1)  # a bar far too wide is of no use either

    def test_mitred_bend(self):
        case = self.write("bend.yaml", """
            units: mm
            parameters: {m: 0}
            frequency: [9 GHz, 11 GHz, 14 GHz]
            solids:
              - material: air
                prism: {z: [0, 9], points: [[-15, 0], [20 - m, 0], [20, m], [20, 35], [0, 35], [0, 20], [-15, 20]]}
            ports:
              - {type: waveguide, x: -15, y: [0, 20], z: [0, 9]}
              - {type: waveguide, x: [0, 20], y: 35, z: [0, 9]}
            """)
        for mitre in ("m=5", "m=9.7"):
            with self.subTest(mitre):
                truth, _ = self.solve(case, "--set", mitre, "--refine", 3, "--no-report")
                network, summary = self.solve(case, "--set", mitre, "--no-report")
                self.assert_near(network.s, truth.s, min(0.01, 2 * summary["error_estimate"]))

    def test_extrapolated_result_conserves_power(self):
        network, _ = self.solve(ROOT / "cases" / "wr90-iris-filter.yaml")
        self.assert_near((np.abs(network.s) ** 2).sum(axis=1), 1, 1e-6)

    def test_case_key_sets_the_accuracy_and_the_flag_overrides_it(self):
        case = self.write("case.yaml", GUIDE + "    accuracy: 0.0003\n")
        self.assertLessEqual(self.solve(case)[1]["error_estimate"], 0.0003)
        self.assertGreater(self.solve(case, "--accuracy", 0.05)[1]["error_estimate"], 0.0003)


class Budgets(ProgramTest):
    def check_best_result_is_written(self, words, *limit):
        network, summary = self.solve(WINDOW, "--accuracy", 0.0001, *limit, status=1)
        error = np.abs(network.s - read_touchstone(ROOT / "tests" / "reference" / "wr90-window.s2p").s).max()
        self.assertGreater(summary["error_estimate"], 0.0001)
        self.assertLess(error, 2 * summary["error_estimate"])
        self.assertIn(words, network.comments)

    def test_time_limit_leaves_the_best_result(self):
        self.check_best_result_is_written("time limit", "--time-limit", "0.001s")

    def test_memory_limit_leaves_the_best_result(self):
        self.check_best_result_is_written("memory", "--memory-limit", "60MB")

    def test_mesh_that_cannot_fit_is_refused(self):
        self.assert_refused(["solve", WINDOW, "--refine", 2, "--memory-limit", "200MB"], "cells needs about", "0.20 GB")
        self.assert_refused(["solve", WINDOW, "--refine", 6], "cells")
