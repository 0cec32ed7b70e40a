"""The package is taken from the build folder, and the helpers from the tests of the command."""

import os
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parents[1]
SITE = Path(os.environ.get("CMCRT_PROGRAM", TESTS.parent / "build/cmcrt")).parent / "site"
sys.path[:0] = map(str, [SITE, TESTS / "cli", TESTS / "service"])

# This imports cmcrt while the gRPC stubs are on the path, as a program that uses both would.
from harness.processes import Cluster  # noqa: E402


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as started:
        yield started


@pytest.fixture
def site():
    return SITE
