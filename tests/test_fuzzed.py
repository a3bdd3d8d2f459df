"""Inputs that once broke something. Each is named for its target."""

import pytest

from tests.fuzz import FINDINGS, attempt


@pytest.mark.parametrize("path", sorted(FINDINGS.iterdir()), ids=lambda path: path.name)
def test_it_now_gets_an_answer_or_a_refusal(path):
    assert attempt(path.stem, path.read_bytes()) in (200, 413, 422)
