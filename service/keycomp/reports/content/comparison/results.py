"""The corrected results, the reference values, the degrees of equivalence, and what follows."""

from collections.abc import Sequence

from keycomp.reports.content.comparison import listings
from keycomp.reports.content.comparison.points import MARKS, MARKS_OF_LABS, Point
from keycomp.reports.content.comparison.statements import steps_applied, tested
from keycomp.reports.content.parts.listings import is_discrepant
from keycomp.reports.content.parts.views import (
    DISCREPANT,
    Row,
    View,
    by_entries,
    by_points,
    consistency_tables,
    equivalence_columns,
    in_unit,
)
from keycomp.reports.document import Table
from keycomp.text.phrases import at, listed
from keycomp_schemas import Comparison

REFERENCE_VALUES, EQUIVALENCES = "reference values", "degrees of equivalence"
_SIGNAL = f"the magnitude is above {listings.WARNING_SIGNAL}."


def corrected_tables(request: Comparison, points: Sequence[Point]) -> list[Table]:
    """None where the results are compared just as they were reported."""
    steps = steps_applied(request, points)
    if not steps:
        return []
    view = View(
        f"gives the results as they are compared: after {listed(steps)}. U is the expanded "
        "uncertainty, with all that this adds to it.",
        in_unit("The corrected results", request.unit),
        ["Laboratory", "Artefact"],
        ["Value", "U", "k"],
        marks=MARKS,
    )
    rows = [Row(p.name, each, p.mark_of_corrected(each)) for p in points for each in p.corrected]
    return by_points(listings.CORRECTED, rows, view)


def result_tables(request: Comparison, points: Sequence[Point]) -> list[Table]:
    tests = [(point.name, point.answer.consistency) for point in points]
    return [
        *_reference_values(points, request.unit),
        *consistency_tables(tests, f"the {tested(request)}"),
        *_equivalences(points, request.unit),
        *_consequences(points, request.unit),
        *_scores(points, request.unit),
        *_by_artefact(points, request.unit),
    ]


def _reference_values(points: Sequence[Point], unit: str | None) -> list[Table]:
    rows = [Row(p.name, each) for p in points for each in listings.references_shown(p.answer)]
    lead = "gives the reference value" if len(rows) == 1 else "gives the reference values"
    excluded = [
        f"Excluded{at(point.name)}, in order: {listings.excluded_in_words(point.answer)}."
        for point in points
        if point.answer.excluded
    ]
    view = View(
        f"{lead}, with the standard uncertainty u and the expanded uncertainty U.",
        in_unit("The reference value" if len(rows) == 1 else "The reference values", unit),
        ["Artefact"] if any(row.entry.artefact for row in rows) else [],
        list(listings.REFERENCE_VALUES.columns)[1:],
        note=" ".join(excluded),
        key=REFERENCE_VALUES,
    )
    return by_entries(listings.REFERENCE_VALUES, rows, view)


def _equivalences(points: Sequence[Point], unit: str | None) -> list[Table]:
    rows = [
        Row(point.name, d, point.mark_of_lab(d), is_discrepant(d))
        for point in points
        for d in point.answer.degrees_of_equivalence
    ]
    lead = "gives each laboratory's degree of equivalence d, and its expanded uncertainty U."
    if any(row.entry.by_artefact for row in rows):
        lead += " It merges the laboratory's results on the artefacts."
    view = View(
        lead,
        in_unit("Degrees of equivalence", unit),
        ["Laboratory"],
        equivalence_columns(len(points)),
        {"Value": "d"},
        MARKS_OF_LABS,
        DISCREPANT,
        key=EQUIVALENCES,
    )
    return by_points(listings.EQUIVALENCES, rows, view)


def _consequences(points: Sequence[Point], unit: str | None) -> list[Table]:
    """The tables whose columns the answer fills."""
    views = [
        View(
            "gives the coverage interval of each d. It has equal tails, and need not be symmetric.",
            in_unit("Coverage intervals of the degrees of equivalence", unit),
            ["Laboratory"],
            ["Interval from", "Interval to"],
            {"Interval from": "From", "Interval to": "To"},
        ),
        View(
            "gives d and U over the magnitude of the reference value.",
            "Relative degrees of equivalence.",
            ["Laboratory"],
            ["Relative value", "Relative U"],
            {"Relative value": "d", "Relative U": "U"},
        ),
        View(
            "gives the smallest standard uncertainty that each result bears out, by two rules. "
            "Committees differ on this, so neither column is a ruling on a CMC.",
            in_unit("The smallest standard uncertainty that is borne out", unit),
            ["Laboratory"],
            ["CMC consistent", "CMC quadrature"],
            {"CMC consistent": "Consistent", "CMC quadrature": "Quadrature"},
        ),
        View(
            "gives the scores of ISO 13528 for each laboratory that states an uncertainty.",
            "Proficiency scores.",
            ["Laboratory"],
            ["z", "z′", "zeta"],
            bold=_SIGNAL,
        ),
    ]
    rows = [Row(point.name, d) for point in points for d in point.answer.degrees_of_equivalence]
    return [table for view in views for table in by_points(listings.EQUIVALENCES, rows, view)]


def _scores(points: Sequence[Point], unit: str | None) -> list[Table]:
    rows = [Row(point.name, each) for point in points for each in listings.scored(point.answer)]
    lead = "gives each laboratory's difference from the reference value."
    if any(row.entry.score.z is not None for row in rows):
        lead += " Its scores z and z′ are those of ISO 13528, and have no unit."
    view = View(
        lead,
        in_unit("Differences from the reference value", unit),
        ["Laboratory"],
        ["Difference", "z", "z′"],
        bold=_SIGNAL,
    )
    return by_points(listings.SCORES, rows, view)


def _by_artefact(points: Sequence[Point], unit: str | None) -> list[Table]:
    rows = []
    for point in points:
        for entry in listings.on_artefacts(point.answer):
            d = entry.equivalence
            may_contribute = d.in_reference or point.is_excluded(entry.lab, d.artefact)
            mark = point.mark_on_artefact(entry.lab, d.artefact, may_contribute=may_contribute)
            rows.append(Row(point.name, entry, mark, is_discrepant(d)))
    on_each = View(
        "gives the degree of equivalence on each artefact alone.",
        in_unit("Degrees of equivalence on each artefact", unit),
        ["Laboratory", "Artefact"],
        ["Value", "U", "k"],
        {"Value": "d"},
        MARKS,
        DISCREPANT,
    )
    between = View(
        "tests whether a laboratory's artefacts agree. Fn is the difference between its degrees of "
        "equivalence on two of them, over the expanded uncertainty of that difference.",
        "The agreement between each laboratory's artefacts.",
        ["Laboratory"],
        ["Fn"],
        bold="|Fn| is above 1.",
    )
    labs = [Row(p.name, d) for p in points for d in p.answer.degrees_of_equivalence]
    return [
        *by_points(listings.BY_ARTEFACT, rows, on_each),
        *by_points(listings.EQUIVALENCES, [r for r in labs if r.entry.fn is not None], between),
    ]
