"""What a report says of a comparison. Each function makes one statement, or none."""

from collections.abc import Sequence

from keycomp.analysis.comparison import EXCLUSIONS, METHODS
from keycomp.reports.content.comparison.points import SUPERSEDED, Point
from keycomp.reports.content.parts.statements import (
    MOST_VALUES_STATED,
    labs_in_words,
    number,
    places_in_words,
    value_with_u,
)
from keycomp.text.phrases import at, clipped, counted, listed, on
from keycomp_schemas import Comparison, Quantity


def tested(request: Comparison) -> str:
    """What the χ² test is of."""
    return "contributing results" if METHODS[request.reference.method].from_results else "results"


def quantities_by_draws(points: Sequence[Point]) -> list[Quantity]:
    return [
        quantity
        for point in points
        for quantity in (*point.answer.reference_values, *point.answer.degrees_of_equivalence)
        if getattr(quantity, "interval", None)
    ]


def method(request: Comparison) -> list[str]:
    reference = request.reference
    entry = METHODS[reference.method]
    sentences = [f"The reference value is {entry.description}.", *entry.details(reference)]
    if reference.uncertainty == "dispersion":
        sentences.append("Its uncertainty is taken from the scatter of the results.")
    if reference.uncertainty == "larger":
        sentences.append(
            "Its uncertainty is the larger of the propagated one and that from the scatter."
        )
    if reference.sampled:
        draws = request.monte_carlo
        sentences.append(f"There are {draws.draws:,} draws, with the seed {draws.seed}.")
    return sentences


def contributors(request: Comparison, points: Sequence[Point], most: int) -> list[str]:
    """Whose results set the reference value."""
    if not METHODS[request.reference.method].from_results:
        labs = request.reference.labs
        return [f"The χ² test is of {labs_in_words(labs, most)}."] if labs else []
    verdicts: dict[str, set[bool]] = {}
    for point in points:
        for result in point.results:
            of_lab = verdicts.setdefault(result.lab, set())
            if point.mark_of_result(result) != SUPERSEDED:
                of_lab.add(point.contributes(result))
    contributing = [lab for lab, each in verdicts.items() if True in each]
    never = [lab for lab, each in verdicts.items() if True not in each]
    partly = [lab for lab, each in verdicts.items() if each == {True, False}]
    if not never:
        sentences = ["Every laboratory contributes to it."]
    elif len(contributing) <= len(never):
        sentences = [f"It rests on results of {labs_in_words(contributing, most)} alone."]
    else:
        sentences = [f"It rests on results of all laboratories but {labs_in_words(never, most)}."]
    if partly:
        sentences.append(
            f"Of {labs_in_words(partly, most)}, only some of the results in use contribute."
        )
    return sentences


def exclusion(request: Comparison, points: Sequence[Point], most: int) -> list[str]:
    if not request.reference.exclusion:
        return []
    rule = EXCLUSIONS[request.reference.exclusion].sentence
    labs = [each.lab for point in points for each in point.answer.excluded]
    if not labs:
        return [rule, "This took out no result."]
    return [rule, f"This took out {counted(len(labs), 'result')}, of {labs_in_words(labs, most)}."]


def unjudged(points: Sequence[Point], most: int) -> list[str]:
    results = (result for point in points for result in point.results if point.contributes(result))
    labs = [result.lab for result in results if result.in_doe is False]
    if not labs:
        return []
    return [
        f"For {labs_in_words(labs, most)}, the reference value holds a result that is no part of "
        "the degree of equivalence."
    ]


def reference_values(points: Sequence[Point], unit: str | None) -> list[str]:
    """None if there are too many to state."""
    values = [(point, each) for point in points for each in point.answer.reference_values]
    if len(values) > MOST_VALUES_STATED:
        return []
    sentences = []
    for point, value in values:
        artefact = value.artefact if len(point.answer.reference_values) > 1 else None
        where = at(point.name and clipped(point.name)) + on(artefact and clipped(artefact))
        sentences.append(f"The reference value{where} is {value_with_u(value, unit)}.")
    return sentences


def steps_applied(request: Comparison, points: Sequence[Point]) -> list[str]:
    """What lies between the reported results and those that are compared."""
    shown = {None, *(point.name for point in points)}
    steps = []
    if any(entry.point in shown for entry in request.corrections or ()):
        steps.append("the corrections to reference conditions")
    if any(point.answer.drift for point in points):
        date = f" to {request.drift.reference_date}" if request.drift else ""
        steps.append(f"the correction for drift{date}")
    if any(entry.point in shown for entry in request.transfer_uncertainties or ()):
        steps.append("the transfer uncertainties")
    replaced = {bridge.from_artefact for bridge in request.bridges or ()}
    if any(result.artefact in replaced for point in points for result in point.results):
        steps.append("the bridging of a replaced artefact")
    if any(point.has_repeats for point in points):
        steps.append("the averaging of repeats")
    return steps


def adjustments_in_brief(request: Comparison, points: Sequence[Point]) -> list[str]:
    sentences = []
    if steps := steps_applied(request, points):
        sentences.append(f"The results are compared after {listed(steps)}.")
    if request.traceability and request.traceability_scope == "direct_pairs":
        sentences.append("Traceability enters only the pair of a laboratory and its source.")
    elif request.traceability:
        sentences.append("The evaluation allows for traceability between laboratories.")
    if request.correlations:
        sentences.append("The evaluation allows for stated correlations between laboratories.")
    return [*sentences, *same_lab(request)]


def same_lab(request: Comparison) -> list[str]:
    correlation = request.same_lab_correlation
    if correlation is None:
        return []
    if isinstance(correlation, str):
        return ["Results of one laboratory share their type B uncertainty."]
    return [f"Results of one laboratory have a correlation of {number(correlation)}."]


def artefacts_that_disagree(points: Sequence[Point]) -> list[str]:
    tests = [
        (p.name, d) for p in points for d in p.answer.degrees_of_equivalence if d.fn is not None
    ]
    places: dict[str, list[str | None]] = {}
    for point, d in tests:
        if abs(d.fn or 0) > 1:
            places.setdefault(d.lab, []).append(point)
    if places:
        return [f"The artefacts disagree (|Fn| > 1) for {places_in_words(places, len(points))}."]
    return ["Each laboratory's artefacts agree: every |Fn| is at most 1."] if tests else []
