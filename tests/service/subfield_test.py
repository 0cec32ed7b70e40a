"""A job with an explicit subfield survives kills and faulty workers at each of its steps."""

import signal

import pytest

from harness.api import Job
from harness.cases import OFTEN, SUBFIELD, SUBFIELD_STAGES, UNCHECKED, same_curve
from harness.peers import Puppet, alter_all, alter_one


def test_a_worker_gives_the_local_result_with_its_plan(cluster, local):
    plan = local(SUBFIELD_STAGES)["plan"]
    assert plan["subfield"] == {"degree": 3, "levels": 1, "pieces": [3]}
    assert len(plan["stages"]) == 2
    coordinator = cluster.coordinator()
    job = coordinator.submit(SUBFIELD_STAGES)
    probing = coordinator.reaches(job, lambda job: job.progress.probing)
    assert probing.plan.plan.stage == 1  # Which a client of the last release accepts.
    assert "making the subfield" in coordinator.run("status", job).output()
    assert "making the subfield" in coordinator.run("jobs").output()
    for name in ("first", "second"):
        coordinator.worker(name=name)
    assert coordinator.curve(job) == local(SUBFIELD_STAGES)


def test_plan_shows_it(cluster):
    printed = cluster.start("plan", *SUBFIELD_STAGES).output()
    assert "degree 3, from pieces of degree 3, for the tower's first level" in printed


def test_a_coordinator_that_is_killed_at_each_step_resumes(cluster, solver, local):
    sizes = [1] + [stage["primes"] for stage in local(SUBFIELD_STAGES)["plan"]["stages"]]
    coordinator = cluster.coordinator(*OFTEN, *UNCHECKED)
    job = coordinator.submit(SUBFIELD_STAGES)

    def kill_when(condition):
        coordinator.reaches(job, condition)
        coordinator.kill()
        coordinator.start()
        return Puppet(coordinator, solver, lanes=4)

    puppet = kill_when(lambda job: job.progress.probing)
    done = puppet.work(1)
    # The subfield is being made, or has just been.
    puppet = kill_when(lambda job: job.state == Job.SOLVING or not job.progress.probing)
    for stage in (1, 2):
        saved = puppet.work(4)
        puppet = kill_when(
            lambda job: (job.progress.stage, job.progress.primes_saved) == (stage, saved))
        coordinator.process.says(f"resumed with {sizes[stage] - saved} of {sizes[stage]} ")
        done += saved + puppet.work(sizes[stage] - saved)
    assert coordinator.curve(job) == local(SUBFIELD_STAGES)
    assert done == sum(sizes)


@pytest.mark.parametrize("moment", ["making the subfield", "stage 1 of 2", "stage 2 of 2"])
def test_a_local_run_that_is_killed_resumes(cluster, local, moment):
    words = ("curve", *SUBFIELD_STAGES, "--state", cluster.folder / "state", "--format", "json")
    first = cluster.start(*words, "--backend", "portable", "--threads", 1)
    first.says(moment)
    assert first.end(signal.SIGKILL) == -signal.SIGKILL
    second = cluster.start(*words)
    assert second.json() == local(SUBFIELD_STAGES)
    assert "resumed with" in second.log and "warning" not in second.log


@pytest.mark.parametrize("alter", [alter_one, alter_all])
def test_a_spoiled_probe_leads_to_an_inquiry(cluster, solver, local, alter):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(SUBFIELD)
    liar, honest = (Puppet(coordinator, solver, name) for name in ("liar", "honest"))
    liar.work(1, alter)
    coordinator.process.says("the probe failed its check")
    honest.serve(job)
    assert coordinator.curve(job) == local(SUBFIELD)
    assert local(SUBFIELD)["plan"]["subfield"] and coordinator.shares(job)["liar"].excluded


def test_a_probe_that_would_pass_its_own_check_is_caught_by_a_second_worker(cluster, solver, local):
    def add_one_to_each_trace(prime):
        power = len(prime.values) // local(SUBFIELD)["plan"]["subfield"]["degree"]
        for i in range(0, len(prime.values), power):
            prime.values[i] = (prime.values[i] + 1) % prime.p

    coordinator = cluster.coordinator()
    job = coordinator.submit(SUBFIELD)
    liar, honest = (Puppet(coordinator, solver, name) for name in ("liar", "honest"))
    liar.work(1, add_one_to_each_trace)
    honest.serve(job)
    assert coordinator.curve(job) == local(SUBFIELD)
    progress = coordinator.get(job).progress
    assert coordinator.shares(job)["liar"].excluded
    assert progress.failed_rounds + progress.inquiries == 0


def test_a_lone_worker_that_spoils_the_probe_alike_twice_costs_only_the_subfield(
        cluster, solver, local):
    coordinator = cluster.coordinator()
    job = coordinator.submit(SUBFIELD)
    puppet = Puppet(coordinator, solver)
    puppet.work(2, alter_one)
    coordinator.process.says("beginning a stage again: the probe does not agree")
    puppet.serve(job)
    curve = coordinator.curve(job)
    assert same_curve(curve, local(SUBFIELD))
    assert curve["plan"]["subfield"] != local(SUBFIELD)["plan"]["subfield"]


def test_a_worker_that_spoils_a_stage_is_named(cluster, solver, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(SUBFIELD)
    liar = Puppet(coordinator, solver, name="liar")
    liar.work(1)
    liar.work(8, alter_one)
    coordinator.worker()
    assert coordinator.curve(job) == local(SUBFIELD)
    assert coordinator.shares(job)["liar"].excluded
