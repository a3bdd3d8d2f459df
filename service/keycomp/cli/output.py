"""Where a command's answer goes: to the terminal, or out as JSON or as a report."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel

from keycomp.cli.flags import ContentFlags, OutputFlags
from keycomp.cli.loading import STANDARD_STREAM, Loader
from keycomp.cli.overlay import given
from keycomp.cli.terminal import print_document, print_warnings
from keycomp.errors import InputError
from keycomp.reports.build_document import build_document
from keycomp.reports.scope import Scope
from keycomp.text.warnings import warnings_at
from keycomp_schemas.choices import ReportFormat

if TYPE_CHECKING:
    from keycomp.reports.build_document import ReportedRequest

Destination = ReportFormat | Literal["json", "terminal"]


def destination(flags: OutputFlags) -> Destination:
    """The form that the flags ask for, by name or by the output file's extension."""
    if flags.as_json and flags.format:
        raise InputError("Give either --json or --format.")
    if flags.as_json:
        return "json"
    if flags.format:
        return flags.format
    return "terminal" if flags.output is None else _by_extension(flags.output)


def _by_extension(path: Path) -> Destination:
    from keycomp.reports.render import FORMATS

    formats = {each.extension: name for name, each in FORMATS.items()} | {"htm": "html"}
    extension = path.suffix.lower().lstrip(".")
    if extension == "json":
        return "json"
    if extension not in formats:
        message = f"{path.name} does not end in .json or .{', .'.join(formats)}."
        raise InputError(message, parameter="format")
    return formats[extension]


def deliver(
    request: "ReportedRequest",
    answer: Any,
    loader: Loader,
    flags: OutputFlags,
    content: ContentFlags,
) -> None:
    """Print or write an answer, with the warnings about its files before its own."""
    form = destination(flags)
    answer.warnings = loader.warnings + answer.warnings
    if form == "terminal":
        print_document(build_document(request, answer, Scope(loader.limits, flags.point)))
    elif form == "json":
        if flags.point:
            raise InputError("The JSON answer holds every point. Leave out --point.")
        write(as_json(answer), flags.output)
    else:
        from keycomp.reports.render import render
        from keycomp_schemas import ReportOptions

        options = given(format=form, point=flags.point, graph=content.graph, pairs=content.pairs)
        write(render(request, answer, ReportOptions(**options), loader.limits), flags.output)
    # JSON on the terminal shows its warnings itself.
    if form != "json" or flags.output:
        print_warnings(warnings_at(flags.point, answer.warnings))


def as_json(answer: BaseModel) -> bytes:
    return answer.model_dump_json(exclude_unset=True, indent=2).encode() + b"\n"


def write(content: bytes, path: Path | None) -> None:
    if path is None or path == STANDARD_STREAM:
        sys.stdout.buffer.write(content)
    else:
        path.write_bytes(content)
