"""The image builds from the last commit, and Compose's commands make a curve in it.

There is no Docker engine here and no registry: buildah builds on a base made from this machine's
Debian mirror, and each container is a set of namespaces around the image's files.
"""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
import yaml

from harness.api import ROOT
from harness.cases import long_test
from harness.debian import BUILD_PATIENCE, make_debian, need_namespaces
from harness.processes import until

BASE = "localhost/base"
TOKENS = {"CMCRT_USER_TOKEN": "u" * 32, "CMCRT_WORKER_TOKEN": "w" * 32}


@pytest.fixture
def buildah(cluster):
    """Runs buildah, with a store of its own, and returns its output."""
    need_namespaces(cluster)
    store = cluster.folder / "store"

    def run(*words):
        return cluster.launch(
            "nice", "-n", 19, "buildah", "--root", store / "root", "--runroot", store / "run",
            "--storage-driver", "vfs", *words).output(BUILD_PATIENCE).strip()

    yield run
    shutil.rmtree(store, ignore_errors=True)  # Some gigabytes.


def make_base(cluster, buildah):
    files = cluster.folder / "base.tar"
    make_debian(cluster, "bookworm", files)
    container = buildah("from", "scratch")
    buildah("add", container, files, "/")
    buildah("commit", "--rm", container, BASE)
    files.unlink()


def build_image(buildah, service):
    context = Path(service["build"]["context"])
    buildah("build", "--isolation=chroot", "--pull-never", f"--build-arg=BASE={BASE}",
            "--file", context / service["build"]["dockerfile"], "--tag", service["image"], context)


class Containers:
    """Runs services as an engine would: as process 1, with the image's user and entry point."""

    def __init__(self, cluster, buildah, image, services):
        self.cluster, self.services = cluster, services
        self.config = json.loads(buildah("inspect", "--type=image", image))["OCIv1"]["config"]
        self.root = Path(buildah("mount", buildah("from", "--pull-never", image)))
        (self.root / "etc/hosts").write_text(f"127.0.0.1 localhost {' '.join(services)}\n")
        self.network = cluster.launch(
            "unshare", "--net", "sh", "-c", "ip link set lo up && echo up >&2 && exec sleep 1d")
        self.network.says("up")

    def execute(self, name, *command):
        service, root = self.services[name], self.root
        mounts = [["--bind", "-o", "ro" if service["read_only"] else "rw", root, root],
                  ["--rbind", "/dev", root / "dev"], ["-t", "proc", "proc", root / "proc"]]
        for volume in service.get("volumes", []):
            source, target, *_ = volume.split(":")
            source, target = self.cluster.folder / f"volume-{source}", f"{root}{target}"
            if not source.exists():  # A new volume takes its owner from the image.
                self.cluster.launch("cp", "--archive", target, source).output()
            mounts.append(["--bind", source, target])
        script = "".join(f"mount {shlex.join(map(str, words))} && " for words in mounts)
        user, group = self.config["User"].split(":")
        return self.cluster.launch(
            "nsenter", f"--net=/proc/{self.network.child.pid}/ns/net",
            "unshare", "--mount", "--pid", "--kill-child", "sh", "-c", script + 'exec "$@"', "sh",
            "chroot", root, "setpriv", f"--reuid={user}", f"--regid={group}", "--clear-groups",
            "--pdeathsig=keep", "env", "--ignore-environment", *self.config["Env"],
            *(f"{key}={value}" for key, value in service["environment"].items()), *command)

    def start(self, name):
        return self.execute(name, *self.config["Entrypoint"], *self.services[name]["command"])

    def healthy(self, name):
        form, *command = self.services[name]["healthcheck"]["test"]
        assert form == "CMD"
        return self.execute(name, *command).end() == 0

    @staticmethod
    def stop(container):
        first = subprocess.check_output(["pgrep", "--parent", str(container.child.pid)])
        os.kill(int(first), signal.SIGTERM)
        return container.end(patience=10)  # As long as Compose waits.


@long_test
def test_the_image_runs_the_compose_services(cluster, buildah, local):
    source, archive = cluster.folder / "source", cluster.folder / "source.tar"
    cluster.launch("git", "-C", ROOT, "archive", "--output", archive, "HEAD").output()
    shutil.unpack_archive(archive, source)
    services = yaml.safe_load(cluster.launch(
        "docker-compose", "-f", source / "docker-compose.yml", "config", env=TOKENS).output()
    )["services"]
    assert services["worker"]["build"] == services["coordinator"]["build"]
    make_base(cluster, buildah)
    build_image(buildah, services["coordinator"])
    containers = Containers(cluster, buildah, services["coordinator"]["image"], services)

    assert not containers.healthy("coordinator")
    workers = [containers.start("worker") for _ in range(2)]
    coordinator = containers.start("coordinator")
    coordinator.says("worker .* joined", times=2)
    assert containers.healthy("coordinator")
    name, *submit = re.search(r"^docker compose exec (.*)",
                              (source / "docs/deployment.md").read_text(), re.M)[1].split()
    job = containers.execute(name, *submit).output().strip()
    wait = (name, "cmcrt", "wait", job, "--format", "json")
    expected = local(tuple(submit[2:]))
    assert containers.execute(*wait).json() == expected
    assert [containers.stop(container) for container in [*workers, coordinator]] == [0, 0, 0]

    containers.start("coordinator")  # The result is in the volume.
    until(lambda: containers.healthy("coordinator"))
    assert containers.execute(*wait).json() == expected
