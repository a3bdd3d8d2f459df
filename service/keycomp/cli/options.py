"""The flags that several commands share, each declared once."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from keycomp_schemas.files import DateOrder, DecimalMark, Graph, Parentheses, ReportFormat

Command = Callable[..., None]


def shared(*groups: dict[str, Any]) -> Callable[[Command], Command]:
    """Put these flags in place of a command's **keywords. typer reads them from the signature."""

    def with_flags(command: Command) -> Command:
        signature = inspect.signature(command)
        own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
            for group in groups
            for name, flag in group.items()
        ]
        vars(command)["__signature__"] = signature.replace(parameters=[*own, *added])
        return command

    return with_flags


def _flag(panel: str, kind: Any, text: str, *names: str) -> Any:
    option = typer.Option(*names, help=text, rich_help_panel=panel, show_default=False)
    return Annotated[kind | None, option]


def _reading(kind: Any, text: str) -> Any:
    return _flag("Reading a table", kind, text)


def _writing(kind: Any, text: str, *names: str) -> Any:
    return _flag("Output", kind, text, *names)


READING = {
    "coverage_factor": _reading(
        float, "k of the file's uncertainties, where it does not say. 1 if standard."
    ),
    "date_order": _reading(
        DateOrder, "Whether 03/04/20 starts with the day, the month or the year."
    ),
    "decimal": _reading(DecimalMark, "The decimal mark, which settles 1,234."),
    "sheet": _reading(str, "The sheet of a workbook: its name or number."),
    "encoding": _reading(str, "The code page of a text file, such as cp1251."),
    "parentheses": _reading(Parentheses, "Whether 56.7 (26) means 2.6 or 26."),
    "lab": _reading(str, "Whose table it is. With several files, the default is each one's name."),
    "columns": _reading(str, "The role of columns, as in A:lab,C:value,D:U."),
    "rows": _reading(str, "The rows that hold results or components, as in 3-17,20."),
}
COVERAGE = {
    "factor": _writing(
        float, "Expand the answer's uncertainties by this factor.", "--factor", "-k"
    ),
    "probability": _writing(
        float, "Expand them to this probability, such as 0.95.", "--probability", "-p"
    ),
}
OUTPUT = {
    "output": _writing(
        Path, "Write a .html, .docx, .xlsx, .csv, .tex, .svg or .json file.", "--output", "-o"
    ),
    "format": _writing(ReportFormat, "The format, where -o does not show it.", "--format"),
    "point": _writing(str, "Report this point alone.", "--point"),
    "as_json": _writing(bool, "Print the answer as JSON.", "--json"),
}
CONTENT = {
    "graph": _writing(Graph, "Which graph goes in an svg.", "--graph"),
    "pairs": _writing(
        bool, "The matrices. A file has them, and the terminal not.", "--pairs/--no-pairs"
    ),
}

File = Annotated[
    Path, typer.Argument(help="A JSON request or a spreadsheet; - for standard input.")
]
Files = Annotated[
    list[Path], typer.Argument(help="A JSON request or a table, or one table for each participant.")
]
Draws = Annotated[int | None, typer.Option(help="The number of Monte Carlo draws.")]
Seed = Annotated[int | None, typer.Option(help="Their seed.")]
