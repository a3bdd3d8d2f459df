"""From files to a request: bytes, then a grid, then its layout, then the request."""

from collections.abc import Iterable, Mapping
from typing import Any

from keycomp.errors import InputError, Mistake, TooLargeError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.readers.file_reader import FileReader
from keycomp.readers.layouts.frame import heading_reader
from keycomp.readers.layouts.layout_answer import layout_answer
from keycomp.readers.layouts.table import Entry
from keycomp.readers.participants import join_participants
from keycomp.readers.printed import read_printed_file
from keycomp.readers.shared_limits import SharedLimits
from keycomp.requests.validation import validate_request
from keycomp.text.phrases import clipped
from keycomp.text.warnings import Notices
from keycomp_schemas import Budget, Comparison, Imported, ImportOptions, Link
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
    if checked_options.kind == "printed":
        if len(files) > 1:
            raise InputError("The printed numbers must be in one file.", parameter="kind")
        printed, _ = read_printed_file(files[0][1], checked_options, limits, notices)
        return Imported(printed=printed, warnings=notices.in_order())

    readers: list[FileReader] = []
    request: Comparison | Budget | Link
    try:
        if len(files) == 1:
            request = _read_one(*files[0], checked_options, limits, notices, readers)
        else:
            request = _read_several(files, checked_options, limits, notices, readers)
    except InputError as error:
        if not isinstance(error, TooLargeError):
            error.layouts = [TableLayout(**each) for each in _layouts(readers)] or None
        raise
    return Imported.model_validate(
        {
            type(request).__name__.lower(): request,
            "warnings": notices.in_order(),
            "layouts": _layouts(readers),
            "checks": [check for reader in readers for check in reader.checks],
        }
    )


def _read_one(
    name: str,
    data: bytes,
    options: ImportOptions,
    limits: Limits,
    notices: Notices,
    readers: list[FileReader],
) -> Comparison | Budget | Link:
    name = clipped(name, _LONGEST_FILE_NAME)
    readers.append(FileReader(name, options, limits, notices, heading_reader()))
    return readers[0].read(data)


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
    labs = _lab_of_each(len(files), options)
    for number, ((name, data), lab) in enumerate(zip(files, labs, strict=True), 1):
        name = clipped(name, _LONGEST_FILE_NAME) or f"file {number}"
        file_options = options.model_copy(update={"lab": lab})
        reader = FileReader(
            name, file_options, shared_limits, notices, read_heading, one_of_several=True
        )
        readers.append(reader)
        participants.append(reader.read_participant(data))
        shared_limits.next_file()
        result_count += len(participants[-1].comparison.results)
        limits.check("max_results", result_count, "results", "", "Send fewer points at a time.")
    return join_participants(participants, limits, notices)


def _lab_of_each(file_count: int, options: ImportOptions) -> list[str | None]:
    if not options.lab:
        return [None] * file_count
    labs: list[str | None] = [each.strip() for each in options.lab.split(",")]
    if len(labs) != file_count or "" in labs:
        message = f"With {file_count} files, leave out lab or name one for each, as in"
        raise InputError(message, parameter="lab", suggested="NRC,PTB")
    return labs


def _layouts(readers: list[FileReader]) -> list[Entry]:
    return [layout_answer(reader.layout, reader.name) for reader in readers if reader.layout]
