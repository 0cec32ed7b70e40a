"""verify over extension fields and on supersingular curves, against PARI/GP."""

import json

import pytest

from oracle import curve, gp, output, refusal, run


def verdict(arguments, given=b""):
    done = run(f"verify {arguments} --format json --threads 1", given)
    assert done.stdout, (arguments, done.stderr)
    answer = json.loads(done.stdout)
    assert done.returncode == (0 if answer["accepted"] else 1), arguments
    return answer


def standings(answer):
    return [answer[key] for key in ("order", "cm_field", "ring")]


def rows(script):
    """Each line that the script prints, parted at its semicolons."""
    return [line.replace(" ", "").split(";") for line in gp("setrand(1); " + script).splitlines()]


@pytest.mark.parametrize("asked", [
    "-D -23 -q 59^3", "-D -3 -q 7^4", "-D -4 -q 13^9", "-D -971 -q 5^15",
    "-D -7 -q (2^61-1)^3"])
def test_our_curves_over_extension_fields(asked):
    printed = curve(asked)
    text = json.dumps(printed).encode()
    answer = verdict("-", text)
    assert answer["accepted"] and answer["D"] == printed["D"]
    assert set(standings(answer)) in ({"proved"}, {"probable"})
    assert verdict(f"- --order {printed['twist_order']}", text)["order"] == "false"
    assert verdict(f"- -D {4 * int(printed['D'])}", text)["ring"] == "false"
    assert verdict("- -D -19", text)["cm_field"] == "false"


@pytest.mark.parametrize("p, e", [(5, 2), (7, 2), (5, 4), (11, 3), (37, 2), (5, 6)])
def test_random_curves_over_paris_fields(p, e):
    cases = rows(f"""f = ffinit({p}, {e}, 'w); w = ffgen(f, 'w); q = {p}^{e}; {{
        for (i = 1, 10,
          until(#E, E = ellinit([random(w) * (i > 2), random(w) * (i < 3 || i > 4)]));
          N = ellcard(E); F = (q + 1 - N)^2 - 4 * q; D = 0;
          if (!ellissupersingular(E), [K, v] = coredisc(F, 1);
            fordiv(v, u, if (subst(polclass(K * u^2), 'x, E.j) == 0, D = K * u^2; break)));
          wrong = N + if (N > q, -1, 1) * ellgroup(E)[1];
          print(lift(f), ";", E.a4, ";", E.a6, ";", N, ";", wrong, ";", D)) }}""")
    assert len(cases) == 10
    for f, a, b, order, wrong, D in cases:
        options = f"-q {p}^{e} --field-polynomial {f} -a {a} -b {b}"
        answer = verdict(f"{options} --order {order}")
        assert standings(answer) == ["proved"] * 3, options
        assert (answer.get("D", "0"), answer.get("supersingular", False)) == (D, D == "0"), options
        assert verdict(f"{options} --order {wrong}")["order"] == "false", options


@pytest.mark.parametrize("ell", [3, 37])
def test_each_level_over_an_extension_field(ell):
    # The roots of H_D for the lower ring lie outside F_p, and those for -7 in it.
    cases = rows(f"""D = -7 * {ell}^2; p = 100; {{
        until(kronecker(D, p) == 1 && qfbpow(qfbprimeform(D, p), 2) == qfbprimeform(D, 1)
              && qfbred(qfbprimeform(D, p)) != qfbprimeform(D, 1), p = nextprime(p + 1));
        f = ffinit(p, 2, 'z); z = ffgen(f, 'z);
        foreach([D, -7], d, E = ellinit(ellfromj(polrootsmod(polclass(d), z)[1]));
          print(p^2, ";", lift(f), ";", E.a4, ";", E.a6, ";", ellcard(E), ";", d)) }}""")
    assert len(cases) == 2
    for (q, f, a, b, order, D), other in zip(cases, reversed(cases)):
        options = f"-q {q} --field-polynomial {f} -a {a} -b {b} --order {order}"
        assert verdict(options)["D"] == D
        assert standings(verdict(f"{options} -D {D}")) == ["proved"] * 3
        assert standings(verdict(f"{options} -D {other[5]}")) == ["proved", "proved", "false"]


@pytest.mark.parametrize("asked", [
    "-q 5", "-q 7 -D -7", "-q 1009", "-q 2^255-19", "-q 2^127-1 --model edwards"])
def test_our_supersingular_curves(asked):
    printed = curve(f"--supersingular {asked}")
    text = json.dumps(printed).encode()
    answer = verdict("-", text)
    assert standings(answer) == ["proved"] * 3
    assert answer["supersingular"] and "D" not in answer and "quaternion" in answer["ring_detail"]
    assert verdict("- --trace 2", text)["order"] == "false"


def test_a_moved_supersingular_curve_claims_only_the_field():
    text = output("curve --supersingular -q 1019 -D -3 -a 1 --format json").encode()
    assert gp(f"print(subst(polclass(-3), x, Mod({json.loads(text)['j']}, 1019)) != 0)") == "1"
    assert standings(verdict("-", text)) == ["proved"] * 3
    assert verdict("- -D -3", text)["ring"] == "false"


@pytest.mark.parametrize("p, e", [(23, 1), (47, 1), (37, 1), (37, 2)])
def test_claims_of_supersingular_curves(p, e):
    cases = rows(f"""p = {p}; f = ffinit(p, {e}, 'z); z = ffgen(f, 'z); {{
        forvec(c = [[0, p - 1], [0, ({e} - 1) * (p - 1)]], j = c[1] + c[2] * z;
          E = ellinit(ellfromj(j));
          if (ellissupersingular(E), foreach([-3, -4, -8, -15, -20, -p, -4 * p], D, if (D % 4 < 2,
            print(lift(f), ";", E.a4, ";", E.a6, ";", ellcard(E), ";", D, ";",
                  kronecker(D, p) < 1, ";", subst(polclass(D), 'x, j) == 0))))) }}""")
    assert {(embeds, is_root) for *_, embeds, is_root in cases} >= {("0", "0"), ("1", "1")}
    for f, a, b, order, D, embeds, is_root in cases:
        options = f"-q {p}^{e} -a {a} -b {b} --order {order} -D {D}"
        answer = verdict(options + (f" --field-polynomial {f}" if e > 1 else ""))
        assert answer["cm_field"] == ("proved" if embeds == "1" else "false"), options
        assert answer["accepted"] == (is_root == "1"), options


def test_large_discriminants_of_supersingular_curves():
    q = 2**127 - 1
    options = f"-q {q} -a 0 -b 1 --trace 0"
    assert verdict(options)["order"] == "false"  # q = 1 mod 3.
    q = int(gp("q = 2^100; until(q % 12 == 11, q = nextprime(q + 1)); print(q)"))
    options = f"-q {q} -a 0 -b 1 --trace 0"
    assert verdict(f"{options} -D {-4 * q}")["ring"] == "proved"
    assert verdict(f"{options} -D {-q}")["ring"] == "false"
    assert verdict(f"{options} -D {-q} --field-only")["accepted"]
    assert verdict(f"{options} -D -3*10^10")["ring"] == "undecided"


@pytest.mark.parametrize("arguments, cause", [
    ("-q 25 -a z -b 1", "--field-polynomial"), ("-q 27 -a 1 -b 1", "above 3"),
    ("-q 36 -a 1 -b 1", "nor a prime power"), ("-q 25 -a 0 -b 5", "singular"),
    ("-q 25 --field-polynomial z^2+1 -a z -b 1", "reducible"),
    ("-q 25 --field-polynomial z^3+z+1 -a z -b 1", "degree 2"),
    ("-q 25 --field-polynomial z^2+2 -a y -b 1", "cannot read a"),
    ("-q 25 --field-polynomial z^2+2 -a z/5 -b 1", "divides by p"),
    ("-q 23 --field-polynomial z^2+1 -a 1 -b 1", "e > 1")])
def test_refusals(arguments, cause):
    assert cause in refusal(f"verify {arguments} --order 26")
