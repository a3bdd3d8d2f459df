"""The drift of the travelling standards, on its own and for a comparison."""

from collections.abc import Mapping
from typing import Any

from keycomp.analysis.answers import provenance, refusing_overflow, validate_answer
from keycomp.analysis.cost.comparison import drift_work
from keycomp.analysis.lookup import numbered
from keycomp.analysis.stability.drift_model import DriftModel, drift_method
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp.text.warnings import Notices
from keycomp_schemas import Drift, Stability

__all__ = ["DriftModel", "drift_method", "stability"]


def stability(request: Drift | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS) -> Stability:
    """The drift fits alone: one for each series, rate and derived point.

    >>> dates = {"2020-01-01": 1.0, "2021-01-01": 2.01, "2022-01-01": 2.99, "2023-01-01": 4.0}
    >>> series = [{"date": date, "value": value} for date, value in dates.items()]
    >>> [fit] = stability({"reference_date": "2021-01-01", "stability": series}).fits
    >>> round(fit.rate, 2), fit.significant
    (1.0, True)
    """
    drift = validate_request(Drift, request, limits)
    entries = [*(drift.stability or ()), *(drift.rates or ())]
    measured = list(dict.fromkeys((entry.artefact, entry.point) for entry in entries))
    artefacts = numbered(artefact for artefact, _ in measured)
    limits.check_work(drift_work(drift, len(artefacts)))
    if len(artefacts) > 1:
        artefacts.pop(None, None)
    derived = [(name, entry.point) for entry in drift.derived_points or () for name in artefacts]
    limits.check("max_results", len(derived), "derived fits", "/derived_points", "Send fewer.")

    notices = Notices()
    with refusing_overflow():
        model = DriftModel(drift, "", notices)
        fits = [model.fit(artefact, point) for artefact, point in measured + derived]
    fields = {
        "fits": fits,
        "warnings": notices.in_order(point for _, point in measured),
        "provenance": provenance(drift, drift_method(drift)),
    }
    return validate_answer(Stability, fields)
