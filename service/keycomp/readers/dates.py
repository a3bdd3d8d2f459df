"""Dates in any ordinary spelling. Day and month are never guessed."""

import datetime
import re
from collections.abc import Iterable
from functools import cached_property

from keycomp.notices import Notices
from keycomp.readers.grid import Grid, cell_error, unaccented
from keycomp.wording import clipped

# English, French, German, Spanish and Portuguese, by how the names begin.
_MONTHS = (
    *("jan|ene", "fe[bv]", "mar|mrz", "a[pbv]r", "ma[yi]", "jun|juin"),
    *("jul|juil", "aug|aou|ago", "se[pt]", "o[cku]t", "nov", "d[ei]c|dez"),
)
_TIME = re.compile(r"[ t,]+[0-9]{1,2}:[0-9]{2}.*$")
_FILLER = re.compile(r"(?<=[0-9])(st|nd|rd|th|er)\b|\b(of|de)\b|^(mon|tue|wed|thu|fri|sat|sun)\w*")
_SHAPE = re.compile(r"(?:(?:[0-9]{1,8}|[a-z]{3,10}(?![a-z]))[-/., 年月日]*){1,3}")


def readings(text: str) -> dict[str, datetime.date]:
    """The date under each order of day and month that fits."""
    folded = unaccented(text[:60].casefold().replace("–", "-"))
    folded = _FILLER.sub("", _TIME.sub("", folded)).strip(" ,")
    parts = re.findall(r"[0-9]+|[a-z]+", folded) if _SHAPE.fullmatch(folded) else []
    if len(parts) == 1 and len(parts[0]) == 8 and parts[0].isdigit():
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        orders = dict.fromkeys(("dmy", "mdy"), (first, second, third))
    elif first.isalpha() or second.isalpha():
        day, month = (second, first) if first.isalpha() else (first, second)
        orders = dict.fromkeys(("dmy", "mdy"), (third, month, day))
    else:
        orders = {"dmy": (third, second, first), "mdy": (third, first, second)}
    return {order: date for order, fields in orders.items() if (date := _date(*fields))}


def _date(year: str, month: str, day: str) -> datetime.date | None:
    named = (str(number) for number, start in enumerate(_MONTHS, 1) if re.match(start, month))
    try:
        full_year = int(year) + {2: 1900 if int(year) >= 69 else 2000, 4: 0}[len(year)]
        date = datetime.date(full_year, int(next(named, month)), int(day))
    except (KeyError, ValueError):
        return None
    return date if 1800 < date.year < 2200 else None


class DateReader:
    """One date that settles the order settles it for all in `cells`."""

    def __init__(
        self, grid: Grid, cells: Iterable[tuple[int, int]], order: str | None, notices: Notices
    ) -> None:
        self.grid, self.cells, self.stated, self.notices = grid, cells, order, notices

    @cached_property
    def _order(self) -> str | None:
        each = map(readings, {self.grid.text(*cell) for cell in self.cells})
        proved = {order for found in each if len(found) == 1 for order in found}
        return self.stated or (proved.pop() if len(proved) == 1 else None)

    def date(self, row: int, column: int) -> datetime.date:
        cell, text = self.grid.get(row, column), clipped(self.grid.text(row, column))
        if isinstance(cell, datetime.date):
            return cell
        found = readings(text)
        if not found:
            raise cell_error(row, column, f'"{text}" is not a date. Write it as 2020-03-31.')
        if len(found) == 2 and found["dmy"] == found["mdy"]:
            return found["dmy"]
        if self._order in found:
            if not self.stated and len(found) == 2:
                message = f"Dates are read in the order {self._order}, which some of them need."
                self.notices.warn("date_order_inferred", message)
            return found[self._order]
        raise cell_error(
            row,
            column,
            f'"{text}" is not a date in the order {self._order}.'
            if self._order
            else f'"{text}" may start with the day or the month, and the other dates do not settle '
            "it. Set date_order to dmy or mdy.",
            "date_order",
        )
