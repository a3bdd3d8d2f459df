"""The tables of a comparison, and one point as records."""

from dataclasses import replace
from typing import NamedTuple

from keycomp.reports.content.parts.listings import (
    CONSISTENCY,
    Listing,
    bold_above,
    quantity_columns,
    uncertainty_or_blank,
    value_of,
)
from keycomp.reports.content.parts.matrices import matrix_record
from keycomp.reports.document import Cell, Table, yes_or_no
from keycomp.reports.rounding import (
    as_stated,
    degrees_of_freedom,
    exact,
    fixed,
    general,
    matched,
    stated_uncertainty,
    two_digits,
)
from keycomp.text.phrases import on
from keycomp_schemas import Result
from keycomp_schemas.drift import Fit
from keycomp_schemas.evaluation import (
    ArtefactEquivalence,
    CorrectedResult,
    DegreeOfEquivalence,
    EquivalencePoint,
    ReferenceValue,
    Score,
)

# The warning signal and the action signal of ISO 13528.
WARNING_SIGNAL, ACTION_SIGNAL = 2, 3


class OnArtefact(NamedTuple):
    lab: str
    equivalence: ArtefactEquivalence


class Scored(NamedTuple):
    score: Score
    reference_uncertainty: float
    """The U that its difference is rounded to."""


def _interval_end(quantity: ReferenceValue | DegreeOfEquivalence, end: int) -> Cell:
    if quantity.interval is None:
        return ""
    return matched(quantity.interval[end], quantity.expanded_uncertainty)


def _standard_deviation(reference: ReferenceValue) -> Cell:
    if reference.standard_deviation is None:
        return ""
    return matched(reference.standard_deviation, reference.expanded_uncertainty)


def _difference(entry: Scored) -> Cell:
    if entry.reference_uncertainty:
        return matched(entry.score.difference, entry.reference_uncertainty)
    return general(entry.score.difference, 4)


def _fitted_rate(fit: Fit) -> Cell:
    if fit.fitted_rate is None:
        return ""
    return matched(fit.fitted_rate, fit.fitted_rate_uncertainty or 0)


REPORTED = Listing[Result](
    "Reported results",
    {
        "Laboratory": lambda r: r.lab,
        "Artefact": lambda r: r.artefact or "",
        "Date": lambda r: str(r.date or ""),
        "Value": lambda r: as_stated(r.value, r.u),
        "u": lambda r: stated_uncertainty(r.u or None),
        "dof": lambda r: exact(r.dof),
        "In reference": lambda r: yes_or_no(r.in_reference),
        "Judged": lambda r: yes_or_no(r.in_doe),
    },
    {
        "U": lambda r: stated_uncertainty(r.expanded_uncertainty or None),
        "k": lambda r: exact(r.coverage_factor),
        "Type A": lambda r: stated_uncertainty(r.type_a),
        "Type B": lambda r: stated_uncertainty(r.type_b),
        "dof or ∞": lambda r: degrees_of_freedom(r.dof) if r.has_uncertainty else "",
    },
)
DRIFT = Listing[Fit](
    "Drift",
    {
        "Artefact": lambda fit: fit.artefact or "–",
        "Rate a year": lambda fit: matched(fit.rate, fit.rate_uncertainty),
        "u(rate)": lambda fit: two_digits(fit.rate_uncertainty),
        "Instability": lambda fit: two_digits(fit.instability),
        "t": lambda fit: fixed(fit.t_statistic),
        "Significant": lambda fit: yes_or_no(fit.significant),
        "Reference date": lambda fit: str(fit.reference_date or ""),
        "Weight": lambda fit: general(fit.weight),
    },
    {
        "Fitted rate": _fitted_rate,
        "u(fitted)": lambda fit: uncertainty_or_blank(fit.fitted_rate_uncertainty),
    },
)
CORRECTED = Listing[CorrectedResult](
    "Results as compared",
    {
        "Laboratory": lambda r: r.lab,
        "Artefact": lambda r: r.artefact or "",
        **quantity_columns(),
        "Judged": lambda r: yes_or_no(r.in_doe),
    },
)
REFERENCE_VALUES = Listing[ReferenceValue](
    "Reference values",
    {
        "Artefact": lambda r: r.artefact or "–",
        **quantity_columns(),
        "Dark uncertainty": lambda r: uncertainty_or_blank(r.dark_uncertainty),
        "Interval from": lambda r: _interval_end(r, 0),
        "Interval to": lambda r: _interval_end(r, 1),
        "Standard deviation": _standard_deviation,
    },
)
EQUIVALENCES = Listing[DegreeOfEquivalence](
    "Degrees of equivalence",
    {
        "Laboratory": lambda d: d.lab,
        **quantity_columns(),
        "En": lambda d: fixed(d.en),
        "Fn": lambda d: bold_above(d.fn, 1),
        "Interval from": lambda d: _interval_end(d, 0),
        "Interval to": lambda d: _interval_end(d, 1),
        "In reference": lambda d: yes_or_no(d.in_reference),
        "Relative value": lambda d: value_of(d.relative) if d.relative else "",
        "Relative U": lambda d: two_digits(d.relative.expanded_uncertainty) if d.relative else "",
        "CMC consistent": lambda d: two_digits(d.cmc.consistent) if d.cmc else "",
        "CMC quadrature": lambda d: two_digits(d.cmc.quadrature) if d.cmc else "",
        "z": lambda d: bold_above(d.z, WARNING_SIGNAL),
        "z′": lambda d: bold_above(d.z_prime, WARNING_SIGNAL),
        "zeta": lambda d: bold_above(d.zeta, WARNING_SIGNAL),
    },
)
BY_ARTEFACT = Listing[OnArtefact](
    "By artefact",
    {
        "Laboratory": lambda entry: entry.lab,
        "Artefact": lambda entry: entry.equivalence.artefact or "",
        **quantity_columns(lambda entry: entry.equivalence),
        "En": lambda entry: fixed(entry.equivalence.en),
        "In reference": lambda entry: yes_or_no(entry.equivalence.in_reference),
    },
)
SCORES = Listing[Scored](
    "Scores",
    {
        "Laboratory": lambda entry: entry.score.lab,
        "Difference": _difference,
        "z": lambda entry: bold_above(entry.score.z, WARNING_SIGNAL),
        "z′": lambda entry: bold_above(entry.score.z_prime, WARNING_SIGNAL),
    },
)


def on_artefacts(point: EquivalencePoint) -> list[OnArtefact]:
    labs = point.degrees_of_equivalence
    return [OnArtefact(d.lab, each) for d in labs for each in d.by_artefact or ()]


def scored(point: EquivalencePoint) -> list[Scored]:
    expanded = min(each.expanded_uncertainty for each in point.reference_values)
    return [Scored(score, expanded) for score in point.scores or ()]


def references_shown(point: EquivalencePoint) -> list[ReferenceValue]:
    """The standard deviation is shown only where it scales scores."""
    if point.scores:
        return point.reference_values
    return [each.model_copy(update={"standard_deviation": None}) for each in point.reference_values]


def excluded_in_words(point: EquivalencePoint) -> str:
    return "; ".join(entry.lab + on(entry.artefact) for entry in point.excluded)


def records_of(point: EquivalencePoint) -> list[Table]:
    references = REFERENCE_VALUES.record(references_shown(point))
    if point.excluded:
        references = replace(references, note=f"Excluded, in order: {excluded_in_words(point)}.")
    tables = [
        references,
        CONSISTENCY.record([point.consistency] if point.consistency else []),
        EQUIVALENCES.record(point.degrees_of_equivalence),
        BY_ARTEFACT.record(on_artefacts(point)),
        SCORES.record(scored(point)),
        DRIFT.record(point.drift or ()),
        CORRECTED.record(getattr(point, "corrected_results", ())),
    ]
    tables = [table.without_empty_columns() for table in tables if table.rows]
    pairs = getattr(point, "pairwise", None)
    return [*tables, matrix_record(pairs, pairs.labs)] if pairs and pairs.labs else tables
