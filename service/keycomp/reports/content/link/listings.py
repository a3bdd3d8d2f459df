"""The tables of a link, and one point as records."""

from keycomp.reports.content.parts.listings import CONSISTENCY, Listing, quantity_columns, value_of
from keycomp.reports.document import Table, yes_or_no
from keycomp.reports.rounding import (
    as_stated,
    degrees_of_freedom,
    exact,
    fixed,
    stated_uncertainty,
    two_digits,
)
from keycomp_schemas import Quantity
from keycomp_schemas.link import (
    CrossPair,
    LinkedEquivalence,
    LinkingLab,
    LinkPoint,
    LinkUncertainty,
    StatedEquivalence,
)

STATED = Listing[StatedEquivalence](
    "Stated degrees of equivalence",
    {
        "Laboratory": lambda entry: entry.lab,
        "d": lambda entry: as_stated(entry.value, entry.u),
        "u": lambda entry: stated_uncertainty(entry.u),
        "U": lambda entry: stated_uncertainty(entry.expanded_uncertainty),
        "k": lambda entry: exact(entry.coverage_factor),
        "dof": lambda entry: degrees_of_freedom(entry.dof),
    },
)
UNCERTAINTIES = Listing[LinkUncertainty](
    "Uncertainties of the link",
    {
        "Laboratory": lambda entry: entry.lab or "each",
        "Reproducibility": lambda entry: exact(entry.reproducibility),
        "Key transfer": lambda entry: exact(entry.key_transfer),
        "Regional transfer": lambda entry: exact(entry.regional_transfer),
    },
)
OFFSET = Listing[Quantity]("Offset", {"Quantity": lambda _: "Key − regional", **quantity_columns()})
LINKING_LABS = Listing[LinkingLab](
    "Linking laboratories",
    {
        "Laboratory": lambda entry: entry.lab,
        **quantity_columns(lambda entry: entry.difference),
        "Weight": lambda entry: fixed(entry.weight),
    },
)
LINKED = Listing[LinkedEquivalence](
    "Linked degrees of equivalence",
    {
        "Laboratory": lambda d: d.lab,
        **quantity_columns(),
        "En": lambda d: fixed(d.en),
        "Linking": lambda d: yes_or_no(d.linking),
        "Key value": lambda d: value_of(d.key) if d.key else "",
        "Key U": lambda d: two_digits(d.key.expanded_uncertainty) if d.key else "",
    },
)
CROSS_PAIRS = Listing[CrossPair](
    "Cross pairs",
    {
        "Laboratory": lambda pair: pair.lab,
        "Other": lambda pair: pair.other,
        **quantity_columns(),
        "En": lambda pair: fixed(pair.en),
    },
)


def records_of(point: LinkPoint) -> list[Table]:
    tables = [
        OFFSET.record([point.offset]),
        LINKING_LABS.record(point.linking_labs),
        CONSISTENCY.record([point.consistency] if point.consistency else []),
        LINKED.record(point.degrees_of_equivalence),
        CROSS_PAIRS.record(point.cross_pairs),
    ]
    return [table for table in tables if table.rows]


def as_published(point: LinkPoint) -> list[LinkedEquivalence]:
    """The degrees of equivalence, in which a linking laboratory keeps its own key result."""
    return [_with_key_result(d, d.key) if d.key else d for d in point.degrees_of_equivalence]


def _with_key_result(linked: LinkedEquivalence, key: Quantity) -> LinkedEquivalence:
    en = key.value / key.expanded_uncertainty if key.expanded_uncertainty else None
    return linked.model_copy(update=dict(key) | {"en": en})
