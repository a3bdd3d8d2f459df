"""One value of a request, to and from one cell of its workbook."""

import datetime
import re
from typing import Any, NamedTuple

from keycomp.errors import InputError
from keycomp.requests.workbook import Choice, FieldLayout
from keycomp.text.numerals import numeral

# What a formula with no stored value is read as.
NO_VALUE = "=?"

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_ERROR_CODE = re.compile(r"#[A-Z/0]{2,8}[!?]?")
_PYTHON_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?(e[-+]?[0-9]{1,3})?")
# Spreadsheets disagree on the days before March 1900, and keep 15 digits of a number.
_FIRST_SAFE_YEAR = 1901
_SPREADSHEET_DIGITS = ".15g"


class SheetCell(NamedTuple):
    sheet: str
    row: int
    column: int


class SheetError(InputError):
    """A request workbook is wrong at `place`."""

    def __init__(self, place: SheetCell, message: str) -> None:
        super().__init__(message)
        self.place = place


def cell_content(value: Any) -> Any:
    """A value for a cell: as text, if a spreadsheet's number or date would not hold it whole."""
    if isinstance(value, datetime.date):
        return value if value.year >= _FIRST_SAFE_YEAR else value.isoformat()
    if type(value) in (int, float) and float(format(value, _SPREADSHEET_DIGITS)) != value:
        return repr(value)
    return value


def cell_text(content: Any) -> str:
    return format(content, _SPREADSHEET_DIGITS) if isinstance(content, float) else str(content)


def field_value(layout: FieldLayout, place: SheetCell, content: Any) -> Any:
    """A cell in its field's type. What does not fit stays text, for validation to name."""
    types, text = layout.inner, cell_text(content)
    if hasattr(content, "unit"):
        raise SheetError(
            place,
            f"Its format shows {content.unit}, but a request has one unit. Use a plain number.",
        )
    if _is_error(text, may_be_a_name=str in types):
        raise SheetError(
            place, "It holds an error, or a formula with no stored value. Recalculate the sheet."
        )
    if float in types or int in types:
        number = content if isinstance(content, float) else _number(text, whole=int in types)
        if number is not None:
            return number
    word = text.strip()
    if bool in types and word.lower() in _FLAGS:
        return _FLAGS[word.lower()]
    if Choice in types:
        # Only the types of evaluation, A and B, are in upper case.
        return word.upper() if len(word) == 1 else word.lower()
    if isinstance(content, datetime.date) and datetime.date in types:
        return content
    return text


def _is_error(text: str, *, may_be_a_name: bool) -> bool:
    if text == NO_VALUE:
        return True
    if not _ERROR_CODE.fullmatch(text):
        return False
    return text[-1] in "!?" or not may_be_a_name


def _number(text: str, *, whole: bool) -> float | None:
    if _PYTHON_NUMBER.fullmatch(text):
        return int(text) if whole and text.isdigit() else float(text)
    typed = numeral(text)
    if typed is None or typed.ambiguous:
        return None
    return float(next(iter(typed.readings.values())))
