"""The ways to ask for a curve."""

import json
import math
import random
import signal
import subprocess
import time

import pytest

from oracle import LONG, PROGRAM, batch, curve, gp_value, output, published, refusal

SECP256K1_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141
TWO_LARGE_PRIMES = (2**107 - 1, 2**127 - 1)


def test_every_order_to_2000():
    orders = range(2, 2001)
    rows = batch([{"order": N} for N in orders])
    assert [int(row["order"]) for row in rows] == list(orders)
    assert not any(row["trace"] in ("0", "1") for row in rows)


@pytest.mark.parametrize("options, D, roots", [
    ("-q 23 --order 16", -7, {6}), ("-q 7 --order 13", -3, {0}),
    ("-q 41 --order 30", -20, {12, 40}), ("--order 23 -D -43", -43, {15, 8})])
def test_hard_small_orders(options, D, roots):
    printed = curve(options)
    assert int(printed["D"]) == D and int(printed["j"]) in roots


def test_a_small_cycle():
    first = curve("-q 101 --order 97 --cycle")
    (second,) = first["more_curves"]
    assert (first["D"], second["q"], second["order"]) == ("-379", "97", "101")
    assert int(first["j"]) in {17, 33, 36} and int(second["j"]) in {52, 67, 70}


def test_an_order_out_of_reach_is_refused_with_the_size_of_D():
    assert "77 digits" in refusal(f"curve -q {SECP256K1_ORDER} --order {SECP256K1_ORDER}")


def test_large_orders():
    orders = [2**255 - 19, SECP256K1_ORDER, 10**60, 2**200, math.factorial(30), (2**89 - 1)**2]
    if LONG:
        orders += [2**521 - 1, 2**607 - 1, 10**200, 10**300 + 331]
    assert [int(row["order"]) for row in batch([{"order": N} for N in orders])] == orders


def test_an_order_needs_its_factors():
    r, s = TWO_LARGE_PRIMES
    assert "--factors" in refusal(f"curve --order {12 * r * s}")
    for factors in ["2^2*3*(2^107-1)*(2^127-1)", "2^107-1", f"2,3,{s}", f"{4 * r} --factors 3"]:
        assert int(curve(f"--order {12 * r * s} --factors {factors}")["subgroup_order"]) == s


def test_an_order_with_a_given_D_or_a_cycle():
    helios = published("Helios (first")
    assert curve(f"--order {helios['order']} -D {helios['D']}")["q"] == helios["q"]
    assert curve("--order 2^127-1 --cycle")["more_curves"][0]["q"] == str(2**127 - 1)


def test_searches_for_q_meet_their_conditions():
    cases = [(-163, 256, 1, 1), (-3, 128, 1, 3), (-4, 200, 2, 0), (-7, 160, 16, 4), (-8, 64, 4, 0),
             (-971, 100, 15, 0), (-108, 90, 4, 0), (-11, 9, 1, 0), (-3, 96, 65521, 0)]
    requests = [{"D": D, "bits": bits, "seed": seed, "cofactor": h, "twist_cofactor": twist or None}
                for D, bits, h, twist in cases for seed in (0, 1)]
    rows = batch(requests)
    for request, row in zip(requests, rows):
        assert (int(row["D"]), int(row["q"]).bit_length()) == (request["D"], request["bits"])
        for order, h in [("order", "cofactor"), ("twist_order", "twist_cofactor")]:
            assert not request[h] or gp_value(f"ispseudoprime({row[order]} / {request[h]})")
    assert rows[0]["q"] != rows[1]["q"]
    assert curve("-D -163 --bits 256 --prime-twist --threads 2")["q"] == rows[0]["q"]


def test_a_cofactor_is_ruled_out_exactly_when_no_small_curve_has_it():
    cases = [(D, h) for D in range(-3, -41, -1) if D % 4 < 2 for h in (1, 2, 3, 4, 5, 8, 9)]
    rows = batch([{"D": D, "bits": 32, "cofactor": h} for D, h in cases])
    exists = gp_value(f"apply(c -> has_small_curve(c[1], c[2]), {json.dumps(cases)})")
    assert ["rules that out" not in row.get("error", "") for row in rows] == exists
    assert ["error" not in row for row in rows] == exists


def test_conditions_choose_among_the_twists():
    pallas = published("Pallas")
    assert curve(f"-D -3 -q {pallas['q']} --cycle")["more_curves"][0]["order"] == pallas["q"]
    assert curve("-D -3 -q 7 --cofactor 6")["order"] == "12"


def test_several_fields_of_both_kinds():
    printed = curve("-D -379 -q 101 -q 97^3 -q 101^2 -q 97")
    assert [int(c["q"]) for c in printed["more_curves"]] == [97**3, 101**2, 97]


def test_every_ordinary_order_over_small_extension_fields():
    fields = [(5, 2), (7, 2), (5, 3), (37, 2)] + LONG * [(11, 2), (13, 3), (7, 4), (5, 5), (7, 5)]
    requests = [{"q": p**e, "trace": t} for p, e in fields for bound in [math.isqrt(4 * p**e)]
                for t in range(-bound, bound + 1) if t % p]
    rows = batch(requests)
    assert [int(row["trace"]) for row in rows] == [request["trace"] for request in requests]
    assert {"-3", "-4"} <= {row["D"] for row in rows}


def test_the_norm_equation_for_prime_powers():
    generator = random.Random(5)
    cases = [(generator.choice([-3, -4, -23, -63, -100, -971, -3299, -5460]),
              generator.choice([5, 7, 13, 59, 1009])**generator.randrange(2, 16))
             for _ in range(400 if LONG else 60)]
    least = gp_value(f"apply(c -> ordinary_trace(c[1], c[2]), {json.dumps(cases)})")
    rows = batch([{"D": D, "q": q} for D, q in cases])
    for (D, q), t, row in zip(cases, least, rows):
        assert ("error" in row) == (t == 0), (D, q)
        assert t == 0 or D >= -4 or int(row["trace"]) == t
    assert sum(t > 0 for t in least) >= 5


def test_large_extension_fields():
    assert curve("-D -7857907 -q (2^255-19)^2")["field_polynomial"].startswith("z^2 + z")
    assert "z" in curve("-D -23 -q 13^45 --invariant j")["j"]
    for D in (-3, -4):
        assert curve(f"-D {D} -q (2^255-19)^2")["j"] == ("0" if D == -3 else "1728")


def test_supersingular_curves():
    # 2^255 - 19, 1873 and 15073 are 1 mod 12; the last two split in every field of class number 1.
    primes = gp_value("primes([5, 500])") + [1873, 15073, 2**255 - 19, 2**127 - 1]
    rows = batch([{"q": q, "supersingular": True} for q in primes])
    assert [int(row["order"]) for row in rows] == [q + 1 for q in primes]
    assert rows[-3]["class_number"] != "1"
    assert all("embedding degree" in row["warnings"][-1] for row in rows)
    assert curve("-q 1019 -D -19 --supersingular")["j"] == str(-884736 % 1019)


def test_supersingular_curves_of_every_order_over_extension_fields():
    assert curve("-q 1021^2 --supersingular")["order"] == str(1022**2)
    fields = [(5, 2), (7, 2), (11, 2), (13, 2), (7, 3), (5, 4), (47, 2), (37, 3), (2**61 - 1, 2)]
    requests = [{"q": p**e, "trace": k * p**(e // 2), "supersingular": True}
                for p, e in fields for k in ([0] if e % 2 else range(-2, 3))]
    for request, row in zip(requests, batch(requests), strict=True):
        q, t = request["q"], request["trace"]
        if q < 3000:  # PARI tries each j with random twists.
            assert ("error" not in row) == gp_value(f"has_trace({q}, {t})"), request
        assert row.get("trace", str(t)) == str(t)
        assert "error" not in row or t * t < 4 * q
    for style in ("--model edwards", "--model montgomery", "-a -3"):
        assert curve(f"-q 1021^2 --supersingular {style}")["trace"] == "-2042"


def test_small_fields_that_congruences_seem_to_rule_out():
    cases = [(D, bits, h) for D in (-3, -4, -7, -8, -15, -16, -20) for bits in (3, 4, 5)
             for h in (1, 2, 3, 6)]
    rows = batch([{"D": D, "bits": bits, "cofactor": h, "search_limit": 20000}
                  for D, bits, h in cases])
    exists = gp_value(f"apply(c -> has_field(c[1], c[2], c[3]), {json.dumps(cases)})")
    assert ["error" not in row for row in rows] == exists and 10 < sum(exists) < len(cases) - 10
    found = {case: (row.get("q"), row.get("order")) for case, row in zip(cases, rows)}
    assert (found[-4, 3, 1], found[-3, 3, 2]) == (("5", "2"), ("7", "4"))


def test_a_search_by_size_with_a_given_trace():
    anomalous = curve("-D -11 --bits 256 --trace 1")
    assert anomalous["order"] == anomalous["q"] and int(anomalous["q"]).bit_length() == 256
    assert "anomalous" in anomalous["warnings"][0]
    rows = batch([{"D": -163, "bits": 80, "trace": t, "seed": seed, "cofactor": h}
                  for t, h in [(-3, 1), (2, None), (10**9, None)] for seed in (0, 1)])
    assert [row["trace"] for row in rows[::2]] == ["-3", "2", str(10**9)]
    assert rows[0]["cofactor"] == "1" and len({row["q"] for row in rows}) == 6
    assert curve("--order 97 --trace 5")["q"] == "101"


@pytest.mark.parametrize("options, cause", [
    ("-D -5 -q 41", "-20"),
    ("--order 1", "no curve"),
    ("--order 2^5000", "limit of 4096"),
    ("--order 2^255-19 --search-limit 5", "gave up after 5 candidates"),
    ("--order 23 -D -3", "leave -D out"),
    ("--order 24 --cycle", "prime order"),
    ("--order 24 --factors 5", "5 does not divide"),
    ("--bits 64", "D is missing"),
    ("-D -7 --bits 64", "least possible --cofactor is 4"),
    ("-D -7 --bits 64 --cofactor 4 --prime-twist", "--twist-cofactor"),
    ("-D -7857907 --bits 16", "too few bits"),
    ("-D -163 --bits 256 --search-limit 3", "gave up after 3"),
    ("-D -163 --bits 6 --prime-twist --cofactor 53", "gave up"),
    ("-D -163 --bits 64 -q 101", "does not go with --bits"),
    ("-D -163 --bits 5000", "4096"),
    ("-D -7 -q 23 --seed 1", "needs --bits"),
    ("-D -7 -q 23 --cycle", "prime order"),
    ("-D -379 -q 101^2 --cycle", "prime q"),
    ("-D -379 -q 101 -q 103", "for q = 103"),
    ("-D -379 -q 101 -q 97 --order 97", "for each q"),
    ("-D -7 " + "-q 23 " * 65, "at most 64"),
    ("-q 35 --supersingular", "not prime"),
    ("-q 49 --supersingular --trace 7", "are 64, 36, 50"),
    ("-D -7 --bits 64 --trace 1", "rules that out"),
    ("-D -11 --bits 64 --trace 2 --cofactor 1", "rules that out"),
    ("-D -11 --bits 64 --trace 2^40+1", "no solution of that size"),
    ("-D -163 --bits 7 --trace 21", "there is no prime of 7 bits"),
    ("-D -11 --bits 64 --trace 0", "--supersingular"),
    ("-q 23 --supersingular -D -7", "splits"),
    ("-q 67 --supersingular -D -15", "no root"),
    ("-q 23 --supersingular --order 16", "q + 1 points")])
def test_refusals(options, cause):
    assert cause in refusal("curve " + options)


def test_a_plan_does_the_search():
    assert "64 bits" in output("plan -D -163 --bits 64")


@pytest.mark.parametrize("options", ["-D -163 --bits 4096 --prime-twist", "--order 2^3217-1"])
def test_an_interrupt_ends_a_search(options):
    with subprocess.Popen([PROGRAM, "curve", *options.split()], stderr=subprocess.PIPE) as child:
        assert b"searching" in child.stderr.readline()
        began = time.monotonic()
        child.send_signal(signal.SIGINT)
        assert child.wait() == 130 and time.monotonic() - began < 5
