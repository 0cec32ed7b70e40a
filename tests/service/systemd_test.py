"""The units and the manual's commands, under a real systemd that is process 1 of a container."""

import os
import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from harness.api import ROOT
from harness.cases import SMALL, long_test
from harness.processes import PROGRAM, until

UNITS = ["cmcrt-coordinator", "cmcrt-worker"]
HEAD = "head.example.org"  # The manual's name for the coordinator's host.
FILES = {
    "etc/os-release": "ID=test\n",
    "etc/machine-id": "1" * 32 + "\n",
    "etc/passwd": "root:x:0:0::/root:/bin/sh\n",
    "etc/group": "root:x:0:\n",
    "etc/hosts": f"127.0.0.1 localhost\n127.0.0.2 {HEAD}\n",
    # The container shares this machine's /usr, and must start none of its services.
    "etc/systemd/system/default.target": "[Unit]\nWants=systemd-journald.service\n",
}


def new_control_groups():
    """A child of our own group, in each hierarchy by which systemd tracks processes."""
    own = dict(re.findall(r"^\d+:(.*?):/(.*)", Path("/proc/self/cgroup").read_text(), re.M))
    groups = []
    for mount, name in [("", ""), ("unified", ""), ("systemd", "name=systemd")]:
        parent = Path("/sys/fs/cgroup", mount, own.get(name, ""))
        if (parent / "cgroup.procs").exists():
            groups.append(parent / f"cmcrt-{os.getpid()}")
            groups[-1].mkdir()
    return groups


class Machine:
    """A container with its own network, /etc and /var, and cmcrt under /usr/local."""

    def __init__(self, cluster):
        self.cluster = cluster
        root, prefix = cluster.folder / "root", cluster.folder / "prefix"
        for name, text in FILES.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        for name in ["usr", "var/lib", "var/tmp"]:
            (root / name).mkdir(parents=True)
        for name in ["bin", "sbin", "lib", "lib64"]:
            (root / name).symlink_to(f"usr/{name}")
        for unit in Path("/usr/lib/systemd/system").glob("*.target.wants/*"):
            if "journald" not in unit.name and "@" not in unit.name:
                mask = root / "etc/systemd/system" / unit.name
                if unit.suffix != ".target" and not mask.is_symlink():
                    mask.symlink_to("/dev/null")
        for program, folder in [("cmcrt", "bin"), ("cmcrt-service", "libexec/cmcrt")]:
            (prefix / folder).mkdir(parents=True)
            shutil.copy(Path(PROGRAM).with_name(program), prefix / folder)
        shutil.copytree(ROOT / "deploy/systemd", prefix / "lib/systemd/system")
        shutil.copytree(ROOT / "deploy", root / "root/deploy")
        # Where systemd manages this machine too, it gives the container a scope.
        managed = Path("/run/systemd/system").exists()
        scope, self.groups = ([], []) if managed else (["--keep-unit"], new_control_groups())
        enter = "".join(f"echo $$ >{shlex.quote(str(group))}/cgroup.procs && "
                        for group in self.groups)
        self.container = cluster.launch(
            "sh", "-c", enter + 'exec "$@"', "sh",
            "systemd-nspawn", "--boot", "--quiet", "--register=no", *scope, "--private-network",
            "--console=passive", "--link-journal=no", "--timezone=off", f"--directory={root}",
            f"--machine=cmcrt-{os.getpid()}", "--bind-ro=/usr", f"--bind-ro={prefix}:/usr/local")

    def boot(self):
        def first_process():
            assert self.container.child.poll() is None, self.container.log
            return subprocess.run(
                ["pgrep", "--parent", str(self.container.child.pid), "--exact", "systemd"],
                capture_output=True, text=True).stdout.strip()

        self.pid = eventually(first_process)
        eventually(lambda: self.start("systemctl is-active systemd-journald").end() == 0)

    def halt(self):
        self.container.end(signal.SIGTERM)
        for group in self.groups:
            for folder, _, _ in os.walk(group, topdown=False):
                os.rmdir(folder)

    def start(self, script):
        return self.cluster.launch(
            "nsenter", "--target", self.pid, "--all", "env", "--ignore-environment",
            "--chdir=/root", "PATH=/usr/local/bin:/usr/bin:/usr/sbin", "bash", "-ec", script)

    def run(self, script):
        return self.start(script).output().strip()

    def show(self, unit, name):
        return self.run(f"systemctl show --value --property={name} {unit}")

    def curve(self, options):
        return self.start(f"cmcrt curve {' '.join(SMALL)} --format json --connect-timeout 60 "
                          + options).json()


def eventually(condition):
    """As `until`, for conditions that cost a process each."""
    return until(condition, interval=0.3)


@pytest.fixture
def machine(cluster):
    if os.geteuid() != 0 or cluster.launch("unshare", "--mount", "--net", "true").end() != 0:
        pytest.skip("needs root, with the right to make namespaces")
    started = Machine(cluster)
    try:
        started.boot()
        yield started
        print(started.run("journalctl --no-pager --lines=80 --unit='cmcrt-*'"))
    finally:
        started.halt()


def manual():
    """The blocks of commands in the manual's section on systemd."""
    section = (ROOT / "docs/deployment.md").read_text().split("\n### systemd\n")[1].split("\n#")[0]
    return section.split("```")[1::2]


@long_test
def test_the_units_work_unconfigured_and_keep_their_state(machine, local):
    machine.run(f"systemctl enable --now {' '.join(UNITS)}")
    assert machine.curve("--server 127.0.0.1:7151") == local(SMALL)
    machine.run(f"systemctl stop {' '.join(UNITS)}")
    assert [machine.show(unit, "Result") for unit in UNITS] == ["success", "success"]
    machine.run("systemctl start cmcrt-coordinator")
    assert "succeeded" in machine.run("cmcrt jobs --server 127.0.0.1:7151 --connect-timeout 60")


@long_test
def test_the_manual_sets_up_tls(machine, local):
    coordinator, worker = manual()
    machine.run(coordinator.replace("0.0.0.0:7151", "0.0.0.0:7151 --threads 0"))
    machine.run(worker)
    keys = "/etc/cmcrt/credentials"
    server = f"--server {HEAD}:7151 --tls-ca {keys}/ca.pem"
    assert machine.curve(f"{server} --token-file {keys}/user.token") == local(SMALL)
    assert "credential" in machine.start(f"cmcrt jobs {server}").refusal()
    assert set(machine.run(f"stat --format=%a:%U {keys}/*").split()) == {"600:root"}
    for unit in UNITS:
        status = machine.run(f"cat /proc/{machine.show(unit, 'MainPID')}/status")
        assert int(re.search(r"Uid:\s+(\d+)", status)[1]) != 0
        assert machine.show(unit, "NRestarts") == "0"


@long_test
def test_the_coordinator_is_restarted_until_its_port_is_free(machine, local):
    machine.run("systemd-run --unit=other --service-type=exec cmcrt coordinator --state /var/other")
    machine.run("cmcrt jobs --server 127.0.0.1:7151 --connect-timeout 60")
    machine.run("systemctl start cmcrt-coordinator")

    def restarts():
        assert machine.show("cmcrt-coordinator", "ActiveState") != "failed"
        return int(machine.show("cmcrt-coordinator", "NRestarts"))

    eventually(lambda: restarts() > 5)  # By default, systemd gives up after five.
    machine.run("systemctl stop other")
    assert machine.curve("--server 127.0.0.1:7151") == local(SMALL)


@long_test
@pytest.mark.parametrize("role", ["coordinator", "worker"])
def test_a_unit_is_restarted_after_a_crash_but_not_after_a_refusal(machine, role):
    unit = f"cmcrt-{role}"
    machine.run(f"systemctl start {unit}")
    machine.run(f"mkdir /etc/cmcrt; systemctl kill --signal=KILL {unit};"
                f"echo OPTIONS=--no-such-option >/etc/cmcrt/{role}.env")
    eventually(lambda: machine.show(unit, "ActiveState") == "failed")
    assert [machine.show(unit, name) for name in ["NRestarts", "ExecMainStatus"]] == ["1", "2"]
