"""One file, from its bytes to its request."""

from dataclasses import dataclass, replace

from keycomp.errors import InputError
from keycomp.readers.cells.roles import Role
from keycomp.readers.certificates.layout import certificate_layout
from keycomp.readers.certificates.tree import is_certificate
from keycomp.readers.formats import read_content
from keycomp.readers.formats.ncb import read_ncb
from keycomp.readers.layouts.overrides import ROW_OPTIONS
from keycomp.readers.participants import ParticipantFile
from keycomp.readers.request_workbook import read_request_workbook
from keycomp.readers.table_reader import TableReader
from keycomp.requests.workbook import SheetRequest
from keycomp_schemas import Budget, Comparison

_OPTIONS_OF_TABLES = ("coverage_factor", "lab", "columns", "point", "point_names", *ROW_OPTIONS)


@dataclass(frozen=True)
class FileReader:
    name: str
    tables: TableReader

    def read(self, data: bytes) -> SheetRequest:
        tables = self.tables
        if is_certificate(data):
            return self._read_certificate(data)
        content = read_content(data, tables.options, tables.limits, tables.notices)
        if isinstance(content, list):
            return tables.read(content)
        request: SheetRequest
        if isinstance(content, str):
            request = read_ncb(content, tables.notices, tables.limits)
        else:
            request = read_request_workbook(content, tables.limits, tables.notices)
        self._check_options_of_a_whole_request(request)
        return request

    def _read_certificate(self, data: bytes) -> Comparison:
        tables = self.tables
        if tables.options.kind == "budget":
            raise InputError("A certificate holds results, not a budget.", parameter="kind")
        # XML writes numbers and dates in one way, whatever the other files do.
        tables.options = tables.options.model_copy(update={"decimal": "point", "date_order": "ymd"})
        layout = certificate_layout(data, tables.options, tables.limits, tables.notices)
        return tables.comparison_of(layout)

    def read_participant(self, data: bytes) -> ParticipantFile:
        """Read one of several files. Its warnings, checks and refusal all name it."""
        tables = self.tables
        tables.notices.prefix = f"{self.name}: "
        try:
            request = self.read(data)
            if not isinstance(request, Comparison):
                raise InputError("This is no table of results, and only those can be joined.")
        except InputError as error:
            error.reword(f"{self.name}: {error.lead}", error.suggested)
            error.faults[0].file = self.name
            raise
        tables.notices.prefix = ""
        tables.checks = [check | {"file": self.name} for check in tables.checks]
        participant = ParticipantFile(self.name, request, tables.unit_at_point)
        layout = tables.layout
        if layout is None:
            return participant
        heading = values.title if (values := layout.first(Role.VALUE)) else ""
        return replace(
            participant,
            level=layout.level,
            title=layout.title,
            value_heading=heading,
            artefact=layout.artefact,
        )

    def _check_options_of_a_whole_request(self, request: SheetRequest) -> None:
        options = self.tables.options
        if options.kind and isinstance(request, Budget) != (options.kind == "budget"):
            held = type(request).__name__.lower()
            raise InputError(f"This file holds a {held}, not a {options.kind}.", parameter="kind")
        for name in _OPTIONS_OF_TABLES:
            if getattr(options, name):
                message = f"{name} is not used: the file settles it."
                self.tables.notices.warn("unused_option", message)
