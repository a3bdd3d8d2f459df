"""Replies as HTTP responses, and every error as a problem document."""

from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from keycomp.api.replies import Reply, error_reply, plain_refusal
from keycomp.errors import InputError
from keycomp.requests.faults import remedy
from keycomp.text.phrases import clipped
from keycomp_schemas import ImportOptions, ReportOptions

_RETRY_AFTER_SECONDS = 5
_ADVICE = {
    404: "There is no such route. /docs lists them.",
    405: "This route does not take that method. The Allow header says which it takes.",
}


def respond(request: Request, reply: Reply, headers: dict[str, str] | None = None) -> Response:
    """A reply as a response. A failure in it is left on the request, for the log."""
    if reply.failure:
        request.scope["keycomp.failure"] = reply.failure
    # A call that killed its process would do so again.
    if reply.status == 503 and not reply.failure:
        headers = {"Retry-After": str(_RETRY_AFTER_SECONDS)}
    return Response(reply.body, reply.status, headers, reply.media_type)


def add_error_handlers(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    async def input_error(request: Request, error: InputError) -> Response:
        return respond(request, error_reply(error))

    @app.exception_handler(RequestValidationError)
    async def bad_query(request: Request, error: RequestValidationError) -> Response:
        detail = error.errors()[0]
        name = clipped(str(detail["loc"][-1]))
        model = ImportOptions if request.url.path.endswith("/import") else ReportOptions
        message = f"The query parameter {name}: {remedy(model, detail)}"
        return respond(request, error_reply(InputError(message, parameter=name)))

    @app.exception_handler(HTTPException)
    async def http_error(request: Request, error: HTTPException) -> Response:
        title = HTTPStatus(error.status_code).phrase
        message = _ADVICE.get(error.status_code, title) if error.detail == title else error.detail
        reply = plain_refusal(error.status_code, title.lower().replace(" ", "-"), title, message)
        headers = dict(error.headers or {})
        if headers.get("Allow") == "GET":
            headers["Allow"] = "GET, HEAD"
        return respond(request, reply, headers)

    @app.exception_handler(ClientDisconnect)
    async def client_gone(request: Request, error: ClientDisconnect) -> Response:
        reply = plain_refusal(400, "incomplete", "Bad Request", "The body broke off.")
        return respond(request, reply)
