"""The equations and references of the options that a comparison uses."""

from collections.abc import Iterator, Sequence

from keycomp.analysis.comparison import EXCLUSIONS, METHODS
from keycomp.reports.content.comparison.points import Point
from keycomp.reports.content.comparison.statements import quantities_by_draws
from keycomp.reports.content.parts.methods import GUM, WELCH_SATTERTHWAITE
from keycomp.text.equations import Equation
from keycomp_schemas import Comparison

_NOTATION = (
    "A result, as it is compared, has the value $x_i$ and the standard uncertainty $u_i$. "
    r"The reference value is $x_\mathrm{ref}$."
)
_SUMS = "A sum over $i$ or $j$ is over the $n$ results that contribute to it."
_IF_NOT_INDEPENDENT = Equation(
    "What follows is for independent results on one artefact. Here the same steps are taken for "
    "each artefact, and the uncertainties are propagated with the results' full covariance."
)
_DRIFT = Equation(
    r"A reported result $y_i$ was measured $\Delta t_i$ years after the reference date. Its "
    "artefact has the rate $b$ and the instability $s$. The rate's error is common to all results "
    "on that artefact.",
    r"x_i = y_i - b \Delta t_i, \quad u_i^2 = u^2(y_i) + u^2(b) \Delta t_i^2 + s^2",
)
_REPEATS = Equation("A laboratory's repeats on one artefact are then replaced by their plain mean.")
_MERGING = Equation(
    r"The vector $\mathbf{d}$ holds one laboratory's degrees of equivalence on its artefacts, with "
    r"the propagated covariance matrix $\mathbf{V}_d$. They are merged into their least-squares "
    r"mean. $\mathbf{e}$ is a vector of ones. An artefact whose reference value the laboratory "
    r"sets alone is left out.",
    r"\bar{d} = \frac{\mathbf{e}^\mathrm{T} \mathbf{V}_d^{-1} \mathbf{d}}"
    r"{\mathbf{e}^\mathrm{T} \mathbf{V}_d^{-1} \mathbf{e}}",
)
_EN = Equation(
    "The expanded uncertainty has the coverage factor $k$.",
    r"U(d_i) = k u(d_i), \quad E_\mathrm{n} = \frac{d_i}{U(d_i)}",
)
_DEGREES_OF_FREEDOM = Equation(
    r"The effective degrees of freedom $\nu$ of a quantity with the standard uncertainty $u$ are "
    r"those of Welch and Satterthwaite. Each laboratory gives it the variance $q_i$, with $\nu_i$ "
    "degrees of freedom.",
    WELCH_SATTERTHWAITE,
)
_PAIRS = Equation(
    "A pair is the difference of two degrees of equivalence with one and the same reference "
    "value. In its uncertainty, what the two have in common cancels."
)
_DIRECT_PAIRS = Equation(
    "Between a laboratory and its source, the variances of their own errors are subtracted and "
    "not added. If the inherited part is stated, twice its variance is taken from their sum."
)
_CMC = [
    Equation(
        r"The consistent uncertainty $u_\mathrm{c}$ is the laboratory's own $s_i$, raised until "
        "|En| is 1 with the weights held. The share $a_i$ of its own error reaches $d_i$. Here "
        "$u(d_i)$ and En leave out any dark uncertainty of the laboratory.",
        r"u_\mathrm{c}^2 = s_i^2 + \frac{\max\left(0, d_i^2 / k^2 - u^2(d_i)\right)}{a_i^2}",
    ),
    Equation(
        r"The uncertainty by quadrature $u_\mathrm{q}$ is $s_i$ if |En| is at most 1. Otherwise:",
        r"u_\mathrm{q}^2 = s_i^2 + d_i^2",
    ),
]
_SCORES = Equation(
    r"The scores use the standard deviation for proficiency assessment $\sigma$.",
    r"z = \frac{d_i}{\sigma}, \quad z' = \frac{d_i}{\sqrt{\sigma^2 + u_\mathrm{ref}^2}}",
)
_ZETA = Equation("The zeta score uses the uncertainties.", r"\zeta = \frac{d_i}{u(d_i)}")


def equations_of(request: Comparison, points: Sequence[Point]) -> Iterator[Equation]:
    method = METHODS[request.reference.method]
    judged = [d for point in points for d in point.answer.degrees_of_equivalence]
    yield Equation(f"{_NOTATION} {_SUMS}" if method.from_results else _NOTATION)
    if request.drift:
        yield _DRIFT
    if not method.takes_repeats and any(point.has_repeats for point in points):
        yield _REPEATS
    yield from (
        each for each in _of_method(request, points) if judged or not each.needs_uncertainties
    )
    if not method.ties_artefacts and any(d.by_artefact for d in judged):
        yield _MERGING
    if judged:
        yield _EN
    if request.coverage.probability and not quantities_by_draws(points):
        yield _DEGREES_OF_FREEDOM
    if judged and any(getattr(point.answer, "pairwise", None) for point in points):
        yield _PAIRS
        if request.traceability and request.traceability_scope == "direct_pairs":
            yield _DIRECT_PAIRS
    if any(d.cmc for d in judged):
        yield from _CMC
    if _has_scores(points):
        yield _SCORES
    if any(d.zeta is not None for d in judged):
        yield _ZETA


def _of_method(request: Comparison, points: Sequence[Point]) -> list[Equation]:
    reference = request.reference
    method = METHODS[reference.method]
    if _are_independent_on_one_artefact(request, points):
        return method.equations(reference)
    in_general = method.equations_in_general(reference)
    return in_general or [_IF_NOT_INDEPENDENT, *method.equations(reference)]


def _are_independent_on_one_artefact(request: Comparison, points: Sequence[Point]) -> bool:
    shared_errors = (
        request.correlations
        or request.drift
        or request.bridges
        or (request.traceability and request.traceability_scope == "full")
        or any(entry.coefficient_uncertainty for entry in request.corrections or ())
    )
    unjudged = any(each.in_doe is False for point in points for each in point.corrected)
    if shared_errors or (unjudged and request.same_lab_correlation):
        return False
    return all(len({result.artefact for result in point.results}) == 1 for point in points)


def _has_scores(points: Sequence[Point]) -> bool:
    return any(
        each.z is not None
        for point in points
        for each in (point.answer.scores or point.answer.degrees_of_equivalence)
    )


def citations_of(request: Comparison, points: Sequence[Point]) -> Iterator[str]:
    reference = request.reference
    method = METHODS[reference.method]
    yield method.citation
    if reference.cut_off:
        yield "CCPR-G2, Guidelines for CCPR key comparison report preparation"
    if reference.uncertainty != "propagated" and method.scatter_citation:
        yield method.scatter_citation
    if reference.exclusion and (citation := EXCLUSIONS[reference.exclusion].citation):
        yield citation
    if _has_scores(points) and not method.citation.startswith("ISO 13528"):
        yield "ISO 13528:2022"
    if not method.citation.startswith("JCGM 100"):
        yield GUM
