#!/usr/bin/env python3
"""Times cmcrt beside its peers, has PARI/GP check every curve, and prints Markdown tables."""

import argparse
import sys
from pathlib import Path

from measure import RunFailed
from pari import ROOT
from programs import available_backends
from rows import append_row
from suites import SUITES, Settings
from tables import tables


def program_path(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"there is no program at {text!r}")
    return Path(text).resolve()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="suites:\n" + "".join(f"  {name:12}{run.__doc__}\n" for name, run in SUITES.items()))
    parser.add_argument("suites", nargs="+", choices=SUITES, metavar="SUITE")
    parser.add_argument("--cmcrt", type=program_path, default=str(ROOT / "build/cmcrt"))
    parser.add_argument("--classpoly", type=program_path,
                        help="a built classpoly; it gets this environment (CLASSPOLY_PHI_DIR)")
    parser.add_argument("--released", type=program_path, help="a build of an earlier cmcrt")
    parser.add_argument("--rows", type=Path, default=ROOT / "build/bench.jsonl",
                        help="the JSON Lines file to append to (default: build/bench.jsonl)")
    parser.add_argument("--backends", nargs="+", metavar="NAME",
                        help="slowest first (default: all); only `speed`, `released` and "
                        "`polynomial` use more than the fastest")
    parser.add_argument("--cases", choices=("speed", "mnt", "seeded", "large", "ran"),
                        default="speed",
                        help="for `speed`, `released` and `threads`: the nine listed cases, 20 MNT "
                        "curves, 20 seeded D = 5 mod 8 from 10^10 to 10^11, 20 from 10^11 to "
                        "10^12, or Ran (default: speed)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--largest", type=float, default=float("inf"), metavar="D",
                        help="leave out the cases with a greater |D|")
    parser.add_argument("--patience", type=float, default=30, metavar="SECONDS",
                        help="`sizes` drops a peer once it has taken this long (default: 30)")
    parser.add_argument("--field-bits", type=int, nargs="+", metavar="BITS",
                        default=[256 << doubling for doubling in range(6)],
                        help="the even sizes of q for `algorithms` (default: 256 to 8192)")
    parser.add_argument("--polynomials", type=int, nargs="+", metavar="D",
                        default=[-910539, -23519868], help="the cases of `polynomial`")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    backends = arguments.backends or available_backends(arguments.cmcrt)
    arb = arguments.cmcrt.with_name("arb_classpoly")
    settings = Settings(arguments.cmcrt, arguments.classpoly, backends, arguments.seed,
                        arguments.largest, arguments.patience, arguments.field_bits,
                        arb if arb.exists() else None, arguments.polynomials, arguments.released,
                        arguments.cases)
    for name in arguments.suites:
        rows = []
        for row in SUITES[name](settings):
            append_row(arguments.rows, row)
            print(f"{name}: D = {row.D}, {row.program}: {row.wall:.3f} s", file=sys.stderr)
            rows.append(row)
        print(tables(rows), end="", flush=True)


if __name__ == "__main__":
    try:
        main()
    except (RunFailed, OSError) as error:
        sys.exit(f"bench: {error}")
