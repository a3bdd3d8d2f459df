"""A report as CSV. Numbers are unrounded, and text can never run as a formula."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from keycomp.limits import Limits
from keycomp.reports.document import Cell, Document, Records, Table, text_of
from keycomp.reports.formats.text_file import TextFile
from keycomp.reports.rounding import Number

_LEADING = ["Table", "Point", "Laboratory", "Other", "Artefact", "Component", "Quantity"]
# Where a cell starts, also for a spreadsheet that splits at semicolons.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-=+@＝＋－＠])")


def to_csv(document: Document, limits: Limits) -> bytes:
    """One rectangular table, so that programs can read it. Its first column says what a row is."""
    answers = list(_tables(document.records()))
    notes = Table("", ["Table", "Text"], [[name, text] for name, text in document.notes()])
    inputs = list(_tables(document.inputs()))
    tables = [*answers, _Placed({}, notes), *inputs]
    of_answers = _headings(tables[: len(answers) + 1])
    leading = [name for name in _LEADING if name in of_answers]
    headings = list(dict.fromkeys([*leading, *_headings(tables)]))

    file = TextFile(limits)
    # Without the mark, Excel reads µ as two letters.
    file.write("\ufeff")
    writer = csv.writer(file)
    writer.writerow(headings)
    # Names come again in row after row.
    text_cell = lru_cache(maxsize=4096)(_text_cell)
    for place, table in tables:
        for row in table.rows:
            cells = place | dict(zip(table.headings, row, strict=True))
            writer.writerow(
                repr(cell.value) if isinstance(cell, Number) else text_cell(cell)
                for cell in (cells.get(name, "") for name in headings)
            )
    return file.content()


class _Placed(NamedTuple):
    place: dict[str, Cell]
    """The cells that all its rows have."""
    table: Table


def _tables(points: list[Records]) -> Iterator[_Placed]:
    """Each table, in its long form if it is a matrix, and after it its note as a table."""
    for records in points:
        for table in (each.long_form() if each.long_form else each for each in records.tables):
            place: dict[str, Cell] = {"Table": table.title, "Point": records.point or ""}
            yield _Placed(place, table)
            if table.note:
                yield _Placed(place | {"Table": "Note"}, Table("", ["Text"], [[table.note]]))


def _headings(tables: list[_Placed]) -> list[str]:
    filled = (each for each in tables if each.table.rows)
    return list(
        dict.fromkeys(name for place, table in filled for name in (*place, *table.headings))
    )


def _text_cell(text: str) -> str:
    return "inf" if text == "∞" else _FORMULA.sub(r"\1'", text_of(text))
