"""From files to a request: bytes, then a grid, then its layout, then the request."""

from collections.abc import Iterable, Mapping
from pathlib import PureWindowsPath
from typing import Any

from keycomp.errors import InputError, Mistake, TooLargeError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.readers.cells.headings import heading_reader
from keycomp.readers.file_options import confine_to_file, options_of_each
from keycomp.readers.file_reader import FileReader
from keycomp.readers.layouts.layout_answer import layout_answer
from keycomp.readers.participants import join_participants
from keycomp.readers.printed import read_printed_file
from keycomp.readers.shared_limits import SharedLimits
from keycomp.readers.table_reader import TableReader
from keycomp.readers.tables.table import Entry
from keycomp.requests.validation import validate_request
from keycomp.requests.workbook import SheetRequest
from keycomp.text.phrases import clipped
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison, Imported, ImportOptions
from keycomp_schemas.files import TableLayout

Options = ImportOptions | Mapping[str, Any] | None
MOST_FILES = 200
_WARNINGS_OF_A_KIND = 20
_LONGEST_FILE_NAME = 200


def import_table(
    data: bytes, options: Options = None, *, limits: Limits = DEFAULT_LIMITS
) -> Imported:
    r"""Read CSV, TSV, xlsx, xls, ods, docx, Markdown, .ncb or a request workbook as a request.

    >>> imported = import_table(b"Laboratory,Value,U (k=2)\nNRC,4.3,2.7\nINTI,2.2,12\n")
    >>> [(result.lab, result.u) for result in imported.comparison.results]
    [('NRC', 1.35), ('INTI', 6.0)]
    """
    return import_files([("", data)], options, limits=limits)


def import_files(
    files: Iterable[tuple[str, bytes]], options: Options = None, *, limits: Limits = DEFAULT_LIMITS
) -> Imported:
    r"""Read files, each a name and its bytes. Several become one comparison.

    >>> files = [("NRC.csv", b"Value,u\n4.3,1.4\n"), ("INTI.csv", b"Value,u\n2.2,6\n")]
    >>> [(result.lab, result.value) for result in import_files(files).comparison.results]
    [('NRC', 4.3), ('INTI', 2.2)]
    """
    checked_options, files = validate_request(ImportOptions, options or {}, limits), list(files)
    if not 0 < len(files) <= MOST_FILES:
        raise InputError(f"Give from 1 to {MOST_FILES} files.", mistake=Mistake.NUMBER_OF_FILES)
    notices = Notices(_WARNINGS_OF_A_KIND)
    readers: list[FileReader] = []
    try:
        content = _read(files, checked_options, limits, notices, readers)
    except InputError as error:
        if not isinstance(error, TooLargeError):
            error.layouts = [TableLayout(**each) for each in _layouts(readers)] or None
        raise
    checks = [check for reader in readers for check in reader.tables.checks]
    return Imported.model_validate(
        content | {"warnings": notices.in_order(), "layouts": _layouts(readers), "checks": checks}
    )


def _read(
    files: list[tuple[str, bytes]],
    options: ImportOptions,
    limits: Limits,
    notices: Notices,
    readers: list[FileReader],
) -> Entry:
    """What the files hold, under its name in the answer."""
    if options.kind == "printed":
        if len(files) > 1:
            raise InputError("The printed numbers must be in one file.", parameter="kind")
        [(name, data)], tables = files, TableReader(options, limits, notices, heading_reader())
        readers.append(FileReader(clipped(name, _LONGEST_FILE_NAME), tables))
        return {"printed": read_printed_file(data, tables)[0]}
    if options.quantity:
        notices.warn("unused_option", "quantity is not used: it goes with kind=printed.")
    if len(files) > 1:
        return {"comparison": _read_several(files, options, limits, notices, readers)}
    request = _read_one(*files[0], options, limits, notices, readers)
    return {type(request).__name__.lower(): request}


def _read_one(
    name: str,
    data: bytes,
    options: ImportOptions,
    limits: Limits,
    notices: Notices,
    readers: list[FileReader],
) -> SheetRequest:
    name = clipped(name, _LONGEST_FILE_NAME)
    [own_options] = options_of_each([name], options)
    readers.append(FileReader(name, TableReader(own_options, limits, notices, heading_reader())))
    try:
        return readers[0].read(data)
    except InputError as error:
        # What is set for the file itself would overrule a choice for all.
        if options.file_options:
            confine_to_file(error, name, options)
        raise


def _read_several(
    files: list[tuple[str, bytes]],
    options: ImportOptions,
    limits: Limits,
    notices: Notices,
    readers: list[FileReader],
) -> Comparison:
    """Join one file from each participant. `readers` gains each file's reader as it starts."""
    shared_limits, read_heading = SharedLimits.of(limits), heading_reader()
    participants, result_count = [], 0
    names = [
        clipped(name, _LONGEST_FILE_NAME) or f"file {n}" for n, (name, _) in enumerate(files, 1)
    ]
    for name, (_, data), own in zip(names, files, options_of_each(names, options), strict=True):
        tables = TableReader(own, shared_limits, notices, read_heading, PureWindowsPath(name).stem)
        readers.append(FileReader(name, tables))
        try:
            participants.append(readers[-1].read_participant(data))
        except InputError as error:
            confine_to_file(error, name, options)
            raise
        shared_limits.next_file()
        result_count += len(participants[-1].comparison.results)
        limits.check("max_results", result_count, "results", "", "Send fewer points at a time.")
    return join_participants(participants, options, limits, notices)


def _layouts(readers: list[FileReader]) -> list[Entry]:
    found = ((reader.tables.layout, reader.name) for reader in readers)
    return [layout_answer(layout, name) for layout, name in found if layout]
