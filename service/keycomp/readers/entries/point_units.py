"""One unit for each point of a comparison."""

from keycomp.readers.tables.table import Entry
from keycomp.text.phrases import listed
from keycomp.text.units import scaled, shift, unit_of
from keycomp.text.warnings import Notices

_NUMBERS = ("value", "standard_uncertainty", "expanded_uncertainty", "type_a", "type_b")


class PointUnits:
    def __init__(self) -> None:
        self.by_point: dict[str | None, str] = {}

    def convert(self, result: Entry, unit: str, point: str | None) -> bool:
        """Convert a result to the first unit met at its point. False if no prefix leads there."""
        first = self.by_point.setdefault(point, unit)
        exponent = 0 if first == unit else shift(unit_of(unit), unit_of(first))
        if exponent:
            result |= {name: scaled(result[name], exponent) for name in _NUMBERS if name in result}
        return exponent is not None

    def common(self, notices: Notices) -> str | None:
        """The unit of all points, or None if they have several or none."""
        units = list({unit_of(unit): unit for unit in reversed(self.by_point.values())}.values())
        if len(units) > 1:
            message = f"The points are in {listed(units[::-1])}, so no unit is recorded."
            notices.warn("several_units", message)
        return units[0] if len(units) == 1 else None
