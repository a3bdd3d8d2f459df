"""The files of a command, as the fields of a request."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import keycomp
from keycomp.cli.flags import ReadingFlags
from keycomp.cli.overlay import RequestFields, given
from keycomp.cli.questions import with_questions_asked
from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.decoding import load_json, unicode_encoding
from keycomp_schemas.answer import Notice
from keycomp_schemas.choices import ImportKind, TableKind

if TYPE_CHECKING:
    from keycomp_schemas import Budget, Comparison, Imported, Link, Network

STANDARD_STREAM = Path("-")


class Loader:
    """Reads a command's files within the limits, and keeps the warnings about them.

    `output` is the file that the command will write, which must not be one that it reads.
    """

    def __init__(self, reading: ReadingFlags, output: Path | None) -> None:
        self.limits = _limits_from_environment()
        flags = asdict(reading)
        self.options = given(point=flags.pop("common_point"), **flags)
        self.warnings: list[Notice] = []
        self._output = output
        self._whole_request: bytes | None = None
        """The only file, if it was imported and is no table."""
        # Standard input can be read only once.
        self._contents: dict[Path, bytes] = {}

    def request(
        self, paths: list[Path], kind: TableKind | None, *, options_used: Sequence[str] = ()
    ) -> RequestFields:
        """One JSON request, or the request that tables give.

        `options_used` are those that another file of the command may need.
        """
        if len(paths) > 1 or not is_json(self.read(paths[0])):
            return request_of(self.import_tables(paths, kind)).model_dump(exclude_unset=True)
        [path] = paths
        if self.options.keys() - options_used:
            self.warn_of_unused(
                f"{path.name} is JSON, so the flags for reading a table do not apply to it."
            )
        request = load_json(self.read(path), self.limits)
        if not isinstance(request, dict):
            raise InputError(f"{path.name} must hold one JSON object: the request.")
        return request

    def import_tables(self, paths: list[Path], kind: ImportKind | None) -> "Imported":
        files = [(path.name, self.read(path)) for path in paths]
        for name, data in files:
            if len(files) > 1 and is_json(data):
                raise InputError(f"{name} is a whole request, so it must be given on its own.")
        options: dict[str, Any] = self.options | given(kind=kind)
        imported = with_questions_asked(
            lambda answered: keycomp.import_files(files, answered, limits=self.limits), options
        )
        self.warnings += imported.warnings
        is_whole = len(self._contents) == 1 and not imported.layouts
        self._whole_request = files[0][1] if is_whole else None
        return imported

    @contextmanager
    def naming_cells(self, request: "Comparison | Link | Budget | Network") -> Iterator[None]:
        """Point a refusal of the analysis at its cell, if the request came from its workbook."""
        try:
            yield
        except InputError as error:
            if self._whole_request is None:
                raise
            from keycomp.readers.request_workbook import at_its_cell

            raise at_its_cell(error, request, self._whole_request, self.limits) from None

    def warn_of_unused(self, message: str) -> None:
        self.warnings.append(Notice(code="unused_option", message=message))

    def read(self, path: Path) -> bytes:
        if path not in self._contents:
            data = self._first_bytes(path, self.limits.max_body_bytes + 1)
            self.limits.check("max_body_bytes", len(data), "bytes or more", "", "Split the file.")
            self._contents[path] = data
        return self._contents[path]

    def _first_bytes(self, path: Path, count: int) -> bytes:
        if path == STANDARD_STREAM:
            return sys.stdin.buffer.read(count)
        output = self._output
        if output and output.exists() and output.samefile(path):
            raise InputError(
                f"{output.name} is an input, and would be overwritten. Choose another name."
            )
        with path.open("rb") as file:
            return file.read(count)


def request_of(imported: "Imported") -> "Comparison | Link | Budget | Network":
    request = imported.comparison or imported.budget or imported.link or imported.network
    assert request
    return request


def is_json(data: bytes) -> bool:
    """Whether a file starts as JSON does. A table's first heading may be in brackets too."""
    start = data[:400].decode(unicode_encoding(data) or "utf-8", "ignore").lstrip()
    if start.startswith("["):
        return start[1:].lstrip()[:1] in ("{", "]", '"', "")
    return start.startswith(("{", "//"))


def _limits_from_environment() -> Limits:
    # The settings take 27 ms to import, which a command is spared if none is set.
    if not any(name.upper().startswith("KEYCOMP_") for name in os.environ):
        return DEFAULT_LIMITS
    from keycomp.api.settings import Settings

    return Settings().limits()
