"""`--root` chooses among all the roots of H_D modulo q, as PARI finds them."""

import json

import pytest

from oracle import curve, gp_value, output, published, refusal, run

INVARIANTS = refusal("curve -D -971 -q 263 --invariant none").split("are ")[1].strip().split(", ")


def field_and_roots(D, v):
    """A prime q with 4q = t^2 - v^2 D, or with 2v if that is never odd, and the roots."""
    return gp_value(
        f"my(v = {v} * if ({D} % 8 == 1, 2, 1), t = 2^40); "
        f"until (type(q) == \"t_INT\" && ispseudoprime(q), q = (t++^2 - v^2 * {D}) / 4); "
        f"[q, vecsort(Vec(lift(polrootsmod(polclass({D}), q))))]")


def all_j(result):
    return [int(each["j"]) for each in [result, *result.get("more_curves", [])]]


@pytest.mark.parametrize("v", [1, 2 * 3 * 5 * 7, 16 * 27])
@pytest.mark.parametrize("D", [
    -3, -4, -12, -27, -23, -971, -3299, -5460, -7 * 144, -971 * 25, -4391])
def test_each_algorithm_with_conductors_and_small_primes_in_v(D, v):
    q, roots = field_and_roots(D, 2 * v if D % 4 == 0 else v)
    for algorithm in ("", "--algorithm 1", "--algorithm 2"):
        request = f"curve -D {D} -q {q} {algorithm} --format json --effort 0"
        assert all_j(json.loads(output(f"{request} --root least"))) == roots[:1]
        assert all_j(json.loads(output(f"{request} --root all"))) == roots


def test_each_invariant():
    left = set(INVARIANTS)
    assert len(left) > 40
    for D in (-971, -1559, -3071, -5279, -8399, -9236, -2351, -5711, -1496, -1076, -2036, -2228):
        q, roots = field_and_roots(D, 6)
        for name in sorted(left):
            request = f"curve -D {D} -q {q} --invariant {name} --effort 0 --format json"
            done = run(f"{request} --root all")
            if done.returncode != 2:  # Else the invariant does not suit D.
                assert all_j(json.loads(done.stdout)) == roots, (D, name)
                assert all_j(json.loads(output(f"{request} --root least"))) == roots[:1]
                left.remove(name)
    assert not left


@pytest.mark.parametrize("order", [1, 3, 5, 15])
def test_a_subgroup_changes_nothing(order):
    q, roots = field_and_roots(-971, 1)
    assert all_j(curve(f"-D -971 -q {q} --subgroup-order {order} --root all")) == roots


@pytest.mark.parametrize("q", [263, 353, 1029167])
def test_tiny_fields(q):
    assert all_j(curve(f"-D -971 -q {q} --root all")) == gp_value(
        f"vecsort(Vec(lift(polrootsmod(polclass(-971), {q}))))")


def test_the_least_root_that_has_the_model():
    q, _ = field_and_roots(-3299, 1)
    every = curve(f"-D -3299 -q {q} --root all")
    fitting = [int(c["j"]) for c in [every, *every["more_curves"]]
               if gp_value(f"ispower(Mod(-3, {q}) / {c['a']}, 4)")]
    assert 0 < len(fitting) < 27
    assert all_j(curve(f"-D -3299 -q {q} --root all -a -3")) == fitting
    assert all_j(curve(f"-D -3299 -q {q} --root least -a -3")) == fitting[:1]


def test_both_curves_of_a_cycle_are_least():
    first = curve("-q 2^255-19 -D -15203 --cycle --root least")
    for each in (first, *first["more_curves"]):
        assert int(each["j"]) == gp_value(
            f"vecmin(lift(polrootsmod(polclass(-15203), {each['q']})))")


def test_helios_is_among_the_roots():
    helios = published("Helios")
    found = all_j(json.loads(output("curve -D {D} -q {q} --order {order} --root all --format json"
                                    .format(**helios))))
    assert found == sorted(set(found)) and len(found) == gp_value(f"qfbclassno({helios['D']})")
    assert gp_value("lift(ellinit([{a}, {b}], {q}).j)".format(**helios)) in found


@pytest.mark.parametrize("options, cause", [
    ("-D -23 -q 13^3 --root least", "prime q"),
    ("-D -379 -q 101 --root first", "least"),
    ("-D -379 -q 101 --root all --cycle", "no cycle"),
    ("-q 1019 --supersingular --root least", "--root")])
def test_refusals(options, cause):
    assert cause in refusal(f"curve {options}")
