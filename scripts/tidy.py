#!/usr/bin/env python3
"""Runs clang-tidy on C++ files, many to a translation unit: tidy.py BUILD_FOLDER FILE...

Nearly all of clang-tidy's time goes to library headers, so files that are compiled with the same
flags are linted together, and read those headers once. Headers are linted where they are included.
A unit that has passed is not linted again until the linter, its settings or a file that it reads
has changed; $XDG_CACHE_HOME/cmcrt-tidy remembers those.
"""

import functools
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "cmcrt-tidy")
FILES_PER_UNIT = 16
# CMake makes a file for each back end that includes one of these. Each is a unit by itself.
LANES = ".lanes.cpp"


@dataclass(frozen=True)
class Unit:
    flags: tuple[str, ...]
    files: tuple[Path, ...]


def parsing_flags(command: str) -> tuple[str, ...]:
    """The flags that decide how a file is read; GCC's precompiled headers are left out."""
    flags = []
    words = iter(shlex.split(command))
    for word in words:
        if word == "-isystem":
            flags += [word, next(words)]
        elif word.startswith(("-D", "-I", "-std=")):
            flags.append(word)
    return (*flags, "-UNDEBUG")


def make_units(build: Path, files: list[Path]) -> list[Unit]:
    entries = json.loads((build / "compile_commands.json").read_text())
    commands = {Path(entry["file"]).resolve(): entry["command"] for entry in entries}
    for unity in [path for path in commands if path.parent.name == "Unity"]:
        for name in re.findall(r'#include "(.*)"', unity.read_text()):
            commands[Path(name).resolve()] = commands[unity]
    groups: dict[tuple[str, tuple[str, ...]], list[Path]] = defaultdict(list)
    for file in sorted(files):
        if file.name.endswith(LANES):
            for made, command in commands.items():
                if made.name.endswith(LANES) and str(file.relative_to(ROOT)) in made.read_text():
                    groups[str(made), parsing_flags(command)].append(made)
        elif file in commands:
            groups[file.relative_to(ROOT).parts[0], parsing_flags(commands[file])].append(file)
        else:
            sys.exit(f"{file} is not part of the build")
    return [
        Unit(flags, tuple(members[start:start + FILES_PER_UNIT]))
        for (_, flags), members in groups.items()
        for start in range(0, len(members), FILES_PER_UNIT)
    ]


def findings(unit: Unit) -> str:
    """What clang-tidy objects to; empty if nothing."""
    folders = [path.name for path in ROOT.iterdir() if not path.name.startswith("build")]
    ours = re.sub(r"\W", ".", str(ROOT)) + "/(" + "|".join(filter(str.isidentifier, folders)) + ")/"
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as source:
        source.writelines(f'#include "{file}"\n' for file in unit.files)
        source.flush()
        result = subprocess.run(
            ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
             f"--header-filter=^{ours}", source.name, "--", *unit.flags],
            capture_output=True, text=True, check=False)
    if "clang-diagnostic-error" in result.stdout and len(unit.files) > 1:
        # Two of the files may use one name for different private things.
        half = len(unit.files) // 2
        parts = unit.files[:half], unit.files[half:]
        return "".join(findings(Unit(unit.flags, part)) for part in parts)
    if result.returncode == 0:
        return ""
    return result.stdout or result.stderr or f"clang-tidy ended with status {result.returncode}\n"


@functools.cache
def file_digest(path: str) -> bytes:
    return hashlib.sha256(Path(path).read_bytes().replace(bytes(ROOT), b"")).digest()


def new_findings(unit: Unit) -> str:
    """The same, unless all that the unit reads is as it was when it passed."""
    rule = subprocess.run(["c++", "-M", *unit.flags, *unit.files], capture_output=True, text=True,
                          check=False)
    if rule.returncode != 0:
        return findings(unit)
    read = {word for word in shlex.split(rule.stdout.replace("\\\n", " ")) if word[-1] != ":"}
    key = hashlib.sha256(" ".join(unit.flags).replace(str(ROOT), "").encode())
    tools = [shutil.which("clang-tidy") or "clang-tidy", str(ROOT / ".clang-tidy"), __file__]
    for digest in sorted(map(file_digest, [*read, *tools])):
        key.update(digest)
    mark = PASSED / key.hexdigest()
    text = "" if mark.exists() else findings(unit)
    if not text:
        PASSED.mkdir(parents=True, exist_ok=True)
        mark.touch()
    return text


def main() -> int:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    files = [Path(name).resolve() for name in sys.argv[2:] if name.endswith(".cpp")]
    units = sorted(make_units(Path(sys.argv[1]), files), key=lambda unit: -len(unit.files))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        text = "".join(pool.map(new_findings, units))
    print(f"{text}clang-tidy: {len(files)} files in {len(units)} units")
    return 1 if text else 0


if __name__ == "__main__":
    sys.exit(main())
