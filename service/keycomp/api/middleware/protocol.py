"""What HTTP asks of every route, done once: HEAD, the weights of Accept-Encoding, a path prefix."""

import re

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PIECE = 1 << 18
_REFUSED = re.compile(rb"q=0(\.0{0,3})?")


class Protocol:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        if headless := scope["method"] == "HEAD":
            scope["method"] = "GET"
        # A proxy may strip the prefix, or pass it on.
        prefix = scope.get("root_path", "")
        if prefix and not f"{scope['path']}/".startswith(f"{prefix}/"):
            scope["path"] = prefix + scope["path"]
        # The gzip middleware only looks for the word.
        accepted = b",".join(v for name, v in scope["headers"] if name == b"accept-encoding")
        if accepted:
            others = [each for each in scope["headers"] if each[0] != b"accept-encoding"]
            scope["headers"] = others + [(b"accept-encoding", b"gzip")] * _takes_gzip(accepted)

        async def sent(message: Message) -> None:
            body = b"" if headless else message.get("body", b"")
            if message["type"] != "http.response.body":
                await send(message)
                return
            # In pieces, because copying a large answer at once would hold up the event loop.
            last = max(len(body) - 1, 0) // _PIECE * _PIECE
            for start in range(0, last, _PIECE):
                await send({**message, "body": body[start : start + _PIECE], "more_body": True})
            await send({**message, "body": body[last:]})

        await self.app(scope, receive, sent)


def _takes_gzip(accepted: bytes) -> bool:
    entries = (
        each.partition(b";") for each in b"".join(accepted[:1000].lower().split()).split(b",")
    )
    wanted = {
        name.removeprefix(b"x-"): not _REFUSED.fullmatch(weight) for name, _, weight in entries
    }
    return wanted.get(b"gzip", wanted.get(b"*", False))
