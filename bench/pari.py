"""PARI/GP as the maker of cases and the judge of curves."""

from pathlib import Path

from measure import RunFailed, measure_once

ROOT = Path(__file__).resolve().parent.parent
# One thread, a stack that never needs to grow, and a non-zero status after any error.
GP = ["gp", "-q", "-f", "-s", "8G", "-D", "nbthreads=1", "-D", "recover=0"]


def ask(script: str) -> str:
    return measure_once(GP + [str(ROOT / "scripts/check_curve.gp")], script + "\n").output.strip()


def check_curve(D: int, q: int, curve: dict[str, str]) -> None:
    j, a, b, order = (int(curve[key]) for key in ("j", "a", "b", "order"))
    verdict = ask(f"print(check_curve({D}, {q}, {j}, {a}, {b}, {order}, 0))")
    if verdict != "ok":
        raise RunFailed(f"PARI rejects the curve for D = {D}, q = {q}: {verdict}")
