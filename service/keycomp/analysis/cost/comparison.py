"""What the parts of a comparison cost."""

from collections.abc import Callable
from dataclasses import dataclass

from keycomp.analysis.cost.methods import MethodCost, PointSize
from keycomp.analysis.cost.units import PER_POINT, PER_RESULT, PER_STACK
from keycomp_schemas import Comparison, Drift, Reference

# A link of traceability costs as much as this many correlations.
_OPTIONS_PER_LINK = 10


@dataclass(frozen=True)
class StackSize:
    points: int
    labs: int
    artefacts: int
    results: int
    """The columns of its arrays, gaps included."""
    mean_results: float
    """Those that a point really has, on average."""
    with_finite_dof: int
    corrections: int
    correlations: int
    traceability_links: int


@dataclass(frozen=True)
class MethodTraits:
    cost: Callable[[PointSize, Reference], MethodCost]
    takes_repeats: bool
    one_point_at_a_time: bool
    leaves_out_in_closed_form: bool


def stack_work(
    request: Comparison, reference: Reference, size: StackSize, method: MethodTraits, *, pairs: bool
) -> float:
    """The work of solving one stack of `request`, with `reference` in place of its own."""
    options = size.correlations + len(request.bridges or ())
    options += _OPTIONS_PER_LINK * size.traceability_links
    dense = bool(
        size.results > size.labs
        or size.artefacts > 1
        or options
        or size.corrections
        or request.drift
        or method.takes_repeats
    )
    fit = 30 * size.mean_results**2 + (0.5 * size.results**3 if dense else 0)
    fit *= 1 + len(reference.conventions) + (1 if request.consequences else 0)
    point = _point_work(request, size, dense=dense, pairs=pairs) + 100 * options

    results = size.mean_results if method.one_point_at_a_time else size.results
    draws = request.monte_carlo.draws
    more = method.cost(
        PointSize(results, size.with_finite_dof, dense, pairs, draws, fit), reference
    )
    fits = 1
    if reference.leave_one_out and (dense or not method.leaves_out_in_closed_form):
        fits += size.labs
    # A CMC is fitted again without τ, and independent draws are made again without shared errors.
    if "cmc" in request.consequences and reference.dark_uncertainty_in_doe:
        fits *= 2
    if reference.sampled and reference.conventions and (size.corrections or request.drift):
        fits *= 2
    setup = PER_STACK + 2e3 * options + more.per_stack
    return fits * setup + size.points * (point + more.per_point + fits * (fit + more.per_fit))


def _point_work(request: Comparison, size: StackSize, *, dense: bool, pairs: bool) -> float:
    """The work at one point that does not depend on the reference method."""
    passes = 1 + len(request.consequences) + (1 if request.transfer_uncertainties else 0)
    work = PER_POINT + (passes * PER_RESULT + 500 * size.corrections) * size.mean_results
    work += size.results**2 * (size.corrections + 10 * len(request.bridges or ()))
    if pairs:
        work += 0.2 * size.results**3
    needs_effective_dof = size.with_finite_dof and request.coverage.factor is None
    if needs_effective_dof and (dense or pairs):
        work += 1000 * size.results**2
    if needs_effective_dof and dense:
        work += 30 * size.labs * size.results**2
    return work


def drift_work(drift: Drift, artefacts: int) -> float:
    terms = sum(len(entry.terms) for entry in drift.derived_points or ())
    return 4e4 * len(drift.stability or ()) + 1e4 * (len(drift.rates or ()) + terms * artefacts)


def symmetry_test_work(results: int, draws: int) -> float:
    return 100 * draws * results


def audit_rows_work(rows: int, evaluations: int) -> float:
    """Finding the printed numbers in each evaluation. Reading and judging them is as ten more."""
    return 2e3 * rows * (evaluations + 10)
