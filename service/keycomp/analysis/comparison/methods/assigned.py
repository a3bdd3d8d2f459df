"""Reference values from outside the comparison."""

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, ReferenceMethod, SolveOptions
from keycomp.analysis.comparison.methods.weighting import subtract_reference
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Mask
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import about_assigned
from keycomp.errors import InputError
from keycomp.text.equations import Equation
from keycomp.text.phrases import at, on
from keycomp_schemas import Reference


def _fit(results: Results, tested: Mask, options: SolveOptions) -> ReferenceFit:
    entries, first_with = [], []
    for point in results.stack.points:
        seen: dict[int, int] = {}
        for column, artefact in enumerate(results.labels.artefacts):
            entry = options.assigned.find(point, artefact)
            if entry is None:
                message = f"There is no assigned value{on(artefact)}{at(point)}. Add one."
                raise InputError(message, "/reference/values")
            entries.append((entry.value, entry.u, entry.dof or np.inf))
            first_with.append(seen.setdefault(id(entry), column))
    shape, scale = results.centre.shape, results.scale[:, None]
    value, u, dof = np.array(entries).T.reshape(3, *shape)
    # One entry is one error, on however many artefacts it holds.
    sensitivity = np.eye(shape[1])[np.reshape(first_with, shape)]
    source = Source(Owner.REFERENCE, np.square(u / scale), dof)
    reference = Estimates((value - results.centre) / scale, {source: sensitivity})
    differences = subtract_reference(results, results.estimates, reference)
    rows = results.labels.artefact_of
    errors = (sensitivity * (u / scale)[:, None, :])[:, rows]
    tested = tested & results.has_uncertainty
    test = about_assigned(results.estimates, reference.values[:, rows], errors, rows, tested)
    return ReferenceFit(
        results, np.zeros_like(tested), test, reference, differences, results.estimates
    )


def _equations(reference: Reference) -> list[Equation]:
    return [
        Equation(
            "A degree of equivalence is the result minus the assigned value, which is independent "
            "of it.",
            r"d_i = x_i - x_\mathrm{ref}, \quad u^2(d_i) = u_i^2 + u_\mathrm{ref}^2",
            needs_uncertainties=True,
        ),
        Equation(
            r"For the χ² test, $\mathbf{d}$ holds the differences that are tested. Their "
            r"covariance matrix $\mathbf{V}_d$ includes the assigned value's variance. There is "
            "one degree of freedom for each.",
            r"\chi^2 = \mathbf{d}^\mathrm{T} \mathbf{V}_d^{-1} \mathbf{d}",
            needs_uncertainties=True,
        ),
    ]


METHOD = ReferenceMethod(
    _fit,
    description="assigned, and taken as independent of the results",
    equations=_equations,
    citation="JCGM 100:2008, section 5",
    required_field="values",
    fixed_weights=True,
    from_results=False,
    always_independent=True,
)
