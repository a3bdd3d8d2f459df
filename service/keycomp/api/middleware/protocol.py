"""What HTTP asks of every route, done once: HEAD, the weights of Accept-Encoding, a path prefix."""

import re

from starlette.types import ASGIApp, Message, Receive, Scope, Send

# A large answer goes out in pieces, because copying it at once would hold up the event loop.
_PIECE_BYTES = 1 << 18
_LONGEST_ACCEPT_ENCODING = 1000
_ZERO_WEIGHT = re.compile(rb"q=0(\.0{0,3})?")


class Protocol:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        is_head = scope["method"] == "HEAD"
        if is_head:
            scope["method"] = "GET"
        _restore_prefix(scope)
        _simplify_accept_encoding(scope)

        async def send_in_pieces(message: Message) -> None:
            if message["type"] != "http.response.body":
                await send(message)
                return
            body = b"" if is_head else message.get("body", b"")
            last = max(len(body) - 1, 0) // _PIECE_BYTES * _PIECE_BYTES
            for start in range(0, last, _PIECE_BYTES):
                piece = body[start : start + _PIECE_BYTES]
                await send({**message, "body": piece, "more_body": True})
            await send({**message, "body": body[last:]})

        await self.app(scope, receive, send_in_pieces)


def _restore_prefix(scope: Scope) -> None:
    """Put the root path back before the path, if a proxy has stripped it."""
    prefix = scope.get("root_path", "")
    if prefix and not f"{scope['path']}/".startswith(f"{prefix}/"):
        scope["path"] = prefix + scope["path"]


def _simplify_accept_encoding(scope: Scope) -> None:
    """Leave "gzip" or nothing. The gzip middleware looks for the word, and not at its weight."""
    accepted = b",".join(value for name, value in scope["headers"] if name == b"accept-encoding")
    if not accepted:
        return
    scope["headers"] = [header for header in scope["headers"] if header[0] != b"accept-encoding"]
    if _takes_gzip(accepted):
        scope["headers"].append((b"accept-encoding", b"gzip"))


def _takes_gzip(accepted: bytes) -> bool:
    compact = b"".join(accepted[:_LONGEST_ACCEPT_ENCODING].lower().split())
    wanted = {}
    for entry in compact.split(b","):
        name, _, weight = entry.partition(b";")
        wanted[name.removeprefix(b"x-")] = not _ZERO_WEIGHT.fullmatch(weight)
    return wanted.get(b"gzip", wanted.get(b"*", False))
