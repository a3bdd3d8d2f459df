"""The slips that reports are known to make, and what each would have printed."""

import math

from keycomp.analysis.answers import Fields
from keycomp.analysis.audit.printed import NumberLocation, follow
from keycomp_schemas.audit import PrintedNumber, Slip

# A slip, and the sentence that says what was done and what should have been.
KnownSlip = tuple[Slip, str]

LINK_SIGN: KnownSlip = (
    "link_sign",
    "The offset was subtracted from the regional degree of equivalence; it should have been added.",
)
_ADDED: KnownSlip = (
    "variance_sign",
    "The reference value's variance was added for a laboratory that contributes to it; "
    "it should have been subtracted.",
)
_SUBTRACTED: KnownSlip = (
    "variance_sign",
    "The reference value's variance was subtracted for a laboratory that does not contribute to "
    "it; it should have been added.",
)
_TOO_MANY: KnownSlip = (
    "coverage_factor",
    "The uncertainty was multiplied by the coverage factor once too often; it should be smaller "
    "by that factor.",
)
_TOO_FEW: KnownSlip = (
    "coverage_factor",
    "The uncertainty was multiplied by the coverage factor once too seldom; it should be larger "
    "by that factor.",
)
_SIGN: KnownSlip = ("sign", "The number was printed with the opposite sign; it should be reversed.")

_UNCERTAINTIES = ("standard_uncertainty", "expanded_uncertainty")
_SIGNED = (
    "value",
    "en",
    "fn",
    "rate",
    "fitted_rate",
    "sensitivity",
    "z",
    "z_prime",
    "zeta",
    "matrix",
)


def slipped(
    row: PrintedNumber, place: NumberLocation, points: list[Fields]
) -> dict[KnownSlip, float]:
    """What each slip that can touch this number would have made of it, likeliest first."""
    number, point = follow(points, place.path), follow(points, place.path[:1])
    entry = follow(points, place.holder)
    found: dict[KnownSlip, float] = {}
    if number is None:
        return found
    # A relative number slips as the absolute one does.
    row = (
        row.model_copy(update={"field": row.field.partition(".")[2]})
        if row.field.startswith("relative.")
        else row
    )
    if row.quantity == "pairwise":
        cell = place.path[-2:]
        entry = {field: follow(entry[field], cell) for field in _UNCERTAINTIES}
    u, expanded = (entry.get(field) for field in _UNCERTAINTIES)

    if row.quantity in ("linked_degree_of_equivalence", "cross_pair") and row.field in _SIGNED:
        shift = 2 * point["offset"]["value"]
        found[LINK_SIGN] = number - (shift / expanded if row.field == "en" else shift)

    # By how much each slip stretches the uncertainty.
    stretches: dict[KnownSlip, float] = {}
    if row.quantity == "degree_of_equivalence" and u:
        references = point["reference_values"]
        own = [r for r in references if len(references) == 1 or r["artefact"] == row.other]
        for reference in own:
            change = 2 * (reference["standard_uncertainty"] / u) ** 2
            variant, change = (_ADDED, change) if entry["in_reference"] else (_SUBTRACTED, -change)
            stretches[variant] = math.sqrt(abs(1 + change))
    if u and expanded:
        stretches |= {_TOO_MANY: expanded / u, _TOO_FEW: u / expanded}
    if row.field in _UNCERTAINTIES:
        found |= {variant: number * stretch for variant, stretch in stretches.items()}
    elif row.field == "en":
        found |= {variant: number / stretch for variant, stretch in stretches.items() if stretch}
    if row.field in _SIGNED:
        found[_SIGN] = -number
    return found
