"""Runs docs/recipes.md. Each line under a command must be in what it prints, in that order."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from oracle import PROGRAM, ROOT, output

BLOCKS = re.findall(r"^## (.*)\n(?:(?!```).*\n)*```\n((?:(?!```).*\n)*)```",
                    (ROOT / "docs/recipes.md").read_text(), re.MULTILINE)


def test_every_block_is_found():
    assert 2 * len(BLOCKS) == (ROOT / "docs/recipes.md").read_text().count("```") > 0


@pytest.mark.parametrize("block", [text for _, text in BLOCKS], ids=[name for name, _ in BLOCKS])
def test_recipe(tmp_path, block):
    for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, *shown = step.replace("\\\n", "").splitlines()
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command], cwd=tmp_path, text=True,
            env=os.environ | {"PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"},
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert done.returncode == 0, done.stdout
        pattern = ".*".join(re.escape(part) for line in shown for part in line.split("..."))
        assert re.search(pattern, done.stdout, re.DOTALL), done.stdout


def test_the_readme_shows_the_whole_output():
    (command, printed), = re.findall(r"```console\n\$ \./run (.*?)\n(.*?)```",
                                     (ROOT / "README.md").read_text(), re.DOTALL)
    assert output(command) == printed
