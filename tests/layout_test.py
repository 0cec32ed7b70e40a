"""Includes point one way, and the tree holds only sources."""

import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
MATHEMATICS = {"include", "common", "curves", "search", "coordinator", "worker", "analysis",
               "padic"}
# What each folder may include, beside itself.
ALLOWED = {
    "include": set(),
    "common": {"include"},
    "curves": {"include", "common"},
    "search": {"include", "common", "curves"},
    "coordinator": {"include", "common", "curves"},
    "worker": {"include", "common", "search"},
    "analysis": {"include", "common", "curves", "search"},
    "padic": {"include", "common", "curves"},
    "api": MATHEMATICS,
    "service": MATHEMATICS - {"worker"} | {"api"},
    "cli": MATHEMATICS | {"api", "service"},
    "python": MATHEMATICS | {"api", "service"},
}
NETWORK = re.compile(r"grpc|google/protobuf|\.pb\.h|common/rpc/")


def includes():
    for folder in ALLOWED:
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix in (".h", ".cpp"):
                for name in re.findall(r'#include [<"](.*)[>"]', path.read_text()):
                    yield path.relative_to(ROOT).as_posix(), name


def test_a_folder_includes_only_those_below_it():
    ours = [(path, name) for path, name in includes() if (ROOT / name).exists()]
    assert len(ours) > 500
    assert [(path, name) for path, name in ours
            if name.split("/")[0] not in ALLOWED[path.split("/")[0]] | {path.split("/")[0]}] == []


def test_no_mathematics_includes_grpc():
    networked = {path for path, name in includes() if NETWORK.search(name)}
    homes = ("common/rpc/", "worker/client/", "service/", "cli/service/")
    assert networked and [path for path in networked if not path.startswith(homes)] == []


def test_the_frozen_choice_reads_nothing_of_the_execution():
    tuned = ("coordinator/planner/", "coordinator/crt/", "worker/")
    assert [(path, name) for path, name in includes()
            if path.startswith("coordinator/choice/") and name.startswith(tuned)] == []


def test_the_frozen_choice_has_its_own_invariants_and_lends_no_prices():
    own = [path.read_text() for path in (ROOT / "coordinator/choice").iterdir()]
    assert len(own) > 10 and [text for text in own if "all_invariants" in text] == []
    priced = re.compile(r"coordinator/choice/(reference|cost_model|prime_estimate|tower)")
    users = {path for path, name in includes() if priced.match(name)}
    assert users and [path for path in users if not path.startswith("coordinator/choice/")] == []


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")
def test_git_knows_no_compiled_program_backup_or_huge_file():
    names = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    files = {name: (ROOT / name).read_bytes() for name in names if (ROOT / name).is_file()}
    compiled = (b"\x7fELF", b"\xcf\xfa\xed\xfe", b"!<arch>")  # Linux, macOS, and libraries.
    assert len(files) > 500
    assert [name for name, content in files.items()
            if content.startswith(compiled) or len(content) > 1_000_000
            or name.endswith(("~", ".orig", ".rej", ".pyc"))] == []
