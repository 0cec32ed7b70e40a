"""A worker array under a private one-node Slurm, with one task cancelled midway."""

import getpass
import os
import signal
import socket
from pathlib import Path

import pytest

from harness.api import ROOT
from harness.cases import LONGER, long_test
from harness.processes import PROGRAM, until

CONFIGURATION = """
ClusterName=cmcrt
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/slurmctld
SlurmdSpoolDir={folder}/slurmd
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=3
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


@long_test
def test_an_array_finishes_a_job_without_its_cancelled_task(cluster, slurm, local):
    coordinator = cluster.coordinator()
    array = slurm("sbatch", "--parsable", "--array=1-3", f"--chdir={cluster.folder}",
                  ROOT / "deploy/slurm/workers.sbatch", "--server", coordinator.address)
    coordinator.process.says(f"worker slurm-{array}-. joined", times=3)
    job = coordinator.submit(LONGER)
    coordinator.reaches(job, lambda job: len(job.workers) == 3
                        and job.progress.primes_done > job.progress.primes_total / 3)
    slurm("scancel", f"{array}_2")
    coordinator.process.says(f"worker slurm-{array}-2 left")
    assert not coordinator.get(job).done
    assert coordinator.curve(job) == local(LONGER)
    assert coordinator.metric('cmcrt_leases_ended_total{outcome="lost"}') == 0
    print(coordinator.run("status", job).output())
