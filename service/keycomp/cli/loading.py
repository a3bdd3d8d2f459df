"""A file, with the flags laid over it, as a request."""

import sys
from pathlib import Path
from typing import Any

from keycomp.api.settings import Settings
from keycomp.decoding import load_json, unicode_encoding
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.notices import Notices
from keycomp.readers.importer import import_table, read_content
from keycomp.readers.printed import read_printed_table
from keycomp.validation import validated
from keycomp_schemas import ImportOptions, Notice

Request = dict[str, Any]


class Loader:
    """`flags` are the command's arguments, among them those of an import."""

    def __init__(self, flags: dict[str, Any]) -> None:
        self.flags = flags
        self.limits: Limits = Settings().limits()
        self.options = given(**{name: flags.get(name) for name in ImportOptions.model_fields})
        self.warnings: list[Notice] = []

    def request(self, path: Path, kind: str | None) -> Request:
        data = self._read(path)
        if not _is_json(data):
            imported = import_table(data, self.options | given(kind=kind), limits=self.limits)
            self.warnings += imported.warnings
            return (imported.comparison or imported.budget or imported).model_dump(
                exclude_unset=True
            )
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
        options = validated(ImportOptions, self.options, self.limits)
        grids = read_content(data, options, self.limits, notices)
        if isinstance(grids, str) or len(grids) != 1:
            raise InputError(f"{path.name} must hold one table.", parameter="sheet")
        rows = read_printed_table(next(iter(grids.values())), notices)
        self.warnings += notices.in_order()
        return rows

    def _read(self, path: Path) -> bytes:
        most = self.limits.max_body_bytes + 1
        if str(path) == "-":
            data = sys.stdin.buffer.read(most)
        else:
            with path.open("rb") as file:
                data = file.read(most)
        self.limits.check("max_body_bytes", len(data), "bytes or more", "", "Split the file.")
        return data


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
