"""A grid with its layout, as a comparison."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from keycomp.limits import Limits
from keycomp.readers.cells.amounts import damage, looks_like_point
from keycomp.readers.cells.dates import DateReader
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.words import flag
from keycomp.readers.entries import as_request
from keycomp.readers.layouts.blocks import Block, form_blocks
from keycomp.readers.layouts.table import Entry, Table
from keycomp.readers.point_units import PointUnits
from keycomp.readers.result_numbers import OF_RESULT, Cells, ResultNumbers
from keycomp.text.phrases import at, listed
from keycomp.text.warnings import Notices, normalised_name
from keycomp_schemas import Comparison


def read_comparison(
    table: Table, read: Callable[[str], Heading], limits: Limits
) -> tuple[Comparison, PointUnits]:
    reader = _Reader(table, read)
    results, origins = [], []
    for rows in reader.records():
        for block, result in reader.results(rows):
            results.append(result)
            origins.append((rows["value"][0], block))
        limits.check("max_results", len(results), "results", "", "Send fewer points at a time.")
    spell_labs_alike(results, table.notices)
    unit = (
        reader.numbers.units.common(table.notices)
        if reader.numbers.units.by_point
        else table.unit_in_title()
    )
    return as_request(
        table, Comparison, {"unit": unit, "results": results}, origins, limits
    ), reader.numbers.units


def spell_labs_alike(results: list[Entry], notices: Notices) -> None:
    usual: dict[str, str] = {}
    spelling = {
        lab: usual.setdefault(normalised_name(lab, ignore_case=True), lab)
        for lab, _ in Counter(result["lab"] for result in results).most_common()
    }
    for result in results if len(usual) < len(spelling) else ():
        if (lab := spelling[result["lab"]]) != result["lab"]:
            notices.warn("similar_names", f'"{result["lab"]}" is read as "{lab}".', lab=lab)
            result["lab"] = lab
    repeated = Counter((result["lab"], result.get("point")) for result in results)
    if labs := list(dict.fromkeys(lab for (lab, _), count in repeated.items() if count > 1)):
        notices.warn(
            "repeated_results",
            f"There are several results at a point from {listed(labs)}. To evaluate them, set "
            "same_lab_correlation, or use linear_trend.",
        )


class _Reader:
    def __init__(self, table: Table, read: Callable[[str], Heading]) -> None:
        self.table, self.grid, self.read, layout = table, table.grid, read, table.layout
        self.points, self.artefacts = layout.with_role("point"), layout.with_role("artefact")[:1]
        self.lab, self.quantity = layout.first("lab"), layout.first("quantity")
        self.blocks = form_blocks(layout, table.options.columns is not None)
        for block in self.blocks or [Block({})]:
            self._require_complete(block)
        self._require_laboratories()
        dates = table.cells_of(layout.with_role("date"))
        self.dates = DateReader(self.grid, dates, table.options.date_order, table.notices)
        self.numbers = ResultNumbers(table)
        self.struck = self.grid.struck if table.options.rows is None else set()

    def _require_complete(self, block: Block) -> None:
        layout, roles = self.table.layout, set(block.columns)
        spare = [column.index for column in layout.with_role(None) if column.numeric]
        if "value" not in roles:
            missing, guess = (
                f"values{at(block.label)}. Head it Value",
                ["value", "u"][: 2 - bool(roles)],
            )
        elif (
            self.quantity
            or block.columns["value"].has_pairs
            or roles & {"u", "U"}
            or {"type_a", "type_b"} <= roles
        ):
            return
        else:
            missing, guess = f"uncertainties{at(block.label)}. Head it u or U (k=2)", ["u"]
        column = block.first if roles else layout.columns[0]
        changes: dict[int, str | None] = dict(zip(spare, guess, strict=False))
        if not changes and len(self.blocks) > 1:
            changes = {each.index: None for each in block.columns.values()}
        if not self.lab and not layout.lab and layout.columns[0].role is None:
            changes = {layout.columns[0].index: "lab", **changes}
        raise layout.ask_columns(
            column, f"There is no column of {missing}, or say which it is:", changes
        )

    def _require_laboratories(self) -> None:
        """With no column of them and no `lab`, each block of columns is a laboratory's."""
        layout, labels = self.table.layout, [block.label for block in self.blocks]
        if (
            self.lab
            or layout.lab
            or (len(labels) > 1 and not any(looks_like_point(each or "") for each in labels))
        ):
            return
        first = layout.columns[0]
        raise self.grid.error(
            first.row,
            first.index,
            f"No column is headed Laboratory. If one names them, set "
            f"{layout.columns_option({first.index: 'lab'})}. "
            "If the table is one participant's, name it: lab=NAME",
            "lab",
        )

    def records(self) -> list[dict[str, tuple[int, Heading | None]]]:
        """The rows of each result, by what they hold. That is one row, unless a column says
        more."""
        layout = self.table.layout
        if self.quantity is None:
            return [{"value": (row, None)} for row in layout.rows]
        records: list[dict[str, tuple[int, Heading | None]]] = []
        for row in layout.rows:
            heading = self.read(self.table.text(row, self.quantity))
            role = (
                "U"
                if heading.role == "uncertainty" or heading.factor not in (None, 1)
                else heading.role
            )
            if role == "value":
                records.append({})
            other = records and self.table.text(row, self.lab) not in (
                "",
                self.table.text(next(iter(records[-1].values()), (row,))[0], self.lab),
            )
            if role not in (*OF_RESULT, "k", "dof") or not records or role in records[-1] or other:
                message = "This must say value, u, U, k or dof, with each value before the others."
                raise self.grid.error(row, self.quantity.index, message)
            records[-1][role] = row, heading
        return records

    def results(self, rows: dict[str, tuple[int, Heading | None]]) -> list[tuple[Block, Entry]]:
        table, row, notices = self.table, rows["value"][0], self.table.notices
        name = table.layout.lab
        if self.lab and not (name := table.label(row, [self.lab], carry=self._is_grouped(row))):
            raise self.grid.error(row, self.lab.index, "This row has results, but no laboratory.")
        point = table.label(row, self.points, carry=True) if self.points else None
        artefact = table.label(row, self.artefacts, carry=True) if self.artefacts else None
        found, width = [], len(self.grid.rows[row])
        for index, block in enumerate(self.blocks):
            if block.first.index >= width and notices.count_if_full(
                "no_result", len(self.blocks) - index
            ):
                break
            lab = name or block.label
            own = (
                f"{point}, {block.label}"
                if point and name and block.label
                else point or (name and block.label)
            )
            cells = self._cells(rows, block)
            if why := self._absence(cells):
                cell = self.grid.cell_name(row, block.first.index)
                notices.warn(
                    "no_result", f"{lab} has {why} result{at(own)} (cell {cell}).", own, lab
                )
                continue
            result: Entry = {"lab": lab}
            if own:
                result["point"] = own
            if artefact:
                result["artefact"] = artefact
            found.append((block, result | self.numbers.of(cells, own) | self._marks(cells)))
        return found

    def _is_grouped(self, row: int) -> bool:
        """A laboratory may be named once over its points, but a bare row is no repeat."""
        return any(self.table.has(row, column) for column in (*self.points, *self.artefacts))

    def _cells(self, rows: dict[str, tuple[int, Heading | None]], block: Block) -> Cells:
        row = rows["value"][0]
        cells = {role: (row, column) for role, column in block.columns.items()}
        for role, (own, heading) in rows.items() if self.quantity else ():
            column = block.columns["value"]
            factor = (heading and heading.factor) or column.factor if role == "U" else None
            unit = (
                (heading and heading.unit)
                or column.unit
                or (self.quantity.unit if self.quantity else None)
            )
            cells[role] = own, replace(column, role=role, factor=factor, unit=unit)
        return cells

    def _absence(self, cells: Cells) -> str | None:
        row, column = cells["value"]
        if self.struck and any(
            (r, c.index) in self.struck for role, (r, c) in cells.items() if role in OF_RESULT
        ):
            return "a struck-out"
        if self.table.has(row, column):
            return None
        # An uncertainty may be filled in beforehand, but an empty value beside one is an oversight.
        said = self.grid.get(row, column.index) is not None
        others = any(self.table.has(*cells[role]) for role in OF_RESULT if role in cells)
        return "no" if said or not others else None

    def _marks(self, cells: Cells) -> Entry:
        table, marks = self.table, Entry()
        place = cells.get("date")
        if place and table.has(*place) and (date := self.dates.date(place[0], place[1].index)):
            marks["date"] = date
        for role in ("in_reference", "in_doe"):
            if place := cells.get(role):
                marks[role] = flag(table.text(*place))
                if marks[role] is None:
                    problem = damage(self.grid.get(place[0], place[1].index))
                    message = problem or f"Say whether this result is {role}: yes or no."
                    raise self.grid.error(place[0], place[1].index, message)
        if (place := cells.get("dof")) and (
            dof := table.numbers.dof(place[0], place[1].index)
        ) is not None:
            marks["dof"] = dof
        return marks
