"""From a file's bytes to a request. The content decides the format, not the name."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from keycomp.collector import collector_paused
from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.notices import Notices
from keycomp.readers.budget import read_budget
from keycomp.readers.comparison import read_comparison
from keycomp.readers.formats.delimited import read_delimited
from keycomp.readers.formats.encodings import decode
from keycomp.readers.formats.ncb import is_ncb, read_ncb
from keycomp.readers.formats.workbook import is_workbook, read_workbook
from keycomp.readers.grid import Grid
from keycomp.readers.layouts.frame import Frame, NoTableError, find_frame
from keycomp.readers.table import Table
from keycomp.validation import validated
from keycomp.wording import listed
from keycomp_schemas import Imported, ImportOptions


@collector_paused()
def import_table(
    data: bytes,
    options: ImportOptions | Mapping[str, Any] | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
) -> Imported:
    """Read CSV, TSV, xlsx, xls, ods or .ncb as a comparison or a budget."""
    chosen, notices = validated(ImportOptions, options or {}, limits), Notices()
    content = read_content(data, chosen, limits, notices)
    if isinstance(content, str):
        if chosen.kind == "budget":
            raise InputError("A .ncb file holds a comparison, not a budget.", parameter="kind")
        if chosen.coverage_factor:
            notices.warn("unused_option", "coverage_factor is not used: the file settles it.")
        return Imported(comparison=read_ncb(content, notices, limits), warnings=notices.in_order())

    table = Table(*_only_table(content, notices), chosen, notices)
    if (chosen.kind or _kind(table)) == "budget":
        return Imported(budget=read_budget(table, limits), warnings=notices.in_order())
    return Imported(comparison=read_comparison(table, limits), warnings=notices.in_order())


def read_content(
    data: bytes, options: ImportOptions, limits: Limits, notices: Notices
) -> dict[str, Grid] | str:
    """The grids by sheet, or the text of a .ncb file."""
    limits.check("max_body_bytes", len(data), "bytes", "", "Send the one sheet.")
    if is_workbook(data):
        return read_workbook(data, options.sheet, limits)
    if options.sheet is not None:
        notices.warn("unused_option", "sheet is not used: the file is not a workbook.")
    text = decode(data, options.encoding, notices)
    if not text.strip():
        raise InputError("The file is empty.")
    if text.lstrip().startswith("{"):
        raise InputError("This looks like JSON, which needs no import: post it as it is.")
    if text.startswith("--") and "Content-Disposition" in text[:300]:
        raise InputError("Send the file's bytes as the body, not a form: curl --data-binary @FILE")
    return text if is_ncb(text) else {"": read_delimited(text, limits)}


def _only_table(grids: dict[str, Grid], notices: Notices) -> tuple[Grid, Frame]:
    frames: dict[str, Frame | InputError] = {}
    for name, grid in grids.items():
        try:
            with suppress(NoTableError):
                frames[name] = find_frame(grid)
        except InputError as error:
            frames[name] = error
    if not frames:
        raise NoTableError
    if len(frames) > 1:
        names = listed([f'"{name}"' for name in frames])
        raise InputError(f"The sheets {names} each hold a table. Set sheet.", parameter="sheet")
    [(name, frame)] = frames.items()
    if isinstance(frame, InputError):
        raise frame
    for other in (each for each in grids if each != name):
        notices.warn("skipped_sheet", f'The sheet "{other}" is skipped: it holds no table.')
    return grids[name], frame


def _kind(table: Table) -> str:
    if table.with_role("lab"):
        return "comparison"
    if table.with_role("source", "distribution", "type", "sensitivity", "half_width", "divisor"):
        return "budget"
    if not table.with_role("name"):
        return "comparison"
    if not table.with_role("value"):
        return "budget"
    raise InputError(
        "The rows may be laboratories or components. Set kind to comparison or budget.",
        parameter="kind",
    )
