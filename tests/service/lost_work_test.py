"""Work that is done stays done, or its loss is made plain."""

import resource
import signal
import time

import pytest

from harness.api import Job
from harness.cases import (NEVER, OFTEN, ONE_STAGE, SLOW_STAGES, SMALL, TWO_STAGES, UNCHECKED,
                           same_curve)
from harness.files import read_lock
from harness.peers import Puppet, add_one_to_all

UNREACHABLE = ("-D", "-427", "--bits", "64", "-a", "2")


def half_done(coordinator, solver, request):
    job = coordinator.submit(request)
    done = Puppet(coordinator, solver).work(20)
    coordinator.reaches(job, lambda job: job.progress.primes_done > 0)
    return job, done


@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_job_that_gave_up_can_be_run_again(cluster, solver, local, elsewhere):
    coordinator = cluster.coordinator()
    job = coordinator.submit(ONE_STAGE)
    liar = Puppet(coordinator, solver)
    liar.serve(job, add_one_to_all)
    liar.leave()
    assert "gave up after 3 failed rounds" in coordinator.run("wait", job).refusal(1)
    if elsewhere:
        coordinator.kill()
        again = cluster.start("curve", *ONE_STAGE, "--state", coordinator.state, "--format", "json")
    else:
        coordinator.worker()
        coordinator.run("retry", job).output()
        again = coordinator.run("wait", job, "--format", "json")
    assert same_curve(again.json(), local(ONE_STAGE))


@pytest.mark.parametrize("style", [("-a", "-3"), (), ("--effort", "0")])
def test_a_local_run_takes_over_a_coordinators_job_of_any_model(cluster, solver, local, style):
    coordinator = cluster.coordinator()
    half_done(coordinator, solver, TWO_STAGES + ("-a", "-3"))
    assert coordinator.process.end(signal.SIGTERM) == 0
    run = cluster.start("curve", *TWO_STAGES, *style, "--state", coordinator.state,
                        "--format", "json")
    assert run.json() == local(TWO_STAGES + style)
    assert "resumed with" in run.log and "planning" not in run.log
    assert len(list(coordinator.state.glob("job-*"))) == (1 if "-a" in style else 2)


@pytest.mark.parametrize("remote", [False, True])
def test_a_model_that_cannot_be_reached_leaves_the_crt_for_another(cluster, local, remote):
    state = ("--state", cluster.folder / "state")
    if remote:
        coordinator = cluster.coordinator(threads=1)
        cause = coordinator.run("curve", *UNREACHABLE).refusal()
        coordinator.kill()
    else:
        cause = cluster.start("curve", *UNREACHABLE, *state).refusal()
    assert cause == cluster.start("curve", *UNREACHABLE).refusal()
    run = cluster.start("curve", *UNREACHABLE[:4], *state, "--format", "json")
    assert run.json() == local(UNREACHABLE[:4])
    assert "resumed with 0 of" in run.log


def test_results_that_a_full_disk_refuses_are_served_and_their_loss_is_a_failure(cluster, local):
    coordinator = cluster.coordinator()
    polynomial = ("-D", "-10019")
    jobs = [coordinator.submit(SMALL), coordinator.submit(("--kind", "classpoly", *polynomial))]
    for job in jobs:
        coordinator.reaches(job, lambda job: job.state == Job.COMPUTING)
    coordinator.limit_files(1000)
    coordinator.worker()
    assert coordinator.curve(jobs[0]) == local(SMALL)
    coordinator.reaches(jobs[1], lambda job: job.done and job.storage_problem)
    expected = cluster.start("classpoly", *polynomial).output()
    printed = coordinator.run("wait", jobs[1])
    printed.end()
    assert coordinator.process.end(signal.SIGTERM) == 1
    assert printed.output() == expected
    assert "jobs that could not be saved: 2" in coordinator.process.log
    assert f"b = {local(SMALL)['b']} and order" in coordinator.process.log
    coordinator.start()
    assert coordinator.curve(jobs[0]) == local(SMALL)


def test_a_disk_that_has_room_again_at_the_closing_loses_nothing(cluster):
    coordinator = cluster.coordinator()
    job = coordinator.submit(SMALL)
    coordinator.reaches(job, lambda job: job.state == Job.COMPUTING)
    coordinator.limit_files(1000)
    worker = coordinator.worker()
    coordinator.reaches(job, lambda job: job.done and job.storage_problem)
    worker.end(signal.SIGKILL)
    coordinator.limit_files(resource.RLIM_INFINITY)
    assert coordinator.process.end(signal.SIGTERM) == 0
    coordinator.start()
    assert coordinator.get(job).state == Job.SUCCEEDED


def test_checkpoints_go_on_as_soon_as_a_reader_lets_go(cluster, solver):
    coordinator = cluster.coordinator(*OFTEN)
    job = coordinator.submit(TWO_STAGES)
    puppet = Puppet(coordinator, solver)
    puppet.work(1)
    with read_lock(coordinator.state / f"job-{job}.db"):
        puppet.work(16)
        assert "locked" in coordinator.reaches(job, lambda job: job.storage_problem).storage_problem
    began = time.monotonic()
    coordinator.reaches(job, lambda job: not job.storage_problem)
    assert time.monotonic() - began < 60  # Nineteen times the wait for the lock would be 95 s.


@pytest.mark.parametrize("signals", [(signal.SIGTERM, signal.SIGTERM), (signal.SIGHUP,),
                                     (signal.SIGTERM, signal.SIGHUP)])
def test_no_further_signal_cuts_the_closing_short(cluster, solver, signals):
    coordinator = cluster.coordinator(*NEVER, *UNCHECKED)
    job, done = half_done(coordinator, solver, TWO_STAGES)
    with read_lock(coordinator.state / f"job-{job}.db"):
        for number in signals:
            coordinator.process.child.send_signal(number)
            coordinator.process.says("closing")
        time.sleep(0.5)  # Long enough for the last one to do any harm.
    assert coordinator.process.end() == 0
    coordinator.start()
    assert coordinator.get(job).progress.primes_saved == done


def test_a_local_run_has_time_to_save_and_a_second_ctrl_c_ends_it(cluster):
    for first, second, saves in [(signal.SIGTERM, signal.SIGTERM, True),
                                 (signal.SIGINT, signal.SIGINT, False)]:
        state = cluster.folder / first.name
        command = ("curve", *SLOW_STAGES, "--state", state, *NEVER)
        run = cluster.start(*command, "--threads", 1, "--backend", "portable")
        run.says("stage 1 of 2")
        run.freeze()
        (file,) = state.glob("job-*.db")
        before = file.read_bytes()
        with read_lock(file):
            run.thaw()
            for number in (first, second):
                time.sleep(0.5)
                run.child.send_signal(number)
            if not saves:
                run.end()
        assert run.end() == 128 + first
        assert (file.read_bytes() != before) == saves


def test_under_nohup_a_hangup_is_ignored(cluster):
    coordinator = cluster.coordinator(wrapper=["nohup"])
    coordinator.process.child.send_signal(signal.SIGHUP)
    coordinator.worker()
    assert coordinator.run("curve", *SMALL).output()
    assert "closing" not in coordinator.process.log
