"""What each row of a budget states, and the contribution that follows from it."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.units import Unit, is_ratio, scaled, shift, unit_of
from keycomp.readers.cells.words import DIVISORS, distribution
from keycomp.readers.grid import CellError, Place
from keycomp.readers.layouts.blocks import Block
from keycomp.readers.layouts.layout import Column
from keycomp.readers.layouts.table import Entry, Table, uncertainty_fields, within_rounding

_SCALED = ("standard_uncertainty", "expanded_uncertainty", "half_width", "type_a", "type_b")
_EXACT = Reading(1.0, 0.0, None)


@dataclass
class Line:
    """A component at one point."""

    entry: Entry
    size: float
    """Its contribution."""
    step: float
    """How far the rounding of its numbers may move that, both ways together."""
    place: Place
    unit: Unit | None = None
    """Of the contribution, where that is known."""
    written: str | None = None
    """The unit of the number at `place`."""
    checks: list[tuple[Place, float, float, bool, str]] = field(default_factory=list)
    converted: bool = False
    problem: CellError | None = None
    """Why it cannot be a component."""


Read = Callable[[str], Reading]
Lines = dict[int, list[Line | None]]


def read_lines(table: Table, blocks: list[Block], rows: list[int]) -> tuple[Lines, str | None]:
    """For each row, one a block; and their common unit. The caller raises a line's `problem`."""
    reader = _LineReader(table)
    lines: Lines = {}
    for row in rows:
        lines[row] = []
        for block in blocks:
            try:
                lines[row].append(reader.line(row, block))
            except CellError as error:
                lines[row].append(Line({}, 0.0, 0.0, (row, block.first.index), problem=error))
    return lines, _in_one_unit(table, [line for own in lines.values() for line in own if line])


class _LineReader:
    def __init__(self, table: Table) -> None:
        self.table, self.grid = table, table.grid
        self.described = table.layout.with_role("distribution", "type")
        self.roles = {column.index: column.role for column in table.layout.columns}

    def _source(self, row: int, column: Column) -> int | None:
        """The column that holds this cell's number, which a merge may put further left."""
        if self.table.has(row, column):
            return column.index
        _, left = self.grid.merged.get((row, column.index), (row, -1))
        return left if 0 <= left < column.index and self.roles.get(left) == column.role else None

    def line(self, row: int, block: Block) -> Line | None:
        columns = block.columns
        cells = {
            r: index for r, c in columns.items() if (index := self._source(row, c)) is not None
        }

        def read(role: str) -> Reading:
            found, column = self.table.numbers.read(row, cells[role]), columns[role]
            of_input = role not in ("contribution", "product", "sensitivity")
            beside = self.table.unit_beside(row, column, of_input and not column.unit)
            return found._replace(unit=found.unit or beside or column.unit)

        printed_role = next((r for r in ("contribution", "product") if r in cells), None)
        printed = read(printed_role) if printed_role else None
        try:
            line = self._from_inputs(row, block, cells, read, printed is not None)
        except CellError:
            if printed_role != "contribution":
                raise
            line = None
        if printed is None or printed_role is None:
            if line and "contribution" in columns and "sensitivity" not in cells:
                # Conditions are often listed among the components, with no contribution.
                wanted = columns["contribution"].unit
                if (
                    line.unit
                    and wanted
                    and shift(line.unit, unit_of(wanted).of_difference()) is None
                ):
                    return None
            return line

        factor = columns[printed_role].factor or 1.0
        size, place = abs(printed.value) / factor, (row, cells[printed_role])
        direct = Line(
            uncertainty_fields(abs(printed.value), factor), size, printed.step / factor, place
        )
        direct.written, direct.unit = printed.unit, _unit(printed.unit)
        if line and "sensitivity" in cells:
            exponent = (line.unit and direct.unit and shift(line.unit, direct.unit)) or 0
            product, step = scaled(line.size, exponent), scaled(line.step, exponent)
            agrees = abs(product - size) <= direct.step + step / 2 + 2e-3 * size
            line.checks.append((place, abs(printed.value), product * factor, agrees, "its factors"))
            finer = direct.step < step and abs(product - size) > 0.02 * size
            if printed_role == "product" or (agrees and not finer and not exponent):
                line.unit, line.written = direct.unit, direct.written
                return line
        # Without its sensitivity, a component's own uncertainty may be in another unit.
        direct.checks = line.checks if line else []
        return direct if printed_role == "contribution" else line

    def _from_inputs(
        self, row: int, block: Block, cells: dict[str, int], read: Read, checked: bool
    ) -> Line | None:
        found = self._uncertainty(row, block, cells, read)
        if found is None:
            return None
        line, role = found
        column, entry = block.columns[role], line.entry
        value = read("value") if "value" in cells else None
        if column.of_value:
            if value is None:
                raise self.grid.error(*line.place, "This is relative, but its row has no value.")
            exponent = unit_of(line.written).exponent if line.written else 0
            _scale(line, scaled(abs(value.value), exponent))
            line.written = value.unit
        line.unit = _unit(line.written)
        if value:
            entry["value"] = value.value
        if "sensitivity" not in cells:
            return line
        c = read("sensitivity")
        relative = column.unit in ("%", "ppm") and not column.of_value and not checked
        if (
            relative
            and value
            and value.value
            and value.unit != column.unit
            and not _is_exponent(c.value)
        ):
            raise self.table.layout.ask_columns(
                column,
                f'"{column.title}" is relative, and the sensitivities may be for absolute '
                "uncertainties. If they are not, leave out the values. If they are, set",
                {column.index: f"relative_{'U' if role == 'U' else 'u'}"},
            )
        entry["sensitivity"] = c.value
        line.step = abs(c.value) * line.step + line.size * c.step * (c.value % 1 != 0)
        line.size *= abs(c.value)
        own = line.unit or Unit(0, frozenset())
        line.unit = own * unit_of(c.unit).of_difference() if c.unit else None
        return line

    def _uncertainty(
        self, row: int, block: Block, cells: dict[str, int], read: Read
    ) -> tuple[Line, str] | None:
        """From the most direct column that is filled, and that column's role."""
        parts = [role for role in ("type_a", "type_b") if role in cells]
        limit = next((role for role in ("U", "half_width", "upper") if role in cells), None)
        if "u" in cells:
            u = read("u")
            line = Line(
                uncertainty_fields(u.value, 1),
                abs(u.value),
                u.step,
                (row, cells["u"]),
                written=u.unit,
            )
            try:
                divided = limit and self._divided(row, block, limit, cells, read)
            except CellError:
                divided = None
            if divided and divided.written in (None, u.unit or divided.written):
                agrees = within_rounding(u, divided.size, Reading(divided.size, divided.step, None))
                line.checks.append(
                    (line.place, u.value, divided.size, agrees, "its limit and divisor")
                )
            return line, "u"
        if limit:
            return self._divided(row, block, limit, cells, read), limit
        if not parts:
            return None
        found: Entry = {r: read(r).value / (block.columns[r].factor or 1) for r in parts}
        first = read(parts[0])
        entry = (
            found
            if len(parts) > 1
            else uncertainty_fields(found[parts[0]], 1) | {"type": parts[0][-1].upper()}
        )
        size = math.hypot(*found.values())
        return Line(entry, size, first.step, (row, cells[parts[0]]), written=first.unit), parts[0]

    def _divided(
        self, row: int, block: Block, role: str, cells: dict[str, int], read: Read
    ) -> Line:
        table, column, limit, entry = self.table, block.columns[role], read(role), Entry()
        place = row, cells[role]
        if role == "upper":
            if "lower" not in cells or (lower := read("lower")).unit != limit.unit:
                raise self.grid.error(*place, "A half-width needs a lower limit too, in one unit.")
            entry["value"] = float(f"{(limit.value + lower.value) / 2:.15g}")
            limit = limit._replace(value=float(f"{abs(limit.value - lower.value) / 2:.12g}"))
        words = " ".join(table.text(row, each)[:200] for each in self.described)
        shape, beside = distribution(words), {"k", "divisor"} & cells.keys()
        if not beside and (in_words := coverage_factor_in(words)):
            factor = _EXACT._replace(value=in_words)
        elif not beside and role != "U" and shape in DIVISORS:
            factor = _EXACT._replace(value=DIVISORS[shape])
            entry["half_width"] = limit.value
        elif beside or role == "U" or (shape and (column.factor or table.options.coverage_factor)):
            factor = table.require_factor(row, column, block)
        else:
            raise self.grid.error(
                *place,
                "A half-width needs a divisor, or a distribution: rectangular, triangular, "
                "arcsine, "
                "or normal with its k.",
            )
        if "half_width" not in entry:
            entry |= uncertainty_fields(limit.value, factor.value)
        size = abs(limit.value) / factor.value
        step = (limit.step + size * factor.step) / factor.value
        return Line(entry, size, step, place, written=limit.unit)


def _unit(text: str | None) -> Unit | None:
    return unit_of(text).of_difference() if text else None


def _is_exponent(sensitivity: float) -> bool:
    """As those of a relative budget are."""
    return abs(sensitivity) <= 4 and any(
        abs(sensitivity * n - round(sensitivity * n)) < 0.02 for n in (2, 3)
    )


def _scale(line: Line, factor: float) -> None:
    line.entry |= {name: line.entry[name] * factor for name in _SCALED if name in line.entry}
    line.size, line.step = line.size * factor, line.step * factor


def _in_one_unit(table: Table, lines: list[Line]) -> str | None:
    """Converts prefixes to those of the commonest unit, and marks what does not convert."""
    known = [line for line in lines if line.unit and line.size]
    _mark_unequal_prefixes(table, lines)
    if not known:
        written = {line.written for line in lines if not line.problem}
        return written.pop() if len(written) == 1 else None
    [(unit, _)] = Counter(line.unit for line in known).most_common(1)
    name = next((each.written for each in known if _unit(each.written) == unit), None)
    bare = any(
        line.written is None and line.size and "sensitivity" not in line.entry for line in lines
    )
    for line in known:
        exponent = line.unit and unit and shift(line.unit, unit)
        if exponent is None or (
            bare and line.written and is_ratio(line.written) and len(known) < len(lines) / 2
        ):
            line.problem = table.grid.error(
                *line.place,
                f"Its unit, {line.written}, does not convert to that of the other components"
                f"{f' ({name})' if name and exponent is None else ''}. Give it in theirs, or "
                f"give a "
                "sensitivity.",
            )
        elif exponent:
            line.converted = True
            line.size, line.step = scaled(line.size, exponent), scaled(line.step, exponent)
            fields = ["sensitivity"] if "sensitivity" in line.entry else [*_SCALED, "value"]
            line.entry |= {f: scaled(line.entry[f], exponent) for f in fields if f in line.entry}
    return name


def _mark_unequal_prefixes(table: Table, lines: list[Line]) -> None:
    """A bare sensitivity of 1 cannot be right for both mV and µV."""
    first: dict[object, tuple[Unit, str]] = {}
    for line in lines:
        if line.written and line.unit is None and abs(line.entry.get("sensitivity", 0)) == 1:
            unit = unit_of(line.written)
            earlier, name = first.setdefault(unit.powers, (unit, line.written))
            if earlier != unit:
                message = (
                    f"Its unit is {line.written} and another's {name}, both with the sensitivity 1."
                )
                line.problem = table.grid.error(*line.place, f"{message} Use one unit.")
