"""The tables that the report of a network prints."""

from collections.abc import Sequence

from keycomp.reports.content.network import listings
from keycomp.reports.content.parts.listings import is_discrepant
from keycomp.reports.content.parts.views import (
    DISCREPANT,
    Row,
    View,
    by_entries,
    by_points,
    consistency_view,
    equivalence_columns,
    in_unit,
)
from keycomp.reports.document import Table
from keycomp_schemas.network import NetworkPoint

EQUIVALENCES = "degrees of equivalence"


def equivalence_tables(
    points: Sequence[NetworkPoint], comparisons: Sequence[str], unit: str | None
) -> list[Table]:
    view = View(
        "gives each laboratory's degree of equivalence d with the key comparison's reference "
        "value, and its expanded uncertainty U. A laboratory that carries a link is listed only "
        "with the comparison that it links to.",
        in_unit("Degrees of equivalence", unit),
        ["Comparison", "Laboratory"],
        equivalence_columns(len(points)),
        {"Value": "d"},
        bold=DISCREPANT,
        key=EQUIVALENCES,
        order=comparisons,
    )
    rows = [
        Row(point.point, d, strong=is_discrepant(d))
        for point in points
        for d in point.degrees_of_equivalence
    ]
    return by_points(listings.EQUIVALENCES, rows, view)


def link_tables(points: Sequence[NetworkPoint], unit: str | None) -> list[Table]:
    differences = View(
        "gives each linking laboratory's result in the comparison that it links to, minus its "
        "result in the one that is linked, and the weight of that difference.",
        in_unit("The linking laboratories' differences", unit),
        ["Comparison", "Laboratory"],
        ["Value", "U", "k", "Weight"],
    )
    offsets = View(
        "gives what is added to each comparison's own degrees of equivalence, the whole way to the "
        "key comparison.",
        in_unit("The offsets", unit),
        ["Comparison", "Linked to"],
        ["Value", "U", "k"],
    )
    carriers = [Row(point.point, each) for point in points for each in listings.carriers(point)]
    tests = [Row(point.point, each) for point in points for each in listings.link_tests(point)]
    return [
        *by_points(listings.CARRIERS, carriers, differences),
        *by_entries(listings.TESTS, tests, consistency_view("the differences", ["Comparison"])),
        *by_points(listings.OFFSETS, [Row(p.point, o) for p in points for o in p.offsets], offsets),
    ]
