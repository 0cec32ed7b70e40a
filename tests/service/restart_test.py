"""A coordinator restart resumes, and so does `curve --state`."""

import signal

import pytest

from harness.api import Job
from harness.cases import (ENDLESS, NEVER, OFTEN, SLOW_PLAN, SLOW_ROOTS, SLOW_STAGES, SMALL,
                           TWO_STAGES, UNCHECKED, contents)
from harness.peers import Puppet


@pytest.mark.parametrize("stage", [1, 2])
def test_sigkill_in_a_stage(cluster, solver, local, stage):
    coordinator = cluster.coordinator(*OFTEN, *UNCHECKED)
    worker = coordinator.worker()
    worker.says("joined")
    worker.freeze()  # It stays connected, and leaves the work to the puppet.
    job = coordinator.submit(TWO_STAGES)
    waiter = coordinator.run("wait", job, "--format", "json")
    sizes = [entry["primes"] for entry in local(TWO_STAGES)["plan"]["stages"]]
    puppet = Puppet(coordinator, solver)
    puppet.work(sum(sizes[:stage - 1]))
    saved = puppet.work(sizes[stage - 1] // 3)
    coordinator.reaches(job, lambda job: (job.progress.stage, job.progress.primes_saved)
                        == (stage, saved))
    waiter.says(f"stage {stage} of 2")

    coordinator.kill()
    waiter.says("waiting for it")
    coordinator.start()
    coordinator.process.says(f"resumed with {sizes[stage - 1] - saved} of {sizes[stage - 1]} ")
    worker.thaw()
    assert waiter.json() == local(TWO_STAGES)
    shares = coordinator.shares(job)
    assert shares["puppet"].primes == sum(sizes[:stage - 1]) + saved
    assert shares["puppet"].primes + shares["worker"].primes == sum(sizes)


def test_primes_after_the_last_checkpoint_are_done_again_and_count_once(cluster, solver, local):
    coordinator = cluster.coordinator(*NEVER, *UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    puppet = Puppet(coordinator, solver)
    done = puppet.work(20)
    assert coordinator.reaches(
        job, lambda job: job.progress.primes_done == done).progress.primes_saved == 0
    coordinator.kill()
    coordinator.start()
    coordinator.worker()
    assert coordinator.curve(job) == local(TWO_STAGES)
    assert list(coordinator.shares(job)) == ["worker"]


def test_sigkill_in_planning(cluster):
    coordinator = cluster.coordinator()
    job = coordinator.submit(SLOW_PLAN)
    assert coordinator.get(job).state == Job.PLANNING
    coordinator.kill()
    coordinator.start()
    coordinator.reaches(job, lambda job: job.state == Job.COMPUTING)
    assert "resumed" not in coordinator.process.log


def test_sigkill_in_root_finding(cluster, local):
    coordinator = cluster.coordinator(threads=1)
    job = coordinator.submit(SLOW_ROOTS)
    coordinator.reaches(job, lambda job: job.state == Job.SOLVING)
    coordinator.kill()
    coordinator.start()
    coordinator.process.says("resumed with 0 of")
    assert coordinator.curve(job) == local(SLOW_ROOTS)


def test_sigterm_saves_the_state(cluster, solver, local):
    coordinator = cluster.coordinator(*NEVER, *UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    puppet = Puppet(coordinator, solver)
    done = puppet.work(20)
    puppet.lease()
    coordinator.run("wait", job).says("stage 1")
    assert coordinator.process.end(signal.SIGTERM, patience=10) == 0
    coordinator.start()
    assert coordinator.get(job).progress.primes_saved == done
    coordinator.worker()
    assert coordinator.curve(job) == local(TWO_STAGES)


def test_sigterm_ends_a_busy_coordinator(cluster):
    coordinator = cluster.coordinator(threads=2)
    coordinator.reaches(coordinator.submit(ENDLESS), lambda job: job.progress.primes_done > 0)
    coordinator.submit(SLOW_PLAN)
    assert coordinator.process.end(signal.SIGTERM, patience=10) == 0


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_local_run_resumes(cluster, local, ending):
    command = ("curve", *SLOW_STAGES, "--state", cluster.folder / "state", "--format", "json")
    run = cluster.start(*command, *OFTEN, "--threads", 1, "--backend", "portable")
    run.says("stage 2 of 2")
    assert run.end(ending) in (-signal.SIGKILL, 130)
    again = cluster.start(*command)
    assert again.json() == local(SLOW_STAGES)
    assert "resumed with" in again.log and "stage 1 of 2" not in again.log
    assert "planning" not in again.log

    finished = contents(cluster.folder / "state")
    once_more = cluster.start(*command)
    assert (once_more.json(), once_more.log) == (local(SLOW_STAGES), "")
    other = cluster.start("curve", *SMALL, "--state", cluster.folder / "state", "--format", "json")
    assert other.json() == local(SMALL)
    assert finished.items() < contents(cluster.folder / "state").items()
