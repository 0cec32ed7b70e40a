"""A coordinator's threads do not grow with its workers, or its waiting clients."""

import os
import resource
from collections import Counter

from harness.cases import LONG, TWO_STAGES
from harness.processes import SANITIZED, fetch, until

WORKERS, WAITERS = (4096, 1024) if LONG else (128, 32)
# Some two shards for each worker.
SEARCH = ("--kind", "search", "-q", "2^255-19", "--max-D", 2 * WORKERS << 24)


def limited(threads):
    """Root has no limit, so it becomes a user of its own; anyone else's count has all they run."""
    if os.geteuid() != 0:
        return []
    return ["prlimit", f"--nproc={threads}", "setpriv", f"--reuid={2**30 + os.getpid()}",
            "--inh-caps=+dac_override", "--ambient-caps=+dac_override"]


def test_a_crowd_of_workers_and_waiters_is_served_within_128_threads(cluster, local):
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    coordinator = cluster.coordinator("--status-listen", "127.0.0.1:0", wrapper=limited(128))
    jobs = [coordinator.submit(SEARCH), coordinator.submit(TWO_STAGES)]
    for job in jobs:
        coordinator.run("pause", job).output()
    # gRPC's blocking client is slow with thousands of threads in one process.
    crowds = [cluster.fleet("crowd", coordinator.address, 64, 16, *jobs)
              for _ in range(WORKERS // 64)]
    threads = set()

    def has_printed(lines):
        threads.add(coordinator.process.figure("Threads"))
        return sum(crowd.out.count("\n") for crowd in crowds) == lines

    until(lambda: has_printed(WAITERS) and coordinator.metric("cmcrt_workers") == WORKERS)
    for job in jobs:
        coordinator.run("resume", job).output()
    until(lambda: has_printed(2 * WAITERS))
    print(f"{WORKERS} workers and {WAITERS} waiters: at most {max(threads)} threads, "
          f"{coordinator.process.figure('VmHWM')} kB")
    assert Counter(line for crowd in crowds for line in crowd.out.splitlines()) == {
        "watching": WAITERS, f"{jobs[0]} succeeded ": WAITERS // 2,
        f"{jobs[1]} succeeded {local(TWO_STAGES)['j']}": WAITERS // 2}
    workers = coordinator.workers().values()
    assert len(workers) == WORKERS and all(worker.primes > 0 for worker in workers)
    assert f"Workers: {WORKERS}." in fetch(coordinator.process.says(r"status page on (\S+)"))[1]
    assert max(threads) <= 128 and "warning" not in coordinator.process.log


def test_forty_workers_are_served_within_64_threads(cluster, local):
    coordinator = cluster.coordinator(wrapper=limited(64))
    workers = [coordinator.worker(name=f"worker{i}") for i in range(8 if SANITIZED else 40)]
    for worker in workers:
        worker.says("joined")
    assert coordinator.curve(coordinator.submit(TWO_STAGES)) == local(TWO_STAGES)
    assert [worker.log.count("joined") for worker in workers] == [1] * len(workers)
    if limited(64):
        coordinator.kill()
        greedy = cluster.launch(*limited(64), cluster.program, "coordinator", "--listen",
                                "127.0.0.1:0", "--state", cluster.folder / "other",
                                "--max-running", 64)
        assert "threads" in greedy.refusal(1)  # So the limit is real.
