"""Dates in any ordinary spelling. The order of their parts is never guessed in silence."""

import datetime
import re
from collections.abc import Iterable
from functools import cached_property
from typing import get_args

from keycomp.readers.cells.amounts import damage
from keycomp.readers.grid import Grid, Place, choice, unaccented
from keycomp.text.phrases import clipped
from keycomp.text.warnings import Notices
from keycomp_schemas.files import DateOrder

_ORDERS: tuple[str, ...] = get_args(DateOrder)
# English, French, German, Spanish and Portuguese, by how the names begin.
_MONTHS = (
    "jan|ene",
    "fe[bv]",
    "mar|mrz",
    "a[pbv]r",
    "ma[yi]",
    "jun|juin",
    "jul|juil",
    "aug|aou|ago",
    "se[pt]",
    "o[cku]t",
    "nov",
    "d[ei]c|dez",
)
# Excel counts days from here, since it takes 1900 for a leap year. These run from 1954 to 2091.
_EXCEL_DAY_ZERO = datetime.date(1899, 12, 30)
_EXCEL_DAY = re.compile(r"[2-6][0-9]{4}([.,][0-9]+)?")
# As in POSIX: 69 is 1969, and 68 is 2068.
_FIRST_YEAR_OF_THE_1900S = 69
_PERIOD = re.compile(
    r"\w (to|until|and|bis|[-–~]) \w"
    r"|^[0-9]{1,2}[-–][0-9]{1,2} [a-z]"
    r"|^[a-z]{3,10}\.?([-–/][a-z]{3,10}\.?)?[-, ]+[0-9]{4}$"
    r"|^[0-9]{4}(-[0-9]{2})?$"
    r"|^[0-9]{1,2}/[0-9]{4}$",
    re.IGNORECASE,
)
_TIME = re.compile(r"[ t,]+[0-9]{1,2}:[0-9]{2}.*$")
_FILLER = re.compile(r"(?<=[0-9])(st|nd|rd|th|er)\b|\b(of|de)\b|^(mon|tue|wed|thu|fri|sat|sun)\w*")
_THREE_PARTS = re.compile(r"(?:(?:[0-9]{1,8}|[a-z]{3,10}(?![a-z]))[-/., 年月日]*){1,3}")


def _parts(text: str) -> list[str]:
    """The numbers and the month's name in a date, without a time, a weekday or filler words."""
    folded = unaccented(text[:60].casefold().replace("–", "-"))
    folded = _FILLER.sub("", _TIME.sub("", folded)).strip(" ,")
    parts = re.findall(r"[0-9]+|[a-z]+", folded) if _THREE_PARTS.fullmatch(folded) else []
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
    """The date with these parts, or None if there is no such day in the years 1801 to 2199."""
    if len(year) not in (2, 4):
        return None
    by_name = (str(number) for number, start in enumerate(_MONTHS, 1) if re.match(start, month))
    try:
        full_year = int(year)
        if len(year) == 2:
            full_year += 1900 if full_year >= _FIRST_YEAR_OF_THE_1900S else 2000
        date = datetime.date(full_year, int(next(by_name, month)), int(day))
    except ValueError:
        return None
    return date if 1800 < date.year < 2200 else None


class _OrderError(Exception):
    """The order of a date's parts is open or wrong."""


class DateReader:
    """Reads the dates in `cells`. One that settles the order of its parts settles it for all."""

    def __init__(
        self, grid: Grid, cells: Iterable[Place], order: str | None, notices: Notices
    ) -> None:
        self.grid, self.cells, self.given_order, self.notices = grid, cells, order, notices

    @cached_property
    def _orders_that_fit_all(self) -> set[str]:
        by_text = map(readings, {self.grid.text(*cell) for cell in self.cells})
        # One that fits only with the year first is refused at its own cell.
        return set(_ORDERS).intersection(*(dates for dates in by_text if dates.keys() - {"ymd"}))

    def date(self, row: int, column: int) -> datetime.date | None:
        """The date in a cell. None for a period or a month, which is no one day."""
        cell, text = self.grid.get(row, column), clipped(self.grid.text(row, column))
        if isinstance(cell, datetime.date):
            return cell
        if _EXCEL_DAY.fullmatch(text):
            message = (
                f"The dates in {self.grid.column_name(column)} are read as Excel's day numbers."
            )
            self.notices.warn("date_serials", message)
            return _EXCEL_DAY_ZERO + datetime.timedelta(int(text[:5]))
        if dates := readings(text):
            try:
                return self._choose(text, dates)
            except _OrderError as doubt:
                choices = [
                    choice(f"read it as {date}", date_order=order)
                    for order, date in readings(text).items()
                ]
                raise self.grid.error(row, column, f'"{text}" {doubt}', choices) from None
        if _PERIOD.search(text):
            name = self.grid.cell_name(row, column)
            message = f'Cell {name}: "{text}" is not one day, so no date is recorded.'
            self.notices.warn("date_skipped", message)
            return None
        message = damage(cell) or f'"{text}" is not a date. Write it as 2020-03-31.'
        raise self.grid.error(row, column, message)

    def _choose(self, text: str, dates: dict[str, datetime.date]) -> datetime.date:
        if self.given_order:
            if self.given_order not in dates:
                raise _OrderError(f"is not a date in the order {self.given_order}.")
            return dates[self.given_order]
        # Never inferred, or one slip such as 31/04/20 would turn every day into a year.
        year_first = dates.pop("ymd", None)
        if not dates:
            raise _OrderError("is a date only if it starts with the year.")
        year_may_be_first = (
            {year_first} != set(dates.values())
            and "ymd" in self._orders_that_fit_all
            and all(part.isdigit() for part in _parts(text))
        )
        if year_may_be_first:
            if "/" not in text and "." not in text:
                raise _OrderError("may start or end with the year.")
            self.notices.warn(
                "date_order_inferred",
                "Two-digit years are taken to come last. If they do not, set date_order to ymd.",
            )
        return self._day_or_month_first(dates)

    def _day_or_month_first(self, dates: dict[str, datetime.date]) -> datetime.date:
        if len(dates) == 2 and dates["dmy"] == dates["mdy"]:
            return dates["dmy"]
        fitting = self._orders_that_fit_all & dates.keys()
        if len(fitting) != 1:
            raise _OrderError(
                "may start with the day or the month, and the other dates do not settle it."
            )
        [order] = fitting
        if len(dates) == 2:
            message = f"Dates are read in the order {order}, which some of them need."
            self.notices.warn("date_order_inferred", message)
        return dates[order]
