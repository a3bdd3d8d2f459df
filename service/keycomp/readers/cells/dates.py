"""Dates in any ordinary spelling. The order of their parts is never guessed in silence."""

import datetime
import re
from collections.abc import Iterable
from functools import cached_property
from typing import get_args

from keycomp.readers.cells.amounts import damage
from keycomp.readers.grid import Grid, unaccented
from keycomp.text.phrases import clipped
from keycomp.text.warnings import Notices
from keycomp_schemas.files import DateOrder

_ORDERS: tuple[str, ...] = get_args(DateOrder)
# English, French, German, Spanish and Portuguese, by how the names begin.
_MONTHS = (
    *("jan|ene", "fe[bv]", "mar|mrz", "a[pbv]r", "ma[yi]", "jun|juin"),
    *("jul|juil", "aug|aou|ago", "se[pt]", "o[cku]t", "nov", "d[ei]c|dez"),
)
_SERIAL_ZERO = datetime.date(1899, 12, 30)
_PERIOD = re.compile(
    r"\w (to|until|and|bis|[-–~]) \w|^[0-9]{1,2}[-–][0-9]{1,2} "
    r"[a-z]|^[a-z]{3,10}\.?([-–/][a-z]{3,10}\.?)?[-, ]+[0-9]{4}$"
    r"|^[0-9]{4}(-[0-9]{2})?$|^[0-9]{1,2}/[0-9]{4}$",
    re.IGNORECASE,
)
_TIME = re.compile(r"[ t,]+[0-9]{1,2}:[0-9]{2}.*$")
_FILLER = re.compile(r"(?<=[0-9])(st|nd|rd|th|er)\b|\b(of|de)\b|^(mon|tue|wed|thu|fri|sat|sun)\w*")
_SHAPE = re.compile(r"(?:(?:[0-9]{1,8}|[a-z]{3,10}(?![a-z]))[-/., 年月日]*){1,3}")


def _parts(text: str) -> list[str]:
    folded = unaccented(text[:60].casefold().replace("–", "-"))
    folded = _FILLER.sub("", _TIME.sub("", folded)).strip(" ,")
    parts = re.findall(r"[0-9]+|[a-z]+", folded) if _SHAPE.fullmatch(folded) else []
    if len(parts) == 1 and len(parts[0]) == 8 and parts[0].isdigit():
        return [parts[0][:4], parts[0][4:6], parts[0][6:]]
    return parts


def readings(text: str) -> dict[str, datetime.date]:
    """The date under each order of its parts that fits."""
    if len(parts := _parts(text)) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        orders = dict.fromkeys(_ORDERS, (first, second, third))
    elif "年" in text:
        orders = {"ymd": (first, second, third)}
    elif first.isalpha() or second.isalpha():
        day, month = (second, first) if first.isalpha() else (first, second)
        orders = dict.fromkeys(_ORDERS, (third, month, day))
        if first.isdigit() and len(third) <= 2:
            orders["ymd"] = (first, second, third)
    else:
        orders = {
            "dmy": (third, second, first),
            "mdy": (third, first, second),
            "ymd": (first, second, third),
        }
    return {order: date for order, fields in orders.items() if (date := _date(*fields))}


def _date(year: str, month: str, day: str) -> datetime.date | None:
    named = (str(number) for number, start in enumerate(_MONTHS, 1) if re.match(start, month))
    try:
        full_year = int(year) + {2: 1900 if int(year) >= 69 else 2000, 4: 0}[len(year)]
        date = datetime.date(full_year, int(next(named, month)), int(day))
    except (KeyError, ValueError):
        return None
    return date if 1800 < date.year < 2200 else None


class _OrderError(Exception):
    """What to say of a date whose order is open or wrong."""


class DateReader:
    """One date that settles the order settles it for all in `cells`."""

    def __init__(
        self, grid: Grid, cells: Iterable[tuple[int, int]], order: str | None, notices: Notices
    ) -> None:
        self.grid, self.cells, self.stated, self.notices = grid, cells, order, notices

    @cached_property
    def _fitting(self) -> set[str]:
        """The orders that fit every date."""
        each = map(readings, {self.grid.text(*cell) for cell in self.cells})
        # One that fits only with the year first is refused at its own cell.
        return set(_ORDERS).intersection(*(found for found in each if found.keys() - {"ymd"}))

    def date(self, row: int, column: int) -> datetime.date | None:
        """None for a period or a month, which is no one day."""
        cell, text = self.grid.get(row, column), clipped(self.grid.text(row, column))
        if isinstance(cell, datetime.date):
            return cell
        found = readings(text)
        name = self.grid.column_name(column)
        if re.fullmatch(r"[2-6][0-9]{4}([.,][0-9]+)?", text):
            self.notices.warn(
                "date_serials", f"The dates in {name} are read as Excel's day numbers."
            )
            return _SERIAL_ZERO + datetime.timedelta(int(text[:5]))
        if not found and _PERIOD.search(text):
            message = (
                f'Cell {self.grid.cell_name(row, column)}: "{text}" is not one day, so no '
                f"date is recorded."
            )
            self.notices.warn("date_skipped", message)
            return None
        if not found:
            message = damage(cell) or f'"{text}" is not a date. Write it as 2020-03-31.'
            raise self.grid.error(row, column, message)
        try:
            return self._chosen(text, found)
        except _OrderError as doubt:
            raise self.grid.error(row, column, f'"{text}" {doubt}', "date_order") from None

    def _chosen(self, text: str, found: dict[str, datetime.date]) -> datetime.date:
        if self.stated:
            if self.stated not in found:
                raise _OrderError(f"is not a date in the order {self.stated}.")
            return found[self.stated]
        # Never inferred, or one slip such as 31/04/20 would turn every day into a year.
        year_first = found.pop("ymd", None)
        if not found:
            raise _OrderError(
                "is a date only if it starts with the year. Correct it, or set date_order to "
                "ymd: date_order=ymd"
            )
        if (
            {year_first} != set(found.values())
            and "ymd" in self._fitting
            and all(part.isdigit() for part in _parts(text))
        ):
            if "/" not in text and "." not in text:
                raise _OrderError(
                    "may start or end with the year. Set date_order to dmy, mdy or ymd, as in "
                    "date_order=dmy"
                )
            self.notices.warn(
                "date_order_inferred",
                "Two-digit years are taken to come last. If they do not, set date_order to ymd.",
            )
        return self._year_last(found)

    def _year_last(self, found: dict[str, datetime.date]) -> datetime.date:
        if len(found) == 2 and found["dmy"] == found["mdy"]:
            return found["dmy"]
        fitting = self._fitting & found.keys()
        if len(fitting) != 1:
            raise _OrderError(
                "may start with the day or the month, and the other dates do not settle it. "
                "Set date_order to dmy or mdy, as in date_order=dmy"
            )
        [order] = fitting
        if len(found) == 2:
            message = f"Dates are read in the order {order}, which some of them need."
            self.notices.warn("date_order_inferred", message)
        return found[order]
