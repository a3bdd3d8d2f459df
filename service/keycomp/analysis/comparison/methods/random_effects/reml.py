"""The random-effects mean by restricted maximum likelihood."""

from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.random_effects import WEIGHTS, by_estimator
from keycomp.analysis.cost import methods as costs
from keycomp.core.estimators.random_effects.reml import reml

METHOD = ReferenceMethod(
    by_estimator(reml),
    description="the random-effects mean by restricted maximum likelihood",
    equations=f"τ² maximises Σ ln w_i − ln Σ w_i − Σ w_i (x_i − x_ref)². {WEIGHTS}",
    citation="D. A. Harville, Journal of the American Statistical Association 72 (1977) 320",
    cost=costs.dark_uncertainty_search,
    needs_independent=True,
    fewest_contributors=2,
)
