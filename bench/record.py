#!/usr/bin/env python3
"""Builds a published curve with a very large |D|, has PARI and `cmcrt verify` check it, compares it
with the pinned answer, and prints what it cost. It takes hours; run it again with the same folder,
and it resumes."""

import argparse
import csv
import json
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from cluster import Cluster, cpu_seconds, peak_bytes
from measure import RunFailed, measure_once
from pari import ROOT, check_curve

# The names in tests/data/published_curves.tsv, with the further options of each request.
CURVES: dict[str, tuple[str, list[str]]] = {
    "mnt753": ("MNT4-753", ["--cycle"]),
    "record": ("Sutherland record, |D| ~ 1e16", [])}


class Costs:
    """The processor time and the peak memory of each kind of process, over all runs."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self.figures: dict[str, Any] = {"cpu_seconds": {}, "peak_bytes": {}, "kills": 0}
        if file.exists():
            self.figures = json.loads(file.read_text())
        self.counted: dict[int, float] = {}

    def sample(self, kind: str, process: subprocess.Popen[str]) -> None:
        try:
            cpu, peak = cpu_seconds(process), peak_bytes(process)
        except (IndexError, OSError):  # It has ended.
            return
        seconds, peaks = self.figures["cpu_seconds"], self.figures["peak_bytes"]
        seconds[kind] = seconds.get(kind, 0) + cpu - self.counted.get(process.pid, 0)
        peaks[kind] = max(peaks.get(kind, 0), peak)
        self.counted[process.pid] = cpu
        draft = self.file.with_suffix(".new")
        draft.write_text(json.dumps(self.figures))
        draft.replace(self.file)


def request_for(curve: str) -> tuple[list[str], int]:
    """Its options, and the published order."""
    name, options = CURVES[curve]
    with open(ROOT / "tests/data/published_curves.tsv", encoding="utf-8") as file:
        row = next(row for row in csv.DictReader(file, delimiter="\t") if row["name"] == name)
    return ["-D", row["D"], "-q", row["q"], "--order", row["order"], *options], int(row["order"])


def check_pinned(request: list[str], curves: list[Any]) -> str:
    """Says whether the curves are those that were pinned for the request."""
    for line in (ROOT / "tests/data/pinned_large_answers.jsonl").read_text().splitlines():
        pinned = json.loads(line)
        if pinned["command"].split()[1:] != request:
            continue
        keys = pinned["answer"][0]
        if [{key: curve.get(key) for key in keys} for curve in curves] != pinned["answer"]:
            raise RunFailed("the answer is not the pinned one")
        return "the answer is the pinned one"
    return "no answer is pinned for this request"


def build_locally(cmcrt: Path, request: list[str], folder: Path, threads: int, costs: Costs) -> Any:
    with ExitStack() as stack:
        output = stack.enter_context(open(folder / "output", "w+", encoding="ascii"))
        process = stack.enter_context(subprocess.Popen(
            [str(cmcrt), "curve", *request, "--state", str(folder / "state"),
             "--threads", str(threads), "--format", "json"], stdout=output, text=True))
        stack.callback(process.terminate)
        while process.poll() is None:
            costs.sample("local", process)
            time.sleep(1)
        if process.returncode != 0:
            raise RunFailed(f"cmcrt ended with {process.returncode}")
        output.seek(0)
        return json.load(output)


def build_on_workers(cmcrt: Path, request: list[str], folder: Path, count: int,
                     costs: Costs) -> Any:
    """The coordinator is killed once, a fiftieth of the way through its first stage."""
    with Cluster(cmcrt, folder / "state") as cluster:
        workers = cluster.add_workers(count)
        jobs = cluster.ask("jobs").get("jobs", [])
        job = (jobs[0] if jobs else cluster.ask("submit", *request))["id"]
        while not (status := cluster.ask("status", job)).get("done"):
            time.sleep(5)
            costs.sample("coordinator", cluster.coordinator)
            for worker in workers:
                costs.sample("worker", worker)
            saved, total = (int(status.get("progress", {}).get(key, 0))
                            for key in ("primes_saved", "primes_total"))
            if costs.figures["kills"] == 0 and total > 1 and 50 * saved > total:
                cluster.coordinator.kill()
                cluster.coordinator.wait()
                costs.figures["kills"] = 1
                cluster.start_coordinator(cluster.address)
                cluster.await_log("listening on", 2)
        print(f"CRT sums: {status['crt_bytes']} bytes; phases: {status['times']}")
        return cluster.ask("wait", job)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("curve", choices=CURVES)
    parser.add_argument("folder", type=Path, help="for the checkpoints, the costs and the result")
    parser.add_argument("--cmcrt", type=Path, default=ROOT / "build/cmcrt")
    parser.add_argument("--workers", type=int, default=2,
                        help="one-thread workers of a coordinator (default: 2)")
    parser.add_argument("--threads", type=int, help="instead, a local run on so many threads")
    given = parser.parse_args()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("record.py: stopped"))
    given.folder.mkdir(parents=True, exist_ok=True)
    costs = Costs(given.folder / "costs.json")
    request, order = request_for(given.curve)
    build = build_locally if given.threads else build_on_workers
    result = build(given.cmcrt, request, given.folder, given.threads or given.workers, costs)

    file = given.folder / "curve.json"
    file.write_text(json.dumps(result, indent=2))
    if int(result["order"]) != order:
        raise RunFailed("the curve does not have the published order")
    curves = [result, *result.get("more_curves", [])]
    for curve in curves:
        check_curve(int(result["D"]), int(curve["q"]), curve)
    print(check_pinned(request, curves))
    print(measure_once([str(given.cmcrt), "verify", str(file)]).output)
    print(f"{file} has the result, which cost {costs.figures}")


if __name__ == "__main__":
    try:
        main()
    except (RunFailed, OSError) as error:
        sys.exit(f"record.py: {error}")
