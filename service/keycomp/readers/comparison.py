"""A table of results, long or wide, as a comparison."""

import itertools
import re
import unicodedata
from collections import Counter

from keycomp.limits import Limits
from keycomp.notices import Notices, likeness
from keycomp.readers.cells.dates import DateReader
from keycomp.readers.cells.headings import UNCERTAINTIES
from keycomp.readers.cells.numbers import is_measurement
from keycomp.readers.grid import Cell, cell_error, cell_name
from keycomp.readers.layouts.columns import Block, Column, form_blocks
from keycomp.readers.layouts.frame import NAMING
from keycomp.readers.table import Entry, Table
from keycomp.wording import at, listed
from keycomp_schemas import Comparison

_SUMMARY = re.compile(
    r"(key |comparison |supplementary )*(reference|ref|consensus)( value)?|[ks]?crv"
    r"|(weighted |arithmetic )?(mean|average)( value)?|median|total|standard deviation"
)
_YES = {"yes", "y", "true", "1", "x", "✓", "✔", "included"}
_NO = {"no", "n", "false", "0", "excluded"}
# In order of preference.
_TOTALS = ("standard", "expanded", "uncertainty")


def read_comparison(table: Table, limits: Limits) -> Comparison:
    reader = _Reader(table)
    results, origins = [], []
    for row in table.frame.body:
        for block, result in reader.results(row):
            results.append(result)
            origins.append((row, block))
        limits.check("max_results", len(results), "results", "", "Send fewer points at a time.")

    _spell_labs_alike(results, table.notices)
    repeated = Counter((result["lab"], result.get("point")) for result in results)
    if labs := list(dict.fromkeys(lab for (lab, _), count in repeated.items() if count > 1)):
        table.notices.warn(
            "repeated_results",
            f"There are several results at a point from {listed(labs)}. To evaluate them, set "
            "same_lab_correlation, or use linear_trend.",
        )
    return table.finish(Comparison, {"unit": reader.unit(), "results": results}, origins, limits)


def _spell_labs_alike(results: list[Entry], notices: Notices) -> None:
    usual: dict[str, str] = {}
    spelling = {
        lab: usual.setdefault(likeness(lab, any_case=True), lab)
        for lab, _ in Counter(result["lab"] for result in results).most_common()
    }
    for result in results:
        if (lab := spelling[result["lab"]]) != result["lab"]:
            notices.warn("similar_names", f'"{result["lab"]}" is read as "{lab}".', lab=lab)
            result["lab"] = lab


class _Reader:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._find_values()
        self.points, self.artefacts = table.with_role("point"), table.with_role("artefact")[:1]
        self.blocks = form_blocks(table.columns, table.frame.header)
        for block in self.blocks or [Block({})]:
            self._require_complete(block)
        self.lab = table.naming_column(*NAMING)
        # Otherwise the table is turned round: a row a point, and a block a laboratory.
        if self.lab is None and not (self.points and len(self.blocks) > 1):
            message = "No column is headed Laboratory. Head the one with the names so."
            raise cell_error(table.frame.header[-1], table.columns[0].index, message)
        self.dates = DateReader(
            table.grid, table.cells_of("date"), table.options.date_order, table.notices
        )
        self.units: dict[str | None, dict[str, str]] = {}

    def _find_values(self) -> None:
        """Numbers just before an uncertainty are its values, whatever they are headed."""
        table = self.table
        named = len(table.with_role("value"))
        stated = max(len(table.with_role(role)) for role in UNCERTAINTIES)
        found = [
            column
            for column, after in itertools.pairwise(table.columns)
            if column.role is None and column.has_numbers and after.role in UNCERTAINTIES
        ]
        if named >= stated:
            return
        symbols = Counter(column.labels.get(table.frame.header[-1]) for column in found)
        for column in found:
            column.role = "value"
            if symbols[column.labels.get(table.frame.header[-1])] == len(found):
                column.labels.pop(table.frame.header[-1], None)
        if found:
            cells = listed([cell_name(column.row, column.index) for column in found])
            message = f"The columns at {cells} are read as values, as an uncertainty follows each."
            table.notices.warn("value_assumed", message)

    def _require_complete(self, block: Block) -> None:
        roles = set(block.columns)
        has_pairs = "value" in roles and block.columns["value"].has_pairs
        if "value" not in roles:
            missing = f"values{at(block.label)}. Head it Value"
        elif not (has_pairs or {"type_a", "type_b"} <= roles or roles & set(_TOTALS)):
            missing = f"uncertainties{at(block.label)}. Head it u or U (k=2), or give types A and B"
        else:
            return
        column = block.first if roles else self.table.columns[0]
        raise cell_error(column.row, column.index, f"There is no column of {missing}.")

    def results(self, row: int) -> list[tuple[Block, Entry]]:
        table = self.table
        name = table.text(row, self.lab) if self.lab else None
        if not any(map(is_measurement, self._measured_cells(row))):
            if name and re.fullmatch(r"[-+]?[0-9][0-9.,]* ?[^\W\d]{1,3}\b.*", name):
                message = f'"{name}" looks like a point. Give the points a column of their own.'
                raise cell_error(row, table.grid.filled(row)[0], message)
            if len(table.grid.filled(row)) == 1 or not any(
                self._filled(row, b) for b in self.blocks
            ):
                table.label(row, self.points, carry=True)
                table.skip_row(row, "it has no result")
                return []
        if self.lab and _SUMMARY.fullmatch(table.words(row, self.lab)):
            table.skip_row(row, "it is a summary, not a laboratory")
            return []
        if self.lab and not name:
            raise cell_error(row, self.lab.index, "This row has results, but no laboratory.")

        point = table.label(row, self.points, carry=True)
        artefact = table.label(row, self.artefacts, carry=True)
        found = []
        for block in self.blocks:
            lab = name or block.label
            own = ", ".join(filter(None, [point, name and block.label])) or None
            if not self._filled(row, block):
                cell = cell_name(row, block.first.index)
                table.notices.warn(
                    "no_result", f"{lab} has no result{at(own)} (cell {cell}).", own, lab
                )
                continue
            names = {"lab": lab, "point": own, "artefact": artefact}
            result = {key: text for key, text in names.items() if text} | self._result(row, block)
            self._note_unit(row, block, own)
            found.append((block, result))
        return found

    def _measured_cells(self, row: int) -> list[Cell]:
        return [self.table.grid.get(row, c.index) for b in self.blocks for c in _measured(b)]

    def _filled(self, row: int, block: Block) -> bool:
        return any(self.table.has(row, column) for column in _measured(block))

    def _result(self, row: int, block: Block) -> Entry:
        table, columns = self.table, block.columns
        result = table.pair(row, columns["value"], block)
        if result is None:
            value: Entry = {"value": table.number(row, columns["value"])}
            result = value | self._uncertainty(row, block)
        if date := columns.get("date"):
            table.used.add(date.index)
            if table.has(row, date):
                result["date"] = self.dates.date(row, date.index)
        if mark := columns.get("in_reference"):
            word = table.words(row, mark)
            if word not in _YES | _NO:
                raise cell_error(row, mark.index, "Say whether this result contributes: yes or no.")
            result["in_reference"] = word in _YES
        return result | table.dof(row, block)

    def _uncertainty(self, row: int, block: Block) -> Entry:
        table, columns = self.table, block.columns
        value, parts = columns["value"], [columns.get("type_a"), columns.get("type_b")]
        totals = [columns[role] for role in _TOTALS if role in columns]
        filled = [column for column in totals if table.has(row, column)]
        if parts[0] and parts[1] and (all(table.has(row, part) for part in parts) or not filled):
            stated = {"type_a": parts[0], "type_b": parts[1]}
            for part in stated.values():
                _require_same_unit(value, part)
            return {name: table.number(row, c) / (c.factor or 1) for name, c in stated.items()}
        if not totals:
            raise cell_error(row, value.index, "This value has no uncertainty with it.")
        column = (filled or totals)[0]
        _require_same_unit(value, column)
        return table.uncertainty(row, column, block)

    def _note_unit(self, row: int, block: Block, point: str | None) -> None:
        stated = self.table.with_role("unit")
        unit = self.table.text(row, stated[0]) if stated else None
        if unit := unit or next((c.unit for c in _measured(block) if c.unit), None):
            known = self.units.setdefault(point, {})
            known.setdefault(_plain(unit), unit)
            if len(known) > 1:
                message = f"The results{at(point)} are in {listed(list(known.values()))}. Use one."
                raise cell_error(row, (stated[0] if stated else block.first).index, message)

    def unit(self) -> str | None:
        units = {key: unit for known in self.units.values() for key, unit in known.items()}
        if len(units) > 1:
            message = f"The points are in {listed(list(units.values()))}, so no unit is recorded."
            self.table.notices.warn("several_units", message)
            return None
        return next(iter(units.values()), self.table.unit_in_title())


def _measured(block: Block) -> list[Column]:
    return [
        block.columns[role]
        for role in ("value", "type_a", "type_b", *_TOTALS)
        if role in block.columns
    ]


def _plain(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit).replace(" ", "").replace("u", "μ")


def _require_same_unit(value: Column, column: Column) -> None:
    differ = column.unit and value.unit and _plain(column.unit) != _plain(value.unit)
    relative = column.relative or column.unit in ("%", "ppm", "ppb")
    if differ or (relative and not (value.relative or (column.unit and value.unit))):
        raise cell_error(
            column.row,
            column.index,
            f'"{column.title}" may not be in the unit of "{value.title}". Give both in one '
            "unit, and say so in both headings.",
        )
