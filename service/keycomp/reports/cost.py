"""What a report will cost to write, in the units of max_work. The constants err high."""

from typing import Any, NamedTuple

from pydantic import BaseModel

from keycomp_schemas.choices import ReportFormat

# Each laboratory is plotted along a quantity if there are so many points, and not too many plots.
FEWEST_POINTS_ALONG, MOST_PLOTS_ALONG = 3, 200


class _Rates(NamedTuple):
    per_cell: float
    per_plot: float = 0


_RATES: dict[ReportFormat, _Rates] = {
    "html": _Rates(6e4, 1e7),
    "xlsx": _Rates(6e4),
    "csv": _Rates(6e4),
    "latex": _Rates(6e4, 1e7),
    "svg": _Rates(6e4),
    "docx": _Rates(3e5, 7e7),
}
_CELLS_PER_FINDING, _CELLS_PER_ROW, _CELLS_PER_ENTRY = 10, 8, 4


def audit_report_work(form: ReportFormat, findings: int) -> float:
    return _RATES[form].per_cell * _CELLS_PER_FINDING * findings


def sheet_work(rows: int, columns: int) -> float:
    """The library looks at every cell of a sheet's rectangle, however few are filled."""
    return 120 * rows * columns


def report_work(form: ReportFormat, request: BaseModel, points: list[Any]) -> float:
    """The work of showing these points of the answer, and repeating the request."""
    cells = sum(map(_cells_of_point, points))
    if form != "svg":
        # Only a workbook repeats each observation.
        cells += _cells_of_request(request, with_observations=form == "xlsx")
    plots = sum(map(_plots, points)) + _plots_along(points)
    return _RATES[form].per_cell * cells + _RATES[form].per_plot * plots


def _cells_of_point(point: Any) -> int:
    rows = sum(len(part) for part in vars(point).values() if isinstance(part, list))
    rows += sum(len(output.components) for output in getattr(point, "outputs", None) or ())
    pairs = getattr(point, "pairwise", None)
    return _CELLS_PER_ROW * rows + (2 * len(pairs.labs) ** 2 if pairs else 0)


def _plots(point: Any) -> int:
    plotted = ("reference_values", "drift", "outputs")
    return 1 + sum(len(getattr(point, name, None) or ()) for name in plotted)


def _plots_along(points: list[Any]) -> int:
    """One for each laboratory, if there are enough points to lie along a quantity."""
    labs = {d.lab for point in points for d in getattr(point, "degrees_of_equivalence", ())}
    return min(len(labs), MOST_PLOTS_ALONG) if len(points) >= FEWEST_POINTS_ALONG else 0


def _cells_of_request(part: object, *, with_observations: bool) -> int:
    if isinstance(part, list):
        return sum(_cells_of_request(each, with_observations=with_observations) for each in part)
    if isinstance(part, dict):
        return 2 * len(part)
    if not isinstance(part, BaseModel):
        return 2 if with_observations else 0
    inner = [each for each in vars(part).values() if isinstance(each, list | dict | BaseModel)]
    return _CELLS_PER_ENTRY + _cells_of_request(inner, with_observations=with_observations)
