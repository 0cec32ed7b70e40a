"""Installed outside the checkout, the program builds a curve alone and as a service."""

import os
from pathlib import Path

from harness.api import ROOT
from harness.cases import SMALL, long_test
from harness.processes import PROGRAM, SANITIZED

BUILD = Path(PROGRAM).parent


def check_library(cluster, prefix):
    """The installed example builds with find_package, and agrees with the installed command."""
    if SANITIZED:
        return  # The example would have to be built with the same sanitizers.
    build = cluster.folder / "example"
    cluster.launch("cmake", "-S", prefix / "share/cmcrt/examples/library", "-B", build,
                   "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}").output()
    cluster.launch("cmake", "--build", build).output()
    first = cluster.start("curve", *SMALL, "--cycle", "-a", "-3", "--format", "json").json()
    assert cluster.launch(build / "helios").output() == "".join(
        f"y^2 = x^3 - 3x + {E['b']}\n  over F_{E['q']}\n  has {E['order']} points\n"
        for E in [first, *first["more_curves"]])
    assert "refused: D = -5" in cluster.launch(build / "helios", "-5").refusal()
    assert str(prefix) in cluster.launch("ldd", build / "helios").output()


def check_installation(cluster, prefix, expected):
    cluster.program = prefix / "bin/cmcrt"
    assert cluster.start("curve", *SMALL, "--format", "json").json() == expected
    coordinator = cluster.coordinator()
    worker = coordinator.worker()
    assert coordinator.curve(coordinator.submit(SMALL)) == expected
    assert Path(f"/proc/{worker.child.pid}/exe").resolve().is_relative_to(prefix)
    for name in ["share/man/man1/cmcrt.1", "share/cmcrt/proto/cmcrt/v1/jobs.proto",
                 "lib/systemd/system/cmcrt-worker.service",
                 "share/cmcrt/deploy/systemd-tls/worker.conf"]:
        assert (prefix / name).is_file()
    check_library(cluster, prefix)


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
