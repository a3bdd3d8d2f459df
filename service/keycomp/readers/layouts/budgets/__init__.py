"""The layout of a budget."""

from keycomp.readers.layouts.budgets import by_totals, columns, factors, products, uncertainties
from keycomp.readers.layouts.common import alignment, scaling, skipping, unread_words
from keycomp.readers.layouts.evidence import Rule

# Each sees the layout that those before it have left.
RULES: tuple[Rule, ...] = (
    alignment.shifted_headings,
    columns.names,
    columns.points_with_nothing_in_common,
    columns.column_of_points,
    columns.values_with_their_uncertainties,
    scaling.coverage_in_words,
    columns.types_and_distributions,
    scaling.columns_of_units,
    columns.points_with_no_role,
    columns.loose_headings,
    factors.weights,
    products.shares_of_the_variance,
    products.squares_of_the_products,
    products.by_products,
    factors.sensitivities_held_already,
    columns.values_with_divisors,
    columns.standard_or_expanded,
    unread_words.words_of_coverage,
    uncertainties.unread_points,
    by_totals.by_printed_total,
    by_totals.columns_that_give_their_totals,
    by_totals.further_totals,
    uncertainties.where_the_others_have_gaps,
    uncertainties.no_uncertainty,
    columns.values_in_words,
    columns.further_values,
    uncertainties.uncertainty_of_no_kind,
    factors.factor_with_nothing_to_expand,
    factors.note_on_coverage,
    uncertainties.signed_uncertainties,
    factors.unknown_factor,
    factors.unused_divisors,
    factors.sensitivities_in_words,
    factors.factors_below_one,
    uncertainties.only_shares,
    uncertainties.correlations,
    alignment.unknown_in_pasted_text,
    scaling.multipliers,
    skipping.repeated_blocks,
    columns.the_rest,
)
