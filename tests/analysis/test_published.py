"""The published examples, through HTTP."""

import json
import re
from collections import Counter
from decimal import Decimal

import pytest

import keycomp
from keycomp import examples
from tests.support import (
    DATA,
    ROOT,
    WITH_PRINTED_NUMBERS,
    is_as_recomputed,
    number_in,
    published_rows,
)

NAMES = list(WITH_PRINTED_NUMBERS)


@pytest.mark.parametrize("name", NAMES)
def test_every_printed_number_is_reproduced(http, name):
    [listed] = [each for each in http.get("/v1/examples").json() if each["name"] == name]
    answer = http.post(listed["route"], content=http.get(f"/v1/examples/{name}").content).json()
    for row in published_rows(name):
        number = number_in(answer, row)
        assert is_as_recomputed(number, row), row
        if row["verdict"] == "agrees":
            unit = 10.0 ** Decimal(row["printed"]).as_tuple().exponent
            assert abs(number - float(row["printed"])) <= unit * (1 + 1e-9), row


def test_all_rows_are_there_and_the_docs_count_them_rightly():
    assert sum(len(published_rows(name)) for name in NAMES) == 3373
    text = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    for name in NAMES:
        verdicts = Counter(row["verdict"] for row in published_rows(name))
        cells = re.search(rf"^\| `{name}` \| ([\d,]+) \| ([\d,]+) \|", text, re.MULTILINE).groups()
        assert [int(c.replace(",", "")) for c in cells] == [verdicts.total(), verdicts["agrees"]]


def test_stepwise_exclusion_removes_what_section_6_6_of_ccem_k5_names():
    request = examples.request("ccem-k5-2017") | {"reference": {"exclusion": "stepwise"}}
    points = keycomp.evaluate(request).points
    removed = [(n, e.lab, e.artefact) for n, p in enumerate(points, 1) for e in p.excluded]
    assert sorted(removed) == [(n, "NIST", "B") for n in (7, 8, 9, 10)] + [(10, "NMISA", "B")]
    assert all(point.consistency.consistent for point in points)
    nist = points[-1].degrees_of_equivalence[-1]
    assert [(part.artefact, part.in_reference) for part in nist.by_artefact] == [
        ("A", True),
        ("B", False),
    ]
    assert nist.by_artefact[1].en < -1


def test_ccem_k5_has_the_large_en_and_fn_values_that_it_reports():
    points = keycomp.evaluate(examples.request("ccem-k5-2017")).points
    labs = [lab for point in points for lab in point.degrees_of_equivalence]
    # The report counts 16 from unrounded inputs; from the printed ones the last is 0.999.
    assert sum(abs(lab.fn) > 1 for lab in labs) == 15
    assert sum(abs(lab.fn) > 0.998 for lab in labs) == 16
    assert sum(round(abs(lab.en), 2) > 1 for lab in labs) == 6


@pytest.mark.parametrize(
    ("name", "released"), json.loads((DATA / "request-hashes.json").read_text()).items()
)
def test_a_request_keeps_the_hash_that_it_was_released_with(http, name, released):
    answer = http.post(examples.catalogue()[name].route, content=examples.request_bytes(name))
    assert answer.json()["provenance"]["request_sha256"] == released
