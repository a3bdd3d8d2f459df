"""The linear_trend method."""

import datetime
from dataclasses import replace
from itertools import product

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.covariance import Results
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.request.stacks import Layout, Stack
from keycomp.analysis.comparison.solution import Solution
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimators.least_squares import least_squares
from keycomp.core.estimators.linear_trend import Trend, linear_trend
from keycomp.core.steps.stability import DAYS_A_YEAR
from keycomp.errors import InputError
from keycomp.wording import at, counted, on
from keycomp_schemas import Comparison


def require_trend_options(request: Comparison) -> None:
    for name in ("same_lab_correlation", "correlations", "traceability", "drift", "bridges"):
        if getattr(request, name):
            raise InputError(
                f"linear_trend takes independent results and fits the drift itself. Remove {name}, "
                "or use weighted_mean with drift.",
                f"/{name}",
            )


def trend(plan: Plan, results: Results, contributing: Mask, pilot: str) -> Solution:
    stack, layout = results.stack, results.layout
    labs, artefacts = len(layout.labs), len(layout.artefacts)
    days = stack.days("linear_trend")
    _require_enough_results(stack, days, pilot)
    by_lab = contributing[:, layout.starts]
    if (disputed := by_lab[:, layout.lab_of] != contributing).any():
        point, column = np.argwhere(disputed)[0]
        raise InputError(
            f"With linear_trend, all results of {layout.lab(column)}{at(stack.points[point])} "
            "contribute or none does. Mark them alike.",
            f"{stack.pointer(point, column)}/in_reference",
        )

    years = (days - days[:, :1]) / DAYS_A_YEAR
    fit = linear_trend(
        results.estimates,
        years,
        layout.lab_of,
        layout.artefact_of,
        layout.labs.index(pilot),
        by_lab,
    )
    for point, artefact in np.argwhere(fit.scatter < 1e-9) if artefacts > 1 else ():
        plan.notices.warn(
            "no_scatter",
            f"{pilot}'s results{on(layout.artefacts[artefact])}{at(stack.points[point])} lie "
            "exactly on the line, so artefacts with any scatter get no weight.",
            stack.points[point],
        )
    cells = Layout.of(list(product(range(labs), range(artefacts))), layout.labs, layout.artefacts)
    lab_of = cells.lab_of
    reference = fit.combined.map(fit.lab_weights[:, None, :])
    return Solution(
        corrected=replace(results, layout=cells, estimates=fit.corrected, chosen=by_lab[:, lab_of]),
        contributing=by_lab[:, lab_of],
        test=least_squares(fit.combined, np.zeros(labs, dtype=np.intp), by_lab),
        reference=reference,
        artefacts=[None],
        centre=np.vecdot(fit.artefact_weights, results.centre)[:, None],
        equivalence=fit.combined - reference,
        comparable=fit.combined,
        fits=_fits(results, fit, days[:, :1] + fit.reference_years * DAYS_A_YEAR),
    )


def _require_enough_results(stack: Stack, days: Floats, pilot: str) -> None:
    layout = stack.layout
    for index, artefact in enumerate(layout.artefacts):
        measured = layout.artefact_of == index
        absent = np.bincount(layout.lab_of[measured], minlength=len(layout.labs)) == 0
        by_pilot = measured & (np.array(layout.labs)[layout.lab_of] == pilot)
        for point, dates in zip(stack.points, days[:, by_pilot].tolist(), strict=True):
            if len(set(dates)) < 3:
                raise InputError(
                    f"The pilot {pilot} has results from {counted(len(set(dates)), 'date')}"
                    f"{on(artefact)}{at(point)}. linear_trend needs three or more.",
                    "/reference/pilot",
                )
        if absent.any():
            raise InputError(
                f"{layout.labs[int(absent.argmax())]} has no result{on(artefact)}"
                f"{at(stack.points[0])}. linear_trend needs every laboratory on every artefact; "
                "weighted_mean with drift allows gaps.",
                "/results",
            )


def _fits(results: Results, fit: Trend, reference_days: Floats) -> list[list[Fields]]:
    return [
        [
            {
                "artefact": artefact,
                "point": point,
                "rate": float(fit.slopes.values[row, column] * scale),
                "rate_uncertainty": float(np.sqrt(fit.slopes.variance[row, column]) * scale),
                "instability": float(fit.scatter[row, column] * scale),
                "reference_date": datetime.date.fromordinal(round(reference_days[row, column])),
                "weight": float(fit.artefact_weights[row, column]),
            }
            for column, artefact in enumerate(results.layout.artefacts)
        ]
        for row, (point, scale) in enumerate(zip(results.stack.points, results.scale, strict=True))
    ]
