"""A request and its answer as a document, whatever their kind."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import keycomp_schemas as schemas
from keycomp.errors import InputError
from keycomp.reports.document import Document
from keycomp.text.phrases import suggestion
from keycomp.text.warnings import warnings_at

if TYPE_CHECKING:
    from keycomp_schemas import Audit, Budget, Comparison, Link

ReportedRequest: TypeAlias = "Comparison | Link | Budget | Audit"


def build_document(request: ReportedRequest, answer: Any, point: str | None) -> Document:
    """The whole report, or that of one point.

    Each kind's content is imported when it is needed, which spares a command the others' schemas.
    """
    if point is not None:
        answer = _at_point(answer, point)
    if isinstance(request, schemas.Comparison):
        from keycomp.reports.content.comparison import comparison_document

        return replace(comparison_document(request, answer), request=request)
    if isinstance(request, schemas.Link):
        from keycomp.reports.content.link import link_document

        return replace(link_document(request, answer), request=request)
    if isinstance(request, schemas.Budget):
        from keycomp.reports.content.budget import budget_document

        return replace(budget_document(request, answer), request=request)
    from keycomp.reports.content.audit import audit_document

    return audit_document(answer, point)


def _at_point(answer: Any, point: str) -> Any:
    """A copy of the answer with just one point and its warnings. An audit keeps its findings."""
    is_audit = not hasattr(answer, "points")
    known = dict.fromkeys(each.point for each in (answer.findings if is_audit else answer.points))
    if point not in known:
        message = f'There is no point "{point}". {suggestion(point, known)}'
        raise InputError(message, parameter="point")
    kept: dict[str, Any] = {"warnings": warnings_at(point, answer.warnings)}
    if not is_audit:
        kept["points"] = [each for each in answer.points if each.point == point]
    return answer.model_copy(update=kept)
