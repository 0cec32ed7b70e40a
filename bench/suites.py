"""What is timed. Each suite yields its rows as they are measured, with the programs of one case
next to each other, so that a drift in the machine's speed affects them alike."""

import math
import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from inputs import Case, case_with_prime, cryptographic_cases, listed_cases, random_case
from measure import RunFailed
from polynomials import time_beside_pari, time_polynomials
from programs import (time_classpoly, time_cmcrt, time_in_turns, time_pari,
                      time_request_in_turns)
from rows import CLASSPOLY, PARI_BEST, PARI_J, Row

# Requests that are hard for their size: most have no small split prime.
TAIL = ["classpoly -D -49588", "classpoly -D -125892", "curve -D -424708 --bits 256 --cofactor 2",
        "curve -D -742433803 --bits 213", "curve -D -1977326743 --bits 128 --cofactor 4",
        f"curve --order {math.factorial(57)}", "plan -D -99999999999999999"]


@dataclass(frozen=True)
class Settings:
    cmcrt: Path
    classpoly: Path | None
    backends: list[str]  # Slowest first.
    seed: int
    largest: float  # Cases with a greater |D| are left out.
    patience: float
    field_bits: list[int]
    arb: Path | None
    polynomial_discriminants: list[int]
    released: Path | None
    cases: str

    def chosen_cases(self) -> list[Case]:
        return self.within_reach(cryptographic_cases(self.seed) if self.cases == "seeded"
                                 else listed_cases(self.cases))

    def earlier_build(self) -> Path:
        if self.released is None:
            raise RunFailed("this suite needs --released")
        return self.released

    def ours(self, suite: str, case: Case, *options: str, backend: str = "",
             threads: int = 1) -> Row:
        return time_cmcrt(suite, case, self.cmcrt, backend or self.backends[-1], threads,
                          list(options))

    def peer(self, suite: str, case: Case, program: str) -> list[Row]:
        """No row if the peer is absent or fails, which leaves a gap in the table."""
        try:
            if program != CLASSPOLY:
                return [time_pari(suite, case, program)]
            return [time_classpoly(suite, case, self.classpoly)] if self.classpoly else []
        except RunFailed as error:
            print(f"{program} failed on D = {case.D}: {error}", file=sys.stderr)
            return []

    def within_reach(self, cases: list[Case]) -> list[Case]:
        return [case for case in cases if -case.D <= self.largest]


def speed(settings: Settings) -> Iterator[Row]:
    """the cases, on each back end, beside classpoly"""
    suite = f"speed {settings.cases}"
    for case in settings.chosen_cases():
        yield from settings.peer(suite, case, CLASSPOLY)
        for backend in settings.backends:
            yield settings.ours(suite, case, backend=backend)


def released(settings: Settings) -> Iterator[Row]:
    """the cases, on each back end, in turns with the build that --released names"""
    for backend in settings.backends:
        for case in settings.chosen_cases():
            yield from time_in_turns(f"released {settings.cases} {backend}", case,
                                     settings.earlier_build(), settings.cmcrt, backend)


def tail(settings: Settings) -> Iterator[Row]:
    """seven requests that are hard for their size, in turns with that build"""
    for request in TAIL:
        yield from time_request_in_turns("released tail", request, settings.earlier_build(),
                                         settings.cmcrt, settings.backends[-1])


def threads(settings: Settings) -> Iterator[Row]:
    """the cases on one thread and on two, the median of three turns; needs two idle cores"""
    for case in settings.chosen_cases():
        turns = [[settings.ours("threads", case, threads=count) for count in (1, 2)]
                 for _ in range(3)]
        yield from sorted(turns, key=lambda pair: pair[0].wall / pair[1].wall)[1]


def small(settings: Settings) -> Iterator[Row]:
    """H_D for 300 seeded D up to 10^6, half of them log-uniform, beside PARI"""
    generator = random.Random(settings.seed)
    for i in range(300):
        size = round(generator.uniform(3, 1e6) if i % 2 else 10 ** generator.uniform(1, 6))
        yield from time_beside_pari(-size if size % 4 in (0, 3) else -(size | 3), settings.cmcrt,
                                    settings.backends[-1])


def random_discriminants(settings: Settings) -> Iterator[Row]:
    """20 seeded D from 10^8 to 10^10, beside classpoly"""
    generator = random.Random(settings.seed)
    cases = [random_case(1e8, 1e10, generator) for _ in range(20)]
    for case in settings.within_reach(sorted(cases, key=lambda case: -case.D)):
        yield from settings.peer("random", case, CLASSPOLY)
        yield settings.ours("random", case)


def sizes(settings: Settings) -> Iterator[Row]:
    """two seeded D for each power of ten from 10^3 to 10^10, beside PARI and classpoly"""
    generator = random.Random(settings.seed)
    least_sizes = [10 ** (half_decades / 2) for half_decades in range(6, 21)]
    cases = [random_case(least, 1.2 * least, generator) for least in least_sizes]
    peers = [CLASSPOLY, PARI_BEST, PARI_J]
    for case in settings.within_reach(cases):
        for program in list(peers):
            for row in settings.peer("sizes", case, program):
                if row.wall > settings.patience:
                    peers.remove(program)
                yield row
        yield settings.ours("sizes", case)


def algorithms(settings: Settings) -> Iterator[Row]:
    """both algorithms at one D and one subgroup as q grows, like Table 6 of the paper"""
    for bits in settings.field_bits:
        case = case_with_prime(-357116231, bits, random.Random(settings.seed))  # h = 40000
        for algorithm in ("1", "2"):
            yield settings.ours("algorithms", case, "--algorithm", algorithm,
                                "--invariant", "weber", "--subgroup-order", "200")


def polynomial(settings: Settings) -> Iterator[Row]:
    """H_D over Z, beside PARI, Arb and classpoly; all must be equal"""
    for D in settings.polynomial_discriminants:
        yield from time_polynomials(D, settings.cmcrt, settings.backends, settings.arb,
                                    settings.classpoly)


def cycle(settings: Settings) -> Iterator[Row]:
    """both generations of Helios with a = -3, alone and with Selene"""
    for case in settings.within_reach([Case(D, 2**255 - 19) for D in (-7857907, -31750123)]):
        yield settings.ours("cycle", case, "--cofactor", "1", "-a", "-3")
        yield settings.ours("cycle", case, "--cycle", "-a", "-3")


SUITES: dict[str, Callable[[Settings], Iterator[Row]]] = {
    "speed": speed,
    "released": released,
    "tail": tail,
    "threads": threads,
    "small": small,
    "random": random_discriminants,
    "sizes": sizes,
    "algorithms": algorithms,
    "polynomial": polynomial,
    "cycle": cycle,
}
