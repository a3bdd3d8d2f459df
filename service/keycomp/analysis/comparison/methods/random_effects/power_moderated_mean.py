"""The power-moderated mean."""

from keycomp.analysis.comparison.methods.equations import (
    CONSISTENCY,
    WEIGHTED_SUM,
    differences,
    reference_variance,
)
from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.random_effects import by_estimator
from keycomp.analysis.cost import methods as costs
from keycomp.core.estimators.random_effects.power_moderated_mean import power_moderated_mean
from keycomp.text.equations import Equation
from keycomp_schemas import Reference


def _equations(reference: Reference) -> list[Equation]:
    return [
        CONSISTENCY,
        Equation(
            r"The dark uncertainty $\tau$ is that of Mandel and Paule. $S^2$ is a typical variance "
            "of one result, and $s$ is the sample standard deviation of the values.",
            r"S^2 = \max\left(s^2, \frac{n}{\sum_i{1 / (u_i^2 + \tau^2)}}\right)",
        ),
        Equation(
            r"The power $\alpha$ moderates the weights, the more so the fewer the results.",
            r"\alpha = 2 - \frac{3}{n}, \quad "
            r"g_i = \frac{1}{S^2} \left(\frac{S^2}{u_i^2 + \tau^2}\right)^{\alpha / 2}",
        ),
        WEIGHTED_SUM,
        *reference_variance(reference, r"\frac{1}{\sum_i{g_i}}"),
        *differences(reference),
    ]


METHOD = ReferenceMethod(
    by_estimator(power_moderated_mean),
    description="the power-moderated mean of Pommé and Keightley",
    equations=_equations,
    citation="S. Pommé and J. Keightley, Metrologia 52 (2015) S200",
    cost=costs.dark_uncertainty_search,
    needs_independent=True,
    fewest_contributors=2,
)
