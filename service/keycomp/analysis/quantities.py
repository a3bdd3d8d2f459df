"""The core's arrays as the quantities and tests of an answer."""

import math
from collections.abc import Iterable
from itertools import compress, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keycomp.analysis.answers import Fields
from keycomp.core.arrays import Floats, Mask
from keycomp.core.coverage import CoverageRule, Summary
from keycomp.core.estimators.least_squares import LeastSquares
from keycomp_schemas import Coverage

# What an interval holds if the request names a factor.
_DEFAULT_PROBABILITY = 0.95


def coverage_rule(coverage: Coverage) -> CoverageRule:
    return CoverageRule(coverage.factor, coverage.probability or _DEFAULT_PROBABILITY)


def nan_as_none(numbers: Floats) -> list[Any]:
    """An array as nested lists, with None for NaN."""
    nested: list[Any] = _none_where(np.isnan(numbers), numbers).tolist()
    return nested


def _none_where(missing: Mask, numbers: Floats) -> NDArray[Any]:
    if not missing.any():
        return numbers
    objects = numbers.astype(object)
    objects[missing] = None
    return objects


def quantity_fields(
    summary: Summary, shown: Mask | None = None, *, with_en: bool = False, **more: Any
) -> list[list[Fields]]:
    """For each point, the fields of a Quantity for each column that is `shown`.

    `more` adds fields, each from an array that broadcasts, or from a list with one for a column.
    """
    cells = ShownCells(summary.value.shape, shown)
    columns = (
        summary.value,
        summary.standard_uncertainty,
        summary.expanded_uncertainty,
        summary.coverage_factor,
        _none_where(~np.isfinite(summary.dof), summary.dof),
    )
    entries = [
        {
            "value": value,
            "standard_uncertainty": u,
            "expanded_uncertainty": expanded,
            "coverage_factor": k,
            "dof": dof,
        }
        for value, u, expanded, k, dof in zip(*map(cells.flatten, columns), strict=True)
    ]
    if with_en:
        en = summary.en
        more = {"en": _none_where(np.isnan(en), en)} | more
    if summary.interval is not None:
        more["interval"] = summary.interval
    for name, column in more.items():
        for fields, entry in zip(entries, cells.flatten(column), strict=True):
            fields[name] = entry
    return cells.by_point(entries)


class ShownCells:
    """The cells of (points, columns) arrays that an answer shows, point after point."""

    def __init__(self, shape: tuple[int, ...], shown: Mask | None) -> None:
        self.shape = shape
        self.shown = None if shown is None or shown.all() else shown

    def flatten(self, column: Any) -> Iterable[Any]:
        if not isinstance(column, np.ndarray):
            repeated = list(column) * self.shape[0]
            if self.shown is None:
                return repeated
            return compress(repeated, self.shown.ravel().tolist())
        entries: list[Any] = self.of(column).tolist()
        return entries

    def of(self, column: NDArray[Any]) -> NDArray[Any]:
        if column.shape[:2] != self.shape:
            column = np.broadcast_to(column, self.shape)
        return column.reshape(-1, *column.shape[2:]) if self.shown is None else column[self.shown]

    def counts(self) -> list[int]:
        """How many are shown at each point."""
        if self.shown is None:
            return [self.shape[1]] * self.shape[0]
        counts: list[int] = self.shown.sum(axis=1).tolist()
        return counts

    def by_point(self, entries: list[Fields]) -> list[list[Fields]]:
        remaining = iter(entries)
        return [list(islice(remaining, count)) for count in self.counts()]


def consistency_fields(fit: LeastSquares, significance: float) -> list[Fields | None]:
    """The χ² test at each point, or None where there is nothing to test."""
    tests = zip(fit.chi_squared.tolist(), fit.dof.tolist(), fit.p_value.tolist(), strict=True)
    return [_one_test(*test, significance) for test in tests]


def _one_test(chi_squared: float, dof: int, p_value: float, significance: float) -> Fields | None:
    if not dof:
        return None
    return {
        "chi_squared": chi_squared,
        "dof": dof,
        "p_value": p_value,
        "birge_ratio": math.sqrt(chi_squared / dof),
        "consistent": p_value >= significance,
    }


def describe_test(chi_squared: float, dof: int, p_value: float) -> str:
    return f"χ² = {chi_squared:.4g}, dof = {dof}, p = {p_value:.2g}"
