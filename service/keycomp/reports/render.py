"""A request and its answer as a file."""

from dataclasses import dataclass
from typing import Any

from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.reports.build_document import ReportedRequest, build_document
from keycomp.reports.cost import audit_report_work, report_work
from keycomp.reports.document import Document, Figure
from keycomp.reports.formats.csv import to_csv
from keycomp.reports.formats.html import to_html
from keycomp.reports.formats.latex import to_latex
from keycomp.reports.formats.svg import to_svg
from keycomp.reports.formats.xlsx import to_xlsx
from keycomp.reports.graphs.drawing import draw
from keycomp.reports.scope import Scope
from keycomp.text.phrases import at, suggestion
from keycomp_schemas import Audit, ReportOptions
from keycomp_schemas.files import ReportFormat

_OFFICE = "application/vnd.openxmlformats-officedocument"


@dataclass(frozen=True)
class Format:
    media_type: str
    extension: str


FORMATS: dict[ReportFormat, Format] = {
    "html": Format("text/html", "html"),
    "xlsx": Format(f"{_OFFICE}.spreadsheetml.sheet", "xlsx"),
    "csv": Format("text/csv", "csv"),
    "latex": Format("application/x-latex", "tex"),
    "svg": Format("image/svg+xml", "svg"),
    "docx": Format(f"{_OFFICE}.wordprocessingml.document", "docx"),
}


def render(
    request: ReportedRequest, answer: Any, options: ReportOptions, limits: Limits = DEFAULT_LIMITS
) -> bytes:
    """The report as a file. `answer` is what evaluate, link, network, combine or audit gave."""
    if options.graph and options.format != "svg":
        raise InputError("graph chooses one graph, so it needs the format svg.", parameter="graph")
    if isinstance(request, Audit):
        if options.format == "svg":
            raise InputError("An audit has no graph. Choose another format.", parameter="format")
        limits.check_work(audit_report_work(options.format, len(answer.findings)))
    else:
        if not options.pairs:
            answer = answer.model_copy(update={"points": [*map(_without_pairs, answer.points)]})
        shown = [point for point in answer.points if options.point in (None, point.point)]
        if options.format == "svg" and len(shown) > 1 and options.graph != "summary":
            hint = suggestion("", (point.point for point in answer.points))
            raise InputError(f"A graph shows one point. Set point. {hint}", parameter="point")
        limits.check_work(report_work(options.format, request, shown))
    # Only what is printed holds the pairs of a link's regional comparison.
    pairs = options.pairs and options.format in ("html", "docx", "latex")
    document = build_document(request, answer, Scope(limits, options.point, pairs, options.format))
    if options.format == "svg":
        return _one_graph(document, options)
    if options.format == "docx":
        from keycomp.reports.formats.word import to_docx  # Slow to import.

        return to_docx(document, limits)
    writers = {"html": to_html, "xlsx": to_xlsx, "csv": to_csv, "latex": to_latex}
    return writers[options.format](document, limits)


def _one_graph(document: Document, options: ReportOptions) -> bytes:
    """The graph that the options name, as SVG. The summary's words become its description."""
    default = next(iter(document.graphs))
    name = options.graph or default
    picture, words = None, []
    if name == "summary":
        blocks = document.summary()
        picture = next((block.picture for block in blocks if isinstance(block, Figure)), None)
        words = [block for block in blocks if isinstance(block, str)]
    elif name in document.graphs:
        picture = document.graphs[name]()
    if picture is None:
        raise InputError(f"There is no {name} graph{at(options.point)}.", parameter="graph")
    return to_svg(draw(picture), words).encode()


def _without_pairs(point: Any) -> Any:
    empty: dict[str, Any] = {"pairwise": None, "cross_pairs": []}
    return point.model_copy(update={name: empty[name] for name in empty.keys() & vars(point)})
