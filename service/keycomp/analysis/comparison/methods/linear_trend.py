"""A common slope for each artefact, and an intercept for each laboratory."""

import datetime
from dataclasses import replace
from itertools import product

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.methods.equations import differences
from keycomp.analysis.comparison.methods.method import ReferenceFit, ReferenceMethod, SolveOptions
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.comparison.stacks.stack import Labels
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimators.least_squares import least_squares
from keycomp.core.estimators.linear_trend import Trend, Visits, linear_trend
from keycomp.core.steps.stability import DAYS_A_YEAR
from keycomp.errors import InputError
from keycomp.text.equations import Equation
from keycomp.text.phrases import counted, on
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison, Reference

# In units of the smallest uncertainty.
_NO_SCATTER = 1e-9


def _check(request: Comparison) -> None:
    for name in ("same_lab_correlation", "correlations", "traceability", "drift", "bridges"):
        if getattr(request, name):
            raise InputError(
                f"linear_trend takes independent results and fits the drift itself. Remove {name}, "
                "or use weighted_mean with drift.",
                f"/{name}",
            )


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    stack, labels, pilot = results.stack, results.labels, options.reference.pilot or ""
    labs, artefacts = len(labels.labs), len(labels.artefacts)
    days = stack.days("linear_trend")
    _require_dates_of_pilot(results, days, pilot)
    _require_every_artefact(results)
    by_lab, measured = labels.any_of_lab(contributing), labels.any_of_lab(results.present)
    unlike_the_rest = by_lab[:, labels.lab_of] != contributing
    _refuse_marked(results, unlike_the_rest, "in_reference", "contribute or none does")
    _refuse_marked(results, ~results.judged, "in_doe", "are part of its degree of equivalence")

    stating = labels.any_of_lab(results.has_uncertainty)
    unlike_the_rest = stating[:, labels.lab_of] != results.has_uncertainty
    _refuse_marked(
        results, unlike_the_rest, "standard_uncertainty", "have an uncertainty or none has"
    )

    first = np.where(results.present, days, np.inf).min(axis=1, keepdims=True)
    years = (days - first) * results.present / DAYS_A_YEAR
    fit = linear_trend(
        results.estimates,
        Visits(years, labels.lab_of, labels.artefact_of),
        results.present,
        results.tying,
        labels.labs.index(pilot),
        by_lab,
    )
    if artefacts > 1:
        _warn_of_no_scatter(results, fit, pilot, options.notices)
    grid = list(product(range(labs), range(artefacts), [0]))
    cells = Labels.of(grid, labels.labs, labels.artefacts)
    contributing_cells, present = by_lab[:, cells.lab_of], measured[:, cells.lab_of]
    corrected = replace(
        results,
        labels=cells,
        estimates=fit.corrected,
        present=present,
        has_uncertainty=stating[:, cells.lab_of],
        in_reference=contributing_cells,
        in_reference_labs=contributing_cells,
    )
    combined = fit.corrected.map(fit.merging)
    reference = combined.map(fit.lab_weights[:, None, :])
    return ReferenceFit(
        corrected,
        contributing_cells,
        least_squares(combined, np.zeros(labs, dtype=np.intp), by_lab),
        reference,
        fit.corrected - reference,
        fit.corrected,
        by_lab=combined - reference,
        merging=fit.merging,
        one_centre=np.vecdot(fit.artefact_weights, results.centre)[:, None],
        trends=_trends(results, fit, first + fit.reference_years * DAYS_A_YEAR),
    )


def _refuse_marked(results: Results, marked: Mask, field: str, rule: str) -> None:
    if (marked := marked & results.present).any():
        point, column = np.argwhere(marked)[0]
        raise InputError(
            f"With linear_trend, all results of {results.labels.lab(column)}{results.where(point)} "
            f"{rule}. Make them alike in {field}.",
            f"{results.stack.pointer(point, column)}/{field}",
        )


def _warn_of_no_scatter(results: Results, fit: Trend, pilot: str, notices: Notices) -> None:
    for point, artefact in np.argwhere(fit.scatter < _NO_SCATTER):
        notices.warn(
            "no_scatter",
            f"{pilot}'s results{on(results.labels.artefacts[artefact])}{results.where(point)} "
            "lie exactly on the line, so artefacts with any scatter get no weight.",
            results.stack.points[point],
        )


def _require_dates_of_pilot(results: Results, days: Floats, pilot: str) -> None:
    labels = results.labels
    of_pilot = results.present & (np.array(labels.labs)[labels.lab_of] == pilot)
    for index, artefact in enumerate(labels.artefacts):
        for point, measured in enumerate(of_pilot & (labels.artefact_of == index)):
            counting = measured & results.tying[point]
            if (count := len(set(days[point, counting].tolist()))) >= 3:
                continue
            message = (
                f"The pilot {pilot} has results from {counted(count, 'date')}"
                f"{on(artefact)}{results.where(point)}. linear_trend needs three or more."
            )
            if (measured != counting).any():
                message += (
                    " One with in_reference: false or with no uncertainty does not count. To keep "
                    "the pilot out of the reference value, leave it out of reference.labs."
                )
            raise InputError(message, "/reference/pilot")


def _require_every_artefact(results: Results) -> None:
    labels, taking_part = results.labels, results.labels.any_of_lab(results.present)
    for index, artefact in enumerate(labels.artefacts):
        measured = labels.any_of_lab(results.present & (labels.artefact_of == index))
        if (absent := taking_part & ~measured).any():
            point, lab = np.argwhere(absent)[0]
            raise InputError(
                f"{labels.labs[lab]} has no result{on(artefact)}{results.where(point)}. "
                "linear_trend needs every laboratory on every artefact; weighted_mean with drift "
                "allows gaps.",
                "/results",
            )


def _trends(results: Results, fit: Trend, reference_days: Floats) -> list[list[Fields]]:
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
            for column, artefact in enumerate(results.labels.artefacts)
        ]
        for row, (point, scale) in enumerate(zip(results.stack.points, results.scale, strict=True))
    ]


def _equations(reference: Reference) -> list[Equation]:
    equations = [
        Equation(
            "Each artefact gets one slope in time, by weighted least squares with an intercept for "
            "each laboratory. A laboratory's results on artefact $l$ are averaged by their "
            "weights, and moved along the slope to the artefact's reference date. That gives "
            "$x_{il}$. The artefacts' weights $v_l$ go as the inverse of the pilot's residual "
            "variance, and sum to 1.",
            r"z_i = \sum_l{v_l x_{il}}",
        ),
        Equation(
            "The laboratories' weights go as the inverse variance of their means over the "
            r"artefacts. The same weights give the reference value $x_\mathrm{ref}$ and the "
            "reference dates. All uncertainties are propagated from the reported results."
        ),
    ]
    if reference.leave_one_out:
        return [*equations, *differences(reference)]
    words = "A degree of equivalence is a laboratory's mean minus the reference value."
    return [*equations, Equation(words, r"d_i = z_i - x_\mathrm{ref}")]


METHOD = ReferenceMethod(
    _fit,
    description="the weighted mean after fitting one linear drift to each artefact, with an "
    "intercept for each laboratory",
    equations=_equations,
    equations_in_general=_equations,
    citation="R. E. Elmquist, D. G. Jarrett and N. F. Zhang, SIM.EM-K1, K2, S6: final report "
    "(2008), appendix A",
    details=lambda reference: [
        f"The artefacts are weighted by the scatter of {reference.pilot}'s results.",
        "A laboratory's repeats count as independent.",
    ],
    required_field="pilot",
    check=_check,
    fixed_weights=True,
    takes_repeats=True,
    ties_artefacts=True,
)
