"""The cells and tables that several kinds of report share."""

from dataclasses import replace

from keycomp.reports.document import Cell, Table, text_of, yes_or_no
from keycomp.reports.rounding import Number, degrees_of_freedom, fixed, general, matched, two_digits
from keycomp_schemas import Quantity
from keycomp_schemas.answer import Consistency
from keycomp_schemas.quantity import Deviation

QUANTITY = ["Value", "u", "U", "k", "dof"]
CHI_SQUARED = ["χ²", "dof of χ²", "p", "Birge ratio", "Consistent"]


def quantity_cells(quantity: Quantity) -> list[Cell]:
    return [
        matched(quantity.value, quantity.expanded_uncertainty),
        two_digits(quantity.standard_uncertainty),
        two_digits(quantity.expanded_uncertainty),
        fixed(quantity.coverage_factor),
        degrees_of_freedom(quantity.dof),
    ]


def is_discrepant(deviation: Deviation) -> bool:
    return abs(deviation.en or 0) > 1


def bold_above(number: float | None, limit: float) -> Cell:
    cell = fixed(number)
    return replace(cell, strong=abs(cell.value) > limit) if isinstance(cell, Number) else cell


def chi_squared_cells(test: Consistency | None) -> list[Cell]:
    if test is None:
        return [""] * len(CHI_SQUARED)
    numbers = fixed(test.chi_squared), fixed(test.dof, 0), general(test.p_value, 2)
    return [*numbers, fixed(test.birge_ratio), yes_or_no(test.consistent)]


def consistency_tables(test: Consistency | None) -> list[Table]:
    headings = ["Test", "Statistic", "dof", "p", "Birge ratio", "Consistent"]
    return [Table("Consistency", headings, [["χ²", *chi_squared_cells(test)]])] if test else []


def in_unit(words: str, unit: str | None) -> str:
    return f"{words}, in {unit}." if unit else f"{words}."


def condensed(table: Table, *, movable: bool = True) -> list[Table]:
    """Without empty columns, and with those that are the same in every row in the caption."""
    kept, same = list[int](), list[str]()
    for column, heading in enumerate(table.headings):
        first, *others = {text_of(row[column]) for row in table.rows} or {""}
        has_numbers = bool(kept) and kept[-1] >= table.stubs
        moves = heading in ("k", "dof") or (len(table.rows) > 2 and has_numbers)
        if others or (first and not (moves and movable)):
            kept.append(column)
        elif first:
            words = f"{heading} = {first.removesuffix('.00')}"
            same.append(f"{heading.lower()}: {first}" if first.isalpha() else words)
    title = (
        f"{table.title} {'In every row' if len(table.rows) > 1 else 'Here'}, {'; '.join(same)}."
        if same
        else table.title
    )
    return [replace(table.only(kept), title=title)] if kept else []
