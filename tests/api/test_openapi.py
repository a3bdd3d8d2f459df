"""The OpenAPI document is current, complete, and true to what has been promised."""

import copy
import json

import pytest

from keycomp import examples
from keycomp.api.jobs import CALCULATIONS
from keycomp.api.openapi.provenance import ProvenanceMethod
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
    [example] = [
        c["example"] for c in operation["requestBody"]["content"].values() if "example" in c
    ]
    assert (
        http.post(
            path, content=example if isinstance(example, str) else json.dumps(example)
        ).status_code
        == 200
    )


@pytest.mark.parametrize(
    "path",
    # A workbook cannot be shown.
    [p for p, each in OPERATIONS.items() if "requestBody" not in each and p != "/v1/template"],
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


def test_no_field_has_a_default_that_a_generator_would_take_as_a_demand():
    text = json.dumps(DOCUMENT["components"]["schemas"])
    assert '"default":' not in text
    assert "patternProperties" not in text
    method = DOCUMENT["components"]["schemas"]["Reference"]["properties"]["method"]
    assert method["description"].endswith('The default is "weighted_mean".')


def test_each_refusal_shows_an_example_of_a_listed_type():
    listed = DOCUMENT["components"]["schemas"]["Problem"]["properties"]["type"]
    assert "enum" not in listed
    for operation in OPERATIONS.values():
        for status, response in operation["responses"].items():
            assert "X-Request-ID" in response["headers"]
            if status != "200":
                example = response["content"]["application/problem+json"]["example"]
                assert example["status"] == int(status)
                assert f"`{example['type']}`: {status}." in listed["description"]


def test_real_refusals_are_of_the_listed_types(http):
    listed = DOCUMENT["components"]["schemas"]["Problem"]["properties"]["type"]["description"]
    for response in (
        http.get("/nowhere"),
        http.get("/v1/link"),
        http.post("/v1/link", content=b"{}"),
        http.post("/v1/link", content=b"{}", headers={"Content-Encoding": "br"}),
        http.post("/v1/link", content=b"{" * 500_000),
    ):
        assert f"`{response.json()['type']}`: {response.status_code}." in listed


@pytest.mark.parametrize("path", [path for path in OPERATIONS if path.endswith("/report")])
def test_a_report_gives_each_format_that_it_offers(http, path):
    operation = OPERATIONS[path]
    request = operation["requestBody"]["content"]["application/json"]["example"]
    [offered] = [p["schema"]["enum"] for p in operation["parameters"] if p["name"] == "format"]
    given = set()
    for form in offered:
        query = {"format": form, "graph": "summary"} if form == "svg" else {"format": form}
        if path == "/v1/budget/report":
            query.pop("graph", None)
        response = http.post(path, json=request, params=query)
        given.add(response.headers["Content-Type"].partition(";")[0])
    assert given == operation["responses"]["200"]["content"].keys()


def unknown_fields(model):
    yield from model.model_extra
    for value in dict(model).values():
        for each in value.values() if isinstance(value, dict) else [value]:
            if isinstance(each, ProvenanceMethod):
                yield from unknown_fields(each)


def test_the_method_of_each_kind_of_answer_has_the_stated_shape(http):
    calls = [(each.route, examples.request(name)) for name, each in examples.catalogue().items()]
    for path in CALCULATIONS:
        calls.append(
            (path, OPERATIONS[path]["requestBody"]["content"]["application/json"]["example"])
        )
    for route, request in calls:
        method = http.post(route, json=request).json()["provenance"]["method"]
        assert list(unknown_fields(ProvenanceMethod.model_validate(method))) == []


def test_a_client_that_has_the_document_is_not_sent_it_again(http):
    first = http.get("/openapi.json")
    assert first.headers["Cache-Control"] == "no-cache"
    again = http.get("/openapi.json", headers={"If-None-Match": first.headers["ETag"]})
    assert (again.status_code, again.content) == (304, b"")
    assert http.get("/openapi.json", headers={"If-None-Match": '"older"'}).json() == DOCUMENT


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
