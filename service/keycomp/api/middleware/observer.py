"""What happens around every call: a request id, safe headers, a log line and the metrics."""

import logging
import re
import secrets
import time
from http import HTTPMethod

from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from keycomp.api.middleware.metrics import Metrics
from keycomp.api.replies import error_reply
from keycomp.api.responses import respond

_LOG = logging.getLogger("keycomp")
_REQUEST_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
_SAFE_HEADERS = {
    b"x-content-type-options": b"nosniff",
    b"referrer-policy": b"no-referrer",
    b"cache-control": b"no-store",
}


class Observer:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self.app, self.metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        # A copy, because the server must still see a HEAD as one.
        scope, asked_method = dict(scope), scope["method"]
        started, status, bytes_sent = time.perf_counter(), 0, 0
        request_id = dict(scope["headers"]).get(b"x-request-id", b"")
        if not _REQUEST_ID.fullmatch(request_id):
            request_id = secrets.token_hex(12).encode()

        async def send_with_headers(message: Message) -> None:
            nonlocal status, bytes_sent
            if message["type"] == "http.response.start":
                status = message["status"]
                own = dict(message["headers"])
                safe = [header for header in _SAFE_HEADERS.items() if header[0] not in own]
                message["headers"] = [*message["headers"], *safe, (b"x-request-id", request_id)]
            bytes_sent += len(message.get("body", b""))
            await send(message)

        try:
            await self.app(scope, receive, send_with_headers)
        except Exception as error:
            response = respond(Request(scope), error_reply(error))
            if not status:
                await response(scope, receive, send_with_headers)

        # The route's pattern, never the path or query: those are the caller's text.
        route = getattr(scope.get("route"), "path", "other")
        method = asked_method if asked_method in HTTPMethod.__members__ else "other"
        seconds, failure = time.perf_counter() - started, scope.get("keycomp.failure")
        self.metrics.record(method, route, status, seconds)
        fields = {
            "request_id": request_id.decode(),
            "method": method,
            "route": route,
            "status": status,
            "milliseconds": round(1000 * seconds, 1),
            "bytes_sent": bytes_sent,
        }
        if failure:
            fields["failure"] = failure
        _LOG.log(logging.ERROR if failure else logging.INFO, "request", extra={"fields": fields})
