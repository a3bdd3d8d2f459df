"""A comparison's method and assumptions in full, as paragraphs."""

from collections.abc import Iterator, Sequence

from keycomp.analysis.comparison import METHODS
from keycomp.reports.content.comparison import statements
from keycomp.reports.content.comparison.points import Point
from keycomp.reports.content.parts.statements import number
from keycomp.text.phrases import at, listed, on
from keycomp_schemas import Comparison

_ALL = 1000


def method_in_words(request: Comparison, points: Sequence[Point]) -> list[str]:
    reference = [
        *statements.method(request),
        *statements.exclusion(request, points, _ALL),
        *statements.unjudged(points, _ALL),
    ]
    reference[1:1] = statements.contributors(request, points, _ALL)
    paragraphs = (
        reference,
        _judging(request),
        _correlations(request),
        _adjustments(request),
    )
    return list(filter(None, map(" ".join, paragraphs)))


def _judging(request: Comparison) -> Iterator[str]:
    reference = request.reference
    if not all(result.has_uncertainty for result in request.results):
        yield (
            "A result with no uncertainty has no degree of equivalence. Its z score is its "
            "difference from the reference value over the standard deviation for proficiency "
            "assessment, which is the method's own unless one is stated."
        )
    for entry in request.proficiency or ():
        deviation = number(entry.standard_deviation)
        yield f"The standard deviation for proficiency assessment{at(entry.point)} is {deviation}."
    if not any(result.has_uncertainty for result in request.results):
        return
    yield f"Consistency is tested by χ² at the {100 * reference.significance:g} % level."
    made = ", made without that laboratory" if reference.leave_one_out else ""
    yield f"A degree of equivalence is a laboratory's result minus the reference value{made}."
    if reference.dark_uncertainty_in_doe is not None:
        has = "includes" if reference.dark_uncertainty_in_doe else "leaves out"
        yield f"Its uncertainty {has} the laboratory's own dark uncertainty."
    if reference.doe_uncertainty == "independent":
        yield METHODS[reference.method].independent_doe
    yield "En is a degree of equivalence over its expanded uncertainty."


def _correlations(request: Comparison) -> Iterator[str]:
    yield from statements.same_lab(request)
    for entry in request.correlations or ():
        coefficient = number(entry.coefficient)
        yield f"{listed(entry.labs)} have a correlation of {coefficient}{at(entry.point)}."
    for link in request.traceability or ():
        shared = link.shared_uncertainty
        part = "" if shared is None else f", sharing a standard uncertainty of {number(shared)}"
        yield f"{link.lab} is traceable to {link.source}{at(link.point)}{part}."
    if request.traceability and request.traceability_scope == "direct_pairs":
        yield "Traceability enters only the pair of a laboratory and its source."
    if not request.correlations and not request.traceability:
        yield "The reported results of different laboratories are taken as independent."


def _adjustments(request: Comparison) -> Iterator[str]:
    for entry in request.corrections or ():
        power = "" if entry.power == 1 else f"^{entry.power:g}"
        u = entry.coefficient_uncertainty
        of_u = f", where the coefficient has a standard uncertainty of {number(u)}" if u else ""
        sign = "+" if entry.reference_value < 0 else "−"
        departure = f"({entry.condition} {sign} {number(abs(entry.reference_value))})"
        yield (
            f"Results{on(entry.artefact)}{at(entry.point)} are corrected by subtracting "
            f"{number(entry.coefficient)} × {departure}{power}{of_u}."
        )
    if drift := request.drift:
        yield f"Results are corrected for linear drift to {drift.reference_date}."
        if drift.stability:
            level = f"{100 * drift.significance:g} %"
            yield f"A slope of the stability series is applied if significant at the {level} level."
    for transfer in request.transfer_uncertainties or ():
        whose = f" of {transfer.lab}" if transfer.lab else ""
        yield (
            f"Each result{whose}{on(transfer.artefact)}{at(transfer.point)} gains a transfer "
            f"uncertainty of {number(transfer.standard_uncertainty)}."
        )
    for bridge in request.bridges or ():
        yield (
            f'Results on "{bridge.from_artefact}" are carried over to "{bridge.to_artefact}" '
            f"through those of {bridge.lab}."
        )
