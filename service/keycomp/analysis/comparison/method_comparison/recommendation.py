"""Which method to take, after the NIST Decision Tree (Possolo et al. 2021)."""

from collections.abc import Iterator

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.methods import METHODS
from keycomp_schemas import Reference

_CHI_SQUARED_LEVEL, _SHAPE_LEVEL = 0.10, 0.05
_LARGER: Fields = {"method": "dersimonian_laird", "uncertainty": "larger"}


def candidates(point: Fields, requested: Reference, artefacts: int) -> Iterator[tuple[Fields, str]]:
    """References with their reasons, best first. The last is one that has already been solved."""
    if needed := METHODS[requested.method].required_field:
        reason = f"The request gives {needed}, which only {requested.method} can use."
        yield requested.model_dump(exclude_defaults=True, exclude={"uncertainty"}), reason
        return
    test, normality, symmetry = point["homogeneity"], point["normality"], point["symmetry"]
    consistent = test is None or test["p_value"] >= _CHI_SQUARED_LEVEL
    verb = "agree within" if consistent else "scatter more than"
    finding = (
        f"The results {verb} their uncertainties (χ², p = {test['p_value']:.2g})."
        if test
        else "There are too few contributors to test."
    )
    if normality["p_value"] is not None:
        for reference, reason in _by_the_tree(
            consistent, normality["p_value"], symmetry["p_value"]
        ):
            yield reference, f"{finding} {reason}"
    elif artefacts > 1:
        finding += " They are on several artefacts, which the decision tree does not cover."
        if not consistent:
            reason = "One effect for each laboratory shows who differs. Look for the cause."
            yield {"method": "laboratory_effects"}, f"{finding} {reason}"
    else:
        finding += " They are too few, too alike or too correlated for the decision tree."
        if not consistent:
            yield _LARGER, f"{finding} A dark uncertainty allows for the difference."
    reason = "The weighted mean applies to any results, with their correlations."
    if not consistent:
        reason += " Its uncertainty is too small until the cause of the scatter is found."
    yield {"method": "weighted_mean"}, f"{finding} {reason}"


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
