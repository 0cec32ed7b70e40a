"""A search is a job like any other, and no loss, repeat or false hit changes its rows."""

import json
import signal

import pytest

from harness.api import jobs_pb
from harness.cases import ENDLESS, SCAN, TINY, UNCHECKED, refused
from harness.peers import Puppet
from harness.processes import BACKENDS, PATIENCE, until

SLOW = ("-q", "2^255-19", "--max-D", "3*10^7")  # Seconds on the portable back end.
SLOWLY = ("--threads", 1, "--backend", "portable")


@pytest.fixture
def expected(cluster):
    return cluster.start("search", *SCAN, "--format", "json").output()


def submit(coordinator, request):
    return coordinator.submit(("--kind", "search", *request))


def printed(coordinator, job):
    return coordinator.run("wait", job, "--format", "json").output()


def hits(expected, batch):
    sizes = {-int(json.loads(line)["D"]) for line in expected.splitlines()}
    return sorted(size for size in sizes if batch.shard.first <= size <= batch.shard.last)


def known(coordinator, job, first=0):
    pages = coordinator.jobs.ReadRows(jobs_pb.ReadRowsRequest(id=job, first=first),
                                      timeout=PATIENCE)
    return [-row.discriminant for page in pages for row in page.rows]


def test_each_kind_is_the_same_everywhere_and_outlives_a_restart(cluster):
    commands = [line.split() for line in [
        f"search {' '.join(SCAN)}",
        "search -q 2^255-19 --max-D 10^14 --count 3 --format json",
        "search --family mnt6 --max-D 10^6 --max-bits 300 --max-cofactor 2",
        "search --family bls12 --bits 200 --count 2 --seed 4",
        "curve -q 2^255-19 --cofactor 1 --root least --format json",
        "curve -D -971 -q 1029167 --root all --format json"]]
    coordinator = cluster.coordinator()
    coordinator.worker()
    texts = [cluster.start(*command).output() for command in commands]
    assert [coordinator.run(*command).output() for command in commands] == texts
    jobs = [job["id"] for job in coordinator.run("jobs", "--format", "json").json()["jobs"]]
    coordinator.kill()
    coordinator.start()
    for job, command, text in zip(jobs, commands, texts, strict=True):
        options = command[-2:] if "--format" in command else []
        assert coordinator.run("wait", job, *options).output() == text
        for _ in range(2):
            assert cluster.start(*command, "--state", cluster.folder / "local").output() == text


def test_rows_are_read_once_all_before_them_are_known(cluster, expected):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = submit(coordinator, SCAN)
    early, late = (Puppet(coordinator, name=name, scans=True) for name in ("early", "late"))
    first, second = early.lease(), late.lease()
    assert late.report(second, hits=hits(expected, second))
    coordinator.reaches(job, lambda state: state.progress.range_done > 0)
    assert known(coordinator, job) == []
    assert early.report(first, hits=hits(expected, first))
    assert not early.report(first, hits=hits(expected, first))
    coordinator.reaches(job, lambda state: state.progress.complete_to == second.shard.last)
    sizes = hits(expected, first) + hits(expected, second)
    assert known(coordinator, job) == sizes and known(coordinator, job, 2) == sizes[2:] != []
    early.lease()
    early.notices.cancel()  # That shard is lost.
    coordinator.worker()
    assert printed(coordinator, job) == expected


@pytest.mark.parametrize("false", [[5], [10**9], [7, 7]])
def test_a_false_hit_is_not_believed(cluster, expected, false):
    coordinator = cluster.coordinator()
    job = submit(coordinator, SCAN)
    liar = Puppet(coordinator, name="liar", scans=True)
    refused("INVALID_ARGUMENT", liar.report, liar.lease(), hits=false)
    coordinator.worker()
    assert printed(coordinator, job) == expected


def test_an_omitted_hit_is_found_by_a_repeat(cluster, expected):
    coordinator = cluster.coordinator()
    job = submit(coordinator, SCAN)
    liar, honest = (Puppet(coordinator, name=name, scans=True) for name in ("liar", "honest"))
    first, other = liar.lease(), honest.lease()
    assert hits(expected, first) and liar.report(first)
    assert honest.report(other, hits=hits(expected, other))
    asked = honest.ask()
    again = asked.result().batches[0]
    assert again.shard == first.shard and honest.report(again, hits=hits(expected, again))
    coordinator.process.says("worker liar is faulty.*the shard from")
    honest.leave()
    coordinator.worker()
    assert printed(coordinator, job) == expected


def test_the_shards_of_a_faulty_worker_are_done_again_after_a_restart(cluster, expected):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = submit(coordinator, SCAN)
    waiter = coordinator.run("wait", job)
    liar = Puppet(coordinator, name="liar", scans=True)
    first = liar.lease()
    assert liar.report(first, hits=hits(expected, first)[1:])
    coordinator.reaches(job, lambda state: state.progress.rows > 0)
    waiter.says("scanning")
    until(lambda: waiter.out)
    assert coordinator.process.end(signal.SIGTERM) == 0

    coordinator.options[-1] = 100
    coordinator.start()
    liar = Puppet(coordinator, name="liar", scans=True)
    second = liar.lease()
    coordinator.worker().says("joined")
    assert liar.report(second, hits=hits(expected, second), tally=12345)  # Its hits are right.
    coordinator.process.says("1 shards are done again, for the fault of worker liar")
    assert printed(coordinator, job) == expected
    assert waiter.end() == 1 and "lack some that a faulty worker had left out" in waiter.log


def convict(coordinator, name):
    """By a search of its own, in which the worker finds nothing."""
    job = submit(coordinator, SCAN)
    liar = Puppet(coordinator, name=name, scans=True)
    liar.report(liar.lease())
    coordinator.process.says(f"worker {name} is faulty")
    coordinator.run("cancel", job).output()


@pytest.mark.parametrize("is_paused", [False, True])
def test_allowing_a_worker_again_does_not_clear_its_earlier_shards(cluster, expected, is_paused):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = submit(coordinator, SCAN)
    liar = Puppet(coordinator, name="liar", scans=True)
    liar.report(liar.lease())
    coordinator.reaches(job, lambda state: state.progress.range_done)
    coordinator.run("pause", job).output()
    assert coordinator.process.end(signal.SIGTERM) == 0
    coordinator.options[-1] = 1.5
    coordinator.start()
    convict(coordinator, "liar")
    if not is_paused:
        coordinator.run("resume", job).output()
        coordinator.reaches(job, lambda state: state.progress.withdrawn)
    coordinator.run("workers", "--allow", "liar").output()
    assert coordinator.process.end(signal.SIGTERM) == 0
    coordinator.start()
    coordinator.run("resume", job).output()
    coordinator.worker()
    assert printed(coordinator, job) == expected
    # A client that cannot notice a row that has moved must read them all at once.
    assert "may have moved" in refused("FAILED_PRECONDITION", known, coordinator, job, 1)
    assert len(known(coordinator, job)) == len(expected.splitlines())


def test_a_search_that_has_ended_warns_once_its_worker_is_found_faulty(cluster):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = submit(coordinator, SCAN[:3] + ("1000",))
    liar = Puppet(coordinator, name="liar", scans=True)
    liar.report(liar.lease())
    assert not coordinator.reaches(job, lambda state: state.done).warnings
    coordinator.kill()
    coordinator.options[-1] = 1.5
    coordinator.start()
    convict(coordinator, "liar")
    coordinator.run("wait", job).says("warning: worker liar did 1 shards .* rows may be missing")


def test_a_search_does_not_wait_for_a_partner_that_a_higher_priority_keeps(cluster, expected):
    coordinator = cluster.coordinator()
    coordinator.submit(ENDLESS + ("--priority", 1))
    coordinator.worker(name="large").says("working on")
    coordinator.worker("--memory", 30, name="small")
    assert printed(coordinator, submit(coordinator, SCAN)) == expected


@pytest.mark.parametrize("scan", [SCAN, ("--family", "mnt4", "--max-D", "10^6", "--max-bits", "500",
                                         "--max-cofactor", "3")])
def test_all_back_ends_agree_on_each_shard(cluster, scan):
    coordinator = cluster.coordinator("--check-share", 100)
    for backend in BACKENDS:
        coordinator.worker("--backend", backend, name=backend).says("joined")
    job = submit(coordinator, scan)
    assert printed(coordinator, job) == cluster.start("search", *scan, "--format", "json").output()
    assert coordinator.get(job).progress.repeated > 10
    assert coordinator.metric("cmcrt_exclusions_total") == 0


def test_a_worker_that_cannot_scan_gets_only_primes(cluster):
    coordinator = cluster.coordinator()
    search = submit(coordinator, SCAN)
    coordinator.reaches(search, lambda state: state.progress.range_size > 0)
    curve = coordinator.submit(TINY)
    batch = Puppet(coordinator).lease()
    assert batch.primes and not batch.HasField("shard")
    assert "no search" in refused("FAILED_PRECONDITION", known, coordinator, curve)


def test_a_killed_coordinator_goes_on_from_its_checkpoint(cluster):
    coordinator = cluster.coordinator("--checkpoint-interval", "0.05")
    job = submit(coordinator, SLOW)
    worker = coordinator.worker(*SLOWLY)
    coordinator.reaches(job, lambda state: state.progress.complete_to > 4 * 10**6)
    worker.end(signal.SIGKILL)
    coordinator.kill()
    coordinator.start()
    resumed = coordinator.reaches(job, lambda state: state.progress.range_done > 0).progress
    assert resumed.range_done < resumed.range_size
    coordinator.worker()
    assert printed(coordinator, job) == cluster.start("search", *SLOW, "--format", "json").output()


def test_an_interrupted_local_search_resumes(cluster):
    state = ("--state", cluster.folder / "local")
    first = cluster.start("search", *SLOW, *state, *SLOWLY)
    first.says("scanning")
    assert first.end(signal.SIGINT) == 130
    whole = cluster.start("search", *SLOW).output()
    assert whole.startswith(first.out)
    assert cluster.start("search", *SLOW, *state).output() == whole
