"""The Mandel-Paule mean."""

from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.random_effects import WEIGHTS, by_estimator
from keycomp.analysis.cost import methods as costs
from keycomp.core.estimators.random_effects.mandel_paule import mandel_paule

METHOD = ReferenceMethod(
    by_estimator(mandel_paule),
    description="the Mandel-Paule random-effects mean",
    equations=f"τ² solves Σ (x_i − x_ref)²/(u_i² + τ²) = n − 1, or is 0. {WEIGHTS}",
    citation="R. C. Paule and J. Mandel, Journal of Research of the NBS 87 (1982) 377",
    cost=costs.dark_uncertainty_search,
    needs_independent=True,
    fewest_contributors=2,
)
