"""Files of requests, as people save them."""

import json

import pytest

from oracle import batch, gp, gp_value, output, refusal, run

CSV = "name,D,q,order,cycle\nfirst,-379,101,97,yes\nsecond é,,1009,\"1,000\",\n"
LARGE = 2**1279 - 1


def rows_of(data, options=""):
    done = run("batch - --format json " + options, data)
    return [json.loads(line) for line in done.stdout.splitlines()], done


@pytest.mark.parametrize("data", [
    CSV.encode(), CSV.encode("utf-8-sig"), CSV.encode("utf-16"), CSV.encode("utf-16-be"),
    CSV.encode("utf-32"), CSV.encode("cp1252"), CSV.strip().encode(),
    CSV.replace("\n", "\r\n").encode(), CSV.replace("\n", "\r").encode(),
    ("sep=;\nCurves to build\n\n" + CSV.replace(",", ";").replace("1;000", "1000")).encode(),
    CSV.replace(",", "\t").replace("1\t000", "1 000").encode(),
    ("# it's \"mine\n" + CSV.replace(",101,", ", =\"101\" ,") + ",,,,\n").encode(),
    "Q,--Order,Notes,Name,CYCLE\n101.0,97,\"a\nb\",first,TRUE\n1009,1000,,second é,NA".encode(),
    '{"name": "first", "q": 101, "order": "97", "cycle": true}\n\n'
    '{"name": "second é", "q": 1009, "order": 1000, "D": null, "cycle": false}'.encode(),
    json.dumps([{"name": "first", "q": 101, "order": 97, "cycle": 1},
                {"name": "second é", "q": [1009], "order": 1000}], indent=1).encode()])
def test_each_way_of_saving_gives_the_same_curves(data):
    rows, done = rows_of(data)
    assert done.returncode == 0, done.stderr
    assert [(row["name"], row["q"], row["order"], len(row.get("more_curves", [])))
            for row in rows] == [("first", "101", "97", 1), ("second é", "1009", "1000", 0)]


def test_a_long_json_number_keeps_its_digits():
    assert batch([{"q": LARGE, "supersingular": True, "effort": 0}])[0]["q"] == str(LARGE)


@pytest.mark.parametrize("good, header, bad, cause", [
    ("23,16", "q,order\n", "24,16", "not prime"),
    ("23,16", "q,order\n", '"23,16', "quote"),
    ("23,16", "q,order\n", "1,009,1000", "more cells"),
    ("23,16", "q,order\n", "5.7896E+76,16", "q cannot be read"),
    ("23,16", "q,order,search_limit\n", ",2^255-19,1", "gave up"),
    ("23,8", "q,trace\n", "23,(8)", "negative"),
    ("23,16", "q,order,cycle\n", "23,16,maybe", "true or false"),
    ('{"q": 23, "order": 16}', "\n", '{"q": 23, "order": 16', "not valid JSON"),
    ('{"q": 23, "order": 16}', "\n", '{"q": 23, "oder": 16}', "did you mean order"),
    ('{"q": 23, "order": 16}', "\n", '{"q": 23, "q": 29, "order": 16}', "twice"),
    ('{"q": 23, "order": 16}', "\n", "[" * 1000, "nested")])
def test_a_bad_row_spoils_no_other(good, header, bad, cause):
    rows, done = rows_of(f"{header}{good}\n{bad}\n{good}\n".encode())
    assert [(row["line"], row.get("j")) for row in rows] == [(2, "6"), (3, None), (4, "6")]
    assert done.returncode == 2 and cause in rows[1]["error"]
    assert "line 3: " + rows[1]["error"] in done.stderr.decode()


@pytest.mark.parametrize("data, cause", [
    (b"", "no requests"), (b"q,order\n", "no requests"), (b"23,16\n", "header"),
    (b"q,oder\n23,16\n", "line 1: 'oder' is unknown"), (b"q,p\n23,23\n", "twice"),
    (b"PK\x03\x04", "workbook"), (b"\x81\x8d\xff", "encoding")])
def test_a_bad_file_is_refused(data, cause):
    assert cause in refusal("batch -", data)


@pytest.mark.parametrize("options", ["", "--invariant j --subgroup-order 4"])
def test_rows_that_share_an_enumeration_get_the_curves_that_they_get_alone(options):
    D = -120003
    assert gp_value(f"qfbclassno({D})") % 4 == 0
    primes = gp_value(f"[q | q <- [(2^64 + t)^2 + {-D} | t <- [1..400]], ispseudoprime(q)][1..4]")
    text = "D,q\n-7,23\n" + "".join(f"{D},{q}\n" for q in primes)
    rows, done = rows_of(text.encode(), options)
    assert f"4 rows share the enumeration for D = {D}" in done.stderr.decode()
    for q, row in zip(primes, rows[1:], strict=True):
        del row["line"]
        assert row == json.loads(output(f"curve -D {D} -q {q} --format json {options}"))


def test_options_are_defaults_and_names_stay_text():
    data = b'name,q,order,a\n"x\nquit \x1b[2J",101,97,\nb,101,97,small\n'
    assert "x quit  [2J\n" in output("batch - -a -3", data)
    script = output("batch - -a -3 --format gp", data)
    assert "quit" not in script and gp(script + "print([a_2 == -3, ellcard(E_4)])") == "[1, 97]"
