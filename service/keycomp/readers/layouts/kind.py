"""Whether a table holds results or a budget."""

import math
import re

from keycomp.errors import InputError
from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.cells.words import evaluation_type, named_total, sounds_like_component
from keycomp.readers.grid import choice
from keycomp.readers.layouts.agreement import distances
from keycomp.readers.layouts.evidence import Evidence
from keycomp.readers.layouts.results.values import alternate_rows, may_hold_results
from keycomp.readers.tables.layout import Column, Layout
from keycomp_schemas.choices import TableKind

_OF_BUDGET = (
    *(Role.SOURCE, Role.NAME, Role.DISTRIBUTION, Role.TYPE, Role.SENSITIVITY, Role.HALF_WIDTH),
    *(Role.DIVISOR, Role.CONTRIBUTION, Role.UPPER),
)
# Results of one quantity lie within so many of their uncertainties, and inputs seldom do.
_FARTHEST_RESULT = 30
_ALIKE = 0.2
_ONLY_IN_BUDGETS = re.compile("repeatability|reproducibility|resolution", re.I)


def kind_of(layout: Layout, evidence: Evidence, *, is_participants: bool) -> TableKind:
    """The kind that the first telling fact gives. With none, this raises a question."""
    of_budget = _roles_of_a_budget(layout)
    if _lists_only_uncertainties(layout):
        return "budget"
    if not of_budget and alternate_rows(layout, evidence):
        return "comparison"
    if _surely_holds_results(layout, of_budget, is_participants=is_participants):
        return "comparison"
    is_open = set(of_budget) <= {Role.SOURCE} and (
        _may_hold_unheaded_results(layout) or _may_list_analytes(layout, is_participants)
    )
    if not is_open and (kind := _by_rows(layout, evidence, of_budget)):
        return kind
    choices = [choice("laboratories", kind="comparison"), choice("components", kind="budget")]
    raise InputError("Are the rows laboratories, or components of a budget?").asking(choices)


def _lists_only_uncertainties(layout: Layout) -> bool:
    """Such a table is a budget even if it names laboratories or points."""
    has_names = layout.first(Role.SOURCE, Role.LABEL)
    others = (each for each in layout.columns if each.contents.is_numeric)
    roles = {each.role for each in others} - {Role.DOF, Role.FACTOR}
    return bool(has_names) and roles in ({Role.STANDARD}, {Role.CONTRIBUTION})


def _roles_of_a_budget(layout: Layout) -> list[Role | None]:
    """Beside an uncertainty, limits are as often those of the readings."""
    roles = [each.role for each in layout.in_order(*_OF_BUDGET, that=_suggests_a_budget)]
    return [role for role in roles if role is not Role.UPPER or not layout.first(*UNCERTAINTIES)]


def _surely_holds_results(
    layout: Layout, of_budget: list[Role | None], *, is_participants: bool
) -> bool:
    if of_budget == [Role.SENSITIVITY] and _has_only_points_for_names(layout):
        return True
    return _has_results(layout) or (is_participants and (_has_own_result(layout) or not of_budget))


def _has_results(layout: Layout) -> bool:
    has_pairs = any(each.contents.has_pairs for each in layout.with_role(Role.VALUE))
    is_named_so = layout.first(Role.LAB, Role.QUANTITY) is not None
    return is_named_so or (has_pairs and not _lists_inputs(layout))


def _lists_inputs(layout: Layout) -> bool:
    """Whether a table's values, with their uncertainties, are those of a budget's components."""
    source = layout.first(Role.SOURCE) if layout.header else layout.columns[0]
    has_factors = layout.first(Role.SENSITIVITY, Role.DISTRIBUTION, Role.DIVISOR, Role.CONTRIBUTION)
    return bool(has_factors or (source and _names_a_total(source.contents.texts)))


def _has_only_points_for_names(layout: Layout) -> bool:
    """As the calibration of a microphone's sensitivity has, where a budget names its rows."""
    others = (each for each in layout.columns if each.role is not Role.POINT)
    return bool(layout.first(Role.POINT)) and not any(each.contents.is_wordy for each in others)


def _has_own_result(layout: Layout) -> bool:
    return bool(layout.first(Role.VALUE)) and not layout.first(Role.SOURCE, Role.NAME)


def _by_rows(layout: Layout, evidence: Evidence, of_budget: list[Role | None]) -> TableKind | None:
    """`of_budget` are the roles of those columns that only a budget would have."""
    names = _column_of_names(layout)
    agree = names is not None and _are_results_of_one_quantity(layout, evidence, names)
    if of_budget:
        # Published values have their Source too.
        return None if agree and of_budget == [Role.SOURCE] else "budget"
    return "comparison" if agree or names is None else _by_names(layout, names)


def _column_of_names(layout: Layout) -> Column | None:
    """Symbols give way to descriptions. Words after the numbers name no rows that have points."""
    wordy = (column for column in layout.columns if column.contents.is_wordy)
    names = min(wordy, key=lambda each: each.role is Role.OTHER, default=None)
    is_a_remark = names and layout.first(Role.POINT) and 0 < layout.start_of_numbers < names.index
    return None if is_a_remark else names


def _may_hold_unheaded_results(layout: Layout) -> bool:
    """Under Name or Source, the numbers of an unknown column are all alike, as no inputs are."""
    names = layout.first(Role.SOURCE, Role.LABEL)
    if not names or layout.first(Role.VALUE):
        return False
    columns = layout.in_order(None, Role.SETTING, that=may_hold_results)
    numbers = (each.contents.numbers for each in columns)
    return any(map(_are_alike, numbers)) and not _has_names_of_a_budget(names)


def _may_list_analytes(layout: Layout, is_participants: bool) -> bool:
    """A gas mixture has components too, each with its value and most often with U."""
    names = layout.first(Role.SOURCE)
    if not (names and names.title.casefold().startswith("component") and _may_have_values(layout)):
        return False
    has_only_expanded = layout.first(Role.EXPANDED) and not layout.first(Role.STANDARD)
    return bool(is_participants or has_only_expanded) and not _has_names_of_a_budget(names)


def _are_alike(numbers: list[float]) -> bool:
    return len(set(numbers)) > 1 and math.isclose(min(numbers), max(numbers), rel_tol=_ALIKE)


def kind_of_chosen(layout: Layout) -> TableKind:
    """The kind of a table whose columns the user has named."""
    if layout.first(Role.LAB, Role.QUANTITY):
        return "comparison"
    has_values = layout.first(Role.VALUE, Role.READING, Role.MEAN_OF_SIDES, Role.LARGER_SIDE)
    of_budget = layout.first(*(role for role in _OF_BUDGET if role is not Role.UPPER))
    return "comparison" if has_values and not of_budget else "budget"


def _suggests_a_budget(column: Column) -> bool:
    if column.role is Role.TYPE:
        return not column.contents.texts or any(map(evaluation_type, column.contents.texts))
    return column.role is not Role.HALF_WIDTH or not column.loose


def _by_names(layout: Layout, names: Column) -> TableKind | None:
    texts, value_count = names.contents.texts, layout.count(Role.VALUE)
    if names.role is Role.DATE or all(map(looks_like_point, texts)):
        return "comparison"
    if not value_count and (_names_a_total(texts) or names.role is Role.LABEL):
        return "budget"
    if names.role in (Role.POINT, Role.SETTING) or value_count > 1:
        return "comparison"
    return _by_other_columns(layout, names) if layout.first(*UNCERTAINTIES) else None


def _by_other_columns(layout: Layout, names: Column) -> TableKind | None:
    """Uncertainties with no values are a budget, and names with no heading laboratories."""
    if not _may_have_values(layout) or any(map(_ONLY_IN_BUDGETS.match, names.contents.texts)):
        return "budget"
    return None if names.title else "comparison"


def _may_have_values(layout: Layout) -> bool:
    others = layout.with_role(None, Role.SETTING, Role.POINT)
    return bool(layout.first(Role.VALUE)) or any(each.contents.is_numeric for each in others)


def _names_a_total(texts: list[str]) -> bool:
    totals = filter(None, map(named_total, texts))
    return any(total.certain and total.kind != "count" for total in totals)


def _are_results_of_one_quantity(layout: Layout, evidence: Evidence, names: Column) -> bool:
    """Whether three or more different values agree roughly, and no name is a budget's."""
    value, uncertainty = layout.first(Role.VALUE), layout.first(*UNCERTAINTIES)
    if not (value and uncertainty) or _has_names_of_a_budget(names):
        return False
    values = [x.value for x, _ in evidence.rows_with(value, uncertainty)]
    if len(set(values)) < max(3, len(values) / 2) or 0 in values:
        return False
    return max(distances(evidence, value, uncertainty)) <= _FARTHEST_RESULT


def _has_names_of_a_budget(names: Column) -> bool:
    texts = [text for text in names.contents.texts if not re.fullmatch(r"\w{0,3} ?\d*", text)]
    return _names_a_total(texts) or any(map(sounds_like_component, texts))
