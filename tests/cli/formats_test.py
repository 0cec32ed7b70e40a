"""Each format, read by the program that it is for where that can be had."""

import json
import re
import subprocess

import pytest

from oracle import PROGRAM, curve, gp, options_of, output, refusal

CYCLE = "-D -7857907 -q 2^255-19 --cycle -a -3"
REQUESTS = [CYCLE, "-D -23 -q 13^3", "-D -7 -q 11^3 --model montgomery",
            options_of("Bandersnatch") + " --model edwards"]


def openssl(*words):
    return subprocess.run(["openssl", *words], capture_output=True, text=True)


@pytest.mark.parametrize("options", [
    options_of("Helios (first") + " -a -3", options_of("tomEdwards256") + " --model edwards",
    "-D -3 --bits 521"])
def test_openssl_checks_the_pem_and_signs_with_it(tmp_path, options):
    pem, key, public, signature = (tmp_path / name for name in ("pem", "key", "public", "sign"))
    pem.write_text(output(f"curve {options} --format pem"))
    checked = openssl("ecparam", "-in", pem, "-check", "-text", "-noout")
    assert checked.returncode == 0 and "ok" in checked.stderr
    digits = re.sub(r"[\s:]", "", checked.stdout)
    printed = curve(options)
    for value in (printed["q"], printed["b"], printed["subgroup_order"], printed["generator"]["y"]):
        assert f"{int(value):x}" in digits
    for words in [("genpkey", "-paramfile", pem, "-out", key),
                  ("pkey", "-in", key, "-pubout", "-out", public),
                  ("dgst", "-sha256", "-sign", key, "-out", signature, pem)]:
        assert openssl(*words).returncode == 0
    verify = ("dgst", "-sha256", "-verify", public, "-signature", signature)
    assert (openssl(*verify, pem).returncode, openssl(*verify, key).returncode) == (0, 1)


@pytest.mark.parametrize("format, loaded", [("json", False), ("pem", True)])
def test_libcrypto_is_loaded_only_for_pem(format, loaded):
    done = subprocess.run([PROGRAM, "curve", "--order", "10007", "--format", format],
                          env={"LD_DEBUG": "libs"}, capture_output=True, check=True)
    assert (b"libcrypto" in done.stderr) == loaded


@pytest.mark.parametrize("options", REQUESTS)
def test_pari_runs_the_gp_script(options):
    printed = curve(options)
    check = "judge_order(E, q, N); print([E.j, N, ellisoncurve(E, G), ellmul(E, G, n), n * h])"
    script = output(f"curve {options} --format gp") + check.replace("E.j", f"E.j == {printed['j']}")
    assert gp(script) == f"[1, {printed['order']}, 1, [0], {printed['order']}]"


def test_the_curves_of_one_script_keep_apart():
    script = output(f"curve {CYCLE} --format gp")
    assert gp(script + "print([N == q_2, N_2 == q, ellmul(E_2, G_2, q)])") == "[1, 1, [0]]"


def test_sage_and_magma_scripts():
    """Neither system is packaged for the tests, so this pins the text."""
    def code(options):
        return [line for line in output("curve " + options).splitlines() if line[0] not in "#/"]

    assert code("-q 7 --order 13 --format sage") == [
        "D = -3", "q = 7", "F = GF(q)", "a = F(0)", "b = F(3)", "E = EllipticCurve([a, b])",
        "N = 13", "G = E(F(1), F(2))", "n = 13", "h = 1"]
    assert code("-q 7 --order 13 --format magma")[2:8] == [
        "F := GF(q);", "a := F!(0);", "b := F!(3);", "E := EllipticCurve([a, b]);", "N := 13;",
        "G := E![F!(1), F!(2)];"]
    assert code("-D -4 -q 25 --format sage")[2:4] == [
        "F = GF(q, 'z', modulus=GF(5)['x']([1, 1, 1]))", "z = F.gen()"]
    assert code("-D -4 -q 25 --format magma")[2] == (
        "F<z> := ext<GF(5) | Polynomial(GF(5), [1, 1, 1])>;")


@pytest.mark.parametrize("options", REQUESTS)
def test_std_curves_holds_the_same_curves(options):
    def element(value):
        if "raw" in value:
            return str(int(value["raw"], 16))
        return " + ".join(f"{term['coeff']}*z^{term['power']}" for term in value["poly"]) or "0"

    ours, theirs = curve(options), json.loads(output(f"curve {options} --format std-curves"))
    pairs = zip([ours, *ours.get("more_curves", [])], theirs.get("curves", [theirs]), strict=True)
    for own, other in pairs:
        assert {"name", "category", "desc", "field", "form", "order", "cofactor"} <= other.keys()
        assert other["field"]["type"] == ("Extension" if "p" in own else "Prime")
        assert (int(other["order"], 16), int(other["cofactor"], 16)) == (
            int(own["subgroup_order"]), int(own["cofactor"]))
        model, keys = {"Weierstrass": (own, "ab"), "Montgomery": (own.get("montgomery"), "AB"),
                       "TwistedEdwards": (own.get("edwards"), "ad")}[other["form"]]
        values = [(model[key], other["params"][key.lower()]) for key in keys]
        values += [(model["generator"][key], other["generator"][key]) for key in "xy"]
        assert gp("".join(f"print1({a} == {element(b)});" for a, b in values)) == "1111"


def test_text_has_the_facts_and_no_verdict():
    text = output("curve -q 1009 --order 1009")
    for label in ("generator", "subgroup", "cofactor", "twist factors", "embedding", "warning"):
        assert re.search(f"^{label} ", text, re.MULTILINE)
    assert "secure" not in text and "safe" not in text


@pytest.mark.parametrize("options, cause", [
    ("-D -23 -q 13^3 --format pem", "prime fields"),
    ("-D -163 --bits 700 --format pem", "661"),
    ("-D -7 -q 23 --effort 0 --format std-curves", "effort 0"),
    ("-q 2^607-1 --supersingular --format xml", "std-curves, pem")])
def test_refusals(options, cause):
    assert cause in refusal("curve " + options)
