"""The tables that the report of a link prints."""

from collections.abc import Sequence

from keycomp.reports.content.link import listings
from keycomp.reports.content.link.methods import LINK_METHODS
from keycomp.reports.content.parts.listings import is_discrepant
from keycomp.reports.content.parts.views import (
    DISCREPANT,
    Row,
    View,
    by_entries,
    by_points,
    consistency_tables,
    equivalence_columns,
    in_unit,
)
from keycomp.reports.document import Table
from keycomp.text.phrases import at
from keycomp_schemas import Link
from keycomp_schemas.link import LinkPoint, StatedEquivalence

OFFSETS = "offsets"
LINKING = "A linking laboratory. This is its own result in the key comparison."


def input_tables(request: Link, points: Sequence[LinkPoint], unit: str | None) -> list[Table]:
    shown = {point.point for point in points}
    tables = [
        *stated_tables(request.key, "the key comparison", shown, unit),
        *stated_tables(request.regional or [], "the regional comparison", shown, unit),
    ]
    if not LINK_METHODS[request.method].uses_link_uncertainties:
        return tables
    view = View(
        "gives the standard uncertainties that the linking laboratories' differences rest on.",
        in_unit("The uncertainties of the link", unit),
        ["Laboratory"],
        ["Reproducibility", "Key transfer", "Regional transfer"],
    )
    rows = [Row(e.point, e) for e in request.link_uncertainties or () if e.point in (None, *shown)]
    return [*tables, *by_entries(listings.UNCERTAINTIES, rows, view)]


def stated_tables(
    stated: Sequence[StatedEquivalence], comparison: str, shown: set[str | None], unit: str | None
) -> list[Table]:
    # A link of one point needs its name on only one side.
    rows = [Row(e.point, e) for e in stated if e.point in shown or None in (e.point, *shown)]
    if all(row.entry.expanded_uncertainty for row in rows):
        columns, words = ["d", "U", "k"], "expanded uncertainties U"
    else:
        columns, words = ["d", "u"], "standard uncertainties u"
    view = View(
        f"gives the degrees of equivalence d in {comparison}, with their {words}.",
        in_unit(f"Degrees of equivalence in {comparison}", unit),
        ["Laboratory"],
        [*columns, "dof"] if any(row.entry.dof for row in rows) else columns,
    )
    return by_points(listings.STATED, rows, view)


def result_tables(points: Sequence[LinkPoint], unit: str | None) -> list[Table]:
    differences = View(
        "gives each linking laboratory's result in the key comparison minus its regional one, and "
        "the weight of that difference in the offset.",
        in_unit("The linking laboratories' differences", unit),
        ["Laboratory"],
        ["Value", "U", "k", "Weight"],
    )
    offsets = View(
        "gives the offset, which is added to a regional degree of equivalence.",
        in_unit("The offset, key minus regional", unit),
        [],
        ["Value", "u", "U", "k", "dof"],
        key=OFFSETS,
    )
    linked = View(
        "gives each laboratory's degree of equivalence d with the key comparison's reference "
        "value, and its expanded uncertainty U.",
        in_unit("Linked degrees of equivalence", unit),
        ["Laboratory"],
        equivalence_columns(len(points)),
        {"Value": "d"},
        {"*": LINKING},
        DISCREPANT,
    )
    linking_rows = [Row(point.point, each) for point in points for each in point.linking_labs]
    linked_rows = [
        Row(point.point, d, "*" if d.linking else "", is_discrepant(d))
        for point in points
        for d in listings.as_published(point)
    ]
    return [
        *by_points(listings.LINKING_LABS, linking_rows, differences),
        *consistency_tables(((p.point, p.consistency) for p in points), "the differences"),
        *by_entries(listings.OFFSET, [Row(p.point, p.offset) for p in points], offsets),
        *by_points(listings.LINKED, linked_rows, linked),
    ]


def cross_pair_tables(point: LinkPoint, unit: str | None) -> list[Table]:
    view = View(
        "gives the column's regional laboratory minus the row's laboratory of the key "
        f"comparison{at(point.point)}.",
        in_unit(f"Pairs across the two comparisons{at(point.point)}", unit),
        ["Other"],
        ["Value", "U", "k"],
        {"Value": "d", "Other": "Laboratory"},
        bold=DISCREPANT,
    )
    # The regional laboratories head the columns, as the points do elsewhere.
    rows = [Row(pair.lab, pair, strong=is_discrepant(pair)) for pair in point.cross_pairs]
    return by_points(listings.CROSS_PAIRS, rows, view)
