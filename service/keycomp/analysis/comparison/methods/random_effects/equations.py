"""The equations that the random-effects methods share."""

from keycomp.analysis.comparison.methods.equations import (
    WEIGHTED_SUM,
    differences,
    differences_in_general,
    reference_variance,
)
from keycomp.text.equations import Equation
from keycomp_schemas import Reference

KNAPP_HARTUNG = "G. Knapp and J. Hartung, Statistics in Medicine 22 (2003) 2693"
DARK_WEIGHTS = Equation(
    r"Each result's variance is widened by that of the dark uncertainty $\tau$.",
    r"g_i = \frac{1}{u_i^2 + \tau^2}",
)


def with_dark_weights(reference: Reference, *about_tau: Equation) -> list[Equation]:
    """The mean under the widened variances. `about_tau` may speak of that mean."""
    return [
        DARK_WEIGHTS,
        WEIGHTED_SUM,
        *about_tau,
        *reference_variance(reference, r"\frac{1}{\sum_i{g_i}}"),
        *differences(reference),
    ]


def with_laboratory_effects(reference: Reference, about_tau: str) -> list[Equation]:
    """For any covariance. `about_tau` ends a sentence that starts with τ."""
    words = (
        r"Each laboratory has one dark effect on all its results, with the standard deviation "
        r"$\tau$. The results' covariance is then $\mathbf{V} + \tau^2 \mathbf{Z} "
        r"\mathbf{Z}^\mathrm{T}$, where $\mathbf{Z}$ marks whose each result is, and $\mathbf{V}$ "
        r"is without the errors of rates and coefficients. The reference value is the generalised "
        rf"least-squares fit under that covariance, and $\tau$ {about_tau}"
    )
    return [Equation(words), *differences_in_general(reference)]
