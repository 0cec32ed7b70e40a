#!/usr/bin/env python3
"""Times `cmcrt identify` beside the computing of H_D, and beside the reading of the file alone.

The discriminants are those of h = 200 and h = 1000 in Cremona and Sutherland's Table 1. Every
command is a whole process on one thread; they take turns, and the median CPU time is kept.
"""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from measure import RunFailed, measure_once
from pari import ROOT

ROUNDS = {-910539: 21, -23519868: 5}


def cpu_seconds(cmcrt: str, D: int, rounds: int, folder: Path) -> tuple[int, dict[str, float]]:
    """The degree, and the time of each task. Each answer is checked."""
    compute = [cmcrt, "classpoly", "-D", str(D), "--threads", "1", "--quiet"]
    H = measure_once(compute).output.strip()
    # A polynomial that is not monic is turned away as soon as it has been read.
    texts = {"identify": H, "reject": H + " + 1", "read": "2*" + H}
    for task, text in texts.items():
        (folder / task).write_text(text)
    times: dict[str, list[float]] = {task: [] for task in ("compute", *texts)}
    for _ in range(rounds):
        times["compute"].append(measure_once(compute).cpu)
        for task in texts:
            run = measure_once([cmcrt, "identify", str(folder / task), "--threads", "1",
                                "--format", "json"])
            answer = json.loads(run.output)
            if answer.get("D") != (str(D) if task == "identify" else None):
                raise RunFailed(f"the answer to `{task}` is wrong for D = {D}: {answer}")
            times[task].append(run.cpu)
    return int(answer["degree"]), {task: statistics.median(each) for task, each in times.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cmcrt", default=str(ROOT / "build/cmcrt"))
    cmcrt = parser.parse_args().cmcrt
    print("| h | D | Compute H_D | Identify H_D | Ratio | Read | Reject H_D + 1 | Ratio |")
    print("|---|---|---|---|---|---|---|---|")
    for D, rounds in ROUNDS.items():
        with tempfile.TemporaryDirectory() as folder:
            h, time = cpu_seconds(cmcrt, D, rounds, Path(folder))
        pairs = (f"{time[base]:.3f} s | {time[task]:.3f} s | {time[task] / time[base]:.2f}"
                 for base, task in (("compute", "identify"), ("read", "reject")))
        print(f"| {h} | {D} | {' | '.join(pairs)} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except (RunFailed, OSError) as error:
        sys.exit(f"bench: {error}")
