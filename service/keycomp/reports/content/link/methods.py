"""The link methods, in words and equations."""

from dataclasses import dataclass

from keycomp.reports.content.parts.methods import GUM
from keycomp.text.equations import Equation
from keycomp_schemas.choices import LinkMethod

OFFSET_IN_WORDS = (
    "Each linking laboratory gives a difference: its degree of equivalence in the key comparison "
    "minus its regional one. The offset is the weighted mean of these, and is added to each other "
    "regional degree of equivalence."
)
CROSS_PAIRS = Equation(
    "A pair across the two comparisons is a linked degree of equivalence minus one of the key "
    "comparison. Their variances add."
)
_OFFSET = r"\Delta = \sum_i{w_i (D_i - d_i)}"
_BY_VARIANCES = (
    Equation(
        r"The weights $w_i$ sum to 1 over the linking laboratories, and give the offset $\Delta$.",
        rf"w_i = \frac{{1 / v_i}}{{\sum_j{{1 / v_j}}}}, \quad {_OFFSET}, \quad "
        r"u^2(\Delta) = \frac{1}{\sum_i{1 / v_i}}",
    ),
    Equation(
        "Any other laboratory's regional degree of equivalence $d$ becomes $D$. The offset is "
        "taken as independent of it.",
        r"D = d + \Delta, \quad u^2(D) = u^2(d) + u^2(\Delta)",
    ),
)
_NOTATION = (
    "A linking laboratory has the degree of equivalence $D_i$ in the key comparison, and $d_i$ in "
    "the regional one."
)


@dataclass(frozen=True)
class LinkWords:
    weights: str
    """A sentence on how the differences are weighted. `{correlation}` is the request's."""
    equations: tuple[Equation, ...]
    citation: str
    uses_link_uncertainties: bool = False


LINK_METHODS: dict[LinkMethod, LinkWords] = {
    "weighted_difference": LinkWords(
        "A difference has the sum of the two variances.",
        (
            Equation(
                f"{_NOTATION} Their difference has the variance $v_i$.",
                "v_i = u^2(D_i) + u^2(d_i)",
            ),
            *_BY_VARIANCES,
        ),
        "L. Di Lillo, SIM.EM-K12: final report, INTI, 2014",
    ),
    "reproducibility": LinkWords(
        "A difference has the variances of the two transfers, and twice that of the laboratory's "
        "reproducibility.",
        (
            Equation(
                f"{_NOTATION} The variance $v_i$ of their difference follows from the transfer "
                "uncertainties $T_i$ and $t_i$ of the two comparisons, and the reproducibility "
                "$r_i$.",
                "v_i = T_i^2 + t_i^2 + 2 r_i^2",
            ),
            *_BY_VARIANCES,
        ),
        "Y.-C. Wei and H.-D. Yeh, APMP.EM-K9: final report, CMS/ITRI",
        uses_link_uncertainties=True,
    ),
    "least_squares": LinkWords(
        "The weights and all uncertainties come from the full covariance, with a correlation of "
        "{correlation} between a laboratory's two results.",
        (
            Equation(
                f"{_NOTATION} The weights $w_i$ are those of generalised least squares, and sum to "
                r"1. They give the offset $\Delta$.",
                _OFFSET,
            ),
            Equation(
                "Any other laboratory's regional degree of equivalence $d$ becomes $D$. Its "
                "uncertainty is propagated from the reported results.",
                r"D = d + \Delta",
            ),
        ),
        GUM,
    ),
}
