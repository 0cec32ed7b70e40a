"""Wrong arithmetic never becomes a result, and work that always fails ends with its cause."""

import pytest

from harness.api import Job, work_pb
from harness.cases import ONE_STAGE, SMALL, TWO_STAGES, UNCHECKED, long_test, same_curve
from harness.peers import RANDOM, Puppet, add_one_to_all, alter_all, alter_one


def alter_highest_digit(prime):
    """The residue stays right modulo p."""
    prime.values[-1] = (prime.values[-1] + 1) % prime.p


@pytest.mark.parametrize("stage, alter", [(1, alter_one), (2, alter_highest_digit)])
def test_one_wrong_residue_is_removed_and_its_worker_named(cluster, solver, local, stage, alter):
    assert local(TWO_STAGES)["plan"]["lift"]["power"] > 1
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    if stage == 2:
        Puppet(coordinator, solver).work(local(TWO_STAGES)["plan"]["stages"][0]["primes"])
    liar = Puppet(coordinator, solver, name="liar", lanes=1)
    assert liar.work(1, alter) == 1
    coordinator.worker()
    assert coordinator.curve(job) == local(TWO_STAGES)
    coordinator.process.says("removed; they came from worker liar")
    assert coordinator.get(job).progress.failed_rounds == 0
    assert "liar (excluded: it gave wrong residues)" in coordinator.run("status", job).output()


def test_wrong_starts_are_not_held_against_the_worker_that_gets_them(cluster, solver, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    liar = Puppet(coordinator, solver, name="liar")
    liar.work(local(TWO_STAGES)["plan"]["stages"][0]["primes"],
              lambda prime: setattr(prime, "start", RANDOM.randrange(prime.p)))
    liar.leave()
    coordinator.worker("--threads", 4)
    assert same_curve(coordinator.curve(job), local(TWO_STAGES))
    assert not coordinator.shares(job)["worker"].fault


@pytest.mark.parametrize("alter, cause", [(alter_all, "no sound worker is left"),
                                          (add_one_to_all, "gave up after 3 failed rounds")])
def test_a_lone_liar_gets_no_curve(cluster, solver, alter, cause):
    coordinator = cluster.coordinator()
    job = coordinator.submit(ONE_STAGE)
    Puppet(coordinator, solver).serve(job, alter)
    assert coordinator.get(job).state == Job.FAILED
    assert f"job {job} failed: {cause}" in coordinator.run("wait", job).refusal(1)


def test_a_liar_that_repeats_its_lie_cannot_confirm_itself(cluster, solver, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(ONE_STAGE)
    liar = Puppet(coordinator, solver, name="liar")
    honest = Puppet(coordinator, solver, name="honest")
    liar.work(local(ONE_STAGE)["plan"]["stages"][0]["primes"], add_one_to_all)
    coordinator.reaches(job, lambda job: "failed their check" in job.waiting_for)
    once = work_pb.LeaseRequest(session=liar.session, batches=1)
    assert not liar.stub.Lease(once, timeout=2).batches
    honest.serve(job)
    assert same_curve(coordinator.curve(job), local(ONE_STAGE))
    assert coordinator.shares(job)["liar"].excluded


def test_work_that_always_fails_ends_the_job_which_can_be_retried(cluster, solver, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    puppet = Puppet(coordinator, solver)
    done = puppet.work(20)
    for _ in range(3):
        assert puppet.report(puppet.lease(), failure="no memory\x1b[2J")
    cause = coordinator.run("wait", job).refusal(1)
    assert "puppet, and it failed repeatedly: no memory\\x1b[2J" in cause

    coordinator.kill()
    coordinator.start()
    assert coordinator.run("wait", job).refusal(1) == cause
    coordinator.run("retry", job).output()
    coordinator.worker()
    assert coordinator.curve(job) == local(TWO_STAGES)
    assert coordinator.shares(job)["puppet"].primes == done
    assert "has not failed" in coordinator.run("retry", job).refusal()


def test_a_batch_that_fails_on_sound_workers_ends_the_job(cluster, solver):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    puppets = [Puppet(coordinator, solver, name=f"puppet{i}") for i in range(6)]
    for puppet in puppets:
        puppet.work(1)
    for puppet in puppets:
        assert puppet.report(puppet.lease(), failure="no curve found")
    assert "keeps failing: no curve found" in coordinator.run("wait", job).refusal(1)


@long_test
def test_a_batch_that_kills_its_workers_ends_the_job(cluster):
    coordinator = cluster.coordinator()
    job = coordinator.submit(SMALL)
    for _ in range(24):
        doomed = Puppet(coordinator, lanes=64)
        doomed.lease()  # All the primes, once the one before it has been missed.
        doomed.notices.cancel()
    assert "workers die on it" in coordinator.run("wait", job).refusal(1)


def test_one_broken_worker_does_not_end_the_job(cluster, solver, local):
    coordinator = cluster.coordinator()
    job = coordinator.submit(ONE_STAGE)
    broken, sound = Puppet(coordinator, name="broken"), Puppet(coordinator, solver)
    for _ in range(3):
        assert broken.report(broken.lease(), failure="illegal instruction")
    sound.serve(job)
    assert coordinator.curve(job) == local(ONE_STAGE)
    assert coordinator.shares(job)["broken"].excluded
