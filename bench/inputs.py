"""The discriminants and primes that are timed. The random ones depend on the seed alone."""

import csv
import random
from dataclasses import dataclass

from pari import ROOT, ask


@dataclass(frozen=True)
class Case:
    D: int
    q: int


def listed_cases(name: str = "speed") -> list[Case]:
    """Those of `speed` have large class numbers; those of `mnt` are the fields of MNT curves; and
    those of `large` are 20 D from 10^11 to 10^12, the quickest first."""
    with open(ROOT / f"bench/cases/{name}.tsv", encoding="ascii") as file:
        return [Case(int(row["D"]), int(row["q"])) for row in csv.DictReader(file, delimiter="\t")]


def case_with_prime(D: int, bits: int, generator: random.Random) -> Case:
    """A random q of that many bits with 4q = t^2 - v^2 D. Requires 2^bits well above |D|."""
    half = bits // 2
    t = generator.randrange(3 << (half - 2), 7 << (half - 3))
    v = 2 * generator.randrange(1, max(2, 1 << max(0, half - 4 - D.bit_length() // 2)))
    # With t and v halved, and v still even, the form takes prime values for every D.
    return Case(D, int(ask(f"t = {t}; while (!ispseudoprime(q = t^2 - {v}^2 * {D}), t++); q")))


def random_case(least: float, most: float, generator: random.Random,
                odd_order: bool = False) -> Case:
    """A fundamental D with |D| log-uniform in about [least, most], and a q of 256 bits. A curve
    can have an odd order only if D is 5 mod 8."""
    size = round(least * (most / least) ** generator.random())
    unsuited = "D % 8 != 5 || " if odd_order else ""
    D = int(ask(f"D = -{size}; while ({unsuited}!isfundamental(D), D--); D"))
    return case_with_prime(D, 256, generator)


def cryptographic_cases(seed: int) -> list[Case]:
    generator = random.Random(seed)
    return [random_case(1e10, 1e11, generator, odd_order=True) for _ in range(20)]
