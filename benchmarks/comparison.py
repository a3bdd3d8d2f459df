"""Comparisons beside GTC, and beside each other."""

import itertools
import json
from functools import partial

import GTC
import numpy as np

import keycomp
from benchmarks.measuring import as_in_the_service, grid, ratio, seconds
from keycomp import examples
from keycomp.api.jobs import CALCULATIONS
from keycomp.core.coverage import CoverageRule
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import least_squares
from tests.support import printed_rows


def in_gtc(values, u):
    points = []
    for row, uncertainties in zip(values.tolist(), u.tolist(), strict=True):
        results = [GTC.ureal(x, s) for x, s in zip(row, uncertainties, strict=True)]
        weights = [s**-2 for s in uncertainties]
        reference = sum(w * x for w, x in zip(weights, results, strict=True)) / sum(weights)
        differences = [x - reference for x in results]
        differences += [a - b for a, b in itertools.combinations(results, 2)]
        points.append([(each.x, each.u) for each in differences])
    return points


def in_the_core(values, u):
    results = Estimates.independent(values, u**2)
    fit = least_squares(results, np.zeros(u.shape[1], dtype=int), np.ones(u.shape, dtype=bool))
    equivalence = results - results.map(fit.weights)
    return equivalence.summary(CoverageRule(2)), results.pair_summary(CoverageRule(2))


@as_in_the_service()
def through_the_route(body):
    return CALCULATIONS["/v1/evaluation"](body, None, keycomp.Limits())


def with_gaps():
    full, gaps = grid(300, 30), grid(300, 30, missing=0.1)
    jobs = {
        "10 % missing": (gaps, 1.3),
        "10 % missing, mandel_paule": (gaps | {"reference": {"method": "mandel_paule"}}, 1.6),
        "10 % missing, reml": (gaps | {"reference": {"method": "reml"}}, 2.5),
        "leave_one_out": (full | {"reference": {"leave_one_out": True}}, 2),
    }
    requests = [full, *(request for request, _ in jobs.values())]
    plain, *times = seconds(
        *(partial(keycomp.degrees_of_equivalence, r) for r in requests), rounds=15
    )
    for (name, (_, goal)), time in zip(jobs.items(), times, strict=True):
        yield ratio(f"300 points of 30, {name} / no gaps", time, plain, most=goal)


def other_conventions():
    gaps = grid(300, 30, missing=0.1)
    references = [
        *({"method": name} for name in ("sample_median", "algorithm_a", "laboratory_effects")),
        {"cut_off": True},
        {"exclusion": "en"},
        {"uncertainty": "larger", "doe_uncertainty": "independent"},
    ]
    loops = [
        r | {"artefact": "AB"[int(r["lab"][1:]) % 2]} for r in gaps["results"] if r["lab"] != "L0"
    ]
    loops += [r | {"artefact": each} for r in grid(300, 1)["results"] for each in "AB"]
    two = {"results": loops, "same_lab_correlation": 0.5}
    for words, request, own in (("", gaps, references), (" in two loops", two, references[2:3])):
        requests = [request, *(request | {"reference": each} for each in own)]
        plain, *times = seconds(*(partial(keycomp.degrees_of_equivalence, r) for r in requests))
        for reference, time in zip(own, times, strict=True):
            name = f"{reference} / the weighted mean, 300 points of 30 with gaps{words}"
            yield ratio(name, time, plain, most=2)


def random_effects_with_correlations():
    chain = [
        {"lab": f"L{n}", "source": f"L{n - 1}", "shared_uncertainty": 0.3} for n in range(1, 6)
    ]
    cases = (
        ("CCEM-K5.2017", examples.request("ccem-k5-2017"), 3, 101),
        ("300 points of 30 with a chain", grid(300, 30) | {"traceability": chain}, 5, 15),
    )
    for name, request, goal, rounds in cases:
        requests = request | {"reference": {"method": "reml"}}, request
        times = seconds(
            *(partial(keycomp.degrees_of_equivalence, r) for r in requests), rounds=rounds
        )
        yield ratio(f"reml / the weighted mean, {name}", *times, most=goal)


def run():
    request = grid(100, 30)
    values, u = (
        np.array([r[name] for r in request["results"]]).reshape(100, 30)
        for name in ("value", "standard_uncertainty")
    )
    theirs, (labs, pairs) = np.array(in_gtc(values, u)), in_the_core(values, u)
    upper = (slice(None), *np.triu_indices(30, 1))
    np.testing.assert_allclose(
        np.hstack([labs.standard_uncertainty, pairs.standard_uncertainty[upper]]), theirs[..., 1]
    )
    body = json.dumps(request).encode()
    gtc, core, route, whole = seconds(
        lambda: in_gtc(values, u),
        lambda: in_the_core(values, u),
        lambda: through_the_route(body),
        lambda: keycomp.evaluate(request),
        rounds=21,
        collect=True,
    )
    yield ratio("GTC / the core, 100 points of 30 with pairs", gtc, core, least=50)
    yield ratio("GTC / POST /v1/evaluation, bytes to bytes, the same", gtc, route, least=14)
    yield ratio("GTC / keycomp.evaluate, the same", gtc, whole, least=8)

    power, plain = examples.request("ccem-k5-2017"), grid(10, 20)
    times = seconds(lambda: keycomp.evaluate(power), lambda: keycomp.evaluate(plain), rounds=101)
    yield ratio("CCEM-K5.2017 / one artefact, 200 results each", *times, most=3)

    yield from with_gaps()
    yield from other_conventions()
    yield from random_effects_with_correlations()

    voltage = examples.request("apmp-em-k9")
    audit = {"comparison": voltage, "printed": printed_rows("apmp-em-k9")}
    times = seconds(lambda: keycomp.audit(audit), lambda: keycomp.evaluate(voltage), rounds=21)
    yield ratio("audit / evaluation of APMP.EM-K9", *times, most=50)
