"""Submitting twice is safe; jobs outlive clients and share workers; limits; what users see."""

import json
import re
import signal
import socket
import sys

import pytest

from harness.api import ROOT, Job, jobs_pb
from harness.cases import (ENDLESS, HUNGRY, SLOW_PLAN, SLOW_ROOTS, SMALL, TINY, TWO_STAGES,
                           UNCHECKED, refused)
from harness.peers import Puppet
from harness.processes import until


def request(request_id="", **fields):
    spec = jobs_pb.JobSpec(curve=jobs_pb.CurveSpec(**fields))
    return jobs_pb.SubmitJobRequest(spec=spec, request_id=request_id)


def listed(coordinator):
    return coordinator.run("jobs", "--format", "json").json()["jobs"]


def test_a_coordinator_alone_prints_what_a_local_run_prints(cluster):
    coordinator = cluster.coordinator(threads=2)
    for options in [TINY, TWO_STAGES, SMALL + ("--algorithm", "1"), ("-D", "-3", "-q", "7"),
                    ("-q", "23", "--order", "16", "--format", "json")]:
        assert (coordinator.run("curve", *options).output()
                == cluster.start("curve", *options).output())
    assert list(coordinator.shares(listed(coordinator)[1]["id"])) == ["coordinator"]


def test_submitting_twice_is_safe(cluster):
    coordinator = cluster.coordinator()
    name = "it's \"mine\"; DROP TABLE chunks; {} %s ../x"
    calls = [coordinator.jobs.SubmitJob.future(request(name, discriminant="-379", q="101"))
             for _ in range(8)]
    (job,) = {call.result().id for call in calls}
    for restart in [False, True]:
        if restart:
            coordinator.kill()
            coordinator.start()
        assert coordinator.submit(("-D", "379", "-q", "10^2+1", "--request-id", name)) == job
        other = request(name, discriminant="-379", q="101", trace="-5")
        assert job in refused("ALREADY_EXISTS", coordinator.jobs.SubmitJob, other)
    assert [entry["request_id"] for entry in listed(coordinator)] == [name]
    assert coordinator.submit(TINY) != coordinator.submit(TINY)


def test_a_job_outlives_its_clients(cluster, local):
    coordinator = cluster.coordinator()
    client = coordinator.run("curve", *SMALL)
    job = client.says(r"submitted as job (\w+)")
    client.says("stage 1")
    assert client.end(signal.SIGINT) == 130 and f"job {job} goes on" in client.log
    stream = coordinator.jobs.WatchJob(jobs_pb.WatchJobRequest(id=job))
    assert next(stream).state == Job.COMPUTING
    stream.cancel()
    stream = coordinator.jobs.WatchJob(jobs_pb.WatchJobRequest(id=job))
    coordinator.worker()
    assert list(stream)[-1].curve.j == local(SMALL)["j"]
    coordinator.kill()
    coordinator.start()
    assert coordinator.curve(job) == local(SMALL)
    assert "has already succeeded" in coordinator.run("cancel", job).refusal()


def test_cancelling_ends_a_job_for_good(cluster):
    coordinator = cluster.coordinator()
    job = coordinator.submit(SMALL)
    waiter = coordinator.run("wait", job)
    puppet = Puppet(coordinator)
    batch = puppet.lease()
    for _ in range(2):
        coordinator.run("cancel", job).output()
    assert "was cancelled" in waiter.refusal(1)
    assert list(next(puppet.notices).called_off) == [batch.lease]
    coordinator.kill()
    coordinator.start()
    assert coordinator.get(job).state == Job.CANCELLED
    assert "has not failed" in coordinator.run("retry", job).refusal()


def test_a_small_job_passes_long_ones(cluster, local):
    coordinator = cluster.coordinator()
    long_jobs = [coordinator.submit(ENDLESS) for _ in range(2)]
    coordinator.worker()
    for job in long_jobs:
        coordinator.reaches(job, lambda job: job.progress.primes_done > 0)
    assert coordinator.curve(coordinator.submit(SMALL)) == local(SMALL)
    assert [coordinator.get(job).state for job in long_jobs] == [Job.COMPUTING] * 2


@pytest.mark.parametrize("options, state", [(SLOW_PLAN, Job.PLANNING), (SLOW_ROOTS, Job.SOLVING)])
def test_calls_are_answered_during_planning_and_root_finding(cluster, options, state):
    coordinator = cluster.coordinator(threads=1)
    job = coordinator.submit(options)
    coordinator.reaches(job, lambda job: job.state == state)
    coordinator.jobs.SubmitJob(request(discriminant="-379", q="101"))
    Puppet(coordinator).leave()
    assert coordinator.get(job).state == state
    assert coordinator.jobs.CancelJob(jobs_pb.CancelJobRequest(id=job)).state == Job.CANCELLED


def test_status_and_metrics(cluster, solver):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    Puppet(coordinator, solver, name="big", lanes=6).work(6)
    Puppet(coordinator, solver, name="little", lanes=2).work(2)
    total = coordinator.reaches(job, lambda job: job.progress.primes_done == 8
                                and job.progress.seconds_left > 0).progress.primes_total
    text = coordinator.run("status", job).output()
    for line in ["state +computing", "stage +1 of 2", f"primes +8 of {total} done, . saved",
                 r"rate +[\d.]+ primes/s", r"time left +\d.*", " +6 +75.0% +big",
                 " +2 +25.0% +little"]:
        assert re.search(f"^{line}$", text, re.MULTILINE), text
    as_json = coordinator.run("status", job, "--format", "json").json()
    assert (as_json["state"], as_json["progress"]["primes_done"]) == ("COMPUTING", "8")
    assert re.search(f"{job} .* -7857907 +computing +stage 1 of 2, 8/{total} primes",
                     cluster.start("jobs", env={"CMCRT_SERVER": coordinator.address}).output())
    assert coordinator.metric("cmcrt_primes_total") == 8
    assert coordinator.metric('cmcrt_jobs{state="COMPUTING"}') == 1
    assert coordinator.metric(f'cmcrt_job_primes{{job_id="{job}"}}') == total
    until(lambda: coordinator.metric("cmcrt_workers") == 0)


def test_the_api_gives_the_causes_of_the_command_line(cluster):
    coordinator = cluster.coordinator()
    for D, q in [("-5", "101"), ("-379", "100"), ("-379", "103"), ("-379", "9^9^9^9"),
                 ("-10^18", "101"), ("-379", "1\x1b[2J"), ("-379", "1" * 100_001)]:
        cause = refused("INVALID_ARGUMENT", coordinator.jobs.SubmitJob,
                        request(discriminant=D, q=q))
        assert "cmcrt: " + cause == cluster.start("curve", "-D", D, "-q", q).refusal()
    unplannable = SMALL + ("--subgroup-order", "1000003")
    assert (coordinator.run("curve", *unplannable).refusal()
            == cluster.start("curve", *unplannable).refusal())


def test_other_fields_of_a_user_are_checked(cluster):
    coordinator = cluster.coordinator()
    submit = coordinator.jobs.SubmitJob
    refused("INVALID_ARGUMENT", submit, jobs_pb.SubmitJobRequest())
    for name in ["a\nb", "x" * 129]:
        refused("INVALID_ARGUMENT", submit, request(name, discriminant="-379", q="101"))
    from_the_future = request(discriminant="-379", q="101")
    from_the_future.spec.curve.MergeFromString(b"\xf8\x07\x01")  # Field 127.
    assert "does not know" in refused("INVALID_ARGUMENT", submit, from_the_future)
    refused("RESOURCE_EXHAUSTED", submit, request(q="1" * (5 << 20)))
    refused("INVALID_ARGUMENT", coordinator.jobs.ListJobs, jobs_pb.ListJobsRequest(page_token="7"))
    for command in ["status", "wait", "cancel", "retry", "pause", "resume", "delete"]:
        assert "there is no job '../format'" in coordinator.run(command, "../format").refusal()
    assert listed(coordinator) == []


def test_limits_on_jobs_and_memory(cluster):
    coordinator = cluster.coordinator("--max-jobs", 2, "--max-job-memory", 50)
    hungry = coordinator.run("curve", *HUNGRY)
    assert "past its limit of 50 MB" in hungry.refusal()
    first, _ = coordinator.submit(TINY), coordinator.submit(TINY)
    assert "limit of 2 unfinished jobs" in refused(
        "RESOURCE_EXHAUSTED", coordinator.jobs.SubmitJob, request(discriminant="-379", q="101"))
    coordinator.run("cancel", first).output()
    coordinator.submit(TINY)


def test_listing_goes_past_one_page(cluster):
    coordinator = cluster.coordinator("--max-jobs", 200)
    jobs = [coordinator.jobs.SubmitJob(request(discriminant="-7", q="11")).id for _ in range(102)]
    page = coordinator.jobs.ListJobs(jobs_pb.ListJobsRequest(page_size=1000))
    assert [job.id for job in page.jobs] == jobs[:100] and page.next_page_token
    assert [job["id"] for job in listed(coordinator)] == jobs


def test_options_are_checked(cluster):
    coordinator = cluster.coordinator()
    state = ("--state", cluster.folder / "unused")
    for words, cause in [
        (("jobs",), "--server HOST:PORT"),
        (("jobs", "--server", "7151"), "HOST:PORT"),
        (("jobs", "--server", "127.0.0.1:70000"), "HOST:PORT"),
        (("jobs", "--server", coordinator.address, "--tls-ca", ""), "--tls-ca is empty"),
        (("worker", "--server", coordinator.address, "--name", "a\tb"), "printable"),
        (("curve", *TINY, *state, "--server", coordinator.address), "--state is for a local run"),
        (("curve", *TINY, "--tls"), "--tls needs --server"),
        (("curve", *TINY, *state, "--checkpoint-interval", "soon"), "positive number"),
        (("curve", *TINY, "--state", coordinator.state / "format"), "cannot make the folder"),
    ]:
        assert cause in cluster.start(*words).refusal()


def test_a_client_gives_up_on_an_absent_coordinator(cluster):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        client = cluster.start("wait", "1", "--server", address, "--connect-timeout", 0.1)
        assert f"cannot reach the coordinator at {address}" in client.refusal(1)


def test_the_python_example_gets_the_curve(cluster, local):
    """With the commands of docs/api.md."""
    cluster.launch(sys.executable, "-m", "grpc_tools.protoc", f"-I{ROOT}/proto", "-I/usr/include",
                   f"--python_out={cluster.folder}", f"--grpc_python_out={cluster.folder}",
                   *(ROOT / "proto/cmcrt/v1").glob("*.proto")).output()
    coordinator = cluster.coordinator()
    client = cluster.launch(sys.executable, ROOT / "examples/client.py", *SMALL,
                            "--server", coordinator.address,
                            env={"PYTHONPATH": str(cluster.folder)})
    client.says("COMPUTING stage 1: 0/")
    coordinator.worker()
    curve = json.loads(client.output())
    for key in ["q", "j", "a", "b", "order", "trace", "twist_order", "class_number"]:
        assert curve[key] == local(SMALL)[key]
