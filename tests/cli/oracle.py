"""Runs the real program, and has PARI/GP judge what it prints."""

import csv
import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("CMCRT_PROGRAM", str(ROOT / "build" / "cmcrt"))
LONG = "CMCRT_LONG_TESTS" in os.environ


def run(arguments, given=b""):
    return subprocess.run([PROGRAM, *shlex.split(arguments)], input=given, capture_output=True,
                          timeout=1800)


def output(arguments, given=b""):
    done = run(arguments, given)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout.decode()


def backends():
    """Each name, with whether this machine runs it."""
    names = re.search(r"--backend NAME\s+(.*?) \(", output("curve --help"))[1].split(", ")
    return {name: run(f"plan -D -7 --backend {name}").returncode == 0 for name in names}


def each_backend():
    """Parameters for a test. A back end that this machine lacks is a skipped one."""
    return [pytest.param(name, marks=pytest.mark.skipif(not runs, reason=f"no {name} here"))
            for name, runs in backends().items()]


def refusal(arguments, given=b""):
    done = run(arguments + " --quiet", given)
    assert (done.returncode, done.stdout) == (2, b""), done.stderr
    return done.stderr.decode()


def curve(arguments):
    """The JSON of `cmcrt curve`, once PARI has accepted it."""
    printed = json.loads(output(f"curve {arguments} --format json"))
    judge([printed])
    return printed


def batch(requests, options=""):
    """One result for each request. PARI has accepted those without an "error"."""
    done = run(f"batch - --format json --quiet --threads 1 {options}",
               "".join(json.dumps(request) + "\n" for request in requests).encode())
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    assert [row["line"] for row in rows] == list(range(1, len(requests) + 1)), done.stderr[-2000:]
    assert done.returncode == 2 * any("error" in row for row in rows), done.stderr[-2000:]
    judge([row for row in rows if "error" not in row])
    return rows


def gp(script):
    done = subprocess.run(
        ["gp", "-q", "-f", "-s", "1G", "-D", "nbthreads=1", "-D", "recover=0", "-D", "colors=no",
         ROOT / "scripts/check_curve.gp", ROOT / "tests/cli/judge.gp"],
        input=script + "\n", capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout[-300:] + done.stderr[-1000:]
    return done.stdout.strip()


def gp_value(script):
    return json.loads(gp(f"print({script})"))


def statements(c):
    def point(P):
        return f"[{P['x']}, {P['y']}] * one"

    yield f"q = {c['q']}; N = {c['order']}; one = Mod(1, q)"
    if "p" in c:
        yield f"z = 'z; f = ({c['field_polynomial']}) * Mod(1, {c['p']}); z = ffgen(f); one = z^0"
        yield 'need(polisirreducible(f) && z.p^z.f == q, "the field")'
    yield f"E = ellinit([{c['a']}, {c['b']}] * one); need(E.j == {c['j']}, \"j\")"
    yield f"need([{c['trace']}, {c['twist_order']}] == [q + 1 - N, 2 * q + 2 - N], \"the trace\")"
    yield f"judge_order(E, q, N); judge_ring(E, q, N, {c['D']}, {c['class_number']})"
    if "generator" not in c:
        return
    for whole, key in [(c["order"], "order_factors"), (c["twist_order"], "twist_factors")]:
        primes, exponents = (",".join(str(entry[part]) for entry in c[key]["primes"])
                             for part in ("prime", "exponent"))
        yield f"judge_factors({whole}, [{primes}], [{exponents}], {c[key]['rest']})"
    yield f"G = {point(c['generator'])}; n = {c['subgroup_order']}"
    yield f"need(n * {c['cofactor']} == N, \"the cofactor\")"
    yield f"need(ispseudoprime(n) == {int(c['subgroup_order_is_prime'])}, \"the subgroup\")"
    yield f"judge_group(E, q, N, G, n, {c['embedding_degree'] or 0}, {c['embedding_degree_bound']})"
    if "p" not in c and "edwards" not in c:
        yield "judge_rule(E, q, N, G, n)"
    if M := c.get("montgomery"):
        yield (f"judge_model(E, q, N, one * (({M['B']}) * y^2 - x^3 - ({M['A']}) * x^2 - x), "
               f"{point(M['generator'])})")
    if M := c.get("edwards"):
        yield (f"judge_model(E, q, N, one * (({M['a']}) * x^2 + y^2 - 1 - ({M['d']}) * x^2 * y^2), "
               f"{point(M['generator'])})")


def judge(results):
    curves = [c for result in results for c in [result, *result.get("more_curves", [])]]
    script = "".join(f'iferr({"; ".join(statements(c))}; print("ok"), e, '
                     f'print("q = {c["q"]}, N = {c["order"]}: ", e))\n' for c in curves)
    verdicts = gp(script).splitlines()
    assert verdicts == ["ok"] * len(curves), [text for text in verdicts if text != "ok"][:5]


def published(name):
    with open(ROOT / "tests/data/published_curves.tsv", encoding="utf-8") as file:
        return next(row for row in csv.DictReader(file, delimiter="\t")
                    if row["name"].startswith(name))


def options_of(name):
    return "-D {D} -q {q} --order {order}".format(**published(name))
