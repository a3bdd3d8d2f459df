"""The rules that find a table's values."""

import math
import re
import statistics
from collections.abc import Iterator
from itertools import pairwise
from string import digits

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import INDIRECT, MEASURED, SPREADS, UNCERTAINTIES, Role
from keycomp.readers.layouts.agreement import FAR_APART, are_far_apart, distances
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.tables.blocks import Block, form_blocks, has_one_uncertainty_for_all
from keycomp.readers.tables.layout import Column, Layout, all_set_aside, all_taken_as

_OF_RESULT = {Role.VALUE, Role.FACTOR, Role.DOF, Role.COUNT, *SPREADS}
_ANY_UNCERTAINTY = (*UNCERTAINTIES, *INDIRECT, Role.LOWER)
_NOT_THE_LABORATORYS = re.compile(
    r"\bref(erence)?\b|pilot|nominal|assigned|certified|target|expected|predicted|true", re.I
)
_MOST_SYMBOLS, _MOST_READINGS = 8, 30


def may_hold_results(column: Column) -> bool:
    contents = column.contents
    is_a_decoy = column.role is not Role.VALUE and (contents.holds_years or contents.counts_rows)
    return contents.is_numeric and not is_a_decoy


def alternate_rows(layout: Layout, evidence: Evidence) -> Finding | None:
    """Values and uncertainties may take turns in the rows. A column of symbols then says which."""
    for column in layout.with_role(None, Role.LABEL, Role.OTHER):
        roles = _roles_in(column, evidence)
        if Role.VALUE in roles and roles <= _OF_RESULT and not roles.isdisjoint(SPREADS):
            numbers = [
                each.taken_as(Role.VALUE, "it holds numbers, beside the symbols for their rows")
                for each in layout.with_role(None, *MEASURED)
                if each.index > column.index and each.contents.number_count
            ]
            return settled(
                [column.taken_as(Role.QUANTITY, "it says what each row holds"), *numbers]
            )
    return None


def _roles_in(column: Column, evidence: Evidence) -> set[Role | None]:
    """An unknown word that comes first, and comes again, is the symbol of the values."""
    texts = column.contents.texts
    if not 0 < len(set(texts)) <= _MOST_SYMBOLS:
        return set()
    roles = {text: evidence.read_heading(text).role for text in texts}
    if texts.count(texts[0]) > 1 and Role.VALUE not in roles.values():
        roles[texts[0]] = roles[texts[0]] or Role.VALUE
    return set(roles.values())


def values_of_someone_else(layout: Layout, evidence: Evidence) -> Finding | None:
    """A column headed "Reference value" holds no results, if an unknown one may."""
    values = layout.with_role(Role.VALUE)
    if len(values) != 1 or not _NOT_THE_LABORATORYS.search(values[0].title):
        return None
    unknown = layout.in_order(None, that=may_hold_results)[:_MOST_SYMBOLS]
    alike = [each for each in unknown if _are_of_one_size(evidence.rows_with(*values, each))]
    if not alike:
        return None
    as_values = [*all_set_aside(values), alike[0].taken_as(Role.VALUE, "")]
    return asking(
        "Which column holds the laboratories' own values?",
        values[0],
        Proposal(as_values, Support.LIKELY, layout.describe(alike[0])),
        Proposal(all_set_aside(alike), Support.POSSIBLE, layout.describe(values[0])),
    )


def _are_of_one_size(rows: list[tuple[Reading, ...]]) -> bool:
    return bool(rows) and all(math.isclose(a.value, b.value, rel_tol=0.5) for a, b in rows)


def readings_beside_their_mean(layout: Layout, evidence: Evidence) -> Finding | None:
    """A column that is the mean of those just before it holds the results."""
    if len(layout.with_role(*UNCERTAINTIES)) > 2:
        return None
    numeric = [
        each
        for each in layout.columns
        if each.role in (None, Role.VALUE) and may_hold_results(each)
    ]
    for index, mean in enumerate(numeric[:_MOST_READINGS]):
        for readings in (numeric[start:index] for start in range(index - 1)):
            if _is_mean(evidence, mean, readings):
                reason = f"it is a reading, and {layout.describe(mean)} has their mean"
                as_readings = [each.taken_as(Role.READING, reason) for each in readings]
                return settled(
                    [*as_readings, mean.taken_as(Role.VALUE, "it is the mean of the readings")]
                )
    return None


def _is_mean(evidence: Evidence, mean: Column, readings: list[Column]) -> bool:
    rows = evidence.rows_with(mean, *readings)
    scattered = 0
    for printed, *numbers in rows:
        values = [each.value for each in numbers]
        slack = 0.51 * (printed.step + min(each.step for each in numbers))
        if abs(statistics.fmean(values) - printed.value) > slack:
            return False
        scattered += max(values) - min(values) > printed.step
    return scattered > 1


def before_uncertainties(layout: Layout, evidence: Evidence) -> Finding | None:
    """Numbers just before an uncertainty are its values, whatever they are headed."""
    named = layout.count(Role.VALUE)
    if named >= max(map(layout.count, (*UNCERTAINTIES, Role.DEVIATION, Role.VARIANCE))):
        return None
    before = _labelled_as_uncertainties(layout) or _just_before_uncertainties(layout)
    if len(before) == 1 and not named and _has_a_rival(layout, evidence, before[0]):
        return None
    reason = "an uncertainty follows it"
    return settled([each.taken_as(Role.VALUE, reason, warning="value_assumed") for each in before])


def _labelled_as_uncertainties(layout: Layout) -> list[Column]:
    """All values may come first, and then all their uncertainties under the same points."""
    labels = [each.labels for each in layout.with_role(*UNCERTAINTIES) if each.labels]
    alike = layout.in_order(
        None, that=lambda each: each.contents.is_numeric and each.labels in labels
    )
    return alike if len(alike) == len(labels) > 1 and not layout.first(Role.VALUE) else []


def _just_before_uncertainties(layout: Layout) -> list[Column]:
    roles: list[Role | None] = [None]
    if not layout.first(Role.VALUE):
        roles += [Role.SETTING, *_points_if_no_numbers(layout)]
    pairs = pairwise(layout.columns)
    before = (
        each for each, after in pairs if each.role in roles and after.role in _ANY_UNCERTAINTY
    )
    return [each for each in before if each.contents.number_count and not each.contents.holds_years]


def _points_if_no_numbers(layout: Layout) -> list[Role]:
    """Level and Frequency are what was measured, if nothing else can have been."""
    has_others = any(map(may_hold_results, layout.with_role(None, Role.SETTING)))
    has_names = layout.first(Role.LAB) or layout.columns[0].contents.has_only_words
    return [Role.POINT] if has_names and not has_others else []


def _has_a_rival(layout: Layout, evidence: Evidence, column: Column) -> bool:
    """Whether another column may hold the values just as well, or better."""
    others = layout.in_order(None, that=lambda each: each is not column and may_hold_results(each))
    after = layout.columns[layout.columns.index(column) + 1]
    rows = evidence.rows_with(column, after)
    is_a_smaller_u = all(u.value / 10 < x.value <= u.value for x, u in rows)
    return any(
        is_a_smaller_u or _is_a_rival(evidence, each, column, after)
        for each in others[:_MOST_SYMBOLS]
    )


def _is_a_rival(evidence: Evidence, other: Column, column: Column, u: Column) -> bool:
    """One that never varies is a nominal value."""
    rows = evidence.rows_with(other, column, u)
    if len({first.value for first, _, _ in rows}) < 2:
        return False
    if other.title.rstrip(digits) == column.title.rstrip(digits) != "":
        return True
    if other.index < column.index and _has_the_digits_of_u(rows):
        return True
    if are_far_apart(evidence, column, u) and max(distances(evidence, other, u)) < FAR_APART:
        return not other.contents.is_whole and _are_well_above_u(rows)
    return other.index < column.index and _agree(rows)


def _are_well_above_u(rows: list[tuple[Reading, ...]]) -> bool:
    return all(x.value > 3 * u.value for x, _, u in rows)


def _agree(rows: list[tuple[Reading, ...]]) -> bool:
    return all(abs(a.value - b.value) <= 3 * u.value < abs(b.value) for a, b, u in rows)


def _has_the_digits_of_u(rows: list[tuple[Reading, ...]]) -> bool:
    """Whether the first of each row has, where the second is whole, as a count of readings is."""
    first, second, u = (min(each.step for each in column) for column in zip(*rows, strict=True))
    return second >= 1 > first and math.isclose(first, u)


def anywhere(layout: Layout, evidence: Evidence) -> Finding | None:
    """With no other sign of them, the values are in any column of numbers."""
    if layout.first(Role.VALUE, Role.READING) or any(
        each.contents.has_sides for each in layout.columns
    ):
        return None
    columns = list(filter(may_hold_results, layout.with_role(None, Role.SETTING)))
    # A mass may be headed Weight, an activity Count, and a sound pressure Level.
    roles = Role.OTHER, *_points_if_no_numbers(layout)
    columns = columns or layout.in_order(*roles, that=lambda c: c.headed and may_hold_results(c))
    reason = "no other column can hold the values"
    proposals = [
        Proposal(
            [each.taken_as(Role.VALUE, reason, warning="value_assumed")],
            Support.LIKELY,
            f"the values are in {layout.describe(each)}",
        )
        for each in columns
    ]
    return Finding(proposals, "Which column holds the values?", columns[0]) if columns else None


def with_one_uncertainty(layout: Layout, evidence: Evidence) -> Finding | None:
    """A laboratory may state one uncertainty for its values at all points."""
    unknown = layout.in_order(
        None, that=lambda c: may_hold_results(c) and looks_like_point(c.label)
    )
    as_values = all_taken_as(unknown, Role.VALUE)
    shared = layout.with_columns(as_values)
    if not has_one_uncertainty_for_all(shared):
        return None
    [stated], values = layout.with_role(*UNCERTAINTIES), shared.with_role(Role.VALUE)
    others = all_set_aside(each for each in values if each.index != stated.index - 1)
    return asking(
        f"Does {layout.describe(stated)} hold for every point?",
        stated,
        Proposal(as_values, Support.LIKELY, "it holds for all"),
        Proposal([*as_values, *others], Support.POSSIBLE, "read only the values just before it"),
    )


def without_uncertainty(layout: Layout, evidence: Evidence) -> Finding | None:
    """Columns of values that have no uncertainty, beside others that have."""
    blocks = [block for block in form_blocks(layout) if Role.VALUE in block.columns]
    bare = [block.columns[Role.VALUE] for block in blocks if not _has_uncertainty(block)]
    if len(bare) in (0, len(blocks)) or layout.first(Role.QUANTITY):
        return None
    values = layout.with_role(Role.VALUE)
    proposals = [Proposal(all_set_aside(bare), Support.LIKELY, "skip those with none")]
    if unknown := _unknown_after(layout, bare):
        label = f"{layout.describe(unknown[0])} holds it"
        proposals.insert(0, Proposal(unknown, Support.LIKELY, label))
    if len(bare) == len(values) - 1:
        proposals = [*_as_readings(values), *proposals, *_for_one_of(layout, bare)]
    question = f"There is no uncertainty beside {layout.describe(bare[0])}."
    return Finding(proposals, question, bare[0])


def _as_readings(values: list[Column]) -> Iterator[Proposal]:
    if all(each.label.isdigit() for each in values):
        label = "they are readings, and the uncertainty is that of their mean"
        yield Proposal(all_taken_as(values, Role.READING), Support.LIKELY, label)


def _for_one_of(layout: Layout, bare: list[Column]) -> Iterator[Proposal]:
    aside = all_set_aside(layout.with_role(Role.VALUE))
    for kept in bare[:MOST_CHOICES]:
        label = f"the uncertainty is that of {layout.describe(kept)}"
        yield Proposal([*aside, kept], Support.POSSIBLE, label)


def _unknown_after(layout: Layout, values: list[Column]) -> list[Column]:
    """The columns just after these, in the role of the other values' uncertainties."""
    like, places = layout.first(Role.STANDARD, Role.EXPANDED), {each.index + 1 for each in values}
    after = layout.in_order(None, that=lambda c: c.index in places and c.contents.is_positive)
    if like is None or len(after) < len(values):
        return []
    return [each.taken_as(like.role, "") for each in after]


def _has_uncertainty(block: Block) -> bool:
    return block.columns[Role.VALUE].contents.has_pairs or not block.columns.keys().isdisjoint(
        _ANY_UNCERTAINTY
    )
