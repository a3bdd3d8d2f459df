"""The report of a link."""

from collections.abc import Sequence
from dataclasses import replace

from keycomp.reports.content.appendices import coverage_in_words, document
from keycomp.reports.content.comparison import equations, inputs
from keycomp.reports.content.comparison.assumptions import comparison_in_words
from keycomp.reports.content.figures import Marked, alone, plot_of, small_multiples
from keycomp.reports.content.grids import Entry, grid, value_and_u
from keycomp.reports.content.quantities import (
    CHI_SQUARED,
    QUANTITY,
    chi_squared_cells,
    condensed,
    consistency_tables,
    in_unit,
    is_discrepant,
    quantity_cells,
)
from keycomp.reports.content.summary import Judged, findings
from keycomp.reports.document import (
    Block,
    Cell,
    Document,
    Items,
    Records,
    Section,
    Table,
    yes_or_no,
)
from keycomp.reports.graphs.pictures import Plot
from keycomp.reports.rounding import as_stated, exact, fixed, matched, two_digits
from keycomp.requests.point_names import in_key_names
from keycomp.text.phrases import at, clipped, listed
from keycomp_schemas import Link, LinkedComparison
from keycomp_schemas.link import LinkedEquivalence, LinkPoint

_WEIGHTS = {
    "weighted_difference": "A difference has the sum of the two variances.",
    "reproducibility": "A difference has the variances of the two transfers, and twice that of "
    "the laboratory's reproducibility.",
}
_EQUATIONS = [
    "Offset: Δ = Σ w_i (D_i − d_i), over the key and regional results D and d of the linking "
    "laboratories, with weights that sum to 1.",
    "Linked degree of equivalence: d + Δ. By a weighted difference or by reproducibility, its "
    "variance "
    "is u²(d) + u²(Δ). By least squares it is propagated from the reported results.",
    "Cross pair: a linked value minus a key result. Their variances add.",
]
_REFERENCES = [
    "Y.-C. Wei and H.-D. Yeh, APMP.EM-K9: final report, CMS/ITRI.",
    "L. Di Lillo, SIM.EM-K12: final report, INTI, 2014.",
    f"{equations.GUM}.",
]


def link_document(request: Link, answer: LinkedComparison) -> Document:
    request = in_key_names(request)
    points, unit, regional = answer.points, answer.unit, request.regional_comparison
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
    appendix: list[Block] = [
        method[0],
        Items("Equations", _EQUATIONS, equations=True),
        Items("References", _REFERENCES),
    ]
    if regional:
        method.append(f"In the regional comparison: {' '.join(comparison_in_words(regional))}")
        appendix += ["In the regional comparison:", *equations.blocks(regional)]

    def summary() -> list[Block]:
        linking = dict.fromkeys(clipped(e.lab, 30) for point in points for e in point.linking_labs)
        words = (
            f"{method[0]} The link goes through {listed(list(linking))}. "
            f"{coverage_in_words(answer)}"
        )
        judged = [
            Judged(
                p.point, p.consistency, p.degrees_of_equivalence, {e.lab for e in p.linking_labs}
            )
            for p in points
        ]
        return [words, *findings(judged, "linking laboratories", "A linking laboratory.")]

    def sections() -> list[Section]:
        caption = "Linked degrees of equivalence d. Bars are expanded uncertainties."
        return [
            Section("The results that are linked", _inputs(request, points, unit)),
            Section("Offsets and linked degrees of equivalence", _results(points, unit)),
            Section(
                "Graphs", [*small_multiples(caption, [_plot(p, unit, "d") for p in points], 1)]
            ),
            Section("Pairs across the two comparisons", _cross_pairs(points, unit), appendix=True),
        ]

    found = document(
        answer,
        "Link to the key comparison",
        method,
        summary=summary,
        sections=sections,
        equations=appendix,
        records=lambda: [Records(point.point, _records(point)) for point in points],
    )
    labs = points[0].degrees_of_equivalence
    return replace(
        found,
        graphs={
            "equivalence": lambda: alone([_plot(points[0], unit, "Degree of equivalence")], labs)
        },
    )


def _inputs(request: Link, points: Sequence[LinkPoint], unit: str | None) -> list[Block]:
    shown, found = {point.point for point in points}, list[Block]()
    for words, stated in (("key", request.key), ("regional", request.regional or [])):
        entries: list[Entry] = [
            ((e.lab,), e.point, [as_stated(e.value, e.u), as_stated(e.u, e.u), exact(e.dof)])
            for e in stated
            if e.point in shown or None in (e.point, *shown)
        ]
        title = in_unit(
            f"Degrees of equivalence in the {words} comparison, with standard uncertainties", unit
        )
        found += grid(title, ["Laboratory"], ["d", "u", "dof"], entries)
    if regional := request.regional_comparison:
        found += inputs.of_regional(regional, shown)
    rows: list[list[Cell]] = [
        [
            e.point or "each",
            e.lab or "each",
            *map(exact, (e.reproducibility, e.key_transfer, e.regional_transfer)),
        ]
        for e in request.link_uncertainties or ()
        if request.method == "reproducibility" and e.point in (None, *shown)
    ]
    headings = ["Point", "Laboratory", "Reproducibility", "Key transfer", "Regional transfer"]
    return [
        *found,
        *condensed(
            Table(in_unit("Standard uncertainties of the link", unit), headings, rows, stubs=2)
        ),
    ]


def _results(points: Sequence[LinkPoint], unit: str | None) -> list[Block]:
    offsets: list[list[Cell]] = [
        [p.point or "", *quantity_cells(p.offset), *chi_squared_cells(p.consistency)]
        for p in points
    ]
    differences: list[Entry] = [
        ((e.lab,), p.point, [*value_and_u(e.difference), fixed(e.weight)])
        for p in points
        for e in p.linking_labs
    ]
    linked: list[Entry] = [
        (
            (d.lab,),
            p.point,
            [
                *value_and_u(d, "*" * d.linking, is_discrepant(d)),
                fixed(d.en) if len(points) <= 3 else "",
            ],
        )
        for p in points
        for d in p.degrees_of_equivalence
    ]
    title = in_unit(
        "Offsets, key minus regional, with the χ² test of the linking laboratories", unit
    )
    return [
        *condensed(Table(title, ["Point", *QUANTITY, *CHI_SQUARED], offsets)),
        *grid(
            in_unit("Each linking laboratory's difference", unit),
            ["Laboratory"],
            ["Value", "U", "k", "Weight"],
            differences,
        ),
        *grid(
            in_unit("Linked degrees of equivalence d, and their expanded uncertainties U", unit),
            ["Laboratory"],
            ["d", "U", "k", "En"],
            linked,
            "* A linking laboratory, which keeps its own result in the key comparison. Bold: |En| "
            "is above 1.",
        ),
    ]


def _cross_pairs(points: Sequence[LinkPoint], unit: str | None) -> list[Block]:
    found: list[Block] = []
    for point in points:
        entries = (
            ((p.other,), p.lab, value_and_u(p, strong=is_discrepant(p))) for p in point.cross_pairs
        )
        words = f"The column's regional laboratory minus the row's key one{at(point.point)}"
        found += grid(
            in_unit(words, unit) + " Bold: |En| is above 1.",
            ["Laboratory"],
            ["d", "U", "k"],
            entries,
        )
    return found


def _records(point: LinkPoint) -> list[Table]:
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


def _plot(point: LinkPoint, unit: str | None, quantity: str) -> Plot:
    marks: list[Marked] = [
        (
            d.lab,
            d,
            ("Linking laboratory", "dot") if d.linking else ("Linked through them", "square"),
        )
        for d in point.degrees_of_equivalence
    ]
    band = "U of the offset", point.offset.expanded_uncertainty
    return plot_of(point.point or "", quantity, unit, marks, 0, band)
