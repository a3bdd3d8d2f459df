"""The equations that several methods share, for independent results on one artefact."""

from keycomp.text.equations import Equation
from keycomp_schemas import Reference

CONSISTENCY = Equation(
    "The χ² test sets the contributing results against their plain weighted mean $m$. It has "
    "$n - 1$ degrees of freedom.",
    r"m = \frac{\sum_i{x_i / u_i^2}}{\sum_i{1 / u_i^2}}, \quad "
    r"\chi^2 = \sum_i{\frac{\left(x_i - m\right)^2}{u_i^2}}",
    needs_uncertainties=True,
)
WEIGHTED_SUM = Equation(
    "The weights $w_i$ are these, scaled to sum to 1. A result that does not contribute has the "
    "weight 0.",
    r"w_i = \frac{g_i}{\sum_j{g_j}}, \quad x_\mathrm{ref} = \sum_i{w_i x_i}",
)
_SCATTER = r"\frac{\sum_i{w_i \left(x_i - x_\mathrm{ref}\right)^2}}{n - 1}"


def reference_variance(
    reference: Reference, propagated: str, scatter: str = _SCATTER
) -> list[Equation]:
    """The variance of the reference value: `propagated`, from the `scatter`, or the larger."""
    if reference.uncertainty == "propagated":
        words = "The reference value has the standard uncertainty $u_\\mathrm{ref}$."
        return [Equation(words, rf"u_\mathrm{{ref}}^2 = {propagated}")]
    if reference.uncertainty == "dispersion" and scatter == _SCATTER:
        words = r"The scatter gives the reference value its standard uncertainty $u_\mathrm{ref}$."
        return [Equation(words, rf"u_\mathrm{{ref}}^2 = {scatter}")]
    both = Equation(
        r"The stated uncertainties give the reference value the standard uncertainty "
        r"$u_\mathrm{p}$, and the scatter of the results gives it $u_\mathrm{s}$.",
        rf"u_\mathrm{{p}}^2 = {propagated}, \quad u_\mathrm{{s}}^2 = {scatter}",
    )
    if reference.uncertainty == "dispersion":
        return [both, Equation("The second is taken.", r"u_\mathrm{ref} = u_\mathrm{s}")]
    larger = r"u_\mathrm{ref} = \max\left(u_\mathrm{p}, u_\mathrm{s}\right)"
    return [both, Equation("The larger is taken.", larger)]


def differences(reference: Reference, *, independent: bool = False) -> list[Equation]:
    """The degrees of equivalence. Some methods take the reference as `independent` in any case."""
    if reference.leave_one_out:
        return [
            Equation(
                "For a contributor, all this is done again without its result. Its degree of "
                "equivalence is the result minus that reference value, which is independent of it."
            )
        ]
    own = r"u_i^2 + \tau^2" if reference.dark_uncertainty_in_doe else "u_i^2"
    if independent or reference.doe_uncertainty == "independent":
        words = "The reference value counts as independent of each result."
    else:
        words = "Its uncertainty allows for the result's own part in the reference value."
        own = f"(1 - 2 w_i) ({own})" if reference.dark_uncertainty_in_doe else f"(1 - 2 w_i) {own}"
    return [
        Equation(
            f"A degree of equivalence is the result minus the reference value. {words}",
            rf"d_i = x_i - x_\mathrm{{ref}}, \quad u^2(d_i) = {own} + u_\mathrm{{ref}}^2",
            needs_uncertainties=True,
        )
    ]


def differences_by_draws(reference: Reference) -> list[Equation]:
    if reference.leave_one_out or reference.doe_uncertainty == "independent":
        return differences(reference)
    words = "A degree of equivalence and its uncertainty come from the difference in each draw."
    return [Equation(words)]


def differences_in_general(reference: Reference) -> list[Equation]:
    """The same for any covariance, with what a convention does to the reference value."""
    equations = []
    if reference.uncertainty != "propagated":
        limit = ", if that is above 1" if reference.uncertainty == "larger" else ""
        equations.append(
            Equation(
                "The variance that the results' own errors give a reference value is multiplied by "
                f"χ² over its degrees of freedom, for the covariance of this fit{limit}."
            )
        )
    if reference.leave_one_out:
        return [*equations, *differences(reference)]
    words = "A degree of equivalence is the result minus the reference value of its artefact."
    if reference.conventions or reference.dark_uncertainty_in_doe is not None:
        return [*equations, Equation(words, r"d_i = x_i - x_\mathrm{ref}")]
    return [
        Equation(
            f"{words} Its uncertainty allows for their covariance.",
            r"d_i = x_i - x_\mathrm{ref}, \quad "
            r"u^2(d_i) = u_i^2 + u_\mathrm{ref}^2 - 2 \mathrm{cov}(x_i, x_\mathrm{ref})",
        )
    ]
