"""A comparison's method and assumptions, in words."""

from collections.abc import Iterator

from keycomp.analysis.comparison import EXCLUSIONS, METHODS
from keycomp.text.phrases import at, listed, on
from keycomp_schemas import Comparison

_ALL = 1000


def comparison_in_words(request: Comparison) -> list[str]:
    paragraphs = (_reference(request), _correlations(request), _adjustments(request))
    return list(filter(None, map(" ".join, paragraphs)))


def comparison_in_brief(request: Comparison) -> str:
    """For the summary, whose length must not grow with the request."""
    applied = {
        "corrections to reference conditions": request.corrections,
        f"drift to {request.drift and request.drift.reference_date}": request.drift,
        "replaced artefacts": request.bridges,
        "transfer uncertainties": request.transfer_uncertainties,
        "traceability": request.traceability,
        "correlations between laboratories": request.correlations,
    }
    sentences = list(_reference(request, 12))
    if names := [name for name, used in applied.items() if used]:
        sentences.append(f"The evaluation allows for {listed(names)}.")
    return " ".join([*sentences, *_same_lab(request)])


def _reference(request: Comparison, most: int = _ALL) -> Iterator[str]:
    reference = request.reference
    method = METHODS[reference.method]
    yield f"The reference value is {method.description}."
    if reference.labs:
        verb = "chosen to contribute" if method.from_results else "tested for consistency"
        yield f"The laboratories {verb} are {listed(reference.labs, most)}."
    if kept_out := list(dict.fromkeys(r.lab for r in request.results if r.in_reference is False)):
        yield f"Results of {listed(kept_out, most)} are marked as not contributing."
    yield from method.details(reference)
    if reference.uncertainty != "propagated":
        yield "Its uncertainty is " + (
            "taken from the scatter of the results."
            if reference.uncertainty == "dispersion"
            else "the larger of the propagated one and that from the scatter of the results."
        )
    if reference.exclusion:
        yield EXCLUSIONS[reference.exclusion].sentence
    if reference.sampled:
        yield f"There are {request.monte_carlo.draws:,} draws (seed {request.monte_carlo.seed})."
    if not all(result.has_uncertainty for result in request.results):
        yield (
            "A result with no uncertainty has no degree of equivalence. Its z score is its "
            "difference from the reference value over the standard deviation for proficiency "
            "assessment, which is the method's own unless one is stated."
        )
    if not any(result.has_uncertainty for result in request.results):
        return
    yield f"Consistency is tested by χ² at the {100 * reference.significance:g} % level."
    yield "A degree of equivalence is a laboratory's result minus the reference value" + (
        ", made without that laboratory." if reference.leave_one_out else "."
    )
    if reference.dark_uncertainty_in_doe is not None:
        has = "includes" if reference.dark_uncertainty_in_doe else "leaves out"
        yield f"Its uncertainty {has} the laboratory's own dark uncertainty."
    if reference.doe_uncertainty == "independent" and reference.method != "hierarchical_bayes":
        yield "The reference value counts as independent of every result, contributing or not."
    if unjudged := list(dict.fromkeys(r.lab for r in request.results if r.in_doe is False)):
        yield f"Results of {listed(unjudged, most)} are marked as not judged."
    yield "En is its value over its expanded uncertainty."


def _same_lab(request: Comparison) -> Iterator[str]:
    if request.same_lab_correlation == "type_b":
        yield "Results of one laboratory share their type B uncertainty."
    elif request.same_lab_correlation is not None:
        yield f"Results of one laboratory have a correlation of {request.same_lab_correlation:g}."


def _correlations(request: Comparison) -> Iterator[str]:
    yield from _same_lab(request)
    for entry in request.correlations or ():
        yield f"{listed(entry.labs)} have a correlation of {entry.coefficient:g}{at(entry.point)}."
    for link in request.traceability or ():
        shared = link.shared_uncertainty
        part = "" if shared is None else f", sharing a standard uncertainty of {shared:g}"
        yield f"{link.lab} is traceable to {link.source}{at(link.point)}{part}."
    if request.traceability and request.traceability_scope == "direct_pairs":
        yield "Traceability enters only the pair of a laboratory and its source."
    if not request.correlations and not request.traceability:
        yield "The laboratories' reported results are taken as independent of each other."


def _adjustments(request: Comparison) -> Iterator[str]:
    for entry in request.corrections or ():
        power = "" if entry.power == 1 else f"^{entry.power:g}"
        u = entry.coefficient_uncertainty
        yield (
            f"Results{on(entry.artefact)}{at(entry.point)} are corrected by subtracting "
            f"{entry.coefficient:g} × ({entry.condition} − {entry.reference_value:g}){power}"
            + (f", the coefficient having a standard uncertainty of {u:g}." if u else ".")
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
            f"uncertainty of {transfer.standard_uncertainty:g}."
        )
    for bridge in request.bridges or ():
        yield (
            f'Results on "{bridge.from_artefact}" are carried over to "{bridge.to_artefact}" '
            f"through those of {bridge.lab}."
        )
    if request.same_lab_correlation is not None and not request.reference.pilot:
        merged = ", and its degrees of equivalence on several are merged by least squares"
        pooled = METHODS[request.reference.method].pools_artefacts
        yield f"A laboratory's repeats on one artefact are averaged{merged * (not pooled)}."
    for scores in request.proficiency or ():
        yield (
            f"The standard deviation for proficiency assessment{at(scores.point)} is "
            f"{scores.standard_deviation:g}."
        )
    if "cmc" in request.consequences:
        yield "Committees differ on what a result bears out, so neither CMC figure is a ruling."
