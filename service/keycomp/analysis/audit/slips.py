"""The slips that reports are known to make, and what each would have printed."""

import math
from typing import NamedTuple

from keycomp.analysis.answers import Fields
from keycomp.analysis.audit.locating import NumberLocation, follow
from keycomp_schemas.audit import PrintedNumber, Slip


class KnownSlip(NamedTuple):
    name: Slip
    message: str
    """What was done, and what should have been."""


_LINK_SIGN = KnownSlip(
    "link_sign",
    "The offset was subtracted from the regional degree of equivalence; it should have been added.",
)
_ADDED = KnownSlip(
    "variance_sign",
    "The reference value's variance was added for a laboratory that contributes to it; "
    "it should have been subtracted.",
)
_SUBTRACTED = KnownSlip(
    "variance_sign",
    "The reference value's variance was subtracted for a laboratory that does not contribute to "
    "it; it should have been added.",
)
_TOO_MANY = KnownSlip(
    "coverage_factor",
    "The uncertainty was multiplied by the coverage factor once too often; it should be smaller "
    "by that factor.",
)
_TOO_FEW = KnownSlip(
    "coverage_factor",
    "The uncertainty was multiplied by the coverage factor once too seldom; it should be larger "
    "by that factor.",
)
_SIGN = KnownSlip("sign", "The number was printed with the opposite sign; it should be reversed.")

_UNCERTAINTIES = ("standard_uncertainty", "expanded_uncertainty")
_SIGNED = (
    "value",
    "difference",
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
    row: PrintedNumber, location: NumberLocation, points: list[Fields]
) -> dict[KnownSlip, float]:
    """What each slip that can touch this number would have made of it, likeliest first."""
    number, point = follow(points, location.path), follow(points, location.path[:1])
    if number is None:
        return {}
    entry = follow(points, location.holder)
    if row.quantity == "pairwise":
        entry = {name: follow(entry[name], location.path[-2:]) for name in _UNCERTAINTIES}
    # A relative number slips as the absolute one does.
    field = row.field.removeprefix("relative.")

    numbers: dict[KnownSlip, float] = {}
    if row.quantity in ("linked_degree_of_equivalence", "cross_pair") and field in _SIGNED:
        shift = 2 * point["offset"]["value"]
        if field == "en":
            shift /= entry["expanded_uncertainty"]
        numbers[_LINK_SIGN] = number - shift
    for slip, stretch in _stretches(row, entry, point).items():
        if field in _UNCERTAINTIES:
            numbers[slip] = number * stretch
        elif field == "en" and stretch:
            numbers[slip] = number / stretch
    if field in _SIGNED:
        numbers[_SIGN] = -number
    return numbers


def _stretches(row: PrintedNumber, entry: Fields, point: Fields) -> dict[KnownSlip, float]:
    """The factor by which each slip would change an entry's uncertainty."""
    u, expanded = (entry.get(name) for name in _UNCERTAINTIES)
    if not u:
        return {}
    stretches = {}
    if row.quantity == "degree_of_equivalence":
        references = point["reference_values"]
        for reference in references:
            if len(references) == 1 or reference["artefact"] == row.other:
                change = 2 * (reference["standard_uncertainty"] / u) ** 2
                if entry["in_reference"]:
                    stretches[_ADDED] = math.sqrt(1 + change)
                else:
                    stretches[_SUBTRACTED] = math.sqrt(abs(1 - change))
    if expanded:
        stretches |= {_TOO_MANY: expanded / u, _TOO_FEW: u / expanded}
    return stretches
