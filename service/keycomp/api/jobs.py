"""Each POST route as a function from bytes to bytes, which can run in any process."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_json

import keycomp_schemas as schemas
from keycomp import examples
from keycomp.analysis import comparison
from keycomp.analysis.audit import audit
from keycomp.analysis.budget import combine
from keycomp.analysis.comparison.method_comparison import compare_methods
from keycomp.analysis.comparison.stability import stability
from keycomp.analysis.link import link
from keycomp.api.uploads import files_of
from keycomp.collector import collector_paused
from keycomp.errors import InputError, problem
from keycomp.limits import Limits
from keycomp.readers.importer import import_files, import_table
from keycomp.reports.formats.request_workbook import request_workbook
from keycomp.reports.render import FORMATS, Reported, render
from keycomp.requests.decoding import load_json
from keycomp.requests.validation import validated
from keycomp.requests.workbook import KINDS
from keycomp_schemas.problem import Fault

PROBLEM = "application/problem+json"


@dataclass(frozen=True)
class Reply:
    body: bytes
    status: int = 200
    media_type: str = "application/json"
    failure: str | None = None
    """For the log: where a bug struck, with none of the data."""


@dataclass(frozen=True)
class Calculation:
    request: type[BaseModel]
    answer: type[BaseModel]
    function: Callable[..., BaseModel]
    may_be_small: bool = True

    @collector_paused()
    def __call__(self, body: bytes, options: None, limits: Limits) -> Reply:
        request = load_json(body, limits)
        if self.answer in comparison.SECTIONS:
            return Reply(comparison.comparison_json(self.answer, request, limits))
        return Reply(as_json(self.function(request, limits=limits)))


@dataclass(frozen=True)
class Report:
    request: type[Reported]
    function: Callable[..., BaseModel]
    without_pairs: Callable[..., BaseModel]

    @collector_paused()
    def __call__(self, body: bytes, options: schemas.ReportOptions, limits: Limits) -> Reply:
        request = validated(self.request, load_json(body, limits), limits)
        function = (
            self.function if options.pairs and options.format != "svg" else self.without_pairs
        )
        content = render(request, function(request, limits=limits), options, limits)
        return Reply(content, media_type=FORMATS[options.format].media_type)


def import_file(body: bytes, options: schemas.ImportOptions, limits: Limits) -> Reply:
    return Reply(as_json(import_table(body, options, limits=limits)))


@dataclass(frozen=True)
class FormImport:
    content_type: str

    def __call__(self, body: bytes, options: schemas.ImportOptions, limits: Limits) -> Reply:
        files = files_of(body, self.content_type)
        return Reply(as_json(import_files(files, options, limits=limits)))


def example_workbook(body: bytes, name: str, limits: Limits) -> Reply:
    request = KINDS[examples.catalogue()[name].kind].model_validate(examples.request(name))
    return Reply(request_workbook(request), media_type=FORMATS["xlsx"].media_type)


Job = Callable[[bytes, Any, Limits], Reply]

CALCULATIONS = {
    "/v1/reference-value": Calculation(
        schemas.Comparison, schemas.ReferenceValues, comparison.reference_value
    ),
    "/v1/degrees-of-equivalence": Calculation(
        schemas.Comparison, schemas.DegreesOfEquivalence, comparison.degrees_of_equivalence
    ),
    "/v1/pairwise-equivalence": Calculation(
        schemas.Comparison, schemas.PairwiseEquivalence, comparison.pairwise_equivalence
    ),
    "/v1/evaluation": Calculation(schemas.Comparison, schemas.Evaluation, comparison.evaluate),
    "/v1/method-comparison": Calculation(
        schemas.Comparison, schemas.MethodComparison, compare_methods, may_be_small=False
    ),
    "/v1/stability": Calculation(schemas.Drift, schemas.Stability, stability),
    "/v1/link": Calculation(schemas.Link, schemas.LinkedComparison, link),
    "/v1/budget": Calculation(schemas.Budget, schemas.CombinedBudget, combine),
    "/v1/audit": Calculation(schemas.Audit, schemas.AuditResult, audit),
}
REPORTS = {
    "/v1/report": Report(
        schemas.Comparison, comparison.evaluate, comparison.evaluate_without_pairs
    ),
    "/v1/link/report": Report(schemas.Link, link, link),
    "/v1/budget/report": Report(schemas.Budget, combine, combine),
    "/v1/audit/report": Report(schemas.Audit, audit, audit),
}


def as_json(answer: BaseModel) -> bytes:
    """Optional parts that do not apply were never set, and are left out."""
    return answer.__pydantic_serializer__.to_json(answer, exclude_unset=True)


def _problem_json(document: schemas.Problem) -> bytes:
    """A skipped column keeps its null role, as in an answer."""
    fields = document.model_dump(exclude_none=True, exclude={"layouts"})
    layouts = [layout.model_dump(exclude_unset=True) for layout in document.layouts or ()]
    return to_json(fields | ({"layouts": layouts} if layouts else {}))


def refusal(document: schemas.Problem, failure: str | None = None) -> Reply:
    return Reply(_problem_json(document), document.status, PROBLEM, failure)


def plain_refusal(
    status: int, kind: str, title: str, message: str, failure: str | None = None
) -> Reply:
    return refusal(problem(status, kind, title, [Fault(pointer="", message=message)]), failure)


def reply_to(error: Exception) -> Reply:
    if isinstance(error, InputError):
        return refusal(error.problem)
    # An exception's text may quote results, so only its type and place are kept.
    frames = traceback.walk_tb(error.__traceback__)
    place = " > ".join(f"{frame.f_globals.get('__name__')}:{line}" for frame, line in frames)
    message = "This is a fault in keycomp. Report it with the X-Request-ID of this answer."
    return plain_refusal(
        500, "internal", "Internal error", message, f"{type(error).__name__} at {place}"
    )


def run_apart(job: Job, body: bytes, options: object, limits: Limits) -> Reply:
    """In a process of its own."""
    try:
        return job(body, options, limits)
    except Exception as error:
        return reply_to(error)
