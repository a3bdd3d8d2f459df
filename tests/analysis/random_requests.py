"""Seeded requests that combine any reference method with any options. Many are refused."""

import datetime
from typing import get_args

import numpy as np

from keycomp_schemas.reference import OWN_FIELDS, TAKES_SCATTER, Method

METHODS = get_args(Method)
TAKE_ANY_COVARIANCE = ("weighted_mean", "mean", "assigned", "reml", "laboratory_effects")
PILOT, LAST = "L0", "L6"


class Dice:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def chance(self, probability):
        return self.random.random() < probability

    def one_of(self, *choices):
        return choices[self.random.integers(len(choices))]

    def between(self, low, high):
        return float(self.random.uniform(low, high))


def random_request(seed):
    """Seven laboratories at two points. Options come oftener with the methods that take them."""
    dice, method = Dice(seed), METHODS[seed % len(METHODS)]
    trend = method == "linear_trend"
    if method == "laboratory_effects" and dice.chance(0.3):
        method = "weighted_mean"
    tied = 0.4 if method in TAKE_ANY_COVARIANCE or method == "mandel_paule" else 0.03
    artefacts = ["A", "B"] if dice.chance(0.5 if trend else tied) else ["A"]
    request = {
        "results": [r for point in "pq" for r in _results(dice, point, artefacts, trend)],
        "reference": _reference(dice, method),
        "monte_carlo": {"draws": 2000},
    }
    if dice.chance(0.3):
        request["coverage"] = {"probability": 0.95}
    if not trend:
        request["same_lab_correlation"] = dice.one_of(0, 0.5, 0.9)
        _add_ties(dice, request, artefacts, tied)
        _mark_results(dice, request)
    _add_errors_of_artefact(dice, request, artefacts, trend)
    request["include"] = [kind for kind in ("cmc", "relative") if dice.chance(0.25)]
    if dice.chance(0.2):
        request["proficiency"] = [{"standard_deviation": 1.5}]
    return request


def _results(dice, point, artefacts, trend):
    spread = dice.one_of(0.7, 1, 3)
    for lab in (f"L{number}" for number in range(7)):
        if lab in ("L3", "L4") and dice.chance(0.2):
            continue
        effect = dice.random.normal(0, spread)
        everywhere = trend or lab in (PILOT, "L1", LAST)
        for artefact in artefacts if everywhere else [dice.one_of(*artefacts)]:
            for _ in range(4 if trend and lab == PILOT else dice.one_of(1, 1, 1, 2)):
                day = datetime.date(2020, 1, 1) + datetime.timedelta(int(dice.between(0, 900)))
                yield {
                    "lab": lab,
                    "point": point,
                    "artefact": artefact,
                    "date": str(day),
                    "value": 100 + 10 * artefacts.index(artefact) + effect + dice.between(-1, 1),
                    "standard_uncertainty": dice.between(0.6, 1.5),
                    "dof": dice.between(5, 30) if dice.chance(0.15) else None,
                    "conditions": {"t": dice.between(21, 25), "common": 5.0},
                }


def _reference(dice, method):
    reference, own_fields = {"method": method}, OWN_FIELDS[method]
    choices = {
        "exclusion": (None, None, "stepwise", "en", "largest_consistent_subset"),
        "cut_off": (None, None, True, 0.9),
        "values": ([{"value": 101, "standard_uncertainty": 0.5}],),
        "pilot": (PILOT,),
        "bootstrap": (False, False, True),
        "dark_uncertainty_in_doe": (True, False),
        "effects": ("gaussian", "gaussian", "gaussian", "laplace"),
        "weights": (None, {f"L{number}": number + 1.0 for number in range(7)}),
    }
    reference |= {name: dice.one_of(*each) for name, each in choices.items() if name in own_fields}
    if method in TAKES_SCATTER and not reference.get("bootstrap"):
        reference["uncertainty"] = dice.one_of("propagated", "dispersion", "larger")
    reference["doe_uncertainty"] = dice.one_of("propagated", "propagated", "independent")
    reference["leave_one_out"] = dice.chance(0.2) and method != "hierarchical_bayes"
    if dice.chance(0.2):
        reference["labs"] = [PILOT, "L1", "L2", "L5", LAST]
    return reference


def _add_ties(dice, request, artefacts, probability):
    if dice.chance(probability):
        request["correlations"] = [{"labs": ["L1", "L2"], "coefficient": dice.between(-0.1, 0.3)}]
    if dice.chance(probability):
        request["traceability"] = [{"lab": "L5", "source": PILOT, "shared_uncertainty": 0.4}]
        request["traceability_scope"] = dice.one_of("full", "full", "full", "direct_pairs")
    if len(artefacts) > 1 and dice.chance(0.3):
        request["bridges"] = [{"lab": PILOT, "from_artefact": "B", "to_artefact": "A"}]


def _mark_results(dice, request):
    """L2 may have an older result in the reference, and L5 be outside it with no uncertainty."""
    results = request["results"]
    if dice.chance(0.25):
        for judged in [result for result in results if result["lab"] == "L2"]:
            results.append(judged | {"value": judged["value"] + 0.4, "in_doe": False})
            judged["in_reference"] = False
    if dice.chance(0.15) and "labs" not in request["reference"]:
        for result in (result for result in results if result["lab"] == "L5"):
            result |= {"in_reference": False, "standard_uncertainty": None, "dof": None}


def _add_errors_of_artefact(dice, request, artefacts, trend):
    request["corrections"] = []
    if dice.chance(0.3):
        correction = {"condition": "t", "reference_value": 23, "coefficient": 0.2}
        request["corrections"].append(correction | {"coefficient_uncertainty": 0.2})
    if dice.chance(0.3) and not trend:
        rate = {"rate": 0.3, "rate_uncertainty": 0.2, "instability": dice.between(0, 0.6)}
        rates = [rate | {"artefact": artefact} for artefact in artefacts]
        request["drift"] = {"reference_date": "2021-01-01", "rates": rates}
    if dice.chance(0.2):
        request["transfer_uncertainties"] = [{"lab": "L1", "standard_uncertainty": 0.5}]
