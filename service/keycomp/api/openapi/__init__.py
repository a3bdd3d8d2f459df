"""The OpenAPI document.

The routes read their own bodies, to count and decode them, so their schemas are added here.
"""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel

from keycomp.api import jobs
from keycomp.api.openapi import samples
from keycomp.api.openapi.responses import describe_headers, show_refusal
from keycomp.api.openapi.schemas import all_schemas, reference_to, with_typed_values
from keycomp_schemas import ImportOptions, MethodComparison, ReportOptions

Operation = dict[str, Any]

_TAGS = {
    "calculations": "Each takes a request as JSON, and gives its answer.",
    "files": "Tables in, and reports out.",
    "examples": "Published comparisons, ready to post.",
    "operation": "For those who run the service.",
}
_WHEN_NEEDED = "Needed only if the service was started with KEYCOMP_API_KEYS."
_SECURITY_SCHEMES = {
    "apiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key", "description": _WHEN_NEEDED},
    "bearer": {"type": "http", "scheme": "bearer", "description": _WHEN_NEEDED},
}
_BYTES = {"type": "string", "format": "binary"}
_UNKNOWN_FIELD = '{"nmae": "A comparison"}'
_TABLE_WITHOUT_K = "Laboratory,Value,Uncertainty\nINTI,2.2,12\nNRC,4.3,2.7\n"


def openapi_document(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(
        title=app.title,
        version=app.version,
        description=app.description,
        routes=app.routes,
        servers=[{"url": "/", "description": "The service that this document came from."}],
        tags=[{"name": name, "description": words} for name, words in _TAGS.items()],
        separate_input_output_schemas=False,
    )
    requests = [job.request for job in jobs.CALCULATIONS.values()]
    document["components"] = {
        "schemas": all_schemas(document["components"]["schemas"], requests),
        "securitySchemes": _SECURITY_SCHEMES,
    }
    paths, shown = document["paths"], samples.sample_requests()
    for path, calculation in jobs.CALCULATIONS.items():
        _describe_calculation(paths[path]["post"], calculation, shown)
    for path, report in jobs.REPORTS.items():
        _describe_report(paths[path]["post"], report, shown)
    _describe_import(paths["/v1/import"]["post"])
    for path, answer in samples.sample_answers().items():
        content = paths[path]["get"]["responses"]["200"]["content"]
        (content.get("application/json") or content["text/plain"])["example"] = answer
    for operation in (operation for methods in paths.values() for operation in methods.values()):
        describe_headers(operation)
        may_need_key = "401" in operation["responses"]
        operation["security"] = [{}, {"apiKey": []}, {"bearer": []}] if may_need_key else []
    return document


def _describe_calculation(
    operation: Operation, job: jobs.Calculation, shown: dict[str, Any]
) -> None:
    is_of_methods = job.answer is MethodComparison
    request = samples.FOR_METHODS if is_of_methods else shown[job.request.__name__]
    _describe_body(operation, job.request, request)
    _show_answer(operation, samples.answer_to(job, request))
    show_refusal(operation, samples.refusal_of(job, _UNKNOWN_FIELD))


def _describe_report(operation: Operation, job: jobs.Report, shown: dict[str, Any]) -> None:
    _describe_body(operation, job.request, shown[job.request.__name__])
    show_refusal(operation, samples.refusal_of(job, _UNKNOWN_FIELD, ReportOptions()))
    parameters = {each["name"]: each for each in operation["parameters"]}
    parameters["format"]["schema"]["enum"] = list(job.formats)


def _describe_import(operation: Operation) -> None:
    for parameter in operation["parameters"]:
        if parameter["name"] in ("point_names", "file_options"):
            # A query holds these objects as JSON text.
            parameter["schema"] = {
                "type": "string",
                "contentMediaType": "application/json",
                "contentSchema": with_typed_values(parameter["schema"]),
            }
    files = {"type": "array", "items": _BYTES, "description": "One file for each participant."}
    form = {"type": "object", "properties": {"file": files}}
    operation["requestBody"] = {
        "required": True,
        "content": {
            "multipart/form-data": {"schema": form},
            "application/octet-stream": {"schema": _BYTES, "example": samples.TABLE},
            # True of the route, and it lets openapi-fetch take a Blob or a FormData: its
            # generator types bytes as a string.
            "*/*": {"schema": {"description": "A file's bytes, whatever type is declared."}},
        },
    }
    _show_answer(operation, samples.imported_table())
    show_refusal(operation, samples.refusal_of(jobs.import_file, _TABLE_WITHOUT_K, ImportOptions()))


def _describe_body(operation: Operation, model: type[BaseModel], example: Any) -> None:
    content = {"application/json": {"schema": reference_to(model.__name__), "example": example}}
    operation["requestBody"] = {"required": True, "content": content}


def _show_answer(operation: Operation, example: Any) -> None:
    operation["responses"]["200"]["content"]["application/json"]["example"] = example
