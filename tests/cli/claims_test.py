"""verify checks every claim of every curve in a file, in each format."""

import base64
import copy
import json
import random
import subprocess

import pytest

from oracle import curve, gp, output, refusal, run

CYCLE = "curve -q 101 --order 97 --cycle --format json"
ED25519 = "-q 2^255-19 --order 8*(2^252+27742317777372353535851937790883648493)"


def verdict(given, options=""):
    data = given if isinstance(given, bytes) else json.dumps(given).encode()
    done = run(f"verify - --format json --threads 1 {options}", data)
    assert done.stdout, done.stderr
    return {**json.loads(done.stdout), "status": done.returncode, "log": done.stderr.decode()}


def false_claims(answer):
    return [claim["claim"] for claim in answer["claims"] if claim["standing"] == "false"]


def test_a_false_second_curve():
    printed = json.loads(output(CYCLE))
    assert verdict(printed)["counts"]["proved"] == 2
    printed["more_curves"][0]["b"] = "1"
    answer = verdict(printed)
    assert (answer["status"], answer["accepted"], answer["order"]) == (1, False, "false")
    assert [each["verdict"] for each in answer["curves"]] == ["proved", "false"]
    assert "111 points" in answer["order_detail"]


@pytest.mark.parametrize("key, value", [
    ("generator", {"x": "1", "y": "1"}), ("subgroup_order", "89"), ("cofactor", "2"),
    ("class_number", "4"), ("j", "1"), ("trace", "-5"), ("embedding_degree", 48)])
def test_a_false_claim_is_named(key, value):
    answer = verdict({**json.loads(output(CYCLE)), key: value})
    assert answer["status"] == 1 and key in false_claims(answer["curves"][0])


def test_what_is_not_checked_is_listed():
    answer = verdict({**curve("-q 23 --order 16"), "secure": True, "audit": {"by": "\x1b[2J"}})
    assert answer["unchecked"] == ["audit", "plan", "secure", "warnings"]
    replaced = verdict(curve("-q 23 --order 16"), "-a 5 -b 15")
    assert replaced["status"] == 0 and {"generator", "j"} <= set(replaced["unchecked"])
    claim = {"q": 23, "a": 1, "b": 1, "order": 28, "D": -19, "embedding_degree": "none"}
    assert verdict(claim, "-D -76")["unchecked"] == ["D", "embedding_degree"]


@pytest.mark.parametrize("key", ["D", "d", "disc", "Discriminant", "Discriminant (D)", "|D|"])
def test_each_spelling_of_a_key_is_checked(key):
    claim = {"q": 23, "a": 7, "b": 22, "order": 16}
    assert (verdict({**claim, key: -11})["status"], verdict({**claim, key: -7})["status"]) == (1, 0)
    assert verdict(f"P,A,B,N,{key}\n23,7,22,16,-11".encode())["cm_field"] == "false"


def test_only_its_own_field_or_note_withdraws_the_claim_of_a_ring():
    moved = curve("--supersingular -q 1019 -D -3 -a 1")
    assert moved["field_only"] and verdict({**moved, "notes": []})["status"] == 0
    assert verdict({**moved, "field_only": False})["ring"] == "false"
    del moved["field_only"]  # As commit 22617a0 wrote it.
    assert verdict(moved)["status"] == 0
    assert verdict({**moved, "notes": [], "name": moved["notes"][0]})["ring"] == "false"
    ordinary = {"q": 23, "a": 7, "b": 22, "order": 16, "D": -28, "notes": moved["notes"]}
    assert verdict(ordinary)["ring"] == "false"


def random_requests(generator):
    for _ in range(24):
        model = generator.choice(["weierstrass", "weierstrass", "montgomery", "edwards"])
        field = generator.choice([
            {"D": generator.choice([-3, -11, -163, -971]), "bits": generator.randrange(40, 130),
             "seed": generator.randrange(99), "cofactor": 4 if model != "weierstrass" else 1},
            {"order": 4 * generator.randrange(2**40, 2**60)},
            {"D": -7, "q": "(2^61-1)^3" if model == "weierstrass" else "11^15"},
            {"q": generator.choice([2**62 - 57, 1000003**2]), "supersingular": True}])
        yield {**field, "model": model}
    yield {"order": 2**61 - 1, "cycle": True}
    yield {"D": -7857907, "q": "2^255-19", "trace": -85737960593035654572250192257530476623}


def leaves(value, path=()):
    if isinstance(value, (dict, list)):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*path, key))
    else:
        yield path, value


# These say nothing of the curve, or are listed as unchecked. A higher bound is mostly true too.
NO_CLAIMS = {"line", "plan", "notes", "warnings", "name", "desc", "category", "type", "form",
             "embedding_degree_bound", "field_only"}


def falsified(document, path, value):
    if isinstance(value, bool):
        value = not value
    elif value is None or isinstance(value, int):
        value = (value or 6) + 1
    elif path[-1] in ("D", "cm_disc"):
        value = str(int(value) * 1009**2 - 4)
    elif path[-1] == "field_polynomial":
        value = f"z*({value})"
    else:
        value = hex(int(value, 16) + 1) if value.startswith("0x") else f"{value} + 1"
    changed = place = copy.deepcopy(document)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return changed


def written(format):
    requests = "".join(json.dumps(each) + "\n" for each in random_requests(random.Random(1)))
    return run(f"batch - --format {format} --quiet --effort 2", requests.encode()).stdout


@pytest.mark.parametrize("format", ["json", "std-curves"])
def test_what_we_write_is_accepted_and_no_falsified_claim_is(format):
    text = written(format)
    documents = [each for each in map(json.loads, text.splitlines()) if "error" not in each]
    answer = verdict(text)
    assert answer["status"] == 0 and len(documents) > 18
    assert answer["counts"]["proved"] + answer["counts"]["probable"] == len(documents) + 1
    generator = random.Random(2)
    changes = [(document, path, value) for document in documents for path, value in leaves(document)
               if not NO_CLAIMS & set(path)]
    # Each kind of claim, up to three times.
    generator.shuffle(changes)
    kinds = {}
    for change in changes:
        kinds.setdefault(tuple(key for key in change[1] if isinstance(key, str)), []).append(change)
    chosen = [change for kind in kinds.values() for change in kind[:3]]
    answer = verdict("".join(json.dumps(falsified(*each)) + "\n" for each in chosen).encode())
    refuted = {each["line"] for each in answer["curves"] if each["verdict"] == "false"}
    assert [change[1:] for line, change in enumerate(chosen, 1) if line not in refuted] == []
    assert len(kinds) > 25 and answer["status"] == 1


def contents_in(der, start=0, end=None):
    """Where the contents of each element end, but for sequences and identifiers."""
    while start < (end or len(der)):
        extra = der[start + 1] - 128 if der[start + 1] > 127 else 0
        first = start + 2 + extra
        last = first + (int.from_bytes(der[start + 2:first], "big") if extra else der[start + 1])
        if der[start] == 0x30:
            yield from contents_in(der, first, last)
        elif der[start] != 6:
            yield last - 1
        start = last


def test_a_pem_is_accepted_and_no_falsified_claim_of_it_is():
    text = written("pem")
    blocks = [base64.b64decode(block.split(b"-----")[0]) for block in text.split(b"S-----\n")[1::2]]
    assert verdict(text)["counts"]["proved"] == len(blocks) > 12
    changed = []
    for der in blocks:
        version, *places = contents_in(der)
        assert len(places) == 6  # p, a, b, the generator's y, n and h.
        changed += [der[:i] + bytes([der[i] ^ 2]) + der[i + 1:] for i in places]
    assert {each["verdict"] for each in verdict(b"".join(changed))["curves"]} == {"false"}


def ecparam(*words):
    return subprocess.run(["openssl", "ecparam", *words], capture_output=True, check=True).stdout


@pytest.mark.parametrize("options", [
    "", "-outform DER", "-conv_form compressed", "-conv_form hybrid", "-text", "-genkey"])
def test_the_explicit_parameters_of_openssl(options):
    data = ecparam("-name", "prime256v1", "-param_enc", "explicit", *options.split())
    answer = verdict(data)
    first = answer.get("curves", [answer])[0]
    assert (answer["status"], first["verdict"], first["unchecked"]) == (0, "proved", ["seed"])
    assert ("outside the PEM" in answer["log"]) == (options == "-text")


def test_what_cannot_be_checked_is_passed_over_by_name():
    binary = ecparam("-name", "sect163k1", "-param_enc", "explicit")
    named = ecparam("-name", "secp256k1")
    assert "binary" in refusal("verify -", binary) and "explicit" in refusal("verify -", named)
    answer = verdict(binary + named + ecparam("-name", "secp256k1", "-param_enc", "explicit"))
    assert (answer["status"], answer["counts"]["passed_over"]) == (0, 2)
    assert answer["curves"][2]["D"] == "-3"


def test_a_category_of_std_curves():
    def entry(name, form, order, cofactor, generator=None, **params):
        return {"name": name, "field": {"type": "Prime", "p": hex(q), "bits": 255}, "form": form,
                "params": {key: {"raw": hex(value % q)} for key, value in params.items()},
                "generator": {key: {"raw": hex(value) if value else ""}
                              for key, value in zip("xy", generator or (0, 0))},
                "order": hex(order), "cofactor": hex(cofactor)}

    q, n = 2**255 - 19, 2**252 + 27742317777372353535851937790883648493
    d, y = -121665 * pow(121666, -1, q), 4 * pow(5, -1, q) % q
    x, i, v = map(int, gp(f"y = Mod({y}, {q}); foreach([(y^2 - 1) / (1 + {d} * y^2), -y^0,"
                          "(9^3 + 486662 * 81 + 9) * y^0], s, print(lift(sqrt(s))))").split())
    category = {"name": "25519", "desc": "", "curves": [
        entry("X", "Montgomery", n, 8, (9, v), a=486662, b=1),
        entry("Ed", "TwistedEdwards", n, 8, (x, y), a=-1, d=d),
        entry("scaled", "Edwards", n, 8, (3 * i * x % q, 3 * y % q), c=3, d=-d * pow(3, -4, q)),
        entry("no generator", "Montgomery", n, 8, a=486662, b=1),
        {"name": "B-163", "field": {"type": "Binary", "degree": 163}, "form": "Weierstrass"},
        entry("wrong", "Montgomery", n, 4, a=486662, b=1)]}
    text = json.dumps(category, indent=1).encode()
    assert [each["verdict"] for each in verdict(text)["curves"]] == ["proved"] * 4 + [
        "passed_over", "false"]
    line = text.decode().splitlines().index('   "name": "B-163",')
    assert f"line {line} (B-163): passed over: its field is binary" in run(
        "verify -", text).stdout.decode()


def pbc_parameters():
    """One file of each type, with the numbers of small members of its family."""
    def ordinary(kind, q, t, k):
        E = curve(f"-q {q} --trace {t}")
        r = int(E["subgroup_order"])
        nk, nqr, *f = map(int, gp(
            f"print(ellcard(ellinit([{E['a']}, {E['b']}], ffgen([{q}, {k}]))));"
            f"print(lift(znprimroot({q}))); f = lift(ffinit({q}, {k // 2}));"
            f"for (i = 0, {k // 2 - 1}, print(polcoef(f, i)))").split())
        return dict(type=kind, q=q, n=E["order"], h=E["cofactor"], r=r, a=E["a"], b=E["b"], k=k,
                    nk=nk, hk=nk // r**2, nqr=nqr, **{f"coeff{i}": c for i, c in enumerate(f)})

    solinas = dict(r=11, exp2=3, exp1=1, sign1=1, sign0=1)
    E = curve("-D -7 -q 3389 --trace 2")
    alpha = gp("print(select(c -> polisirreducible(Mod(1, 103) * ((x^6 + c)^2 + 1)), [1..50])[1])")
    return [dict(type="a", q=131, h=12, **solinas), dict(type="a1", p=139, n=35, l=4),
            dict(type="e", q=3389, h=28, a=E["a"], b=E["b"], **solinas),
            dict(type="f", q=103, r=97, b=curve("-q 103 --order 97")["b"], beta=102, alpha0=alpha,
                 alpha1=1),
            ordinary("d", 197, 15, 6), ordinary("g", 283, 33, 10)]


def test_the_parameters_of_pbc():
    def text(parameters):
        return "".join(f"{key} {value}\n" for key, value in parameters.items()).encode()

    files = pbc_parameters()
    answer = verdict(b"".join(map(text, files)) + b"type i\nm 97\n")
    assert [(each["verdict"], each["unchecked"]) for each in answer["curves"]] == [
        ("proved", [])] * 6 + [("passed_over", [])]
    # Other values of the remaining keys may serve as well.
    changed = [{**each, key: int(each[key]) + 1} for each in files for key in each
               if key in ("q", "p", "n", "h", "l", "r", "k", "nk", "hk", "exp1", "sign0")]
    changed += [{**files[3], "beta": 4}, {**files[3], "alpha1": 0}, {**files[4], "nqr": 4},
                {**files[4], "coeff0": 0}]
    assert verdict(b"".join(map(text, changed)))["counts"]["false"] == len(changed)


@pytest.mark.parametrize("options", [
    "-A 486662", "-A 486662 -B 4", "--model montgomery -a 486662 -b 1", "-a -1 -d -121665/121666"])
def test_other_models_as_options(options):
    assert "order       proved" in output(f"verify {ED25519} {options}")
    assert run(f"verify {ED25519}+8 {options}").returncode == 1


@pytest.mark.parametrize("claims, expected", [
    ({"order": 28, "cofactor": 4, "generator": [13, 7], "embedding_degree": 3}, "proved"),
    ({"order": 28, "cofactor": 4, "generator": [3, 10]}, "false"),
    ({"order": 28, "cofactor": 4, "generator": [4, 0]}, "false"),
    ({"order": 28, "cofactor": 4, "embedding_degree": 5}, "false"),
    ({"n": 7, "h": 4, "gx": 13, "gy": 7}, "proved"), ({"order": 7, "cofactor": 4}, "proved"),
    ({"order": 7, "cofactor": 3}, "false"),
    ({"order": 28, "field_discriminant": -19, "frobenius_conductor": 2}, "proved"),
    ({"order": 28, "field_discriminant": -19, "frobenius_conductor": -2}, "false"),
    ({"order": 28, "field_discriminant": -76}, "false")])
def test_claims_as_people_write_them(claims, expected):
    assert gp("E = ellinit([1, 1], 23); print([ellcard(E), ellorder(E, [13, 7])])") == "[28, 7]"
    assert verdict({"q": 23, "a": 1, "b": 1, **claims})["verdict"] == expected


def test_the_model_that_a_file_leaves_unsaid():
    claim = {"p": "2^255-19", "order": ED25519.split()[-1]}
    assert verdict({**claim, "A": 486662})["verdict"] == "proved"
    assert verdict({**claim, "a": -1, "d": "-121665/121666"})["verdict"] == "proved"
    assert "montgomery" in verdict({**claim, "A": 486662, "B": 1})["notes"][0]


def test_other_models_in_a_table():
    n = 2**252 + 27742317777372353535851937790883648493
    table = ("model,q,a,b,d,order\n" f"montgomery,2^255-19,486662,1,,{8 * n}\n"
             f"edwards,2^255-19,-1,,-121665/121666,{8 * n}\n")
    assert verdict(table.encode())["counts"]["proved"] == 2


def test_pasted_notation():
    x = 4965661367192848881
    p = 36 * x**4 + 36 * x**3 + 24 * x**2 + 6 * x + 1
    r = p - 6 * x**2
    for b in ("3/(i+9)", "3*(i+9)^-1", "0x3/(9+i)"):
        assert "order       proved" in output(
            f"verify -q {p}^2 --field-polynomial i^2+1 -a 0 -b {b} --order {r * (2 * p - r)}")
    # OpenSSL's own lines for secp256k1.
    words = ecparam("-name", "secp256k1", "-param_enc", "explicit", "-text", "-noout").decode()
    prime, b, order = (words.split(start)[1].split(end)[0] for start, end in [
        ("Prime:", "A:"), ("B:", "Generator"), ("Order:", "Cofactor")])
    assert "order       proved" in output(f"verify -q '{prime}' -a 0 -b '{b}' --order '{order}'")


GOOD = b'{"q": 23, "a": 7, "b": 22, "order": 16}\n'


@pytest.mark.parametrize("data, cause", [
    (b'{"q": 23, "a": 7,\n "b": 22, "N": "1e9"}', "line 1: N cannot be read"),
    (b'{\n"q": 23,\n"a": 7,\n"b" 22\n}', "not valid JSON at line 4, after the key 'b'"),
    (b'{"q": 23, "a": 7, "b": 22, "order": 16, "n": 16}', "order is given twice, also as n"),
    (b'{"q": 23, "a": 7, "a": 8, "b": 22, "order": 16}', "a is given twice"),
    (b'{"q": 23, "a": 7, "order": 16}', "b is missing"),
    (b"q,a,b,trace\n23,7,22,(8)", "negative number"),
    (b"type a\nq 131\nr eleven\n", "r, at line 3, needs one decimal number"),
    (b"type d\nq 131\n", "r is missing"),
    (b"-----BEGIN EC PARAMETERS-----\nMAMCAQE=\n-----END EC PARAMETERS-----", "field is missing"),
    (b"-----BEGIN EC PARAMETERS-----\nMAMCAQE=\n", "no END"),
    (b"q = 23;\na = Mod(7, q);\n", "not JSON")])
def test_an_error_names_the_place_in_the_words_of_the_file(data, cause):
    assert cause in refusal("verify -", data)


def test_an_unreadable_entry_is_never_accepted():
    answer = verdict(GOOD + GOOD[:-3] + b"\n" + GOOD)
    assert [each["verdict"] for each in answer["curves"]] == ["proved", "unreadable", "proved"]
    assert (answer["status"], answer["accepted"]) == (2, False)
    assert verdict(GOOD.replace(b"23", b"25000"))["status"] == 1
    assert "only -D" in refusal("verify - -a 1", GOOD + GOOD)
