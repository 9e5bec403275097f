"""Our time at --accuracy X beside the cheapest level of openEMS that reaches X."""

import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from measure import HERE, ROOT, difference, figure, measure, note, solve, table


@dataclass(frozen=True)
class Race:
    name: str
    ports: int
    accuracy: float
    target: float  # times faster
    driver: tuple[str, ...] = ("openems_waveguide.py",)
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


AS_DRAWN = ("openems_waveguide.py", "--as-drawn")
WAVEGUIDE = [
    Race("wr90-iris-filter", 2, 0.02, 100),
    Race("riblet-coupler", 4, 0.001, 50, AS_DRAWN),
    Race("riblet-coupler", 4, 0.01, 2, AS_DRAWN),
    Race("wr90-window", 2, 0.003, 5),
    Race("wr90-post-filter", 2, 0.011, 40),
]
PLANAR = [
    Race("microstrip-lowpass", 2, 0.02, 1, ("openems_microstrip.py",)),
    Race("edge-coupled-filter", 2, 0.02, 1, ("openems_microstrip.py",)),
]


@cache
def peer_level(name: str, ending: str, driver: tuple[str, ...], level: int) -> Level:
    folder, output = HERE / "peer", f"peer{ending}"
    run = measure([sys.executable, "-B", folder / driver[0], *driver[1:], folder / f"{name}.json", level, output])
    error = difference(output, ROOT / "tests" / "reference" / f"{name}{ending}")
    note(f"{name}: openEMS at level {level} took {figure(run.seconds)} s, with an error of {figure(error)}")
    return Level(level, run.seconds, error)


def row(race: Race, highest: int) -> list[object]:
    output = f"ours{race.ending}"
    ours = solve(race.case, output, "--accuracy", race.accuracy)
    error = difference(output, ROOT / "tests" / "reference" / f"{race.name}{race.ending}")
    levels: list[Level] = []
    while len(levels) < highest and not (levels and levels[-1].error <= race.accuracy):
        levels.append(peer_level(race.name, race.ending, race.driver, len(levels) + 1))
    peer = levels[-1]

    ratio = peer.seconds / ours.seconds
    reached = peer.error <= race.accuracy
    if ours.status != 0 or error > race.accuracy:
        verdict = "accuracy missed"
    else:
        verdict = "met" if ratio >= race.target else "missed" if reached else "open"
    below = f"{figure(levels[-2].seconds)} s, {figure(levels[-2].error)}" if len(levels) > 1 else ""
    return [race.name, race.accuracy, f"{figure(ours.seconds)} s, {figure(error)}",
            f"{figure(peer.seconds)} s, {figure(peer.error)} (level {peer.number})", below,
            ("" if reached else "over ") + figure(ratio), f"{race.target:g}: {verdict}"]


def compare(title: str, races: list[Race], quick: bool) -> None:
    table(f"{title}: time and true error, on one thread",
          ["case", "accuracy", "Stubwave", "openEMS", "its level before", "times faster", "target"],
          (row(race, 1 if quick else race.highest_level) for race in races))


def waveguide(quick: bool) -> None:
    compare("Waveguide components", WAVEGUIDE, quick)


def planar(quick: bool) -> None:
    compare("Microstrip filters", PLANAR, quick)
