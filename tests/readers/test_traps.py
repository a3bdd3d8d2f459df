"""Small files with the traps of real tables. Each folder's expected.json is model-labelled."""

import json

import pytest

import keycomp
from tests.readers.expectations import has_numbers, mentions
from tests.support import DATA

FOLDERS = ["sheets"]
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
