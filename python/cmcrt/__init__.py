"""Elliptic curves by the CM method.

    >>> import cmcrt
    >>> E = cmcrt.curve(D=-971, q=1029167)
    >>> E.order
    1027140

The keywords are the options of the command `cmcrt`, with _ for -. A number is an integer, Sage's
too, or an expression such as "2^255-19". Bad input raises ValueError, and Ctrl-C stops a call.
The keyword `subgroup_order` is the former name of `class_subgroup_order`.

`**place` says where and how a call runs, and never changes its result:

    threads, backend                      in this process
    state, checkpoint_interval            in this process, with checkpoints in a folder
    server, token_file, tls, tls_ca,      on a coordinator
    tls_cert, tls_key, insecure,
    connect_timeout

`progress` is called with a Progress, on the calling thread. Notes go to the logger "cmcrt".
"""

import contextlib
import dataclasses
import itertools
import json
import os
import pkgutil
from collections.abc import Callable, Generator, Iterable, Sequence
from typing import Any, SupportsIndex

from . import _claims, _native
from ._results import (ClassGroup, ClassPolynomial, Curve, Decomposition, Factors, Finding,
                       Identification, Plan, Progress, Row, Verification, curve_of, integer)

# The stubs that protoc makes of the gRPC API are the package cmcrt.v1, wherever they lie.
__path__ = pkgutil.extend_path(__path__, __name__)
__version__: str = _native.library("local").cmcrt_version().decode()
__all__ = ["ClassGroup", "ClassPolynomial", "Curve", "Decomposition", "Factors", "Finding",
           "Identification", "Plan", "Progress", "Row", "Verification", "class_group",
           "class_polynomial", "curve", "decompose", "identify", "plan", "search", "verify",
           "verify_file"]

Number = SupportsIndex | str
Numbers = Number | Sequence[Number]
OnProgress = Callable[[Progress], object]


def curve(D: Number | None = None, q: Numbers | None = None, *, trace: Numbers | None = None,
          order: Numbers | None = None, factors: Numbers | None = None, bits: Number | None = None,
          seed: Number | None = None, search_limit: Number | None = None,
          cofactor: Number | None = None, prime_twist: bool = False,
          twist_cofactor: Number | None = None, cycle: bool = False, supersingular: bool = False,
          model: str | None = None, a: Number | None = None, b: Number | None = None,
          subgroup: Numbers | None = None, effort: Number | None = None,
          algorithm: Number | None = None, invariant: str | None = None,
          subgroup_order: Number | None = None, root: str | None = None,
          max_cofactor: Number | None = None, max_twist_cofactor: Number | None = None,
          min_order: Number | None = None, max_order: Number | None = None,
          order_mod: str | None = None, class_subgroup_order: Number | None = None,
          progress: OnProgress | None = None, **place: Any) -> Curve:
    """A curve over F_q with CM by D. Those of further q, roots or a cycle are its `more_curves`."""
    arguments = {key: value for key, value in locals().items() if key not in ("progress", "place")}
    first, *more = map(curve_of, _native.call("curve", arguments, place, progress))
    return dataclasses.replace(first, more_curves=tuple(more))


def plan(D: Number | None = None, q: Numbers | None = None, **options: Any) -> Plan:
    """What `curve` would choose and cost, with the same keywords. q may be left out."""
    progress = options.pop("progress", None)
    arguments = {key: options.pop(key) for key in curve.__kwdefaults__.keys() & options.keys()}
    found = _native.call("plan", {"D": D, "q": q, **arguments}, options, progress)
    chosen, predicted = found["plan"], found["predicted"]
    return Plan(int(found["D"]), found["q"] and integer(found["q"]),
                found["trace"] and integer(found["trace"]), int(found["class_number"]),
                chosen["invariant"], chosen["m"], chosen["n"], tuple(chosen["tower"]),
                predicted["seconds"], predicted["cpu_seconds"], predicted["memory_bytes"],
                chosen, predicted)


def search(q: Number | None = None, max_D: Number | None = None, *, family: str | None = None,
           min_D: Number | None = None, min_bits: Number | None = None,
           max_bits: Number | None = None, count: Number | None = None,
           embedding_degree: Number | None = None, subgroup: Number | None = None,
           D: Number | None = None, bits: Number | None = None, seed: Number | None = None,
           x: Number | None = None, cofactor: Number | None = None,
           max_cofactor: Number | None = None, prime_twist: bool = False,
           twist_cofactor: Number | None = None, max_twist_cofactor: Number | None = None,
           min_order: Number | None = None, max_order: Number | None = None,
           order_mod: str | None = None, cycle: bool = False, progress: OnProgress | None = None,
           **place: Any) -> Generator[Row, None, None]:
    """The rows of `cmcrt search`, as they are found. Closing the iterator stops a local search."""
    arguments = {key: value for key, value in locals().items() if key not in ("progress", "place")}
    steps = _native.stream("search", arguments, place, progress)
    first: list[Any] = next(steps, [])  # So that bad input is refused by this call.

    def rows() -> Generator[Row, None, None]:
        with contextlib.closing(steps):
            for row in itertools.chain(first, itertools.chain.from_iterable(steps)):
                yield Row(**{key: int(value) for key, value in row.items()})

    return rows()


def class_polynomial(D: Number, mod: Number | None = None, *, invariant: str | None = None,
                     method: str | None = None, progress: OnProgress | None = None,
                     **place: Any) -> ClassPolynomial:
    """H_D, or the polynomial of another invariant, as a list from the constant term up."""
    arguments = {"D": D, "mod": mod, "invariant": invariant, "method": method}
    found = _native.call("class_polynomial", arguments, place, progress)
    return ClassPolynomial(map(integer, found["coefficients"]), found["invariant"])


def decompose(D: Number, mod: Number | None = None, *, invariant: str | None = None,
              class_subgroup_order: Number | None = None, subgroup_order: Number | None = None,
              progress: OnProgress | None = None, **place: Any) -> Decomposition:
    """The polynomials V and W_k that decompose the class polynomial."""
    arguments = {"D": D, "mod": mod, "invariant": invariant, "subgroup_order": subgroup_order,
                 "class_subgroup_order": class_subgroup_order}
    found = _native.call("decompose", arguments, place, progress)
    row, m = list(map(integer, found["coefficients"])), found["m"]
    n = len(row) // m - 1
    return Decomposition(found["invariant"], row[:m] + [1], [row[m + k::n] for k in range(n)])


def class_group(D: Number, **place: Any) -> ClassGroup:
    """The structure of cl(D), under GRH."""
    def form(texts: list[str]) -> tuple[int, int, int]:
        return int(texts[0]), int(texts[1]), int(texts[2])

    found = _native.call("class_group", {"D": D}, place)
    return ClassGroup(int(found["D"]), int(found["class_number"]), tuple(found["class_group"]),
                      tuple(map(form, found["generators"])),
                      tuple((each["norm"], form(each["form"]), each["relative_order"])
                            for each in found["presentation"]))


def verify(E: Curve | None = None, /, *, q: Number | None = None, a: Number | None = None,
           b: Number | None = None, order: Number | None = None, trace: Number | None = None,
           D: Number | None = None, j: Number | None = None, field_only: bool = False,
           field_polynomial: Iterable[SupportsIndex] | None = None, threads: Number | None = None,
           backend: str | None = None, progress: OnProgress | None = None) -> Verification:
    """Checks the order, the CM field and the endomorphism ring of y^2 = x^3 + a x + b over F_q.

    Given a Curve, it checks all that this says, and its `more_curves`. Keywords replace its values,
    and what follows from those is then listed as unchecked.
    """
    claim: dict[str, Any] = {"q": q, "a": a, "b": b, "order": order, "trace": trace, "D": D, "j": j,
                             "field_only": field_only, "elements_are_codes": "true"}
    if E is not None:
        if not isinstance(E, Curve):
            raise ValueError("E must be a cmcrt.Curve; give any other curve by q, a, b and order")
        claim["file"] = json.dumps(_claims.claims_of(E)).encode().hex()
    if field_polynomial is not None:
        claim["field_polynomial"] = _claims.polynomial_text(field_polynomial)
    found = _native.call("verify", claim, {"threads": threads, "backend": backend}, progress)
    return _claims.verification(found)


def verify_file(path: str | os.PathLike[str], *, D: Number | None = None, field_only: bool = False,
                threads: Number | None = None, backend: str | None = None,
                progress: OnProgress | None = None) -> Verification:
    """Checks every curve of a file in any format that `cmcrt verify` reads."""
    with open(path, "rb") as file:
        content = file.read((16 << 20) + 1)  # Enough to see that it is past the limit.
    claim = {"file": content.hex(), "D": D, "field_only": field_only}
    found = _native.call("verify", claim, {"threads": threads, "backend": backend}, progress)
    return _claims.verification(found)


def identify(polynomial: Iterable[Any] | str, *, algorithm: Number | None = None,
             threads: Number | None = None, backend: str | None = None,
             progress: OnProgress | None = None) -> Identification:
    """Whether a polynomial over Q is some H_D.

    It is text, Sage's polynomial, or coefficients from the constant term up.
    """
    def fraction(x: Any) -> list[Any]:
        parts = (getattr(x, "numerator", x), getattr(x, "denominator", 1))
        return [part() if callable(part) else part for part in parts]  # Sage's are methods.

    arguments = {"algorithm": algorithm}
    if isinstance(polynomial, str):
        arguments["text"] = polynomial
    elif not isinstance(polynomial, Iterable):
        raise ValueError("polynomial must be text, or a list of coefficients")
    elif hasattr(polynomial, "base_ring") and polynomial.base_ring().characteristic() != 0:
        raise ValueError("polynomial is reduced modulo some number, and must be over Z")
    else:
        parts = [part for x in polynomial for part in fraction(x)]
        arguments["fractions"] = _native.hexadecimal_lines("a coefficient of polynomial", parts)
    place = {"threads": threads, "backend": backend}
    return Identification(**_native.call("identify", arguments, place, progress))
