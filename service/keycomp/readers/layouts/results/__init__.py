"""The layout of a table of results."""

from keycomp.readers.layouts import common
from keycomp.readers.layouts.evidence import Rule
from keycomp.readers.layouts.results import (
    coverage,
    leftovers,
    names,
    parts,
    scales,
    uncertainties,
    values,
)

# These give no role, so they hold too where the user has named the columns.
UNIT_RULES: tuple[Rule, ...] = (
    scales.symbol_over_a_unit,
    scales.symbol_in_brackets,
    scales.units_of_both_in_title,
    scales.unit_of_values_in_title,
)
# Each sees the layout that those before it have left.
RULES: tuple[Rule, ...] = (
    common.shifted_headings,
    values.alternate_rows,
    values.symbols_of_elements,
    values.quantity_named_like_a_role,
    leftovers.conditions_with_an_uncertainty,
    leftovers.loose_headings,
    leftovers.qualifiers_and_remarks,
    common.columns_of_units,
    common.coverage_in_words,
    uncertainties.sides_that_are_points,
    coverage.half_of_the_expanded,
    coverage.one_twice_another,
    values.values_of_someone_else,
    values.readings_beside_their_mean,
    uncertainties.from_other_columns,
    values.before_uncertainties,
    values.anywhere,
    coverage.standard_above_expanded,
    coverage.standard_or_expanded,
    coverage.types_under_a_factor,
    coverage.small_u_said_to_be_expanded,
    *UNIT_RULES,
    common.power_of_ten_either_way,
    names.points_in_the_first_column,
    names.tables_side_by_side,
    names.citations,
    names.laboratories,
    names.summaries_across,
    names.further_artefacts,
    names.settings,
    names.numbers_that_name_rows,
    names.measurands,
    leftovers.flags,
    leftovers.coverage_factors,
    leftovers.unread_points,
    parts.several_for_one_value,
    values.without_uncertainty,
    parts.total_of_more_than_the_types,
    parts.further_uncertainty,
    common.multipliers,
    common.repeated_blocks,
    scales.in_doubt,
    scales.far_from_the_scatter,
    leftovers.the_rest,
)
