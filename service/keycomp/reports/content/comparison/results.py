"""The reference values, the degrees of equivalence, and what follows from them."""

from collections.abc import Callable, Sequence

from keycomp.reports.content.comparison import scores
from keycomp.reports.content.comparison.points import EXCLUDED, MARKS, OUTSIDE, Point
from keycomp.reports.content.comparison.records import (
    INTERVAL,
    dark,
    interval,
    matrix,
    scale_for_scores,
)
from keycomp.reports.content.grids import Entry, grid, key_of, value_and_u
from keycomp.reports.content.quantities import (
    CHI_SQUARED,
    QUANTITY,
    bold_above,
    chi_squared_cells,
    condensed,
    in_unit,
    is_discrepant,
    quantity_cells,
)
from keycomp.reports.document import Block, Cell, Table
from keycomp.reports.rounding import fixed, two_digits
from keycomp.text.phrases import at, on
from keycomp_schemas import Comparison
from keycomp_schemas.evaluation import DegreeOfEquivalence

_BOLD = "Bold: |En| is above 1."


def blocks(request: Comparison, points: Sequence[Point]) -> list[Block]:
    unit = request.unit
    labs = [(point, lab) for point in points for lab in point.answer.degrees_of_equivalence]

    def by_lab(
        title: str, headings: list[str], cells: Callable[[DegreeOfEquivalence], list[Cell]]
    ) -> list[Table]:
        return grid(
            title, ["Laboratory"], headings, (((d.lab,), p.name, cells(d)) for p, d in labs)
        )

    return [
        *condensed(_reference_values(points, unit)),
        *_equivalence(labs, unit, with_en=len(points) <= 3),
        *by_lab(
            in_unit("Their coverage intervals, with equal tails", unit),
            ["From", "To"],
            lambda d: [*interval(d)],
        ),
        *by_lab(
            "Relative degrees of equivalence: d and U over the magnitude of the reference value.",
            ["d", "U", "k"],
            lambda d: value_and_u(d.relative, strong=is_discrepant(d)) if d.relative else [""] * 3,
        ),
        *by_lab(
            in_unit("The smallest standard uncertainty that each result bears out, as a CMC", unit)
            + " Committees differ, so neither column is a ruling.",
            ["Consistent", "Quadrature"],
            lambda d: (
                [two_digits(d.cmc.consistent), two_digits(d.cmc.quadrature)] if d.cmc else ["", ""]
            ),
        ),
        *by_lab(
            "Proficiency scores. Bold: the magnitude is above 2.",
            ["z", "z′", "zeta"],
            lambda d: [bold_above(score, 2) for score in (d.z, d.z_prime, d.zeta)],
        ),
        *scores.tables(points, unit),
        *_by_artefact(labs, unit),
        *by_lab(
            "Fn: the difference between a laboratory's artefacts, over its expanded uncertainty. "
            "Bold: |Fn| is above 1.",
            ["Fn"],
            lambda d: [bold_above(d.fn, 1)],
        ),
    ]


def _reference_values(points: Sequence[Point], unit: str | None) -> Table:
    rows: list[list[Cell]] = [
        [
            *(
                point.name or "",
                each.artefact or "",
                *quantity_cells(each),
                dark(each),
                *interval(each),
                scale_for_scores(each, point.answer),
            ),
            *chi_squared_cells(None if index else point.answer.consistency),
        ]
        for point in points
        for index, each in enumerate(point.answer.reference_values)
    ]
    excluded = [
        f"Excluded{at(point.name)}, in order: "
        + "; ".join(e.lab + on(e.artefact) for e in own)
        + "."
        for point in points
        if (own := point.answer.excluded)
    ]
    headings = ["Point", "Artefact", *QUANTITY, "τ", *INTERVAL, "Standard deviation", *CHI_SQUARED]
    title = in_unit("Reference values", unit)
    if any(point.answer.consistency for point in points):
        title += " Each point has one χ² test."
    title += " τ is the dark uncertainty." * any(row[7] != "" for row in rows)
    return Table(title, headings, rows, " ".join(excluded), stubs=2)


def _equivalence(
    labs: list[tuple[Point, DegreeOfEquivalence]], unit: str | None, with_en: bool
) -> list[Table]:
    marks = [point.mark(lab.lab, lab.in_reference) for point, lab in labs]
    entries: list[Entry] = [
        (
            (d.lab,),
            point.name,
            [*value_and_u(d, mark, is_discrepant(d)), fixed(d.en) if with_en else ""],
        )
        for (point, d), mark in zip(labs, marks, strict=True)
    ]
    meanings = MARKS | {EXCLUDED: "The exclusion rule took a result of it out of the reference."}
    note = f"{key_of(meanings, marks)} {_BOLD * any(is_discrepant(d) for _, d in labs)}".strip()
    title = in_unit("Degrees of equivalence d, and their expanded uncertainties U", unit)
    return grid(title, ["Laboratory"], ["d", "U", "k", "En"], entries, note)


def _by_artefact(labs: list[tuple[Point, DegreeOfEquivalence]], unit: str | None) -> list[Table]:
    entries: list[Entry] = []
    marks = set()
    for point, lab in labs:
        for part in lab.by_artefact or ():
            outside = OUTSIDE * (point.from_results and not part.in_reference)
            marks.add(mark := EXCLUDED if point.is_excluded(lab.lab, part.artefact) else outside)
            cells = value_and_u(part, mark, is_discrepant(part))
            entries.append(((lab.lab, part.artefact or ""), point.name, cells))
    title = in_unit("Degrees of equivalence on each artefact", unit)
    note = f"{key_of(MARKS, marks)} {_BOLD}".strip()
    return grid(title, ["Laboratory", "Artefact"], ["d", "U", "k"], entries, note)


def matrices(points: Sequence[Point], unit: str | None) -> list[Block]:
    found: list[Block] = []
    for point in points:
        if (pairs := getattr(point.answer, "pairwise", None)) and len(labs := pairs.labs) > 1:
            title = f"Matrix of equivalence{at(point.name)}: row minus column"
            rows, headings = matrix(pairs).rows, ["Laboratory", *["d", "U"] * len(labs)]
            found.append(Table(f"{in_unit(title, unit)} {_BOLD}", headings, rows, groups=labs))
    return found
