"""The jobs that the tests run, as command-line options."""

import os

import grpc
import pytest

from .processes import SANITIZED

Q20203 = "101770390931234937383997936042792106519638440434745147225227359556140359016257"
Q40000 = "101770390931234937383997936042792107120343156289864328507915846238030645365867"

TINY = ("-D", "-379", "-q", "101")
SMALL = ("-D", "-7857907", "-q", "2^255-19")  # Helios: one stage of one batch of primes.
# A poor invariant makes a stage of many batches. A given subgroup rules a subfield out.
SUBFIELD = SMALL + ("--invariant", "j")
ONE_STAGE = SUBFIELD + ("--subgroup-order", "292")
TWO_STAGES = SUBFIELD + ("--subgroup-order", "73")
# With so large a q, the sums are too wide for one stage below the subfield.
SUBFIELD_STAGES = ("-D", "-5948425727", "-q", "(2^512+2462)^2+5948425727", "--effort", "0")
# Seconds on the portable back end, so that a worker can be caught at it.
SLOW_STAGES = ("-D", "-31750123", "-q", "2^255-19", "--invariant", "t7", "--subgroup-order", "1")
LONGER = ("-D", "-13569850003", "-q", Q20203, "--invariant", "t11")
# Far longer than any test waits. h is prime to 6, so it has no subfield.
ENDLESS = ("-D", "-15620419612579", "-q", "(2^127+144)^2+15620419612579")
HUNGRY = ENDLESS + ("--algorithm", "1")
SLOW_PLAN = ("-D", "-10000006055889179", "-q",
             "28948022309329048855892746252171992875431396939874100252456123922623314798263")
# h = 727 is prime. A sanitizer makes a smaller q slow enough.
SLOW_ROOTS = ("-D", "-31750123", "-q", f"(2^{'200+11' if SANITIZED else '700+103'})^2+4*31750123")
# 9,720 weights of 4,096 bits; over 40,000 residues for each prime.
LARGE_PLAN = ("-D", "-40003631", "-q", "(2^2048+5549)^2+4*40003631", "--subgroup-order", "1")
LARGE_RESULT = ("-D", "-357116231", "-q", Q40000, "--subgroup-order", "40000")

SCAN = ("-q", "2^127-1", "--max-D", "2*10^6", "--max-cofactor", "4")

# Options of a coordinator.
OFTEN = ("--checkpoint-interval", "0.01")
NEVER = ("--checkpoint-interval", "1e6")
UNCHECKED = ("--check-share", "0")  # So that a test can count what its puppets do.

LONG = "CMCRT_LONG_TESTS" in os.environ
long_test = pytest.mark.skipif(not LONG, reason="./check --long")


def refused(code, call, *arguments, **keywords):
    """The message of a call that must end with the status code of this name."""
    with pytest.raises(grpc.RpcError) as caught:
        call(*arguments, **keywords)
    assert caught.value.code().name == code, caught.value.details()
    return caught.value.details()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def same_curve(found, expected):
    """A retry raises the height bound, so the plans may differ."""
    return found | {"plan": None} == expected | {"plan": None}
