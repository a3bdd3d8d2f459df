"""With a known truth, the 95 % intervals must cover about 95 %. Each trial is a point."""

import datetime

import numpy as np
import pytest

import keycomp
from tests.support import result

TRIALS = 2000
TRUE_VALUES = {"A": 10.0, "B": -40.0, "C": 3.0}
U = np.array([1.0, 1.5, 0.8, 2.0, 1.2, 2.5])
SAME_LAB, LINK, KEY_U = 0.7, 0.6, 0.9
RATE, RATE_U, INSTABILITY = 1.5, 0.5, 0.4
MEASURED = ["ABC", "AB", "ABC", "BC", "AC", "B"]
START = datetime.date(2020, 1, 1)


@pytest.fixture(scope="module")
def trials():
    """Laboratories 0 and 1 are correlated; 5 stays out of the reference and links, as does 2."""
    generator = np.random.default_rng(2024)
    lab, artefact = zip(*((i, a) for i, own in enumerate(MEASURED) for a in own), strict=True)
    lab, artefact = np.array(lab), np.array(artefact)
    correlation = SAME_LAB * (lab[:, None] == lab) + (1 - SAME_LAB) * np.eye(len(lab))
    correlation += 0.4 * (lab[:, None] + lab == 1)
    days = 250 * lab - 500 + np.arange(len(lab))
    errors = generator.multivariate_normal(
        np.zeros(len(lab)), correlation * np.outer(U[lab], U[lab]), TRIALS
    )
    for name in TRUE_VALUES:
        true_rate = generator.normal(0, RATE_U, (TRIALS, 1))
        errors += (artefact == name) * true_rate * days / 365.25
    errors += generator.normal(0, INSTABILITY, errors.shape)
    values = errors + RATE * days / 365.25 + [TRUE_VALUES[name] for name in artefact]
    dates = [START + datetime.timedelta(days=int(n)) for n in days]
    request = {
        "results": [
            result(
                f"L{lab[i]}",
                x,
                U[lab[i]],
                point=str(trial),
                artefact=str(artefact[i]),
                date=dates[i],
            )
            for trial, row in enumerate(values)
            for i, x in enumerate(row)
        ],
        "same_lab_correlation": SAME_LAB,
        "correlations": [{"labs": ["L0", "L1"], "coefficient": 0.4}],
        "drift": {
            "reference_date": START,
            "rates": [{"rate": RATE, "rate_uncertainty": RATE_U, "instability": INSTABILITY}],
        },
        "reference": {"labs": [f"L{i}" for i in range(5)]},
        "coverage": {"probability": 0.95},
    }
    return request, errors, lab, generator


def assert_covers(misses):
    """Each column within 3.5 binomial standard deviations of 95 %."""
    assert np.mean(np.abs(misses) <= 1, axis=0) == pytest.approx(
        0.95, abs=3.5 * (0.95 * 0.05 / TRIALS) ** 0.5
    )


def test_the_evaluation_covers(trials):
    points = keycomp.evaluate(trials[0]).points
    assert_covers(
        [
            [
                (r.value - TRUE_VALUES[r.artefact]) / r.expanded_uncertainty
                for r in p.reference_values
            ]
            for p in points
        ]
    )
    assert_covers([[d.en for d in p.degrees_of_equivalence] for p in points])
    assert_covers([[a.en for d in p.degrees_of_equivalence for a in d.by_artefact] for p in points])
    assert_covers([p.pairwise.en[0][1:] + p.pairwise.en[3][4:] for p in points])
    assert_covers([[p.degrees_of_equivalence[1].fn] for p in points])
    assert_covers([[0 if p.consistency.consistent else 2] for p in points])


def test_the_link_covers(trials):
    request, errors, lab, generator = trials
    key = []
    for linking in (2, 5):
        # The plain mean of its errors stands in for the merged one, which differs very little.
        own = errors[:, lab == linking].mean(axis=1)
        values = KEY_U * (
            LINK * own / own.std() + (1 - LINK**2) ** 0.5 * generator.normal(size=TRIALS)
        )
        key += [result(f"L{linking}", x, KEY_U, point=str(n)) for n, x in enumerate(values)]
    key += [result("K", x, 1, point=str(n)) for n, x in enumerate(generator.normal(size=TRIALS))]
    link = {
        "method": "least_squares",
        "link_correlation": LINK,
        "key": key,
        "regional_comparison": request,
    }
    points = keycomp.link(link | {"coverage": {"probability": 0.95}}).points
    assert_covers([[d.en for d in (*p.degrees_of_equivalence, *p.cross_pairs)] for p in points])
    assert_covers([[p.offset.value / p.offset.expanded_uncertainty] for p in points])
    assert_covers([[0 if p.consistency.consistent else 2] for p in points])
