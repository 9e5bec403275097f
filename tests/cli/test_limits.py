"""Input past a stated limit is refused quickly and in little memory; large input below it is read."""

from harness import ProgramTest, capped

CASE = """\
units: mm
parameters: {{a: 22.86{parameters}}}
frequency: {frequency}
solids:
  - {{material: air, box: {{x: [0, a], y: [0, 10], z: [0, 40]}}}}
{solids}ports:
  - {{type: waveguide, x: [0, a], y: [0, 10], z: 0{port}}}
"""
POST = "material: pec, box: {x: [1, 2], y: [0, 5], z: [10, 11]}"


def case(parameters="", frequency="[10 GHz]", solids="", port=""):
    return CASE.format(parameters=parameters, frequency=frequency, solids=solids, port=port)


class Limits(ProgramTest):
    # OpenBLAS reserves memory for each core as it is loaded.
    caps = {"preexec_fn": capped(megabytes=600, cpu_seconds=10), "env": {"OPENBLAS_NUM_THREADS": "1"}}

    def refused(self, text, *words, options=()):
        self.assert_refused(["solve", self.write("case.yaml", text.encode()), *options], *words, **self.caps)

    def test_size(self):
        self.refused(case() + "#" * (9 << 20), "case.yaml", "8 MB")

    def test_a_file_without_end(self):
        self.assert_refused(["solve", "/dev/zero"], "/dev/zero", **self.caps)

    def test_nesting(self):
        self.refused("solids: " + "[" * 1_000_000, "case.yaml:1", "nesting")

    def test_aliases_that_multiply(self):
        levels = "".join(f"  - &g{i + 1} {{solids: [{', '.join([f'*g{i}'] * 10)}]}}\n" for i in range(12))
        self.refused(case(solids=f"  - &g0 {{{POST}}}\n{levels}"), "limit", "aliases")

    def test_many_anchors(self):
        self.refused(case(parameters="".join(f", p{i}: &a{i} 1" for i in range(200_000))), "limit", "anchors")

    def test_brackets_in_an_expression(self):
        self.refused(case(parameters=f", b: {'(' * 1_000_000}1{')' * 1_000_000}"), "case.yaml:2", "limit")

    def test_points(self):
        self.refused(case(frequency="{start: 9 GHz, stop: 10 GHz, points: 1e9}"), "case.yaml:3", "points")

    def test_modes(self):
        self.refused(case(port=", modes: 100000"), "case.yaml:7", "modes")

    def test_ports(self):
        self.refused(case() + "  - {type: waveguide, x: [0, a], y: [0, 10], z: 40}\n" * 10_000, "128")

    def test_repeats_that_multiply(self):
        solid = f"{{{POST}}}"
        for axis in "xyz":
            solid = f"{{solids: [{solid}], repeat: {{count: 1000, {axis}: 1e-3}}}}"
        self.refused(case(solids=f"  - {solid}\n"), "limit", "solids")

    def test_cells_by_refinement(self):
        self.refused(case(solids=f"  - {{{POST}}}\n"), "cells", options=["--refine", "12"])

    def test_cells_by_detail(self):
        staircase = f"{{{POST}, repeat: {{count: 2000, x: 0.0101, y: 0.0021, z: 0.0103}}}}"
        self.refused(case(solids=f"  - {staircase}\n"), "case.yaml", "at most 2000000")

    def test_metres_for_millimetres(self):
        self.refused(case().replace("units: mm", "units: m"), "wavelengths")

    def test_ports_of_a_touchstone_file(self):
        self.assert_refused(["convert", self.write("a.s99999p", "# GHz S RI R 50\n1 0 0\n"), "b.ts"], "a.s99999p",
                            **self.caps)

    def test_points_that_a_touchstone_file_only_claims(self):
        head = "[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 900\n[Number of Frequencies] 1900000\n"
        self.assert_refused(["convert", self.write("a.ts", head + "[Network Data]\n1 0 0\n"), "b.ts"], "a.ts",
                            **self.caps)

    def test_nodes_that_a_mesh_only_claims(self):
        self.write("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n49000000\n1 0 0 0\n$EndNodes\n")
        self.refused("units: mm\nfrequency: [10 GHz]\nmesh: {file: a.msh}\nports: [{type: waveguide, group: in}]\n",
                     "a.msh")

    def test_a_large_case_below_the_limits(self):
        parameters = "".join(f", p{i}: a + {i}" for i in range(50_000))
        frequency = f"[{', '.join(f'{9_000_000 + i} kHz' for i in range(100_001))}]"
        fins = "".join(f"  - {{material: pec, box: {{x: [1, 2], y: [0, 5], z: {5 + i / 40}}}}}\n" for i in range(1000))
        path = self.write("case.yaml", case(parameters, frequency, fins))
        self.stubwave("check", path, **self.caps)
