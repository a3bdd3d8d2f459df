"""The layout of a report's own table, whose numbers are to be audited."""

import re
from dataclasses import replace

from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.cells.words import is_a_summary
from keycomp.readers.layouts.common import skipping
from keycomp.readers.layouts.evidence import (
    Evidence,
    Finding,
    Proposal,
    Rule,
    Support,
    asking,
    settled,
)
from keycomp.readers.layouts.results import coverage, names, points, values
from keycomp.readers.layouts.results.differences import with_its_uncertainties
from keycomp.readers.tables.layout import Column, Layout, all_set_aside, all_taken_as

FIELDS = {
    Role.VALUE: "value",
    Role.STANDARD: "standard_uncertainty",
    Role.EXPANDED: "expanded_uncertainty",
    Role.EN: "en",
}
OF_PAIRS = ("pairwise", "cross_pair")
_OF_THE_REFERENCE = re.compile(r"([uU])[ _(]*(?:x_?)?(?i:ref|[ks]?crv)\b")
_A_DIFFERENCE = re.compile(r"(?<!\S)[Dd]_?i?\b|(?i:\bdoe\b|degree of eq)|[-−–] ?(?:x_?ref|KCRV)")
_OF_ANOTHER_FIELD = re.compile(r"\bE_?[nN]\b|^(?:\S+ ){0,5}[Uu]ncertainties (?!and)")


def reference_values(layout: Layout, evidence: Evidence) -> Finding | None:
    """Columns such as KCRV and u(KCRV), which a table of results would skip."""
    if evidence.options.quantity != "reference_value":
        return None
    changed = []
    for column in layout.in_order(None, Role.OTHER, Role.VALUE, *UNCERTAINTIES, that=_has_numbers):
        symbol = _OF_THE_REFERENCE.match(column.title)
        if symbol or is_a_summary(column.title):
            role = Role(symbol[1]) if symbol else Role.VALUE
            changed.append(column.taken_as(role, "it is of the reference value", labels={}))
    return settled(changed)


def _has_numbers(column: Column) -> bool:
    return column.contents.is_numeric


def results_beside_differences(layout: Layout, evidence: Evidence) -> Finding | None:
    """Before a degree of equivalence may stand the result that it is taken of."""
    if not (evidence.options.quantity or "").endswith("degree_of_equivalence"):
        return None
    changed, result = [], None
    for column in layout.in_order(None, Role.VALUE, that=_has_numbers):
        if not _A_DIFFERENCE.search(column.title):
            result = column if len(with_its_uncertainties(layout, column)) > 1 else result
        elif result:
            reason = "it goes with the results, and not with their degrees of equivalence"
            changed += all_set_aside(with_its_uncertainties(layout, result), reason)
            points_above = {row: text for row, text in result.labels.items() if row < result.row}
            changed.append(replace(column, labels=points_above | dict(column.labels)))
            result = None
    return settled(changed)


def numbers_alone(layout: Layout, evidence: Evidence) -> Finding | None:
    """Under a point or a laboratory and no more stand values, unless the title may say not."""
    columns = layout.in_order(None, that=lambda each: each.labels and _has_numbers(each))
    if not columns or layout.first(Role.VALUE, Role.EN):
        return None
    as_values = all_taken_as(columns, Role.VALUE, "it holds numbers under a name")
    if not _OF_ANOTHER_FIELD.search(layout.title.strip()):
        return settled(as_values)
    return asking(
        "What are the numbers of this table?",
        columns[0],
        *(
            Proposal(all_taken_as(columns, role), Support.LIKELY, field.replace("_", " "))
            for role, field in reversed(FIELDS.items())
        ),
    )


def laboratories(layout: Layout, evidence: Evidence) -> Finding | None:
    """A list of pairs has two columns of them."""
    start = layout.start_of_numbers
    words = layout.in_order(None, Role.LAB, that=lambda c: c.index < start and c.contents.is_wordy)
    if evidence.options.quantity in OF_PAIRS and len(words) == 2 and _are_of_one_kind(*words):
        return settled(all_taken_as(words, Role.LAB, "it names one laboratory of each pair"))
    return names.laboratories(layout, evidence)


def _are_of_one_kind(first: Column, second: Column) -> bool:
    share_names = not set(first.contents.texts).isdisjoint(second.contents.texts)
    return share_names or first.title[:-1] == second.title[:-1] != ""


def sets_with_no_name(layout: Layout, evidence: Evidence) -> Finding | None:
    """In a matrix of pairs, they hold the degrees of equivalence."""
    is_a_matrix = evidence.options.quantity in OF_PAIRS
    return None if is_a_matrix else skipping.repeated_blocks(layout, evidence)


def the_rest(layout: Layout, evidence: Evidence) -> Finding | None:
    return skipping.skipping_the_rest(layout, (*FIELDS, Role.LAB, Role.POINT, Role.QUANTITY))


# Each sees the layout that those before it have left.
RULES: tuple[Rule, ...] = (
    values.alternate_rows,
    reference_values,
    results_beside_differences,
    values.before_uncertainties,
    numbers_alone,
    coverage.standard_or_expanded,
    points.in_the_first_column,
    laboratories,
    points.settings,
    sets_with_no_name,
    the_rest,
)
