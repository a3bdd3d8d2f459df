"""Which method to take, after the NIST Decision Tree (Possolo et al. 2021)."""

from collections.abc import Iterator

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.method_comparison.culprit import culprit_in_words
from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.solution import Solution
from keycomp_schemas import Reference

_CHI_SQUARED_LEVEL, _SHAPE_LEVEL = 0.10, 0.05
_LARGER: Fields = {"method": "dersimonian_laird", "uncertainty": "larger"}
_REML: Fields = {"method": "reml", "uncertainty": "larger"}


def candidates(
    point: Fields, requested: Reference, solution: Solution
) -> Iterator[tuple[Fields, str]]:
    """References with their reasons, best first. The last is one that has already been solved."""
    if needed := METHODS[requested.method].required_field:
        reason = f"The request gives {needed}, which only {requested.method} can use."
        yield requested.model_dump(exclude_defaults=True, exclude={"uncertainty"}), reason
        return
    if (solution.selection.contributing & ~solution.results.has_uncertainty).any():
        yield from _without_uncertainties()
        return
    test = point["homogeneity"]
    consistent = test is None or test["p_value"] >= _CHI_SQUARED_LEVEL
    finding = "There are too few contributors to test."
    if test:
        verb = "agree within" if consistent else "scatter more than"
        finding = f"The results {verb} their uncertainties (χ², p = {test['p_value']:.2g})."
    lenient_level = min(_CHI_SQUARED_LEVEL, requested.significance)
    if not consistent and (words := culprit_in_words(solution, _CHI_SQUARED_LEVEL, lenient_level)):
        finding += f" {words}"
    for reference, reason in _by_the_data(
        point, consistent, len(solution.results.labels.artefacts)
    ):
        yield reference, f"{finding} {reason}"


def _without_uncertainties() -> Iterator[tuple[Fields, str]]:
    finding = "Not every contributor states an uncertainty, so none can be weighted."
    yield {"method": "algorithm_a"}, f"{finding} Take the robust mean of ISO 13528."
    yield {"method": "sample_median"}, f"{finding} Take the median."
    reason = "Take the mean, with an uncertainty from the scatter."
    yield {"method": "mean", "uncertainty": "dispersion"}, f"{finding} {reason}"


def _by_the_data(point: Fields, consistent: bool, artefacts: int) -> Iterator[tuple[Fields, str]]:
    normality, symmetry = point["normality"]["p_value"], point["symmetry"]["p_value"]
    if normality is not None:
        yield from _by_the_tree(consistent, normality, symmetry)
        scope = "The decision tree's choice does not go with this request."
    elif artefacts > 1:
        scope = "They are on several artefacts, which the decision tree does not cover."
    else:
        scope = "They are too few, too alike or too correlated for the decision tree."
    if not consistent:
        yield _LARGER, f"{scope} A dark uncertainty allows for the difference."
        reason = (
            "A dark effect for each laboratory allows for the difference, with any correlations."
        )
        yield _REML, f"{scope} {reason}"
        reason = "The Birge ratio widens the weighted mean's uncertainty to fit the scatter."
        yield {"method": "weighted_mean", "uncertainty": "larger"}, f"{scope} {reason}"
    reason = "The weighted mean applies to any results, with their correlations."
    if not consistent:
        reason += " Its uncertainty is too small until the cause of the scatter is found."
    yield {"method": "weighted_mean"}, f"{scope} {reason}"


def _by_the_tree(
    consistent: bool, normality: float, symmetry: float
) -> Iterator[tuple[Fields, str]]:
    normal = normality >= _SHAPE_LEVEL
    shape = f"They {'look' if normal else 'do not look'} normal (p = {normality:.2g})"
    if consistent and normal:
        yield _LARGER, f"{shape}, so take a weighted mean whose uncertainty adapts to the scatter."
    elif consistent:
        yield {"method": "median"}, f"{shape}, so take the median, which stray values move little."
    elif symmetry < _SHAPE_LEVEL:
        reason = (
            f"They are skewed (p = {symmetry:.2g}). The decision tree takes a skewed model here, "
            "which keycomp lacks, so take the median."
        )
        yield {"method": "median"}, reason
    else:
        effects, tails = ("gaussian", "normal") if normal else ("laplace", "heavy-tailed")
        reason = f"{shape} and are symmetric (p = {symmetry:.2g}), so"
        yield (
            {"method": "hierarchical_bayes", "effects": effects},
            f"{reason} model a dark uncertainty with {tails} laboratory effects.",
        )
        yield _LARGER, f"{reason} allow for a dark uncertainty. The Bayesian model does not apply."
