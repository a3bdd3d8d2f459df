"""A typed client of the service. It needs httpx and the schemas, and no numpy."""

import datetime
import json
import time
from collections.abc import Iterable, Mapping
from typing import Any, Self, TypeVar
from urllib.parse import quote

import httpx
from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import to_json

import keycomp_schemas as schemas
from keycomp.errors import PicklableError
from keycomp_schemas.choices import RequestKind
from keycomp_schemas.files import Graph, ReportFormat

Answer = TypeVar("Answer", bound=BaseModel)
Data = Mapping[str, Any]
# A caller would sooner see the error than wait for longer.
_LONGEST_WAIT_SECONDS = 60
# The report route of a request that has this field. Any other request is a comparison.
_REPORT_ROUTES = {
    "printed": "/v1/audit/report",
    "comparisons": "/v1/network/report",
    "key": "/v1/link/report",
    "components": "/v1/budget/report",
}


class ServiceError(PicklableError):
    """The service, or something in front of it, refused the call."""

    def __init__(self, response: httpx.Response) -> None:
        self.status = response.status_code
        self.retry_after: str | None = response.headers.get("Retry-After")
        try:
            self.problem = schemas.Problem.model_validate_json(response.content)
        except ValidationError:
            title = response.reason_phrase
            self.problem = schemas.Problem(
                type="about:blank", title=title, status=self.status, detail=title, errors=[]
            )
        super().__init__(f"{self.status}: {self.problem.detail}")


class Client:
    """Calls the service. Each method takes and gives what the function of its name does.

    Requests are models or plain dicts. Pass `http` to bring your own certificates or proxy. A
    call that finds the service busy is sent again when the service says, up to `retries` times.
    A refusal raises `ServiceError`.
    """

    def __init__(
        self,
        base_url: str = "http://127.0.0.1:8000",
        *,
        api_key: str | None = None,
        timeout: float = 320,
        http: httpx.Client | None = None,
        retries: int = 3,
    ) -> None:
        self._retries = retries
        self._base_url = base_url.rstrip("/")
        self._headers = {"X-API-Key": api_key} if api_key else {}
        self._owns_http = http is None
        self._http = http or httpx.Client(timeout=timeout)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._owns_http:
            self._http.close()

    def evaluate(self, request: schemas.Comparison | Data) -> schemas.Evaluation:
        return self._post("/v1/evaluation", request, schemas.Evaluation)

    def reference_value(self, request: schemas.Comparison | Data) -> schemas.ReferenceValues:
        return self._post("/v1/reference-value", request, schemas.ReferenceValues)

    def degrees_of_equivalence(
        self, request: schemas.Comparison | Data
    ) -> schemas.DegreesOfEquivalence:
        return self._post("/v1/degrees-of-equivalence", request, schemas.DegreesOfEquivalence)

    def pairwise_equivalence(
        self, request: schemas.Comparison | Data
    ) -> schemas.PairwiseEquivalence:
        return self._post("/v1/pairwise-equivalence", request, schemas.PairwiseEquivalence)

    def compare_methods(self, request: schemas.Comparison | Data) -> schemas.MethodComparison:
        return self._post("/v1/method-comparison", request, schemas.MethodComparison)

    def stability(self, request: schemas.Drift | Data) -> schemas.Stability:
        return self._post("/v1/stability", request, schemas.Stability)

    def link(self, request: schemas.Link | Data) -> schemas.LinkedComparison:
        return self._post("/v1/link", request, schemas.LinkedComparison)

    def combine(self, request: schemas.Budget | Data) -> schemas.CombinedBudget:
        return self._post("/v1/budget", request, schemas.CombinedBudget)

    def network(self, request: schemas.Network | Data) -> schemas.LinkedNetwork:
        return self._post("/v1/network", request, schemas.LinkedNetwork)

    def audit(self, request: schemas.Audit | Data) -> schemas.AuditResult:
        return self._post("/v1/audit", request, schemas.AuditResult)

    def import_table(
        self, data: bytes, options: schemas.ImportOptions | Data | None = None
    ) -> schemas.Imported:
        answer = self._call("/v1/import", data, _import_query(options), "application/octet-stream")
        return schemas.Imported.model_validate_json(answer.content)

    def import_files(
        self,
        files: Iterable[tuple[str, bytes]],
        options: schemas.ImportOptions | Data | None = None,
    ) -> schemas.Imported:
        """Read several files, each a name and its bytes, as one comparison."""
        form = httpx.Request("POST", self._base_url, files=[("file", each) for each in files])
        media_type = form.headers.get("Content-Type", "multipart/form-data")
        answer = self._call("/v1/import", form.read(), _import_query(options), media_type)
        return schemas.Imported.model_validate_json(answer.content)

    def report(
        self,
        request: schemas.Comparison
        | schemas.Link
        | schemas.Network
        | schemas.Budget
        | schemas.Audit
        | Data,
        format: ReportFormat = "html",
        *,
        point: str | None = None,
        graph: Graph | None = None,
        pairs: bool = True,
    ) -> bytes:
        """The report of a comparison, link, network, budget or audit, as the bytes of a file."""
        fields = dict(request)
        routes = (route for field, route in _REPORT_ROUTES.items() if field in fields)
        query = {
            "format": format,
            "point": point,
            "graph": graph,
            "pairs": None if pairs else False,
        }
        return self._call(next(routes, "/v1/report"), _json(request), query).content

    def template(self, kind: RequestKind = "comparison") -> bytes:
        """A blank request workbook."""
        return self._call("/v1/template", query={"kind": kind}).content

    def examples(self) -> list[schemas.Example]:
        return TypeAdapter(list[schemas.Example]).validate_json(self._call("/v1/examples").content)

    def example(self, name: str) -> dict[str, Any]:
        request: dict[str, Any] = self._call(f"/v1/examples/{quote(name, safe='')}").json()
        return request

    def example_workbook(self, name: str) -> bytes:
        return self._call(f"/v1/examples/{quote(name, safe='')}", query={"format": "xlsx"}).content

    def metrics(self) -> str:
        return self._call("/metrics").text

    def openapi(self) -> dict[str, Any]:
        document: dict[str, Any] = self._call("/openapi.json").json()
        return document

    def health(self) -> schemas.Health:
        return schemas.Health.model_validate_json(self._call("/health").content)

    def _post(self, path: str, request: BaseModel | Data, answer: type[Answer]) -> Answer:
        return answer.model_validate_json(self._call(path, _json(request)).content)

    def _call(
        self,
        path: str,
        body: bytes | None = None,
        query: Data | None = None,
        media_type: str = "application/json",
    ) -> httpx.Response:
        """POST the body, or GET if there is none."""
        method, headers = "GET", self._headers
        if body is not None:
            method, headers = "POST", headers | {"Content-Type": media_type}
        params = {name: value for name, value in (query or {}).items() if value is not None}
        retries_left = self._retries
        while True:
            response = self._http.request(
                method, self._base_url + path, content=body, params=params, headers=headers
            )
            if response.is_success:
                return response
            wait = _seconds_to_wait(response)
            if wait is None or retries_left < 1:
                raise ServiceError(response)
            retries_left -= 1
            time.sleep(wait)


def _seconds_to_wait(response: httpx.Response) -> int | None:
    """How long a busy service asks us to wait. None if the call is not worth sending again."""
    seconds = response.headers.get("Retry-After", "")[:9]
    if response.status_code != httpx.codes.SERVICE_UNAVAILABLE or not seconds.isdecimal():
        return None
    return int(seconds) if int(seconds) <= _LONGEST_WAIT_SECONDS else None


def _import_query(options: schemas.ImportOptions | Data | None) -> dict[str, Any]:
    """An option that is an object goes as JSON."""
    return {
        name: to_json(value, exclude_none=True).decode() if isinstance(value, Mapping) else value
        for name, value in dict(options or {}).items()
    }


def _json(request: BaseModel | Data) -> bytes:
    if isinstance(request, BaseModel):
        return request.model_dump_json(exclude_defaults=True).encode()
    return json.dumps(request, default=_as_json_type, separators=(",", ":")).encode()


def _as_json_type(value: Any) -> Any:
    """Convert what the functions accept and JSON does not: models, dates, Decimal and numpy.

    numpy's types are recognised by their tolist, so that the client runs without numpy.
    """
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist") and type(plain := value.tolist()) is not type(value):
        return plain
    if hasattr(value, "__float__"):
        return float(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise TypeError(f"A request cannot hold a {type(value).__name__}.")
