"""Tables of laboratories, or components, by points."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from keycomp.reports.document import Cell, Table, text_of
from keycomp.reports.rounding import Number, fixed, matched, two_digits
from keycomp_schemas import Quantity

# What names a row; a last part that is a number only tells repeats apart.
Row = tuple[str | int, ...]
Entry = tuple[Row, str | None, list[Cell]]
_POINTS_OF_A_SPARSE_TABLE = 6


def grid(
    title: str, stubs: list[str], headings: list[str], entries: Iterable[Entry], note: str = ""
) -> list[Table]:
    """Each point has the columns `headings`, less any that is empty, or a k that never changes."""
    by_point: dict[str | None, dict[Row, list[Cell]]] = {}
    for row, point, cells in entries:
        by_point.setdefault(point, {})[row] = cells
    every = [cells for own in by_point.values() for cells in own.values()]
    kept = []
    for column, heading in enumerate(headings):
        first, *others = {text_of(cells[column]) for cells in every} or {""}
        if not others and first and heading in ("k", "dof", "Date"):
            title += f" Throughout, {heading} = {first.removesuffix('.00')}."
        elif others or first:
            kept.append(column)
    if not kept:
        return []
    points, rows = list(by_point), _rows(by_point.values())
    sparse = len(points) * len(rows) > 4 * len(every) + 2000
    size = _POINTS_OF_A_SPARSE_TABLE if sparse else len(points)
    named = [i for i in range(len(stubs)) if not i or any(row[i] for row in rows)]
    tables = []
    for own in (points[start : start + size] for start in range(0, len(points), size)):
        blank: list[Cell] = [""] * len(headings)
        lines: list[list[Cell]] = [
            [
                *(str(row[i]) for i in named),
                *(by_point[p].get(row, blank)[c] for p in own for c in kept),
            ]
            for row in _rows(by_point[point] for point in own)
        ]
        top = [stubs[i] for i in named] + [headings[column] for column in kept] * len(own)
        groups = [point for point in own if point]
        tables.append(Table(title, top, lines, note, stubs=len(named), groups=groups))
    return tables


def _rows(points: Iterable[dict[Row, list[Cell]]]) -> list[Row]:
    """In order of first appearance, but with each laboratory's together."""
    rows = list(dict.fromkeys(row for own in points for row in own))
    rank = {name: index for index, name in enumerate(dict.fromkeys(row[0] for row in rows))}
    return sorted(rows, key=lambda row: rank[row[0]])


def value_and_u(quantity: Quantity, mark: str = "", strong: bool = False) -> list[Cell]:
    """The value, U and k."""
    expanded = quantity.expanded_uncertainty
    cells: Sequence[Number] = (
        replace(matched(quantity.value, expanded), mark=mark),
        two_digits(expanded),
    )
    return [
        *(replace(cell, strong=True) if strong else cell for cell in cells),
        fixed(quantity.coverage_factor),
    ]


def key_of(meanings: dict[str, str], used: Iterable[str]) -> str:
    marks = set("".join(used))
    return " ".join(f"{mark} {words}" for mark, words in meanings.items() if mark in marks)
