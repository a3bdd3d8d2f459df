"""A kind of table, described once. Spreadsheets, the terminal and reports all draw on it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from keycomp.reports.document import Cell, Table, yes_or_no
from keycomp.reports.rounding import Number, degrees_of_freedom, fixed, general, matched, two_digits
from keycomp_schemas import Quantity
from keycomp_schemas.answer import Consistency
from keycomp_schemas.quantity import Deviation

Entry = TypeVar("Entry")
Columns = Mapping[str, Callable[[Entry], Cell]]
# A smaller p-value has no digits that mean anything.
LEAST_P = 0.0001


@dataclass(frozen=True)
class Listing(Generic[Entry]):
    """Each column's heading, and how its cell follows from an entry of the answer."""

    title: str
    """Programs know it, as a sheet of the xlsx and in the first column of the CSV."""
    columns: Columns[Entry]
    printed_only: Columns[Entry] = field(default_factory=dict)
    """Further columns that a report may show."""

    def cells(self, entry: Entry, headings: Iterable[str]) -> list[Cell]:
        return [(self.columns.get(name) or self.printed_only[name])(entry) for name in headings]

    def record(self, entries: Iterable[Entry], note: str = "") -> Table:
        """The table of one point, with all its columns."""
        rows = [self.cells(entry, self.columns) for entry in entries]
        return Table(self.title, list(self.columns), rows, note)


def quantity_columns(of: Callable[[Any], Quantity] = lambda entry: entry) -> Columns[Any]:
    """The five columns of a quantity, which is the entry or a part `of` it."""
    return {
        "Value": lambda entry: value_of(of(entry)),
        "u": lambda entry: two_digits(of(entry).standard_uncertainty),
        "U": lambda entry: two_digits(of(entry).expanded_uncertainty),
        "k": lambda entry: fixed(of(entry).coverage_factor),
        "dof": lambda entry: degrees_of_freedom(of(entry).dof),
    }


def columns_of(columns: Columns[Any], part: str) -> Columns[Any]:
    """Another listing's columns, for entries that hold its entry as the attribute `part`."""

    def of_part(cell: Callable[[Any], Cell]) -> Callable[[Any], Cell]:
        return lambda entry: cell(getattr(entry, part))

    return {heading: of_part(cell) for heading, cell in columns.items()}


def value_of(quantity: Quantity) -> Number:
    return matched(quantity.value, quantity.expanded_uncertainty)


def uncertainty_or_blank(uncertainty: float | None) -> Cell:
    return "" if uncertainty is None else two_digits(uncertainty)


def is_discrepant(deviation: Deviation) -> bool:
    return abs(deviation.en or 0) > 1


def bold_above(number: float | None, limit: float) -> Cell:
    cell = fixed(number)
    return replace(cell, strong=abs(cell.value) > limit) if isinstance(cell, Number) else cell


def _p_value(test: Consistency) -> Cell:
    if test.p_value < LEAST_P:
        return Number(test.p_value, f"<\u00a0{LEAST_P}")
    return Number(test.p_value, f"{test.p_value:#.2g}")


CONSISTENCY = Listing[Consistency](
    "Consistency",
    {
        "Test": lambda test: "χ²",
        "Statistic": lambda test: fixed(test.chi_squared),
        "dof": lambda test: fixed(test.dof, 0),
        "p": lambda test: general(test.p_value, 2),
        "Birge ratio": lambda test: fixed(test.birge_ratio),
        "Consistent": lambda test: yes_or_no(test.consistent),
    },
    {"p-value": _p_value},
)
