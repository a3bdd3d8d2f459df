"""The robust mean of proficiency testing."""

from keycomp.analysis.comparison.methods.equations import (
    CONSISTENCY,
    differences,
    reference_variance,
)
from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.robust.scale import by_scale
from keycomp.analysis.cost import methods as costs
from keycomp.core.estimators.robust import algorithm_a
from keycomp.text.equations import Equation
from keycomp_schemas import Reference


def _equations(reference: Reference) -> list[Equation]:
    return [
        CONSISTENCY,
        Equation(
            "Each value is pulled in to within 1.5 robust standard deviations $s$.",
            r"y_i = \min\left(\max\left(x_i, x_\mathrm{ref} - 1.5 s\right), "
            r"x_\mathrm{ref} + 1.5 s\right)",
        ),
        Equation(
            "Those values give a new mean and a new $s$. Both steps are repeated until they "
            "settle.",
            r"x_\mathrm{ref} = \frac{\sum_i{y_i}}{n}, \quad "
            r"s = 1.134 \sqrt{\frac{\sum_i{\left(y_i - x_\mathrm{ref}\right)^2}}{n - 1}}",
        ),
        *reference_variance(reference, r"\frac{\left(1.25 s\right)^2}{n}"),
        *differences(reference, independent=True),
    ]


METHOD = ReferenceMethod(
    by_scale(algorithm_a, 1.25),
    description="the robust mean of Algorithm A",
    equations=_equations,
    citation="ISO 13528:2022, annex C",
    cost=costs.algorithm_a,
    needs_independent=True,
    fewest_contributors=2,
    weighted_sum=False,
    from_scatter=True,
    always_independent=True,
)
