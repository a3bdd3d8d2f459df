"""keycomp audit"""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from keycomp.analysis.audit import audit
from keycomp.cli.flags import AuditFlags, ContentFlags, OutputFlags, ReadingFlags
from keycomp.cli.loading import Loader, is_json
from keycomp.cli.output import deliver, destination
from keycomp.cli.overlay import RequestFields, overlay
from keycomp.cli.questions import Options, with_questions_asked
from keycomp.cli.terminal import print_table, print_text, print_warnings
from keycomp.errors import InputError
from keycomp.readers.cells.headings import heading_reader
from keycomp.readers.printed import read_printed_file
from keycomp.readers.table_reader import TableReader
from keycomp.reports.content.audit import findings_table
from keycomp.requests.decoding import load_json
from keycomp.requests.validation import validate_request
from keycomp.text.phrases import counted
from keycomp.text.warnings import Notices
from keycomp_schemas import Audit, AuditResult, ImportOptions
from keycomp_schemas.audit import Finding, VerdictCounts

# The kind of a request that has this field.
_KINDS = {"key": "link", "components": "budget", "results": "comparison"}
_SHOWN_OF_A_CAUSE = 10


def run(
    file: Path, printed: Path | None, flags: AuditFlags, reading: ReadingFlags, output: OutputFlags
) -> VerdictCounts:
    loader = Loader(reading, output.output)
    of_printed = _options_of_printed(loader, file) if printed else {}
    fields = _as_audit(loader.request([file], None, options_used=list(of_printed)))
    row_numbers: list[int] = []
    if printed:
        fields["printed"], row_numbers = _printed_numbers(loader, printed, of_printed)
    elif "printed" not in fields:
        raise InputError("Give the table of printed numbers too: keycomp audit FILE PRINTED")
    fields = overlay(
        fields, "input_resolution", value=flags.value_step, uncertainty=flags.uncertainty_step
    )
    try:
        request = validate_request(Audit, fields, loader.limits)
        result = audit(request, limits=loader.limits)
    except InputError as error:
        _, part, index, *_ = [*error.faults[0].pointer.split("/"), "", ""]
        if printed and row_numbers and part == "printed" and index:
            raise InputError(f"{printed.name}, row {row_numbers[int(index)]}: {error}") from None
        raise

    if destination(output) != "terminal":
        deliver(request, result, loader, output, ContentFlags())
    elif output.point:
        raise InputError("--point chooses from a report. Give -o too.")
    else:
        _print_findings(result, everything=flags.everything)
        print_warnings(loader.warnings + result.warnings)
    return result.summary


def _options_of_printed(loader: Loader, file: Path) -> Options:
    """Beside a JSON request, all flags for reading are for a report's own table."""
    options = dict(loader.options)
    if loader.options.pop("quantity", None) and is_json(loader.read(file)):
        return options
    return {name: options[name] for name in ("sheet", "encoding", "quantity") if name in options}


def _as_audit(request: RequestFields) -> RequestFields:
    """Wrap a comparison, link or budget. Anything else is taken for a whole audit."""
    for field, kind in _KINDS.items():
        if field in request:
            return {kind: request}
    return request


def _printed_numbers(loader: Loader, path: Path, options: Options) -> tuple[Any, list[int]]:
    """The printed numbers, and if they come from a table, the row of each."""
    data = loader.read(path)
    if is_json(data):
        return load_json(data, loader.limits), []

    def read(answered: Options) -> tuple[Any, list[int]]:
        checked, notices = validate_request(ImportOptions, answered, loader.limits), Notices()
        found = read_printed_file(
            data, TableReader(checked, loader.limits, notices, heading_reader())
        )
        loader.warnings += notices.in_order()
        return found

    return with_questions_asked(read, options)


def _print_findings(result: AuditResult, *, everything: bool) -> None:
    """Print the counts, a table for each slip, and one for all that no slip explains."""
    counts = result.summary
    print_text(result.name or "Audit")
    print(f"agrees: {counts.agrees}, rounding: {counts.rounding}, differs: {counts.differs}")
    tables: dict[str, list[Finding]] = {}
    for cause in result.causes:
        title = f"{cause.explanation}: {cause.message}" if cause.explanation else "No known slip."
        tables.setdefault(title, []).extend(result.findings[index] for index in cause.findings)
    for title, findings in tables.items():
        findings.sort(key=lambda finding: -(finding.severity or math.inf))
        shown = findings if everything else findings[:_SHOWN_OF_A_CAUSE]
        rest = len(findings) - len(shown)
        note = f"… and {rest} more; --all lists them." if rest else ""
        table = findings_table(f"{title} ({counted(len(findings), 'number')})", shown)
        print_table(replace(table, note=note))
