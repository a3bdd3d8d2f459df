"""Auditing a report's printed numbers against its own inputs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields, provenance, refusing_overflow, validate_answer
from keycomp.analysis.audit.causes import explain, group_causes
from keycomp.analysis.audit.printed import (
    Locator,
    follow,
    printed_unsigned,
    read_printed,
    sections_for,
)
from keycomp.analysis.audit.rounding import RoundedInput, batches, moved, rounded_inputs
from keycomp.analysis.audit.slips import KnownSlip, slipped
from keycomp.analysis.budget import BudgetJob
from keycomp.analysis.comparison import METHODS, Plan, comparison_points
from keycomp.analysis.link import LinkJob
from keycomp.core.arrays import Floats
from keycomp.errors import InputError, within
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp.text.warnings import Notices
from keycomp_schemas import Audit, AuditResult, Budget, Comparison, Link
from keycomp_schemas.audit import PrintedNumber

# Derivatives are taken over this fraction of half a step: near enough for first order, and wide
# enough that a kink, such as the square root of zero, does not look infinitely steep. Draws and
# quadrature take the whole half step, since a narrow one would magnify their noise.
_NUDGE = 1 / 16
# For the last bits of a difference that is exactly one unit.
_SLACK = 1 + 1e-9
_A_ROW = 2e3


def audit(request: Audit | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS) -> AuditResult:
    """Recompute each printed number, and say whether rounding or a known slip explains the rest."""
    asked, notices = validate_request(Audit, request, limits), Notices()
    rows = asked.printed
    kind = "comparison" if asked.comparison else "link" if asked.link else "budget"
    sections = sections_for(rows, kind) | {"reference_values"}
    printed, units = map(np.array, read_printed(rows))
    # A copy, because the inputs are moved in place.
    subject = _private_copy(getattr(asked, kind), rows)
    inputs = rounded_inputs(subject, asked.input_resolution)
    runs = batches(inputs)
    with within(f"/{kind}"):
        job = _job(subject, sections, limits, notices)
        job.check_size(len(runs) + 2, (len(runs) + 10) * _A_ROW * len(rows))
        points = job.points()

    locator = Locator(points, kind)
    places = [locator.locate(row, f"/printed/{index}") for index, row in enumerate(rows)]
    with refusing_overflow():
        counts = np.array([type(follow(points, place.path)) is int for place in places])
        units[counts] = 0.0
        unsigned = printed_unsigned(rows, printed)

        def numbers_in(answer: list[Fields]) -> Floats:
            """NaN stands for null."""
            found = np.array([follow(answer, place.path) for place in places], dtype=float)
            return np.where(unsigned, np.abs(found), found)

        recomputed = numbers_in(points)
        endless = np.isnan(recomputed) & np.isinf(printed)
        difference = np.where(endless, 0.0, np.abs(printed - recomputed))
        agrees = difference <= units * _SLACK
        suspects = np.flatnonzero(~agrees).tolist()

        def slips_in(answer: list[Fields]) -> dict[tuple[int, KnownSlip], float]:
            each = ((row, slipped(rows[row], places[row], answer)) for row in suspects)
            return {
                (row, slip): abs(number) if unsigned[row] else number
                for row, found in each
                for slip, number in found.items()
            }

        slips = slips_in(points)

        def measure(answer: list[Fields]) -> Floats:
            found = slips_in(answer)
            slipped_numbers = [found.get(key, math.nan) for key in slips]
            return np.concatenate([numbers_in(answer), slipped_numbers])

        def again() -> Floats:
            return measure(_job(subject, sections, limits, Notices(), smooth_draws=True).points())

        noisy = _is_noisy(subject)
        base = again() if noisy else measure(points)
        effects = _effects(runs, base, again, 1.0 if noisy else _NUDGE, notices)
        effects[: len(rows)][counts] = 0.0
        allowance = units / 2 + effects[: len(rows)]
        differs = ~agrees & ~(difference <= allowance * _SLACK)
        severity = difference / allowance
        candidates = {
            key: (abs(printed[key[0]] - number), max(units[key[0]], units[key[0]] / 2 + effect))
            for (key, number), effect in zip(slips.items(), effects[len(rows) :], strict=True)
            if differs[key[0]]
        }
        explanations = explain(rows, candidates, difference)

    verdicts = np.where(agrees, "agrees", np.where(differs, "differs", "rounding")).tolist()
    columns = zip(
        rows, recomputed.tolist(), allowance.tolist(), verdicts, severity.tolist(), strict=True
    )
    findings = [
        vars(row)
        | {
            "recomputed": None if math.isnan(number) else number,
            "allowance": allowed,
            "verdict": verdict,
            "explanation": explanations[index][0] if index in explanations else None,
            "severity": ratio if math.isfinite(ratio) else None,
        }
        for index, (row, number, allowed, verdict, ratio) in enumerate(columns)
    ]
    method = {kind: job.method(), "input_resolution": _steps(inputs)}
    return validate_answer(
        AuditResult,
        {
            "name": subject.name,
            "unit": subject.unit,
            "summary": {name: verdicts.count(name) for name in ("agrees", "rounding", "differs")},
            "causes": group_causes(findings, explanations),
            "findings": findings,
            "warnings": notices.in_order(locator.index),
            "provenance": provenance(asked, method | {"coverage": subject.coverage.model_dump()}),
        },
    )


def _private_copy(
    subject: Comparison | Link | Budget, rows: list[PrintedNumber]
) -> Comparison | Link | Budget:
    """With the parts of an answer that printed rows can name, and no others."""
    fields = subject.model_dump(exclude_unset=True)
    if isinstance(subject, Budget):
        fields.pop("monte_carlo", None)
    elif isinstance(subject, Comparison):
        named = {row.field.partition(".")[0] for row in rows} | set(subject.include or ())
        fields["include"] = sorted(named & {"relative", "cmc"}) or None
    return type(subject).model_validate(fields)


@dataclass(frozen=True)
class _ComparisonJob:
    plan: Plan
    sections: set[str]

    def check_size(self, runs: int, more_work: float) -> None:
        self.plan.check_size(pairs="pairwise" in self.sections, runs=runs, more_work=more_work)

    def points(self) -> list[Fields]:
        points = comparison_points(self.plan, self.sections)
        return [p | {"pairwise": vars(p["pairwise"])} if "pairwise" in p else p for p in points]

    def method(self) -> Fields:
        return self.plan.method()


def _job(
    subject: Comparison | Link | Budget,
    sections: set[str],
    limits: Limits,
    notices: Notices,
    smooth_draws: bool = False,
) -> _ComparisonJob | LinkJob | BudgetJob:
    if isinstance(subject, Link):
        return LinkJob(subject, limits, notices, smooth_draws)
    if isinstance(subject, Budget):
        return BudgetJob(subject, limits, notices)
    return _ComparisonJob(Plan(subject, limits, notices, smooth_draws), sections)


def _is_noisy(subject: Comparison | Link | Budget) -> bool:
    comparison = subject.regional_comparison if isinstance(subject, Link) else subject
    if not isinstance(comparison, Comparison):
        return False
    return METHODS[comparison.reference.method].one_point_at_a_time(comparison.reference)


def _effects(
    runs: list[list[RoundedInput]],
    base: Floats,
    again: Callable[[], Floats],
    nudge: float,
    notices: Notices,
) -> Floats:
    """The first-order effect of half a step in each input, summed in magnitude."""
    total = np.zeros(len(base))
    for batch in runs:
        # An input may sit on a bound, as when a laboratory claims just what it inherits.
        for direction in (1, -1):
            try:
                with moved(batch, direction * nudge / 2):
                    total += np.nan_to_num(np.abs(again() - base)) / nudge
                break
            except InputError:
                continue
        else:
            message = "Some inputs cannot be varied either way, so the allowances leave them out."
            notices.warn("allowance_incomplete", message)
    return total


def _steps(inputs: list[RoundedInput]) -> Fields:
    """The distinct steps that were used, stated or inferred."""
    kinds = ("value", "uncertainty")
    return {kind: sorted({each.step for each in inputs if each.kind == kind}) for kind in kinds}
