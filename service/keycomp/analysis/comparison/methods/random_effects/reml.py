"""The random-effects mean by restricted maximum likelihood."""

from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.random_effects import WEIGHTS
from keycomp.analysis.comparison.methods.random_effects.correlated import for_any_covariance
from keycomp.analysis.cost import methods as costs
from keycomp.core.estimators.random_effects.reml import reml, reml_of_contrasts

METHOD = ReferenceMethod(
    for_any_covariance(reml, lambda results, contrasts, dof: reml_of_contrasts(contrasts)),
    description="the random-effects mean by restricted maximum likelihood",
    equations="For independent results on one artefact, τ² maximises Σ ln w_i − ln Σ w_i − "
    f"Σ w_i (x_i − x_ref)². {WEIGHTS} In general, τ² maximises the restricted likelihood under the "
    "covariance V + τ² Z Zᵀ, where Z marks the laboratories, and x_ref is the generalised "
    "least-squares fit under that.",
    citation="D. A. Harville, Journal of the American Statistical Association 72 (1977) 320",
    cost=costs.dark_uncertainty_with_correlations,
    fewest_contributors=2,
)
