"""A backup is taken while the coordinator runs, and a coordinator starts from it."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import grpc

from harness.api import ROOT, Job, jobs_pb, jobs_rpc
from harness.cases import OFTEN, SCAN, SLOW_STAGES, SMALL, TINY, TWO_STAGES, UNCHECKED, contents
from harness.files import CHUNK_BYTES, replace_part
from harness.peers import Puppet


def test_a_coordinator_starts_from_a_backup_of_jobs_in_every_state(cluster, solver, local):
    shutil.copytree(ROOT / "tests/data/state_format_1_over_z", cluster.folder / "state")
    coordinator = cluster.coordinator(*OFTEN, *UNCHECKED, "--max-running", 0)
    (old,) = [job["id"] for job in coordinator.run("jobs", "--format", "json").json()["jobs"]]
    coordinator.run("pause", old).output()
    coordinator.kill()
    coordinator = cluster.coordinator(*OFTEN, *UNCHECKED)
    puppet = Puppet(coordinator, solver)
    ended = coordinator.submit(SMALL)
    puppet.work(local(SMALL)["plan"]["stages"][0]["primes"])
    coordinator.reaches(ended, lambda job: job.done)
    half = coordinator.submit(TWO_STAGES + ("--request-id", "half"))
    done = puppet.work(20)
    coordinator.reaches(half, lambda job: job.progress.primes_saved == done)
    search = coordinator.submit(("--kind", "search", *SCAN))
    coordinator.run("workers", "--ban", "node1").output()
    coordinator.run("backup", f"{cluster.folder}/copy/").says("jobs copied to .*: 4")

    restored = cluster.coordinator(state="copy")
    assert restored.get(half).progress.primes_done == done and restored.get(old).paused
    assert restored.submit(TWO_STAGES + ("--request-id", "half")) == half
    assert "banned: node1" in restored.run("workers").output()
    restored.run("resume", old).output()
    restored.worker()
    for job, command in [(ended, ("curve", *SMALL)), (half, ("curve", *TWO_STAGES)),
                         (search, ("search", *SCAN)), (old, ("classpoly", "-D", "-10019"))]:
        assert restored.run("wait", job).output() == cluster.start(*command).output()
    assert "warning" not in restored.process.log


def test_backups_of_a_job_that_saves_all_the_time_are_whole(cluster, local):
    coordinator = cluster.coordinator("--checkpoint-interval", 0.001)
    job = coordinator.submit(SLOW_STAGES)
    coordinator.worker("--backend", "portable")
    coordinator.reaches(job, lambda job: job.progress.primes_saved > 0)
    (cluster.folder / "a").mkdir()
    for name in "abc":
        coordinator.run("backup", cluster.folder / name).output()
    for name in "abc":
        run = cluster.start("curve", *SLOW_STAGES, "--state", cluster.folder / name,
                            "--format", "json")
        assert run.json() == local(SLOW_STAGES) and "warning" not in run.log


def test_a_file_that_changes_is_sent_again_and_one_that_goes_is_left_out(cluster):
    coordinator = cluster.coordinator("--max-running", 0)
    changed, deleted, last = (coordinator.submit(TINY) for _ in range(3))
    coordinator.kill()
    for job in (changed, deleted):  # Far more than the connection holds.
        replace_part(coordinator.state / f"job-{job}.db", "filling", [bytes(CHUNK_BYTES)] * 128)
    coordinator.start()
    begun, ended = [], []
    for piece in coordinator.jobs.Backup(jobs_pb.BackupRequest()):
        if piece.file:
            begun.append(piece.file[4:-3])
        if piece.file and begun[-1] != last:
            coordinator.run("cancel", begun[-1]).output()
        if piece.file and begun[-1] == deleted and begun.count(deleted) == 1:
            coordinator.run("delete", deleted).output()
        if piece.ends_file:
            ended.append(begun[-1])
    assert begun[:3] == [changed, changed, deleted]
    assert [job for job in ended if job != deleted] == [changed, last]


def test_a_backup_rescues_a_result_from_a_full_disk(cluster, local):
    coordinator = cluster.coordinator()
    job = coordinator.submit(SMALL)
    coordinator.reaches(job, lambda job: job.state == Job.COMPUTING)
    coordinator.limit_files(1000)
    coordinator.worker()
    coordinator.reaches(job, lambda job: job.done and job.storage_problem)
    coordinator.run("backup", cluster.folder / "copy").output()
    assert cluster.coordinator(state="copy").curve(job) == local(SMALL)


def test_a_backup_that_fails_leaves_nothing_and_overwrites_nothing(cluster):
    coordinator = cluster.coordinator("--max-running", 0)
    coordinator.submit(TINY)
    before = contents(coordinator.state)
    assert "new or empty folder" in coordinator.run("backup", coordinator.state).refusal()
    assert contents(coordinator.state) == before
    full = cluster.launch("prlimit", "--fsize=1000", cluster.program, "backup",
                          cluster.folder / "copy", "--server", coordinator.address)
    assert "cannot write" in full.refusal(1)

    class Stranger(jobs_rpc.JobsServicer):
        def Backup(self, request, context):
            yield jobs_pb.BackupPiece(file="job-/../../outside.db", format=2, ends_file=True)

    server = grpc.server(ThreadPoolExecutor(1))
    jobs_rpc.add_JobsServicer_to_server(Stranger(), server)
    address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    misled = cluster.start("backup", cluster.folder / "copy", "--server", address)
    assert "sent a file named" in misled.refusal(1)
    server.stop(None)
    assert list(cluster.folder.iterdir()) == [coordinator.state]
