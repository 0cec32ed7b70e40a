"""A plan and a result above 4 MiB arrive. The CRT's check shows that every byte was right."""

from harness.api import Job
from harness.cases import LARGE_PLAN, LARGE_RESULT
from harness.peers import Puppet

LIMIT = 4 << 20


def finish_without_fault(coordinator, job):
    coordinator.worker()
    done = coordinator.reaches(job, lambda job: job.state == Job.SUCCEEDED)
    assert done.progress.failed_rounds == 0 and not any(share.fault for share in done.workers)


def test_a_large_plan(cluster, solver):
    coordinator = cluster.coordinator()
    job = coordinator.submit(LARGE_PLAN)
    puppet = Puppet(coordinator, solver)
    puppet.work(coordinator.reaches(job, lambda job: job.plan.stages).plan.stages[0].primes)
    assert len(puppet.plan(puppet.lease())) > LIMIT
    puppet.leave()
    finish_without_fault(coordinator, job)


def test_a_large_result(cluster, solver):
    coordinator = cluster.coordinator()
    job = coordinator.submit(LARGE_RESULT)
    puppet = Puppet(coordinator, solver, lanes=16)
    batch = puppet.lease()
    residues = puppet.solve(batch)  # From a real worker to a mock, whose limit is 4 MiB too.
    assert sum(prime.ByteSize() for prime in residues) > LIMIT
    assert puppet.report(batch, residues)
    finish_without_fault(coordinator, job)
