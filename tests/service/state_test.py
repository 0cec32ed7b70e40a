"""Damaged or foreign state is refused and left as it is; state of every release resumes."""

import contextlib
import random
import resource
import shutil
import signal
import sqlite3

import pytest

from harness.api import ROOT, Job
from harness.cases import (OFTEN, SCAN, SMALL, SUBFIELD, TINY, TWO_STAGES, UNCHECKED, contents,
                           same_curve)
from harness.peers import Puppet

# A coordinator of release 0.1.0 left this on SIGTERM, in the middle of stage 2 of STORED. A
# faulty worker had made one round fail, so its plan is not the one that planning gives. Never
# rewrite it: add a folder for each new format.
FORMAT_1 = ROOT / "tests/data/state_format_1"
STORED = SMALL + ("--invariant", "t11", "--subgroup-order", "73")
# Each of these has half the primes of a job in its sums.
HALF_DONE = [("state_format_1_over_z", ("classpoly", "-D", "-10019")),
             ("state_format_2", ("classpoly", "-D", "-10019")),
             ("state_format_2", ("curve", *TWO_STAGES)),
             ("state_format_3_plain", ("curve", *SUBFIELD)),  # Today's plan has a subfield.
             ("state_format_4", ("curve", *SUBFIELD))]
HELIOS_ORDER = 57896044618658097711785492504343953926549254372227246365156541811699034343327


@pytest.fixture
def state(cluster):
    return shutil.copytree(FORMAT_1, cluster.folder / "state")


def job_file(state):
    (path,) = state.glob("job-*.db")
    return path


def sql(state, statement):
    with contextlib.closing(sqlite3.connect(job_file(state))) as database, database:
        return database.execute(statement).fetchall()


def flip(state, offset):
    data = bytearray(job_file(state).read_bytes())
    data[offset] ^= 0x10
    job_file(state).write_bytes(data)


def cut(state, size):
    job_file(state).write_bytes(job_file(state).read_bytes()[:size])


def flip_in_sums(state):
    ((sums,),) = sql(state, "SELECT data FROM chunks WHERE part = 'sums'")
    flip(state, job_file(state).read_bytes().index(sums[:16]))


def is_helios_or_its_twist(curve):
    return HELIOS_ORDER in (int(curve["order"]), int(curve["twist_order"]))


def test_a_coordinator_resumes_format_1_under_its_stored_plan(cluster, state, local):
    coordinator = cluster.coordinator()
    job = job_file(state).stem.removeprefix("job-")
    before = coordinator.get(job)
    assert 0 < before.progress.primes_done < before.progress.primes_total
    assert before.plan.stages[1].primes != local(STORED)["plan"]["stages"][1]["primes"]
    coordinator.worker()
    assert is_helios_or_its_twist(coordinator.curve(job))
    after = coordinator.get(job)
    assert (after.plan, after.progress.failed_rounds) == (before.plan, 1)
    assert (coordinator.shares(job)["worker"].primes
            == before.progress.primes_total - before.progress.primes_done)


def test_a_local_run_resumes_format_1(cluster, state):
    run = cluster.start("curve", *STORED, "--state", state, "--format", "json")
    assert is_helios_or_its_twist(run.json())
    assert "resumed with" in run.log and "warning" not in run.log


def test_format_1_is_saved_in_the_latest_format_and_resumes_again(cluster, state, solver):
    coordinator = cluster.coordinator()
    job = job_file(state).stem.removeprefix("job-")
    # After its failed round, each prime of this job needs two results.
    puppets = [Puppet(coordinator, solver, name) for name in ("first", "second")]
    done = coordinator.get(job).progress.primes_done + min(puppet.work(1) for puppet in puppets)
    coordinator.reaches(job, lambda job: job.progress.primes_done == done)
    assert coordinator.process.end(signal.SIGTERM) == 0
    assert sql(state, "PRAGMA user_version") == [(4,)]
    coordinator.start()
    assert coordinator.get(job).progress.primes_saved == done
    coordinator.worker()
    assert is_helios_or_its_twist(coordinator.curve(job))
    assert coordinator.get(job).progress.failed_rounds == 1


@pytest.mark.parametrize("folder, command", HALF_DONE)
def test_half_done_jobs_of_each_format_resume(cluster, folder, command):
    state = shutil.copytree(ROOT / "tests/data" / folder, cluster.folder / "state")
    run = cluster.start(*command, "--state", state, "--format", "json")
    assert same_curve(run.json(), cluster.start(*command, "--format", "json").json())
    assert "resumed with" in run.log and "warning" not in run.log


def test_format_3_knows_who_gave_what(cluster, local):
    """Both jobs are paused, with wrong results of the worker "liar", which is known as faulty."""
    shutil.copytree(ROOT / "tests/data/state_format_3", cluster.folder / "state")
    coordinator = cluster.coordinator()
    coordinator.worker()
    listed = coordinator.run("jobs", "--format", "json").json()["jobs"]
    curve, search = (job["id"] for job in listed)
    for job in (curve, search):
        assert coordinator.get(job).paused and coordinator.get(job).priority == 7
        coordinator.run("resume", job).output()
        progress = coordinator.reaches(job, lambda job: job.done).progress
        assert progress.withdrawn > 0 and progress.inquiries + progress.failed_rounds == 0
    assert same_curve(coordinator.curve(curve), local(TWO_STAGES))
    assert coordinator.shares(curve)["honest"].primes == 8
    assert coordinator.run("wait", search).output() == cluster.start("search", *SCAN).output()


def test_a_local_run_does_not_trust_the_shards_of_a_faulty_worker(cluster):
    state = shutil.copytree(ROOT / "tests/data/state_format_3", cluster.folder / "state")
    run = cluster.start("search", *SCAN, "--state", state)
    assert run.output() == cluster.start("search", *SCAN).output()
    assert "worker liar did 1 shards" in run.log


@pytest.mark.parametrize("damage, cause", [
    (lambda state: cut(state, 0), "damaged"),
    (lambda state: cut(state, 5000), "damaged"),
    (lambda state: cut(state, -4096), "damaged"),
    (flip_in_sums, "a checksum fails in the part 'sums'"),
    (lambda state: sql(state, "DELETE FROM chunks WHERE part != 'job'"), "list of parts"),
    (lambda state: sql(state, "PRAGMA user_version = 5"), "a newer cmcrt wrote it in format 5"),
    (lambda state: sql(state, "PRAGMA application_id = 0"), "not written by cmcrt"),
    (lambda state: job_file(state).write_text("a shopping list\n" * 99), "not a database"),
    (lambda state: job_file(state).rename(state / "job-0.db"), "it holds the job"),
    (lambda state: (state / "format").write_text("cmcrt state 5\n"), "a newer cmcrt"),
    (lambda state: (state / "format").write_text("A4\n"), "not written by cmcrt"),
])
def test_bad_state_is_refused_and_left_as_it_is(cluster, state, damage, cause):
    damage(state)
    before = contents(state)
    for command in [("coordinator", "--listen", "127.0.0.1:0"), ("curve", *TINY)]:
        message = cluster.start(*command, "--state", state).refusal()
        assert cause in message and str(state) in message
        assert contents(state) == before


def test_a_flipped_byte_anywhere_is_refused_or_harmless(cluster, state):
    original = job_file(state).read_bytes()
    used = [offset for offset, byte in enumerate(original) if byte != 0]
    refusals = 0
    for offset in random.Random(1).sample(used, 20) + [16, 28, 63, 68]:
        job_file(state).write_bytes(original)
        flip(state, offset)
        before = contents(state)
        run = cluster.start("curve", *STORED, "--state", state, "--format", "json")
        if run.end() == 2:
            refusals += 1
            assert contents(state) == before
        else:
            assert is_helios_or_its_twist(run.json()) and "again" not in run.log
    assert refusals >= 10  # The others fell on bytes that SQLite no longer uses.


def test_a_folder_and_a_port_have_one_coordinator(cluster):
    first = cluster.coordinator()
    # A coordinator exits with 1, after which a supervisor tries again.
    for command, status in [(("coordinator", "--listen", "127.0.0.1:0"), 1), (("curve", *TINY), 2)]:
        second = cluster.start(*command, "--state", first.state)
        assert "in use by another" in second.refusal(status)
    second = cluster.start("coordinator", "--listen", first.address,
                           "--state", cluster.folder / "other")
    assert "the port is in use" in second.refusal(1)
    for option in ["--metrics-listen", "--status-listen"]:
        second = cluster.start("coordinator", "--listen", "127.0.0.1:0", option, first.address,
                               "--state", cluster.folder / "other")
        assert "Address already in use" in second.refusal(1)


def test_a_full_disk_refuses_new_jobs_and_loses_no_old_one(cluster, solver, local):
    coordinator = cluster.coordinator(*OFTEN, *UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    puppet = Puppet(coordinator, solver)
    saved = puppet.work(8)
    coordinator.reaches(job, lambda job: job.progress.primes_saved == saved)
    before = contents(coordinator.state)

    coordinator.limit_files(1000)
    assert "cannot write" in coordinator.run("submit", *SMALL).refusal()
    assert "cannot write" in coordinator.run("cancel", job).refusal()
    puppet.work(8)
    stuck = coordinator.reaches(job, lambda job: job.storage_problem)
    assert (stuck.state, stuck.progress.primes_saved) == (Job.COMPUTING, saved)
    coordinator.kill()
    assert before.items() <= contents(coordinator.state).items()

    coordinator.start()
    assert coordinator.get(job).progress.primes_saved == saved
    coordinator.limit_files(1000)
    coordinator.worker()
    assert coordinator.curve(job) == local(TWO_STAGES)
    assert "cannot write" in coordinator.run("status", job).output()
    coordinator.limit_files(resource.RLIM_INFINITY)
    coordinator.process.says("saved again")
    coordinator.process.end(signal.SIGKILL)
    coordinator.start()
    assert coordinator.get(job).state == Job.SUCCEEDED
