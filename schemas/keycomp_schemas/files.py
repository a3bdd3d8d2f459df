"""Files in and out: the options of an import or a report, and what an import gives."""

from typing import Annotated, Literal

from pydantic import Field

from keycomp_schemas.answer import Notice
from keycomp_schemas.base import Input, Output
from keycomp_schemas.budget import Budget
from keycomp_schemas.comparison import Comparison

TableKind = Literal["comparison", "budget"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
Parentheses = Literal["digits", "absolute"]
ReportFormat = Literal["html", "xlsx", "csv", "latex", "svg"]
Graph = Literal["equivalence", "drift"]


class ImportOptions(Input):
    """What a file may leave open. Each is needed only then."""

    kind: TableKind | None = None
    """What the table holds."""
    coverage_factor: Annotated[float, Field(gt=0, le=1000)] | None = None
    """The factor k of uncertainties that do not state it. 1 for standard uncertainties."""
    date_order: DateOrder | None = None
    """Whether 03/04/20 starts with the day, the month or the year."""
    decimal: DecimalMark | None = None
    """The decimal mark, which settles 1,234."""
    sheet: Annotated[str, Field(max_length=200)] | None = None
    """The sheet of a workbook: its name, or its number from 1."""
    encoding: Annotated[str, Field(max_length=40)] | None = None
    """The code page of a text file that is not Unicode, such as cp1251."""
    parentheses: Parentheses | None = None
    """Whether 56.7 (26) means 2.6 (digits) or 26 (absolute)."""


class Imported(Output):
    """A file as a request, ready to post."""

    comparison: Comparison | None = None
    """Present if the file holds a comparison."""
    budget: Budget | None = None
    """Present if the file holds a budget."""
    warnings: list[Notice]
    """Each row or column that was skipped, and each reading that the file did not spell out."""


class ReportOptions(Input):
    """The form of a report."""

    format: ReportFormat = "html"
    """The file format. svg gives one graph."""
    point: Annotated[str, Field(max_length=200)] | None = None
    """Report this point alone. Needed for svg if there are several."""
    graph: Graph | None = None
    """For the svg of a comparison: which graph. The default is equivalence."""
