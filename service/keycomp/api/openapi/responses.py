"""What the document says of refusals, and of the headers of all responses."""

import json
from typing import Any

from keycomp.api.replies import PROBLEM_TYPE, plain_refusal
from keycomp.errors import TooLargeError

# For each status: its meaning, then the kind, title and message of an example.
_REFUSALS = {
    401: (
        "The service has API keys, and the request carries none of them.",
        ("unauthorized", "Unauthorized", "Send a valid key as X-API-Key."),
    ),
    404: (
        "There is no such example.",
        ("not-found", "Not Found", 'There is no example "cct-7". Did you mean "cct-k7"?'),
    ),
    408: (
        "The body stopped arriving.",
        ("request-timeout", "Request Timeout", "The body stopped arriving."),
    ),
    413: (
        "The request is past a limit, which the message names.",
        (TooLargeError.kind, TooLargeError.title, "The body is larger than max_body_bytes allows."),
    ),
    415: (
        "The body has a Content-Encoding other than gzip.",
        ("unsupported-media-type", "Unsupported Media Type", "Send the body plain or as gzip."),
    ),
    422: (
        "The request cannot be evaluated. Each error names the place and the remedy.",
        ("invalid-request", "The request cannot be evaluated", "There is no such format."),
    ),
    503: (
        "Too many heavy calls are waiting, or this one ran out of time or was killed.",
        ("unavailable", "The service is busy", "Too many heavy calls are waiting (max_waiting)."),
    ),
}
_TEXT = {"type": "string"}
_HEADERS = {
    "X-Request-ID": {
        "description": "What the service's log calls this call. To choose it, send the same header "
        "with up to 64 letters, digits, dots, hyphens and underscores.",
        "schema": _TEXT,
    },
    "Content-Disposition": {
        "description": "For a file: whether to show or to save it, and a name for it.",
        "schema": _TEXT,
        "example": 'attachment; filename="comparison.docx"',
    },
    "Retry-After": {
        "description": "Seconds to wait. Absent if the call would fail again.",
        "schema": {"type": "integer"},
    },
}


def error_responses(*statuses: int) -> dict[int | str, Any]:
    return {status: _error_response(status) for status in statuses}


def _error_response(status: int) -> dict[str, Any]:
    meaning, example = _REFUSALS[status]
    content = {
        "schema": {"$ref": "#/components/schemas/Problem"},
        "example": json.loads(plain_refusal(status, *example).body),
    }
    return {"description": meaning, "content": {PROBLEM_TYPE: content}}


def describe_headers(operation: dict[str, Any]) -> None:
    for status, response in operation["responses"].items():
        names = ["X-Request-ID"]
        if status == "503":
            names.append("Retry-After")
        if any(each["schema"].get("format") == "binary" for each in response["content"].values()):
            names.append("Content-Disposition")
        response["headers"] = {name: _HEADERS[name] for name in names}


def show_refusal(operation: dict[str, Any], document: Any) -> None:
    operation["responses"]["422"]["content"][PROBLEM_TYPE]["example"] = document
