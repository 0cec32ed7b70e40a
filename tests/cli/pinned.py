#!/usr/bin/env python3
"""The answers that a release gave, which never change.

As a program, it prints a line of tests/data/pinned_answers.jsonl for each command on standard
input. Run it with CMCRT_PROGRAM set to a build of the release that first answered them.
"""

import hashlib
import json
import shlex
import sys

from oracle import ROOT, output

CURVE_KEYS = ("D", "q", "field_polynomial", "j", "a", "b", "order", "generator", "montgomery",
              "edwards")


def curves_in(printed):
    return [{key: curve[key] for key in CURVE_KEYS if key in curve}
            for curve in [printed, *printed.get("more_curves", [])]]


def answer(command, options=""):
    """What is frozen of a command's result. Polynomials are long, so they are kept as a digest."""
    printed = json.loads(output(f"{command} {options} --format json --quiet"))
    if command.startswith("curve"):
        return curves_in(printed)
    for key in {"coefficients", "V", "W"} & printed.keys():
        printed[key] = hashlib.sha256(json.dumps(printed[key]).encode()).hexdigest()[:32]
    return printed


def changed(pinned, options=""):
    return [command for command in pinned if answer(command, options) != pinned[command]]


def as_row(command):
    """The options of a command by name, each with its list of values, or True for a flag."""
    row = {}
    for word in shlex.split(command)[1:]:
        if word.lstrip("-")[0].isalpha() and word.startswith("-"):
            values = row.setdefault(word.lstrip("-"), [])
        else:
            values.append(word)
    return {key: values or True for key, values in row.items()}


def pinned_answers(name="pinned_answers"):
    lines = (ROOT / f"tests/data/{name}.jsonl").read_text().splitlines()
    return {entry["command"]: entry["answer"] for entry in map(json.loads, lines)}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps({"command": line.strip(), "answer": answer(line.strip())},
                         separators=(",", ":")))
