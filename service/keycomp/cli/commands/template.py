"""keycomp template"""

from pathlib import Path

from keycomp.errors import InputError
from keycomp.reports.formats.request_workbook import template_workbook
from keycomp_schemas.choices import RequestKind


def run(file: Path, kind: RequestKind) -> None:
    if file.suffix.lower() != ".xlsx":
        raise InputError(f"{file.name} does not end in .xlsx.")
    if file.exists():
        raise InputError(f"{file.name} exists, and may be filled in. Choose another name.")
    file.write_bytes(template_workbook(kind))
