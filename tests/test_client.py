"""The Python client."""

import datetime
import pickle
from decimal import Decimal

import httpx
import numpy as np
import pytest

import keycomp
from keycomp import examples
from keycomp_schemas import Reference
from tests.readers.test_participants import FILES
from tests.support import comparison, printed_rows

SMALL = comparison([1, 2], [1, 1])


def test_it_takes_what_the_functions_take(server, http):
    numbers = np.float32(2.5), np.int64(2), Decimal("1.5"), np.longdouble(3)
    results = [
        {"lab": f"L{n}", "value": x, "standard_uncertainty": x, "date": datetime.date(2020, 1, 1)}
        for n, x in enumerate(numbers)
    ]
    request = {"results": results, "reference": Reference(method="mean")}
    assert keycomp.Client(server.url, http=http).evaluate(request) == keycomp.evaluate(request)


def test_it_covers_files_and_operation_too(server, http):
    client, name = keycomp.Client(server.url, http=http), "sim-em-k1-link"
    assert client.import_files(FILES) == keycomp.import_files(FILES)
    options = {"point_names": {"1 kHz": "low"}, "file_options": {FILES[0][0]: {"lab": "X"}}}
    assert client.import_files(FILES, options) == keycomp.import_files(FILES, options)
    assert (
        client.import_table(client.example_workbook(name)).link.name
        == examples.request(name)["name"]
    )
    assert b"Audit of" in client.report(
        {"link": examples.request(name), "printed": printed_rows(name)}
    )
    assert b"Matrix of" not in client.report(SMALL, pairs=False)
    assert "keycomp_requests_total" in client.metrics()
    assert client.openapi()["info"]["version"] == keycomp.__version__


@pytest.mark.parametrize(("wait", "calls"), [("7", 4), (None, 1), ("86400", 1)])
def test_a_busy_service_is_tried_again_a_few_times(monkeypatch, wait, calls):
    seen, waits = [], []
    monkeypatch.setattr("time.sleep", waits.append)

    def busy(request):
        seen.append(request.content)
        return httpx.Response(503, headers={"Retry-After": wait} if wait else {})

    with pytest.raises(keycomp.ServiceError):
        keycomp.Client(http=httpx.Client(transport=httpx.MockTransport(busy))).evaluate(SMALL)
    assert (seen, waits) == ([seen[0]] * calls, [7] * (calls - 1))


def test_every_error_can_be_pickled(server, http):
    calls = [
        lambda: keycomp.evaluate({"results": [{}]}),
        lambda: keycomp.evaluate(SMALL, limits=keycomp.Limits(max_work=1)),
        lambda: keycomp.import_table(b"No\ntable\n"),
        lambda: keycomp.import_table(b"Lab,Value,u\nA,1,x\nB,1,1\n"),
        lambda: keycomp.Client(server.url, http=http).evaluate({}),
    ]
    for call in calls:
        with pytest.raises((keycomp.InputError, keycomp.ServiceError)) as caught:
            call()
        error, copy = caught.value, pickle.loads(pickle.dumps(caught.value))
        assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))
