import functools
import re
import subprocess

import pytest

from harness.api import ROOT
from harness.peers import Solver
from harness.processes import PROGRAM, SANITIZER_REPORT, Cluster, Process


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as started:
        yield started
    for process in started.processes:
        print(f"--- {' '.join(process.child.args)[:300]}\n{process.log[-3000:]}")
        assert not re.search(SANITIZER_REPORT, process.log), process.log


@pytest.fixture
def solver(cluster):
    mock = Solver(cluster)
    yield mock
    mock.server.stop(None)


@pytest.fixture(scope="session")
def local():
    """What `cmcrt curve` prints for a request; the end-to-end tests check that against PARI."""
    return functools.cache(
        lambda request: Process([PROGRAM, "curve", *request, "--format", "json"]).json())


@pytest.fixture(scope="session")
def keys(tmp_path_factory):
    """Our credentials, and in the folder `other` those of another cluster."""
    folder = tmp_path_factory.mktemp("keys") / "ours"
    for path in [folder, folder / "other"]:
        subprocess.run([ROOT / "deploy/make-credentials", path, "127.0.0.1", "localhost"],
                       check=True)
    return folder
