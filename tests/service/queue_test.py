"""Jobs wait in one queue, by priority and within one budget; they can be paused and deleted."""

import shutil
import signal

from harness.api import Job, jobs_pb
from harness.cases import (ENDLESS, LONG, NEVER, ONE_STAGE, SCAN, SMALL, TINY, TWO_STAGES,
                           UNCHECKED, refused)
from harness.files import CHUNK_BYTES, replace_part
from harness.peers import Puppet
from harness.processes import SANITIZED, until


def is_running(job):
    return job.state == Job.COMPUTING and not job.queued


def running(coordinator, jobs):
    return [is_running(coordinator.get(job)) for job in jobs]


def test_a_higher_priority_gets_the_workers_first(cluster, solver):
    coordinator = cluster.coordinator(*UNCHECKED)
    low, high = coordinator.submit(TWO_STAGES), coordinator.submit(ONE_STAGE + ("--priority", 1))
    for job in (low, high):
        coordinator.reaches(job, lambda job: job.waiting_for == "a sound worker to connect")
    Puppet(coordinator, solver).work(coordinator.get(high).progress.primes_total)
    coordinator.reaches(high, lambda job: job.done)
    assert coordinator.get(low).progress.primes_done == 0
    assert "priority   1" in coordinator.run("status", high).output()
    for bad in ["1001", "-1001", "high"]:
        assert "--priority" in coordinator.run("submit", *TINY, "--priority", bad).refusal()
    refused("INVALID_ARGUMENT", coordinator.jobs.SubmitJob,
            jobs_pb.SubmitJobRequest(spec=coordinator.get(low).spec, priority=-2**31))


def test_a_higher_priority_sends_a_job_back_to_the_queue_with_its_work(cluster, solver, local):
    coordinator = cluster.coordinator("--max-running", 1, *NEVER, *UNCHECKED)
    first = coordinator.submit(TWO_STAGES)
    done = Puppet(coordinator, solver).work(20)
    equal, lower = coordinator.submit(SMALL), coordinator.submit(TINY + ("--priority", -5))
    higher = coordinator.submit(SMALL + ("--priority", 5))
    coordinator.reaches(higher, is_running)
    assert coordinator.get(first).queued and coordinator.get(first).progress.primes_saved == done
    assert coordinator.metric("cmcrt_jobs_queued") == 3
    assert coordinator.run("jobs").output().count("queued") == 3
    coordinator.kill()
    coordinator.start()
    coordinator.worker()
    assert coordinator.curve(first) == local(TWO_STAGES)
    ends = [coordinator.reaches(job, lambda job: job.done).end_time.ToNanoseconds()
            for job in (higher, first, equal, lower)]
    assert ends == sorted(ends)


def test_jobs_share_one_budget_of_memory(cluster, local):
    probe = cluster.coordinator(state="probe")
    probe.reaches(probe.submit(ENDLESS), is_running)
    share = probe.metric("cmcrt_reserved_bytes")
    coordinator = cluster.coordinator("--max-memory", int(2.5 * share / 1e6))
    jobs = []
    for _ in range(3):
        jobs.append(coordinator.submit(ENDLESS))
        coordinator.reaches(jobs[-1], lambda job: is_running(job) or "memory" in job.waiting_for)
    assert running(coordinator, jobs) == [True, True, False]
    assert coordinator.metric("cmcrt_reserved_bytes") == 2 * share
    coordinator.kill()
    coordinator.start()
    until(lambda: running(coordinator, jobs) == [True, True, False])
    assert f"job {jobs[2]}" not in coordinator.process.log

    coordinator.reaches(coordinator.submit(TINY), is_running)  # A small one passes.
    jobs.append(coordinator.submit(ENDLESS + ("--priority", 1)))
    until(lambda: running(coordinator, jobs) == [True, False, False, True])
    coordinator.run("cancel", jobs[0]).output()
    until(lambda: running(coordinator, jobs) == [False, True, False, True])
    hungry = coordinator.run("curve", *ENDLESS, "--algorithm", 1)
    assert "(--max-memory)" in hungry.refusal()


def test_a_job_that_no_worker_can_do_steps_aside(cluster, local):
    coordinator = cluster.coordinator("--max-running", 1)
    coordinator.worker("--memory", 30)
    large = coordinator.submit(ENDLESS)
    assert coordinator.curve(coordinator.submit(SMALL)) == local(SMALL)
    coordinator.worker(name="roomy")
    coordinator.reaches(large, lambda job: job.progress.primes_done > 0)


def test_a_job_that_is_too_large_now_is_not_loaded_and_can_be_cancelled(cluster):
    coordinator = cluster.coordinator()
    job = coordinator.submit(ENDLESS)
    coordinator.reaches(job, is_running)
    coordinator.kill()
    held = cluster.coordinator("--max-running", 0)
    assert held.get(job).queued
    held.kill()
    smaller = cluster.coordinator("--max-job-memory", 1)
    assert "--max-job-memory" in smaller.run("wait", job).refusal()
    assert "resumed" not in held.process.log + smaller.process.log
    smaller.kill()
    coordinator.start()
    coordinator.run("retry", job).output()
    coordinator.process.says("resumed with")
    coordinator.run("cancel", job).output()


def test_a_paused_job_keeps_its_work_and_gets_no_worker(cluster, solver, local):
    coordinator = cluster.coordinator(*NEVER, *UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    puppet = Puppet(coordinator, solver)
    done, held = puppet.work(20), puppet.lease()
    waiter = coordinator.run("wait", job, "--format", "json")
    for _ in range(2):
        coordinator.run("pause", job).output()
    assert list(next(puppet.notices).called_off) == [held.lease]
    waiter.says("paused")
    until(lambda: coordinator.metric("cmcrt_reserved_bytes") == 0)
    coordinator.kill()
    coordinator.start()
    coordinator.worker()
    assert coordinator.curve(coordinator.submit(SMALL)) == local(SMALL)
    assert coordinator.get(job).paused and coordinator.get(job).progress.primes_done == done
    assert coordinator.metric("cmcrt_jobs_paused") == 1
    for _ in range(2):
        coordinator.jobs.ResumeJob(jobs_pb.ResumeJobRequest(id=job))
    assert waiter.json() == local(TWO_STAGES)
    assert "has ended: it succeeded" in coordinator.run("pause", job).refusal()


def test_a_paused_search_still_shows_its_rows(cluster):
    coordinator = cluster.coordinator(*NEVER, *UNCHECKED)
    job = coordinator.submit(("--kind", "search", *SCAN))
    expected = cluster.start("search", *SCAN).output()
    sizes = [-int(line.split(",")[0]) for line in expected.splitlines()[1:]]
    puppet = Puppet(coordinator, scans=True)
    batch = puppet.lease()
    puppet.report(batch, hits=sorted({size for size in sizes if size <= batch.shard.last}))
    rows = coordinator.reaches(job, lambda job: job.progress.rows).progress.rows
    coordinator.run("pause", job).output()
    assert coordinator.process.end(signal.SIGTERM) == 0
    coordinator.start()
    waiter = coordinator.run("wait", job)
    until(lambda: waiter.out.count("\n") == 1 + rows)
    coordinator.run("resume", job).output()
    coordinator.worker()
    assert waiter.output() == expected


def test_deleting_forgets_a_job_that_has_ended(cluster):
    coordinator = cluster.coordinator()
    named = TINY + ("--request-id", "mine")
    job = coordinator.submit(named)
    assert "cancel it first" in coordinator.run("delete", job).refusal()
    coordinator.worker()
    coordinator.curve(job)
    kept = coordinator.submit(TINY)
    coordinator.run("delete", job).output()
    assert not list(coordinator.state.glob(f"job-{job}*"))
    assert "there is no job" in coordinator.run("status", job).refusal()
    again = coordinator.submit(named)
    coordinator.kill()
    coordinator.start()
    listed = coordinator.run("jobs", "--format", "json").json()["jobs"]
    assert [entry["id"] for entry in listed] == [kept, again] and again != job


def test_queued_jobs_all_finish_and_take_no_threads(cluster, local):
    count = 1000 if LONG else 100
    requests = [("-D", -size, "-q", "2^255-19") for size in (3, 4, 15)] + [SMALL, TINY]
    coordinator = cluster.coordinator()
    first = [coordinator.submit(request) for request in requests]
    specs = [coordinator.get(job).spec for job in first]
    jobs = [coordinator.jobs.SubmitJob(jobs_pb.SubmitJobRequest(spec=specs[i % 5])).id
            for i in range(count)]
    until(lambda: coordinator.metric("cmcrt_jobs_queued") == count + 5 - 16)
    assert coordinator.process.figure("Threads") < 64
    coordinator.worker()
    curves = [coordinator.reaches(job, lambda job: job.done).curve for job in jobs]
    for i, curve in enumerate(curves):
        assert (curve.j, curve.b) == (local(requests[i % 5])["j"], local(requests[i % 5])["b"])


def test_finished_results_take_no_memory_at_the_start(cluster):
    coordinator = cluster.coordinator(threads=1, state="full")
    jobs = [coordinator.submit(("--kind", "classpoly", "-D", "-23")) for _ in range(4)]
    for job in jobs:
        coordinator.reaches(job, lambda job: job.done)
    coordinator.kill()
    megabytes = 1024 if LONG else 64
    for job in jobs:
        replace_part(coordinator.state / f"job-{job}.db", "coefficients",
                     [b"f" * (CHUNK_BYTES - 1) + b"\n"] * megabytes)
    full, empty = cluster.coordinator(state="full"), cluster.coordinator(state="empty")
    peaks = [each.process.figure("VmHWM") for each in (full, empty)]
    print(f"peak kB with {megabytes} MiB of results, and with none: {peaks}")
    pages = full.jobs.ReadCoefficients(jobs_pb.ReadCoefficientsRequest(id=jobs[0], first=3))
    assert sum(len(page.hexadecimal) for page in pages) == megabytes - 3
    assert SANITIZED or peaks[0] < peaks[1] + 6000  # The code that reads, and one chunk.
    shutil.rmtree(coordinator.state)
