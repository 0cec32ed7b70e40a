"""pip installs the package outside the checkout, and there it works. Each build takes minutes."""

import shutil
from pathlib import Path

from harness.api import ROOT
from harness.cases import long_test

USER = Path(__file__).with_name("as_a_user.py")
HOUR = 3600


def fresh_python(cluster, name):
    folder = cluster.folder / name
    cluster.launch("python3", "-m", "venv", "--system-site-packages", folder).output()
    return folder / "bin/python"


def pip(cluster, python, command, *arguments):
    cluster.launch(python, "-m", "pip", command, "--no-build-isolation", "--no-index",
                   "--no-cache-dir", *arguments).output(HOUR)


def check_installed(cluster, python):
    run = cluster.launch(python, "-I", shutil.copy(USER, cluster.folder),
                         cluster.coordinator(threads=1).address)
    assert run.output().startswith(f"all is well with {python.parents[1]}/lib/") and run.log == ""


@long_test
def test_from_a_git_url(cluster):
    python = fresh_python(cluster, "venv")
    pip(cluster, python, "install", f"git+{ROOT.as_uri()}")
    check_installed(cluster, python)


@long_test
def test_from_a_wheel_with_its_types(cluster):
    pip(cluster, fresh_python(cluster, "builder"), "wheel", "-w", cluster.folder, ROOT)
    (wheel,) = cluster.folder.glob("cmcrt-*.whl")
    python = fresh_python(cluster, "venv")
    pip(cluster, python, "install", wheel)
    check_installed(cluster, python)
    mypy = cluster.launch("mypy", "--python-executable", python, "--cache-dir", "/dev/null", "-c",
                          "import cmcrt\nreveal_type(cmcrt.curve(-7, 23).order)")
    assert 'Revealed type is "builtins.int"' in mypy.output()
