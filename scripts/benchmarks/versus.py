"""Our time at --accuracy X beside the cheapest level of openEMS that reaches X."""

import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from measure import HERE, ROOT, difference, figure, measure, note, solve, table

PEER = HERE / "peer"
CONVERGED = 0.003  # the accuracy of a reference that is computed here


@dataclass(frozen=True)
class Problem:
    name: str
    ports: int = 2
    planar: bool = False
    peer_options: tuple[str, ...] = ()
    highest_level: int = 4  # the next would take many minutes

    @property
    def case(self) -> Path:
        return ROOT / "cases" / f"{self.name}.yaml"

    @property
    def ending(self) -> str:
        return f".s{self.ports}p"


@dataclass(frozen=True)
class Level:
    number: int
    seconds: float
    error: float


# A problem, the accuracy, and how many times faster we aim to be.
Race = tuple[Problem, float, float]

COUPLER = Problem("riblet-coupler", ports=4, peer_options=("--as-drawn",))
WAVEGUIDE: list[Race] = [
    (Problem("wr90-iris-filter"), 0.02, 100),
    (COUPLER, 0.001, 50),
    (COUPLER, 0.01, 2),
    (Problem("wr90-window"), 0.003, 5),
    (Problem("wr90-post-filter"), 0.011, 40),
]
PLANAR: list[Race] = [
    (Problem("microstrip-lowpass", planar=True), 0.02, 1),
    (Problem("edge-coupled-filter", planar=True, highest_level=2), 0.02, 1),
]


@cache
def reference(problem: Problem) -> Path:
    """A solution by another method where there is one, and otherwise our own at a much finer accuracy."""
    if not problem.planar:
        return ROOT / "tests" / "reference" / f"{problem.name}{problem.ending}"
    output = f"{problem.name}{problem.ending}"
    estimate = solve(problem.case, output, "--accuracy", CONVERGED, threads=2).summary()["error_estimate"]
    note(f"{problem.name}: the reference has an estimated error of {figure(estimate)}")
    return Path(output)


@cache
def peer_level(problem: Problem, level: int) -> Level:
    if problem.planar:
        driver = [PEER / "openems_microstrip.py", problem.case]
    else:
        driver = [PEER / "openems_waveguide.py", PEER / f"{problem.name}.json"]
    run = measure([sys.executable, "-B", *driver, level, f"peer{problem.ending}", *problem.peer_options])
    error = difference(f"peer{problem.ending}", reference(problem))
    note(f"{problem.name}: openEMS at level {level} took {figure(run.seconds)} s, with an error of {figure(error)}")
    return Level(level, run.seconds, error)


def row(problem: Problem, accuracy: float, target: float, quick: bool) -> list[object]:
    ours = solve(problem.case, f"ours{problem.ending}", "--accuracy", accuracy)
    error = difference(f"ours{problem.ending}", reference(problem))
    levels = [peer_level(problem, 1)]
    while levels[-1].error > accuracy and len(levels) < problem.highest_level and not quick:
        levels.append(peer_level(problem, len(levels) + 1))
    peer = levels[-1]

    ratio = peer.seconds / ours.seconds
    reached = peer.error <= accuracy
    if ours.status != 0 or error > accuracy:
        verdict = "accuracy missed"
    else:
        verdict = "met" if ratio >= target else "missed" if reached else "open"
    below = f"{figure(levels[-2].seconds)} s, {figure(levels[-2].error)}" if len(levels) > 1 else ""
    return [problem.name, accuracy, f"{figure(ours.seconds)} s, {figure(error)}",
            f"{figure(peer.seconds)} s, {figure(peer.error)} (level {peer.number})", below,
            ("" if reached else "over ") + figure(ratio), f"{target:g}: {verdict}"]


def compare(title: str, races: list[Race], quick: bool) -> None:
    table(f"{title}: time and true error, on one thread",
          ["case", "accuracy", "Stubwave", "openEMS", "its level before", "times faster", "target"],
          (row(*race, quick) for race in races))


def waveguide(quick: bool) -> None:
    compare("Waveguide components", WAVEGUIDE, quick)


def planar(quick: bool) -> None:
    compare("Microstrip filters", PLANAR, quick)
