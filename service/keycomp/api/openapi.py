"""The OpenAPI document.

The routes read their own bodies, to count and decode them, so their schemas are added here.
"""

import csv
import json
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from keycomp import examples
from keycomp.api import jobs
from keycomp.api.replies import PROBLEM_TYPE, Reply
from keycomp.limits import DEFAULT_LIMITS
from keycomp.version import __version__
from keycomp_schemas import Health, ImportOptions, MethodComparison, Problem

SHOWN_EXAMPLE = "sim-em-120v"
_REFERENCE = "#/components/schemas/{model}"
_ERRORS = {
    401: "The service has API keys, and the request carries none of them.",
    404: "There is no such example.",
    408: "The body stopped arriving.",
    413: "The request is past a limit, which the message names.",
    415: "The body has a Content-Encoding other than gzip.",
    422: "The request cannot be evaluated. Each error names the place and the remedy.",
    503: "Too many heavy calls are waiting, or this one ran out of time or was killed.",
}
_TABLE = "Laboratory,Value,U (k=2)\nINTI,2.2,12\nINMETRO,3.0,14\nCENAM,2.3,11\nNRC,4.3,2.7\n"
# Few draws, so that the document is quick to make.
_FOR_METHODS = examples.request(SHOWN_EXAMPLE) | {"monte_carlo": {"draws": 10_000}}
_METRICS = (
    "# TYPE keycomp_requests_total counter\n"
    'keycomp_requests_total{method="GET",route="/health",status="200"} 1.0\n'
)
_FORM = {
    "type": "object",
    "properties": {"file": {"type": "array", "items": {"type": "string", "format": "binary"}}},
}
_WHEN_NEEDED = "Needed only if the service was started with KEYCOMP_API_KEYS."

_SECURITY_SCHEMES = {
    "apiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key", "description": _WHEN_NEEDED},
    "bearer": {"type": "http", "scheme": "bearer", "description": _WHEN_NEEDED},
}


def error_responses(*statuses: int) -> dict[int | str, Any]:
    content = {PROBLEM_TYPE: {"schema": {"$ref": _REFERENCE.format(model="Problem")}}}
    responses: dict[int | str, Any] = {
        status: {"description": _ERRORS[status], "content": content} for status in statuses
    }
    if 503 in responses:
        wait = {"description": "Seconds to wait.", "schema": {"type": "integer"}}
        responses[503]["headers"] = {"Retry-After": wait}
    return responses


def openapi_document(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(
        title=app.title,
        version=app.version,
        description=app.description,
        routes=app.routes,
        separate_input_output_schemas=False,
    )
    document["components"] = {
        "schemas": _with_request_schemas(document["components"]["schemas"]),
        "securitySchemes": _SECURITY_SCHEMES,
    }
    paths, samples = document["paths"], _sample_requests()
    for path, calculation in jobs.CALCULATIONS.items():
        _describe_calculation(paths[path]["post"], calculation, samples)
    for path, report in jobs.REPORTS.items():
        _describe_body(paths[path]["post"], report.request, samples[report.request.__name__])
    _describe_import(paths["/v1/import"]["post"])
    for path, answer in _sample_answers().items():
        content = paths[path]["get"]["responses"]["200"]["content"]
        (content.get("application/json") or content["text/plain"])["example"] = answer
    for operation in (operation for methods in paths.values() for operation in methods.values()):
        if "401" in operation["responses"]:
            operation["security"] = [{}, {"apiKey": []}, {"bearer": []}]
    return document


def _with_request_schemas(answer_schemas: dict[str, Any]) -> dict[str, Any]:
    models: list[type[BaseModel]] = [job.request for job in jobs.CALCULATIONS.values()]
    models += [job.request for job in jobs.REPORTS.values()]
    models.append(Problem)
    _, added = models_json_schema(
        [(model, "validation") for model in dict.fromkeys(models)],
        ref_template=_REFERENCE,
    )
    schemas = answer_schemas | added["$defs"]
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    return dict(sorted(schemas.items()))


def _describe_calculation(
    operation: dict[str, Any], job: jobs.Calculation, samples: dict[str, Any]
) -> None:
    request = _FOR_METHODS if job.answer is MethodComparison else samples[job.request.__name__]
    _describe_body(operation, job.request, request)
    _show_answer(operation, job(json.dumps(request).encode(), None, DEFAULT_LIMITS))


def _describe_import(operation: dict[str, Any]) -> None:
    file = {"schema": {"type": "string", "format": "binary"}, "example": _TABLE}
    operation["requestBody"] = {
        "required": True,
        "content": {"application/octet-stream": file, "multipart/form-data": {"schema": _FORM}},
    }
    _show_answer(operation, jobs.import_file(_TABLE.encode(), ImportOptions(), DEFAULT_LIMITS))


def _describe_body(operation: dict[str, Any], model: type[BaseModel], example: Any) -> None:
    schema = {"$ref": _REFERENCE.format(model=model.__name__)}
    content = {"application/json": {"schema": schema, "example": example}}
    operation["requestBody"] = {"required": True, "content": content}


def _show_answer(operation: dict[str, Any], reply: Reply) -> None:
    example = json.loads(reply.body, parse_float=_to_five_digits)
    operation["responses"]["200"]["content"]["application/json"]["example"] = example


def _to_five_digits(digits: str) -> float:
    """Round an example's number, since its last digits differ from one processor to another."""
    return float(f"{float(digits):.5g}") if abs(float(digits)) > 1e-12 else 0.0


def _sample_requests() -> dict[str, Any]:
    """A short, published request of each kind."""
    drift, link = examples.request("ccem-k5-2017")["drift"], examples.request("sim-em-k1-link")
    with (examples.FOLDER / "sim-em-k1-link" / "printed.csv").open(encoding="utf-8") as file:
        printed = [{key: text for key, text in row.items() if text} for row in csv.DictReader(file)]
    regional = {
        name: link[name] for name in link if name not in ("name", "unit", "coverage", "key")
    }
    return {
        "Comparison": examples.request(SHOWN_EXAMPLE),
        "Drift": {"reference_date": drift["reference_date"], "stability": drift["stability"][:6]},
        "Link": link,
        "Network": {"key": link["key"], "comparisons": [{"name": "SIM.EM-K1", **regional}]},
        "Budget": examples.request("budget-nrc-3v"),
        "Audit": {"link": link, "printed": printed[:4]},
    }


def _sample_answers() -> dict[str, Any]:
    """An answer for each route that takes no request. The list and the metrics are cut short."""
    return {
        "/v1/examples": [examples.catalogue()[SHOWN_EXAMPLE].model_dump(mode="json")],
        "/v1/examples/{name}": examples.request(SHOWN_EXAMPLE),
        "/health": Health(status="ok", version=__version__).model_dump(),
        "/metrics": _METRICS,
    }
