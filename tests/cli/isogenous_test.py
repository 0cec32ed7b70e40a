"""isogenous says yes only with a chain of isogenies, as PARI's isogeny classes have it."""

import json

import pytest

from oracle import LONG, gp, output, refusal


def answer(first, second, field=""):
    return json.loads(output(f"isogenous '{first}' '{second}' --format json"
                             + (f" --field '{field}'" if field else "")))


def isogeny_class(curve, field):
    """Each curve of the class, with the least degree of an isogeny from the first."""
    lines = gp(f"[L, M] = ellisomat(ellinit({curve}, {f'nfinit({field})' if field else 1}), 0, 1);"
               'for (i = 1, #L, print(liftall(L[i]), ";", M[1, i]))').splitlines()
    return [line.split(";") for line in lines]


def test_the_curves_of_conductor_11():
    found = answer("[0,-1,1,0,0]", "[0,-1,1,-10,-20]")
    assert (found["result"], found["isogenous"], found["degree"]) == ("yes", True, "5")
    assert output("isogenous [0,-1,1,0,0] [0,-1,1,-7820,-263580]") == (
        "isogenous: an isogeny of degree 5 * 5 joins them\n")


# Every prime of Mazur's list, the largest classes, and j = 0 and 1728.
OVER_Q = ["[1,0,1,4,-6]", "[1,1,1,-10,-10]", "[1,0,1,1,2]", "[1,-1,1,-3,3]", "[0,0,1,0,0]",
          "[0,0,0,4,0]", "[0,0,0,0,1]", "[1,-1,0,-2,-1]", "[1,1,1,-30,-76]", "[0,-1,1,-2,-1]",
          "[1,0,1,-1,-2]", "ellfromj(-17*373^3/2^17)", "ellfromj(-7*11^3)", "ellfromj(-96^3)",
          "ellfromj(-960^3)"] + LONG * ["ellfromj(-5280^3)", "ellfromj(-640320^3)"]
OVER_FIELDS = [("[0,-1,1,0,0]", "y^2-5"), ("[1,0,1,4,-6]", "y^2+y+1"),
               ("[y,1,y+1,0,0]", "y^2+1"), ("[1,y+1,y,y,0]", "y^2-y-1"),
               ("[1-(y^2-y),-(y^3-y^2),-(y^3-y^2),0,0]", "y^3-y-1"), ("[0,0,0,-1,0]", "y^2-2")]


@pytest.mark.parametrize("curve, field", [(each, "") for each in OVER_Q] + OVER_FIELDS)
def test_whole_classes_and_their_twists(curve, field):
    (first, _), *others = isogeny_class(curve, field)
    assert others or field
    for other, degree in others:
        assert answer(first, other, field)["degree"] == degree, other
        a, b = other.strip("[]").split(",")
        assert answer(first, f"[({a})*23^2, ({b})*23^3]", field)["result"] == "no"


def test_agreement_alone_decides_nothing():
    # Twists by a number that is a square at each prime up to the limit.
    found = json.loads(output("isogenous [1,1] '[421^2,421^3]' --limit 7 --format json"))
    assert (found["result"], found["checked_up_to"], found["bound"]) == ("undecided", "7", None)


@pytest.mark.parametrize("text", [
    "(0, -1, 1, 0, 0)", "EllipticCurve([0, -1, 1, 0, 0])", "ellinit([0,-1,1,0,0]);",
    "y^2 + y = x^3 - x^2", "[0, -0x1, 1, 0, 0]",
    "Elliptic Curve defined by y^2 + y = x^3 - x^2 over Rational Field"])
def test_a_curve_as_it_is_pasted(text):
    assert answer(text, "[0,-1,1,0,0]")["degree"] == "1"


def test_numbers_as_they_are_pasted():
    assert answer("y^2 + (i+1)*x*y + i*y = x^3 - 2*x^2 + 3/(i+9)*x - i",
                  "[i+1, -2, i, (27-3*i)/82, -i]", "i^2+1")["degree"] == "1"
    assert "-28" in output("endomorphisms -j 0xff^3")
    assert "-28" in output("endomorphisms -j 00:fd:02:ff")
    assert "divides by zero" in refusal("endomorphisms --field i^2+1 -j 1/(i^2+1)")
    assert "scientific" in refusal("endomorphisms -j 1.6581375E+7")
    sentence = "Elliptic Curve defined by y^2 = x^3 + x + -1 over "
    gaussian = sentence + "Number Field in i with defining polynomial x^2 + 1"
    assert answer(gaussian, "[1,1]", "i^2+1")["degree"] == "1"
    assert "--field" in refusal(f"isogenous '{gaussian}' [1,1]")
    assert "Finite Field" in refusal(f"endomorphisms '{sentence}Finite Field of size 23'")
    assert "y^2 + ..." in refusal("endomorphisms 2*y^2=x^3+1")
