"""A whole request goes to a workbook and back."""

import io

import openpyxl
import pytest

import keycomp
from keycomp import examples
from keycomp.reports.formats.request_workbook import request_workbook
from keycomp.requests.workbook import KINDS
from tests.analysis import physical_model
from tests.readers.test_workbooks import saved
from tests.support import DATA, WITH_PRINTED_NUMBERS, component, refusal, result

NESTED = {
    "name": " two  spaces, =1+1 and <r>tags</r>",
    "monte_carlo": {"seed": 2**53},
    "correlations": [{"components": ["007", "b"], "coefficient": 1 / 3}],
    "components": [
        component("007", 0.1 + 0.2, value=1e-100),
        {
            "name": "g",
            "components": [
                component("b", 1),
                {"name": "h", "components": [{"name": "o", "observations": [1, 2, 4]}]},
            ],
        },
    ],
}
POOLED = {
    "results": [result("A.1", 1, 1, in_reference=False)],
    "reference": {"method": "linear_pool", "weights": {"A.1": 2}},
    "include": ["covariance"],
}
REQUESTS = [
    *((each.kind, examples.request(name)) for name, each in WITH_PRINTED_NUMBERS.items()),
    ("network", examples.request("k9-network")),
    *(("link", physical_model.link(seed).request) for seed in range(4)),
    ("budget", NESTED),
    ("comparison", POOLED),
]


def edited(data, change):
    workbook = openpyxl.load_workbook(io.BytesIO(data))
    change(workbook)
    return saved(workbook.save)


@pytest.mark.parametrize(("kind", "fields"), REQUESTS, ids=range(len(REQUESTS)))
def test_there_and_back(kind, fields):
    request = KINDS[kind].model_validate(fields)
    back = getattr(keycomp.import_table(request_workbook(request)), kind)
    assert back.model_dump_json(exclude_defaults=True) == request.model_dump_json(
        exclude_defaults=True
    )


def test_a_workbook_of_format_1_still_opens():
    stored = keycomp.import_table((DATA / "stored" / "request-workbook-1.xlsx").read_bytes())
    released = keycomp.evaluate(examples.request("ccem-k5-2017")).provenance.request_sha256
    assert keycomp.evaluate(stored.comparison).provenance.request_sha256 == released


def test_a_value_changed_in_a_report_is_the_changed_request(http):
    request = examples.request("sim-em-k6a")
    report = http.post("/v1/report?format=xlsx", json=request).content

    def change(workbook):
        sheet = workbook["input results"]
        sheet.cell(2, [cell.value for cell in sheet[1]].index("value") + 1, 12.5)
        [row] = [row for row in workbook["input settings"] if row[0].value == "reference.method"]
        row[1].value = "Mean "

    request["results"][0]["value"], request["reference"]["method"] = 12.5, "mean"
    back = http.post("/v1/import", content=edited(report, change)).json()["comparison"]
    assert keycomp.evaluate(back) == keycomp.evaluate(request)


@pytest.mark.parametrize(
    ("sheet", "cell", "content", "words"),
    [
        ("input settings", "B1", 3, "version 1 or 2"),
        ("input settings", "A3", "nmae", 'Did you mean "name"'),
        ("input results", "A1", "lba", 'Did you mean "lab"'),
        ("input results", "E2", "one", "number"),
        ("input results", "E2", "=1+1", "formula"),
    ],
)
def test_a_slip_is_refused_by_its_cell(http, sheet, cell, content, words):
    data = http.get("/v1/examples/sim-em-120v?format=xlsx").content
    fault = refusal(
        keycomp.import_table, edited(data, lambda book: book[sheet].__setitem__(cell, content))
    )
    assert (fault.cell, sheet in fault.message, words in fault.message) == (cell, True, True)
