"""The page at /, and the API browser at /docs. They load nothing from another host."""

import hashlib
import json
from importlib.util import find_spec
from pathlib import Path

from fastapi import FastAPI, Request, Response

_PAGE = Path(__file__).parent.with_name("page")
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'; img-src 'self' blob: data:; style-src 'self'"
)


def add_pages(app: FastAPI) -> None:
    package = find_spec("fastapi_swagger")
    browser = Path(package.origin if package and package.origin else "").with_name("resources")
    _serve(app, "/", _PAGE / "index.html", _POLICY)
    # The API browser styles its elements inline.
    _serve(app, "/docs", _PAGE / "docs.html", f"{_POLICY} 'unsafe-inline'")
    for name in ("swagger-ui-bundle.js", "swagger-ui.css"):
        _serve(app, f"/docs/{name}", browser / name, _POLICY)
    for file in sorted(_PAGE.rglob("*")):
        if file.suffix in _TYPES.keys() - {".html"}:
            _serve(app, f"/page/{file.relative_to(_PAGE).as_posix()}", file, _POLICY)

    # Not async, so that it is built in a thread.
    @app.get("/openapi.json", include_in_schema=False)
    def openapi(request: Request) -> Response:
        prefix = request.scope.get("root_path", "").rstrip("/")
        document = dict(app.openapi())
        if prefix:
            document["servers"] = [{"url": prefix}]
        return _unless_unchanged(request, json.dumps(document, ensure_ascii=False).encode())


def _unless_unchanged(request: Request, body: bytes) -> Response:
    """JSON with an ETag, or 304 for a client that has it already."""
    tag = f'"{hashlib.sha256(body).hexdigest()[:32]}"'
    # Weak, because the body may be gzipped on its way.
    headers = {"ETag": f"W/{tag}", "Cache-Control": "no-cache"}
    known = request.headers.get("If-None-Match", "")
    if tag in known or known == "*":
        return Response(status_code=304, headers=headers)
    return Response(body, headers=headers, media_type="application/json")


def _serve(app: FastAPI, path: str, file: Path, policy: str) -> None:
    @app.get(path, include_in_schema=False)
    def static() -> Response:
        headers = {"Content-Security-Policy": policy}
        return Response(file.read_bytes(), headers=headers, media_type=_TYPES[file.suffix])
