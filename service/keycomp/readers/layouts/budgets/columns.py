"""The roles of a budget's columns, from its headings and from what its cells hold."""

import re
from itertools import pairwise

from keycomp.readers.cells.amounts import is_bare_number, looks_like_point
from keycomp.readers.cells.headings import UNCERTAINTIES
from keycomp.readers.cells.words import distribution, evaluation_type, named_total
from keycomp.readers.layouts.budgets.products import looks_like_divisors, settle_by_products
from keycomp.readers.layouts.layout import MEASURED, Column, Layout
from keycomp.readers.layouts.table import Table

STATED = ("contribution", "upper", *UNCERTAINTIES)
_USED = (
    *MEASURED,
    "name",
    "point",
    "type",
    "distribution",
    "k",
    "divisor",
    "sensitivity",
    "dof",
    "unit",
)


def settle_budget_columns(table: Table) -> list[Column]:
    """Also gives the unknown columns of numbers, on which the totals may yet decide."""
    layout = table.layout
    name = _find_names(layout)
    _find_descriptions(layout)
    by_point = _find_points(table)
    if not by_point and not any(map(_names_a_point, layout.with_role(*STATED))):
        _drop_doubles(layout)
        settle_by_products(
            table, [r for r in layout.rows[:60] if not named_total(table.text(r, name))]
        )
    if (
        not layout.with_role(*STATED)
        and layout.first("divisor")
        and (value := layout.first("value"))
    ):
        value.role = "half_width"
        where = layout.grid.column_name(value.index)
        table.notices.warn("role_inferred", f"The divisors are taken to divide {where}.")
    unknown = [column for column in layout.with_role(None) if column.numeric]
    has_expanded = bool(layout.with_role("U"))
    for column in layout.columns:
        said_expanded = (
            column.by_case and not has_expanded and re.search(r"(?i)\bexpanded", layout.title)
        )
        if column.role == "u" and (column.factor not in (None, 1) or said_expanded):
            column.role = "U"
        elif (
            column.role in ("U", "uncertainty")
            and column.factor == 1
            and not layout.first("k", "divisor")
        ):
            column.role = "u"
        elif column.role not in _USED:
            column.role = None
    return unknown


def _find_names(layout: Layout) -> Column:
    words = [
        c for c in layout.with_role(None, "point", "setting", "other") if len(c.texts) > c.numbers
    ]
    words = [c for c in words if c.role is None or c is layout.columns[0]]
    words = [c for c in words if sum(map(looks_like_point, c.texts)) < 0.8 * len(c.texts)]
    start = min(
        (c.index for c in layout.columns if c.numeric and c.index > layout.columns[0].index),
        default=0,
    )
    before = [column for column in words if column.index < start] or words
    longest = max(before, key=lambda column: len("".join(set(column.texts))), default=None)
    name = layout.first("source", "label", "lab") or longest
    if name is None:
        first = layout.columns[0]
        message = "No column names the components. Head it Source of uncertainty, or say which:"
        raise layout.ask_columns(first, message, {first.index: "name"})
    name.role = "name"
    return name


def _find_descriptions(layout: Layout) -> None:
    for column in layout.with_role(None, "type_a", "type_b"):
        if column.texts and not column.numbers:
            if all(len(text) < 8 and evaluation_type(text.split("+")[0]) for text in column.texts):
                column.role = "type"
            elif all(
                len(text) > 3 and text[:4].isalpha() and distribution(text) for text in column.texts
            ):
                column.role = "distribution"


def _names_a_point(column: Column) -> bool:
    return any(looks_like_point(text) or is_bare_number(text) for text in column.labels.values())


def _find_points(table: Table) -> bool:
    """With no heading for uncertainties, each column under a point holds them."""
    layout = table.layout
    if layout.with_role(*STATED):
        return False
    columns = [
        c for c in layout.with_role(None) if c.numbers and any(map(_has_digit, c.labels.values()))
    ]
    if not any(map(_names_a_point, columns)) and layout.with_role("divisor", "sensitivity"):
        return False
    said = re.search(r"(?i)\bstandard (\w+ )?unc", layout.title) and not re.search(
        "(?i)expanded", layout.title
    )
    expanded = table.options.coverage_factor or (table.factor_in_title and not said)
    for column in columns:
        column.role = "U" if column.factor or expanded or layout.first("k", "divisor") else "u"
    if any(column.role == "u" for column in columns) and not said:
        message = "The columns are read as standard uncertainties. If not, set coverage_factor."
        table.notices.warn("standard_assumed", message)
    return bool(columns)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text[:200]))


def _drop_doubles(layout: Layout) -> None:
    """A heading that only mentions a role gives way to one that is just that."""
    for role in (*MEASURED, "dof", "k", "sensitivity"):
        columns = layout.with_role(*(UNCERTAINTIES if role == "uncertainty" else [role]))
        if any(not column.loose for column in columns):
            for column in (each for each in columns if each.loose and each.role == role):
                column.role = None


def require_no_hidden_factor(table: Table, unknown: list[Column]) -> None:
    """Where no total or product vouches for a reading, a column of coefficients may not be
    dropped."""
    layout = table.layout
    for column in (each for each in unknown if each.role is None):
        numbers = [table.numbers.peek(row, column.index) for row in layout.rows[:60]]
        values = [each.value for each in numbers if each]
        counts_up = all(b >= a for a, b in pairwise(values)) and column is layout.columns[0]
        coefficients = any(abs(v) == 1 for v in values) and any(v % 1 or v < 0 for v in values)
        if looks_like_divisors(numbers) and not layout.first("divisor", "k", "u"):
            role = "divisor"
        elif (
            not counts_up
            and not layout.first("sensitivity")
            and (coefficients or (1 in values and len(set(values)) > 1 and max(values) < 5))
        ):
            role = "sensitivity"
        else:
            continue
        message = (
            f'"{column.title[:60]}" is not known, and may hold the {role}. Leave it out of '
            f"columns if not, or set"
        )
        raise layout.ask_columns(column, message, {column.index: role})
