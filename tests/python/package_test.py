"""The package gives what the command gives, and refuses in its own words."""

import json
import logging
import pickle
import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import cmcrt
from oracle import ROOT, gp_value, output
from pinned import as_row, pinned_answers

HERE = Path(__file__).parent


class Foreign:
    """Like Sage's integers, it is no int."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


def keywords_of(command):
    return {key.replace("-", "_"): value if value is True or len(value) > 1 else value[0]
            for key, value in as_row(command).items()}


def test_as_a_user_and_silently(cluster, site):
    run = cluster.launch(sys.executable, HERE / "as_a_user.py",
                         cluster.coordinator(threads=1).address, env={"PYTHONPATH": str(site)})
    assert (run.output(), run.log) == (f"all is well with {site}/cmcrt/__init__.py\n", "")


def test_the_pinned_curves():
    for command, answer in list(pinned_answers().items())[::3]:
        if not command.startswith("curve"):
            continue
        first = cmcrt.curve(**keywords_of(command))
        for E, pinned in zip([first, *first.more_curves], answer, strict=True):
            def code(text):
                return eval(text.replace("^", "**"), {"z": E.p})
            assert [E.D, E.q, E.j, E.a, E.b, E.order] == [
                code(pinned[key]) for key in ("D", "q", "j", "a", "b", "order")], command
            assert E.generator == (pinned.get("generator")
                                   and tuple(map(code, pinned["generator"].values())))
            if model := pinned.get(E.model):
                assert E.model_coefficients == tuple(map(code, list(model.values())[:2]))
            if E.q < 2**70:
                assert cmcrt.verify(E), command


def test_every_option_of_the_command_is_a_keyword():
    options = re.findall(r"^  --?([\w-]+)", output("curve --help"), re.MULTILINE)
    of_printing = {"h", "format", "timings", "quiet"}
    for name in {option.replace("-", "_") for option in options} - of_printing:
        with pytest.raises(ValueError, match=rf"^{name} must"):
            cmcrt.curve(**{"D": -7, "q": 23, name: object()})
    with pytest.raises(TypeError, match="colour"):
        cmcrt.curve(-7, 23, colour=1)


@pytest.mark.parametrize("keyword, others", [
    ("D", {"D": -5, "q": 41}), ("D", {"q": 23}), ("q", {"D": -7}), ("q", {"D": -7, "q": 15}),
    ("q", {"D": -7, "q": 23.0}), ("q", {"D": -7, "q": 2**70000}), ("q", {"D": -7, "q": "\ud800"}),
    ("order", {"q": 23, "order": 99}), ("trace", {"D": -7, "q": 23, "trace": 1}),
    ("bits", {"D": -7, "bits": 1}), ("cofactor", {"D": -7, "bits": 64}),
    ("seed", {"D": -7, "q": 23, "seed": 1}), ("search_limit", {"order": 23, "search_limit": 0}),
    ("search_limit", {"order": 2**127 - 1, "search_limit": 1}),
    ("twist_cofactor", {"D": -7, "q": 23, "twist_cofactor": 0}),
    ("prime_twist", {"q": 23, "supersingular": True, "prime_twist": True}),
    ("supersingular", {"D": -7, "q": 7}), ("cycle", {"D": -7, "q": [23, 29], "cycle": True}),
    ("factors", {"D": -7, "q": 23, "factors": 0}), ("factors", {"D": -7, "q": 23, "factors": [5]}),
    ("model", {"D": -7, "q": 23, "model": "huff"}), ("a", {"D": -7, "q": 23, "a": 10**10}),
    ("effort", {"D": -7, "q": 23, "effort": 9}), ("algorithm", {"D": -7, "q": 23, "algorithm": 3}),
    ("invariant", {"D": -7, "q": 23, "invariant": "t37"}),
    ("subgroup_order", {"D": -379, "q": 101, "subgroup_order": 0}),
    ("subgroup_order", {"D": -379, "q": 101, "subgroup_order": 2}),
    ("threads", {"D": -7, "q": 23, "threads": 0}), ("backend", {"D": -7, "q": 23, "backend": "x"}),
    ("server", {"D": -7, "q": 23, "server": "nowhere"}), ("tls", {"D": -7, "q": 23, "tls": True}),
    ("token_file", {"D": -7, "q": 23, "server": "127.0.0.1:1", "token_file": ""}),
    ("threads", {"D": -7, "q": 23, "server": "127.0.0.1:1", "threads": 1})])
def test_a_refusal_names_the_keyword_and_no_flag(keyword, others):
    with pytest.raises(ValueError, match=rf"\b{keyword}\b") as refusal:
        cmcrt.curve(**others)
    assert not re.search(r"(^| )--?[a-zD]", str(refusal.value))


def test_other_integers_lists_and_factorizations_are_taken():
    E = cmcrt.curve(Foreign(-379), [Foreign(101), "97"], order=(97, 101), factors=[(97, 1), 101])
    assert (E.order, E.more_curves[0].order) == (97, 101)
    assert pickle.loads(pickle.dumps(E)) == E == eval(repr(E), vars(cmcrt))


def test_the_other_functions_agree_with_the_command_and_pari():
    assert cmcrt.class_polynomial(-971) == gp_value("Vecrev(polclass(-971))")
    assert cmcrt.class_polynomial(-971, method="padic") == cmcrt.class_polynomial(-971)
    with pytest.raises(ValueError, match="^mod must"):
        cmcrt.class_polynomial(-971, mod=1)
    printed = json.loads(output("decompose -D -910539 --invariant best --format json"))
    assert cmcrt.decompose(-910539, invariant="best") == cmcrt.Decomposition(
        printed["invariant"], list(map(int, printed["V"])),
        [list(map(int, W)) for W in printed["W"]])
    assert list(cmcrt.class_group(-3299).class_group) == gp_value("quadclassunit(-3299).cyc")
    printed = json.loads(output("plan -D -971 --subgroup-order 5 --threads 3 --format json"))
    plan = cmcrt.plan(-971, subgroup_order=5, threads=3)
    assert (plan.q, plan.m) == (None, 3)
    assert (plan.plan, plan.predicted) == (printed["plan"], printed["predicted"])


def test_search_gives_the_rows_of_the_command_in_each_place(cluster):
    printed = output("search --family mnt6 --max-D 10^6 --max-bits 300 --format json")
    rows = [cmcrt.Row(**{key: int(value) for key, value in json.loads(line).items()})
            for line in printed.splitlines()]
    for place in [{}, {"server": cluster.coordinator(threads=1).address},
                  {"state": cluster.folder / "local"}]:
        assert list(cmcrt.search(family="mnt6", max_D=10**6, max_bits=300, **place)) == rows != []


def test_search_yields_long_before_it_ends_and_refuses_at_once():
    rows = cmcrt.search(2**255 - 19, 10**15)
    assert [next(rows).D, next(rows).D] == [-15203, -91515]
    rows.close()
    options = re.findall(r"^  --?([\w-]+)", output("search --help"), re.MULTILINE)
    for name in {option.replace("-", "_") for option in options} - {"h", "format", "quiet"}:
        with pytest.raises(ValueError, match=rf"^{name} must"):
            cmcrt.search(**{"q": 101, "max_D": 9, name: object()})
    with pytest.raises(ValueError, match="^max_D is missing"):
        cmcrt.search(101)


def test_verify_and_identify_can_say_no():
    E = cmcrt.curve(-379, 101, order=97)
    assert cmcrt.verify(E).ring.standing == "proved"
    assert not cmcrt.verify(E, b=1) and not cmcrt.verify(E, trace=-5) and not cmcrt.verify(E, D=-7)
    cycle = cmcrt.curve(-379, 101, order=97, cycle=True)
    assert [each.verdict for each in cmcrt.verify(cycle).curves] == ["proved"] * 2
    assert not any(cmcrt.verify(replace(E, **lie)) for lie in [{"generator": (1, 1)}, {"j": 1}])
    assert not cmcrt.verify(replace(cycle, more_curves=(replace(cycle.more_curves[0], b=1),)))
    assert cmcrt.verify(q=49, field_polynomial=[1, 0, 1], a=7, b=8, order=60)
    for path in (ROOT / "tests/data/curve_files").glob("curve*"):
        assert cmcrt.verify_file(path) and not cmcrt.verify_file(path, D=-163), path
    assert cmcrt.verify(q=23, a=5, b=15, order=16).field_discriminant == -7
    with pytest.raises(ValueError, match="order and trace"):
        cmcrt.verify(q=23, a=5, b=15, order=16, trace=1)
    assert cmcrt.identify("x + 3375").D == cmcrt.identify([3375, 1], algorithm=1).D == -7
    assert not cmcrt.identify([3376, 1])
    assert "not an integer" in cmcrt.identify([Fraction(1, 2), 1]).reason


def test_notes_are_logged_and_progress_may_end_a_call(caplog):
    with caplog.at_level(logging.INFO, "cmcrt"):
        cmcrt.curve(7, 23)
    assert "using D = -7" in caplog.text
    with pytest.raises(ZeroDivisionError):
        cmcrt.curve(-15620419594011, 2**255 - 19, progress=lambda now: 1 / 0)


def test_server_and_state_give_the_local_results(cluster, caplog):
    coordinator = cluster.coordinator(threads=1)
    for place in [{"server": coordinator.address}, {"state": cluster.folder / "local"}] * 2:
        for function, request in [(cmcrt.curve, {"order": 2**61 - 1, "cycle": True, "a": -3}),
                                  (cmcrt.curve, {"D": -379, "q": 97**3, "a": "small"}),
                                  (cmcrt.class_polynomial, {"D": -910539}),
                                  (cmcrt.decompose, {"D": -971}),
                                  (cmcrt.class_group, {"D": -3299})]:
            assert function(**request, **place) == function(**request)
    with pytest.raises(ValueError, match="^subgroup_order"):
        cmcrt.curve(-379, 101, subgroup_order=2, server=coordinator.address)
    coordinator.kill()
    with pytest.raises(RuntimeError, match="cannot reach"):
        cmcrt.curve(-7, 23, server=coordinator.address, connect_timeout=0.1)


def test_a_token_is_presented(cluster):
    for role in ("user", "worker"):
        (cluster.folder / role).write_text(role * 8)
    coordinator = cluster.coordinator("--user-token-file", cluster.folder / "user",
                                      "--worker-token-file", cluster.folder / "worker", threads=1)
    E = cmcrt.curve(-7, 23, server=coordinator.address, token_file=cluster.folder / "user")
    assert E.j == 6
    with pytest.raises(ValueError, match="token_file"):
        cmcrt.curve(-7, 23, server=coordinator.address)


def test_stubs_of_the_grpc_api_can_still_be_imported_beside_it():
    from harness.api import jobs_pb
    assert jobs_pb.__name__ == "cmcrt.v1.jobs_pb2" and cmcrt.curve(-7, 23).j == 6


@pytest.mark.parametrize("page", ["README.md", "docs/library.md", "docs/algorithm.md"])
def test_the_examples_in_the_manual(page, site):
    blocks = re.findall(r"```python\n(>>> .*?)```", (ROOT / page).read_text(), re.DOTALL)
    script = ("import doctest, sys; test = doctest.DocTestParser().get_doctest(sys.stdin.read(),"
              " {}, '', '', 0); sys.exit(doctest.DocTestRunner().run(test).failed)")
    done = subprocess.run([sys.executable, "-c", script], input="\n".join(blocks), text=True,
                          capture_output=True, env={"PYTHONPATH": str(site)})
    assert blocks and done.returncode == 0, done.stdout + done.stderr
