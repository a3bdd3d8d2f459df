"""The evaluation of a regional comparison, for the report of its link."""

from dataclasses import replace
from typing import Any

from keycomp.analysis.comparison import evaluate, evaluate_without_pairs
from keycomp.errors import InputError, within
from keycomp.reports.content.comparison import ComparisonReport
from keycomp.reports.cost import report_work
from keycomp.reports.scope import Scope
from keycomp.text.warnings import warnings_at
from keycomp_schemas import Comparison, Notice


def regional_report(request: Comparison, unit: str | None, scope: Scope) -> ComparisonReport:
    """All that the comparison's own report would hold, or else just what the link used."""
    request = request.model_copy(update={"unit": request.unit or unit})
    with within("/regional_comparison"):
        try:
            return _report(request, scope)
        except InputError as error:
            reason = error.faults[0].message
        plain = request.reference.model_copy(update={"leave_one_out": False})
        as_linked = request.model_copy(
            update={"include": None, "proficiency": None, "reference": plain}
        )
        report = _report(as_linked, replace(scope, pairs=False))
    message = f"The regional comparison is shown without its pairs and further options. {reason}"
    report.answer.warnings.append(Notice(code="unused_option", message=message))
    return report


def _report(request: Comparison, scope: Scope) -> ComparisonReport:
    answer: Any = (evaluate if scope.pairs else evaluate_without_pairs)(
        request, limits=scope.limits
    )
    # A link of one point needs its name on only one side.
    if scope.point is not None and len(answer.points) > 1:
        answer.points = [each for each in answer.points if each.point == scope.point]
        answer.warnings = warnings_at(scope.point, answer.warnings)
    if scope.format:
        scope.limits.check_work(report_work(scope.format, request, answer.points))
    return ComparisonReport(request, answer)
