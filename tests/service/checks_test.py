"""Bad arithmetic is found early, and costs only the faulty worker's share."""

import signal

import pytest

from harness.api import jobs_pb
from harness.cases import ONE_STAGE, SMALL, TWO_STAGES, UNCHECKED
from harness.peers import Puppet, alter_all, alter_one
from harness.processes import BACKENDS, until

# Over 1,000 primes in one stage, and 3 s of work.
MANY_PRIMES = ("-D", "-1175123707", "--bits", "256", "--invariant", "j")
OVER_Z = ("-D", "-910539")


def primes_of(job):
    return sum(stage.primes for stage in job.plan.stages)


def test_a_new_worker_is_found_out_by_its_first_batch(cluster, solver, local):
    coordinator = cluster.coordinator()
    job = coordinator.submit(TWO_STAGES)
    liar, honest = Puppet(coordinator, solver, "liar"), Puppet(coordinator, solver, "honest")
    liar.work(1, alter_one)
    honest.work(1)
    coordinator.process.says("worker liar is faulty, and gets no more work: its result for p =")
    honest.serve(job)
    assert coordinator.curve(job) == local(TWO_STAGES)
    progress = coordinator.get(job).progress
    assert (progress.withdrawn, progress.inquiries, progress.failed_rounds) == (0, 0, 0)
    assert coordinator.shares(job)["liar"].excluded and not coordinator.shares(job)["honest"].fault
    assert coordinator.metric("cmcrt_exclusions_total") == 1


def test_a_faulty_worker_gets_no_job_until_it_is_allowed(cluster, solver, local):
    coordinator = cluster.coordinator("--check-share", 100)
    job = coordinator.submit(ONE_STAGE)
    Puppet(coordinator, solver, "worker").serve(job, alter_all)
    assert "no sound worker is left" in coordinator.run("wait", job).refusal(1)
    assert coordinator.process.end(signal.SIGTERM) == 0
    coordinator.start()
    coordinator.worker().says("joined")
    waiter = coordinator.run("curve", *SMALL, "--format", "json")
    waiter.says("waits for a sound worker to connect")
    assert coordinator.workers()["worker"].state == jobs_pb.Worker.FAULTY
    assert coordinator.metric("cmcrt_workers_faulty") == 1
    coordinator.run("workers", "--allow", "worker").output()
    assert waiter.json() == local(SMALL)


@pytest.mark.parametrize("kind, options, restarts", [
    ("curve", TWO_STAGES, False), ("curve", TWO_STAGES, True), ("classpoly", OVER_Z, True)])
def test_two_wrong_primes_cost_only_their_workers_share(cluster, solver, kind, options, restarts):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(("--kind", kind, *options))
    liar = Puppet(coordinator, solver, "liar", lanes=1)
    share = liar.work(2, alter_one) + liar.work(5)
    liar.leave()
    if restarts:
        assert coordinator.process.end(signal.SIGTERM) == 0
        coordinator.start()
    coordinator.worker()
    assert coordinator.run("wait", job).output() == cluster.start(kind, *options).output()
    ended = coordinator.get(job)
    assert (ended.progress.inquiries, ended.progress.failed_rounds) == (1, 0)
    assert ended.progress.withdrawn == share
    assert {name: (own.primes, own.excluded) for name, own in coordinator.shares(job).items()} == {
        "liar": (0, True), "worker": (primes_of(ended), False)}
    assert coordinator.metric("cmcrt_failed_rounds_total") == 1


def test_a_fault_in_one_job_takes_the_workers_share_out_of_a_paused_one(cluster, solver, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    paused = coordinator.submit(TWO_STAGES)
    liar = Puppet(coordinator, solver, "liar")
    share = liar.work(1, alter_all)
    coordinator.run("pause", paused).output()
    other = coordinator.submit(ONE_STAGE)
    liar.work(1, alter_all)
    coordinator.worker()
    assert coordinator.curve(other) == local(ONE_STAGE)
    coordinator.run("resume", paused).output()
    assert coordinator.curve(paused) == local(TWO_STAGES)
    progress = coordinator.get(paused).progress
    assert (progress.withdrawn, progress.inquiries) == (share, 0)


def test_all_back_ends_agree_on_each_prime(cluster, local):
    coordinator = cluster.coordinator("--check-share", 100)
    for backend in BACKENDS:
        coordinator.worker("--backend", backend, name=backend).says("joined")
    for options in [TWO_STAGES, ("-D", "-3321607", "--bits", "64", "--cofactor", "4", "--invariant",
                                 "weber", "--subgroup-order", "1")]:
        job = coordinator.submit(options)
        assert coordinator.curve(job) == local(options)
    assert coordinator.metric("cmcrt_repeated_total") > 100
    assert coordinator.metric("cmcrt_exclusions_total") == 0


def test_among_four_workers_one_that_spoils_a_tenth_of_its_batches_is_removed(cluster, local):
    coordinator = cluster.coordinator()
    cluster.fleet("spoil", coordinator.address, 1, "all")
    for name in "abc":
        coordinator.worker(name=name)
    until(lambda: coordinator.metric("cmcrt_workers") == 4)
    job = coordinator.submit(MANY_PRIMES)
    assert coordinator.curve(job) == local(MANY_PRIMES)
    assert [name for name, worker in coordinator.workers().items() if worker.fault] == ["spoiler"]
    assert coordinator.workers()["spoiler"].state == jobs_pb.Worker.FAULTY
    assert coordinator.metric("cmcrt_primes_total") <= 1.5 * primes_of(coordinator.get(job))
