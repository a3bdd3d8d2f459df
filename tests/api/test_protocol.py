"""HTTP as real clients and proxies speak it."""

import gzip
import json
import socket
from urllib.parse import urlsplit

import httpx
import pytest

from tests.servers import serving
from tests.support import comparison

BODY = json.dumps(comparison([1, 2], [1, 1])).encode()
H2C = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAMAAABk"}


def value_in(response):
    return response.json()["points"][0]["reference_values"][0]["value"]


def connected(server):
    return socket.create_connection(("127.0.0.1", urlsplit(server.url).port), 60)


@pytest.mark.parametrize("chunked", [False, True])
def test_an_offer_of_http_2_is_ignored_call_after_call(server, http, chunked):
    for _ in range(2):
        body = iter([BODY[:9], BODY[9:]]) if chunked else BODY
        assert value_in(http.post("/v1/evaluation", content=body, headers=H2C)) == 1.5
    assert "upgrade" not in server.log.read_text()


@pytest.mark.parametrize(
    "path", ["/", "/health", "/openapi.json", "/v1/examples/cct-k7?format=xlsx", "/v1/examples/x"]
)
def test_head_is_get_without_the_body(http, path):
    head, get = http.head(path), http.get(path)
    assert (head.status_code, head.content) == (get.status_code, b"")
    assert head.headers["content-length"] == get.headers["content-length"] != "0"


def test_a_gzip_body_is_read_within_the_limit(http):
    def posted(body, coding="gzip"):
        return http.post("/v1/evaluation", content=body, headers={"Content-Encoding": coding})

    packed = gzip.compress(BODY)
    assert value_in(posted(packed)) == 1.5
    assert value_in(posted(gzip.compress(BODY[:9]) + gzip.compress(BODY[9:]), "GZIP")) == 1.5
    swollen = gzip.compress(BODY + b" " * 2**24)
    refused = posted(packed[:-4]), posted(BODY), posted(swollen), posted(packed, "br")
    assert [each.status_code for each in refused] == [422, 422, 413, 415]


@pytest.mark.parametrize(
    ("accepted", "coding"),
    [("gzip;q=0", None), ("br, GZIP ; q=0.000, *", None), ("gzip;q=0.1", "gzip"), ("*", "gzip")],
)
def test_the_weights_of_accept_encoding(http, accepted, coding):
    response = http.get("/docs/swagger-ui-bundle.js", headers={"Accept-Encoding": accepted})
    assert response.headers.get("content-encoding") == coding
    assert len(response.content) > 10**6


def test_behind_a_prefix_that_a_proxy_strips_or_passes_on():
    with serving(root_path="/metrology/", api_keys="k") as server:
        for base in (server.url, f"{server.url}/metrology"):
            with httpx.Client(base_url=base, trust_env=False) as http:
                for path in ("/", "/health", "/docs", "/page/main.js", "/docs/swagger-ui.css"):
                    assert http.get(path).status_code == 200
                assert http.get("/openapi.json").json()["servers"] == [{"url": "/metrology"}]
                assert http.post("/v1/evaluation", content=BODY).status_code == 401
                assert (
                    value_in(http.post("/v1/evaluation", content=BODY, headers={"X-API-Key": "k"}))
                    == 1.5
                )
        bare = httpx.get(f"{server.url}/metrology", trust_env=False)
        assert bare.headers["location"].endswith("/metrology/")


def test_a_stalled_upload_gets_408():
    with serving(read_timeout_seconds=0.3) as server, connected(server) as connection:
        connection.sendall(
            b"POST /v1/evaluation HTTP/1.1\r\nHost: a\r\nContent-Length: 99\r\n\r\n{"
        )
        assert connection.makefile("rb").read().startswith(b"HTTP/1.1 408")


def test_each_route_shows_the_answer_to_its_example(http):
    posts = {
        p: m["post"] for p, m in http.get("/openapi.json").json()["paths"].items() if "post" in m
    }
    shown = {
        p: op["responses"]["200"]["content"].get("application/json") for p, op in posts.items()
    }
    assert [path for path in shown if not shown[path]] == [p for p in shown if p.endswith("report")]
    request = posts["/v1/link"]["requestBody"]["content"]["application/json"]["example"]
    offset = http.post("/v1/link", json=request).json()["points"][0]["offset"]
    example = shown["/v1/link"]["example"]["points"][0]["offset"]
    assert example["value"] == pytest.approx(offset["value"], rel=1e-4)
