"""A Curve as the JSON that `cmcrt verify` reads, and that command's JSON as a Verification."""

from typing import Any

from ._native import hexadecimal_lines
from ._results import Curve, Factors, Finding, Pair, Verification, integer

PLAIN = ("D", "q", "j", "a", "b", "order", "trace", "twist_order", "class_number", "subgroup_order",
         "cofactor", "embedding_degree", "embedding_degree_bound")
COEFFICIENTS = {"montgomery": ("A", "B"), "edwards": ("a", "d")}


def polynomial_text(coefficients: Any) -> str | None:
    lines = hexadecimal_lines("field_polynomial", coefficients).split()
    return "+".join(f"({int(line, 16):#x})*z^{i}" for i, line in enumerate(lines)) or None


def claims_of(E: Curve) -> dict[str, Any]:
    def point(codes: Pair | None) -> list[str] | None:
        return None if codes is None else [hex(code) for code in codes]

    def factors(found: Factors | None) -> dict[str, Any] | None:
        if found is None:
            return None
        return {"primes": [{"prime": hex(p), "exponent": e} for p, e in found.primes],
                "rest": hex(found.rest)}

    claims: dict[str, Any] = {key: hex(value) for key in PLAIN
                              if (value := getattr(E, key)) is not None}
    claims |= {"p": hex(E.p), "field_polynomial": polynomial_text(E.field_polynomial),
               "field_only": E.field_only, "subgroup_order_is_prime": E.subgroup_order_is_prime,
               "generator": point(E.generator), "order_factors": factors(E.order_factors),
               "twist_factors": factors(E.twist_factors), "notes": E.notes, "warnings": E.warnings,
               "more_curves": [claims_of(other) for other in E.more_curves]}
    if E.model in COEFFICIENTS:
        claims[E.model] = dict(zip(COEFFICIENTS[E.model], map(hex, E.model_coefficients)),
                               generator=point(E.model_generator))
    return claims


def verification(found: dict[str, Any]) -> Verification:
    prime, order, cm_field, ring = (Finding(found[key], found[key + "_detail"])
                                    for key in ("prime", "order", "cm_field", "ring"))
    D_K, conductor = (integer(found[key]) if key in found else None
                      for key in ("field_discriminant", "conductor"))
    return Verification(
        found["accepted"], prime, order, cm_field, ring, found.get("supersingular", False), D_K,
        conductor, found.get("verdict"), found.get("name"),
        tuple((each["claim"], Finding(each["standing"], each["detail"]))
              for each in found.get("claims", [])),
        tuple(found.get("unchecked", [])), tuple(map(verification, found.get("curves", []))))
