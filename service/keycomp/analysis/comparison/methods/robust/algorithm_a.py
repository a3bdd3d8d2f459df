"""The robust mean of proficiency testing."""

from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.robust.scale import by_scale
from keycomp.analysis.cost import methods as costs
from keycomp.core.estimators.robust import algorithm_a

METHOD = ReferenceMethod(
    by_scale(algorithm_a, 1.25),
    description="the robust mean of Algorithm A",
    equations="Each value is pulled in to x* ± 1.5 s*; x* is then their mean and s* is 1.134 times "
    "their standard deviation, until both settle. u_ref = 1.25 s*/√n, and u²(d_i) = u_i² + u_ref² "
    "for every laboratory.",
    citation="ISO 13528:2022, annex C",
    cost=costs.algorithm_a,
    needs_independent=True,
    fewest_contributors=2,
    weighted_sum=False,
    from_scatter=True,
    always_independent=True,
)
