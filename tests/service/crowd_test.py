"""A coordinator's threads do not grow with its workers, or its waiting clients."""

import asyncio
import os
import resource
from concurrent.futures import ThreadPoolExecutor

import grpc

from harness.api import Job, jobs_pb, jobs_rpc, work_pb, work_rpc
from harness.cases import LONG, TWO_STAGES
from harness.processes import PATIENCE, SANITIZED, fetch, until

WORKERS, WAITERS = (4096, 1024) if LONG else (200, 50)
# Some three shards for each worker.
SEARCH = ("--kind", "search", "-q", "2^255-19", "--max-D", 3 * WORKERS << 24)


def limited(threads):
    """Root has no limit, so it becomes a user of its own; anyone else's count has all they run."""
    if os.geteuid() != 0:
        return []
    return ["prlimit", f"--nproc={threads}", "setpriv", f"--reuid={2**30 + os.getpid()}",
            "--inh-caps=+dac_override", "--ambient-caps=+dac_override"]


def connect(address):
    """Each on a connection of its own."""
    return grpc.aio.insecure_channel(
        address, [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)])


async def work(address, name, solve):
    """It finds nothing in a shard, and takes a second over it. Its residues are true."""
    stub = work_rpc.WorkStub(connect(address))
    notices = stub.Join(work_pb.JoinRequest(protocol=2, name=name, threads=1, lanes=8, scans=True),
                        wait_for_ready=True)
    session = (await notices.read()).session
    while True:
        for batch in (await stub.Lease(work_pb.LeaseRequest(session=session, batches=1))).batches:
            part = work_pb.ReportPart(session=session, lease=batch.lease)
            if batch.primes:
                try:
                    chunks = stub.GetPlan(work_pb.GetPlanRequest(plan_id=batch.plan_id))
                    plan = b"".join([chunk.data async for chunk in chunks])
                except grpc.RpcError as error:
                    assert error.code() == grpc.StatusCode.NOT_FOUND
                    continue
                part.primes.extend(await solve(plan, batch.primes))
            else:
                await asyncio.sleep(1)
            await stub.Report(iter([part]))


async def wait(address, job, seen):
    stream = jobs_rpc.JobsStub(connect(address)).WatchJob(jobs_pb.WatchJobRequest(id=job),
                                                          wait_for_ready=True)
    last = await stream.read()
    seen.append(job)
    while (news := await stream.read()) is not grpc.aio.EOF:
        last = news
    return last


def test_a_crowd_of_workers_and_waiters_is_served_within_128_threads(cluster, solver, local):
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    coordinator = cluster.coordinator("--status-listen", "127.0.0.1:0", wrapper=limited(128))
    jobs = [coordinator.submit(SEARCH), coordinator.submit(TWO_STAGES)]
    for job in jobs:
        coordinator.run("pause", job).output()
    threads = []

    async def crowd():
        loop, one_at_a_time, seen = asyncio.get_running_loop(), ThreadPoolExecutor(1), []
        tasks = [asyncio.create_task(work(
            coordinator.address, f"worker{i}",
            lambda *task: loop.run_in_executor(one_at_a_time, solver.solve, *task)))
            for i in range(WORKERS)]
        ends = asyncio.gather(*[wait(coordinator.address, jobs[i % 2], seen)
                                for i in range(WAITERS)])
        await asyncio.to_thread(until, lambda: len(seen) == WAITERS
                                and coordinator.metric("cmcrt_workers") == WORKERS)
        for job in jobs:
            await asyncio.to_thread(coordinator.jobs.ResumeJob, jobs_pb.ResumeJobRequest(id=job))
        while not ends.done():
            threads.append(coordinator.process.figure("Threads"))
            await asyncio.wait([ends], timeout=0.1)
        assert not any(task.done() for task in tasks)
        workers = await asyncio.to_thread(coordinator.workers)
        page = await asyncio.to_thread(fetch, coordinator.process.says(r"status page on (\S+)"))
        assert f"Workers: {WORKERS}." in page[1] and "warning" not in coordinator.process.log
        return ends.result(), workers

    ends, workers = asyncio.run(asyncio.wait_for(crowd(), 4 * PATIENCE))
    print(f"{WORKERS} workers and {WAITERS} waiters: at most {max(threads)} threads, "
          f"{coordinator.process.figure('VmHWM')} kB")
    assert {end.state for end in ends} == {Job.SUCCEEDED}
    assert {end.curve.j for end in ends[1::2]} == {local(TWO_STAGES)["j"]}
    assert len(workers) == WORKERS and all(worker.primes > 0 for worker in workers.values())
    assert max(threads) <= 128


def test_forty_workers_are_served_within_64_threads(cluster, local):
    coordinator = cluster.coordinator(wrapper=limited(64))
    workers = [coordinator.worker(name=f"worker{i}") for i in range(8 if SANITIZED else 40)]
    for worker in workers:
        worker.says("joined")
    assert coordinator.curve(coordinator.submit(TWO_STAGES)) == local(TWO_STAGES)
    assert [worker.log.count("joined") for worker in workers] == [1] * len(workers)
    if limited(64):
        greedy = cluster.launch(*limited(64), cluster.program, "coordinator", "--listen",
                                "127.0.0.1:0", "--state", cluster.folder / "other",
                                "--max-running", 64)
        assert "threads" in greedy.refusal(1)  # So the limit is real.
