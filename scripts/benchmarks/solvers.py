"""The wave form's operator and preconditioner, and our factorisation beside MUMPS and UMFPACK."""

import re
from collections.abc import Iterator
from pathlib import Path

from growth import POSTS, megabytes
from measure import PROGRAM, ROOT, Run, figure, run_once, table

KERNELS = Path(PROGRAM).with_name("kernels")
WINDOW = ROOT / "cases" / "wr90-window.yaml"

FACTORISATIONS = [
    ("ours, real", "real"),
    ("ours, complex", "complex"),
    ("MUMPS, complex", "petsc"),
    ("UMFPACK, complex", "petsc -pc_type lu -pc_factor_mat_solver_type umfpack -mat_umfpack_ordering METIS"),
    ("UMFPACK, complex, on the wave form", "wave"),
]


def kernel(divisions: int, threads: int, part: str) -> Run:
    return run_once([KERNELS, POSTS, divisions, threads, *part.split()], threads)


def operator(quick: bool) -> None:
    def rows() -> Iterator[list[str]]:
        for divisions, threads in [(2, 1)] if quick else [(4, 1), (4, 2), (12, 1), (12, 2)]:
            got = kernel(divisions, threads, "operator").summary()
            traffic = got["bytes"] / got["seconds"]
            yield [f"{got['nodes']:,}", str(threads), f"{figure(got['nodes'] / got['seconds'] / 1e6)} million",
                   f"{figure(traffic / 1e9)} GB/s", f"{figure(got['bandwidth'] / 1e9)} GB/s",
                   f"{100 * traffic / got['bandwidth']:.0f} %"]

    table(f"The wave form's operator on {POSTS.relative_to(ROOT)}",
          ["cells, with the feeds", "threads", "cell updates a second", "its traffic", "memory bandwidth", "share"],
          rows())


def iterate(refine: int, *options: object) -> tuple[int, str]:
    """The cells, and the iterations and time for the window at one frequency."""
    command = [PROGRAM, "solve", "window.yaml", "--refine", refine, "--json", "--no-report", "--threads", 1, *options]
    run = run_once(command, 1)
    return run.summary()["cells"], f"{run.summary()['iterations']:,} in {figure(run.seconds)} s"


def preconditioner(quick: bool) -> None:
    Path("window.yaml").write_text(re.sub(r"(?m)^frequency:.*", "frequency: [10 GHz]", WINDOW.read_text("utf-8")))

    def rows() -> Iterator[list[str]]:
        for refine in range(1 if quick else 3):
            cells, gmres = iterate(refine, "--solver", "gmres")
            bicgstab = iterate(refine, "--solver", "bicgstab")[1] if refine < 2 else "not run"
            bare = iterate(refine, "--solver", "bicgstab", "--no-preconditioner")[1] if refine < 2 else "not run"
            yield [f"{cells:,}", gmres, bicgstab, bare]

    table("Iterations on wr90-window at 10 GHz, summed over its two parities, on one thread",
          ["cells", "gmres", "bicgstab", "bicgstab without the preconditioner"], rows())


def factorisation(quick: bool) -> None:
    def rows() -> Iterator[list[str]]:
        for name, part in FACTORISATIONS:
            run = kernel(1 if quick else 3, 1, part)
            yield [name, f"{run.summary()['nodes']:,}", f"{figure(run.summary()['seconds'])} s", megabytes(run.peak)]

    table(f"Ordering, assembling and factorising {POSTS.relative_to(ROOT)} once, on one thread",
          ["factorisation", "cells, with the feeds", "time", "peak memory"], rows())
