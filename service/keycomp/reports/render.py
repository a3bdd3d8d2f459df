"""A request and its answer as a file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.notices import concerning
from keycomp.reports.budget import budget_document
from keycomp.reports.comparison import comparison_document
from keycomp.reports.document import Document, Figure
from keycomp.reports.html import to_html
from keycomp.reports.latex import to_latex
from keycomp.reports.link import link_document
from keycomp.reports.spreadsheets import to_csv, to_xlsx
from keycomp.wording import at, suggestion
from keycomp_schemas import Budget, Comparison, Link, ReportOptions
from keycomp_schemas.files import ReportFormat

# Work, in the units of `Limits`.
_A_FIGURE, _A_MARK, _A_CELL = 1.5e8, 4e6, 6e4


@dataclass(frozen=True)
class Format:
    media_type: str
    extension: str
    write: Callable[[Document], bytes]


def _figures(document: Document) -> list[Figure]:
    return [figure for section in document.sections for figure in section.figures]


FORMATS: dict[ReportFormat, Format] = {
    "html": Format("text/html", "html", to_html),
    "xlsx": Format(
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx", to_xlsx
    ),
    "csv": Format("text/csv", "csv", to_csv),
    "latex": Format("application/x-latex", "tex", to_latex),
    "svg": Format("image/svg+xml", "svg", lambda document: _figures(document)[0].draw().encode()),
}


def build_document(request: Comparison | Link | Budget, answer: Any, point: str | None) -> Document:
    """The whole report, or that of one point."""
    if point is not None:
        names = [each.point for each in answer.points]
        if point not in names:
            message = f'There is no point "{point}". {suggestion(point, names)}'
            raise InputError(message, parameter="point")
        kept = concerning(point, answer.warnings)
        answer = answer.model_copy(
            update={"points": [answer.points[names.index(point)]], "warnings": kept}
        )
    if isinstance(request, Comparison):
        return comparison_document(request, answer)
    if isinstance(request, Link):
        return link_document(request, answer)
    return budget_document(request, answer)


def render(
    request: Comparison | Link | Budget,
    answer: Any,
    options: ReportOptions,
    limits: Limits = DEFAULT_LIMITS,
) -> bytes:
    """`answer` is what evaluate, link or combine gave for `request`."""
    if options.graph and options.format != "svg":
        raise InputError("graph chooses one graph, so it needs the format svg.", parameter="graph")
    if options.format == "svg" and options.point is None and len(answer.points) > 1:
        hint = suggestion("", (point.point for point in answer.points))
        raise InputError(f"A graph shows one point. Set point. {hint}", parameter="point")
    chosen = [point for point in answer.points if options.point in (None, point.point)]
    work = _A_CELL * sum(map(_cells, chosen))
    limits.check_work(work + _A_FIGURE * len(chosen) * (options.format in ("html", "svg")))

    document = build_document(request, answer, options.point)
    if options.format == "svg":
        section = document.sections[0]
        figures = [figure for figure in section.figures if options.graph in (None, figure.kind)]
        if not figures:
            raise InputError(
                f"There is no {options.graph} graph{at(section.point)}.", parameter="graph"
            )
        document = replace(document, sections=[replace(section, figures=figures[:1])])
    if options.format in ("html", "svg"):
        limits.check_work(work + sum(_A_FIGURE + _A_MARK * f.marks for f in _figures(document)))
    return FORMATS[options.format].write(replace(document, request=request))


def _cells(point: Any) -> int:
    rows = sum(len(part) for part in vars(point).values() if isinstance(part, list))
    pairs = getattr(point, "pairwise", None)
    return 8 * rows + (2 * len(pairs.labs) ** 2 if pairs else 0)
