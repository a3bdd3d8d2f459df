"""The rules that try a reading of the columns, and keep it if it gives the printed total."""

from collections.abc import Iterator, Sequence

from keycomp.errors import InputError, TooLargeError
from keycomp.readers.cells.roles import Role
from keycomp.readers.layouts.budgets.columns import STATED, has_a_factor
from keycomp.readers.layouts.budgets.components import Components, read_components
from keycomp.readers.layouts.budgets.notes import notes
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.layouts.rows.sections import with_sections
from keycomp.readers.tables.layout import Column, Layout, all_set_aside
from keycomp.readers.tables.table import Table, within_rounding
from keycomp.text.warnings import Notices

BY_TOTAL = "only then is the printed total right"
MOST_COLUMNS_TRIED = 4
# A larger budget is not read several times over.
_MOST_CELLS_TRIED = 20_000


def trial(layout: Layout, evidence: Evidence) -> Components | None:
    """The components that a layout would give. None if it gives none, or is too large to try."""
    if not layout.first(*STATED) or len(layout.body) * len(layout.columns) > _MOST_CELLS_TRIED:
        return None
    layout = layout.with_columns(in_role(layout.with_role(Role.UNCERTAINTY), Role.EXPANDED))
    layout = with_sections(layout.skipping(notes(layout)))
    try:
        return read_components(Table(layout, evidence.options, Notices(0)))
    except TooLargeError:
        raise
    except InputError:
        return None


def in_role(columns: Sequence[Column], role: Role | None) -> list[Column]:
    return [column.taken_as(role, column.reason) for column in columns]


def unknown_numbers(layout: Layout) -> list[Column]:
    return layout.in_order(None, that=lambda each: _may_hold_factors(layout, each))


def _may_hold_factors(layout: Layout, column: Column) -> bool:
    """A 1 and a 2 count the rows only if they come first."""
    contents = column.contents
    counts = contents.counts_rows and (len(contents.cells) > 2 or column is layout.columns[0])
    return contents.is_numeric and not counts and not contents.holds_years


def is_given_a_factor(layout: Layout, evidence: Evidence, columns: Sequence[Column]) -> bool:
    return has_a_factor(layout, evidence) or any(each.factor for each in columns)


def by_printed_total(layout: Layout, evidence: Evidence) -> Finding | None:
    """Another reading than the headings suggest, if only that one gives the printed total."""
    others = list(_other_readings(layout, evidence))
    headed = trial(layout, evidence) if others else None
    is_read = headed is not None and not headed.is_unread
    if headed and (headed.reproduced or (headed.reproduced is None and is_read)):
        return None
    for columns, role in others:
        changed = [each.inferred_as(role, BY_TOTAL) for each in columns]
        if _gives_its_total(trial(layout.with_columns(changed), evidence), kind_is_known=is_read):
            return settled(changed)
    return None


def _gives_its_total(tried: Components | None, *, kind_is_known: bool) -> bool:
    if tried is None or not (tried.reproduced and tried.closely):
        return False
    # A sum cannot tell standard from expanded uncertainties, but its name or its double can.
    return kind_is_known or tried.is_vouched_for


def _other_readings(layout: Layout, evidence: Evidence) -> Iterator[tuple[list[Column], Role]]:
    """Columns, with a role that they may have."""
    if not layout.first(*STATED):
        return
    vague = layout.with_role(Role.UNCERTAINTY)
    if vague and not is_given_a_factor(layout, evidence, vague):
        yield vague, Role.STANDARD
        yield vague, Role.HALF_WIDTH
    yield from _other_products(layout)


def _other_products(layout: Layout) -> Iterator[tuple[list[Column], Role]]:
    """Other views of where the sensitivities and the contributions are."""
    printed, roles = layout.with_role(Role.CONTRIBUTION), [Role.SENSITIVITY, Role.CONTRIBUTION]
    if layout.first(Role.SENSITIVITY):
        roles.remove(Role.SENSITIVITY)
        if printed:
            yield printed, Role.PRODUCT
        elif inputs := layout.with_role(Role.UNCERTAINTY) or layout.with_role(Role.STANDARD):
            yield inputs, Role.CONTRIBUTION
    for role in [] if printed else roles:
        for column in unknown_numbers(layout)[:MOST_COLUMNS_TRIED]:
            yield [column], role


def columns_that_give_their_totals(layout: Layout, evidence: Evidence) -> Finding | None:
    """With no column headed as an uncertainty, each that adds up to its total may be one."""
    unknown = [] if layout.first(*STATED) else unknown_numbers(layout)[: 2 * MOST_COLUMNS_TRIED]
    fitting = [
        column
        for column in (each.inferred_as(Role.STANDARD, BY_TOTAL) for each in unknown)
        if _gives_its_total(trial(layout.with_columns([column]), evidence), kind_is_known=False)
    ]
    aside = all_set_aside(fitting, "it is the same budget in another unit")
    if all(_is_in_another_unit(evidence, fitting[0], each) for each in fitting[1:]):
        return settled([*aside, *fitting[:1]])
    proposals = [Proposal([*aside, c], Support.LIKELY, layout.describe(c)) for c in fitting]
    if len({each.unit for each in fitting}) == 1:
        proposals.insert(0, Proposal(fitting, Support.LIKELY, "each is a point of its own"))
    return Finding(proposals, "Several columns each give a total. Which is the budget?", fitting[1])


def further_totals(layout: Layout, evidence: Evidence) -> Finding | None:
    """An unknown column that adds up to a total of its own is not dropped without a word."""
    stated = layout.with_role(*STATED)
    if len(stated) != 1 or layout.first(Role.SENSITIVITY, Role.DIVISOR):
        return None
    for column in unknown_numbers(layout)[:MOST_COLUMNS_TRIED]:
        alone = [*all_set_aside(stated), column.taken_as(Role.CONTRIBUTION, BY_TOTAL)]
        tried = trial(layout.with_columns(alone), evidence)
        if _gives_its_total(tried, kind_is_known=True) and not _is_a_multiple(
            evidence, stated[0], column
        ):
            return asking(
                f"There is a total under {layout.describe(column)} too.",
                column,
                Proposal(alone, Support.LIKELY, "it holds the contributions"),
                Proposal(
                    in_role([column], stated[0].role), Support.LIKELY, "it is a further point"
                ),
                Proposal([column.set_aside("")], Support.POSSIBLE, "skip it"),
            )
    return None


def _is_in_another_unit(evidence: Evidence, first: Column, other: Column) -> bool:
    """Whether one is a multiple of the other. Under one unit, the first may be U and not u."""
    rows = evidence.rows_with(first, other)
    if first.unit == other.unit and any(x.value > y.value * 1.5 for x, y in rows):
        return False
    return _is_a_multiple(evidence, first, other)


def _is_a_multiple(evidence: Evidence, first: Column, other: Column) -> bool:
    rows = evidence.rows_with(first, other)
    x, y = max(rows, key=lambda row: abs(row[0].value), default=(None, None))
    if not (x and y and x.value):
        return False
    return all(within_rounding(b, a.value * y.value / x.value, a, x, y) for a, b in rows)
