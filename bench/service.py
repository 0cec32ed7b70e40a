#!/usr/bin/env python3
"""Measures the gRPC service on loopback, and prints Markdown tables."""

import argparse
import json
import random
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from cluster import Cluster, cpu_seconds, peak_bytes
from inputs import Case, case_with_prime
from measure import RunFailed, measure_once
from pari import ROOT, check_curve

FLEET_PROCESSES, FLEET_THREADS = 32, 32


def options(case: Case) -> list[str]:
    return ["-D", str(case.D), "-q", str(case.q)]


def table(*headings: str) -> None:
    row(*headings)
    print("|---" * len(headings) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def overhead(cmcrt: Path, case: Case, runs: int) -> None:
    """Two one-thread workers against two local threads. It needs two idle cores."""
    table("D", "Two threads", "Two workers", "Ratio", "Ratio of CPU time")
    local_runs, remote_runs, cpu_ratios = [], [], []
    for _ in range(runs):
        local = measure_once([str(cmcrt), "curve", *options(case), "--threads", "2",
                              "--format", "json"])
        with Cluster(cmcrt) as cluster:
            processes = [cluster.coordinator, *cluster.add_workers(2)]
            remote = measure_once(cluster.command("curve", *options(case)))
            cpu_ratios.append((remote.cpu + sum(map(cpu_seconds, processes))) / local.cpu)
        if remote.output != local.output:
            raise RunFailed("the cluster and the local run disagree")
        check_curve(case.D, case.q, json.loads(remote.output))
        local_runs.append(local.wall)
        remote_runs.append(remote.wall)
    threads, workers = statistics.median(local_runs), statistics.median(remote_runs)
    row(case.D, f"{threads:.1f} s", f"{workers:.1f} s", f"{workers / threads:.3f}",
        f"{statistics.median(cpu_ratios):.3f}")


def crowd(cmcrt: Path, case: Case, workers: int) -> None:
    """Many real worker processes on one job."""
    table("D", "Workers", "With a share", "Primes", "Coordinator CPU", "Bytes a prime")
    with Cluster(cmcrt) as cluster:
        cluster.add_workers(workers)
        before = cpu_seconds(cluster.coordinator)
        job = cluster.ask("submit", *options(case))["id"]
        curve = cluster.ask("wait", job)
        spent, exchanged = cpu_seconds(cluster.coordinator) - before, cluster.bytes_exchanged()
        shares = cluster.ask("status", job)["workers"]
        if "was lost" in cluster.log.read_text():
            raise RunFailed("some workers did not stay connected")
    check_curve(case.D, case.q, curve)
    primes = sum(int(share["primes"]) for share in shares)
    row(case.D, workers, len(shares), primes, f"{spent:.1f} s", exchanged // primes)


def primes_done(cluster: Cluster) -> int:
    return int(cluster.ask("status", "bench")["progress"]["primes_done"])


def worker_pace(cmcrt: Path, state: Path) -> float:
    """A real worker's seconds for one of the first, and so cheapest, primes of the stage."""
    with Cluster(cmcrt, shutil.copytree(state, state.with_suffix(".copy"))) as cluster:
        cluster.add_workers(1)

        def seconds_and_primes() -> tuple[float, int]:
            job = cluster.ask("status", "bench")
            phases = ("finding", "axes", "grid", "lift", "products")
            return (sum(job["times"][phase] for phase in phases),
                    int(job["progress"]["primes_done"]))

        cluster.until(lambda: seconds_and_primes()[0] > 2)
        seconds, primes = seconds_and_primes()
    return seconds / primes


def coordinator_cost(cmcrt: Path, state: Path, pace: float, primes: int) -> tuple[float, ...]:
    """Its CPU seconds and bytes for one prime, and its peak, under a simulated fleet."""
    with Cluster(cmcrt, state) as cluster:
        cluster.await_log(r"stage \d of")
        before = cpu_seconds(cluster.coordinator)
        # A thread takes 8 primes. The stage must not end, as its residues are not real.
        processes = max(1, min(FLEET_PROCESSES, primes // (3 * 8 * FLEET_THREADS)))
        wanted = min(primes // 2, 8 * processes * FLEET_THREADS)
        fleet = cluster.start(str(cmcrt.with_name("fleet")), "simulate", cluster.address,
                              *map(str, [processes, FLEET_THREADS, pace, wanted,
                                         round(20 + 8 * pace)]))
        if fleet.stdout is None or not fleet.stdout.readline():
            raise RunFailed(f"the fleet failed: {cluster.log.read_text()[-500:]}")
        counted = -1
        while counted < (counted := primes_done(cluster)):
            time.sleep(2)
        if counted == 0 or "warning" in cluster.log.read_text():
            raise RunFailed(f"the run was not clean: {cluster.log.read_text()[-500:]}")
        spent, exchanged = cpu_seconds(cluster.coordinator) - before, cluster.bytes_exchanged()
        peak = peak_bytes(cluster.coordinator)
    return spent / counted, exchanged / counted, peak


def capacity(cmcrt: Path, case: Case) -> None:
    """How many worker cores one core of a coordinator can feed, in each stage."""
    table("D", "Stage", "Primes", "Residues a prime", "Worker CPU a prime",
          "Coordinator CPU a prime", "Bytes a prime", "Cores fed", "Traffic of 1,000 cores",
          "Coordinator's peak")
    with tempfile.TemporaryDirectory() as folder:
        stages = measure_once([str(cmcrt.with_name("fleet")), "prepare", str(case.D), str(case.q),
                               folder]).output
        for stage, primes, residues in (map(int, line.split()) for line in stages.splitlines()):
            state = Path(folder, str(stage))
            pace = worker_pace(cmcrt, state)
            cost, size, peak = coordinator_cost(cmcrt, state, pace, primes)
            row(case.D, stage, f"{primes:,}", f"{residues:,}", f"{1e3 * pace:,.1f} ms",
                f"{1e6 * cost:,.0f} µs", f"{size:,.0f}", f"{pace / cost:,.0f}",
                f"{size / pace / 1e3:,.1f} MB/s", f"{peak / 1e6:,.0f} MB")


def checked_run(cmcrt: Path, case: Case, spoiling: list[str]) -> list[object]:
    """One job on four workers, of which the last may be a spoiler."""
    with Cluster(cmcrt) as cluster:
        if spoiling:
            cluster.start(str(cmcrt.with_name("fleet")), "spoil", cluster.address, *spoiling)
        cluster.add_workers(3 if spoiling else 4)
        cluster.await_log("joined with", 4)
        # A poor invariant makes as many primes as a job of hours has.
        name = cluster.ask("submit", *options(case), "--invariant", "j")["id"]
        check_curve(case.D, case.q, cluster.ask("wait", name))
        job, workers = cluster.ask("status", name), cluster.ask("workers")["workers"]
    needed = sum(int(stage["primes"]) for stage in job["plan"]["stages"])
    faulty = [worker["name"] for worker in workers if worker["state"] == "FAULTY"]
    if faulty not in ([], ["spoiler"]):
        raise RunFailed(f"sound workers were found faulty: {faulty}")
    progress = job["progress"]
    work = needed + int(progress["repeated"]) + int(progress["withdrawn"])
    return [needed, progress["repeated"], progress["withdrawn"], progress["inquiries"],
            progress["failed_rounds"], "yes" if faulty else "no", f"{work / needed:.3f}"]


def checks(cmcrt: Path, case: Case, runs: int) -> None:
    """Four workers: all sound, and then with one that spoils a tenth of its batches."""
    table("Spoilt", "Primes", "Repeated", "Withdrawn", "Inquiries", "Failed rounds", "Named",
          "Work")
    row("nothing", *checked_run(cmcrt, case, []))
    for how, label in [("all", "each prime of a batch"), ("one", "one prime of a batch")]:
        for seed in range(runs):
            row(label, *checked_run(cmcrt, case, [str(seed), how]))


def main() -> None:
    suites = (overhead, crowd, capacity, checks)
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="suites:\n" + "".join(f"  {run.__name__:10}{run.__doc__}\n" for run in suites))
    parser.add_argument("suite", choices=[run.__name__ for run in suites])
    parser.add_argument("D", type=int, help="the discriminant; q is a seeded prime of 256 bits")
    parser.add_argument("--cmcrt", type=Path, default=ROOT / "build/cmcrt",
                        help="two suites need `fleet` beside it, which ./check builds")
    parser.add_argument("--runs", type=int, default=3,
                        help="for `overhead` and `checks` (default: 3)")
    parser.add_argument("--workers", type=int, default=200, help="for `crowd` (default: 200)")
    arguments = parser.parse_args()
    case = case_with_prime(arguments.D, 256, random.Random(1))
    if arguments.suite == "overhead":
        overhead(arguments.cmcrt, case, arguments.runs)
    elif arguments.suite == "checks":
        checks(arguments.cmcrt, case, arguments.runs)
    elif arguments.suite == "crowd":
        crowd(arguments.cmcrt, case, arguments.workers)
    else:
        capacity(arguments.cmcrt, case)


if __name__ == "__main__":
    try:
        main()
    except (RunFailed, OSError) as error:
        sys.exit(f"service.py: {error}")
