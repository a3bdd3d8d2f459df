"""A listing as a report prints it: for all points at once, with its words and its marks."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, NamedTuple

from keycomp.reports.content.parts.listings import CONSISTENCY, Entry, Listing
from keycomp.reports.document import Cell, Table, text_of
from keycomp.reports.rounding import Number
from keycomp.text.phrases import listed
from keycomp_schemas.answer import Consistency

DISCREPANT = "|En| is above 1."
# With more points, a column of En for each would double the tables. The summary shows them.
_MOST_POINTS_WITH_EN = 3
# If one of these is the same throughout, the caption says so in place of a column.
_OFTEN_CONSTANT = ("k", "dof")
# A table that is mostly gaps is cut into tables of few points, each with just its own rows.
_CELLS_PER_FILLED_CELL, _GAPS_ALWAYS_ALLOWED, _POINTS_OF_A_SPARSE_TABLE = 4, 2000, 6

# The cells that name a row, and which of the rows with that name it is.
_RowName = tuple[tuple[str, ...], int]
_Grid = dict[str | None, dict[_RowName, list[Cell]]]


class Row(NamedTuple, Generic[Entry]):
    point: str | None
    entry: Entry
    mark: str = ""
    strong: bool = False
    """Its first two columns, a value and its uncertainty, are bold."""


@dataclass(frozen=True)
class View:
    """Which columns of a listing a report prints, and what it says of them."""

    lead: str
    caption: str
    stubs: Sequence[str]
    columns: Sequence[str]
    """Any that is empty throughout is left out."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    marks: Mapping[str, str] = field(default_factory=dict)
    """What each means. The note explains only those that the table holds."""
    bold: str = ""
    note: str = ""
    key: str = ""
    order: Sequence[str] = ()
    """That of the first stub's names, where the order of their first appearance will not do."""
    without_point: str = "each"
    """What stands for the point in a row that has none."""

    def headings(self, names: Iterable[str]) -> list[str]:
        return [self.renamed.get(name, name) for name in names]


def in_unit(words: str, unit: str | None) -> str:
    return f"{words}, in {unit}." if unit else f"{words}."


def by_points(listing: Listing[Entry], rows: Sequence[Row[Entry]], view: View) -> list[Table]:
    """A row for each laboratory or the like, and the view's columns under each point."""
    named, view = _named_cells(listing, rows, view)
    if not view.columns:
        return []
    grid: _Grid = {}
    for row, (name, cells) in zip(rows, named, strict=True):
        grid.setdefault(row.point, {})[name] = cells
    points = list(grid)
    most_cells = _CELLS_PER_FILLED_CELL * len(rows) + _GAPS_ALWAYS_ALLOWED
    size = len(points)
    if len(points) * len(_row_names(grid, view)) > most_cells:
        size = _POINTS_OF_A_SPARSE_TABLE
    return [
        _grid_table({point: grid[point] for point in points[start : start + size]}, view)
        for start in range(0, len(points), size)
    ]


def by_entries(listing: Listing[Entry], rows: Sequence[Row[Entry]], view: View) -> list[Table]:
    """A row for each entry, with its point in a first column if the points have names."""
    named, view = _named_cells(listing, rows, view)
    if not rows:
        return []
    lines: list[list[Cell]] = [[*stubs, *cells] for (stubs, _), cells in named]
    stubs = list(view.stubs)
    if any(row.point for row in rows):
        stubs.insert(0, "Point")
        lines = [
            [row.point or view.without_point, *line] for row, line in zip(rows, lines, strict=True)
        ]
    return [_table(view, [*stubs, *view.columns], lines, len(stubs))]


def equivalence_columns(points: int) -> list[str]:
    return ["Value", "U", "k", "En"] if points <= _MOST_POINTS_WITH_EN else ["Value", "U", "k"]


def consistency_view(tested: str, stubs: Sequence[str] = ()) -> View:
    return View(
        f"tests whether {tested} agree within their uncertainties.",
        f"The χ² test of {tested}.",
        stubs,
        ["Statistic", "dof", "p-value", "Birge ratio", "Consistent"],
        {"Statistic": "χ²"},
    )


def consistency_tables(
    tests: Iterable[tuple[str | None, Consistency | None]], tested: str
) -> list[Table]:
    rows = [Row(point, test) for point, test in tests if test]
    return by_entries(CONSISTENCY, rows, consistency_view(tested))


def _named_cells(
    listing: Listing[Entry], rows: Sequence[Row[Entry]], view: View
) -> tuple[list[tuple[_RowName, list[Cell]]], View]:
    """Each row's name and cells, and the view without the columns that would say nothing."""
    names = [listing.cells(row.entry, view.stubs) for row in rows]
    cells = [_with_emphasis(listing.cells(row.entry, view.columns), row) for row in rows]
    stubs = [i for i in range(len(view.stubs)) if any(each[i] for each in names)]
    kept, constants = [], []
    for column, heading in enumerate(view.columns):
        texts = {text_of(each[column]) for each in cells} - {""}
        if len(texts) == 1 and heading in _OFTEN_CONSTANT and len(rows) > 1:
            constants.append(f"{heading} = {texts.pop().removesuffix('.00')}")
        elif texts:
            kept.append(column)
    caption = f"{view.caption} Throughout, {listed(constants)}." if constants else view.caption
    seen = Counter[tuple[str | None, tuple[str, ...]]]()
    named = []
    for row, name, own in zip(rows, names, cells, strict=True):
        stub_texts = tuple(str(name[i]) for i in stubs)
        seen[row.point, stub_texts] += 1
        named.append(((stub_texts, seen[row.point, stub_texts]), [own[i] for i in kept]))
    stub_names, columns = [view.stubs[i] for i in stubs], [view.columns[i] for i in kept]
    return named, replace(view, caption=caption, stubs=stub_names, columns=columns)


def _with_emphasis(cells: list[Cell], row: Row[Entry]) -> list[Cell]:
    if row.strong:
        cells[:2] = [replace(c, strong=True) if isinstance(c, Number) else c for c in cells[:2]]
    if row.mark and isinstance(cells[0], Number):
        cells[0] = replace(cells[0], mark=row.mark)
    return cells


def _row_names(grid: _Grid, view: View) -> list[_RowName]:
    """In order of first appearance, but with those of one laboratory together."""
    names = list(dict.fromkeys(name for of_point in grid.values() for name in of_point))
    firsts = dict.fromkeys([*((name,) for name in view.order), *(stubs[:1] for stubs, _ in names)])
    rank = {first: index for index, first in enumerate(firsts)}
    return sorted(names, key=lambda name: rank[name[0][:1]])


def _grid_table(grid: _Grid, view: View) -> Table:
    blank: list[Cell] = [""] * len(view.columns)
    lines: list[list[Cell]] = []
    names = _row_names(grid, view)
    # A name that ends in a mark of its own could not be told from a marked one.
    may_mark_names = not any(stub.endswith(tuple(view.marks)) for each, _ in names for stub in each)
    for name in names:
        stubs: list[Cell] = list(name[0])
        runs = [of_point.get(name, blank) for of_point in grid.values()]
        marks = {run[0].mark for run in runs if isinstance(run[0], Number)}
        if may_mark_names and len(marks) == 1 and (mark := marks.pop()):
            # It holds for the whole row, so it stands once, at the name.
            column = view.stubs.index("Laboratory")
            stubs[column] = f"{stubs[column]}{mark}"
            runs = [[_unmarked(run[0]), *run[1:]] for run in runs]
        lines.append([*stubs, *(cell for run in runs for cell in run)])
    every_cell = [cell for of_point in grid.values() for run in of_point.values() for cell in run]
    table = _table(view, [*view.stubs, *list(view.columns) * len(grid)], lines, len(view.stubs))
    return replace(table, groups=[point for point in grid if point], note=_note(view, every_cell))


def _unmarked(cell: Cell) -> Cell:
    return replace(cell, mark="") if isinstance(cell, Number) else cell


def _table(view: View, headings: list[str], lines: list[list[Cell]], stubs: int) -> Table:
    note = _note(view, [cell for line in lines for cell in line])
    return Table(
        view.caption,
        view.headings(headings),
        lines,
        note,
        stubs=stubs,
        lead=view.lead,
        key=view.key,
    )


def _note(view: View, cells: list[Cell]) -> str:
    numbers = [cell for cell in cells if isinstance(cell, Number)]
    used = set("".join(number.mark for number in numbers))
    sentences = [f"{mark} {meaning}" for mark, meaning in view.marks.items() if mark in used]
    if any(number.strong for number in numbers):
        sentences.append(f"Bold: {view.bold}")
    return " ".join(filter(None, [*sentences, view.note]))
