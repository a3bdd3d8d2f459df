"""Each POST route as a function from bytes to bytes, which can run in any process."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ValidationError

import keycomp_schemas as schemas
from keycomp import examples
from keycomp.analysis import comparison
from keycomp.analysis.audit import audit
from keycomp.analysis.budget import combine
from keycomp.analysis.comparison.method_comparison import compare_methods
from keycomp.analysis.link import link, link_json
from keycomp.analysis.network import network
from keycomp.analysis.stability import stability
from keycomp.api.replies import Reply, answer_reply, error_reply
from keycomp.api.uploads import parts_of
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.importer import import_files, import_table
from keycomp.reports.build_document import ReportedRequest
from keycomp.reports.formats.request_workbook import request_workbook, template_workbook
from keycomp.reports.render import FORMATS, render
from keycomp.requests.decoding import load_json
from keycomp.requests.faults import remedy
from keycomp.requests.validation import validate_request
from keycomp_schemas.choices import ReportFormat


@dataclass(frozen=True)
class Calculation:
    """A route that takes a request and gives its answer."""

    request: type[BaseModel]
    answer: type[BaseModel]
    function: Callable[..., BaseModel]
    may_be_small: bool = True

    def __call__(self, body: bytes, options: None, limits: Limits) -> Reply:
        request = load_json(body, limits)
        if self.answer in comparison.SECTIONS:
            return Reply(comparison.comparison_json(self.answer, request, limits))
        if self.function is link:
            return Reply(link_json(request, limits))
        return answer_reply(self.function(request, limits=limits))


@dataclass(frozen=True)
class Report:
    """A route that takes a request and gives its report."""

    request: type[ReportedRequest]
    function: Callable[..., BaseModel]
    without_pairs: Callable[..., BaseModel]

    @property
    def formats(self) -> list[ReportFormat]:
        """An audit has no graph."""
        return [name for name in FORMATS if name != "svg" or self.request is not schemas.Audit]

    def __call__(self, body: bytes, options: schemas.ReportOptions, limits: Limits) -> Reply:
        request = validate_request(self.request, load_json(body, limits), limits)
        shows_pairs = options.pairs and options.format != "svg"
        function = self.function if shows_pairs else self.without_pairs
        content = render(request, function(request, limits=limits), options, limits)
        return Reply(content, media_type=FORMATS[options.format].media_type)


def import_file(body: bytes, options: schemas.ImportOptions, limits: Limits) -> Reply:
    return answer_reply(import_table(body, options, limits=limits))


@dataclass(frozen=True)
class FormImport:
    """The import of a multipart form, whose boundary is in its content type."""

    content_type: str

    def __call__(self, body: bytes, options: schemas.ImportOptions, limits: Limits) -> Reply:
        files, in_form = parts_of(body, self.content_type)
        in_query = options.model_dump(exclude_none=True)
        if twice := sorted(in_form.keys() & in_query.keys()):
            raise InputError(f"{twice[0]} is in both the query and the form.", parameter=twice[0])
        try:
            # As in a query, each is text.
            both = schemas.ImportOptions.model_validate(in_query | in_form, strict=False)
        except ValidationError as error:
            detail = error.errors()[0]
            name = str(detail["loc"][0])
            message = f"The part {name}: {remedy(schemas.ImportOptions, detail)}"
            raise InputError(message, parameter=name) from None
        return answer_reply(import_files(files, both, limits=limits))


def template(body: bytes, kind: str, limits: Limits) -> Reply:
    return Reply(template_workbook(kind), media_type=FORMATS["xlsx"].media_type)


def example_workbook(body: bytes, name: str, limits: Limits) -> Reply:
    request: Any = CALCULATIONS[examples.catalogue()[name].route].request.model_validate(
        examples.request(name)
    )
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
    "/v1/network": Calculation(schemas.Network, schemas.LinkedNetwork, network),
    "/v1/budget": Calculation(schemas.Budget, schemas.CombinedBudget, combine),
    "/v1/audit": Calculation(schemas.Audit, schemas.AuditResult, audit),
}
REPORTS = {
    "/v1/report": Report(
        schemas.Comparison, comparison.evaluate, comparison.evaluate_without_pairs
    ),
    "/v1/link/report": Report(schemas.Link, link, link),
    "/v1/network/report": Report(schemas.Network, network, network),
    "/v1/budget/report": Report(schemas.Budget, combine, combine),
    "/v1/audit/report": Report(schemas.Audit, audit, audit),
}


def run_to_reply(job: Job, body: bytes, options: object, limits: Limits) -> Reply:
    """Run a job, and turn any error into a reply, which can be sent to another process."""
    try:
        return job(body, options, limits)
    except Exception as error:
        return error_reply(error)
