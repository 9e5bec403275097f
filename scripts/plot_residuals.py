#!/usr/bin/python3
"""Draws the first solve in each file of `stubwave solve --residuals`, on logarithmic axes, as SVG."""

import argparse
import csv
import math
from html import escape
from pathlib import Path

WIDTH, HEIGHT = 760, 380
LEFT, RIGHT, TOP, BOTTOM = 64, 560, 14, 334
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"]

Curve = list[tuple[float, float]]


def read_curve(path: Path) -> Curve:
    """The logarithms of the iteration and of the residual."""
    with path.open(encoding="utf-8") as file:
        rows = [(int(row["iteration"]), float(row["residual"])) for row in csv.DictReader(file) if row["solve"] == "1"]
    return [(math.log10(step), math.log10(size)) for step, size in rows if step > 0 and 0 < size < math.inf]


def text(x: float, y: float, content: str, more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {more}>{escape(content)}</text>'


def draw(curves: dict[str, Curve]) -> str:
    steps, sizes = ([point[axis] for curve in curves.values() for point in curve] for axis in (0, 1))
    last: int = math.floor(max(steps)) + 1
    low: int = math.floor(min(sizes))
    high: int = math.floor(max(sizes)) + 1

    def across(step: float) -> int:
        return round(LEFT + (RIGHT - LEFT) * step / last)

    def down(size: float) -> int:
        return round(TOP + (BOTTOM - TOP) * (high - size) / (high - low))

    middle = 'text-anchor="middle"'
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" '
             'font-size="13">', f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
             text((LEFT + RIGHT) / 2, HEIGHT - 8, "iteration", middle),
             text(-(TOP + BOTTOM) / 2, 16, "residual over source", f'{middle} transform="rotate(-90)"')]
    for power in range(last + 1):
        parts += [f'<path d="M{across(power)} {TOP}V{BOTTOM}" stroke="#ddd"/>',
                  text(across(power), BOTTOM + 18, f"{10**power:,}", middle)]
    for power in range(low, high + 1):
        parts += [f'<path d="M{LEFT} {down(power)}H{RIGHT}" stroke="#ddd"/>',
                  text(LEFT - 6, down(power) + 4, f"1e{power}" if power else "1", 'text-anchor="end"')]
    for index, (name, curve) in enumerate(curves.items()):
        pen, y = f'fill="none" stroke="{COLOURS[index % len(COLOURS)]}" stroke-width="1.5"', TOP + 12 + 22 * index
        points = " ".join(dict.fromkeys(f"{across(step)},{down(size)}" for step, size in curve))
        parts += [f'<polyline points="{points}" {pen}/>', f'<path d="M{RIGHT + 16} {y}h24" {pen}/>',
                  text(RIGHT + 46, y + 4, name)]
    return "\n".join([*parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, metavar="OUT.svg")
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE.csv", help="its name labels its curve")
    given = parser.parse_args()
    try:
        given.output.write_text(draw({path.stem: read_curve(path) for path in given.files}), encoding="utf-8")
    except OSError as fault:
        parser.error(str(fault))
    except (KeyError, TypeError, ValueError):
        parser.error("expected files that `stubwave solve --residuals` wrote")


if __name__ == "__main__":
    main()
