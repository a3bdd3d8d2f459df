"""A request and its answer as a file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.reports.build_document import ReportedRequest, build_document
from keycomp.reports.document import Document, Figure
from keycomp.reports.formats.csv import to_csv
from keycomp.reports.formats.html import to_html
from keycomp.reports.formats.latex import to_latex
from keycomp.reports.formats.svg import to_svg
from keycomp.reports.formats.xlsx import to_xlsx
from keycomp.reports.graphs.drawing import draw
from keycomp.text.phrases import at, suggestion
from keycomp_schemas import Audit, ReportOptions
from keycomp_schemas.files import ReportFormat

_OFFICE = "application/vnd.openxmlformats-officedocument"


@dataclass(frozen=True)
class Format:
    """The work of a cell and of a plot is in the units of `Limits`."""

    media_type: str
    extension: str
    write: Callable[[Document], bytes]
    a_cell: float = 6e4
    a_plot: float = 0


def _to_docx(document: Document) -> bytes:
    from keycomp.reports.formats.docx import to_docx  # Slow to import.

    return to_docx(document)


def _first_graph(document: Document) -> bytes:
    picture = next(iter(document.graphs.values()))()
    assert picture
    words = [block for block in document.summary() if isinstance(block, str)]
    return to_svg(draw(picture), words if "summary" in document.graphs else ()).encode()


FORMATS: dict[ReportFormat, Format] = {
    "html": Format("text/html", "html", to_html, a_plot=1e7),
    "xlsx": Format(f"{_OFFICE}.spreadsheetml.sheet", "xlsx", to_xlsx),
    "csv": Format("text/csv", "csv", to_csv),
    "latex": Format("application/x-latex", "tex", to_latex, a_plot=1e7),
    "svg": Format("image/svg+xml", "svg", _first_graph),
    "docx": Format(f"{_OFFICE}.wordprocessingml.document", "docx", _to_docx, 3e5, 7e7),
}


def render(
    request: ReportedRequest, answer: Any, options: ReportOptions, limits: Limits = DEFAULT_LIMITS
) -> bytes:
    """`answer` is what evaluate, link, combine or audit gave for `request`."""
    form = FORMATS[options.format]
    if options.graph and options.format != "svg":
        raise InputError("graph chooses one graph, so it needs the format svg.", parameter="graph")
    if isinstance(request, Audit):
        if options.format == "svg":
            raise InputError("An audit has no graph. Choose another format.", parameter="format")
        limits.check_work(10 * form.a_cell * len(answer.findings))
        return form.write(build_document(request, answer, options.point))

    if not options.pairs:
        answer = answer.model_copy(update={"points": [*map(_without_pairs, answer.points)]})
    chosen = [point for point in answer.points if options.point in (None, point.point)]
    if options.format == "svg" and len(chosen) > 1 and options.graph != "summary":
        hint = suggestion("", (point.point for point in answer.points))
        raise InputError(f"A graph shows one point. Set point. {hint}", parameter="point")
    work = sum(form.a_cell * _cells(point) + form.a_plot * _plots(point) for point in chosen)
    if options.format != "svg":
        work += form.a_cell * _stated(request, readings=options.format == "xlsx")
    limits.check_work(work)
    document = build_document(request, answer, options.point)
    if options.format == "svg":
        document = _with_one_graph(document, options)
    return form.write(document)


def _with_one_graph(document: Document, options: ReportOptions) -> Document:
    default = next(iter(document.graphs))
    name = options.graph or default
    if name == "summary":
        picture = next((b.picture for b in document.summary() if isinstance(b, Figure)), None)
    else:
        picture = document.graphs[name]() if name in document.graphs else None
    if picture is None:
        raise InputError(f"There is no {name} graph{at(options.point)}.", parameter="graph")
    return replace(document, graphs={name: lambda: picture})


def _without_pairs(point: Any) -> Any:
    empty: dict[str, Any] = {"pairwise": None, "cross_pairs": []}
    return point.model_copy(update={name: empty[name] for name in empty.keys() & vars(point)})


def _cells(point: Any) -> int:
    rows = sum(len(part) for part in vars(point).values() if isinstance(part, list))
    rows += sum(len(output.components) for output in getattr(point, "outputs", None) or ())
    pairs = getattr(point, "pairwise", None)
    return 8 * rows + (2 * len(pairs.labs) ** 2 if pairs else 0)


def _plots(point: Any) -> int:
    lists = ("reference_values", "drift", "outputs")
    return 1 + sum(len(getattr(point, name, None) or ()) for name in lists)


def _stated(part: object, *, readings: bool) -> int:
    """The cells that repeat the request. Only a workbook repeats each observation."""
    if isinstance(part, list):
        return sum(_stated(entry, readings=readings) for entry in part)
    if isinstance(part, dict):
        return 2 * len(part)
    if not isinstance(part, BaseModel):
        return 2 * readings
    inner = (each for each in vars(part).values() if isinstance(each, list | dict | BaseModel))
    return 4 + sum(_stated(each, readings=readings) for each in inner)
