"""A solution as the sections of an answer, in the user's unit. Each gives one entry a point."""

from collections.abc import Iterator

import numpy as np

from keycomp.analysis.answers import Fields, nullable, quantities
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.solver import Solver
from keycomp.analysis.comparison.traceability import with_direct_pairs
from keycomp.core.coverage import Expansion
from keycomp.core.steps.merging import largest_fn
from keycomp_schemas.evaluation import Pairwise


def reference_values(solution: Solution, expansion: Expansion) -> list[list[Fields]]:
    scale = solution.corrected.scale
    points = quantities(solution.reference.summary(expansion).unscaled(scale, solution.centre))
    for point in points:
        for fields, artefact in zip(point, solution.artefacts, strict=True):
            fields["artefact"] = artefact
    if solution.dark_variance is not None:
        for point, dark in zip(points, np.sqrt(solution.dark_variance) * scale, strict=True):
            point[0]["dark_uncertainty"] = float(dark)
    return points


def excluded(solver: Solver) -> list[list[Fields]]:
    layout = solver.results.layout
    return [
        [{"lab": layout.lab(column), "artefact": layout.artefact(column)} for column in columns]
        for columns in solver.selection.excluded
    ]


def corrected_results(solution: Solution, expansion: Expansion) -> list[list[Fields]]:
    results = solution.corrected
    centre = results.centre[:, results.layout.artefact_of]
    points = quantities(results.estimates.summary(expansion).unscaled(results.scale, centre))
    labels = results.layout.labels()
    for point in points:
        for fields, (lab, artefact) in zip(point, labels, strict=True):
            fields["lab"], fields["artefact"] = lab, artefact
    return points


def degrees_of_equivalence(
    solver: Solver, solution: Solution, expansion: Expansion
) -> list[list[Fields]]:
    points = _against(solution, solution, expansion)
    for lab, without in left_out(solver):
        for point, alternative in zip(points, _against(without, solution, expansion), strict=True):
            point[lab] = alternative[lab]
        del without  # Its draws, before the next are made.
    return points


def left_out(solver: Solver) -> Iterator[tuple[int, Solution]]:
    """Nothing unless leave_one_out is set, or if the reference value rests on no laboratory."""
    if solver.reference.leave_one_out and solver.reference.method != "assigned":
        yield from solver.leaving_each_out()


def _against(solution: Solution, whole: Solution, expansion: Expansion) -> list[list[Fields]]:
    """Degrees of equivalence from `solution`, marked with who contributes to the `whole`."""
    layout, scale = solution.corrected.layout, solution.corrected.scale
    starts = layout.starts
    points = quantities(solution.equivalence.summary(expansion).unscaled(scale), with_en=True)
    contributes = np.logical_or.reduceat(whole.contributing, starts, axis=1).tolist()
    for point, marks in zip(points, contributes, strict=True):
        for fields, lab, mark in zip(point, layout.labs, marks, strict=True):
            fields["lab"], fields["in_reference"] = lab, mark
    if solution.by_artefact is None:
        return points

    parts = quantities(solution.by_artefact.summary(expansion).unscaled(scale), with_en=True)
    fn = largest_fn(solution.by_artefact, layout.lab_of, expansion)
    bounds, labels = [*starts.tolist(), len(layout)], layout.labels()
    rows = zip(points, parts, whole.contributing.tolist(), nullable(fn), strict=True)
    for point, own, marks, worst in rows:
        for fields, (_, artefact), mark in zip(own, labels, marks, strict=True):
            fields["artefact"], fields["in_reference"] = artefact, mark
        for row, fields in enumerate(point):
            fields["fn"], fields["by_artefact"] = worst[row], own[bounds[row] : bounds[row + 1]]
    return points


def pairwise(solver: Solver, solution: Solution, expansion: Expansion) -> list[Pairwise]:
    plan, results = solver.plan, solution.corrected
    pairs = solution.comparable.pair_summary(expansion).unscaled(results.scale)
    if plan.request.traceability and plan.request.traceability_scope == "direct_pairs":
        u = np.sqrt(results.estimates.variance) * results.scale[:, None]
        pairs = with_direct_pairs(plan, solver.stack, pairs, u)
    expanded, en = pairs.expanded_uncertainty, pairs.en
    # Checked here as arrays, which spares pydantic a visit to every cell.
    if not np.isfinite(pairs.value).all() or not np.isfinite(expanded).all() or np.isinf(en).any():
        raise OverflowError
    matrices = zip(
        pairs.value.tolist(),
        pairs.standard_uncertainty.tolist(),
        expanded.tolist(),
        nullable(en),
        strict=True,
    )
    return [
        Pairwise.model_construct(
            labs=list(results.layout.labs),
            value=value,
            standard_uncertainty=standard,
            expanded_uncertainty=expanded,
            en=en,
        )
        for value, standard, expanded, en in matrices
    ]
