"""Finding a table in a grid: which way it runs, its titles, its headings and its body."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from keycomp.errors import InputError
from keycomp.readers.cells.amounts import (
    has_bare_number,
    is_bare_number,
    is_blank,
    is_measurement,
    looks_like_point,
)
from keycomp.readers.cells.headings import UNCERTAINTIES, Heading, read_heading
from keycomp.readers.cells.words import named_total
from keycomp.readers.grid import Grid
from keycomp.readers.layouts.layout import MEASURED, Layout

NAMING = ("lab", "source", "label")
_OF_COMPONENT = ("u", "U", "half_width", "divisor", "sensitivity", "contribution", "dof")
_SEARCHED_ROWS, _MOST_HEADER_ROWS, _WIDEST = 100, 8, 5000
# A heading costs a hundred times what a number does.
_MOST_HEADINGS = 30_000


class NoTableError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "No table was found. It needs rows of numbers, best under headings such as Laboratory, "
            "Value and u, or Source of uncertainty and u."
        )


def heading_reader() -> Callable[[str], Heading]:
    """Reads each distinct text once, and refuses to read without end."""
    count = 0

    @cache
    def read(text: str) -> Heading:
        nonlocal count
        if (count := count + 1 + len(text[:200]) // 20) > _MOST_HEADINGS:
            raise InputError("The file has too much text that may be headings. Send the one table.")
        return read_heading(text)

    return read


class Framer:
    def __init__(self, grid: Grid, read: Callable[[str], Heading]) -> None:
        self.grid, self.read = grid, read
        self.rows = [row for row, cells in enumerate(grid.rows) if cells.count(None) < len(cells)]
        for row in self.rows:
            if len(grid.rows[row]) > _WIDEST and (last := grid.filled(row)[-1]) >= _WIDEST:
                raise grid.error(row, last, f"A table may have {_WIDEST} columns. Split it.")

    def headings(self, row: int) -> dict[int, Heading]:
        return {column: self.read(self.grid.text(row, column)) for column in self.grid.filled(row)}

    def has_numbers(self, row: int) -> bool:
        return has_bare_number(self.grid.rows[row])

    def frame(self, first_chosen: int | None, *, as_it_is: bool) -> Layout:
        """`first_chosen` is the first row that the user says holds data."""
        grid, rows = self.grid, self.rows
        above = [row for row in rows[:_SEARCHED_ROWS] if first_chosen is None or row < first_chosen]
        anchor = self._anchor(above, first_chosen)
        if anchor is None:
            numbered = (i for i, row in enumerate(rows) if self.has_numbers(row))
            first = len(above) if first_chosen is not None else next(numbered, len(rows))
            last = first - 1
        else:
            first, last = self._header_about(anchor, len(above) if first_chosen else len(rows))
        body = rows[last + 1 :]
        if not any(any(map(is_measurement, grid.rows[row])) for row in body):
            raise NoTableError
        header = rows[first : last + 1]
        return Layout(self._without_row_names(header, body, as_it_is), rows[:first], header, body)

    def _anchor(self, rows: list[int], first_chosen: int | None) -> int | None:
        """The row that is most like headings; or else the widest one just above the numbers."""
        scores, seen = dict[int, tuple[int, int]](), 0
        left = min((self.grid.filled(row)[0] for row in rows), default=0)
        for index, row in enumerate(rows):
            filled = self.grid.filled(row)
            if len(filled) < 2:
                continue
            if self.has_numbers(row):
                # A row of numbers is a header only if there is no better one before it.
                if (
                    not scores
                    and not seen
                    and self.read(self.grid.text(row, filled[0])).role in NAMING
                ):
                    scores[index] = 1, len(filled)
                seen += len(filled) >= max((width for _, width in scores.values()), default=3)
                continue
            if seen > 1 and scores and first_chosen is None:
                break
            roles = [heading.role for heading in self.headings(row).values() if heading.role]
            corner = self.grid.text(row, left)
            opens = not corner or self.read(corner).role in (*NAMING, "point")
            points = opens * sum(looks_like_point(self.grid.text(row, column)) for column in filled)
            if points > 1 or any(role in (*NAMING, *MEASURED) for role in roles):
                scores[index] = len(roles) + points, len(filled)
        if scores:
            return max(
                scores, key=lambda index: (scores[index], index * (first_chosen is not None))
            )
        widths = [0 if self.has_numbers(row) else len(self.grid.filled(row)) for row in rows]
        widest = max(range(len(rows)), key=widths.__getitem__, default=None)
        if widest is None or widths[widest] < 2:
            return None
        earlier = (row for row in rows[:widest] if len(self.grid.filled(row)) >= widths[widest])
        return None if any(earlier) else widest

    def _header_about(self, anchor: int, end: int) -> tuple[int, int]:
        grid, rows, first, last = self.grid, self.rows, anchor, anchor
        left = min(grid.filled(row)[0] for row in rows[anchor : anchor + 5])
        while first and rows[first - 1] == rows[first] - 1 and anchor - first < _MOST_HEADER_ROWS:
            row = rows[first - 1]
            corner = grid.text(row, left)
            opens = (
                not corner
                or self.read(corner).role in ("point", "setting")
                or looks_like_point(corner)
            )
            repeats = corner == grid.text(rows[first], left) and len(grid.filled(row)) > 1
            is_heading = self._known_share(row) > 0.6 and len(grid.filled(row)) > 2
            if grid.filled(row)[-1] <= left or not (
                opens or repeats or is_heading or self._names_blocks(row, left)
            ):
                break
            first -= 1
        while last + 1 < end and last - anchor < _MOST_HEADER_ROWS:
            if not self._continues_header(rows[last + 1], rows[first : last + 1], left):
                break
            last += 1
        return first, last

    def _names_blocks(self, row: int, left: int) -> bool:
        """As "Laboratory | 1 kHz | | 1 MHz" does, where "Laboratory | NRC" is a title."""
        named = self.read(self.grid.text(row, left)).role in NAMING
        others = [self.grid.text(row, column) for column in self.grid.filled(row)[1:]]
        below = self.grid.get(row + 1, left)
        return named and (below is None or all(map(looks_like_point, others)))

    def _known_share(self, row: int) -> float:
        found = self.headings(row).values()
        return sum(bool(each.role or (each.unit and not each.label)) for each in found) / len(found)

    def _continues_header(self, row: int, above: list[int], left: int) -> bool:
        grid, filled = self.grid, self.grid.filled(row)
        corner = grid.text(row, left)
        role = self.read(corner).role if corner else None
        if all(map(is_blank, grid.rows[row])):
            return False
        roles = {c: h.role for each in above for c, h in self.headings(each).items() if h.role}
        numbers = [column for column in filled if is_bare_number(grid.get(row, column))]
        if role == "unit":
            return len(numbers) < len(filled) / 2
        if numbers:
            # Points as bare numbers: under one heading for all, or also over a column of words.
            unheaded = sum(all(grid.get(each, c) is None for each in above) for c in numbers)
            misplaced = any(roles.get(column) in ("type", "distribution") for column in numbers)
            of_points = role == "point" or any(
                h.role == "point" for h in self.headings(above[-1]).values()
            )
            whole = len(numbers) >= len(filled) - 1 and len(set(grid.rows[row])) > len(numbers)
            spanned = whole and unheaded >= max(1, len(numbers) - 1) and (not corner or of_points)
            return (spanned and (not corner or role == "point")) or (role == "point" and misplaced)
        if not corner or corner == grid.text(above[-1], left):
            return True
        in_data = [c for c in filled if c != left and is_measurement(grid.get(row, c))]
        if role in (*NAMING, "point"):
            return (
                len(filled) > 1
                and all(roles.get(c) not in MEASURED for c in in_data[1:])
                and (len(in_data) != 1 or roles.get(in_data[0]) not in MEASURED)
            )
        return len(filled) > 2 and not in_data and self._known_share(row) > 0.7

    def _without_row_names(self, header: list[int], body: list[int], as_it_is: bool) -> Grid:
        """R writes a name before each row, and no heading over those."""
        grid = self.grid
        if len(header) != 1 or grid.separator is None or grid.get(header[0], 0) is None:
            return grid
        headings, sample = grid.rows[header[0]], body[:200]
        if any(grid.filled(row)[-1] != len(headings) for row in sample):
            return grid
        firsts = [grid.text(row, 0) for row in sample]
        counted = firsts == [str(number + 1) for number in range(len(sample))]
        measured = self.read(grid.text(header[0], 0)).role in MEASURED
        if counted or (measured and not any(map(is_measurement, firsts))):
            rows = [
                [None, *cells] if row == header[0] else cells for row, cells in enumerate(grid.rows)
            ]
            return replace(grid, rows=rows)
        if all(map(is_bare_number, firsts)) and grid.separator != "," and not as_it_is:
            raise grid.error(
                sample[0],
                len(headings),
                "Each row has more cells than there are headings, so those may be shifted. Add the "
                "missing heading, or say what each column is, as in",
                "columns",
                "B:lab,C:value,D:u",
            )
        return grid

    def runs_sideways(self, is_participants: bool, is_budget: bool) -> bool:
        """Whether the headings stand in the first column."""
        grid = self.grid
        rows = [row for row in self.rows[:_SEARCHED_ROWS] if len(grid.filled(row)) > 1]
        if len(rows) < 2:
            return False
        left = min(grid.filled(row)[0] for row in rows)
        corners = [grid.text(row, left) for row in rows]
        top = [
            h
            for row in rows[:3]
            if not self.has_numbers(row)
            for c, h in self.headings(row).items()
            if c != left
        ]
        across = [grid.text(rows[0], column) for column in grid.filled(rows[0]) if column != left]
        if self.read(corners[0]).role == "point" and all(map(looks_like_point, corners[1:])):
            # A budget with a row for each point.
            totals = any(named_total(text) == ("standard", True) for text in across)
            unknown = sum(heading.role is None for heading in top) > 1
            return unknown and (totals or is_budget) and not any(h.role == "value" for h in top)
        if self._components_run_across(corners[1:], across):
            return True
        if len(self.rows) > _SEARCHED_ROWS or any(h.role in MEASURED and not h.loose for h in top):
            return False
        found = [self.read(corner) for corner in corners if corner]
        roles = [
            heading.role
            for heading in found
            if not heading.loose or (is_participants and found[0].role != "source")
        ]
        stated = [(h.role, h.label) for h in found if h.role in UNCERTAINTIES and not h.loose]
        known = sum(map(bool, roles)) / len(found)
        if not set(roles) & set(UNCERTAINTIES) or len(set(stated)) < len(stated):
            return False
        if "value" in roles and roles[0] != "source":
            return known >= 0.6
        described = {"source", "sensitivity", "distribution", "divisor", "type"} & set(roles)
        by_point = any(map(looks_like_point, across)) or {"type_a", "type_b"} & set(roles)
        return (
            known >= 0.75
            and bool(described)
            and not by_point
            and any(r in ("u", "U", "half_width") for r in roles)
        )

    def _components_run_across(self, down: list[str], across: list[str]) -> bool:
        """The rows are named as a budget's columns are, and the columns are not."""
        roles = [h.role for h in map(self.read, down) if h.role in _OF_COMPONENT and not h.loose]
        headed = (self.read(text) for text in across if not named_total(text))
        return (
            len(set(roles)) == len(roles) >= max(2, len(down) / 2)
            and not set(roles) <= {"u", "U", "dof"}
            and not any(map(looks_like_point, across))
            and not any(h.role in (*MEASURED, *_OF_COMPONENT) and not h.loose for h in headed)
        )

    def require_one_table(self, layout: Layout) -> None:
        for row in layout.body:
            if len(self.grid.filled(row)) < 2 or self.has_numbers(row):
                continue
            repeated = any(self.grid.rows[row] == self.grid.rows[each] for each in layout.header)
            sure = [h.role for h in self.headings(row).values() if h.role and not h.loose]
            mostly = len(sure) > max(1, len(self.grid.filled(row)) / 2)
            if repeated or (mostly and set(sure) & set(MEASURED)):
                message = "A second table starts here. Add a point column, or read one at a time:"
                raise layout.ask_rows(row, message, [each for each in layout.body if each < row])
