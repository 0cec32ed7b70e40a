"""Each prime counts exactly once, and what a worker sends is checked."""

import math

import pytest

from harness.api import Job, plan_pb, work_pb
from harness.cases import ONE_STAGE, TWO_STAGES, UNCHECKED, refused
from harness.peers import Puppet


def test_duplicate_late_reordered_and_wrong_stage_results(cluster, solver, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    first, second = local(TWO_STAGES)["plan"]["stages"]
    puppet = Puppet(coordinator, solver, threads=2)
    slow = Puppet(coordinator, solver, name="slow")
    late, earlier, later = slow.lease(), puppet.lease(), puppet.lease()
    late_residues = slow.solve(late)

    assert puppet.report(later, puppet.solve(later))
    assert not puppet.report(later, puppet.solve(later))
    assert not slow.report(earlier, puppet.solve(earlier))  # Not its lease.
    assert puppet.report(earlier, puppet.solve(earlier))
    puppet.work(first["primes"] - 16)  # With the primes of the late batch, once it is overdue.
    coordinator.reaches(job, lambda job: job.progress.stage == 2)

    batch = slow.lease()
    assert not slow.report(late, late_residues)
    refused("INVALID_ARGUMENT", slow.report, batch, late_residues)
    puppet.work(second["primes"])
    assert coordinator.curve(job) == local(TWO_STAGES)
    assert coordinator.get(job).progress.failed_rounds == 0
    assert {name: share.primes for name, share in coordinator.shares(job).items()} == {
        "puppet": first["primes"] + second["primes"]}


def test_two_live_leases_of_one_prime_count_once(cluster, solver, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    total = local(TWO_STAGES)["plan"]["stages"][0]["primes"]
    slow = Puppet(coordinator, solver, name="slow")
    quick = Puppet(coordinator, solver, name="quick", lanes=1)
    late = slow.lease()
    quick.work(total - 8)
    assert quick.work(1) == 1  # A copy of one prime of the overdue batch.
    assert slow.report(late, slow.solve(late))
    coordinator.worker()
    assert coordinator.curve(job) == local(TWO_STAGES)
    shares = coordinator.shares(job)
    assert (shares["slow"].primes, shares["quick"].primes) == (7, total - 7)


def unreduce(residues):
    residues[0].values[0] = residues[0].p


@pytest.mark.parametrize("spoil, cause", [
    (list.reverse, "names another prime"),
    (list.pop, "has 7 primes, but the batch has 8"),
    (lambda residues: residues.append(residues[0]), "more residues than the batch"),
    (lambda residues: residues[0].values.append(0), "more residues than the batch"),
    (lambda residues: residues[0].values.pop(), "but this stage has"),
    (lambda residues: setattr(residues[0], "start", 2**64 - 1), "not reduced"),
    (unreduce, "not reduced"),
])
def test_a_malformed_result_is_refused_and_its_primes_go_to_others(
        cluster, solver, local, spoil, cause):
    coordinator = cluster.coordinator()
    job = coordinator.submit(ONE_STAGE)
    puppet = Puppet(coordinator, solver)
    batch = puppet.lease()
    residues = puppet.solve(batch)
    spoil(residues)
    assert cause in refused("INVALID_ARGUMENT", puppet.report, batch, residues)
    coordinator.worker()
    assert coordinator.curve(job) == local(ONE_STAGE)
    assert list(coordinator.shares(job)) == ["worker"]


def test_a_fold_is_checked_and_counts_whole_or_not_at_all(cluster, solver, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    total = local(TWO_STAGES)["plan"]["stages"][0]["primes"]
    folder = Puppet(coordinator, solver, name="folder", folds=True)

    def folded(batch):
        assert batch.HasField("folding")
        (part,) = solver.parts(folder.plan(batch), batch)
        part.session, part.lease = folder.session, batch.lease
        return part

    for spoil in [lambda part: part.fold.pop(), lambda part: part.primes[3].values.reverse()]:
        part = folded(folder.lease())
        spoil(part)
        assert "does not agree" in refused("INVALID_ARGUMENT", folder.stub.Report, iter([part]))
        Puppet(coordinator, solver).work(8)  # Those primes, which are not folded again.
    assert folder.stub.Report(iter([folded(folder.lease())])).accepted
    late = folded(folder.lease())
    quick = Puppet(coordinator, solver, name="quick", lanes=1)
    counted = coordinator.reaches(job, lambda job: job.progress.primes_done == 24)
    quick.work(total - counted.progress.primes_done - len(late.primes) + 1)
    assert folder.stub.Report(iter([late])).accepted
    coordinator.worker()
    assert coordinator.curve(job) == local(TWO_STAGES)
    assert coordinator.shares(job)["folder"].primes == 8
    assert coordinator.get(job).progress.inquiries == 0 and "removed" not in coordinator.process.log


def test_other_fields_of_a_worker_are_checked(cluster, solver):
    coordinator = cluster.coordinator()
    for bad in [{"name": ""}, {"name": "a\nb"}, {"name": "x" * 129}, {"threads": 0},
                {"threads": 2**32 - 1}, {"lanes": 0}, {"lanes": 65}]:
        refused("INVALID_ARGUMENT", Puppet, coordinator, **bad)
    for protocol in (1, 2, 4):
        cause = refused("FAILED_PRECONDITION", Puppet, coordinator, protocol=protocol)
        assert f"(cmcrt 9.9, protocol {protocol}) is incompatible" in cause

    job = coordinator.submit(ONE_STAGE)
    puppet = Puppet(coordinator, solver)
    batch = puppet.lease()
    times = plan_pb.PhaseSeconds(grid=math.nan)
    assert "time" in refused("INVALID_ARGUMENT", puppet.report, batch, puppet.solve(batch),
                             times=times)
    refused("INVALID_ARGUMENT", puppet.stub.Report, iter([]))
    refused("INVALID_ARGUMENT", puppet.stub.Lease, work_pb.LeaseRequest(session=puppet.session))
    refused("NOT_FOUND", puppet.stub.Lease, work_pb.LeaseRequest(session=2, batches=1))
    refused("NOT_FOUND", list, puppet.stub.GetPlan(work_pb.GetPlanRequest(plan_id=1)))
    assert coordinator.get(job).state == Job.COMPUTING


def test_a_worker_checks_what_it_is_sent(cluster, solver):
    coordinator = cluster.coordinator(*UNCHECKED)
    coordinator.submit(ONE_STAGE)
    puppet = Puppet(coordinator, solver)
    batch = puppet.lease()
    plan = puppet.plan(batch)

    def altered(**fields):
        return plan + plan_pb.Plan(**fields).SerializeToString()

    wrong_prime = work_pb.Batch.Prime(p=batch.primes[0].p + 2, t=batch.primes[0].t, v=1)
    for arguments, cause in [
        ((b"\xff\xff", batch.primes), "not a Plan"),
        ((plan, batch.primes, 12345), "checksum"),
        ((altered(stage=3), batch.primes), "stage"),
        ((altered(discriminant=5), batch.primes), "discriminant"),
        ((altered(tower=[2**32 - 1]), batch.primes), "tower"),
        ((altered(lift={"power": 17}), batch.primes), "power"),
        ((altered(lift={"loop": [1]}), batch.primes), "lift"),
        ((altered(weber_trace="1e9"), batch.primes), "not a decimal"),
        ((plan, []), "no primes"),
        ((plan, [wrong_prime]), "prime"),
    ]:
        failure, residues = solver.attempt(*arguments)
        assert cause in failure and not residues
    folding = Puppet(coordinator, name="folder", folds=True).lease()
    for field, value in [("q", b"\1"), ("prime_bits", 8), ("power", 1), ("product", b"\xff" * 40)]:
        spoilt = work_pb.Batch()
        spoilt.CopyFrom(folding)
        setattr(spoilt.folding, field, value)
        assert "order to fold" in solver.parts(plan, spoilt)[0].failure
    assert puppet.report(batch, puppet.solve(batch))
