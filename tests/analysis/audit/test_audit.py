"""Audits of the published reports, and of planted slips."""

import math
import re
from collections import Counter

import numpy as np
import pytest

import keycomp
from keycomp import examples
from keycomp_schemas import Audit
from tests.support import (
    ROOT,
    WITH_PRINTED_NUMBERS,
    comparison,
    component,
    is_as_recomputed,
    number_in,
    printed_rows,
    published_rows,
    refusal,
    result,
)


@pytest.fixture(scope="module")
def audited():
    """Each published row, with its folder's name and its finding. The audit sees no verdict."""
    found = []
    for name, example in WITH_PRINTED_NUMBERS.items():
        answer = keycomp.audit(
            {example.kind: examples.request(name), "printed": printed_rows(name)}
        )
        found += [
            (row | {"name": name}, f)
            for row, f in zip(published_rows(name), answer.findings, strict=True)
        ]
    return found


def test_no_row_that_agrees_is_doubted(audited):
    assert Counter(f.verdict for row, f in audited if row["verdict"] == "agrees") == {
        "agrees": 2914
    }
    for row, finding in audited:
        assert is_as_recomputed(finding.recomputed, row)


def test_the_known_slips_are_found_and_named(audited):
    def far(row):
        return abs(float(row["printed"]) - float(row["recomputed"])) >= 0.3

    links = [f for row, f in audited if row["verdict"] == "link-sign" and far(row)]
    assert Counter((f.verdict, f.explanation) for f in links) == {("differs", "link_sign"): 122}
    variances = [
        f for row, f in audited if row["verdict"] == "variance-sign" and row["table"] == "VIII"
    ]
    assert {f.lab: f.explanation for f in variances} == dict.fromkeys(
        ["UTE", "INMETRO", "CENAM", "NIS"], "variance_sign"
    )
    assert [f.verdict for row, f in audited if row["verdict"] == "budget-sum"] == ["differs"]
    assert {row["verdict"] for row, f in audited if f.explanation} == {"link-sign", "variance-sign"}


def test_the_docs_say_how_the_rest_came_out(audited):
    text = (
        (ROOT / "docs" / "validation.md").read_text(encoding="utf-8").partition("## The audit")[2]
    )
    for label in {row["verdict"] for row, _ in audited}:
        own = [f for row, f in audited if row["verdict"] == label]
        counts = [
            sum(f.verdict == verdict for f in own) for verdict in ("agrees", "rounding", "differs")
        ]
        line = re.search(rf"^\| `{label}` \|(.*)\|$", text, re.MULTILINE)[1]
        assert [int(c.replace(",", "")) for c in line.split("|")] == [
            *counts,
            sum(bool(f.explanation) for f in own),
        ]


def test_a_hundred_wrong_cells_read_as_one_mistake(http):
    name = "apmp-em-k9-link"
    answer = http.post(
        "/v1/audit", json={"link": examples.request(name), "printed": printed_rows(name)}
    ).json()
    first = answer["causes"][0]
    assert (first["explanation"], len(first["findings"])) == ("link_sign", 102)
    assert "subtracted" in first["message"]
    assert answer["findings"][first["findings"][0]]["point"] == "500 V, 100 kHz"
    assert sum(len(cause["findings"]) for cause in answer["causes"]) == answer["summary"]["differs"]


def rounded(entries, fixed):
    """As a report prints its inputs: to one decimal, or to two digits of the uncertainty."""
    printed = []
    for entry in entries:
        places = 1 if fixed else 1 - math.floor(math.log10(entry["standard_uncertainty"]))
        printed.append(
            entry | {name: round(entry[name], places) for name in ("value", "standard_uncertainty")}
        )
    return printed


def exact_analysis(seed):
    """The kind, its rounded request, and each row with its true and its slipped numbers."""
    generator = np.random.default_rng(seed)

    def table(labs):
        pairs = ((lab, p, 10 ** generator.uniform(0, 1.4)) for p in "pq" for lab in labs)
        return [result(lab, generator.normal(0, 2 * u), u, point=p) for lab, p, u in pairs]

    if seed % 2:
        kind, quantity, exact = (
            "link",
            "linked_degree_of_equivalence",
            {"regional": table("ABCDE"), "key": table("ABK")},
        )
        answer = keycomp.link(exact)
    else:
        kind, quantity = "comparison", "degree_of_equivalence"
        exact = {"results": table("ABCDEF"), "reference": {"labs": list("ABCD")}}
        answer = keycomp.evaluate(exact)
    request = {k: rounded(v, seed % 4 < 2) if isinstance(v, list) else v for k, v in exact.items()}
    rows = []
    for point in answer.points:
        for d in point.degrees_of_equivalence:
            place = {"quantity": quantity, "point": point.point, "lab": d.lab, "other": ""}
            values, expanded = {"sign": -d.value}, {"coverage_factor": d.standard_uncertainty}
            if kind == "link":
                values["link_sign"] = d.value - 2 * point.offset.value
            else:
                change = (
                    2
                    * point.reference_values[0].standard_uncertainty ** 2
                    * (1 if d.in_reference else -1)
                )
                expanded["variance_sign"] = 2 * abs(d.standard_uncertainty**2 + change) ** 0.5
            rows += [
                (place | {"field": "value"}, values),
                (place | {"field": "expanded_uncertainty"}, expanded),
            ]
    return kind, request, [(row, number_in(answer.model_dump(), row), slips) for row, slips in rows]


@pytest.mark.parametrize("seed", range(60))
def test_clean_reports_raise_no_alarm_and_planted_slips_are_found(seed):
    kind, request, rows = exact_analysis(seed)
    clean = keycomp.audit(
        {kind: request, "printed": [row | {"printed": f"{true:.2f}"} for row, true, _ in rows]}
    )
    assert clean.summary.differs == 0
    assert clean.summary.rounding > 0

    planted = 0
    for slip in ("sign", "link_sign", "variance_sign", "coverage_factor"):
        printed = [row | {"printed": f"{slips.get(slip, true):.2f}"} for row, true, slips in rows]
        findings = keycomp.audit({kind: request, "printed": printed}).findings
        for (_, true, slips), finding in zip(rows, findings, strict=True):
            if abs(slips.get(slip, true) - true) > 2 * finding.allowance:
                planted += 1
                assert (finding.verdict, finding.explanation) == ("differs", slip)
    assert planted > 10


def finding(text, request=None, **row):
    printed = [{"quantity": "reference_value", "field": "value", "printed": text} | row]
    steps = {"value": 0.1, "uncertainty": 0}
    request = request or comparison([1.0, 4.4], [1, 1])
    return keycomp.audit(
        {"comparison": request, "printed": printed, "input_resolution": steps}
    ).findings[0]


@pytest.mark.parametrize(
    ("text", "verdict", "unit"),
    [
        ("2.8", "agrees", 0.1),
        ("2.74", "rounding", 0.01),
        ("2,80", "differs", 0.01),
        ("2,700", "agrees", 0.001),
        ("28e-1", "agrees", 0.1),
        ("0,280E+01", "differs", 0.01),
        ("0.27 × 10¹", "agrees", 0.1),
        ("−2.7", "differs", 0.1),
    ],
)
def test_the_digits_count(text, verdict, unit):
    found = finding(text)
    assert (found.verdict, found.allowance) == (verdict, pytest.approx(unit / 2 + 0.05))


def test_infinite_degrees_of_freedom():
    assert [finding(text, field="dof").verdict for text in ("∞", "50")] == ["agrees", "differs"]


def test_an_audit_leaves_its_request_alone_and_copes_with_a_bound():
    request = comparison(
        [1.5, 2.5],
        [1.5, 1.5],
        traceability=[{"lab": "L1", "source": "L0"}],
        reference={"labs": ["L0"]},
    )
    row = {"quantity": "degree_of_equivalence", "lab": "L1", "field": "value", "printed": "1.05"}
    asked = Audit.model_validate({"comparison": request, "printed": [row]})
    before = asked.model_dump()
    assert keycomp.audit(asked).findings[0].verdict == "rounding"
    assert asked.model_dump() == before


def test_a_budget_component():
    budget = {"components": [component("a", 1.5, sensitivity=2), component("b", 2.5)]}
    row = {"quantity": "component", "other": "a", "field": "contribution", "printed": "3.08"}
    [found] = keycomp.audit({"budget": budget, "printed": [row]}).findings
    assert (found.recomputed, found.verdict, found.allowance) == (
        3,
        "rounding",
        pytest.approx(0.105),
    )


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ({"point": "nowhere"}, "point"),
        ({"quantity": "degree_of_equivalence", "lab": "L7"}, "lab"),
        ({"quantity": "degree_of_equivalence"}, "lab"),
        ({"quantity": "pairwise", "lab": "L0", "other": "L7"}, "other"),
        ({"quantity": "pairwise", "lab": "L0", "other": "L1", "field": "labs"}, "field"),
        ({"lab": "L0"}, "lab"),
        ({"field": "valeu"}, "field"),
        ({"field": "artefact"}, "field"),
        ({"quantity": "offset"}, "quantity"),
        ({"quantity": "drift"}, "quantity"),
        ({"printed": "about 3"}, "printed"),
        ({"printed": "1e999"}, "printed"),
        ({"printed": 2.7}, "printed"),
    ],
)
def test_a_row_that_fits_nothing_is_pointed_at(row, field):
    assert refusal(finding, "2.7", **row).pointer == f"/printed/0/{field}"


@pytest.mark.parametrize("as_link", [False, True])
@pytest.mark.parametrize("rule", ["stepwise", "en", "largest_consistent_subset"])
def test_a_change_of_who_is_excluded_counts_once(rule, as_link):
    """Either end may go, which leaves a reference value of −1 or of 1."""
    request = comparison([-2.0, 0.0, 2.0], [1.0] * 3, reference={"exclusion": rule})
    subject, quantity = {"comparison": request}, "reference_value"
    if as_link:
        subject = {"link": {"key": [result("L1", 0.0, 1.0)], "regional_comparison": request}}
        quantity = "offset"
    printed = [
        {"quantity": quantity, "field": "value", "printed": n} for n in ("-1.00", "1.00", "4.00")
    ]
    steps = {"value": 0.1, "uncertainty": 0.1}
    findings = keycomp.audit(subject | {"printed": printed, "input_resolution": steps}).findings
    assert sorted(each.verdict for each in findings[:2]) == ["agrees", "rounding"]
    assert findings[2].verdict == "differs"
    assert 2 < findings[2].allowance < 2.5


def test_an_exclusion_that_only_a_whole_half_step_reaches_is_allowed_for():
    # χ² is 5.88, and fails from 5.99. Then the last result leaves, and the value is 0.
    request = comparison([0.0, 0.0, 2.97], [1.0] * 3, reference={"exclusion": "stepwise"})
    printed = [{"quantity": "reference_value", "field": "value", "printed": "0.00"}]
    verdicts = [
        keycomp.audit(
            {
                "comparison": request,
                "printed": printed,
                "input_resolution": {"value": step, "uncertainty": 0},
            }
        )
        .findings[0]
        .verdict
        for step in (0.01, 0.1)
    ]
    assert verdicts == ["differs", "rounding"]


def test_a_corrected_result_may_be_the_judged_or_the_unjudged_one():
    results = [result("A", 1, 0.1, in_doe=False), result("A", 2, 0.1), result("B", 1.1, 0.1)]
    row = {"quantity": "corrected_result", "lab": "A", "field": "value"}
    printed = [row | {"printed": text} for text in ("1.00", "2.00", "3.00")]
    request = {"comparison": {"results": results, "same_lab_correlation": 0}, "printed": printed}
    assert [each.verdict for each in keycomp.audit(request).findings] == [
        "agrees",
        "agrees",
        "differs",
    ]
