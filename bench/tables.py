#!/usr/bin/env python3
"""Prints the Markdown tables for a file of results: tables.py ROWS.jsonl"""

import statistics
import sys
from collections.abc import Callable
from pathlib import Path

from rows import PEERS, Row, read_rows


def markdown(title: str, header: list[str], lines: list[list[str]]) -> str:
    cells = [header, ["---:"] * len(header), *lines]
    return f"### {title}\n\n" + "".join("| " + " | ".join(line) + " |\n" for line in cells) + "\n"


def figure(value: float) -> str:
    return f"{value:.3g}" if value < 100 else f"{value:.0f}"


def megabytes(size: int) -> str:
    return figure(size / 1e6)


def comparison(suite: str, rows: list[Row]) -> str:
    """Each program's time, and how many times faster each of our back ends is than each peer."""
    wall = {(row.D, row.program): row.wall for row in rows}
    programs = list(dict.fromkeys(row.program for row in rows))
    pairs = [(peer, ours) for peer in programs if peer in PEERS
             for ours in programs if ours not in PEERS]
    cases = {row.D: row for row in rows if row.program not in PEERS}
    ratios = [{D: wall[D, peer] / wall[D, ours] for D in cases
               if (D, peer) in wall and (D, ours) in wall} for peer, ours in pairs]
    lines = [[str(D), str(row.class_number), str(row.q_bits)]
             + [figure(wall[D, program]) if (D, program) in wall else "" for program in programs]
             + [figure(column[D]) if D in column else "" for column in ratios]
             for D, row in cases.items()]
    summaries: dict[str, Callable[[list[float]], float]] = {
        "geometric mean": statistics.geometric_mean, "least": min}
    for name, summary in summaries.items() if pairs else ():
        lines.append([name] + [""] * (2 + len(programs))
                     + [figure(summary(list(ratio.values()))) if ratio else "" for ratio in ratios])
    header = ["D", "h", "bits of q", *programs] + [f"{peer} ÷ {ours}" for peer, ours in pairs]
    return markdown(f"{suite}: seconds on one thread, and their ratios", header, lines)


def worst_cases(rows: list[Row]) -> str:
    peers = {row.D: row.wall for row in rows if row.program in PEERS}
    ours = {row.D: row.wall for row in rows if row.program not in PEERS}
    noticed = [D for D in ours if max(ours[D], peers[D]) >= 0.1]
    lines = [[str(D), figure(ours[D]), figure(peers[D]), figure(ours[D] / peers[D])]
             for D in sorted(noticed, key=lambda D: peers[D] / ours[D])[:5]]
    return markdown(f"small: the worst of the {len(noticed)} D where either takes 0.1 s",
                    ["D", "seconds", "PARI, at least", "ratio, at most"], lines)


def phases(suite: str, rows: list[Row]) -> str:
    names = list(rows[0].phases)
    lines = [[str(row.D), row.program, row.invariant, str(row.subfield_degree), figure(row.cpu)]
             + [f"{100 * row.phases[name] / row.cpu:.0f}%" for name in names] for row in rows]
    return markdown(f"{suite}: where the time goes",
                    ["D", "back end", "invariant", "subfield", "CPU seconds", *names], lines)


def predictions(suite: str, rows: list[Row]) -> str:
    lines = [[str(row.D), row.program, figure(row.wall), figure(row.predicted_wall),
              figure(row.wall / row.predicted_wall), megabytes(row.peak_bytes),
              megabytes(row.predicted_bytes)] for row in rows]
    header = ["D", "back end", "seconds", "predicted", "ratio", "peak MB", "predicted MB"]
    return markdown(f"{suite}: measured and predicted", header, lines)


def scaling(rows: list[Row]) -> str:
    single = {(row.D, row.program): row.wall for row in rows if row.threads == 1}
    lines = [[str(row.D), row.program, figure(single[row.D, row.program]), figure(row.wall),
              figure(single[row.D, row.program] / row.wall), megabytes(row.peak_bytes)]
             for row in rows if row.threads == 2]
    header = ["D", "back end", "one thread", "two threads", "gain", "peak MB with two"]
    return markdown("threads: seconds", header, lines)


def algorithms(rows: list[Row]) -> str:
    lines = [[str(row.q_bits), str(row.algorithm), figure(row.wall), figure(row.predicted_wall),
              figure(row.phases["crt"]), figure(row.phases["roots"]), megabytes(row.crt_bytes),
              megabytes(row.peak_bytes)] for row in rows]
    header = ["bits of q", "algorithm", "seconds", "predicted", "in the CRT", "in roots mod q",
              "CRT MB", "peak MB"]
    return markdown(f"algorithms: D = {rows[0].D}, h = {rows[0].class_number}, "
                    f"n = {rows[0].subgroup_order}", header, lines)


def cycles(rows: list[Row]) -> str:
    def crt_seconds(row: Row) -> float:
        return sum(seconds for phase, seconds in row.phases.items()
                   if phase not in ("planning", "roots", "subfield"))

    single = {row.D: row for row in rows if row.curves == 1}
    lines = [[str(row.D)] + [figure(value) for one, both in
                             [(crt_seconds(single[row.D]), crt_seconds(row)),
                              (single[row.D].wall, row.wall)]
                             for value in (one, both, both / one)]
             for row in rows if row.curves == 2]
    header = ["D", "CRT, one", "CRT, both", "ratio", "process, one", "process, both", "ratio"]
    return markdown("cycle: seconds; CRT is the work on the primes", header, lines)


def tables(all_rows: list[Row]) -> str:
    text = ""
    for suite in dict.fromkeys(row.suite for row in all_rows):
        rows = [row for row in all_rows if row.suite == suite]
        ours = [row for row in rows if row.program not in PEERS]
        if suite == "threads":
            text += scaling(rows)
        elif suite == "algorithms":
            text += algorithms(rows)
        elif suite == "cycle":
            text += cycles(rows)
        elif suite == "small":
            text += worst_cases(rows)
        elif suite in ("polynomial", "released tail"):
            text += comparison(suite, rows)
        elif suite.startswith("released"):
            text += comparison(suite, rows) + phases(suite, ours)
        elif ours:
            text += comparison(suite, rows) + phases(suite, ours) + predictions(suite, ours)
    return text


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(tables(read_rows(Path(sys.argv[1]))), end="")
