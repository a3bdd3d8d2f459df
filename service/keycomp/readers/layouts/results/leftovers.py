"""The rules for a table's other columns: each is used, asked about, or shown to change nothing."""

import re
from itertools import pairwise

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.headings import fold
from keycomp.readers.cells.roles import INDIRECT, MEASURED, TYPES, UNCERTAINTIES, Role
from keycomp.readers.cells.words import DOUBTED, WITHDRAWN, flag, is_one_mark
from keycomp.readers.grid import as_text
from keycomp.readers.layouts.common.skipping import skipping_the_rest
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.layouts.results.differences import FINAL
from keycomp.readers.tables.layout import Column, Layout, all_set_aside, all_taken_as
from keycomp.text.units import may_be_relative, unit_of

_USED = (
    *(Role.LAB, Role.POINT, Role.ARTEFACT, Role.DATE, Role.QUANTITY, Role.UNIT, Role.REMARK),
    *(Role.IN_REFERENCE, Role.EXCLUDED, Role.IN_DOE, Role.QUALIFIER, Role.VALUE, Role.STANDARD),
    *(Role.EXPANDED, Role.FACTOR, Role.DOF, Role.COUNT, Role.LOWER, Role.UPPER, *TYPES, *INDIRECT),
)


def conditions_with_an_uncertainty(layout: Layout, evidence: Evidence) -> Finding | None:
    values, aside = layout.with_role(Role.VALUE), []
    for column, after in pairwise(layout.columns):
        is_open = column.role in (None, Role.POINT, Role.SETTING) and after.role in UNCERTAINTIES
        # A percentage may be that of the values, if they have no other.
        is_needed = may_be_relative(after.unit) and len(layout.with_role(*UNCERTAINTIES)) == 1
        if is_open and values and not is_needed and _is_a_condition(column, after, values):
            aside += [
                each.set_aside("it is a condition, or its uncertainty") for each in (column, after)
            ]
    return settled(aside)


def _is_a_condition(column: Column, uncertainty: Column, values: list[Column]) -> bool:
    if any(map(looks_like_point, column.labels.values())):
        return False
    unit, own_unit = values[0].unit if len(values) == 1 else None, uncertainty.unit
    in_another_unit = (
        unit and own_unit and own_unit == column.unit and unit_of(own_unit) != unit_of(unit)
    )
    is_named = column.role and column.contents.is_numeric and column.index > values[0].index + 1
    return bool(in_another_unit or is_named)


def loose_headings(layout: Layout, evidence: Evidence) -> Finding | None:
    """A heading that only mentions a role gives way to one that is just that."""
    reason = "another heading names its role more exactly"
    stated = layout.with_role(*(role for role in UNCERTAINTIES if role is not Role.HALF_WIDTH))
    values = [c for c in _outranked(layout.with_role(Role.VALUE)) if not FINAL.search(c.title)]
    # "Probable error" may still be the uncertainty, if no other column is.
    role_of_values = Role.OTHER if stated else None
    return settled(
        [
            *all_taken_as(layout.with_role(Role.HALF_WIDTH), None),
            *all_taken_as(_outranked(stated), None, reason),
            *all_taken_as(values, role_of_values, reason),
        ]
    )


def _outranked(columns: list[Column]) -> list[Column]:
    loose = [column for column in columns if column.loose]
    return loose if len(loose) < len(columns) else []


def qualifiers_and_remarks(layout: Layout, evidence: Evidence) -> Finding | None:
    changed = []
    for column in layout.with_role(None, Role.REMARK):
        texts = column.contents.texts
        if column.contents.holds_qualifiers:
            changed.append(column.taken_as(Role.QUALIFIER, "it says which values are only limits"))
        elif (
            column.role is None
            and column is not layout.columns[0]
            and not column.contents.holds_flags
            and any(WITHDRAWN.search(text) or DOUBTED.search(text) for text in texts)
        ):
            changed.append(
                column.taken_as(Role.REMARK, "it says that results are doubted or withdrawn")
            )
    return settled(changed)


def flags(layout: Layout, evidence: Evidence) -> Finding | None:
    """A column of yes and no may say who is in the reference value, or who is out of it."""
    if layout.first(Role.IN_REFERENCE, Role.EXCLUDED):
        return None
    open_ones = [
        *layout.with_role(None),
        *layout.in_order(Role.REMARK, Role.OTHER, that=_is_a_status),
    ]
    columns = [each for each in open_ones if _holds_flags(layout, each)]
    for column in columns:
        if re.search(r"\b(k?crv|reference)\b", title := fold(column.title).lower()):
            role = Role.EXCLUDED if DOUBTED.search(title) else Role.IN_REFERENCE
            return settled(
                [column.taken_as(role, "it holds flags, and its heading names the reference")]
            )
    varying = (each for each in columns if len(set(layout.cells(each.index, layout.rows))) > 1)
    return next((_ask_about_flags(layout, each) for each in varying), None)


def _is_a_status(column: Column) -> bool:
    """A column of remarks, or of weights, may hold nothing but both a yes and a no."""
    is_open = column.role is Role.REMARK or column.title.casefold() == "weight"
    return is_open and {flag(as_text(cell)) for cell in column.contents.cells} == {True, False}


def _holds_flags(layout: Layout, column: Column) -> bool:
    if column is layout.columns[0] and column.contents.counts_rows:
        return False
    texts = (layout.grid.text(row, column.index) for row in layout.rows)
    return column.contents.holds_flags or (not column.contents.number_count and is_one_mark(texts))


def _ask_about_flags(layout: Layout, column: Column) -> Finding:
    proposals = [
        Proposal([column.set_aside("")], Support.LIKELY, "they change nothing"),
        Proposal(
            [column.taken_as(Role.EXCLUDED, "")],
            Support.LIKELY,
            "a yes keeps a result out of the reference value",
        ),
        Proposal(
            [column.taken_as(Role.IN_REFERENCE, "")], Support.LIKELY, "a yes puts a result in it"
        ),
    ]
    return Finding(proposals, f"What do the flags in {layout.describe(column)} mean?", column)


def coverage_factors(layout: Layout, evidence: Evidence) -> Finding | None:
    """An unknown column may hold the k that nothing else gives."""
    given = evidence.options.coverage_factor or evidence.table.factor_in_title
    needed = any(not column.factor for column in layout.with_role(Role.EXPANDED))
    columns = layout.in_order(None, that=lambda each: each.contents.may_hold_coverage_factors)
    if given or not needed or not columns or layout.first(Role.FACTOR, Role.STANDARD):
        return None
    return asking(
        f"Does {layout.describe(columns[0])} hold the coverage factors?",
        columns[0],
        Proposal(all_taken_as(columns, Role.FACTOR), Support.LIKELY, "it holds k"),
        Proposal(all_set_aside(columns), Support.POSSIBLE, "skip it"),
    )


def unread_points(layout: Layout, evidence: Evidence) -> Finding | None:
    """Numbers under the name of a point are results, and are not dropped without a word."""
    read = {point for column in layout.with_role(*MEASURED) for point in _points_over(column)}
    unread = layout.in_order(None, that=lambda c: c.contents.is_numeric and _points_over(c) - read)
    if not read or not unread:
        return None
    return asking(
        f"The role of {layout.describe(unread[0])} is not known. Name it in columns.",
        unread[0],
        Proposal(all_set_aside(unread), Support.POSSIBLE, "skip it"),
    )


def _points_over(column: Column) -> set[str]:
    return set(filter(looks_like_point, column.labels.values()))


def the_rest(layout: Layout, evidence: Evidence) -> Finding | None:
    used = (*_USED, Role.EN) if evidence.options.kind == "printed" else _USED
    return skipping_the_rest(layout, used)
