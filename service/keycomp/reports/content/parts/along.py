"""Each laboratory's d against a quantity that the points lie along, such as the frequency."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from keycomp.reports.content.parts.plots import small_multiples
from keycomp.reports.cost import FEWEST_POINTS_ALONG, MOST_PLOTS_ALONG
from keycomp.reports.document import Figure
from keycomp.reports.graphs.pictures import Datum, Plot, Scale, Series, Style
from keycomp.text.numerals import plain
from keycomp.text.points import quantities_in
from keycomp_schemas import Quantity

# An axis is logarithmic if its largest value is at least this many times its least.
_LOGARITHMIC_FROM = 20
_STYLES: tuple[Style, ...] = ("dot", "square", "diamond", "cross")
_NAMES = {
    "Hz": "frequency",
    "V": "voltage",
    "A": "current",
    "Ω": "resistance",
    "W": "power",
    "g": "mass",
    "Pa": "pressure",
    "K": "temperature",
    "°C": "temperature",
}
# 1,000 may be one or a thousand.
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")

# The base units of a quantity, with their powers.
_Dimension = tuple[tuple[str, int], ...]


class Position(NamedTuple):
    value: float
    written: str
    series: str
    """The rest of the point's name, such as the voltage."""


def figures_along(
    equivalences: Mapping[str, Mapping[str | None, Quantity]], unit: str | None, name: str
) -> list[Figure]:
    """From each laboratory's d by point, which the caption calls `name`.

    There are none if the points lie along nothing.
    """
    points = dict.fromkeys(point for own in equivalences.values() for point in own if point)
    dimension, positions = _longest_run(list(points))
    if not positions:
        return []
    names = list(dict.fromkeys(each.series for each in positions.values()))
    ticks = dict(sorted({each.value: each.written for each in positions.values()}.items()))
    scale = Scale(ticks, logarithmic=0 < _LOGARITHMIC_FROM * min(ticks) <= max(ticks))
    if len(equivalences) * math.ceil(len(names) / len(_STYLES)) > MOST_PLOTS_ALONG:
        return []
    plots = []
    for start in range(0, len(names), len(_STYLES)):
        styles = dict(zip(names[start:], _STYLES, strict=False))
        for lab, own in equivalences.items():
            if series := _series(own, positions, styles):
                plots.append(Plot(lab, "d", unit, series, level=0, scale=scale))
    return _figures(plots, name, dimension, scale)


def _figures(plots: list[Plot], name: str, dimension: _Dimension, scale: Scale) -> list[Figure]:
    base, power = dimension[0] if len(dimension) == 1 else ("", 0)
    quantity = f"the {_NAMES[base]}" if power == 1 and base in _NAMES else "the points"
    axis = ", on a logarithmic axis" if scale.logarithmic else ""
    return small_multiples(
        f"follows each laboratory along {quantity}.",
        f"Each laboratory's {name} d against {quantity}{axis}. Bars are expanded uncertainties.",
        plots,
        most_columns=3,
    )


def _series(
    of_lab: Mapping[str | None, Quantity],
    positions: Mapping[str, Position],
    styles: Mapping[str, Style],
) -> list[Series]:
    data: dict[str, list[Datum]] = {name: [] for name in styles}
    for point, d in of_lab.items():
        if (position := positions.get(point or "")) and position.series in data:
            data[position.series].append(Datum(position.value, d.value, d.expanded_uncertainty))
    if not any(data.values()):
        return []
    return [Series(name, style, data[name]) for name, style in styles.items()]


def _longest_run(points: Sequence[str]) -> tuple[_Dimension, dict[str, Position]]:
    """The quantity that varies most while the rest of the name stays, and the points along it."""
    candidates: dict[_Dimension, dict[str, Position]] = {}
    for point in points:
        for dimension, position in _positions(point).items():
            candidates.setdefault(dimension, {})[point] = position

    def run_length(dimension: _Dimension) -> int:
        distinct = {(each.series, each.value) for each in candidates[dimension].values()}
        return max(Counter(series for series, _ in distinct).values())

    best = max(candidates, key=run_length, default=None)
    if best is None or run_length(best) < FEWEST_POINTS_ALONG:
        return (), {}
    return best, candidates[best]


def _positions(point: str) -> dict[_Dimension, Position]:
    quantities = quantities_in(point)
    counts = Counter(quantity.kind for quantity in quantities)
    positions = {}
    for quantity, written in quantities.items():
        if counts[quantity.kind] == 1 and not _AMBIGUOUS.match(written):
            parts = (part.strip(" ,;/@()_") for part in plain(point).split(written, 1))
            series = ", ".join(filter(None, parts))
            positions[quantity.kind] = Position(float(quantity.size), written, series)
    return positions
