"""Auditing a report's printed numbers against its own inputs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields, provenance, refusing_overflow, validate_answer
from keycomp.analysis.audit.allowance import Measure, effects_of_rounding
from keycomp.analysis.audit.causes import SlipFit, explain, group_causes
from keycomp.analysis.audit.locating import Locator, NumberLocation, follow
from keycomp.analysis.audit.printed import LAST_BITS, printed_unsigned, read_printed
from keycomp.analysis.audit.slips import KnownSlip, slipped
from keycomp.analysis.audit.subject import Subject
from keycomp.analysis.context import JobContext
from keycomp.core.arrays import Floats, Mask
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp.text.warnings import Notices
from keycomp_schemas import Audit, AuditResult
from keycomp_schemas.audit import PrintedNumber


def audit(request: Audit | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS) -> AuditResult:
    """Recompute each printed number, and say whether rounding or a known slip explains the rest.

    >>> results = [
    ...     {"lab": "NRC", "value": 1.25, "standard_uncertainty": 0.25},
    ...     {"lab": "INTI", "value": 1.75, "standard_uncertainty": 0.25},
    ... ]
    >>> printed = [{"quantity": "reference_value", "field": "value", "printed": "-1.50"}]
    >>> [finding] = audit({"comparison": {"results": results}, "printed": printed}).findings
    >>> finding.verdict, finding.explanation
    ('differs', 'sign')
    """
    checked, context = validate_request(Audit, request, limits), JobContext.within(limits)
    subject = Subject(checked, context)
    printed, last_places = map(np.array, read_printed(checked.printed))
    points = subject.evaluate()
    locator = Locator(points, subject.kind)
    locations = [
        locator.locate(row, printed[index], f"/printed/{index}")
        for index, row in enumerate(checked.printed)
    ]
    rows = _Rows(checked.printed, locations, printed, printed_unsigned(checked.printed, printed))
    with refusing_overflow():
        findings, explanations = _judge(rows, last_places, points, subject, context.notices)
    verdicts = [finding["verdict"] for finding in findings]
    fields = {
        "name": subject.request.name,
        "unit": subject.request.unit,
        "summary": {name: verdicts.count(name) for name in ("agrees", "rounding", "differs")},
        "causes": group_causes(findings, explanations),
        "findings": findings,
        "warnings": context.notices.in_order(locator.index),
        "provenance": provenance(checked, subject.method()),
    }
    return validate_answer(AuditResult, fields)


@dataclass(frozen=True)
class _Rows:
    """The printed numbers, and where any answer to their request holds the same ones."""

    entries: Sequence[PrintedNumber]
    locations: list[NumberLocation]
    printed: Floats
    unsigned: Mask

    def numbers_in(self, points: list[Fields]) -> Floats:
        """What an answer gives for each row. NaN stands for null."""
        numbers = np.array([follow(points, each.path) for each in self.locations], dtype=float)
        return np.where(self.unsigned, np.abs(numbers), numbers)

    def are_counts(self, points: list[Fields]) -> Mask:
        return np.array([type(follow(points, each.path)) is int for each in self.locations])

    def slips_in(self, points: list[Fields], rows: list[int]) -> dict[tuple[int, KnownSlip], float]:
        """What each known slip would have printed in each of these rows."""
        return {
            (row, slip): abs(number) if self.unsigned[row] else number
            for row in rows
            for slip, number in slipped(self.entries[row], self.locations[row], points).items()
        }


def _judge(
    rows: _Rows, last_places: Floats, points: list[Fields], subject: Subject, notices: Notices
) -> tuple[list[Fields], dict[int, KnownSlip]]:
    """A finding for each row, and the slip that explains it where one does."""
    counts = rows.are_counts(points)
    last_places = np.where(counts, 0.0, last_places)
    recomputed = rows.numbers_in(points)
    both_infinite = np.isnan(recomputed) & np.isinf(rows.printed)
    difference = np.where(both_infinite, 0.0, np.abs(rows.printed - recomputed))
    agrees = difference <= last_places * LAST_BITS

    suspects = np.flatnonzero(~agrees).tolist()
    slips = rows.slips_in(points, suspects)

    def numbers_and_slips(answer: list[Fields]) -> Floats:
        slips_here = rows.slips_in(answer, suspects)
        slipped_numbers = [slips_here.get(key, math.nan) for key in slips]
        return np.concatenate([rows.numbers_in(answer), slipped_numbers])

    measured_rows = [*range(len(recomputed)), *(row for row, _ in slips)]
    measure = Measure(numbers_and_slips, [rows.locations[row].point for row in measured_rows])
    effects = effects_of_rounding(subject, measure, notices)
    on_numbers, on_slips = np.split(effects, [len(recomputed)])
    allowance = last_places / 2 + np.where(counts, 0.0, on_numbers)
    differs = ~agrees & ~(difference <= allowance * LAST_BITS)
    slip_fits = [
        SlipFit(
            row,
            slip,
            miss=abs(rows.printed[row] - number),
            allowed=max(last_places[row], last_places[row] / 2 + effect),
        )
        for ((row, slip), number), effect in zip(slips.items(), on_slips, strict=True)
        if differs[row]
    ]
    explanations = explain(rows.entries, slip_fits, difference)

    verdicts = np.where(agrees, "agrees", np.where(differs, "differs", "rounding"))
    columns = (each.tolist() for each in (recomputed, allowance, verdicts, difference / allowance))
    findings = [
        {
            **vars(rows.entries[row]),
            "recomputed": None if math.isnan(number) else number,
            "allowance": allowed,
            "verdict": verdict,
            "explanation": explanations[row].name if row in explanations else None,
            "severity": severity if math.isfinite(severity) else None,
        }
        for row, (number, allowed, verdict, severity) in enumerate(zip(*columns, strict=True))
    ]
    return findings, explanations
