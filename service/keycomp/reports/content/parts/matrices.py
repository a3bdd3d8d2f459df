"""A matrix of pairs, as a record and as a report prints it."""

from collections.abc import Sequence
from dataclasses import replace

from keycomp.reports.content.parts.views import DISCREPANT, in_unit
from keycomp.reports.document import Cell, Table
from keycomp.reports.rounding import fixed, matched, two_digits
from keycomp.text.phrases import at
from keycomp_schemas.evaluation import Pairwise


def matrix_record(pairs: Pairwise, names: Sequence[str]) -> Table:
    return Table(
        "Matrix of equivalence",
        ["Laboratory", *(heading for name in names for heading in (name, "U"))],
        _rows(pairs, names),
        "Each pair of columns is the row's laboratory minus the column's, and its U.",
        lambda: _long_form(pairs, names),
    )


def matrix_tables(
    pairs: Pairwise | None, names: Sequence[str], point: str | None, unit: str | None
) -> list[Table]:
    if pairs is None or len(names) < 2:
        return []
    has_bold = any(abs(en or 0) > 1 for row in pairs.en for en in row)
    table = Table(
        in_unit(f"Matrix of equivalence{at(point)}", unit),
        ["Laboratory", *["d", "U"] * len(names)],
        _rows(pairs, names),
        f"Bold: {DISCREPANT}" if has_bold else "",
        groups=names,
        lead=f"gives the row's laboratory minus the column's{at(point)}.",
    )
    return [table]


def _rows(pairs: Pairwise, names: Sequence[str]) -> list[list[Cell]]:
    return [
        [name, *(cell for j in range(len(names)) for cell in _cells(pairs, i, j))]
        for i, name in enumerate(names)
    ]


def _cells(pairs: Pairwise, i: int, j: int) -> list[Cell]:
    if i == j:
        return ["", ""]
    expanded = pairs.expanded_uncertainty[i][j]
    both = matched(pairs.value[i][j], expanded), two_digits(expanded)
    if abs(pairs.en[i][j] or 0) > 1:
        return [replace(cell, strong=True) for cell in both]
    return list(both)


def _long_form(pairs: Pairwise, names: Sequence[str]) -> Table:
    rows: list[list[Cell]] = [
        [
            name,
            other,
            *_cells(pairs, i, j),
            two_digits(pairs.standard_uncertainty[i][j]),
            fixed(pairs.en[i][j]),
        ]
        for i, name in enumerate(names)
        for j, other in enumerate(names)
        if i != j
    ]
    return Table("Pairs", ["Laboratory", "Other", "Value", "U", "u", "En"], rows)
