"""The requests and answers that the OpenAPI document shows."""

import csv
import json
from typing import Any

from keycomp import examples
from keycomp.api import jobs
from keycomp.api.replies import Reply
from keycomp.limits import DEFAULT_LIMITS
from keycomp.version import __version__
from keycomp_schemas import Health, ImportOptions

SHOWN_EXAMPLE = "sim-em-120v"
TABLE = "Laboratory,Value,U (k=2)\nINTI,2.2,12\nINMETRO,3.0,14\nCENAM,2.3,11\nNRC,4.3,2.7\n"
# Few draws, so that the document is quick to make.
FOR_METHODS = examples.request(SHOWN_EXAMPLE) | {"monte_carlo": {"draws": 10_000}}
_METRICS = (
    "# TYPE keycomp_requests_total counter\n"
    'keycomp_requests_total{method="GET",route="/health",status="200"} 1.0\n'
)


def answer_to(job: jobs.Calculation, request: Any) -> Any:
    return _rounded(job(json.dumps(request).encode(), None, DEFAULT_LIMITS))


def imported_table() -> Any:
    return _rounded(jobs.import_file(TABLE.encode(), ImportOptions(), DEFAULT_LIMITS))


def refusal_of(job: jobs.Job, body: str, options: object = None) -> Any:
    return json.loads(jobs.run_to_reply(job, body.encode(), options, DEFAULT_LIMITS).body)


def _rounded(reply: Reply) -> Any:
    return json.loads(reply.body, parse_float=_to_five_digits)


def _to_five_digits(digits: str) -> float:
    """Round an example's number, since its last digits differ from one processor to another."""
    return float(f"{float(digits):.5g}") if abs(float(digits)) > 1e-12 else 0.0


def sample_requests() -> dict[str, Any]:
    """A short, published request of each kind."""
    drift, link = examples.request("ccem-k5-2017")["drift"], examples.request("sim-em-k1-link")
    with (examples.FOLDER / "sim-em-k1-link" / "printed.csv").open(encoding="utf-8") as file:
        printed = [{key: text for key, text in row.items() if text} for row in csv.DictReader(file)]
    regional = {
        name: link[name] for name in link if name not in ("name", "unit", "coverage", "key")
    }
    return {
        "Comparison": examples.request(SHOWN_EXAMPLE),
        "Drift": {"reference_date": drift["reference_date"], "stability": drift["stability"][:6]},
        "Link": link,
        "Network": {"key": link["key"], "comparisons": [{"name": "SIM.EM-K1", **regional}]},
        "Budget": examples.request("budget-nrc-3v"),
        "Audit": {"link": link, "printed": printed[:4]},
    }


def sample_answers() -> dict[str, Any]:
    """An answer for each route that takes no request. The list and the metrics are cut short."""
    return {
        "/v1/examples": [examples.catalogue()[SHOWN_EXAMPLE].model_dump(mode="json")],
        "/v1/examples/{name}": examples.request(SHOWN_EXAMPLE),
        "/health": Health(status="ok", version=__version__).model_dump(),
        "/metrics": _METRICS,
    }
