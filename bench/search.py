#!/usr/bin/env python3
"""Times `cmcrt search` and `--root`, and prints Markdown tables.

Every command is a whole process on one thread. They take turns, and the median CPU time is kept.
"""

import argparse
import json
import random
import re
import signal
import sys
import time

from cluster import Cluster, cpu_seconds
from inputs import case_with_prime
from measure import Measurement, RunFailed, measure_once
from pari import ROOT, ask
from programs import available_backends
from run import program_path
from service import row, table

FIELDS = {
    "2^255 − 19": 2**255 - 19,
    "P-256's field": 2**256 - 2**224 + 2**192 + 2**96 - 1,
    "BLS12-381's scalars": 0xd201000000010000**4 - 0xd201000000010000**2 + 1,
}
RAN = 15620419594011

# The sieve and the continued fraction of mnt6. It prints the |D| of the window that have a
# convergent of norm -8 or -2, and then the milliseconds of the continued fractions alone.
PARI_LOOP = """
solves(Delta, bound) =
{{
  my(root = sqrtint(Delta), P = root, Q = Delta - root^2, A = root, last = 1, odd = 1, a);
  while (Q && A < bound,
    if (odd && (Q == 8 || Q == 2), return(1));
    a = (P + root) \\ Q; P = a * Q - P; Q = (Delta - P^2) / Q;
    [A, last] = [a * A + last, A]; odd = !odd);
  0;
}}
sieved(d) = d % 8 == 3 && issquarefree(d) && !#[p | p <- factor(d)[, 1], kronecker(-2, p) < 0];
list = concat([select(sieved, [first .. first + {width} - 1]) | first <- {firsts}]);
gettime(); hits = [d | d <- list, solves(3 * d, 2^({bits} / 2 + 3))];
print([gettime(), #list, hits]);
"""


def in_turns(commands: list[list[str]], rounds: int) -> list[Measurement]:
    runs = [measure_once(words) for _ in range(rounds) for words in commands]
    return [sorted(runs[i::len(commands)], key=lambda run: run.cpu)[rounds // 2]
            for i in range(len(commands))]


def search(arguments: argparse.Namespace, *options: object) -> list[str]:
    return [str(arguments.cmcrt), "search", *map(str, options), "--threads", "1", "--quiet",
            "--format", "json"]


def rows_of(output: str) -> list[dict[str, str]]:
    """PARI checks the norm equation and the two primes of each."""
    rows = [json.loads(line) for line in output.splitlines()]
    listed = ", ".join("[{D}, {q}, {trace}]".format(**each) for each in rows)
    if ask(f"print(#[r | r <- [{listed}], issquare((r[3]^2 - 4 * r[2]) / r[1]) && "
           "ispseudoprime(r[2]) && ispseudoprime(r[2] + 1 - r[3])])") != str(len(rows)):
        raise RunFailed("PARI rejects a row")
    return rows


def fields(arguments: argparse.Namespace) -> None:
    """Prime orders to 10^8 on each back end, beside dscan if it is given."""
    backends = available_backends(arguments.cmcrt)[::-1]
    table("Field", "Rows", "dscan", *backends)
    for name, q in FIELDS.items():
        ours = [search(arguments, "-q", q, "--max-D", 10**8, "--backend", each)
                for each in backends]
        runs = in_turns(ours[:-1], arguments.runs) + in_turns(ours[-1:], 1)
        if len({run.output for run in runs}) != 1:
            raise RunFailed("the back ends disagree")
        peer = arguments.dscan and measure_once(
            [str(arguments.dscan), f"p={q}", f"B={10**8}", "threads=1"]).cpu
        row(name, len(rows_of(runs[0].output)), f"{peer:.1f} s" if peer else "",
            *(f"{run.cpu:.2f} s" + (f" ({peer / run.cpu:.1f}×)" if peer else "") for run in runs))


def growth(arguments: argparse.Namespace) -> None:
    """Prime orders over 2^255 - 19, to 10^8 and to 10^9."""
    table("Range", "Rows", "Time", "Ratio", "Peak memory")
    runs = in_turns([search(arguments, "-q", 2**255 - 19, "--max-D", 10**e) for e in (8, 9)], 1)
    for exponent, run in zip((8, 9), runs):
        row(f"10^{exponent}", len(rows_of(run.output)), f"{run.cpu:.2f} s",
            f"{run.cpu / runs[0].cpu:.1f}", f"{run.peak_bytes / 1e6:.0f} MB")


def family(arguments: argparse.Namespace) -> None:
    """mnt6 to 10^9 and 1,024 bits, beside a PARI loop on evenly spread windows of the range."""
    size, bits, windows, width = 10**9, 1024, 20, 25000
    (ours,) = in_turns([search(arguments, "--family", "mnt6", "--max-D", size, "--max-bits", bits)],
                       arguments.runs)
    firsts = [size // windows * i + size // windows // 2 for i in range(windows)]
    milliseconds, sample, hits = json.loads(ask(PARI_LOOP.format(width=width, firsts=firsts,
                                                                 bits=bits)))
    found = [-int(each["D"]) for each in rows_of(ours.output)]
    if not hits or any(0 <= d - first < width and d not in hits for d in found for first in firsts):
        raise RunFailed("the PARI loop misses a solution")
    theirs = milliseconds / 1e3 * size / (windows * width)
    table("Rows", "cmcrt", "D in PARI's sample", "PARI, scaled to the range", "Ratio")
    row(len(found), f"{ours.cpu:.1f} s", f"{sample:,}", f"{theirs:,.0f} s",
        f"{theirs / ours.cpu:.0f}")


def roots(arguments: argparse.Namespace) -> None:
    """What --root adds to the plain curve, over fields of 256 bits."""
    table("D", "h", "Plain curve", "`least` adds, a root", "`all` adds, a root")
    for D in (-7857907, -1124239, -23519868, -116799691):
        q = case_with_prime(D, 256, random.Random(1)).q
        words = [str(arguments.cmcrt), "curve", "-D", str(D), "-q", str(q), "--threads", "1",
                 "--quiet", "--format", "json"]
        plain, *rooted = in_turns([words, words + ["--root", "least"], words + ["--root", "all"]],
                                  arguments.runs)
        least, every = (json.loads(run.output) for run in rooted)
        h = int(least["class_number"])
        if least["j"] != every["j"] or len(every["more_curves"]) != h - 1:
            raise RunFailed(f"the roots disagree for D = {D}")
        row(D, h, f"{plain.cpu:.2f} s",
            *(f"{1e3 * (run.cpu - plain.cpu) / h:.2f} ms" for run in rooted))


def cluster(arguments: argparse.Namespace) -> None:
    """Prime twists over 2^255 - 19 to 10^11 on two workers, and the cycle of the last row."""
    size, began = 10**11, time.monotonic()
    with Cluster(arguments.cmcrt) as service:
        workers = service.add_workers(2)
        job = service.ask("submit", "--kind", "search", "-q", "2^255-19", "--max-D", str(size),
                          "--prime-twist")["id"]

        def done() -> int:
            time.sleep(2)
            return int(service.ask("status", job)["progress"].get("range_done", 0))

        service.until(lambda: done() > size / 3)
        service.coordinator.send_signal(signal.SIGKILL)
        service.coordinator.wait()
        service.start_coordinator(service.address)
        rows = rows_of(measure_once(service.command("wait", job)).output)
        wall, cpu = time.monotonic() - began, sum(map(cpu_seconds, workers))
        built = measure_once(service.command("curve", "-D", rows[-1]["D"], "-q", rows[-1]["q"],
                                             "--trace", rows[-1]["trace"], "--cycle"))
        if len(re.findall("listening on", service.log.read_text())) != 2:
            raise RunFailed("the coordinator did not start again")
    verdict = measure_once([str(arguments.cmcrt), "verify", "-"], built.output).output
    table("Rows", "Last D", "Wall time", "Workers' CPU", "Its cycle", "Projection to Ran's D")
    row(len(rows), rows[-1]["D"], f"{wall:.0f} s", f"{cpu:.0f} s", f"{built.wall:.0f} s",
        f"{cpu * RAN / size / 3600:.0f} CPU hours")
    print(verdict, file=sys.stderr)


def main() -> None:
    suites = {run.__name__: run for run in (fields, growth, family, roots, cluster)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="suites:\n" + "".join(f"  {name:9}{run.__doc__}\n" for name, run in suites.items()))
    parser.add_argument("suites", nargs="+", choices=suites, metavar="SUITE")
    parser.add_argument("--cmcrt", type=program_path, default=str(ROOT / "build/cmcrt"))
    parser.add_argument("--dscan", type=program_path, help="a built dscan, the peer of `fields`")
    parser.add_argument("--runs", type=int, default=3, help="of each short command (default: 3)")
    arguments = parser.parse_args()
    for name in arguments.suites:
        suites[name](arguments)
        print()


if __name__ == "__main__":
    try:
        main()
    except (RunFailed, OSError) as error:
        sys.exit(f"bench: {error}")
