"""The routes under /v1, and the two for operators."""

import inspect
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from fastapi import FastAPI, HTTPException, Path, Query, Request, Response

from keycomp import examples
from keycomp.api import jobs
from keycomp.api.middleware.metrics import Metrics
from keycomp.api.openapi.responses import error_responses
from keycomp.api.openapi.samples import SHOWN_EXAMPLE
from keycomp.api.responses import respond
from keycomp.api.uploads import is_form
from keycomp.api.workers.dispatch import Dispatcher
from keycomp.errors import InputError
from keycomp.reports.formats.html import POLICY
from keycomp.reports.render import FORMATS
from keycomp.text.phrases import clipped, suggestion
from keycomp.version import __version__
from keycomp_schemas import (
    Budget,
    Comparison,
    Example,
    Health,
    Imported,
    ImportOptions,
    Link,
    Network,
    ReportOptions,
)
from keycomp_schemas.choices import RequestKind

_POST_ERRORS = (401, 408, 413, 415, 422, 503)
_BINARY = {"schema": {"type": "string", "format": "binary"}}


def add_routes(app: FastAPI, dispatcher: Dispatcher, metrics: Metrics) -> None:
    for path, calculation in jobs.CALCULATIONS.items():
        _add_calculation(app, dispatcher, path, calculation)
    for path, report in jobs.REPORTS.items():
        _add_report(app, dispatcher, path, report)
    _add_import(app, dispatcher)
    _add_template(app, dispatcher)
    _add_examples(app, dispatcher)
    _add_operators_routes(app, metrics)


def _add_import(app: FastAPI, dispatcher: Dispatcher) -> None:
    @app.post("/v1/import", **_operation("import_table", "files", Imported, _POST_ERRORS))
    async def import_table(
        request: Request, options: Annotated[ImportOptions, Query()]
    ) -> Response:
        """Read CSV, TSV, xlsx, xls, ods, docx, Markdown, text from a PDF, a digital calibration
        certificate or .ncb as a request. The body is the file's bytes; or a form with one part
        named file for each participant, and any options as further parts."""
        declared = request.headers.get("content-type", "")
        job: jobs.Job = jobs.FormImport(declared) if is_form(declared) else jobs.import_file
        return respond(request, await dispatcher.answer(request, job, options))


def _add_template(app: FastAPI, dispatcher: Dispatcher) -> None:
    workbook = {FORMATS["xlsx"].media_type: _BINARY}
    operation = _operation("get_template", "files", None, (401, 422, 503), workbook)

    @app.get("/v1/template", **operation)
    async def get_template(
        request: Request,
        kind: Annotated[RequestKind, Query(description="What it is to hold.")] = "comparison",
    ) -> Response:
        """A blank request workbook, to fill in and to import."""
        reply = await dispatcher.answer(request, jobs.template, kind)
        headers = {"Content-Disposition": f'attachment; filename="{kind}.xlsx"'}
        return respond(request, reply, headers if reply.status == 200 else None)


def _add_examples(app: FastAPI, dispatcher: Dispatcher) -> None:
    @app.get("/v1/examples", **_operation("list_examples", "examples", list[Example], [401]))
    async def list_examples() -> list[Example]:
        """The published comparisons, links, networks and budgets that ship with the service."""
        return list(examples.catalogue().values())

    workbook = {FORMATS["xlsx"].media_type: _BINARY}
    any_request, errors = Comparison | Link | Budget | Network, (401, 404, 422, 503)

    @app.get(
        "/v1/examples/{name}",
        **_operation("get_example", "examples", any_request, errors, workbook),
    )
    async def get_example(
        request: Request,
        name: Annotated[str, Path(description="A name from the list.", examples=[SHOWN_EXAMPLE])],
        format: Annotated[
            Literal["json", "xlsx"], Query(description="xlsx gives a request workbook.")
        ] = "json",
    ) -> Response:
        """One example's request, ready to post."""
        if name not in examples.catalogue():
            hint = suggestion(name, examples.catalogue())
            raise HTTPException(404, f'There is no example "{clipped(name)}". {hint}')
        if format == "xlsx":
            reply = await dispatcher.answer(request, jobs.example_workbook, name)
            headers = {"Content-Disposition": f'attachment; filename="{name}.xlsx"'}
            return respond(request, reply, headers if reply.status == 200 else None)
        return Response(examples.request_bytes(name), media_type="application/json")


def _add_operators_routes(app: FastAPI, metrics: Metrics) -> None:
    @app.get("/health", **_operation("health", "operation", Health, []))
    async def health() -> Health:
        """Whether the service is up. It needs no key."""
        return Health(status="ok", version=__version__)

    text = {"text/plain": {"schema": {"type": "string"}}}

    @app.get("/metrics", **_operation("metrics", "operation", None, [401], text))
    def scrape() -> Response:
        """Prometheus metrics, summed over all workers."""
        return Response(metrics.exposition(), media_type="text/plain; version=0.0.4")


def _add_calculation(
    app: FastAPI, dispatcher: Dispatcher, path: str, calculation: jobs.Calculation
) -> None:
    # The rest of a function's docstring is about Python.
    first_paragraph = (inspect.getdoc(calculation.function) or "").partition("\n\n")[0]
    name = calculation.function.__name__

    @app.post(
        path,
        description=first_paragraph,
        **_operation(name, "calculations", calculation.answer, _POST_ERRORS),
    )
    async def calculate(request: Request) -> Response:
        if request.scope["query_string"]:
            raise InputError("This route takes no query parameters. Put options in the body.")
        reply = await dispatcher.answer(request, calculation, may_be_small=calculation.may_be_small)
        return respond(request, reply)


def _add_report(app: FastAPI, dispatcher: Dispatcher, path: str, report: jobs.Report) -> None:
    kind = report.request.__name__.lower()
    files = {FORMATS[name].media_type: _BINARY for name in report.formats}

    @app.post(
        path,
        description=f"The report of the {kind}, as a file.",
        **_operation(f"{kind}_report", "files", None, _POST_ERRORS, files),
    )
    async def write(request: Request, options: Annotated[ReportOptions, Query()]) -> Response:
        reply = await dispatcher.answer(request, report, options)
        disposition = "inline" if options.format in ("html", "svg") else "attachment"
        extension = FORMATS[options.format].extension
        headers = {
            # Never the request's own name: users' text has no place in a header.
            "Content-Disposition": f'{disposition}; filename="{kind}.{extension}"',
            "Content-Security-Policy": POLICY,
        }
        return respond(request, reply, headers if reply.status == 200 else None)


def _operation(
    name: str, tag: str, answer: Any, errors: Sequence[int], content: dict[str, Any] | None = None
) -> dict[str, Any]:
    """The arguments that describe a route in OpenAPI. `content` is what it gives besides JSON."""
    responses = error_responses(*errors)
    if content:
        responses = {200: {"content": content}, **responses}
    arguments = {
        "operation_id": name,
        "summary": name.replace("_", " ").capitalize(),
        "tags": [tag],
        "response_model": answer,
        "response_description": "The answer.",
        "responses": responses,
    }
    if answer is None:
        arguments["response_class"] = Response
    return arguments
