"""The options and commands that the help lists, and the former names that are still read."""

import json
import re

from oracle import backends, batch, output, refusal, run

PAPER = "-D -971 -q 1029167 --invariant j"


def test_the_help_lists_each_command_once_under_a_task():
    groups = re.findall(r"^([A-Z].*):\n((?:  [a-z]+  .*\n)+)", output("--help"), re.MULTILINE)
    listed = [line.split()[0] for _, lines in groups for line in lines.splitlines()]
    assert len(groups) > 4
    assert listed == re.search(r"name a command: (.*);", run("").stderr.decode())[1].split(", ")


def test_the_subgroup_of_the_class_group_has_two_names():
    new, old = (json.loads(output(f"curve {PAPER} {flag} 5 --format json"))
                for flag in ["--class-subgroup-order", "--subgroup-order"])
    assert new == old and (new["j"], new["plan"]["n"]) == ("763853", 5)
    assert "--class-subgroup-order" in refusal(
        f"curve {PAPER} --class-subgroup-order 5 --subgroup-order 3")
    request = {"D": -971, "q": 1029167, "invariant": "j"}
    rows = batch([request, request | {"subgroup_order": 5}, request | {"class_subgroup_order": 5},
                  request | {"subgroup_order": 5, "class_subgroup_order": 5}], "--subgroup-order 3")
    assert [row["plan"]["n"] for row in rows[:3]] == [3, 5, 5]
    assert "given twice" in rows[3]["error"]


def test_a_value_is_refused_by_the_name_that_it_was_given_under():
    assert "--search-limit must be from 1" in refusal("curve --order 23 --search-limit 0")
    (row,) = batch([{"order": 23, "Search Limit": 0}])
    assert row["error"].startswith("Search Limit must be from 1")


def test_backends_times_each_one_that_runs_here():
    times = json.loads(output("backends --format json"))
    available = [name for name, runs in backends().items() if runs]
    assert (list(times["seconds"]), times["default"]) == (available, available[-1])
    for seconds in times["seconds"].values():
        assert list(seconds) == ["curve", "roots", "search"]
        assert all(0 < each < float("inf") for each in seconds.values())
