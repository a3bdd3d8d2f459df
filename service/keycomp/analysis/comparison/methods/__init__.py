"""Stage 6: the reference values, and the table of the methods that give them."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods import (
    assigned,
    laboratory_effects,
    linear_trend,
    mean,
    weighted_mean,
)
from keycomp.analysis.comparison.methods.conventions import as_independent, with_scatter
from keycomp.analysis.comparison.methods.method import (
    ReferenceFit,
    ReferenceMethod,
    SolveOptions,
    as_linear,
)
from keycomp.analysis.comparison.methods.random_effects import (
    dersimonian_laird,
    hierarchical_bayes,
    mandel_paule,
    power_moderated_mean,
    reml,
)
from keycomp.analysis.comparison.methods.robust import (
    algorithm_a,
    linear_pool,
    median,
    sample_median,
)
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Mask
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.hierarchical_bayes.predictive import Predictive
from keycomp.core.sample import Sample
from keycomp.errors import InputError
from keycomp.text.phrases import on
from keycomp_schemas import Reference
from keycomp_schemas.reference import Method

# In the order of the method comparison.
METHODS: dict[Method, ReferenceMethod] = {
    "weighted_mean": weighted_mean.METHOD,
    "mean": mean.METHOD,
    "median": median.METHOD,
    "dersimonian_laird": dersimonian_laird.METHOD,
    "mandel_paule": mandel_paule.METHOD,
    "reml": reml.METHOD,
    "power_moderated_mean": power_moderated_mean.METHOD,
    "linear_pool": linear_pool.METHOD,
    "hierarchical_bayes": hierarchical_bayes.METHOD,
    "assigned": assigned.METHOD,
    "linear_trend": linear_trend.METHOD,
    "sample_median": sample_median.METHOD,
    "algorithm_a": algorithm_a.METHOD,
    "laboratory_effects": laboratory_effects.METHOD,
}


def reference_values(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    """Fit the request's method, once it is known to apply, and lay any convention over it."""
    reference = options.reference
    method = METHODS[reference.method]
    _require_applicable(results, contributing, reference)
    with results.refusing_singular():
        fit = method.fit(results, contributing, options)
    if reference.uncertainty != "propagated":
        fit = with_scatter(fit, options)
    is_independent = method.always_independent or isinstance(fit.by_convention, Predictive)
    if reference.doe_uncertainty == "independent" and not is_independent:
        fit = as_independent(fit, _with_own_errors_alone(fit, options), options)
    return fit


def _with_own_errors_alone(fit: ReferenceFit, options: SolveOptions) -> Estimates | Sample:
    """The reference value without the errors of rates and coefficients."""
    results, reference = fit.results, fit.reference
    if not isinstance(reference, Sample):
        return as_linear(reference).without(Owner.CORRECTION)
    if results.estimates.only(Owner.CORRECTION).parts:
        # They cannot be taken out of the draws, so those are made again.
        without = replace(results, estimates=results.with_own_errors)
        reference = (
            METHODS[options.reference.method].fit(without, fit.contributing, options).reference
        )
    assert isinstance(reference, Sample)
    return reference


def _require_applicable(results: Results, contributing: Mask, reference: Reference) -> None:
    name, method = reference.method, METHODS[reference.method]
    if results.direct_pairs and len(results.labels.artefacts) > 1:
        raise InputError(
            f"direct_pairs is defined for one artefact, and there are several{results.where()}. "
            'Use the scope "full", or bridge them.',
            "/traceability_scope",
        )
    if method.needs_independent:
        results.require_independent(contributing, name, "/reference", "Use reml or weighted_mean")
    if method.needs_one_artefact and len(results.labels.artefacts) > 1:
        raise InputError(
            f"{name} takes one artefact, and there are {len(results.labels.artefacts)}"
            f"{results.where()}. Use reml, or evaluate each artefact on its own.",
            "/reference",
        )
    fewest, counts = method.fewest_contributors, contributing.sum(axis=1)
    if fewest > 1 and counts.min() < fewest:
        besides = ", besides the one left out" if reference.leave_one_out else ""
        raise InputError(
            f"{name} needs {fewest} or more contributing laboratories{besides}, "
            f"and has {counts.min()}{results.where(counts.argmin())}. "
            "Add some, or use weighted_mean.",
            "/reference",
        )


def require_contributors(
    results: Results, contributing: Mask, reference: Reference, without: str | None = None
) -> None:
    """Refuse an artefact that has no contributor. `without` is the laboratory being left out."""
    labels = results.labels
    measured = contributing @ labels.on_artefact()
    method = METHODS[reference.method]
    if method.pools_artefacts:
        measured = measured | measured.any(axis=1, keepdims=True)
    if measured.all() or not method.from_results:
        return
    point, artefact = np.argwhere(~measured)[0]
    place = f"{on(labels.artefacts[artefact])}{results.where(point)}"
    if without:
        raise InputError(
            f"{without} is the only contributor{place}, so it cannot be left out. "
            "Add a contributor, or turn off leave_one_out.",
            "/reference/leave_one_out",
        )
    labs = labels.named(np.flatnonzero(results.present[point] & (labels.artefact_of == artefact)))
    raise InputError(
        f"No laboratory contributes to the reference value{place}. Let one of those who "
        f"measured it ({labs}) contribute, or remove these results.",
        "/reference/labs" if reference.labs else "/results",
    )
