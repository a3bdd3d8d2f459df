"""Numbers for display: the uncertainty to two significant digits, and the value to match."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

# Wide enough to hold any value to the last place of any uncertainty.
_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)
_TWO_DIGITS = Context(prec=2, rounding=ROUND_HALF_UP)
_PLAIN_PLACES = range(-9, 6)


@dataclass(frozen=True, slots=True)
class Number:
    """`value` is unrounded, for formats that keep numbers as numbers."""

    value: float
    text: str
    mark: str = ""
    """A sign that the table's note explains."""
    strong: bool = False


def matched(value: float, uncertainty: float) -> Number:
    """`value` to the place of the second significant digit of `uncertainty`."""
    if not uncertainty:
        return Number(value, f"{value + 0.0:.15g}")
    # 0.996 becomes 1.0, so the place is that of the rounded uncertainty.
    place = _TWO_DIGITS.create_decimal(f"{uncertainty:.14e}").adjusted() - 1
    rounded = _EXACT.plus(_EXACT.quantize(Decimal(repr(value)), Decimal(1).scaleb(place)))
    if place in _PLAIN_PLACES:
        return Number(value, f"{rounded:f}")
    exponent = max(rounded.adjusted(), place + 1)
    return Number(value, f"{rounded.scaleb(-exponent, _EXACT):f}e{exponent}")


def exact(value: float | None) -> Number | str:
    return "" if value is None else matched(value, 0)


def as_stated(value: float, uncertainty: float) -> Number:
    """A value with all its digits, unless they go far beyond the uncertainty, as in a quotient."""
    for divisor in (1, 10, 100):
        rounded = matched(value, uncertainty / divisor)
        if float(rounded.text) == value:
            return rounded
    return matched(value, uncertainty / 10)


def stated_uncertainty(uncertainty: float | None) -> Number | str:
    return "" if uncertainty is None else as_stated(uncertainty, uncertainty)


def with_true_minus(text: str) -> str:
    return text.replace("-", "−")


def two_digits(uncertainty: float) -> Number:
    return matched(uncertainty, abs(uncertainty))


def fixed(value: float | None, decimals: int = 2) -> Number | str:
    if value is None:
        return ""
    return Number(value, f"{value:z.{decimals}f}" if abs(value) < 1e6 else f"{value:.3g}")


def general(value: float | None, digits: int = 3) -> Number | str:
    if value is None:
        return ""
    rounded = f"{value:z.{digits}g}"
    # 11180 reads better than 1.118e+04.
    return Number(value, f"{float(rounded):.0f}" if 10**digits <= abs(value) < 1e7 else rounded)


def degrees_of_freedom(dof: float | None) -> Number | str:
    return "∞" if dof is None else fixed(dof, 0 if dof >= 100 or dof == round(dof) else 1)
