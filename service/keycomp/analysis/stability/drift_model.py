"""The drift of each artefact at each point: fitted, derived or given."""

import math
from collections.abc import Collection

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.lookup import MostSpecific
from keycomp.core.steps.stability import DAYS_A_YEAR, fit_line
from keycomp.errors import InputError
from keycomp.text.phrases import at, counted, on
from keycomp.text.warnings import Notices
from keycomp_schemas import Drift

Names = Collection[str | None]


def drift_method(drift: Drift) -> Fields:
    """The drift's options, for the provenance."""
    return {"reference_date": drift.reference_date.isoformat(), "significance": drift.significance}


class DriftModel:
    """Gives the drift of any artefact at any point, from a series, a rate or other points.

    A series that names no artefact or point is for the only one in `artefacts` or `points`.
    """

    def __init__(
        self,
        drift: Drift,
        pointer: str,
        notices: Notices,
        artefacts: Names = (None,),
        points: Names = (None,),
    ) -> None:
        self.drift, self.pointer, self.notices = drift, pointer, notices
        self.rates = MostSpecific(drift.rates, "artefact", f"{pointer}/rates")
        self.series: dict[tuple[str | None, str | None], list[int]] = {}
        for index, reading in enumerate(drift.stability or ()):
            key = (
                reading.artefact or self._only(artefacts, "artefact", index),
                reading.point or self._only(points, "point", index),
            )
            self.series.setdefault(key, []).append(index)
        self.fits = {key: self._fit_series(*key, rows) for key, rows in self.series.items()}
        self._unused = set(self.fits) | {(r.artefact, r.point) for r in drift.rates or ()}

        measured = {point for _, point in self._unused}
        self.derived: dict[str | None, int] = {}
        for index, entry in enumerate(drift.derived_points or ()):
            if entry.point in measured or self.derived.setdefault(entry.point, index) != index:
                raise InputError(
                    f'The drift at "{entry.point}" is derived, and also stated elsewhere. '
                    "Keep one.",
                    f"{pointer}/derived_points/{index}",
                )
        self._unused |= {(None, point) for point in self.derived}

    def fit(self, artefact: str | None, point: str | None) -> Fields:
        find = self._derive if point in self.derived else self._fitted_or_given
        fit = find(artefact, point)
        if fit is None:
            raise InputError(
                f"There is no drift information{on(artefact)}{at(point)}. Add a stability series, "
                "a derived point or a rate, which may be 0.",
                self.pointer,
            )
        return {"artefact": artefact, "point": point} | fit

    def warn_of_unused(self) -> None:
        for artefact, point in sorted(self._unused, key=str):
            message = f"The drift information{on(artefact)}{at(point)} is used for no result."
            self.notices.warn("unused_option", message)

    def _only(self, names: Names, what: str, index: int) -> str | None:
        if len(names) > 1:
            raise InputError(
                f"Stability reading {index} names no {what}, and the results have several. "
                "Name it.",
                f"{self.pointer}/stability/{index}/{what}",
            )
        return next(iter(names))

    def _fitted_or_given(self, artefact: str | None, point: str | None) -> Fields | None:
        if (artefact, point) in self.fits:
            self._unused.discard((artefact, point))
            return self.fits[artefact, point]
        rate = self.rates.find(point, artefact)
        if rate is None:
            return None
        self._unused.discard((rate.artefact, rate.point))
        return {name: getattr(rate, name) for name in ("rate", "rate_uncertainty", "instability")}

    def _derive(self, artefact: str | None, point: str | None) -> Fields:
        self._unused.discard((None, point))
        index = self.derived[point]
        # Terms in one point are one term: they share its errors.
        factors: dict[str, float] = {}
        fits: dict[str, Fields] = {}
        for position, term in enumerate((self.drift.derived_points or [])[index].terms):
            fit = (
                None if term.point in self.derived else self._fitted_or_given(artefact, term.point)
            )
            if fit is None:
                raise InputError(
                    f'"{point}" is derived from "{term.point}", which has no series or rate'
                    f"{on(artefact)}. Add one, or correct the name.",
                    f"{self.pointer}/derived_points/{index}/terms/{position}/point",
                )
            factors[term.point], fits[term.point] = factors.get(term.point, 0) + term.factor, fit

        def parts(field: str) -> list[float]:
            return [factor * fits[name][field] for name, factor in factors.items()]

        return {
            "rate": sum(parts("rate")),
            "rate_uncertainty": math.hypot(*parts("rate_uncertainty")),
            "instability": math.hypot(*parts("instability")),
        }

    def _fit_series(self, artefact: str | None, point: str | None, rows: list[int]) -> Fields:
        series = f"The stability series{on(artefact)}{at(point)}"
        pointer = f"{self.pointer}/stability/{rows[0]}"
        if (point, artefact) in self.rates.index:
            raise InputError(f"{series} also has a given rate. Keep one.", pointer)
        readings = [(self.drift.stability or [])[row] for row in rows]
        days = [(reading.date - self.drift.reference_date).days for reading in readings]
        if len(set(days)) < 3:
            raise InputError(
                f"{series} has {counted(len(set(days)), 'date')}. Testing a slope takes three or "
                "more: add readings, or give a rate.",
                pointer,
            )
        values = np.array([reading.value for reading in readings])
        line = fit_line(np.array(days) / DAYS_A_YEAR, values, self.drift.significance)
        u = line.slope_uncertainty
        if not u:
            message = f"{series} has no scatter, so it adds no uncertainty. Check its rounding."
            self.notices.warn("no_scatter", message, point)
        return {
            "rate": line.slope if line.significant else 0.0,
            "rate_uncertainty": u if line.significant else 0.0,
            "instability": line.residual_deviation if line.significant else line.sample_deviation,
            "fitted_rate": line.slope,
            "fitted_rate_uncertainty": u,
            "t_statistic": abs(line.slope) / u if u else None,
            "dof": line.dof,
            "critical_value": line.critical_value,
            "significant": line.significant,
        }
