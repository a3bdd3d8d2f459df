"""An axis with round ticks. Digits that all its values share, and their size, go in its label."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from keycomp.errors import InputError
from keycomp.reports.graphs.pictures import Scale
from keycomp.reports.graphs.text_metrics import width_of

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_DAYS_IN_A_YEAR, _LEAST_MARGIN_IN_DAYS = 365.25, 2
_DAYS_BETWEEN_TICKS = (1, 2, 7, 14)
_MONTHS_BETWEEN_TICKS = (1, 2, 3, 6, *(12 * n for n in (1, 2, 5, 10, 20, 50, 100, 1000, 10_000)))


@dataclass(frozen=True)
class Axis:
    """An axis is drawn in scaled numbers: (value − offset) / 10^exponent."""

    low: float
    high: float
    ticks: list[tuple[float, str]]
    offset: Decimal = Decimal(0)
    exponent: int = 0

    @property
    def unit(self) -> float:
        return 10.0**self.exponent

    def scaled(self, value: float) -> float:
        return (value - float(self.offset)) / self.unit

    def share(self, scaled: float) -> float:
        """How far along the axis a scaled number lies, from 0 to 1."""
        return (scaled - self.low) / (self.high - self.low)

    def label(self, quantity: str, unit: str | None) -> str:
        if self.offset:
            plain = abs(self.offset.adjusted()) < 12
            size = format(abs(self.offset).normalize(), "f" if plain else "g")
            quantity += f" {'−' if self.offset > 0 else '+'} {size}"
        power = f"10{str(self.exponent).translate(_RAISED)}" if self.exponent else None
        measure = (" × " if unit and unit[0].isdigit() else " ").join(filter(None, [power, unit]))
        return f"{quantity} in {measure}" if measure else quantity


def named_axis(names: list[str]) -> Axis:
    return Axis(-0.6, len(names) - 0.4, [(float(index), name) for index, name in enumerate(names)])


def numbered_axis(low: float, high: float, most_ticks: int) -> Axis:
    span = max(high - low, 1e-14 * abs(high)) if high > low else abs(high) or 1.0
    if not 1e-290 < span < 1e290:
        raise InputError("The numbers are too far apart to draw. Check the exponents.")
    low, high = low - 0.07 * span, high + 0.07 * span
    place = math.floor(math.log10(1.14 * span / most_ticks))
    digit = next(d for d in (1, 2, 5, 10) if d * 10.0**place * most_ticks >= 1.14 * span)
    place, digit = (place + 1, 1) if digit == 10 else (place, digit)
    offset = Decimal(0)
    if abs(low) > 1e4 * 10.0**place:
        offset = Decimal(round((low + high) / 2 / 10.0 ** (place + 2))).scaleb(place + 2)
    exponent = 0 if -4 <= place <= 3 else 3 * round(place / 3)
    frame = Axis(low, high, [], offset, exponent)
    low, high, step = frame.scaled(low), frame.scaled(high), digit * 10.0 ** (place - exponent)
    if high - low < step:
        low, high = low - step, high + step
    values = (step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1))
    decimals = max(0, exponent - place)
    ticks = [(value, f"{value:z.{decimals}f}".replace("-", "−")) for value in values]
    return Axis(low, high, ticks, offset, exponent)


def place_along(scale: Scale, value: float) -> float:
    """Where a value lies, from 0 at the scale's first tick to 1 at its last."""
    measure = math.log if scale.logarithmic else float
    low, high = measure(min(scale.ticks)), measure(max(scale.ticks))
    return (measure(value) - low) / (high - low)


def scale_axis(scale: Scale, width: float, size: float) -> Axis:
    """It has a tick at each point whose name finds room, and first at the two ends."""
    margin, ticks = 0.13, dict[float, str]()
    first, *inner, last = scale.ticks.items()
    for value, text in (first, last, *inner):
        place = place_along(scale, value)
        gaps = (
            abs(place - other) * width / (1 + 2 * margin) - width_of(text + its_text, size) / 2
            for other, its_text in ticks.items()
        )
        if all(gap > size / 2 for gap in gaps):
            ticks[place] = text
    return Axis(-margin, 1 + margin, sorted(ticks.items()))


def year_of(date: datetime.date) -> float:
    """A date on an axis of years, as rates count them."""
    return date.toordinal() / _DAYS_IN_A_YEAR


def date_axis(low: float, high: float, width: float, size: float) -> Axis:
    """Between two values of `year_of`, with the closest ticks whose dates find room."""
    margin = max(0.07 * (high - low), _LEAST_MARGIN_IN_DAYS / _DAYS_IN_A_YEAR)
    low, high = low - margin, high + margin
    first = datetime.date.fromordinal(max(1, math.ceil(low * _DAYS_IN_A_YEAR)))
    # A date at the very end would stick out of the picture.
    last_day = min(datetime.date.max.toordinal(), math.floor((high - margin / 2) * _DAYS_IN_A_YEAR))
    for years_apart, letters, dates in _calendars(first, datetime.date.fromordinal(last_day)):
        if width * years_apart / (high - low) > width_of("0" * letters, size) + size:
            return Axis(low, high, [(year_of(date), date.isoformat()[:letters]) for date in dates])
    return Axis(low, high, [])


def _calendars(
    first: datetime.date, last: datetime.date
) -> Iterator[tuple[float, int, Iterator[datetime.date]]]:
    """Ever coarser ticks: the years between them, the letters of their dates, and those dates."""
    for days in _DAYS_BETWEEN_TICKS:
        ordinals = range(first.toordinal(), last.toordinal() + 1, days)
        yield days / _DAYS_IN_A_YEAR, len("2020-01-07"), map(datetime.date.fromordinal, ordinals)
    start = 12 * first.year + first.month - (first.day == 1)
    for months in _MONTHS_BETWEEN_TICKS:
        counts = range(math.ceil(start / months) * months, 12 * last.year + last.month, months)
        dates = (datetime.date(count // 12, count % 12 + 1, 1) for count in counts)
        yield months / 12, len("2020-01" if months < 12 else "2020"), dates
