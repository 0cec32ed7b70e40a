"""Cross-built for 64-bit ARM and run under qemu-user, NEON gives the pinned answers and rows."""

import json
import re
import subprocess

import pytest

import oracle
import search_test
from pinned import answer, changed, pinned_answers

pytestmark = pytest.mark.skipif(not oracle.LONG, reason="./check --long")
FOLDER = oracle.ROOT / "build-arm"


@pytest.fixture(scope="module")
def built():
    subprocess.run([oracle.ROOT / "scripts/build-arm"], check=True)


@pytest.fixture(autouse=True)
def emulated(built, monkeypatch):
    monkeypatch.setattr(oracle, "PROGRAM", FOLDER / "emulated-cmcrt")


def test_neon_is_the_default_and_agrees_with_the_portable_back_end():
    assert oracle.backends() == {"portable": True, "avx2": False, "avx512": False, "neon": True}
    assert json.loads(oracle.output("plan -D -7 --format json"))["predicted"]["backend"] == "neon"
    assert "The answers agree. The default is neon." in oracle.output("backends")


def test_the_lanes():
    report = subprocess.check_output(
        [FOLDER / "emulated-common_tests", "--gtest_filter=*VectorLanes*"], text=True)
    assert len(re.findall(r"^\[ +OK \] \S+/neon", report, re.MULTILINE)) == 8


def test_the_pinned_answers():
    assert changed(pinned_answers()) == []


def test_the_pinned_answers_with_checkpoints(monkeypatch, tmp_path):
    monkeypatch.setattr(oracle, "PROGRAM", FOLDER / "emulated-cmcrt-service")
    pinned = pinned_answers()
    for command in [each for each in pinned if each.startswith("curve")][::40]:
        assert answer(command, f"--state {tmp_path}") == pinned[command]


def test_the_rows_of_scans():
    search_test.check_the_lists_of_fields("neon", 10**7)
    for family, bound, bits in search_test.FAMILY_LISTS:
        search_test.check_the_list_of_a_family("neon", family, bound // 5, bits)
