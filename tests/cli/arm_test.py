"""The whole program, cross-built for 64-bit ARM, gives the pinned answers under qemu-user."""

import json
import subprocess

import pytest

import oracle
from pinned import answer, pinned_answers


@pytest.mark.skipif(not oracle.LONG, reason="./check --long")
def test_the_pinned_answers(monkeypatch, tmp_path):
    subprocess.run([oracle.ROOT / "scripts/build-arm"], check=True)
    pinned = pinned_answers()
    monkeypatch.setattr(oracle, "PROGRAM", oracle.ROOT / "build-arm/emulated-cmcrt")
    plan = json.loads(oracle.output("plan -D -7 --format json"))
    assert plan["predicted"]["backend"] == "portable"
    assert [command for command in pinned if answer(command) != pinned[command]] == []

    monkeypatch.setattr(oracle, "PROGRAM", oracle.ROOT / "build-arm/emulated-cmcrt-service")
    for command in [each for each in pinned if each.startswith("curve")][::40]:
        assert answer(command, f"--state {tmp_path}") == pinned[command]
