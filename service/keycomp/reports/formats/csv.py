"""A report as CSV. Numbers are unrounded, and text can never run as a formula."""

import csv
import io
import re
from collections.abc import Iterator

from keycomp.reports.document import Cell, Document, Records, text_of
from keycomp.reports.rounding import Number

_LEADING = ["Table", "Point", "Laboratory", "Other", "Artefact", "Component", "Quantity"]
# Where a cell starts, also for a spreadsheet that splits at semicolons.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-=+@＝＋－＠])")


def to_csv(document: Document) -> bytes:
    """One rectangular table, so that programs can read it. Its first column says what a row is."""
    rows = list(_rows(document.records()))
    rows += [{"Table": name, "Text": text} for name, text in document.notes()]
    present = dict.fromkeys(heading for row in rows for heading in row)
    rows += (inputs := list(_rows(document.inputs())))
    leading = (name for name in _LEADING if name in present)
    headings = list(dict.fromkeys([*leading, *present, *(name for row in inputs for name in row)]))
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(headings)
    writer.writerows([_cell(row.get(name, "")) for name in headings] for row in rows)
    # Without the mark, Excel reads µ as two letters.
    return output.getvalue().encode("utf-8-sig")


def _rows(points: list[Records]) -> Iterator[dict[str, Cell]]:
    for records in points:
        for table in (each.long_form() if each.long_form else each for each in records.tables):
            place: dict[str, Cell] = {"Table": table.title, "Point": records.point or ""}
            yield from (place | dict(zip(table.headings, row, strict=True)) for row in table.rows)
            if table.note:
                yield place | {"Table": "Note", "Text": table.note}


def _cell(cell: Cell) -> str:
    if isinstance(cell, Number):
        return repr(cell.value)
    return "inf" if cell == "∞" else cell and _FORMULA.sub(r"\1'", text_of(cell))
