"""A lost worker loses no work; no straggler holds a stage; SIGTERM hands work back."""

import signal

from harness.api import Job
from harness.cases import ENDLESS, SLOW_STAGES, SMALL, TWO_STAGES, UNCHECKED, long_test
from harness.peers import Puppet
from harness.processes import until


def frozen_in_mid_batch(coordinator):
    """A real worker, stopped while it holds a lease."""
    victim = coordinator.worker("--backend", "portable", name="victim")
    victim.says("working on stage 1")
    victim.freeze()
    while coordinator.metric("cmcrt_leases") == 0:
        victim.thaw()
        victim.freeze()
    return victim


def test_a_killed_worker_loses_no_work(cluster, local):
    coordinator = cluster.coordinator()
    job = coordinator.submit(SLOW_STAGES)
    frozen_in_mid_batch(coordinator).end(signal.SIGKILL)
    coordinator.process.says("worker victim was lost")
    assert coordinator.metric("cmcrt_leases") == 0
    coordinator.worker()
    assert coordinator.curve(job) == local(SLOW_STAGES)


def test_a_stopped_worker_holds_no_stage_and_can_come_back(cluster, local):
    coordinator = cluster.coordinator()
    job = coordinator.submit(SLOW_STAGES)
    victim = frozen_in_mid_batch(coordinator)
    helper = coordinator.worker()
    assert coordinator.curve(job) == local(SLOW_STAGES)
    assert helper.end(signal.SIGTERM) == 0
    victim.thaw()
    assert coordinator.curve(coordinator.submit(SMALL)) == local(SMALL)


def test_a_live_worker_that_never_reports_holds_no_stage(cluster, local):
    coordinator = cluster.coordinator()
    job = coordinator.submit(TWO_STAGES)
    idler = Puppet(coordinator)
    batch = idler.lease()
    coordinator.worker()
    assert coordinator.curve(job) == local(TWO_STAGES)
    assert list(next(idler.notices).called_off) == [batch.lease]
    assert coordinator.metric("cmcrt_leases_reissued_total") >= 1


def test_a_worker_whose_overdue_batch_was_called_off_is_asked_back(cluster, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(SMALL)
    slow = Puppet(coordinator, lanes=64)
    slow.lease()
    spare = slow.ask()
    coordinator.worker()
    assert coordinator.curve(job) == local(SMALL)
    assert not spare.result(timeout=10).batches  # Its wait would have lasted 20 s.


def test_batches_start_small_grow_and_shrink(cluster, solver):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    left = coordinator.reaches(job, lambda job: job.state == Job.COMPUTING).progress.primes_total
    puppet = Puppet(coordinator, solver, lanes=2)
    sizes = []
    while sum(sizes) < left:
        sizes.append(puppet.work(1))
    assert sizes[0] == 2 and max(sizes) >= 8 and max(sizes[-2:]) <= 2
    assert all(size % 2 == 0 for size in sizes[:-1])


def test_sigterm_makes_a_worker_hand_back_its_leases(cluster):
    coordinator = cluster.coordinator()
    coordinator.submit(ENDLESS)
    worker = coordinator.worker("--threads", 2)
    worker.says("working on stage")
    assert worker.end(signal.SIGTERM, patience=10) == 0
    coordinator.process.says("worker worker left")
    assert coordinator.metric("cmcrt_leases") == 0
    assert coordinator.metric('cmcrt_leases_ended_total{outcome="handed_back"}') >= 1
    assert coordinator.metric('cmcrt_leases_ended_total{outcome="lost"}') == 0


def test_sigterm_ends_a_worker_whose_coordinator_is_frozen(cluster):
    coordinator = cluster.coordinator()
    coordinator.submit(ENDLESS)
    worker = coordinator.worker()
    worker.says("working on stage")
    coordinator.process.freeze()
    assert worker.end(signal.SIGTERM, patience=10) == 0


def test_a_worker_waits_for_its_coordinator(cluster, local):
    coordinator = cluster.coordinator()
    coordinator.kill()
    worker = coordinator.worker()
    worker.says("waiting for it")
    coordinator.start()
    assert coordinator.run("curve", *SMALL, "--format", "json").json() == local(SMALL)


def test_an_idle_worker_can_leave(cluster):
    worker = cluster.coordinator().worker("--exit-when-idle", 0.1)
    assert worker.end() == 0
    assert "no work for 0.1 s" in worker.log


@long_test
def test_keepalive_drops_a_frozen_worker_and_keeps_an_idle_one(cluster):
    coordinator = cluster.coordinator()
    idle = coordinator.worker(name="idle")
    idle.says("joined")
    for name in ["first", "second"]:  # Each takes some 30 s to be missed.
        frozen = coordinator.worker(name=name)
        frozen.says("joined")
        frozen.freeze()
        coordinator.process.says(f"worker {name} was lost")
    frozen.thaw()
    until(lambda: coordinator.metric("cmcrt_workers") == 2)
    assert idle.log.count("joined") == 1 and "warning" not in idle.log
