"""The tables of a network, and one point as records."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from keycomp.reports.content.link.listings import LINKING_LABS
from keycomp.reports.content.parts.listings import (
    CONSISTENCY,
    Listing,
    columns_of,
    quantity_columns,
)
from keycomp.reports.content.parts.matrices import matrix_record
from keycomp.reports.document import Table
from keycomp.reports.rounding import fixed
from keycomp_schemas.answer import Consistency
from keycomp_schemas.link import LinkingLab
from keycomp_schemas.network import NetworkEquivalence, NetworkOffset, NetworkPoint


class Carrier(NamedTuple):
    comparison: str
    lab: LinkingLab


class LinkTest(NamedTuple):
    comparison: str
    test: Consistency


EQUIVALENCES = Listing[NetworkEquivalence](
    "Degrees of equivalence",
    {
        "Laboratory": lambda d: d.lab,
        "Comparison": lambda d: d.comparison,
        **quantity_columns(),
        "En": lambda d: fixed(d.en),
    },
)
OFFSETS = Listing[NetworkOffset](
    "Offsets",
    {
        "Comparison": lambda offset: offset.name,
        "Linked to": lambda offset: offset.linked_to,
        **quantity_columns(),
    },
)
CARRIERS = Listing[Carrier](
    LINKING_LABS.title,
    {"Comparison": lambda each: each.comparison, **columns_of(LINKING_LABS.columns, "lab")},
)
TESTS = Listing[LinkTest](
    CONSISTENCY.title,
    {"Comparison": lambda each: each.comparison, **columns_of(CONSISTENCY.columns, "test")},
    columns_of(CONSISTENCY.printed_only, "test"),
)


def carriers(point: NetworkPoint) -> list[Carrier]:
    return [Carrier(offset.name, lab) for offset in point.offsets for lab in offset.linking_labs]


def link_tests(point: NetworkPoint) -> list[LinkTest]:
    return [LinkTest(each.name, each.consistency) for each in point.offsets if each.consistency]


def entry_names(points: Sequence[NetworkPoint]) -> dict[tuple[str, str], str]:
    """By laboratory and comparison. One that is in several has the comparison after its name."""
    entries = dict.fromkeys((d.lab, d.comparison) for p in points for d in p.degrees_of_equivalence)
    counts = Counter(lab for lab, _ in entries)
    return {(lab, of): f"{lab} ({of})" if counts[lab] > 1 else lab for lab, of in entries}


def names_at(point: NetworkPoint) -> list[str]:
    return list(entry_names([point]).values())


def records_of(point: NetworkPoint) -> list[Table]:
    tables = [
        OFFSETS.record(point.offsets),
        CARRIERS.record(carriers(point)),
        TESTS.record(link_tests(point)),
        EQUIVALENCES.record(point.degrees_of_equivalence),
    ]
    if point.pairwise:
        tables.append(matrix_record(point.pairwise, names_at(point)))
    return [table for table in tables if table.rows]
