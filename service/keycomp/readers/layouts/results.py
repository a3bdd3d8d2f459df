"""The roles in a table of results, from its headings and from what its cells hold."""

import itertools
import re
from collections import Counter
from collections.abc import Callable

from keycomp.readers.cells.amounts import damage, is_measurement, looks_like_point
from keycomp.readers.cells.headings import UNCERTAINTIES, Heading, fold
from keycomp.readers.cells.units import unit_of
from keycomp.readers.cells.words import DOUBTED, SUMMARY, WITHDRAWN, flag
from keycomp.readers.layouts.frame import NAMING
from keycomp.readers.layouts.layout import MEASURED, Column, Layout
from keycomp.readers.layouts.table import Table
from keycomp.text.phrases import clipped, listed

_OF_RESULT = ("value", "k", "dof", *UNCERTAINTIES)
_USED = (*_OF_RESULT, "lab", "point", "artefact", "date", "in_reference", "in_doe", "unit")


def settle_result_columns(
    table: Table, read: Callable[[str], Heading], default_lab: str | None
) -> None:
    layout = table.layout
    _find_quantity_column(layout, read)
    _drop_conditions(layout)
    for family in (("value",), UNCERTAINTIES):
        columns = layout.with_role(*family)
        if any(not column.loose for column in columns):
            for column in (each for each in columns if each.loose):
                column.role = "other" if column.numeric else None
    _find_values(table)
    _find_names(table, default_lab)
    _find_points(table)
    said_expanded = re.search(r"\bexpanded", layout.title, re.IGNORECASE)
    has_expanded = bool(layout.with_role("U"))
    for column in layout.columns:
        if column.role == "u" and column.by_case and not has_expanded:
            if said_expanded:
                column.role = "U"
            elif column.factor is None and table.options.coverage_factor not in (None, 1):
                message = "A small u is a standard uncertainty, but coverage_factor says otherwise."
                raise layout.ask_columns(
                    column, f"{message} Leave that out, or set", {column.index: "U"}
                )
        # "Combined" alone does not say standard, so the user's k holds.
        if (
            column.role == "u"
            and not has_expanded
            and table.options.coverage_factor not in (None, 1)
        ):
            column.role = "U" if re.match(r"(?i)combined unc", column.title) else "u"
        if column.role == "uncertainty" or (column.role == "u" and column.factor not in (None, 1)):
            column.role = "U"
        elif column.role is None and re.search(
            r"\b(k?crv|reference)\b", fold(column.title).lower()
        ):
            cells = [
                table.text(row, column) for row in layout.body[:1000] if table.has(row, column)
            ]
            column.role = "in_reference" if cells and None not in map(flag, cells) else None
        elif column.role not in (*_USED, "quantity", "remark") or column.role == "half_width":
            column.role = None


def require_every_point(layout: Layout) -> None:
    """Numbers under the name of a point are results, and may not be dropped as unknown."""
    read = {text for column in layout.with_role(*MEASURED) for text in column.labels.values()}
    for column in layout.with_role(None) if any(map(looks_like_point, read)) else ():
        if column.numeric and any(
            looks_like_point(t) and t not in read for t in column.labels.values()
        ):
            message = (
                f'"{clipped(column.title)}" is a point, but its columns are not known. '
                f"Name them all, or skip it with"
            )
            raise layout.ask_columns(column, message, {})


def _find_quantity_column(layout: Layout, read: Callable[[str], Heading]) -> None:
    """Values and uncertainties may stand in alternate rows, which a column of symbols tells
    apart."""
    for column in layout.with_role(None, "label", "other"):
        if len(set(column.texts)) > 8:
            continue
        roles = [read(text).role for text in column.texts]
        if "value" in roles and set(roles) & set(UNCERTAINTIES) and set(roles) <= set(_OF_RESULT):
            column.role = "quantity"
            for each in layout.columns:
                if each.index > column.index and each.numbers and each.role in (None, *MEASURED):
                    each.role, each.loose = "value", False
            return


def _drop_conditions(layout: Layout) -> None:
    """A condition of the measurement may be printed with an uncertainty of its own."""
    values = layout.with_role("value")
    unit = values[0].unit if len(values) == 1 else None
    for column, after in itertools.pairwise(layout.columns):
        if column.role not in (None, "point", "setting") or after.role not in UNCERTAINTIES:
            continue
        other_unit = (
            unit
            and after.unit
            and after.unit == column.unit
            and unit_of(after.unit) != unit_of(unit)
        )
        named = column.role and column.numeric and values and column.index > values[0].index + 1
        if (other_unit or named) and not any(map(looks_like_point, column.labels.values())):
            column.role = after.role = "other"


def _find_values(table: Table) -> None:
    """Numbers just before an uncertainty are its values, whatever they are headed."""
    layout = table.layout
    if not layout.with_role(*UNCERTAINTIES):
        _find_doubled_column(table)
    for column, after in () if layout.first("value") else itertools.pairwise(layout.columns):
        if column.role is None and after.role == "U" and _is_half(table, column, after):
            column.role = "u"
    named = len(layout.with_role("value"))
    if named >= max(len(layout.with_role(role)) for role in UNCERTAINTIES):
        return
    found = [
        column
        for column, after in itertools.pairwise(layout.columns)
        if column.numbers and after.role in UNCERTAINTIES
        if column.role is None or (column.role == "setting" and not named)
    ]
    last = (layout.header or [0])[-1]
    symbols = Counter(column.labels.get(last) for column in found)
    for column in found:
        column.role = "value"
        if symbols[label := column.labels.get(last)] == len(found) and not looks_like_point(
            label or ""
        ):
            column.labels.pop(last, None)
    if found:
        cells = listed([layout.grid.cell_name(column.row, column.index) for column in found])
        message = f"The columns at {cells} are read as values, as an uncertainty follows each."
        table.notices.warn("value_assumed", message)


def _find_doubled_column(table: Table) -> None:
    """Of two unknown columns after the values, one that is twice the other is U, and that one u."""
    layout = table.layout
    numeric = [column for column in layout.with_role("value", None) if column.numeric]
    if len(numeric) != 3 or len(layout.body) < 3 or any(column.role for column in numeric[1:]):
        return
    for small, large in itertools.permutations(numeric[1:]):
        if _is_half(table, small, large):
            small.role, large.role, large.factor = "u", "U", 2
            where = layout.grid.column_name(small.index)
            message = (
                f"The standard uncertainties are taken from {where}, since another is twice it."
            )
            table.notices.warn("role_inferred", message)


def _is_half(table: Table, small: Column, large: Column) -> bool:
    pairs = (
        (table.numbers.peek(row, small.index), table.numbers.peek(row, large.index))
        for row in table.layout.body[:50]
    )
    both = [(u, k_u) for u, k_u in pairs if u and k_u]
    fits = all(abs(k_u.value - 2 * u.value) <= k_u.step / 2 + u.step for u, k_u in both)
    # Rounding lets any two small whole numbers fit.
    return fits and sum(u.value > 4 * max(u.step, k_u.step / 2) for u, k_u in both) > 1


def _holds_points(table: Table, column: Column) -> bool:
    cells = [table.text(row, column) for row in table.layout.body[:50] if table.has(row, column)]
    return sum(map(looks_like_point, cells)) > len(cells) / 2


def _find_names(table: Table, default_lab: str | None) -> None:
    layout = table.layout
    for column in layout.with_role(*NAMING, None):
        if column is layout.columns[0] and _holds_points(table, column):
            column.role = "point"
    if layout.first("lab") and layout.lab:
        table.notices.warn("unused_option", "lab is not used: the table names its laboratories.")
    if layout.first("lab"):
        layout.lab = None
    else:
        _find_laboratories(table, default_lab)
    for column in layout.with_role("lab")[1:] + layout.with_role("source", "label"):
        column.role = "point" if layout.lab else None


def _find_laboratories(table: Table, default_lab: str | None) -> None:
    layout, values = table.layout, table.layout.with_role("value")
    before = [c for c in layout.with_role(None) if values and c.index < values[0].index]
    words = [column for column in before if column.texts and not column.numbers]
    named = layout.with_role("source", "label") + [column for column in words if not column.title]
    has_points = bool(layout.with_role("point", "setting"))
    labels = [text for column in layout.with_role(*MEASURED) for text in column.labels.values()]
    across = len(values) > 1 and bool(labels) and not any(map(looks_like_point, labels))
    if layout.lab or (across and has_points and not named):
        return
    if default_lab and (has_points or not named):
        layout.lab = default_lab
    elif column := next(iter(named or words[: not has_points]), None):
        column.role = "lab"
        if not named:
            message = f"The laboratories are taken from {layout.grid.column_name(column.index)}."
            table.notices.warn("role_inferred", message)


def _find_points(table: Table) -> None:
    """A participant's settings name its points. Among several, only those that tell results
    apart."""
    layout = table.layout
    start = min((column.index for column in layout.with_role(*MEASURED)), default=0)
    candidates = [
        c for c in layout.with_role("setting", None) if c.index < start and (c.numbers or c.texts)
    ]
    candidates.sort(key=lambda column: column.role is None)
    for column in candidates[:6]:
        ambient = re.search(r"temp|press|humid", column.title, re.IGNORECASE)
        if layout.lab and column.role and not ambient:
            column.role = "point"
            continue
        if not layout.lab and not column.role and not _holds_points(table, column):
            continue
        keys = _keys(table, layout.with_role("lab", "point", "artefact", "date", "quantity"))
        own = _keys(table, [column])
        shared_by_labs = layout.lab or not layout.first("lab") or len(set(own)) <= len(own) / 2
        if shared_by_labs and len(set(zip(keys, own, strict=True))) > len(set(keys)):
            column.role = "point"
            where = layout.grid.column_name(column.index)
            table.notices.warn("role_inferred", f"The points are named from {where} too.")


def _keys(table: Table, columns: list[Column]) -> list[tuple[str, ...]]:
    keys: list[tuple[str, ...]] = [("",) * len(columns)]
    for row in table.layout.body[:2000]:
        keys.append(
            tuple(table.text(row, c) or above for c, above in zip(columns, keys[-1], strict=True))
        )
    return keys[1:]


def settle_result_rows(table: Table) -> None:
    layout, grid = table.layout, table.grid
    lab, remarks = layout.first("lab"), layout.with_role("remark")
    measured = {column.index for column in layout.with_role(*MEASURED)}
    summaries: dict[str, bool] = {}
    for row in layout.rows:
        name, cells = table.text(row, lab), grid.rows[row]
        own = [cell for index, cell in enumerate(cells) if index in measured and cell is not None]
        remark = " ".join(table.text(row, column)[:500] for column in remarks)
        if name not in summaries:
            summaries[name] = bool(SUMMARY.fullmatch(fold(name).casefold()))
        if not any(map(is_measurement, own)) and not any(map(damage, own)):
            if len(grid.filled(row)) == 1 and lab and looks_like_point(name):
                later = next(
                    (each for each in layout.rows if each > row and len(grid.filled(each)) == 1),
                    len(grid.rows),
                )
                raise layout.ask_rows(
                    row,
                    f'"{clipped(name)}" looks like a point. Give the points a column of their own, '
                    "or read one at a time:",
                    [each for each in layout.rows if row < each < later],
                )
            if len(grid.filled(row)) == 1 or not any(
                table.has(row, c) for c in layout.with_role(*MEASURED)[: len(cells)]
            ):
                layout.skipped[row] = "note", "it has no result"
        elif summaries[name]:
            layout.skipped[row] = "total", "it is a summary, not a laboratory"
        elif WITHDRAWN.search(remark):
            layout.skipped[row] = "skipped", f'its remark says "{clipped(remark.strip())}"'
        elif DOUBTED.search(remark) and not layout.first("in_reference"):
            table.notices.warn(
                "remark_not_used",
                f'{grid.row_name(row)} is read, though its remark says "{clipped(remark)}". To '
                f"keep "
                "it out of the reference, add a column In reference.",
            )
