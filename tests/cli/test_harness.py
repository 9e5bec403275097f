"""The harness's own Touchstone reader, on which the other tests rest."""

from harness import ProgramTest, read_touchstone


class ReadTouchstone(ProgramTest):
    def test_version_1_lists_s21_before_s12(self):
        network = read_touchstone(self.write("a.s2p", "! note\n# MHz S MA R 50\n5 1 0 2 90 3 180 4 0\n"))
        self.assert_near(network.frequency, [5e6], 0)
        self.assert_near(network.s, [[[1, -3], [2j, 4]]], 1e-12)

    def test_version_2_states_its_order(self):
        path = self.write("a.ts", """
            [Version] 2.0
            # GHz S RI R 50
            [Number of Ports] 2
            [Two-Port Data Order] 12_21
            [Reference]
            50 75
            [Network Data]
            1 1 0 2 0 3 0 4 1
            [End]
            """)
        self.assert_near(read_touchstone(path).s, [[[1, 2], [3, 4 + 1j]]], 0)
