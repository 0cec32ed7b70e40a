"""The subgroup of a curve, its embedding degree, and the coefficient b."""

import json

import pytest

from oracle import batch, curve, gp, output, refusal

X = 4965661367192848881  # BN254.
P = 36 * X**4 + 36 * X**3 + 24 * X**2 + 6 * X + 1
R = P - 6 * X**2


def bls(k, x):
    r = x**(k // 3) - x**(k // 6) + 1
    return (x - 1)**2 * r // 3 + x, x + 1, r


@pytest.mark.parametrize("k, x", [(12, -0xd201000000010000), (12, 0x8508c00000000001),
                                  (24, -0xbfcfffff), (24, 0xd9018000)])
def test_a_bls_curve_has_its_subgroup_and_its_warning(k, x):
    q, t, r = bls(k, x)
    printed = curve(f"-q {q} --trace {t}")
    assert (printed["subgroup_order"], printed["embedding_degree"]) == (str(r), k)
    assert f"q^{k} " in printed["warnings"][0]
    assert f"q^{k} " in curve(f"-q {q} --trace {t} --effort 0")["warnings"][-1]
    assert output(f"curve -q {q} --trace {t} --format pem").startswith("-----BEGIN")


@pytest.mark.parametrize("hint", [f"--factors {R}", f"--subgroup {R}", ""])
def test_the_twist_of_bn254(hint):
    printed = curve(f"-q {P}^2 --order {R * (2 * P - R)} {hint}")
    assert (printed["subgroup_order"], printed["embedding_degree"]) == (str(R), 6)


def test_a_prime_below_the_unsplit_rest_must_be_named():
    r, q = map(int, gp("r = nextprime(2^159); c = nextprime(2^170) * nextprime(2^171); h = 0;"
                       "until(ispseudoprime(q), h += 12; q = h * c * r - 1);"
                       'print(r, " ", q)').split())
    asked = f"-q {q} --supersingular --factors {r}"
    assert not curve(asked)["subgroup_order_is_prime"]
    assert "at each prime of the subgroup" in output(f"curve {asked}")
    assert "--subgroup" in refusal(f"curve {asked} --format pem")
    printed = curve(f"-q {q} --supersingular --subgroup {r}")
    assert (printed["subgroup_order"], printed["embedding_degree"]) == (str(r), 2)
    pem = output(f"curve {asked} --subgroup {r} --format pem").encode()
    assert json.loads(output("verify - --format json", pem))["verdict"] == "proved"


def test_nothing_is_stated_of_a_composite_that_fails_at_one_of_its_primes():
    # BLS12-381's twist has the degree 6 at r, beside a larger cofactor that is prime.
    q, t, r = bls(12, -0xd201000000010000)
    rows = batch([{"q": q * q, "D": -3, "subgroup": r}])
    assert (rows[0]["subgroup_order"], rows[0]["embedding_degree"]) == (str(r), 6)
    unnamed = curve(f"-q {q * q} --order {rows[0]['order']}")
    assert unnamed["embedding_degree"] is None
    assert f"at the factor {r} " in unnamed["warnings"][0]
    text = output("curve -D -7857907 -q 2^255-19 --trace -85737960593035654572250192257530476623")
    assert "unknown, as the subgroup is composite" in text and "no degree" not in text


def test_a_small_subgroup_and_one_for_each_field():
    assert curve("-D -971 -q 1029167 --subgroup 17")["subgroup_order"] == "17"
    assert curve("-D -971 -q 1029167 --subgroup 85933")["trace"] == "-2028"
    assert curve("--order 2^2*3*1009 --subgroup 3")["cofactor"] == "4036"
    both = curve("-D -7 -q 23 -q 29 --order 16 --order 28 --subgroup 7 --subgroup 2")
    assert (both["subgroup_order"], both["more_curves"][0]["subgroup_order"]) == ("2", "7")


def test_an_edwards_curve_whose_order_is_a_power_of_2():
    for k in (3, 8, 65, 128):
        printed = curve(f"--order 2^{k} --model edwards")
        assert printed["edwards"]["generator"] == {"x": "0", "y": str(int(printed["q"]) - 1)}


def test_b_is_chosen():
    grumpkin = curve(f"-q {R} --order {P} -b -17")
    assert (grumpkin["a"], grumpkin["b"]) == ("0", str(R - 17))
    assert curve(f"-q {R} --order {P} -a 0 -b -17") == grumpkin == curve(f"-D -3 -q {R} -b -17")
    assert curve(f"-q {P} --order {R} -b small")["b"] == "3"
    assert gp(f"print([b | b <- [1, -1, 2, -2], ellcard(ellinit([0, b], {P})) == {R}])") == "[]"
    rows = batch([{"D": -7857907, "q": "2^255-19", "b": b} for b in (1, 2, -5, 10**30)])
    assert [int(row["b"]) for row in rows] == [b % (2**255 - 19) for b in (1, 2, -5, 10**30)]
    assert {row["b"] for row in batch([{"D": -3, "bits": 64, "b": 7, "seed": seed}
                                       for seed in range(9)])} == {"7"}
    assert curve("-D -23 -q 59^3 -b 2")["b"] == "2"


@pytest.mark.parametrize("options, cause", [
    ("-q 23 --order 16 --subgroup 3", "does not divide"),
    ("-q 23 --order 16 --subgroup 4", "must be prime"),
    ("-q 23 --order 16 --subgroup 0", "must be prime"),
    ("-q 23 --order 16 --subgroup 2 --effort 0", "--effort 0"),
    ("-D -11 --bits 64 --subgroup 5", "--bits"),
    (f"-q {R} --order {P} -b 1", "-b small"),
    ("-q 23 --order 16 -b 0", "D = -4"),
    ("-q 23 --order 16 -b 1 --model edwards", "Weierstrass"),
    ("-q 23 --order 16 -b 1 -a small", "together")])
def test_refusals(options, cause):
    assert cause in refusal("curve " + options)
