"""classpoly, decompose and classgroup against PARI/GP."""

import json
import random

import pytest

from oracle import LONG, gp, output, refusal


def discriminants(most):
    return [D for D in range(-3, -most - 1, -1) if D % 4 < 2]


def sample(count, least, most):
    generator = random.Random(4)
    return [-4 * generator.randrange(least // 4, most // 4) + generator.randrange(2)
            for _ in range(count)]


def test_class_polynomials_are_paris_to_the_letter():
    cases = (discriminants(2000) + sample(40, 2000, 300_000) if LONG
             else discriminants(100) + sample(12, 100, 2000) + sample(2, 2000, 30_000))
    expected = gp(f"foreach({cases}, D, print(polclass(D)))").splitlines()
    for D, H in zip(cases, expected, strict=True):
        assert output(f"classpoly -D {D} --threads 1") == H + "\n", D


@pytest.mark.parametrize("modulus", ["2", "1000", "2^255-19", "10^500"])
def test_any_modulus(modulus):
    assert output(f"classpoly -D -971 --mod {modulus}").strip() == gp(
        f"print(lift(polclass(-971) * Mod(1, {modulus})))")


def test_other_invariants():
    weber = output("classpoly -D -479 --invariant weber").strip()
    assert gp(f"R = polresultant(subst({weber}, x, y), (y^24 - 16)^3 - x * y^24, y);"
              "print(R / pollead(R) == polclass(-479))") == "1"
    best = json.loads(output("classpoly -D -910539 --invariant best --format json"))
    assert best["invariant"] != "j" and best["degree"] + 1 == len(best["coefficients"])
    assert best == json.loads(
        output(f"classpoly -D -910539 --invariant {best['invariant']} --format json"))


def test_formats():
    assert gp(output("classpoly -D -971 --format gp") + "print(H == polclass(-971))") == "1"
    assert output("classpoly -D -15 --mod 100 --format sage") == (
        "R = PolynomialRing(Zmod(100), 'x')\nH = R([25, 25, 1])\n")
    assert output("classpoly -D -15 --format magma") == (
        "R<x> := PolynomialRing(Integers());\nH := R![-121287375, 191025, 1];\n")


@pytest.mark.parametrize("D, options", [
    (-971, "--subgroup-order 5"), (-971, "--subgroup-order 3 --mod 1029167"),
    (-5460, ""), (-3, "")])
def test_the_decomposition_multiplies_back(D, options):
    script = output(f"decompose -D {D} {options} --format gp")
    assert gp(script + "R = polresultant(V, V' * x^#W + sum(k = 1, #W, W[k] * x^(k - 1)), y);"
              f"print(R / pollead(R) == polclass({D}))") == "1"
    text = output(f"decompose -D {D} {options}").splitlines()
    assert [line.split(" = ")[1] for line in text] == gp(
        script + "foreach(concat(V, W), f, print(lift(f)))").splitlines()
    listed = json.loads(output(f"decompose -D {D} {options} --format json"))
    assert (len(listed["V"]), len(listed["W"])) == (listed["m"] + 1, len(text) - 1)


def test_class_groups():
    cases = [-3, -4, -3299, -5460, -4027, -63499, -3321607, -148 * 900, -10**12, -13569850003]
    cases += [-12, -16, -27, -3 * 7**4, -4 * 30**2, -7 * 2**10, -23 * 23**2]
    cases += sample(300 if LONG else 20, 4, 10**8) + LONG * [-10**17, -10000006055889179]
    script = ""
    for D in cases:
        group = json.loads(output(f"classgroup -D {D} --format json"))
        forms = ",".join(f"Qfb({','.join(form)})" for form in group["generators"])
        steps = [prime["relative_order"] for prime in group["presentation"]]
        script += (f"K = quadclassunit({D}); K.cyc == {group['class_group']} && "
                   f"K.no == {group['class_number']} && K.no == vecprod({steps}) && "
                   f"is_basis([{forms}], K.cyc)\n")
    assert gp(script).split() == ["1"] * len(cases)
    assert "9 x 3" in output("classgroup -D -3299")


@pytest.mark.parametrize("arguments, cause", [
    ("classpoly", "D is missing"), ("classpoly -D -5", "-20"), ("classgroup -D -10^18", "limit"),
    ("classpoly -D -7 --mod 1", "at least 2"), ("classpoly -D -7 --format pem", "format"),
    ("classpoly -D -11 --invariant weber", "does not suit"),
    ("classpoly -D -7 --method x", "method"), ("decompose -D -971 --subgroup-order 2", "subgroup")])
def test_refusals(arguments, cause):
    assert cause in refusal(arguments)
