#!/usr/bin/env python3
"""Draws time against |D| from the rows of the `sizes` suite: plot.py ROWS.jsonl > PLOT.svg"""

import math
import sys
from dataclasses import dataclass
from html import escape
from pathlib import Path

from rows import PEERS, Row, read_rows

WIDTH, HEIGHT = 720, 440
LEFT, RIGHT, TOP, BOTTOM = 80, 690, 20, 385
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#555555")


@dataclass(frozen=True)
class LogAxis:
    decades: range
    start: float
    end: float

    @staticmethod
    def covering(values: list[float], start: float, end: float) -> "LogAxis":
        low, high = math.floor(math.log10(min(values))), math.log10(max(values))
        return LogAxis(range(low, max(low + 1, math.ceil(high)) + 1), start, end)

    def place(self, value: float) -> float:
        share = (math.log10(value) - self.decades[0]) / (len(self.decades) - 1)
        return round(self.start + share * (self.end - self.start), 1)


def label(x: float, y: float, markup: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{markup}</text>'


def grid(across: LogAxis, up: LogAxis) -> list[str]:
    parts = [label((LEFT + RIGHT) / 2, HEIGHT - 10, "|D|, with q of 256 bits; one thread each")]
    for power in across.decades:
        x = across.place(10.0 ** power)
        parts.append(f'<path d="M{x} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(label(x, BOTTOM + 22, f'10<tspan dy="-6" font-size="10">{power}</tspan>'))
    for power in up.decades:
        y = up.place(10.0 ** power)
        parts.append(f'<path d="M{LEFT} {y}H{RIGHT}" stroke="#ddd"/>')
        parts.append(label(LEFT - 8, y + 4, f"{10.0 ** power:g} s", "end"))
    return parts


def plot(rows: list[Row]) -> str:
    across = LogAxis.covering([-row.D for row in rows], LEFT, RIGHT)
    up = LogAxis.covering([row.wall for row in rows], BOTTOM, TOP)
    parts = grid(across, up)
    programs = sorted({row.program for row in rows}, key=lambda name: (name in PEERS, name))
    for index, (program, colour) in enumerate(zip(programs, COLOURS)):
        points = sorted((across.place(-row.D), up.place(row.wall))
                        for row in rows if row.program == program)
        path = "L".join(f"{x} {y}" for x, y in points)
        key = TOP + 20 * (index + 1)
        parts.append(f'<path d="M{LEFT + 12} {key}h24M{path}" fill="none" stroke="{colour}" '
                     'stroke-width="2"/>')
        parts += [f'<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>' for x, y in points]
        name = program if program in PEERS else f"cmcrt ({program})"
        parts.append(label(LEFT + 42, key + 4, escape(name), "start"))
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
                      'font-family="sans-serif" font-size="13">',
                      f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>', *parts, "</svg>"])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    chosen = [row for row in read_rows(Path(sys.argv[1])) if row.suite == "sizes"]
    if not chosen:
        sys.exit("that file has no rows of the `sizes` suite")
    print(plot(chosen))
