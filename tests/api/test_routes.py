"""The service over HTTP: bodies, access, logs and the client."""

import json
import re
import subprocess
import sys

import httpx
import pytest

import keycomp
from keycomp import examples
from keycomp.api.replies import error_reply
from keycomp_schemas import Comparison
from tests.analysis.random_requests import random_request
from tests.servers import serving, wait_for
from tests.support import DATA, comparison, printed_rows, result

K6A = examples.request("sim-em-k6a")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("declared", [None, "application/x-www-form-urlencoded", "text/plain"])
def test_json_however_it_is_sent(http, encoding, declared):
    body = json.dumps(K6A, ensure_ascii=False).encode(encoding)
    response = http.post(
        "/v1/evaluation", content=body, headers={"Content-Type": declared} if declared else {}
    )
    assert response.content == http.post("/v1/evaluation", json=K6A).content
    assert response.json()["unit"] == "µV/V"


def test_each_route_gives_its_part_of_the_evaluation(http):
    whole = http.post("/v1/evaluation", json=K6A).json()["points"][0]
    reference = {"point", "reference_values", "consistency", "excluded"}
    for route, fields in {
        "reference-value": reference,
        "degrees-of-equivalence": reference | {"degrees_of_equivalence"},
        "pairwise-equivalence": {"point", "pairwise"},
    }.items():
        assert http.post(f"/v1/{route}", json=K6A).json()["points"][0] == {
            name: whole[name] for name in fields
        }


@pytest.mark.parametrize("name", ["apmp-em-k9", "ccem-k5-2017", "sim-em-k1"])
def test_json_written_directly_is_that_of_the_model(http, name):
    request = examples.request(name) | {"name": "NaN", "include": ["covariance", "sensitivity"]}
    expected = keycomp.evaluate(request).model_dump(mode="json", exclude_unset=True)
    assert http.post("/v1/evaluation", json=request).json() == expected


@pytest.mark.parametrize("seed", range(20))
def test_so_is_that_of_a_random_request(http, seed):
    request = json.loads(json.dumps(random_request(seed)).replace("L1", r"L,\"%s"))
    response = http.post("/v1/evaluation", json=request)
    try:
        expected = keycomp.evaluate(request).model_dump(mode="json", exclude_unset=True)
    except keycomp.InputError as error:
        expected = error.problem.model_dump(exclude_none=True)
    assert response.json() == expected


def test_a_laboratory_may_be_named_like_a_number_that_is_refused(http):
    request = json.loads(json.dumps(K6A).replace('"UTE"', '"NaN"'))
    expected = keycomp.evaluate(request).model_dump(mode="json", exclude_unset=True)
    assert "NaN" in expected["points"][0]["pairwise"]["labs"]
    assert http.post("/v1/evaluation", json=request).json() == expected


def test_a_call_gives_the_same_in_another_process(http):
    body = json.dumps(K6A).encode()
    assert (
        http.post("/v1/evaluation", content=body + b" " * 100_000).content
        == http.post("/v1/evaluation", content=body).content
    )


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/v1/nothing", 404),
        ("GET", "/v1/examples/k6a", 404),
        ("GET", "/v1/link", 405),
        ("POST", "/v1/link?method=x", 422),
    ],
)
def test_every_error_is_a_problem_document(http, method, path, status):
    response = http.request(method, path)
    assert (response.status_code, response.json()["status"]) == (status, status)
    assert response.headers["content-type"] == "application/problem+json"


def test_large_answers_are_compressed(http):
    assert (
        http.post("/v1/evaluation", json=examples.request("apmp-em-k9")).headers["content-encoding"]
        == "gzip"
    )
    assert "content-encoding" not in http.get("/health").headers


@pytest.mark.parametrize("path", ["/", "/docs"])
def test_pages_load_all_they_need_from_the_service(http, path):
    response = http.get(path)
    assert "default-src 'none'" in response.headers["content-security-policy"]
    links = re.findall(r'(?:src|href)="([^"]+)"', response.text)
    assert len(links) > 2
    assert all("//" not in link and http.get(link).status_code == 200 for link in links)


def test_cors_is_off_by_default(http):
    assert (
        "access-control-allow-origin"
        not in http.get("/health", headers={"Origin": "https://portal.example"}).headers
    )


def test_logs_carry_the_request_id_and_no_data(http, server):
    secret = {"name": "SECRET", "results": [result("SECRET", 987654.321, 1, point="SECRET 计")]}
    http.post("/v1/evaluation", json=secret)
    http.post("/v1/evaluation", json=secret | {"SECRET": 1})
    http.post("/v1/report", json=secret, params={"point": "SECRET 计", "format": "svg"})
    http.get("/v1/examples/SECRET")
    http.get("/SECRET")
    assert (
        len(http.get("/health", headers={"X-Request-ID": 'SECRET "x"'}).headers["x-request-id"])
        == 24
    )
    assert (
        http.get("/health", headers={"X-Request-ID": "portal-17"}).headers["x-request-id"]
        == "portal-17"
    )
    wait_for(lambda: "portal-17" in server.log.read_text(), "the log line")
    text = server.log.read_text()
    assert not re.search("SECRET|987654", text + http.get("/metrics").text)
    [line] = [
        line for line in map(json.loads, text.splitlines()) if line.get("request_id") == "portal-17"
    ]
    assert (line["route"], line["status"]) == ("/health", 200)


def test_a_bug_is_logged_by_its_place_alone():
    try:
        float("SECRET")
    except ValueError as error:
        reply = error_reply(error)
    assert reply.status == 500
    assert reply.failure.startswith(f"ValueError at {__name__}:")
    assert "SECRET" not in reply.failure + reply.body.decode()


def test_keys_and_origins():
    with (
        serving(api_keys="first, second", cors_origins="https://portal.example") as server,
        httpx.Client(base_url=server.url, trust_env=False) as http,
    ):
        for headers in (
            {},
            {"X-API-Key": "firs"},
            {"X-API-Key": ""},
            {"Authorization": "Basic first"},
        ):
            for path in ("/v1/examples", "/metrics"):
                response = http.get(path, headers=headers)
                assert (response.status_code, response.headers["www-authenticate"]) == (
                    401,
                    "Bearer",
                )
        assert http.post("/v1/evaluation", json=K6A).status_code == 401
        assert (
            http.get("/v1/examples", headers={"Authorization": "Bearer first"}).status_code == 200
        )
        assert all(
            http.get(path).status_code == 200 for path in ("/", "/health", "/docs", "/openapi.json")
        )
        assert (
            keycomp.Client(server.url, api_key="second", http=http).evaluate(K6A).name
            == "SIM.EM-K6a"
        )

        asking = {
            "Access-Control-Request-Method": "POST",
            "Access-Control-Request-Headers": "x-api-key, traceparent",
        }
        for origin, status in (("https://portal.example", 200), ("https://other.example", 400)):
            assert (
                http.options("/v1/link", headers=asking | {"Origin": origin}).status_code == status
            )
        assert "second" not in server.log.read_text().replace("milliseconds", "")


def test_the_client_gives_what_the_functions_do(server, http):
    client = keycomp.Client(server.url, http=http)
    link = client.example("sim-em-k1-link")
    calls = {
        "evaluate": Comparison.model_validate(examples.request("ccem-k5-2017")),
        "reference_value": K6A,
        "degrees_of_equivalence": K6A,
        "pairwise_equivalence": K6A,
        "compare_methods": comparison([1, 2, 4], [1, 1, 1]),
        "stability": examples.request("ccem-k5-2017")["drift"],
        "link": link,
        "combine": examples.request("budget-nrc-3v"),
        "audit": {"link": link, "printed": printed_rows("sim-em-k1-link")},
        "import_table": (DATA / "tables" / "long-semicolons-cp1252.csv").read_bytes(),
    }
    for name, request in calls.items():
        assert getattr(client, name)(request) == getattr(keycomp, name)(request), name
    assert b"Offset" in client.report(link, "csv")
    assert (len(client.examples()), client.health().version) == (33, keycomp.__version__)
    with pytest.raises(keycomp.ServiceError) as caught:
        client.evaluate(comparison([1], [-1]))
    assert caught.value.problem.errors[0].pointer == "/results/0/standard_uncertainty"


@pytest.mark.parametrize(
    ("code", "unloaded"),
    [
        ("import keycomp_schemas, keycomp.client", ["numpy", "fastapi"]),
        (
            "import keycomp.api.app as a, keycomp; from keycomp import examples as e; "
            "a.create_app(); keycomp.evaluate(e.request('ccem-k5-2017'))",
            [
                "matplotlib",
                "xlsxwriter",
                "python_calamine",
                "jinja2",
                "scipy.stats",
            ],
        ),
    ],
)
def test_heavy_libraries_load_on_first_use(code, unloaded):
    loaded = subprocess.check_output(
        [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], text=True
    )
    assert not set(unloaded) & set(loaded.split())


@pytest.mark.parametrize("place", ["params", "data"])
def test_options_for_single_files_come_in_the_query_or_the_form(http, place):
    files = [("file", (name, b"Value,U\n1,4")) for name in ("A.csv", "B.csv")]
    options = {"coverage_factor": "2", "file_options": '{"B.csv": {"coverage_factor": 4}}'}
    results = http.post("/v1/import", files=files, **{place: options}).json()["comparison"][
        "results"
    ]
    assert [each["coverage_factor"] for each in results] == [2, 4]


def test_a_question_comes_with_its_choices(http):
    [question] = http.post("/v1/import", content=b"Lab,Value,U\nA,1,4").json()["questions"]
    assert (question["cell"], question["choices"][0]["options"]) == ("C2", {"coverage_factor": 2})
