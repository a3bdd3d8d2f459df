"""The graphs, as SVG. Shape and fill carry every distinction, so they read in grey."""

import datetime
import io
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from keycomp.errors import InputError
from keycomp.wording import clipped, printable
from keycomp_schemas.evaluation import DegreeOfEquivalence
from keycomp_schemas.link import LinkedEquivalence

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INK, _BAND, _LINE = "#123c69", "#dde3ea", "#555555"
_STYLE: dict[Any, Any] = {
    # Text stays text: selectable, and never read as mathematics.
    "svg.fonttype": "none",
    "text.parse_math": False,
    "text.usetex": False,
    "svg.hashsalt": "keycomp",
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e6e6e6",
}
# matplotlib's settings are global.
_DRAWING = threading.Lock()
_MOST_BARS = 30


@dataclass(frozen=True)
class Mark:
    lab: str
    value: float
    uncertainty: float
    filled: bool


@dataclass(frozen=True)
class DriftPanel:
    artefact: str | None
    rate: float
    results: list[tuple[datetime.date, Mark]]
    series: list[tuple[datetime.date, float]]


def equivalence(
    point: str | None,
    unit: str | None,
    labs: Sequence[tuple[DegreeOfEquivalence | LinkedEquivalence, bool]],
    band: float | None,
    legend: tuple[str, str, str],
) -> str:
    """`labs` says whose mark is filled. `legend` names those, the open ones and the band."""
    marks = [Mark(d.lab, d.value, d.expanded_uncertainty, filled) for d, filled in labs]
    factors = [d.coverage_factor for d, _ in labs]
    # The graph may be printed alone, so it says what its bars are.
    ends = dict.fromkeys(f"{k:.3g}" for k in (min(factors), max(factors)))
    bars = f"Bars: expanded uncertainty U, with k = {' to '.join(ends)}"
    names = [_label(mark.lab, 28) for mark in marks]
    width, longest = max(6.8, 1 + 0.21 * len(marks)), max(map(len, names))
    upright = longest * len(marks) * 0.085 > width - 1

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        if band:
            axes.axhspan(-band, band, color=_BAND, linewidth=0, label=legend[2], zorder=0)
        axes.axhline(0, color=_LINE, linewidth=0.9)
        for filled, label in zip((True, False), legend, strict=False):
            _error_bars(axes, [(x, m) for x, m in enumerate(marks) if m.filled == filled], label)
        axes.set_xticks(range(len(marks)), names, rotation=90 if upright else 0)
        axes.set_xlim(-0.6, len(marks) - 0.4)
        axes.set_ylabel(_with_unit("Degree of equivalence", unit))
        axes.set_title(_label(point or "", 80))
        axes.grid(axis="y")
        figure.legend(loc="outside lower center", ncols=3, frameon=False, title=bars)

    return _svg((width, 3.9 + 0.07 * longest * upright), draw)


def drift(point: str | None, unit: str | None, panels: Sequence[DriftPanel]) -> str:
    def draw(figure: "Figure") -> None:
        grid = figure.subplots(len(panels), squeeze=False, sharex=True)
        for (axes,), panel in zip(grid, panels, strict=True):
            _drift_panel(axes, panel)
            title = ", ".join(
                filter(None, [point, panel.artefact and f"artefact {panel.artefact}"])
            )
            axes.set(title=_label(title, 80), ylabel=_with_unit("Value", unit))
        grid[-1, 0].set_xlabel("Year")
        grid[-1, 0].ticklabel_format(axis="x", useOffset=False)
        entries = grid[0, 0].get_legend_handles_labels()
        figure.legend(*entries, loc="outside lower center", ncols=3, frameon=False)

    return _svg((6.8, 0.8 + 2.5 * len(panels)), draw)


def shares(point: str | None, components: Sequence[tuple[str, float]]) -> str:
    bars = sorted(components, key=lambda component: -abs(component[1]))
    if len(bars) > _MOST_BARS + 1:
        rest = bars[_MOST_BARS:]
        bars[_MOST_BARS:] = [(f"{len(rest)} others", sum(share for _, share in rest))]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        drawn = axes.barh(range(len(bars)), [100 * share for _, share in bars], 0.65, color=_INK)
        axes.bar_label(drawn, fmt="%.1f", padding=3)
        axes.set_yticks(range(len(bars)), [_label(name, 40) for name, _ in bars])
        axes.set(xlabel="Share of the variance in %", title=_label(point or "", 60))
        axes.margins(x=0.12)
        axes.invert_yaxis()
        axes.grid(axis="x")

    return _svg((6.8, 1.1 + 0.26 * len(bars)), draw)


def _drift_panel(axes: "Axes", panel: DriftPanel) -> None:
    results = [(_year(date), mark) for date, mark in panel.results]
    series = [(_year(date), value) for date, value in panel.series]
    _error_bars(axes, results, "Reported result ± u")
    _name_marks(axes, results)
    if series:
        axes.plot(*zip(*series, strict=True), "x", color="black", label="Stability series")
    least = min(mark.uncertainty for _, mark in results)
    anchors = [(year, value, 1.0) for year, value in series]
    anchors = anchors or [(year, m.value, (least / m.uncertainty) ** 2) for year, m in results]
    total = sum(weight for *_, weight in anchors)
    middle, level = (sum(anchor[i] * anchor[2] for anchor in anchors) / total for i in (0, 1))
    years = [year for year, _ in (*results, *series)]
    ends = [min(years), max(years)]
    line = [level + panel.rate * (year - middle) for year in ends]
    axes.plot(ends, line, "--", color=_LINE, linewidth=1, label="Applied drift")
    axes.margins(x=0.08)
    axes.grid(axis="y")


def _name_marks(axes: "Axes", placed: Sequence[tuple[float, Mark]]) -> None:
    """To the right of each mark, unless the next one is in the way and the left has more room."""
    ordered = sorted(placed, key=lambda each: each[0])
    xs = [x for x, _ in ordered]
    room = 0.04 * (xs[-1] - xs[0])
    gaps = [room, *(after - before for before, after in pairwise(xs)), room]
    for (x, mark), (left, right) in zip(ordered, pairwise(gaps), strict=True):
        crowded = right < min(left, room)
        axes.annotate(
            _label(mark.lab, 14),
            (x, mark.value),
            (-4 if crowded else 4, 4),
            textcoords="offset points",
            horizontalalignment="right" if crowded else "left",
            fontsize=7,
        )


def _error_bars(axes: "Axes", placed: Sequence[tuple[float, Mark]], label: str) -> None:
    if placed:
        filled = placed[0][1].filled
        axes.errorbar(
            [x for x, _ in placed],
            [mark.value for _, mark in placed],
            [mark.uncertainty for _, mark in placed],
            fmt="o" if filled else "s",
            color=_INK,
            markerfacecolor=_INK if filled else "white",
            markersize=5,
            capsize=2.5,
            elinewidth=1,
            label=label,
        )


def _year(date: datetime.date) -> float:
    return date.year + (date.timetuple().tm_yday - 1) / 365.25


def _label(text: str, most: int) -> str:
    return clipped(printable(text), most)


def _with_unit(name: str, unit: str | None) -> str:
    return f"{name} in {_label(unit, 20)}" if unit else name


def _svg(size: tuple[float, float], draw: Callable[["Figure"], None]) -> str:
    import matplotlib
    from matplotlib.figure import Figure

    output = io.StringIO()
    # Its warnings about missing glyphs would put users' text in the log.
    with _DRAWING, matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):
        figure = Figure(figsize=size, layout="constrained")
        draw(figure)
        try:
            no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
            figure.savefig(output, format="svg", metadata=no_metadata)
        except (OverflowError, ValueError):
            raise InputError(
                "The numbers are too far apart to draw. Check the exponents."
            ) from None
    svg = output.getvalue()
    return svg[svg.index("<svg") :]
