"""Times whole processes."""

import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

# A short run is repeated until this many seconds, or this many runs, have gone by.
REPEAT_SECONDS = 2.0
MOST_RUNS = 21


class RunFailed(Exception):
    """A program failed, or its answer is wrong."""


@dataclass(frozen=True)
class Measurement:
    wall: float
    cpu: float
    peak_bytes: int  # Linux never reports less than the size of this Python process.
    output: str


def measure_once(words: list[str], script: str = "", folder: Path | None = None) -> Measurement:
    with (tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as output,
          tempfile.TemporaryFile("w+", errors="replace") as errors):
        given.write(script)
        given.seek(0)
        start = time.perf_counter()
        process = subprocess.Popen(words, stdin=given, stdout=output, stderr=errors, cwd=folder)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            errors.seek(0)
            raise RunFailed(f"{words[0]} ended with {process.returncode}: {errors.read()[-500:]}")
        output.seek(0)
        return Measurement(wall, usage.ru_utime + usage.ru_stime, 1024 * usage.ru_maxrss,
                           output.read())


def measure(words: list[str], script: str = "", folder: Path | None = None) -> list[Measurement]:
    """One run of a long program, or several of a short one."""
    runs: list[Measurement] = []
    while len(runs) < MOST_RUNS and sum(run.wall for run in runs) < REPEAT_SECONDS:
        runs.append(measure_once(words, script, folder))
    return runs


def median_run(runs: list[Measurement]) -> Measurement:
    wall = statistics.median_low(run.wall for run in runs)
    return next(run for run in runs if run.wall == wall)
