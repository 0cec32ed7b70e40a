"""What the functions of the package return."""

import dataclasses
import importlib
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

Pair = tuple[int, int]
Form = tuple[int, int, int]


def integer(text: str) -> int:
    """From decimal, or hexadecimal after 0x. Python's int refuses over 4,300 decimal digits."""
    return int(text, 16) if "x" in text[:3] else int(Decimal(text))


def shown(value: object) -> str:
    """repr, for integers of any length too."""
    if isinstance(value, (tuple, list)):
        items = ", ".join(map(shown, value))
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
    return str(Decimal(value)) if type(value) is int else repr(value)


@dataclass(frozen=True, repr=False)
class Record:
    def __repr__(self) -> str:
        values = ((field.name, getattr(self, field.name)) for field in dataclasses.fields(self))
        return f"{type(self).__name__}({', '.join(f'{k}={shown(v)}' for k, v in values)})"


@dataclass(frozen=True, repr=False)
class Progress(Record):
    stage: str
    done: int  # Primes; or in the stage "scanning", values of |D|.
    total: int  # 0 for a stage that has none.
    seconds_left: float | None  # Of the whole job.


@dataclass(frozen=True, repr=False)
class Factors(Record):
    primes: tuple[Pair, ...]  # (probable prime, exponent), increasing.
    rest: int  # 1, or a composite that did not split.


@dataclass(frozen=True, repr=False)
class Curve(Record):
    """y^2 = x^3 + a x + b over F_q. The names are those of the command's JSON.

    For q = p^e the field is F_p[z] modulo `field_polynomial`, given from the constant term up, and
    an element is the integer whose digits in base p are its coefficients.
    """

    D: int
    q: int
    p: int
    field_polynomial: tuple[int, ...]  # Empty for a prime q.
    j: int
    a: int
    b: int
    order: int
    trace: int
    twist_order: int
    class_number: int
    model: str
    model_coefficients: Pair  # (a, b), or Montgomery's (A, B), or Edwards' (a, d).
    field_only: bool  # An isogeny has moved this supersingular curve from the roots of H_D.
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    # These are None at effort 0.
    generator: Pair | None = None
    model_generator: Pair | None = None
    subgroup_order: int | None = None
    subgroup_order_is_prime: bool | None = None
    cofactor: int | None = None
    order_factors: Factors | None = None
    twist_factors: Factors | None = None
    embedding_degree: int | None = None  # Also None if there is none up to the bound.
    embedding_degree_bound: int | None = None
    more_curves: tuple["Curve", ...] = ()  # For each further q, or the partner in a cycle.

    def sage(self) -> Any:
        """The Weierstrass equation as Sage's EllipticCurve, which is told its order."""
        try:
            sage = importlib.import_module("sage.all")
        except ImportError as error:
            raise ImportError("Curve.sage needs SageMath in this Python") from error
        field = sage.GF(self.p, proof=False)
        if self.field_polynomial:
            modulus = field["z"](list(self.field_polynomial))
            field = sage.GF(self.q, "z", modulus=modulus, proof=False)
        curve = sage.EllipticCurve(self._elements(field, (self.a, self.b)))
        curve.set_order(self.order, num_checks=0)
        return curve

    def sage_generator(self) -> Any:
        """The generator, as a point of `sage()`."""
        if self.generator is None:
            raise ValueError("there is no generator at effort 0")
        curve = self.sage()
        return curve(self._elements(curve.base_field(), self.generator))

    def _elements(self, field: Any, codes: Pair) -> list[Any]:
        digits = range(max(1, len(self.field_polynomial) - 1))
        return [sum(field(code // self.p**i % self.p) * field.gen()**i for i in digits)
                for code in codes]


@dataclass(frozen=True, repr=False)
class Row(Record):
    """Parameters that a search has found. `curve(D, q, trace=trace)` builds the curve."""

    D: int
    q: int
    trace: int
    order: int
    subgroup: int
    cofactor: int
    x: int | None = None  # These two are for a family.
    embedding_degree: int | None = None


class ClassPolynomial(list[int]):
    """The coefficients, from the constant term up."""

    def __init__(self, coefficients: Iterable[int] = (), invariant: str = "j") -> None:
        super().__init__(coefficients)
        self.invariant = invariant

    def __repr__(self) -> str:
        return shown(self)


@dataclass(frozen=True, repr=False)
class Decomposition(Record):
    """The polynomials of Sutherland's Algorithm 1, each from the constant term up."""

    invariant: str
    V: list[int]
    W: list[list[int]]


@dataclass(frozen=True, repr=False)
class ClassGroup(Record):
    D: int
    class_number: int
    class_group: tuple[int, ...]  # The invariant factors, largest first.
    generators: tuple[Form, ...]  # Independent reduced forms of those orders.
    presentation: tuple[tuple[int, Form, int], ...]  # Norm, form and relative order.


@dataclass(frozen=True, repr=False)
class Plan(Record):
    D: int
    q: int | None
    trace: int | None
    class_number: int
    invariant: str
    m: int
    n: int
    tower: tuple[int, ...]
    seconds: float  # On the clock, on the reference processor of the cost model.
    cpu_seconds: float
    memory_bytes: int
    plan: dict[str, Any]  # These two are as in the command's JSON.
    predicted: dict[str, Any]


@dataclass(frozen=True, repr=False)
class Finding(Record):
    standing: str  # "proved", "probable", "undecided" or "false".
    detail: str


@dataclass(frozen=True, repr=False)
class Verification(Record):
    """True if some curve was checked, and none is false or unreadable.

    The findings say how far each claim was shown to be true. Of several curves, the first four
    findings are the worst of each kind, and `curves` has the rest.
    """

    accepted: bool
    prime: Finding
    order: Finding
    cm_field: Finding
    ring: Finding
    supersingular: bool
    field_discriminant: int | None
    conductor: int | None
    verdict: str | None  # The worst standing of a claim, "passed_over" or "unreadable".
    name: str | None
    claims: tuple[tuple[str, Finding], ...]  # The further ones, such as the generator.
    unchecked: tuple[str, ...]
    curves: tuple["Verification", ...]

    def __bool__(self) -> bool:
        return self.accepted


@dataclass(frozen=True, repr=False)
class Identification(Record):
    """True if the polynomial is H_D."""

    D: int | None
    reason: str

    def __bool__(self) -> bool:
        return self.D is not None


def plain(value: Any) -> Any:
    """A value of a curve's JSON, with tuples for its lists and points, and integers for 0x text."""
    if isinstance(value, dict):
        members = plain(list(value.values()))
        return Factors(*members) if "primes" in value else members
    if isinstance(value, list):
        return tuple(map(plain, value))
    return integer(value) if isinstance(value, str) and value.startswith(("0x", "-0x")) else value


def curve_of(found: dict[str, Any]) -> Curve:
    """From the command's JSON, which leaves out what a prime field or the usual model implies."""
    values = {key: plain(value) for key, value in found.items()}
    model = next((name for name in ("montgomery", "edwards") if name in values), "weierstrass")
    first, second, *point = values.pop(model, (values["a"], values["b"], values.get("generator")))
    return Curve(**{"p": values["q"], "field_polynomial": (), "field_only": False, **values},
                 model=model, model_coefficients=(first, second),
                 model_generator=point[0] if point else None)
