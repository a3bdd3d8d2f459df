"""API keys."""

import hashlib
import hmac
from collections.abc import Sequence

from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from keycomp.api.replies import plain_refusal
from keycomp.api.responses import respond

# These hold no results and do no work. Whatever is not listed needs a key.
_OPEN = ("/", "/health", "/docs", "/openapi.json")
_OPEN_FOLDERS = ("/page/", "/docs/")


class RequireKey:
    """Refuses a call before its body is read."""

    def __init__(self, app: ASGIApp, keys: Sequence[str]) -> None:
        self.app = app
        # Digests are all of one length, so comparing them does not give away a key's.
        self.digests = [hashlib.sha256(key.encode()).digest() for key in keys]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope.get("path", "/").removeprefix(scope.get("root_path", "")) or "/"
        if path in _OPEN or path.startswith(_OPEN_FOLDERS) or self._has_key(scope):
            await self.app(scope, receive, send)
            return
        message = "Send a valid API key, as X-API-Key or as Authorization: Bearer."
        reply = plain_refusal(401, "unauthorized", "Unauthorized", message)
        await respond(Request(scope), reply, {"WWW-Authenticate": "Bearer"})(scope, receive, send)

    def _has_key(self, scope: Scope) -> bool:
        headers = dict(scope["headers"])
        scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
        offered = [headers.get(b"x-api-key", b""), token if scheme.lower() == b"bearer" else b""]
        digests = [hashlib.sha256(key.strip()).digest() for key in offered]
        # A sum, not any(): stopping early would tell which key matched.
        return sum(hmac.compare_digest(one, known) for one in digests for known in self.digests) > 0
