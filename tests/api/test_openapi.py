"""The OpenAPI document is current, complete, and true to what has been promised."""

import copy
import json

import pytest

from tests.contract import broken, promises, recorded
from tests.support import ROOT

DOCUMENT = json.loads((ROOT / "openapi.json").read_text(encoding="utf-8"))
OPERATIONS = {
    path: operation for path, methods in DOCUMENT["paths"].items() for operation in methods.values()
}


def test_the_committed_document_is_current(http):
    assert http.get("/openapi.json").json() == DOCUMENT, "Run make openapi."


def test_every_field_and_parameter_is_described():
    schemas = DOCUMENT["components"]["schemas"]
    fields = {
        f"{name}.{field}": each
        for name, s in schemas.items()
        for field, each in s["properties"].items()
    }
    fields |= {
        f"{path}?{p['name']}": p
        for path, each in OPERATIONS.items()
        for p in each.get("parameters", ())
    }
    assert [name for name, each in fields.items() if not each.get("description")] == []


@pytest.mark.parametrize(
    "path", [path for path, operation in OPERATIONS.items() if "requestBody" in operation]
)
def test_each_route_answers_its_own_example(http, path):
    operation = OPERATIONS[path]
    assert len(operation["operationId"]) < 25
    assert {"401", "413", "422", "503"} < operation["responses"].keys()
    content, *_ = operation["requestBody"]["content"].values()
    example = content["example"]
    assert (
        http.post(
            path, content=example if isinstance(example, str) else json.dumps(example)
        ).status_code
        == 200
    )


@pytest.mark.parametrize(
    "path", [path for path, operation in OPERATIONS.items() if "requestBody" not in operation]
)
def test_a_route_that_takes_no_request_shows_what_it_answers(http, path):
    operation = OPERATIONS[path]
    [content] = [c for c in operation["responses"]["200"]["content"].values() if "example" in c]
    shown = content["example"]
    names = {
        p["name"]: p["schema"]["examples"][0]
        for p in operation.get("parameters", ())
        if p["in"] == "path"
    }
    response = http.get(path.format(**names))
    if isinstance(shown, str):
        for line in shown.splitlines():
            assert line.rpartition(" ")[0] in response.text
    elif isinstance(shown, list):
        assert shown[0] in response.json()
    else:
        assert shown == response.json()


def test_the_contract_is_kept():
    assert broken(DOCUMENT) == set()
    assert promises(DOCUMENT) <= recorded(), "Run make openapi."


@pytest.mark.parametrize(
    "change",
    [
        lambda paths, schemas: paths.pop("/v1/link"),
        lambda paths, schemas: schemas["Result"]["properties"].pop("dof"),
        lambda paths, schemas: schemas["Pairwise"]["properties"].pop("en"),
        lambda paths, schemas: schemas["Pairwise"]["required"].remove("en"),
        lambda paths, schemas: schemas["Result"]["required"].append("point"),
        lambda paths, schemas: schemas["Reference"]["properties"]["method"]["enum"].remove("reml"),
        lambda paths, schemas: paths["/v1/report"]["post"]["parameters"][0].update(required=True),
    ],
)
def test_a_break_would_be_noticed(change):
    document = copy.deepcopy(DOCUMENT)
    change(document["paths"], document["components"]["schemas"])
    assert broken(document)
