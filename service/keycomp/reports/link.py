"""The report of a link."""

from functools import partial

from keycomp.reports import graphs
from keycomp.reports.assumptions import comparison_in_words
from keycomp.reports.display import fixed, matched, two_digits
from keycomp.reports.document import (
    QUANTITY,
    Cell,
    Document,
    Figure,
    Section,
    Table,
    consistency_tables,
    document,
    quantity_cells,
    yes_or_no,
)
from keycomp_schemas import Link, LinkedComparison
from keycomp_schemas.link import LinkedEquivalence, LinkPoint

_WEIGHTS = {
    "weighted_difference": "A difference has the sum of the two variances.",
    "reproducibility": "A difference has the variances of the two transfers, and twice that of "
    "the laboratory's reproducibility.",
}


def link_document(request: Link, answer: LinkedComparison) -> Document:
    weights = (
        f"{_WEIGHTS[request.method]} The offset is taken as independent of the regional results."
        if request.method in _WEIGHTS
        else "The weights and all uncertainties come from the full covariance, with a correlation "
        f"of {request.link_correlation} between a laboratory's two results."
    )
    method = [
        "Each linking laboratory gives a difference: its degree of equivalence in the key "
        "comparison minus its regional one. The offset is their weighted mean, and is added to "
        f"each regional degree of equivalence. {weights}"
    ]
    if request.regional_comparison:
        words = " ".join(comparison_in_words(request.regional_comparison))
        method.append(f"In the regional comparison: {words}")
    sections = [Section(p.point, _tables(p), [_figure(p, answer.unit)]) for p in answer.points]
    return document(answer, "Link to the key comparison", method, sections)


def _tables(point: LinkPoint) -> list[Table]:
    tables = [
        Table(
            "Offset", ["Quantity", *QUANTITY], [["Key − regional", *quantity_cells(point.offset)]]
        ),
        Table(
            "Linking laboratories",
            ["Laboratory", *QUANTITY, "Weight"],
            [[e.lab, *quantity_cells(e.difference), fixed(e.weight)] for e in point.linking_labs],
        ),
        *consistency_tables(point.consistency),
        Table(
            "Linked degrees of equivalence",
            ["Laboratory", *QUANTITY, "En", "Linking", "Key value", "Key U"],
            [
                [d.lab, *quantity_cells(d), fixed(d.en), yes_or_no(d.linking), *_key(d)]
                for d in point.degrees_of_equivalence
            ],
        ),
        Table(
            "Cross pairs",
            ["Laboratory", "Other", *QUANTITY, "En"],
            [[p.lab, p.other, *quantity_cells(p), fixed(p.en)] for p in point.cross_pairs],
        ),
    ]
    return [table for table in tables if table.rows]


def _key(entry: LinkedEquivalence) -> list[Cell]:
    if entry.key is None:
        return ["", ""]
    expanded = entry.key.expanded_uncertainty
    return [matched(entry.key.value, expanded), two_digits(expanded)]


def _figure(point: LinkPoint, unit: str | None) -> Figure:
    labs = [(d, d.linking) for d in point.degrees_of_equivalence]
    legend = ("Linking laboratory", "Linked through them", "U of the offset")
    band = point.offset.expanded_uncertainty
    draw = partial(graphs.equivalence, point.point, unit, labs, band, legend)
    caption = "Linked degrees of equivalence, with their expanded uncertainties."
    return Figure("equivalence", caption, draw, len(labs))
