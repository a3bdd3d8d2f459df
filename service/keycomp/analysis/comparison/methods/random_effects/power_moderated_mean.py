"""The power-moderated mean."""

from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.random_effects import by_estimator
from keycomp.analysis.cost import methods as costs
from keycomp.core.estimators.random_effects.power_moderated_mean import power_moderated_mean

METHOD = ReferenceMethod(
    by_estimator(power_moderated_mean),
    description="the power-moderated mean of Pommé and Keightley",
    equations="With α = 2 − 3/n, τ and u_MP from Mandel-Paule, and S² the larger of the sample "
    "variance and n u_MP²: g_i = (S²/(u_i² + τ²))^(α/2) / S², u_ref² = 1/Σ g_i, w_i = g_i u_ref², "
    "and u²(d_i) = (1 − 2 w_i) u_i² + u_ref².",
    citation="S. Pommé and J. Keightley, Metrologia 52 (2015) S200",
    cost=costs.dark_uncertainty_search,
    needs_independent=True,
    fewest_contributors=2,
)
