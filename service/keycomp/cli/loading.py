"""A file, with the flags laid over it, as a request."""

import sys
from pathlib import Path
from typing import Any

from keycomp.api.settings import Settings
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.importer import import_files
from keycomp.readers.printed import read_printed_file
from keycomp.requests.decoding import load_json, unicode_encoding
from keycomp.requests.validation import validate_request
from keycomp.requests.workbook import SheetRequest
from keycomp.text.warnings import Notices
from keycomp_schemas import Imported, ImportOptions, Notice

Request = dict[str, Any]


class Loader:
    """`flags` are the command's arguments, among them those of an import."""

    def __init__(self, flags: dict[str, Any]) -> None:
        self.flags = flags
        self.limits: Limits = Settings().limits()
        self.options = given(**{name: flags.get(name) for name in ImportOptions.model_fields})
        self.warnings: list[Notice] = []
        # Standard input can be read only once.
        self._files: dict[Path, bytes] = {}

    def imported(self, paths: list[Path], kind: str | None) -> Imported:
        files = [(path.name, self._read(path)) for path in paths]
        if len(files) > 1 and (name := next((n for n, data in files if _is_json(data)), None)):
            raise InputError(f"{name} is a whole request, so it must be given on its own.")
        imported = import_files(files, self.options | given(kind=kind), limits=self.limits)
        self.warnings += imported.warnings
        return imported

    def joined(self, paths: list[Path]) -> Request:
        if len(paths) == 1:
            return self.request(paths[0], "comparison")
        return request_of(self.imported(paths, "comparison")).model_dump(exclude_unset=True)

    def request(self, path: Path, kind: str | None) -> Request:
        data = self._read(path)
        if not _is_json(data):
            return request_of(self.imported([path], kind)).model_dump(exclude_unset=True)
        if self.options.keys() - {"sheet", "encoding"} or (
            self.options and not self.flags.get("printed")
        ):
            message = f"{path.name} is JSON, so the flags for reading a table do not apply to it."
            self.warnings.append(Notice(code="unused_option", message=message))
        request = load_json(data, self.limits)
        if not isinstance(request, dict):
            raise InputError(f"{path.name} must hold one JSON object: the request.")
        return request

    def with_coverage(self, request: Request) -> Request:
        coverage = given(factor=self.flags["factor"], probability=self.flags["probability"])
        return request | given(coverage=coverage or None)

    def equivalences(self, path: Path) -> tuple[list[Request], str | None]:
        """A table of degrees of equivalence, and its unit."""
        table = self.request(path, "comparison")
        if not isinstance(table.get("results"), list):
            raise InputError(f"{path.name} has no results. Give a table of degrees of equivalence.")
        unused = ("date", "in_reference", "artefact")
        if any(isinstance(entry, dict) and entry.keys() & unused for entry in table["results"]):
            message = f"A link does not use the dates, artefacts and marks in {path.name}."
            self.warnings.append(Notice(code="unused_option", message=message))
        entries = [
            {name: entry[name] for name in entry if name not in unused}
            if isinstance(entry, dict)
            else entry
            for entry in table["results"]
        ]
        return entries, table.get("unit")

    def printed(self, path: Path) -> tuple[Any, list[int]]:
        """The printed numbers, and the row of each in a table."""
        data, notices = self._read(path), Notices()
        if _is_json(data):
            return load_json(data, self.limits), []
        options = validate_request(ImportOptions, self.options, self.limits)
        rows = read_printed_file(data, options, self.limits, notices)
        self.warnings += notices.in_order()
        return rows

    def _read(self, path: Path) -> bytes:
        if path not in self._files:
            self._files[path] = self._bytes_of(path)
        return self._files[path]

    def _bytes_of(self, path: Path) -> bytes:
        most = self.limits.max_body_bytes + 1
        if str(path) == "-":
            data = sys.stdin.buffer.read(most)
        else:
            output = self.flags.get("output")
            if output and output.exists() and output.samefile(path):
                raise InputError(
                    f"{output.name} is an input, and would be overwritten. Choose another name."
                )
            with path.open("rb") as file:
                data = file.read(most)
        self.limits.check("max_body_bytes", len(data), "bytes or more", "", "Split the file.")
        return data


def request_of(imported: Imported) -> SheetRequest:
    request = imported.comparison or imported.budget or imported.link
    assert request
    return request


def given(**fields: Any) -> Request:
    return {name: value for name, value in fields.items() if value is not None}


def overlaid(request: Request, part: str, **fields: Any) -> Request:
    """The request with the flags that were given laid over one of its objects."""
    own = request.get(part, {})
    if not given(**fields) or not isinstance(own, dict | None):
        return request
    return request | {part: (own or {}) | given(**fields)}


def names(lists: list[str] | None) -> list[str] | None:
    """From a flag that may be repeated, or hold several names with commas between."""
    return [name.strip() for each in lists or () for name in each.split(",")] or None


def _is_json(data: bytes) -> bool:
    start = data[:400].decode(unicode_encoding(data) or "utf-8", "ignore").lstrip()
    return start.startswith(("{", "//")) or (start[:1] == "[" and start[1:].lstrip()[:1] in '{]"')
