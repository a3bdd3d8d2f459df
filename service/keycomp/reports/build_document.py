"""A request and its answer as a document, whatever their kind."""

from dataclasses import replace
from typing import Any

from keycomp.errors import InputError
from keycomp.reports.content.audit import audit_document
from keycomp.reports.content.budget import budget_document
from keycomp.reports.content.comparison import comparison_document
from keycomp.reports.content.link import link_document
from keycomp.reports.document import Document
from keycomp.text.phrases import suggestion
from keycomp.text.warnings import warnings_at
from keycomp_schemas import Audit, Budget, Comparison, Link

ReportedRequest = Comparison | Link | Budget | Audit


def build_document(request: ReportedRequest, answer: Any, point: str | None) -> Document:
    """The whole report, or that of one point."""
    if isinstance(request, Audit):
        if point is not None:
            answer = _at_point(answer, point, [each.point for each in answer.findings])
        return audit_document(answer, point)
    if point is not None:
        answer = _at_point(answer, point, [each.point for each in answer.points])
        answer.points = [each for each in answer.points if each.point == point]
    if isinstance(request, Comparison):
        document = comparison_document(request, answer)
    elif isinstance(request, Link):
        document = link_document(request, answer)
    else:
        document = budget_document(request, answer)
    return replace(document, request=request)


def _at_point(answer: Any, point: str, known: list[str | None]) -> Any:
    """A copy of the answer, with just the warnings that concern the point."""
    if point not in known:
        message = f'There is no point "{point}". {suggestion(point, dict.fromkeys(known))}'
        raise InputError(message, parameter="point")
    return answer.model_copy(update={"warnings": warnings_at(point, answer.warnings)})
