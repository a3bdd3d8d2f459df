"""The equations and references of the options that a comparison uses."""

from keycomp.analysis.comparison import METHODS
from keycomp.reports.content.comparison.assumptions import comparison_in_words
from keycomp.reports.document import Block, Items
from keycomp_schemas import Comparison

GUM = "JCGM 100:2008, Guide to the expression of uncertainty in measurement"
_COX = "M. G. Cox, Metrologia 39 (2002) 589"
_GUIDANCE = "CCQM guidance note CCQM/13-22 (2013)"
_SUBSET = "M. G. Cox 2007, on the largest consistent subset"


def blocks(request: Comparison) -> list[Block]:
    reference, asked = request.reference, request.consequences
    method = METHODS[reference.method]
    independent = reference.doe_uncertainty == "independent" or method.always_independent
    predictive = independent and reference.method == "hierarchical_bayes"
    stating = [result.has_uncertainty for result in request.results]
    options: list[tuple[object, str, str]] = [
        (True, f"Reference value: {method.equations}", method.citation),
        (
            reference.cut_off,
            "Cut-off: w_i ∝ 1/(max(u_i, c)² + u_transfer²).",
            "CCPR-G2, Guidelines for CCPR key comparison report preparation",
        ),
        (
            reference.uncertainty != "propagated" and reference.method == "weighted_mean",
            "From the scatter: the variance that the results' own errors give x_ref is multiplied "
            "by χ² over its degrees of freedom, and has as many.",
            "R. T. Birge, Physical Review 40 (1932) 207",
        ),
        (
            reference.uncertainty != "propagated" and reference.method != "weighted_mean",
            "From the scatter of independent results: u_ref² = Σ w_i (x_i − x_ref)²/(n − 1), with "
            "weights that sum to 1 and n − 1 degrees of freedom.",
            "G. Knapp and J. Hartung, Statistics in Medicine 22 (2003) 2693",
        ),
        (
            any(stating),
            "Consistency: χ² = rᵀ V⁻¹ r, for the contributors' residuals r and covariance V.",
            _COX,
        ),
        (
            reference.exclusion == "largest_consistent_subset",
            "Exclusion: of the largest subsets that pass, the one with the smallest χ².",
            _SUBSET,
        ),
        (
            any(stating)
            and not independent
            and not reference.sampled
            and not reference.leave_one_out,
            "Degree of equivalence: d_i = x_i − x_ref. For an independent result of weight w_i, "
            "u²(d_i) = (1 − 2 w_i) u_i² + u_ref², where u_i² holds any dark uncertainty that "
            "counts.",
            _COX,
        ),
        (
            any(stating) and not predictive and (independent or reference.leave_one_out),
            "Degree of equivalence: d_i = x_i − x_ref. For an independent result, u²(d_i) = u_i² + "
            "u_ref², where u_i² holds any dark uncertainty that counts.",
            _GUIDANCE,
        ),
        (
            predictive,
            "Degree of equivalence: d_i = x_i − ξ_i, with ξ_i = μ + λ + ε_i mixed over the "
            "posterior.",
            method.citation,
        ),
        (
            any(stating),
            "Pairs: d_ij = d_i − d_j, and u²(d_ij) = u²(d_i) + u²(d_j) − 2 cov(d_i, d_j), as "
            "propagated.",
            GUM,
        ),
        (
            request.drift,
            "Drift: b Δt is subtracted. Two results gain the covariance Δt_i Δt_j u²(b), and each "
            "the square of the instability.",
            GUM,
        ),
        (
            request.traceability,
            "Traceability: a laboratory and its source share the variance that it inherits.",
            GUM,
        ),
        (
            request.coverage.probability,
            "Effective degrees of freedom: ν = u⁴ / Σ (v_g²/ν_g), over the variances v_g of the "
            "laboratories.",
            GUM,
        ),
        (
            "cmc" in asked,
            "CMC: consistent is the root of u_i² + max(0, d²/k² − u²(d))/(1 − w_i)². Quadrature is "
            "u_i if |En| ≤ 1, and else the root of u_i² + d². Here u(d) and En leave out the "
            "laboratory's own dark uncertainty.",
            "",
        ),
        (
            "proficiency" in asked or not all(stating),
            "Scores: z = d/σ, z′ = d/√(σ² + u_ref²) and zeta = d/u(d).",
            "ISO 13528:2022",
        ),
    ]
    used = [(words, citation) for applies, words, citation in options if applies]
    citations = dict.fromkeys(each for _, citation in used for each in citation.split("; ") if each)
    return [
        *comparison_in_words(request),
        Items("Equations", [words for words, _ in used], equations=True),
        Items("References", [f"{citation}." for citation in citations]),
    ]
