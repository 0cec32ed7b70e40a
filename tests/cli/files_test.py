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


def asked(data, options="--quiet"):
    rows, done = rows_of(data.encode(), options)
    return [(row.get("D"), row.get("q")) for row in rows], done.returncode, done.stderr.decode()


@pytest.mark.parametrize("second", [
    "D,q,order\n-3,1009,1029", "order;q\n1029;1009", "\ufeffname\tq\tN\nx\t1009\t1029",
    "sep=;\nq;order\n1009;1029"])
def test_joined_files_lose_no_row(second):
    assert asked(f"D,q\n-7,23\n-379,101\n{second}") == (
        [("-7", "23"), ("-379", "101"), ("-3", "1009")], 0, "")


@pytest.mark.parametrize("data, options", [
    ("q,supersingular,cycle\n1019,Y,N\n1031,T,N", ""), ("name,order,cycle\na,97,n\nB,101,n", ""),
    ("name,D,invariant\nfirst,-7,j\nb,-11,j", "-q 23"), ("name,cycle\nA,n\nB,N", "-D -7 -q 23"),
    ("D,bits,cycle,prime_twist,supersingular\n-163,32,n,n,n\n-163,33,t,n,n", "")])
def test_values_that_spell_headings_stay_values(data, options):
    curves, status, log = asked(data, "--quiet " + options)
    assert (len(curves), status, log) == (2, 0, "")


def test_a_request_beside_results_keeps_its_options():
    rows, _ = rows_of(b"D,q,j,twist_order,model\n-7,23,6,32,montgomery")
    assert "montgomery" in rows[0]


def test_joined_json_loses_no_row():
    data = '{"D": -7, "q": 23} {"D": -7,\n"q": 29}\n[{"D": -7, "q": 37}]\n{\n"D": -7, "q": 43\n}'
    assert asked(data) == ([("-7", q) for q in ("23", "29", "37", "43")], 0, "")


@pytest.mark.parametrize("data, warnings", [
    ("name,D,q\n#1,-7,23\n#2,-379,101\nthird,-7,23", ["line 2: ignoring a comment", "line 3: "]),
    ("D,q\n# -3,1009\n# as in 2024, by hand\n-7,23", ["line 2: ignoring a comment"]),
    ('// {"D": -3, "q": 1009}\n{"D": -7, "q": 23}', ["line 1: ignoring a comment"]),
    ("D,q,\n-7,23,32", ["line 2: ignoring column 3"]),
    ("D,q,colour\n-7,23,red", ["ignoring the column 'colour'"]),
    ("D,q,q (bits)\n-7,23,5", ["ignoring the column 'q (bits)'"]),
    ("D,q,prime\n-7,23,yes", ["ignoring the column 'prime'"]),
    ('name,D,q\n",-3,1009\n",-7,23', ["line 2: a quoted cell"]),
    ("D,q\n-7,23\nq,order", ["line 3: ignoring a header"]),
    ("To do\nD,q\n-7,23", ["line 1: ignoring 'To do'"]),
    ('[{"D": -7, "q": 23},\n', ["cut short"])])
def test_no_option_hides_that_input_was_ignored(data, warnings):
    curves, status, log = asked(data)
    assert (curves, status) == ([("-7", "23")], 0)
    assert all(text in line for text, line in zip(warnings, log.splitlines(), strict=True)), log


@pytest.mark.parametrize("header", [
    "Discriminant (D),q,order", "CM discriminant,Field size (q),Order (N)", "|D|,Prime (p),#E"])
def test_headings_with_their_symbols(header):
    assert asked(f"{header}\n-28,23,16") == ([("-28", "23")], 0, "")


@pytest.mark.parametrize("data, cause", [
    ("-3,1009\nD,q\n-7,23", "line 1: it looks like a row"),
    ("Disc,q\n-3.79E+02,101\n-7,23", "line 2: Disc cannot be read: it is in scientific notation"),
    ("D;q\n-3,79E+02;101\n-7;23", "scientific notation"),
    ('{"field": {"p": 23}, "order": 16}\n{"D": -7, "q": 23}', "'field.p' is unknown")])
def test_a_row_that_cannot_be_meant_as_it_reads_is_refused(data, cause):
    curves, status, log = asked(data)
    assert (curves, status) == ([(None, None), ("-7", "23")], 2) and cause in log


@pytest.mark.parametrize("format", ["json", "std-curves", "pem"])
def test_a_file_of_curves_asks_for_their_fields_and_orders(format):
    for options in ("-D -971 -q 1029167 --subgroup 17", "-q 101 --order 97 --cycle",
                    "-q 1019 --supersingular"):
        first = json.loads(output(f"curve {options} --format json"))
        rows, done = rows_of(output(f"curve {options} --format {format}").encode(), "--quiet")
        assert [[row[key] for key in ("q", "order", "subgroup_order")] for row in rows] == [
            [each[key] for key in ("q", "order", "subgroup_order")]
            for each in [first, *first.get("more_curves", [])]]
        assert done.returncode == 0 and b"taking only the field" in done.stderr
