"""A request and its answer as a document, whatever their kind."""

from typing import TYPE_CHECKING, Any, TypeAlias

import keycomp_schemas as schemas
from keycomp.errors import InputError
from keycomp.reports.document import Document
from keycomp.reports.scope import Scope
from keycomp.text.phrases import suggestion
from keycomp.text.warnings import warnings_at

if TYPE_CHECKING:
    from keycomp_schemas import Audit, Budget, Comparison, Link, Network

ReportedRequest: TypeAlias = "Comparison | Link | Network | Budget | Audit"


def build_document(request: ReportedRequest, answer: Any, scope: Scope) -> Document:
    """The whole report, or that of one point.

    Each kind's content is imported when it is needed, which spares a command the others' schemas.
    """
    if scope.point is not None:
        answer = _at_point(answer, scope.point)
    if isinstance(request, schemas.Comparison):
        from keycomp.reports.content.comparison import ComparisonReport

        return ComparisonReport(request, answer).document()
    if isinstance(request, schemas.Link):
        from keycomp.reports.content.link import LinkReport

        return LinkReport(request, answer, scope).document()
    if isinstance(request, schemas.Network):
        from keycomp.reports.content.network import NetworkReport

        return NetworkReport(request, answer).document()
    if isinstance(request, schemas.Budget):
        from keycomp.reports.content.budget import BudgetReport

        return BudgetReport(request, answer).document()
    from keycomp.reports.content.audit import AuditReport

    return AuditReport(answer, scope.point).document()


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
