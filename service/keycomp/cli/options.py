"""The flags that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from keycomp_schemas.files import DateOrder, DecimalMark, Graph, Parentheses, ReportFormat


def _reading(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Reading a table", show_default=False)


def _writing(text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, rich_help_panel="Output", show_default=False)


File = Annotated[
    Path, typer.Argument(help="A JSON request or a spreadsheet; - for standard input.")
]

CoverageFactor = Annotated[
    float | None, _reading("k of the file's uncertainties, where it does not say. 1 if standard.")
]
Order = Annotated[
    DateOrder | None, _reading("Whether 03/04/20 starts with the day, the month or the year.")
]
Decimal = Annotated[DecimalMark | None, _reading("The decimal mark, which settles 1,234.")]
Sheet = Annotated[str | None, _reading("The sheet of a workbook: its name or number.")]
Encoding = Annotated[str | None, _reading("The code page of a text file, such as cp1251.")]
InParentheses = Annotated[Parentheses | None, _reading("Whether 56.7 (26) means 2.6 or 26.")]

Factor = Annotated[
    float | None, _writing("Expand the answer's uncertainties by this factor.", "--factor", "-k")
]
Probability = Annotated[
    float | None, _writing("Expand them to this probability, such as 0.95.", "--probability", "-p")
]
Output = Annotated[
    Path | None, _writing("Write a .html, .xlsx, .csv, .tex, .svg or .json file.", "--output", "-o")
]
Format = Annotated[
    ReportFormat | None, _writing("The format, where -o does not show it.", "--format")
]
Point = Annotated[str | None, _writing("Report this point alone.", "--point")]
WhichGraph = Annotated[Graph | None, _writing("Which graph goes in an svg.", "--graph")]
Json = Annotated[bool, _writing("Print the answer as JSON.", "--json")]

Draws = Annotated[int | None, typer.Option(help="The number of Monte Carlo draws.")]
Seed = Annotated[int | None, typer.Option(help="Their seed.")]
