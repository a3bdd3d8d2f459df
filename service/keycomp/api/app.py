"""The application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware
from starlette.middleware.gzip import GZipMiddleware

from keycomp.api.middleware.api_keys import RequireKey
from keycomp.api.middleware.metrics import Metrics
from keycomp.api.middleware.observer import Observer
from keycomp.api.middleware.protocol import Protocol
from keycomp.api.openapi import openapi_document
from keycomp.api.pages import add_pages
from keycomp.api.responses import add_error_handlers
from keycomp.api.routes import add_routes
from keycomp.api.settings import Settings
from keycomp.api.workers.dispatch import Dispatcher
from keycomp.version import __version__

_DESCRIPTION = (
    "Evaluates comparisons between national metrology institutes: reference values, degrees of "
    "equivalence, links and uncertainty budgets. It keeps nothing between calls."
)


def create_app(settings: Settings | None = None) -> FastAPI:
    """Build the service as an ASGI app. The default settings are those of the environment."""
    settings = settings or Settings()
    metrics, dispatcher = Metrics(), Dispatcher(settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        try:
            yield
        finally:
            dispatcher.close()

    app = FastAPI(
        title="keycomp",
        version=__version__,
        description=_DESCRIPTION,
        root_path=settings.root_path,
        openapi_url=None,
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        # FastAPI's telemetry can export exceptions, and with them results, to another host.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.openapi = cache(lambda: openapi_document(app))  # type: ignore[method-assign]
    add_routes(app, dispatcher, metrics)
    add_pages(app)
    add_error_handlers(app)
    _add_middleware(app, settings, metrics)
    return app


def _add_middleware(app: FastAPI, settings: Settings, metrics: Metrics) -> None:
    """Add the middleware from the inside out: the last one sees a call first."""
    app.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=1)
    if settings.api_keys:
        app.add_middleware(RequireKey, keys=[key.get_secret_value() for key in settings.api_keys])
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "HEAD", "POST"],
            allow_headers=[
                "Authorization",
                "Content-Encoding",
                "Content-Type",
                "If-None-Match",
                "X-API-Key",
                "X-Request-ID",
                # A portal's tracing adds these to each call.
                "baggage",
                "traceparent",
                "tracestate",
            ],
            expose_headers=["Content-Disposition", "ETag", "Retry-After", "X-Request-ID"],
        )
    app.add_middleware(Protocol)
    app.add_middleware(Observer, metrics=metrics)
