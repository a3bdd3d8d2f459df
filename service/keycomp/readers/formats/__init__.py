"""From bytes to grids. The content decides the format, not the name."""

import re

from keycomp.errors import InputError, Mistake
from keycomp.limits import Limits
from keycomp.readers.formats.aligned import read_aligned
from keycomp.readers.formats.archive import ZIP, unzipped
from keycomp.readers.formats.delimited import has_quoted_headings, read_delimited
from keycomp.readers.formats.docx import main_part, read_docx
from keycomp.readers.formats.encodings import decode
from keycomp.readers.formats.markdown import read_markdown
from keycomp.readers.formats.ncb import is_ncb
from keycomp.readers.formats.spaced import is_spaced, read_spaced
from keycomp.readers.formats.workbook import COMPOUND_FILE, Sheets, read_workbook
from keycomp.readers.grid import Grid
from keycomp.text.phrases import clipped, suggestion
from keycomp.text.warnings import Notices
from keycomp_schemas import ImportOptions

# No-break, thin and other spaces, as web pages and PDFs have them.
_OTHER_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")


def read_content(
    data: bytes, options: ImportOptions, limits: Limits, notices: Notices
) -> list[Grid] | Sheets | str:
    """The grids to look for a table in, the sheets of a request workbook, or a .ncb file's text."""
    limits.check("max_body_bytes", len(data), "bytes", "", "Send the one sheet.")
    if data.startswith((ZIP, COMPOUND_FILE)):
        members = unzipped(data, limits) if data.startswith(ZIP) else None
        if members and (part := main_part(members)):
            return _select_tables(read_docx(members, part, limits), options.sheet)
        return read_workbook(data, members, options.sheet, limits, notices)
    text = decode(data, options.encoding, notices)
    if not text.strip():
        raise InputError("The file is empty.")
    if text.lstrip().startswith("{"):
        message = "This looks like JSON, which needs no import."
        raise InputError(message, mistake=Mistake.JSON_AS_TABLE)
    if text.startswith("--") and "Content-Disposition" in text[:300]:
        raise InputError("This is a form, and not a table.", mistake=Mistake.FORM_AS_TABLE)
    if tables := read_markdown(text, limits):
        return _select_tables(tables, options.sheet)
    if options.sheet is not None:
        notices.warn("unused_option", "sheet is not used: the file is not a workbook.")
    if is_ncb(text):
        return text
    return [_read_text(text, options, limits, notices)]


def _read_text(text: str, options: ImportOptions, limits: Limits, notices: Notices) -> Grid:
    """Where wider gaps do not show the columns, they tell no more than single spaces do."""
    text = _OTHER_SPACES.sub(" ", text)
    has_single_spaces = is_spaced(text) and not has_quoted_headings(text)
    grid = None if has_single_spaces else read_delimited(text, limits) or read_aligned(text, limits)
    return grid or read_spaced(text, options.short_rows, limits, notices)


def _select_tables(tables: list[Grid], wanted: str | None) -> list[Grid]:
    """The table of a document that `sheet` names by its number, or else all of them."""
    chosen = [
        grid for grid in tables if wanted is None or grid.sheet in (wanted, f"Table {wanted}")
    ]
    if wanted is not None and not chosen:
        hint = suggestion(wanted, [grid.sheet for grid in tables])
        raise InputError(f'There is no table "{clipped(wanted)}". {hint}', parameter="sheet")
    return chosen
