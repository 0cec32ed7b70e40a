"""H_D over Z by cmcrt and its peers. Each is timed as a whole process that prints it in decimal."""

import hashlib
import re
import tempfile
from pathlib import Path

from inputs import Case
from measure import Measurement, RunFailed, measure, measure_once
from pari import GP
from programs import make_row
from rows import ARB, CLASSPOLY, PARI_J, Row


def fingerprint(text: str) -> str:
    """The same for every way in which these programs write one polynomial."""
    # classpoly has a heading, and then a term a line, not always with a sign between them.
    lines = [line.strip(" +") for line in text.splitlines() if "=" not in line]
    text = re.sub(r"[ *]", "", "+".join(lines)).lower()
    terms = {}
    for sign, digits, x, power in re.findall(r"([+-]?)(?=[\dx])(\d*)(x?)(?:\^(\d+))?", text):
        if digits != "0":
            terms[int(power or len(x))] = sign.strip("+") + (digits or "1")
    if not terms:
        raise RunFailed("a program printed no polynomial")
    return hashlib.sha256(repr(sorted(terms.items())).encode()).hexdigest()


def time_polynomials(D: int, cmcrt: Path, backends: list[str], arb: Path | None,
                     classpoly: Path | None) -> list[Row]:
    """Fails unless all the polynomials are equal."""
    rows, prints = [], {}

    def note(program: str, runs: list[Measurement], text: str | None = None) -> None:
        prints[program] = fingerprint(runs[0].output if text is None else text)
        rows.append(make_row("polynomial", Case(D, 0), program, runs))

    note(PARI_J, measure(GP, f"print(polclass({D}))\n"))
    if arb:
        note(ARB, measure([str(arb), str(D)]))
    if classpoly:
        with tempfile.TemporaryDirectory() as folder:
            result = Path(folder) / "polynomial.txt"
            runs = measure([str(classpoly), str(D), "0", "0", str(result)], folder=Path(folder))
            note(CLASSPOLY, runs, result.read_text())
    for backend in backends:
        runs = measure([str(cmcrt), "classpoly", "-D", str(D), "--threads", "1",
                        "--backend", backend, "--quiet"])
        note(backend, runs)
        degree = re.match(r"x\^(\d+)", runs[0].output)
        rows[-1].class_number = int(degree[1]) if degree else 1
    if len(set(prints.values())) != 1:
        raise RunFailed(f"the polynomials for D = {D} differ: {prints}")
    return rows


def time_beside_pari(D: int, cmcrt: Path, backend: str) -> list[Row]:
    """PARI is stopped once it has taken twice as long as cmcrt and 0.1 s, so its time is then only
    a lower bound. Where it finishes, the polynomials must be equal."""
    ours = measure_once([str(cmcrt), "classpoly", "-D", str(D), "--threads", "1", "--quiet"])
    limit = max(0.1, 2 * ours.wall)
    theirs = measure_once(["sh", "-c", f'timeout {limit} "$@" || echo stopped', "sh", *GP],
                          f"print(polclass({D}))\n")
    if "stopped" not in theirs.output and fingerprint(theirs.output) != fingerprint(ours.output):
        raise RunFailed(f"the polynomials for D = {D} differ")
    return [make_row("small", Case(D, 0), PARI_J, [theirs]),
            make_row("small", Case(D, 0), backend, [ours])]
