"""Small requests that are easy to get wrong, against answers derived from docs/methods.md."""

import json
import math
import re

import pytest

import keycomp
import keycomp_schemas
from keycomp import examples
from keycomp.reports.render import render
from tests.support import DATA

CASES = json.loads((DATA / "derived.json").read_text(encoding="utf-8"))
REFUSED = {
    "value-and-observations-counted-twice": "Remove the value",
    "scatter-covariance-is-impossible": "no possible covariance matrix",
    "no-uncertainty-cannot-be-weighted": "none for P1, P2",
    "digits-beyond-the-step": "Subtract a nominal value",
}
MODELS = {"evaluate": keycomp_schemas.Comparison, "combine": keycomp_schemas.Budget}


def entry_at(node, path):
    for step in path.split("/"):
        if isinstance(node, list) and not step.isdigit():
            [node] = [each for each in node if step in (each.get("lab"), each.get("artefact"))]
        else:
            node = node[int(step) if isinstance(node, list) else step]
    return node


def numbers_in_report(case, answer):
    request = MODELS[case["call"]].model_validate(case["request"])
    page = render(request, answer, keycomp_schemas.ReportOptions(), keycomp.Limits()).decode()
    cells = re.findall(r"<td[^>]*>([-−]?[\d.]+)</td>", page)
    return [float(cell.replace("−", "-")) for cell in cells]


def holds(expected, case, answer):
    match expected:
        case {"any_of": choices}:
            return any(holds(each, case, answer) for each in choices)
        case {"refused_or": every}:
            return all(holds(each, case, answer) for each in every)
        case {"no_warning": code}:
            return all(warning.code != code for warning in answer.warnings)
        case {"warning": code}:
            return any(
                (each.code, expected.get("lab", each.lab)) == (code, each.lab)
                and expected.get("mentions", "") in each.message
                for each in answer.warnings
            )
        case {"report_shows": number, "tolerance": tolerance}:
            return any(abs(each - number) <= tolerance for each in numbers_in_report(case, answer))
    found = entry_at(answer.model_dump(mode="json"), expected["path"])
    if "tolerance" in expected:
        return found is not None and abs(found - expected["value"]) <= expected["tolerance"]
    if "value" in expected:
        return found == expected["value"]
    return expected.get("at_least", -math.inf) <= found <= expected.get("at_most", math.inf)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_derived_case(case):
    request = case["request"]
    function = getattr(keycomp, case["call"])
    if words := REFUSED.get(case["name"]):
        with pytest.raises(keycomp.InputError, match=words):
            function(request)
        return
    answer = function(examples.request(request) if isinstance(request, str) else request)
    assert [each for each in case["expect"] if not holds(each, case, answer)] == []
