"""A request keeps the answer that a release gave it. The files were recorded from commit 22617a0.

Never record a line again. If one fails, the change has broken that promise.
"""

import json

import pytest

from oracle import LONG, gp, output, published
from pinned import answer, as_row, changed, curves_in, pinned_answers

PINNED = pinned_answers()
CORRECTED = pinned_answers("pinned_corrections")  # From commit 69138c9.
# Ran is from commit 69138c9. The others take hours, and bench/record.py compares them.
LARGE = pinned_answers("pinned_large_answers")


def test_every_request_keeps_its_answer():
    assert len(PINNED) > 400
    assert changed(PINNED) == []


def test_the_portable_kernels_on_one_thread_give_them_too():
    curves = [command for command in PINNED if command.startswith("curve")]
    share = {command: PINNED[command] for command in curves[::1 if LONG else 9]}
    assert changed(share, "--backend portable --threads 1") == []


def test_one_file_of_them_all_gives_the_same_curves():
    curves = [command for command in PINNED if command.startswith("curve")]
    rows = "".join(json.dumps(as_row(command)) + "\n" for command in curves)
    printed = output("batch - --format json --quiet", rows.encode()).splitlines()
    assert [curves_in(json.loads(line)) for line in printed] == [PINNED[key] for key in curves]


@pytest.mark.skipif(not LONG, reason="./check --long")
def test_the_benchmark_cases_and_real_mnt_curves_keep_theirs():
    pinned = pinned_answers("pinned_long_answers")
    assert len(pinned) == 29
    assert changed(pinned | CORRECTED) == []


def test_a_correction_changed_only_a_generator():
    first = pinned_answers("pinned_long_answers")
    for command, (curve,) in CORRECTED.items():
        assert [key for key, value in first[command][0].items() if curve[key] != value] == [
            "generator"]
    assert CORRECTED


@pytest.mark.skipif(not LONG, reason="./check --long")
def test_ran_keeps_its_answer():
    command = "curve -D {D} -q {q}".format(**published("Ran"))
    assert answer(command) == LARGE[command]


@pytest.mark.parametrize("name", ["Ran", "MNT4-753", "MNT6-753"])
def test_a_large_pinned_curve_has_its_j_and_the_published_prime_order(name):
    row = published(name)
    (c,) = [c for curves in LARGE.values() for c in curves if c["q"] == row["q"]]
    assert (c["D"], c["order"]) == (row["D"], row["order"])
    assert gp("E = ellinit([{a}, {b}], {q}); G = [{x}, {y}]; N = {order}; print(E.j == {j}"
              " && ellisoncurve(E, G) && ispseudoprime(N) && ellmul(E, G, N) == [0])"
              .format(**c, **c["generator"])).strip() == "1"
