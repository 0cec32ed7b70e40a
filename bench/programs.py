"""Runs cmcrt and its peers on one case, each as a whole process."""

import json
import tempfile
from pathlib import Path
from typing import Any

from inputs import Case
from measure import Measurement, RunFailed, measure, measure_once, median_run
from pari import GP, ask, check_curve
from rows import CLASSPOLY, PARI_BEST, RELEASED, Row

# Two builds take turns for this many seconds, and at least this often within the longer time.
SECONDS_OF_TURNS = 2.0
LEAST_TURNS, MOST_SECONDS_OF_TURNS = 5, 45.0


def make_row(suite: str, case: Case, program: str, runs: list[Measurement]) -> Row:
    run = median_run(runs)
    return Row(suite, case.D, case.q.bit_length(), program, run.wall, run.cpu,
               max(each.peak_bytes for each in runs), len(runs))


def describe(row: Row, curve: dict[str, Any]) -> None:
    plan = curve["plan"]
    row.curves = 1 + len(curve.get("more_curves", []))
    row.class_number = int(curve["class_number"])
    row.j = curve["j"]
    row.algorithm = plan["algorithm"]
    row.invariant = plan["invariant"]
    row.subgroup_order = plan["n"]
    row.subfield_degree = plan["subfield"]["degree"] if plan["subfield"] else 1
    row.phases = curve["timings"]["phase_seconds"]
    row.crt_bytes = curve["timings"]["crt_bytes"]


def available_backends(cmcrt: Path) -> list[str]:
    """Slowest first."""
    times = json.loads(measure_once([str(cmcrt), "backends", "--format", "json"]).output)
    return list(times["seconds"])


def time_cmcrt(suite: str, case: Case, cmcrt: Path, backend: str, threads: int,
               options: list[str]) -> Row:
    """The whole run to a verified curve, which PARI then checks again."""
    words = ["-D", str(case.D), "-q", str(case.q), "--backend", backend, "--threads", str(threads),
             "--format", "json", "--quiet", *options]
    runs = measure([str(cmcrt), "curve", "--timings", *words])
    curves = [json.loads(run.output) for run in runs]
    if len({(curve["j"], curve["a"], curve["b"], curve["order"]) for curve in curves}) != 1:
        raise RunFailed(f"two runs gave different curves for D = {case.D}, q = {case.q}")
    curve = json.loads(median_run(runs).output)
    check_curve(case.D, case.q, curve)
    for other in curve.get("more_curves", []):
        check_curve(case.D, int(other["q"]), other)
    predicted = json.loads(measure_once([str(cmcrt), "plan", *words]).output)["predicted"]

    row = make_row(suite, case, backend, runs)
    row.threads = threads
    describe(row, curve)
    row.predicted_wall = predicted["seconds"]
    row.predicted_bytes = predicted["memory_bytes"]
    return row


def in_turns(released: Path, cmcrt: Path,
             words: list[str]) -> tuple[list[Measurement], list[Measurement]]:
    """Two builds take turns on one thread, so that noise hits both."""
    old: list[Measurement] = []
    new: list[Measurement] = []
    while sum(run.wall for run in old + new) < (
            MOST_SECONDS_OF_TURNS if len(new) < LEAST_TURNS else SECONDS_OF_TURNS):
        for program, runs in [(released, old), (cmcrt, new)][::1 if len(new) % 2 else -1]:
            runs.append(measure_once([str(program), *words, "--threads", "1", "--quiet"]))
    return old, new


def time_in_turns(suite: str, case: Case, released: Path, cmcrt: Path, backend: str) -> list[Row]:
    """The two builds must give one curve."""
    old, new = in_turns(released, cmcrt, ["curve", "-D", str(case.D), "-q", str(case.q),
                                          "--backend", backend, "--format", "json", "--timings"])
    curves = [json.loads(run.output) for run in old + new]
    if len({(curve["j"], curve["a"], curve["b"], curve["order"]) for curve in curves}) != 1:
        raise RunFailed(f"the builds gave different curves for D = {case.D}, q = {case.q}")
    check_curve(case.D, case.q, curves[0])
    row = make_row(suite, case, backend, new)
    describe(row, json.loads(median_run(new).output))
    return [make_row(suite, case, RELEASED, old), row]


def time_request_in_turns(suite: str, request: str, released: Path, cmcrt: Path,
                          backend: str) -> list[Row]:
    """Any command. The two builds must give one answer, but for their plans."""
    old, new = in_turns(released, cmcrt, [*request.split(), "--format", "json"])
    answers = [json.loads(runs[0].output) for runs in (old, new)]
    if any(answers[1][key] != value for key, value in answers[0].items()
           if key not in ("plan", "predicted")):
        raise RunFailed(f"the builds gave different answers to {request}")
    case = Case(int(answers[0]["D"]), int(answers[0].get("q") or 0))
    return [make_row(suite, case, RELEASED, old), make_row(suite, case, backend, new)]


def time_classpoly(suite: str, case: Case, classpoly: Path) -> Row:
    """The class polynomial mod q for the invariant that it chooses, and no root."""
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "polynomial.txt"
        runs = measure([str(classpoly), str(case.D), "-1", str(case.q), str(result)],
                       folder=Path(folder))
        if not result.exists() or result.stat().st_size == 0:  # Its status is 0 even then.
            raise RunFailed(f"classpoly wrote no polynomial: {runs[0].output[-300:]}")
    return make_row(suite, case, CLASSPOLY, runs)


def time_pari(suite: str, case: Case, program: str) -> Row:
    """polclass and one root mod q, by the functions that PARI's own primality prover uses."""
    invariant = 0
    if program == PARI_BEST:
        invariant = int(ask(f'install(disc_best_modinv, "lL");\ndisc_best_modinv({case.D})'))
    script = ('install(FpX_red, "GG"); install(FpX_oneroot_split, "GG");\n'
              f"q = {case.q}; FpX_oneroot_split(FpX_red(polclass({case.D}, {invariant}), q), q)\n")
    runs = measure(GP, script)
    if not runs[0].output.strip().isdigit():
        raise RunFailed(f"PARI found no root: {runs[0].output[-300:]}")
    return make_row(suite, case, program, runs)
