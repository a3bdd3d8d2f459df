"""A report's content, before it takes a format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from keycomp.reports.display import Number, degrees_of_freedom, fixed, general, matched, two_digits
from keycomp.request_sheets import SheetRequest
from keycomp.wording import printable
from keycomp_schemas import Coverage, Quantity
from keycomp_schemas.answer import Answer, Consistency

Cell = str | Number
QUANTITY = ["Value", "u", "U", "k", "dof"]
_PAGE_COLUMNS = 13


@dataclass(frozen=True)
class Table:
    """The first column names the rows. A matrix has a `long_form`, with a row for each cell."""

    title: str
    headings: list[str]
    rows: list[list[Cell]]
    note: str = ""
    long_form: Callable[[], "Table"] | None = None

    def pages(self) -> Iterator["Table"]:
        """In parts narrow enough to print."""
        for start in range(1, max(len(self.headings), 2), _PAGE_COLUMNS - 1):
            stop = start + _PAGE_COLUMNS - 1
            yield replace(
                self,
                title=self.title + " (continued)" * (start > 1),
                headings=[self.headings[0], *self.headings[start:stop]],
                rows=[[row[0], *row[start:stop]] for row in self.rows],
                note=self.note if stop >= len(self.headings) else "",
            )

    def numeric_columns(self) -> list[bool]:
        columns = zip(self.headings, *self.rows, strict=True)
        return [any(isinstance(cell, Number) or cell == "∞" for cell in each) for each in columns]


@dataclass(frozen=True)
class Figure:
    """`draw` gives SVG, and runs only for formats that show it."""

    kind: str
    caption: str
    draw: Callable[[], str]
    marks: int


@dataclass(frozen=True)
class Section:
    point: str | None
    tables: list[Table]
    figures: list[Figure] = field(default_factory=list)


@dataclass(frozen=True)
class Document:
    title: str
    method: list[str]
    warnings: list[str]
    sections: list[Section]
    provenance: list[tuple[str, str]]
    request: SheetRequest | None = None


def text_of(cell: Cell) -> str:
    return cell.text if isinstance(cell, Number) else printable(cell)


def document(answer: Answer, title: str, method: list[str], sections: list[Section]) -> Document:
    coverage = Coverage.model_validate(answer.provenance.method["coverage"])
    expansion = (
        f"for a coverage factor k = {coverage.factor:g}"
        if coverage.probability is None
        else f"for a coverage probability of {100 * coverage.probability:g} %, with k from "
        "Student's t at the effective degrees of freedom (Welch-Satterthwaite)"
    )
    unit = f"Values and uncertainties are in {answer.unit}. " if answer.unit else ""
    return Document(
        answer.name or title,
        [*method, f"{unit}u is a standard uncertainty, and U an expanded one {expansion}."],
        [warning.message for warning in answer.warnings],
        sections,
        [
            ("Software", f"keycomp {answer.provenance.version}"),
            ("SHA-256 of the request", answer.provenance.request_sha256),
        ],
    )


def quantity_cells(quantity: Quantity) -> list[Cell]:
    return [
        matched(quantity.value, quantity.expanded_uncertainty),
        two_digits(quantity.standard_uncertainty),
        two_digits(quantity.expanded_uncertainty),
        fixed(quantity.coverage_factor),
        degrees_of_freedom(quantity.dof),
    ]


def yes_or_no(flag: bool | None) -> str:
    return "" if flag is None else "yes" if flag else "no"


def consistency_tables(test: Consistency | None) -> list[Table]:
    if test is None:
        return []
    row = [
        *("χ²", fixed(test.chi_squared), fixed(test.dof, 0), general(test.p_value, 2)),
        *(fixed(test.birge_ratio), yes_or_no(test.consistent)),
    ]
    return [
        Table("Consistency", ["Test", "Statistic", "dof", "p", "Birge ratio", "Consistent"], [row])
    ]


def without_empty_columns(table: Table) -> Table:
    kept = [
        i for i in range(len(table.headings)) if not i or any(row[i] != "" for row in table.rows)
    ]
    return replace(
        table,
        headings=[table.headings[i] for i in kept],
        rows=[[row[i] for i in kept] for row in table.rows],
    )
