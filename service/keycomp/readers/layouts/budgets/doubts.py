"""The rules for what a budget's headings leave open. Its total decides, or else the user."""

from collections.abc import Iterator, Sequence

from keycomp.errors import InputError, TooLargeError
from keycomp.readers.cells.roles import Role
from keycomp.readers.layouts.budgets.columns import STATED
from keycomp.readers.layouts.budgets.products import looks_like_divisors
from keycomp.readers.layouts.budgets.rows import Components, notes, read_components
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, settled
from keycomp.readers.tables.layout import Column, Layout
from keycomp.readers.tables.table import Table
from keycomp.text.warnings import Notices

# A larger budget is not read several times over.
_MOST_CELLS_TRIED = 20_000
_MOST_COLUMNS_TRIED = 4


def trial(layout: Layout, evidence: Evidence) -> Components | None:
    """The components that a layout would give. None if it gives none, or is too large to try."""
    if not layout.first(*STATED) or len(layout.body) * len(layout.columns) > _MOST_CELLS_TRIED:
        return None
    layout = layout.with_columns(_as(layout.with_role(Role.UNCERTAINTY), Role.EXPANDED))
    if not evidence.options.rows:
        layout = layout.skipping(notes(layout))
    try:
        return read_components(Table(layout, evidence.options, Notices(0)))
    except TooLargeError:
        raise
    except InputError:
        return None


def _as(columns: Sequence[Column], role: Role) -> list[Column]:
    return [column.taken_as(role, column.reason) for column in columns]


def _unknown(layout: Layout) -> list[Column]:
    numeric = (each for each in layout.with_role(None) if each.contents.is_numeric)
    return [
        each for each in numeric if not each.contents.counts_rows and not each.contents.holds_years
    ]


def _has_factor(layout: Layout, evidence: Evidence, columns: Sequence[Column]) -> bool:
    stated = evidence.options.coverage_factor or evidence.table.factor_in_title
    return bool(
        stated or layout.first(Role.FACTOR, Role.DIVISOR) or any(each.factor for each in columns)
    )


def by_printed_total(layout: Layout, evidence: Evidence) -> Finding | None:
    """Another reading than the headings suggest, if only that one gives the printed total."""
    others = list(_other_readings(layout, evidence))
    headed = trial(layout, evidence) if others else None
    is_unread = headed is None or headed.is_unread
    if headed and (headed.reproduced or (headed.reproduced is None and not is_unread)):
        return None
    for columns, role in others:
        changed = [
            each.inferred_as(role, "only then is the printed total right") for each in columns
        ]
        tried = trial(layout.with_columns(changed), evidence)
        # A sum cannot tell standard from expanded uncertainties, but its name or its double can.
        if tried and tried.reproduced and tried.closely and (tried.is_vouched_for or not is_unread):
            return settled(changed)
    return None


def _other_readings(layout: Layout, evidence: Evidence) -> Iterator[tuple[list[Column], Role]]:
    vague, unknown = layout.with_role(Role.UNCERTAINTY), _unknown(layout)
    printed, has_sensitivities = (
        layout.with_role(Role.CONTRIBUTION),
        bool(layout.first(Role.SENSITIVITY)),
    )
    if not layout.first(*STATED):
        yield from (([column], Role.STANDARD) for column in unknown[: 2 * _MOST_COLUMNS_TRIED])
        return
    if vague and not _has_factor(layout, evidence, vague):
        yield from ((vague, role) for role in (Role.STANDARD, Role.HALF_WIDTH))
    if has_sensitivities and printed:
        yield printed, Role.PRODUCT
    elif has_sensitivities and (inputs := vague or layout.with_role(Role.STANDARD)):
        yield inputs, Role.CONTRIBUTION
    if not printed:
        roles = [Role.CONTRIBUTION] if has_sensitivities else [Role.SENSITIVITY, Role.CONTRIBUTION]
        yield from (([each], role) for role in roles for each in unknown[:_MOST_COLUMNS_TRIED])


def no_uncertainty(layout: Layout, evidence: Evidence) -> Finding | None:
    if layout.first(*STATED):
        return None
    if variance := layout.first(Role.VARIANCE):
        return settled([variance.inferred_as(Role.VARIANCE, "u is its square root")])
    numeric = [*_unknown(layout), *layout.with_role(Role.DEVIATION, Role.VALUE, Role.SETTING)]
    columns = [each for each in reversed(numeric) if min(each.contents.numbers, default=-1) >= 0]
    # Divisors are seldom uncertainties, and neither are numbers of which one is exactly 1.
    columns.sort(
        key=lambda each: (
            looks_like_divisors(evidence.readings(each)),
            1 in each.contents.numbers,
            each.role is Role.VALUE,
        )
    )
    kinds = list(_kinds_of_uncertainty(layout, evidence, numeric))
    proposals = [
        Proposal(
            _as([column], role),
            Support.LIKELY if column is columns[0] else Support.POSSIBLE,
            f"{layout.describe(column)} holds {words}",
        )
        for column in columns[:MOST_CHOICES]
        for role, words in kinds
    ]
    question = "No column is headed as an uncertainty. Where is it?"
    return Finding(proposals, question, columns[0]) if columns else None


def _kinds_of_uncertainty(
    layout: Layout, evidence: Evidence, numeric: Sequence[Column]
) -> Iterator[tuple[Role, str]]:
    if layout.first(Role.DIVISOR, Role.DISTRIBUTION) or any(
        looks_like_divisors(evidence.readings(each)) for each in numeric
    ):
        yield Role.HALF_WIDTH, "half-widths"
    yield Role.STANDARD, "standard uncertainties"
    if len(numeric) == 1 or _has_factor(layout, evidence, numeric):
        yield Role.EXPANDED, "expanded uncertainties"
    if layout.first(Role.SENSITIVITY):
        yield Role.CONTRIBUTION, "contributions"


def uncertainty_of_no_kind(layout: Layout, evidence: Evidence) -> Finding | None:
    """A column that is only headed Uncertainty needs a factor, or its distributions."""
    vague = layout.with_role(Role.UNCERTAINTY)
    expanded = _as(vague, Role.EXPANDED)
    if not vague or _has_factor(layout, evidence, vague) or not layout.first(Role.DISTRIBUTION):
        return settled(expanded)
    tried = trial(layout, evidence)
    if tried is None or not tried.has_problems:
        return settled(expanded)
    proposals = [
        Proposal(_as(vague, Role.STANDARD), Support.LIKELY, "standard uncertainties"),
        Proposal(_as(vague, Role.HALF_WIDTH), Support.LIKELY, "half-widths of the distributions"),
        Proposal(expanded, Support.POSSIBLE, "expanded uncertainties"),
    ]
    return Finding(proposals, f"What does {layout.describe(vague[0])} hold?", vague[0])


def unknown_factor(layout: Layout, evidence: Evidence) -> Finding | None:
    """Where no total or product vouches for a reading, a column of factors is not dropped."""
    unknown = _unknown(layout)[:_MOST_COLUMNS_TRIED]
    if not unknown or layout.first(Role.CONTRIBUTION) or not layout.first(*STATED):
        return None
    divisors = [each for each in unknown if _may_hold_divisors(layout, evidence, each)][:1]
    sensitivities = [
        each for each in unknown if each not in divisors and _may_hold_sensitivities(layout, each)
    ]
    tried = trial(layout, evidence) if divisors or sensitivities else None
    if not (divisors or sensitivities) or (tried and tried.reproduced):
        return None
    divided = Proposal(_as(divisors, Role.DIVISOR))
    labels = [f"{layout.describe(each)} holds the divisors" for each in divisors]
    proposals = [
        Proposal(
            [*divided.columns, *_as([each], Role.SENSITIVITY)],
            Support.LIKELY,
            " and ".join([*labels, f"{layout.describe(each)} holds the sensitivities"]),
        )
        for each in sensitivities
    ]
    proposals += [Proposal(divided.columns, Support.LIKELY, label) for label in labels]
    proposals.append(
        Proposal(
            [each.set_aside("") for each in unknown], Support.POSSIBLE, "skip what is not known"
        )
    )
    about = (sensitivities or divisors)[0]
    return Finding(
        proposals,
        f"The numbers in {layout.describe(about)} may be factors of the uncertainties.",
        about,
    )


def _may_hold_divisors(layout: Layout, evidence: Evidence, column: Column) -> bool:
    is_divided = layout.first(Role.DIVISOR, Role.FACTOR, Role.STANDARD) is not None
    return not is_divided and looks_like_divisors(evidence.readings(column))


def _may_hold_sensitivities(layout: Layout, column: Column) -> bool:
    """Those before the uncertainties are the estimates, and large whole ones are counts."""
    numbers = column.contents.numbers
    if layout.first(Role.SENSITIVITY) or set(numbers) <= {1} or column.reason:
        return False
    if any(abs(each) == 1 for each in numbers) and any(
        each % 1 or each < 5 for each in numbers if each != 1
    ):
        return True
    are_counts = bool(column.contents.texts) or (column.contents.is_whole and max(numbers) >= 5)
    follows = column.index > min(each.index for each in layout.with_role(*STATED))
    return not are_counts and (follows or layout.first(Role.VALUE) is not None)
