"""`cmcrt search` lists what published tables and exhaustive searches in PARI list."""

import csv
import functools
import itertools
import json
import random

import pytest

from oracle import LONG, ROOT, backends, curve, each_backend, gp, judge, output, refusal, run

BLS_X = -0xd201000000010000
BLS_R = BLS_X**4 - BLS_X**2 + 1
ED25519_R = 2**252 + 27742317777372353535851937790883648493
EACH_BACKEND = each_backend()
BACKENDS = [name for name, runs in backends().items() if runs]
BEST = BACKENDS[-1]
FAMILY_LISTS = [("mnt6", 10**8, 1024), ("mnt3", 10**7, 1024), ("freeman", 2 * 10**8, 512)]


def search(options):
    return [{key: int(value) for key, value in json.loads(line).items()}
            for line in output(f"search {options} --format json").splitlines()]


def triples(options):
    return [[row["D"], row["q"], row["trace"]] for row in search(options)]


def listed(name):
    with open(ROOT / f"tests/data/search/{name}.tsv", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def pari(*expressions, setup=""):
    script = f'read("{ROOT}/tests/cli/search.gp");\n{setup};\n' + "".join(
        f"print({each})\n" for each in expressions)
    return [json.loads(line) for line in gp(script).splitlines()]


def check_the_lists_of_fields(backend, limit):
    for (q, bound), rows in itertools.groupby(listed("fields"),
                                              lambda row: (row["q"], row["complete_to"])):
        most = min(int(bound), limit)
        assert triples(f"-q {q} --max-D {most} --backend {backend}") == [
            [int(row["D"]), int(q), int(row["t"])] for row in rows if -int(row["D"]) <= most]


def check_the_list_of_a_family(backend, family, most, bits):
    rows = search(f"--family {family} --max-D {most} --max-bits {bits} --backend {backend}")
    assert rows == sorted(rows, key=lambda row: (-row["D"], row["q"], row["trace"]))
    assert sorted((row["D"], row["q"].bit_length(), row["x"]) for row in rows) == sorted(
        (int(row["D"]), int(row["bits"]), int(row["x"])) for row in listed("families")
        if row["family"] == family and -int(row["D"]) <= most)


@pytest.mark.parametrize("backend", EACH_BACKEND)
def test_the_lists_of_fields(backend):
    check_the_lists_of_fields(backend, 10**15 if LONG else 10**7 if backend == BEST else 10**6)


@pytest.mark.parametrize("backend", EACH_BACKEND)
@pytest.mark.parametrize("family, bound, bits", FAMILY_LISTS)
def test_the_lists_of_families(backend, family, bound, bits):
    most = bound if LONG else bound // (5 if backend == BEST else 50)
    check_the_list_of_a_family(backend, family, most, bits)


def test_mnt4_has_the_partners_of_mnt6():
    six, four = (search(f"--family mnt{k} --max-D 10^6 --min-bits 40 --max-bits 600")
                 for k in (6, 4))
    assert len(six) > 10
    assert [(row["D"], row["q"], row["order"]) for row in four] == [
        (row["D"], row["order"], row["q"]) for row in six]


def test_published_curves_are_found():
    for row in listed("published"):
        size, q, t, r = -int(row["D"]), int(row["q"]), int(row["t"]), int(row["r"])
        family = "freeman" if row["k"] == "10" else f"mnt{row['k']}"
        found = search(f"--family {family} --min-D {size - 50000} --max-D {size + 50000} "
                       f"--max-bits 300 --cofactor {(q + 1 - t) // r}")
        assert (-size, q, t, r) in [(f["D"], f["q"], f["trace"], f["subgroup"]) for f in found]


@pytest.mark.parametrize("q, most, sizes", [
    (BLS_R, 10968, [8, 10968]), (ED25519_R, 10**5, [3355, 3931, 13651, 29563, 86683])])
def test_published_curves_with_cofactor_4(q, most, sizes):
    assert [-row["D"] for row in search(f"-q {q} --max-D {most} --cofactor 4")] == sizes


CONDITIONS = {
    "": "has(N, [1])",
    "--cofactor 2": "has(N, [2])",
    "--cofactor 12": "has(N, [12])",
    "--max-cofactor 100": "has(N, [1 .. 100])",
    "--prime-twist": "has(N, [1]) && has(M, [1])",
    "--cofactor 4 --twist-cofactor 4": "has(N, [4]) && has(M, [4])",
    "--max-cofactor 30 --max-twist-cofactor 50": "has(N, [1 .. 30]) && has(M, [1 .. 50])",
    "--max-cofactor 9 --min-order {q}": "has(N, [1 .. 9]) && N >= q",
    "--max-cofactor 9 --max-order {q}": "has(N, [1 .. 9]) && N <= q",
    "--max-cofactor 8 --order-mod 12:1,4,11": "has(N, [1 .. 8]) && setsearch([1, 4, 11], N % 12)",
    "--cycle --max-twist-cofactor 200":
        "N > 3 && has(N, [1]) && has(M, [1 .. 200]) && has(2 * N + 2 - q, [1 .. 200])",
}


def test_each_condition_against_an_exhaustive_search():
    seen = dict.fromkeys(CONDITIONS, 0)
    for q in [5, 7, 13, 257, 1009, 65537, 10**6 + 3, 2**31 - 1, 2**50 - 27, 2**50 + 55, 2**61 - 1,
              2**64 - 2**32 + 1, 2**89 - 1]:
        expected = pari(*(f"where(rows, (N, M, q) -> {test})" for test in CONDITIONS.values()),
                        setup=f"rows = field_rows({q}, 60000)")
        for options, rows in zip(CONDITIONS, expected, strict=True):
            request = f"-q {q} --max-D 60000 {options.format(q=q)}"
            seen[options] += len(rows)
            if rows or run(f"search {request}").returncode == 0:  # Congruences may refuse it.
                assert triples(request) == rows, request
    assert min(seen.values()) > 5


def test_fields_of_each_shape_on_each_back_end():
    """The sizes lie at the ends of limbs, and the powers of 2 in q - 1 at those of digits."""
    draw, seen = random.Random(1), 0
    shapes = [(24, 1), (51, 8), (52, 2), (76, 9), (102, 3), (103, 16), (154, 47), (155, 1),
              (258, 96), (259, 2), (381, 1), (518, 7), (519, 32), (753, 15)]
    for bits, twos in shapes + [(1100, 2), (2000, 3)] * LONG:
        m = (1 << bits - twos) - 1 - 2 * draw.randrange(1 << bits - twos - 8)
        most = 40000 if LONG else 12000 if bits < 400 else 3000
        q, rows = pari("q", f"where(field_rows(q, {most}), (N, M, q) -> has_at_most(N, 2^16))",
                       setup=f"m = {m}; while (!ispseudoprime(q = m << {twos} + 1), m -= 2)")
        seen += len(rows) > 0
        for backend in BACKENDS:
            assert triples(f"-q {q} --max-D {most} --max-cofactor 2^16 --backend {backend}") == rows
    assert seen > 10


@pytest.mark.parametrize("size", [10**9 + 7, 10**12, 10**15 - 10**5])
def test_a_curve_planted_at_a_large_discriminant_is_found(size):
    D, q, t = pari("[D, q, t]", setup=(
        f"D = -{size}; while (D % 8 != 5 || !isfundamental(D), D--); t = 2^100 + 1; "
        "while (!ispseudoprime(q = (t^2 - 3^80 * D) / 4) || !ispseudoprime(q + 1 - t), t += 2)"))[0]
    assert [D, q, t] in triples(f"-q {q} --min-D {-D - 5000} --max-D {-D + 5000}")


@pytest.mark.parametrize("k", [3, 4, 6])
def test_families_with_cofactors_against_an_exhaustive_search(k):
    cases = {f"--cofactor {h}": [h] for h in (1, 2, 3, 4, 5, 12)} | {
        "--max-cofactor 6": [1, 2, 3, 4, 5, 6]}
    expected = pari(*(f"family_rows({k}, {each}, 26, 10^5)" for each in cases.values()))
    for options, rows in zip(cases, expected, strict=True):
        assert triples(f"--family mnt{k} --max-D 10^5 --min-bits 1 --max-bits 26 {options}") == rows
    assert len(expected[-1]) > 100


@functools.cache
def whole():
    return search("-q 2^127-1 --max-D 3*10^6 --max-cofactor 4 --threads 1")


def test_threads_ranges_and_counts_give_parts_of_one_list():
    common = "-q 2^127-1 --max-cofactor 4"
    assert search(f"{common} --max-D 3*10^6 --threads 5") == whole()
    assert search(f"{common} --max-D 10^14 --count 7") == whole()[:7]
    assert search(f"{common} --min-D {-whole()[9]['D']} --max-D {-whole()[30]['D']}") == (
        whole()[9:31])


def test_a_modulus_of_63_bits():
    row = whole()[5]
    assert search("-q 2^127-1 --max-cofactor 4 --max-D 3*10^6 "
                  f"--order-mod 2^63:{row['order']}") == [row]


def test_a_curve_without_D_is_that_of_the_first_row():
    assert curve("-q 2^255-19 --cofactor 1")["D"] == "-15203"
    assert int(curve("-q 2^255-19 --max-cofactor 8 --model edwards")["order"]) % 4 == 0
    first = curve("-q 2^127-1 --max-cofactor 4")
    assert (int(first["D"]), int(first["order"])) == (whole()[0]["D"], whole()[0]["order"])


def test_published_members_of_the_sparse_families():
    (bn,) = search("--family bn -x 4965661367192848881")
    (bls,) = search(f"--family bls12 -x {BLS_X}")
    assert bn["q"] == 0x30644e72e131a029b85045b68181585d97816a916871ca8d3c208c16d87cfd47
    assert (bls["subgroup"], bls["cofactor"]) == (BLS_R, 0x396c8c005555e1568c00aaab0000aaab)


@pytest.mark.parametrize("form", ["csv", "json"])
@pytest.mark.parametrize("options, k", [
    ("--family bn --bits 160 --seed 3 --count 2", 12),
    ("--family bls12 --bits 200 --count 2", 12),
    ("--family bls24 --bits 220 --count 2", 24),
    ("--family cocks-pinch --embedding-degree 7 --subgroup 2^127-1 -D -20 --count 2", 7),
    ("--family mnt4 --max-D 10^5 --max-bits 200 --cofactor 2 --count 2", 4),
    ("--family freeman --max-D 10^6 --max-bits 200 --count 2", 10)])
def test_rows_go_into_batch_without_a_warning(options, k, form):
    rows = output(f"search {options} --format {form}")
    done = run("batch - --format json --quiet", rows.encode())
    assert (done.returncode, done.stderr) == (0, b"")
    curves = [json.loads(line) for line in done.stdout.splitlines()]
    judge(curves)
    assert [(int(c["q"]), int(c["subgroup_order"]), int(c["embedding_degree"]))
            for c in curves] == [(row["q"], row["subgroup"], k) for row in search(options)]
    assert len(curves) == 2


def test_a_small_sparse_family_is_listed_whole():
    (expected,) = pari("[x | x <- [-2000 .. 2000], exponent(q(x)) == 43 && isprime(q(x)) && "
                       "isprime(q(x) - 6 * x^2)]",
                       setup="q = (x -> 36 * x^4 + 36 * x^3 + 24 * x^2 + 6 * x + 1)")
    assert sorted(row["x"] for row in search("--family bn --bits 44 --count 1000")) == expected
    assert expected


@pytest.mark.parametrize("family", [
    "bn --bits 44", "bls12 --bits 80",
    "cocks-pinch --embedding-degree 2 --subgroup 65537 -D -4 --max-order 2^44"])
def test_a_construction_is_refused_only_if_no_member_meets_the_conditions(family):
    rows = search(f"--family {family} --count 10^5")
    tests = {f"--order-mod {m}:{r}": f"N % {m} == {r}" for m in (4, 6, 7) for r in range(m)} | {
        f"--twist-cofactor {h}": f"has(M, [{h}])" for h in range(1, 13)}
    listed_rows = [[row["D"], row["q"], row["trace"]] for row in rows]
    expected = pari(*(f"where(rows, (N, M, q) -> {test})" for test in tests.values()),
                    setup=f"rows = {listed_rows}")
    refused = 0
    for condition, wanted in zip(tests, expected, strict=True):
        request = f"--family {family} --count 10^5 {condition}"
        if wanted:
            assert triples(request) == wanted
        else:
            refused += run(f"search {request}").returncode == 2
    assert rows and refused > 5


@pytest.mark.parametrize("options, q", [
    ("bn --bits 128 --seed 1", 202857113848414456873711227904931912473),
    ("bls12 --bits 128", 170611478383364325626196242400943947967),
    ("bls24 --bits 150 --seed 9", 993019938100299520319849517592659435546375877),
    ("cocks-pinch --embedding-degree 5 --subgroup 2^61-1 -D -3",
     348698908824957027597189167491238999203)])
def test_the_order_of_the_constructions_never_changes(options, q):
    assert triples(f"--family {options} --count 3")[2][1] == q


def test_plan_forecasts_a_range_without_scanning_it():
    plan = json.loads(output("plan -q 2^255-19 --max-D 10^12 --threads 4 --format json"))
    predicted = plan["predicted"]
    assert plan["max_D"] == str(10**12) and plan["shards"] > 1000
    assert predicted["cpu_seconds"] == pytest.approx(4 * predicted["seconds"]) != 0


def test_an_empty_result_names_its_range():
    done = run("search -q 2^255-19 --min-D 100 --max-D 15202 --format json --quiet")
    assert (done.returncode, done.stdout) == (0, b"")
    assert b"100 <= |D| <= 15202" in done.stderr


@pytest.mark.parametrize("options, cause", [
    ("--max-D 100", "either a field"),
    ("-q 101 --family bn", "either a field"),
    ("-q 101", "--max-D is missing"),
    ("-q 100 --max-D 10", "prime q"),
    ("-q 2^2203-1 --max-D 10", "2,000 bits"),
    ("-q 101 --max-D 10^15+1", "10^15"),
    ("-q 101 --min-D 11 --max-D 10", "above --max-D"),
    ("-q 101 --max-D 10 --count 0", "--count"),
    ("-q 101 --max-D 10 --max-bits 9", "does not go with"),
    ("-q 101 --max-D 10 --cofactor 2 --max-cofactor 3", "cofactor"),
    ("-q 101 --max-D 10 --order-mod 4", "--order-mod"),
    ("-q 2^255-19 --max-D 10^15 --cofactor 4 --prime-twist", "twist"),
    ("-q 2^255-19 --max-D 10^15 --cofactor 8 --twist-cofactor 8", "twist"),
    ("-q 2^255-19 --max-D 10^15 --order-mod 4:0,2", "mod"),
    ("-q 2^255-19 --max-D 10^15 --min-order 2^255+2^130", "order"),
    ("-q 2^255-19 --max-D 10^15 --cofactor 4 --cycle", "cycle"),
    ("--family mnt5 --max-D 10", "unknown family"),
    ("--family mnt6 --max-D 10", "--max-bits is missing"),
    ("--family mnt6 --max-D 10 --max-bits 3073", "3,072"),
    ("--family mnt6 --max-D 10 --max-bits 99 --cofactor 65", "limit of 64"),
    ("--family freeman --max-D 10 --max-bits 99 --cofactor 2", "prime order"),
    ("--family bn --bits 256 --prime-twist", "congruences"),
    ("--family bn --bits 256 --max-order 1000", "no order is within"),
    ("--family mnt6 --max-D 10 --max-bits 64 --min-order 2^65", "no order is within"),
    ("--family bn -x 8", "gives no curve"),
    ("--family bls12 -x 9", "1 mod 3"),
    ("--family bn --bits 4097", "--bits"),
    ("--family cocks-pinch --embedding-degree 5 --subgroup 2^127-1 -D -3", "divide r - 1"),
    ("--family cocks-pinch --embedding-degree 7 --subgroup 2^127-1 -D -4", "square")])
def test_refusals(options, cause):
    assert cause in refusal(f"search {options}")
