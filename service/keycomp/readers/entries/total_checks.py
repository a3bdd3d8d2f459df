"""The totals that a budget prints, against its components."""

from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.words import says_expanded
from keycomp.readers.layouts.budgets.sums import Row, Sum
from keycomp.readers.layouts.budgets.totals import Totals
from keycomp.readers.layouts.budgets.verdicts import Kind
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import Table
from keycomp.text.phrases import clipped

# Chances of an accidental fit that are too high for a question, and too low for silence.
_NOTABLE, _NOTABLE_IF_ORDINARY = 0.25, 0.03
# The factor that is shown, and the least and the most that would agree.
_Factors = tuple[float, float, float]


def check_totals(table: Table, totals: Totals) -> None:
    for row in totals.rows:
        verdict = totals.of(row)
        covered = verdict.covers if verdict.is_total else None
        for point, found in enumerate(row.printed):
            if not covered or found is None or not covered.terms[point][0]:
                continue
            printed, column = found
            if verdict.kind is Kind.EXPANDED:
                factor, least, most = _factors_of_expanded(totals, row, point)
            else:
                factor = least = most = _factor_of_column(table, column, covered, point, printed)
            agrees = covered.miss(point, printed, least) <= 1
            agrees &= covered.miss(point, printed, most) >= -1
            recomputed, what = factor * covered.root(point), "the total of its components"
            table.check((row.index, column), printed.value, recomputed, agrees, what)


def warn_of_possible_totals(table: Table, totals: Totals) -> None:
    """Name each component that equals a sum of others, unless a printed total needs it."""
    for row in [] if totals.closely else totals.components:
        if _may_be_a_total(row, totals.of(row).covers):
            table.notices.warn(
                "possible_total",
                f'{table.grid.row_name(row.index)} ("{clipped(row.label)}") counts, though it '
                "equals the root sum of squares of others. If it is their total, set "
                f"skip_rows={table.grid.row_label(row.index)}.",
            )


def _may_be_a_total(row: Row, covered: Sum | None) -> bool:
    """A total may fill one further column, such as that of u, but seldom more."""
    chance = covered.chance(row) if covered and len(row.described) < 2 else None
    notable = _NOTABLE_IF_ORDINARY if row.ordinary else _NOTABLE
    return chance is not None and chance < notable and not row.is_settled


def _factors_of_expanded(totals: Totals, row: Row, point: int) -> _Factors:
    """With no k, it may be Student's t; and a k of 2.0 may be 1.96."""
    counts = (each for each in totals.rows if totals.of(each).kind is Kind.COUNT)
    of_k = (each.printed[point] for each in counts if each.label.lower().startswith(("k", "cover")))
    beside = next(of_k, None)
    k = coverage_factor_in(row.label) or (beside and beside[0].value)
    return (k, 0.97 * k, 1.03 * k) if k else (2.0, 1.96, 2.6)


def _factor_of_column(
    table: Table, index: int, covered: Sum, point: int, printed: Reading
) -> float:
    """Under expanded uncertainties, their total may be expanded too."""
    columns = table.layout.with_role(Role.EXPANDED, Role.CONTRIBUTION)
    own = next((each for each in columns if each.index == index), None)
    factor = own and _factor_of(table, own)
    return factor if factor and abs(covered.miss(point, printed)) > 1 else 1.0


def _factor_of(table: Table, column: Column) -> float | None:
    if column.role is Role.CONTRIBUTION and not says_expanded(column.title):
        return column.factor
    return column.factor or table.options.coverage_factor or table.factor_in_title
