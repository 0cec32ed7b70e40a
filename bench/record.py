#!/usr/bin/env python3
"""Builds the published cycle Ran and Shaw, at |D| above 10^13, on a coordinator and two worker
processes. The coordinator is killed once on the way."""

import argparse
import re
import subprocess
import sys
import time
from pathlib import Path

from cluster import Cluster, cpu_seconds
from measure import RunFailed
from pari import ROOT, check_curve

# From github.com/gibme-c/ranshaw.
D = -15620419594011
RAN_FIELD = 2**255 - 19
RAN_ORDER = 57896044618658097711785492504343953926395325869620403790519050891226336262239


def peak_bytes(process: subprocess.Popen[str]) -> int:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cmcrt", type=Path, default=ROOT / "build/cmcrt")
    start = time.monotonic()
    with Cluster(parser.parse_args().cmcrt) as cluster:
        workers = cluster.add_workers(2)
        job = cluster.ask("submit", "-D", str(D), "-q", str(RAN_FIELD), "--order", str(RAN_ORDER),
                          "--cycle")["id"]
        progress = {"primes_done": "0"}
        while int(progress.get("primes_done", 0)) < 3000:
            time.sleep(5)
            progress = cluster.ask("status", job).get("progress", {})
        cpu, peak = cpu_seconds(cluster.coordinator), peak_bytes(cluster.coordinator)
        cluster.coordinator.kill()
        cluster.coordinator.wait()
        print(f"killed the coordinator after {time.monotonic() - start:.0f} s", flush=True)
        cluster.start_coordinator(cluster.address)
        ran = cluster.ask("wait", job)
        wall = time.monotonic() - start
        cpu += sum(map(cpu_seconds, [cluster.coordinator, *workers]))
        peak = max(peak, peak_bytes(cluster.coordinator)) + sum(map(peak_bytes, workers))
        times = cluster.ask("status", job)["times"]
    for name, curve, q, order in [("Ran", ran, RAN_FIELD, RAN_ORDER),
                                  ("Shaw", ran["more_curves"][0], RAN_ORDER, RAN_FIELD)]:
        check_curve(D, q, curve)
        if int(curve["order"]) != order:
            raise RunFailed(f"{name} has the wrong order")
        print(f"{name}: q = {q}, a = {curve['a']}, b = {curve['b']}, order {order}")
    print(f"{wall:.0f} s, {cpu:.0f} s of CPU, {peak / 1e6:.0f} MB at the processes' peaks; {times}")


if __name__ == "__main__":
    try:
        main()
    except (RunFailed, OSError) as error:
        sys.exit(f"record.py: {error}")
