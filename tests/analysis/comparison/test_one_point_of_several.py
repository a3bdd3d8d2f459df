"""Points are solved together, so what is wrong at just one must still be found, and named."""

import pytest

import keycomp
from tests.support import refusal, result

SOUND = {"A": 10, "B": 11, "C": 13}
BOTH = [(lab, artefact) for lab in SOUND for artefact in "XY"]


def plain(values=SOUND, **changes):
    """`changes` holds the fields that differ, by laboratory."""
    return [result(lab, x, 1) | changes.get(lab, {}) for lab, x in values.items()]


def on_artefacts(cells=BOTH, **changes):
    return [result(lab, SOUND[lab], 1, artefact=a) | changes.get(lab + a, {}) for lab, a in cells]


def dated(**changes):
    days = [("A", 0), ("A", 1), ("A", 3), ("B", 2), ("B", 4)]
    return [
        result(lab, year % 2, 1, date=f"202{year}-01-01") | changes.get(f"{lab}{year}", {})
        for lab, year in days
    ]


OUT = {"in_reference": False}
APART = {"same_lab_correlation": 0}
ALIKE = dict.fromkeys(SOUND, 10)
TREND = {"reference": {"method": "linear_trend", "pilot": "A"}}
SCATTER = {"reference": {"method": "mean", "uncertainty": "dispersion"}}
BRIDGE = APART | {"bridges": [{"lab": "A", "from_artefact": "Y", "to_artefact": "X"}]}
WARM = {"conditions": {"t": 21}}

# The options, the results at a sound point and at the faulty one, and a part of the message.
REFUSALS = {
    "no contributor": ({}, plain(), plain(A=OUT, B=OUT, C=OUT), "(A, B and C)"),
    "one contributor": ({"reference": {"method": "reml"}}, plain(), plain(A=OUT, B=OUT), "has 1"),
    "one for the scatter": (SCATTER, plain(), plain(A=OUT, B=OUT), "has one"),
    "no scatter": (SCATTER, plain(), plain(ALIKE), "no scatter"),
    "no spread": ({"reference": {"method": "sample_median"}}, plain(), plain(ALIKE), "are equal"),
    "relative to zero": ({"include": ["relative"]}, plain(), plain({"A": 0, "B": 1}), "of zero"),
    "repeats": ({}, plain(), [*plain(), result("B", 1, 1)], "B has 2 results"),
    "out of proportion": ({}, plain(), plain(C={"standard_uncertainty": 1e40}), "result of C"),
    "digits lost": ({}, plain(), plain(C={"value": -1e17}), "value of C"),
    "all superseded": ({}, plain(), [result("A", 1, 1, in_doe=False, **OUT)], "superseded"),
    "repeats marked unlike": (
        APART,
        [*plain(), result("B", 1, 1)],
        [*plain(), result("B", 1, 1, **OUT)],
        "results of B",
    ),
    "half a bridge": (BRIDGE, on_artefacts(), on_artefacts(BOTH[1:]), 'no result on "X"'),
    "loops apart": (
        APART | {"reference": {"method": "laboratory_effects"}},
        on_artefacts(),
        on_artefacts([("A", "X"), ("B", "Y"), ("C", "Y")]),
        "No laboratory connects",
    ),
    "no condition": (
        {"corrections": [{"condition": "t", "reference_value": 20, "coefficient": 1}]},
        plain(A=WARM, B=WARM, C=WARM),
        plain(A=WARM, C=WARM),
        "result of B",
    ),
    "anticorrelated": (
        {
            "reference": {"method": "dersimonian_laird"},
            "correlations": [{"labs": ["B", "C"], "coefficient": -0.5}],
        },
        plain(C=OUT),
        plain(),
        "B and C",
    ),
    "less than inherited": (
        {"traceability": [{"lab": "B", "source": "A"}]},
        plain(B={"standard_uncertainty": 2}),
        plain(B={"standard_uncertainty": 0.5}),
        "correlations of A and B",
    ),
    "no source": (
        {"traceability": [{"lab": lab, "source": "A"} for lab in "BC"]},
        plain(A={"standard_uncertainty": 0.5}),
        plain({"B": 1, "C": 2}),
        "B and C share a source",
    ),
    "a trend on two dates": (TREND, dated(), dated()[1:], "2 dates"),
    "a trend marked unlike": (TREND, dated(), dated(B2={"in_doe": False}), "results of B"),
}


def at(point, results):
    return [each | {"point": point} for each in results]


@pytest.mark.parametrize("case", REFUSALS)
def test_a_fault_at_one_point_is_refused_by_that_points_name(case):
    options, sound, faulty, words = REFUSALS[case]
    assert keycomp.evaluate(options | {"results": sound}).points
    results = [*at("before", sound), *at("faulty", faulty), *at("after", sound)]
    message = refusal(keycomp.evaluate, options | {"results": results}).message
    assert 'at "faulty"' in message
    assert words in message


def test_a_dark_uncertainty_at_one_point_reaches_its_degrees_of_equivalence():
    """At the second point τ² is the sample variance, 100, less 1. So u²(d) is 100 (1 − 1/3)."""
    results = at("close", plain({"A": 0, "B": 0.1, "C": 0.2}))
    results += at("far", plain({"A": 0, "B": 10, "C": 20}))
    options = {"reference": {"method": "mandel_paule"}, "coverage": {"probability": 0.95}}
    answer = keycomp.evaluate(options | {"results": results})
    variances = [p.degrees_of_equivalence[0].standard_uncertainty ** 2 for p in answer.points]
    assert variances == pytest.approx([2 / 3, 200 / 3])
    assert "dof_not_covered" in [warning.code for warning in answer.warnings]
