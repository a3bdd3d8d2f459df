"""An axis with round ticks. Digits that all its values share, and their size, go in its label."""

import math
from dataclasses import dataclass
from decimal import Decimal

from keycomp.errors import InputError

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def numbered_axis(low: float, high: float, most_ticks: int, *, as_it_is: bool = False) -> Axis:
    span = max(high - low, 1e-14 * abs(high)) if high > low else abs(high) or 1.0
    if not 1e-290 < span < 1e290:
        raise InputError("The numbers are too far apart to draw. Check the exponents.")
    low, high = low - 0.07 * span, high + 0.07 * span
    place = math.floor(math.log10(1.14 * span / most_ticks))
    digit = next(d for d in (1, 2, 5, 10) if d * 10.0**place * most_ticks >= 1.14 * span)
    place, digit = (place + 1, 1) if digit == 10 else (place, digit)
    offset, exponent = Decimal(0), 0
    if not as_it_is:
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
