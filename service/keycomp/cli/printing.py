"""Answers on a terminal, or in a file."""

import math
import sys
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from rich import box
from rich.console import Console
from rich.table import Table as Columns
from rich.text import Text

from keycomp.cli.loading import Loader, given
from keycomp.errors import InputError
from keycomp.reports.content.audit import findings_table
from keycomp.reports.document import Document, Table, text_of
from keycomp.reports.render import FORMATS, Reported, build_document, render
from keycomp.text.phrases import counted, printable
from keycomp.text.warnings import warnings_at
from keycomp_schemas import AuditResult, Notice, ReportOptions
from keycomp_schemas.audit import Finding

_EXTENSIONS = {each.extension: name for name, each in FORMATS.items()} | {"htm": "html"}
_SHOWN_OF_A_CAUSE = 10
_TERMINAL_COLUMNS = 12


def chosen_format(flags: dict[str, Any]) -> str | None:
    """A report format, json, or None for tables on the terminal."""
    output: Path | None = flags["output"]
    if flags["as_json"] and flags["format"]:
        raise InputError("Give either --json or --format.")
    if flags["as_json"] or flags["format"] or output is None:
        return "json" if flags["as_json"] else flags["format"]
    extension = output.suffix.lower().lstrip(".")
    if extension != "json" and extension not in _EXTENSIONS:
        raise InputError(
            f"{output.name} does not end in .json or .{', .'.join(_EXTENSIONS)}.",
            parameter="format",
        )
    return _EXTENSIONS.get(extension, "json")


def deliver(request: Reported, answer: Any, loader: Loader) -> None:
    flags, form = loader.flags, chosen_format(loader.flags)
    answer.warnings = loader.warnings + answer.warnings
    if form == "json":
        if flags["point"]:
            raise InputError("The JSON answer holds every point. Leave out --point.")
        write(as_json(answer), flags["output"])
    elif form:
        options = ReportOptions(
            **given(
                format=form,
                point=flags["point"],
                graph=flags.get("graph"),
                pairs=flags.get("pairs"),
            )
        )
        write(render(request, answer, options, loader.limits), flags["output"])
    else:
        _print_document(build_document(request, answer, flags["point"]))
    if form != "json" or flags["output"]:
        warn(warnings_at(flags["point"], answer.warnings))


def as_json(answer: BaseModel) -> bytes:
    return answer.model_dump_json(exclude_unset=True, indent=2).encode() + b"\n"


def write(content: bytes, path: Path | None) -> None:
    if path is None or str(path) == "-":
        sys.stdout.buffer.write(content)
    else:
        path.write_bytes(content)


def warn(warnings: list[Notice]) -> None:
    for warning in warnings:
        print(f"warning: {printable(warning.message)}", file=sys.stderr)


def print_audit(result: AuditResult, everything: bool) -> None:
    counts = result.summary
    print(printable(result.name or "Audit"))
    print(f"agrees: {counts.agrees}, rounding: {counts.rounding}, differs: {counts.differs}")
    # One table for each slip, and one for all that no slip explains.
    tables: dict[str, list[Finding]] = {}
    for cause in result.causes:
        title = f"{cause.explanation}: {cause.message}" if cause.explanation else "No known slip."
        tables.setdefault(title, []).extend(result.findings[index] for index in cause.findings)
    for title, findings in tables.items():
        findings.sort(key=lambda finding: -(finding.severity or math.inf))
        shown = findings if everything else findings[:_SHOWN_OF_A_CAUSE]
        rest = len(findings) - len(shown)
        note = f"… and {rest} more; --all lists them." if rest else ""
        print_table(findings_table(f"{title} ({counted(len(findings), 'number')})", shown, note))


def _print_document(document: Document) -> None:
    print(printable(document.title))
    for paragraph in document.method:
        print(f"\n{textwrap.fill(printable(paragraph), 100)}")
    for section in document.records():
        if section.point:
            print(f"\n== {printable(section.point)} ==")
        for table in section.tables:
            count = len(table.headings)
            for start in range(1, count, _TERMINAL_COLUMNS):
                part = table.only([0, *range(start, min(count, start + _TERMINAL_COLUMNS))])
                note = table.note * (start + _TERMINAL_COLUMNS >= count)
                print_table(
                    replace(part, title=table.title + " (continued)" * (start > 1), note=note)
                )


def print_table(table: Table) -> None:
    columns = Columns(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for heading, numeric in zip(table.headings, table.numeric_columns(), strict=True):
        columns.add_column(Text(text_of(heading)), justify="right" if numeric else "left")
    for row in table.rows:
        # Text, or rich would read [brackets] as markup.
        columns.add_row(*(Text(text_of(cell)) for cell in row))
    print(f"\n{printable(table.title)}")
    # Wider than any terminal: a long line may wrap, but a number must never be cut.
    Console(width=10_000, highlight=False).print(columns)
    if table.note:
        print(printable(table.note))
