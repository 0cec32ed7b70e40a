import functools
import re

import pytest

from harness.peers import Solver
from harness.processes import PROGRAM, Cluster, Process


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as started:
        yield started
    for process in started.processes:
        print(f"--- {' '.join(process.child.args)[:300]}\n{process.log[-3000:]}")
        assert not re.search("Sanitizer|runtime error", process.log), process.log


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
