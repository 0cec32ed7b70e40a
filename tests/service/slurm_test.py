"""Worker arrays under a private one-node Slurm."""

import contextlib
import getpass
import os
import re
import signal
import socket
import time
from pathlib import Path

import pytest

from harness.api import ROOT
from harness.cases import LONGER, long_test
from harness.processes import PROGRAM, until

# A requeued task waits for cred_expire, which is two minutes by default.
CONFIGURATION = """
ClusterName=cmcrt
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket,cred_expire=10
SchedulerParameters=sched_interval=1,batch_sched_delay=0
StateSaveLocation={folder}/slurmctld
SlurmdSpoolDir={folder}/slurmd
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES
"""


@pytest.fixture
def slurm(cluster):
    """Runs a Slurm command and returns its output."""
    folder = cluster.folder
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        ports = [a.getsockname()[1], b.getsockname()[1]]
    (folder / "slurm.conf").write_text(
        CONFIGURATION.format(folder=folder, ports=ports, user=getpass.getuser()))
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(os.urandom(128))
    env = {"SLURM_CONF": str(folder / "slurm.conf"),
           "PATH": f"{Path(PROGRAM).parent}:/usr/sbin:{os.environ['PATH']}"}
    daemons = [cluster.launch(
        "munged", "--foreground", "--force", f"--socket={folder}/munge.socket",
        *(f"--{kind}-file={folder}/munge.{kind}" for kind in ["key", "pid", "seed"]), env=env)]
    daemons[0].says("Created .* work thread")
    daemons.append(cluster.launch("slurmctld", "-D", env=env))
    daemons.append(cluster.launch("slurmd", "-D", "-N", "localhost", env=env))

    def run(*command):
        return cluster.launch(*command, env=env).output().strip()

    until(lambda: run("sinfo", "--noheader", "--format=%T") == "idle")
    yield run
    run("scancel", "--partition=main")
    until(lambda: not run("squeue", "--noheader"))
    for daemon in reversed(daemons):
        daemon.end(signal.SIGTERM)


def submit(cluster, slurm, slurm_options, *worker_options):
    return slurm("sbatch", "--parsable", f"--chdir={cluster.folder}", *slurm_options,
                 ROOT / "deploy/slurm/workers.sbatch", *worker_options)


def facts(slurm, task):
    return dict(word.partition("=")[::2] for word in slurm("scontrol", "show", "job", task).split())


def ending(slurm, task):
    """The state, exit status and number of restarts of a task, once it has left the queue."""
    while task in slurm("squeue", "--noheader", "--array", "--format=%i").split():
        assert facts(slurm, task)["Restarts"] == "0"
        time.sleep(0.5)
    found = facts(slurm, task)
    return found["JobState"], found["ExitCode"], found["Restarts"]


@long_test
def test_an_array_finishes_a_job_without_its_cancelled_task(cluster, slurm, local):
    coordinator = cluster.coordinator()
    array = submit(cluster, slurm, ["--array=1-3"], "--server", coordinator.address)
    coordinator.process.says(f"worker slurm-{array}-. joined", times=3)
    job = coordinator.submit(LONGER)
    coordinator.reaches(job, lambda job: len(job.workers) == 3
                        and job.progress.primes_done > job.progress.primes_total / 3)
    slurm("scancel", f"{array}_2")
    coordinator.process.says(f"worker slurm-{array}-2 left")
    assert not coordinator.get(job).done
    assert coordinator.curve(job) == local(LONGER)
    assert coordinator.metric('cmcrt_leases_ended_total{outcome="lost"}') == 0
    assert ending(slurm, f"{array}_2") == ("CANCELLED", "0:0", "0")
    print(coordinator.run("status", job).output())


def worker_process(slurm, task):
    for line in slurm("scontrol", "listpids", facts(slurm, task)["JobId"]).splitlines()[1:]:
        process = Path("/proc", line.split()[0])
        if (process / "exe").resolve().name == "cmcrt-service":
            return int(process.name)
    raise AssertionError(f"task {task} has no worker")


@long_test
def test_a_task_asks_for_memory_and_ends_as_its_worker_does(cluster, slurm):
    coordinator = cluster.coordinator()
    server = ("--server", coordinator.address)
    refused = submit(cluster, slurm, ["--array=1"], *server, "--no-such-option")
    assert ending(slurm, f"{refused}_1") == ("FAILED", "2:0", "0")

    array = submit(cluster, slurm, ["--array=1-2", "--cpus-per-task=2"], *server)
    coordinator.process.says(f"worker slurm-{array}-. joined", times=2)
    for index, by, expected in [(1, signal.SIGTERM, ("COMPLETED", "0:0", "0")),
                                (2, signal.SIGKILL, ("FAILED", "137:0", "0"))]:
        task = f"{array}_{index}"
        mebibytes = re.search(r"mem=(\d+)M", facts(slurm, task)["TRES"])[1]
        assert int(mebibytes) * 2**20 >= 2 * 1.5e9
        os.kill(worker_process(slurm, task), by)
        assert ending(slurm, task) == expected


@long_test
def test_a_job_outlasts_the_time_limit_of_its_workers(cluster, slurm, local):
    coordinator = cluster.coordinator()
    array = submit(cluster, slurm, ["--array=1-2", "--time=2"], "--server", coordinator.address)
    # The last task has the array's own job id, and must not bring the cancelled one back with it.
    name, task, log = f"slurm-{array}-2", f"{array}_2", cluster.folder / f"cmcrt-{array}-2.log"
    coordinator.process.says(f"worker slurm-{array}-. joined", times=2)
    started = time.monotonic()
    slurm("scancel", f"{array}_1")
    coordinator.process.says(f"worker slurm-{array}-1 left")
    job = coordinator.submit(LONGER)

    def primes():
        return coordinator.metric("cmcrt_primes_total")

    life = 0
    while life < 2 or time.monotonic() - started < 120:
        life += 1
        before = primes()
        coordinator.reaches(job, lambda _: primes() > before)
        worker = worker_process(slurm, task)
        deadline = time.monotonic() + 120
        # The worker runs for 1% of the time, so that a job of seconds lasts for minutes.
        with contextlib.suppress(ProcessLookupError):
            while log.read_text().count("requeueing") < life:
                assert time.monotonic() < deadline
                os.kill(worker, signal.SIGSTOP)
                time.sleep(1)
                os.kill(worker, signal.SIGCONT)
                time.sleep(0.01)
        coordinator.process.says(f"worker {name} left", times=life)
        assert not coordinator.get(job).done
        coordinator.process.says(f"worker {name} joined", times=life + 1)

    assert coordinator.curve(job) == local(LONGER)
    assert facts(slurm, task)["Restarts"] == str(life)
    assert log.read_text().count("requeueing") == life  # The log of each life is kept.
    assert ending(slurm, f"{array}_1") == ("CANCELLED", "0:0", "0")
    assert coordinator.metric('cmcrt_leases_ended_total{outcome="handed_back"}') > 0
    assert coordinator.metric('cmcrt_leases_ended_total{outcome="lost"}') == 0
