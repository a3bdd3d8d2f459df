"""Small files with the traps of real tables. Each folder's expected.json is model-labelled."""

import json

import pytest

import keycomp
from tests.readers.expectations import has_numbers, mentions, readings
from tests.support import DATA

FOLDERS = ["sheets", "field", "formats"]
CASES = {
    f"{folder}/{name}": expected
    for folder in FOLDERS
    for name, expected in json.loads(
        (DATA / "traps" / folder / "expected.json").read_bytes()
    ).items()
}


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_read_rightly_or_its_trap_is_named(name):
    expected, data = CASES[name], (DATA / "traps" / name).read_bytes()
    try:
        imported = keycomp.import_table(data, expected["options"])
    except keycomp.InputError as error:
        message = str(error)
    else:
        warned = (mentions(each.message, expected.get("must_name")) for each in imported.warnings)
        assert has_numbers(imported, expected) or any(warned)
        return
    assert any(mentions(message, expected.get(key)) for key in ("must_name", "refusal_names"))


WITH_NUMBERS = [
    name
    for name, expected in CASES.items()
    if name.startswith("field") and expected.keys() & {"results", "standard_uncertainty"}
]


@pytest.mark.parametrize("name", WITH_NUMBERS)
def test_a_table_from_the_field_is_read_or_its_questions_lead_there(name):
    expected, data = CASES[name], (DATA / "traps" / name).read_bytes()
    assert any(has_numbers(each, expected) for each in readings(data, expected["options"]))
