"""Installed outside the checkout, the program builds a curve alone and as a service."""

import os
from pathlib import Path

from harness.api import ROOT
from harness.cases import SMALL, long_test
from harness.processes import PROGRAM

BUILD = Path(PROGRAM).parent


def check_installation(cluster, prefix, expected):
    cluster.program = prefix / "bin/cmcrt"
    assert cluster.start("curve", *SMALL, "--format", "json").json() == expected
    coordinator = cluster.coordinator()
    worker = coordinator.worker()
    assert coordinator.curve(coordinator.submit(SMALL)) == expected
    assert Path(f"/proc/{worker.child.pid}/exe").resolve().is_relative_to(prefix)
    for name in ["share/man/man1/cmcrt.1", "share/cmcrt/proto/cmcrt/v1/jobs.proto",
                 "lib/systemd/system/cmcrt-worker.service"]:
        assert (prefix / name).is_file()


def test_cmake_install(cluster, local):
    prefix = cluster.folder / "a prefix"
    cluster.launch("cmake", "--install", BUILD, "--prefix", prefix).output()
    check_installation(cluster, prefix, local(SMALL))
    (prefix / "libexec/cmcrt/cmcrt-service").unlink()
    assert cluster.start("curve", *SMALL).output()
    assert "cmcrt-service" in cluster.start("curve", *SMALL, "--state", prefix).refusal(1)


@long_test
def test_the_deb(cluster, local):
    cluster.launch("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", cluster.folder).output()
    (package,) = cluster.folder.glob("cmcrt_*.deb")
    depends = cluster.launch("dpkg-deb", "--field", package, "Depends").output()
    assert all(name in depends for name in ["libflint", "libgrpc++", "libsqlite3"])
    cluster.launch("dpkg-deb", "--extract", package, cluster.folder / "root").output()
    check_installation(cluster, cluster.folder / "root/usr", local(SMALL))


@long_test
def test_a_clone(cluster, local):
    clone, prefix = cluster.folder / "clone", cluster.folder / "prefix"
    for command in [("git", "clone", ROOT.as_uri(), clone),
                    ("cmake", "-S", clone, "-B", clone / "build", "-G", "Ninja"),
                    ("cmake", "--build", clone / "build"),
                    ("cmake", "--install", clone / "build", "--prefix", prefix),
                    ("rm", "-rf", clone)]:
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
        cluster.launch(*command, env={"CMAKE_BUILD_PARALLEL_LEVEL": jobs}).output(patience=3600)
    check_installation(cluster, prefix, local(SMALL))
