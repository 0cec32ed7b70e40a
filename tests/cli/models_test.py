"""Models, the moves that reach them, and what is said of a curve's group."""

import math

import pytest

from oracle import LONG, batch, curve, gp_value, options_of, published, refusal


def small_requests(fields, **style):
    """Every ordinary order over each field, from the top and from the floor of its volcanoes."""
    return [{"q": p**e, "trace": t, "D": D, **style} for p, e in fields
            for bound in [math.isqrt(4 * p**e)] for t in range(-bound, bound + 1) if t % p
            for D in (None, t * t - 4 * p**e)]


FIELDS = [(5, 1), (7, 1), (23, 1), (73, 1), (7, 2), (433, 1)]
FIELDS += LONG * [(1031, 1), (5, 3), (37, 2), (16417, 1)]


def test_helios_and_selene_as_one_cycle():
    helios = curve("-D -7857907 -q 2^255-19 --cycle -a -3")
    for printed, name in [(helios, "Helios (first"), (helios["more_curves"][0], "Selene (first")]:
        for key in ("D", "q", "order", "a"):
            assert printed[key] == published(name)[key]


def test_a_is_minus_3_on_another_root():
    plain, moved = (curve(options_of("ecfactory") + extra) for extra in ("", " -a -3"))
    assert int(moved["a"]) == int(moved["q"]) - 3 and moved["D"] == plain["D"]
    assert (moved["j"] != plain["j"]) == ("another root" in "".join(moved["notes"]))


def test_bandersnatch_in_edwards_form():
    printed = curve(options_of("Bandersnatch") + " --model edwards -a -5")
    assert (printed["D"], printed["notes"], printed["cofactor"]) == ("-8", [], "4")
    assert int(printed["edwards"]["a"]) == int(printed["q"]) - 5


def test_tomedwards256_needs_a_2_isogeny():
    printed = curve(options_of("tomEdwards256") + " --model edwards")
    assert printed["order"] == published("tomEdwards256")["order"]
    assert int(printed["D"]) == -4 * 70235
    assert "degree 2; the endomorphism ring changed" in printed["notes"][0]


@pytest.mark.parametrize("model", ["montgomery", "edwards"])
def test_a_model_exists_exactly_when_4_divides_the_order(model):
    requests = small_requests(FIELDS, model=model)
    rows = batch(requests)
    for request, row in zip(requests, rows):
        if (request["q"] + 1 - request["trace"]) % 4 == 0:
            assert model in row and int(row["trace"]) == request["trace"], row
        else:
            assert "multiple of 4" in row["error"]
    assert any("ring changed" in "".join(row.get("notes", [])) for row in rows)


def test_a_given_a_is_found_whenever_some_curve_has_it():
    fields = [(p, e) for p, e in FIELDS if e == 1 and p < 2000]
    traces = {p: gp_value(f"Vec(Set([ellap(ellinit([-3, b], {p})) | b <- [0..{p - 1}], "
                          f"(b^2 - 4) % {p}]))") for p, _ in fields}
    requests = small_requests(fields, a=-3)
    rows = batch(requests)
    for request, row in zip(requests, rows):
        if request["trace"] in traces[request["q"]]:
            assert int(row["a"]) == request["q"] - 3
            assert request["D"] in (None, int(row["D"])) or "ring changed" in row["notes"][0]
        else:
            assert "no curve within reach" in row["error"]
    assert any("another root" in "".join(row.get("notes", [])) for row in rows)


def test_other_values_of_a():
    for row in batch(small_requests([(73, 1), (103, 1)], a="small")):
        assert min(int(row["a"]), int(row["q"]) - int(row["a"])) < 20 and not row["notes"]
    rows = batch(small_requests([(73, 1), (103, 1), (7, 2)], model="edwards", a=-1))
    assert {row["edwards"]["a"] for row in rows if "error" not in row} == {"72", "102", "6"}
    assert curve("-D -379 -q 101^5 -a -3")["a"] == "98"


def test_leaving_j_0_changes_the_ring():
    secp256k1 = "-D -3 -q 2^256-2^32-977 --order " + published("secq256k1")["q"]
    printed = curve(secp256k1 + " -a -3")
    assert int(printed["D"]) < -3 and "ring changed" in printed["notes"][0]


def test_models_of_supersingular_curves():
    rows = batch([{"q": q, "supersingular": True, **style} for q in (1019, 1031, 2**127 - 1)
                  for style in ({"model": "edwards"}, {"model": "montgomery"}, {"a": -3})]
                 + [{"q": q, "supersingular": True, "a": -3} for q in (1013, 1873)])
    assert all(row["trace"] == "0" for row in rows)


def test_a_supersingular_curve_has_a_given_a_whenever_one_exists():
    primes = gp_value("primes([5, 200])")
    exists = gp_value(f"[#[b | b <- [0..p - 1], (b^2 - 4) % p && !ellap(ellinit([-3, b], p))] > 0"
                      f" | p <- {primes}]")
    rows = batch([{"q": q, "supersingular": True, "a": -3} for q in primes])
    assert ["error" not in row for row in rows] == exists


def test_warnings_and_the_embedding_degree():
    assert "anomalous" in curve("-q 1009 --order 1009 --effort 0")["warnings"][0]
    pairing = curve(options_of("PBC d159"))
    assert pairing["embedding_degree"] == 6 and "q^6" in pairing["warnings"][0]
    assert curve(options_of("Helios (first"))["warnings"] == []


def test_effort():
    options = f"--order {(2**31 - 1) * (2**127 - 1)}"
    found = curve(options)
    options += f" -q {found['q']} -D {found['D']}"
    assert "generator" not in curve(options + " --effort 0")
    assert not curve(options)["subgroup_order_is_prime"]
    for more in (" --effort 3", " --factors 2^31-1"):
        assert curve(options + more)["generator"] == found["generator"]


@pytest.mark.parametrize("options, cause", [
    ("-D -379 -q 101 --model edwards", "multiple of 4, and 97 is not"),
    ("-D -163 --bits 64 --model montgomery", "--cofactor"),
    ("-D -7 -q 23 -a 0", "D = -3"),
    ("-D -7 -q 23 --model edwards -a 23", "singular"),
    ("-D -7 -q 23 --model montgomery -a 1", "Montgomery"),
    ("-D -7 -q 23 --model hessian", "unknown model"),
    ("-D -7 -q 23 --effort 5", "effort")])
def test_refusals(options, cause):
    assert cause in refusal("curve " + options)
