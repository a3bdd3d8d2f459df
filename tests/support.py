"""Builders and lookups that several test files share."""

import csv
import math
from pathlib import Path

import pytest

import keycomp
from keycomp import examples

ROOT = Path(__file__).parent.parent
DATA = Path(__file__).with_name("data")


# A network has no printed numbers of its own.
WITH_PRINTED_NUMBERS = {
    name: each for name, each in examples.catalogue().items() if each.route != "/v1/network"
}


def result(lab, value, u, **more):
    return {"lab": lab, "value": float(value), "standard_uncertainty": float(u), **more}


def comparison(values, u, dof=None, **options):
    """Laboratories L0, L1 and so on, at one point."""
    dof = [math.inf] * len(values) if dof is None else dof
    rows = enumerate(zip(values, u, dof, strict=True))
    results = [
        result(f"L{i}", x, s, dof=None if n == math.inf else float(n)) for i, (x, s, n) in rows
    ]
    return {"results": results, **options}


def component(name, u, **more):
    return {"name": name, "standard_uncertainty": u, **more}


def point(request):
    return keycomp.evaluate(request).points[0]


def by_lab(entries):
    return {entry.lab: entry for entry in entries}


def codes(answer):
    return {warning.code for warning in answer.warnings}


def refusal(function, *arguments, **options):
    with pytest.raises(keycomp.InputError) as caught:
        function(*arguments, **options)
    return caught.value.problem.errors[0]


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def printed_rows(name):
    return read_csv(examples.FOLDER / name / "printed.csv")


def published_rows(name):
    """Each printed number with its separately recomputed value and its verdict."""
    expected = read_csv(DATA / "recomputed" / f"{name}.csv")
    return [row | more for row, more in zip(printed_rows(name), expected, strict=True)]


_LISTS = {
    "reference_value": "reference_values",
    "degree_of_equivalence": "degrees_of_equivalence",
    "linked_degree_of_equivalence": "degrees_of_equivalence",
    "corrected_result": "corrected_results",
} | dict.fromkeys(("stability", "drift", "trend"), "drift")


def number_in(answer, row):
    """Where a JSON answer holds a printed row. Written apart from the audit's own lookup."""
    [found] = [each for each in answer["points"] if each["point"] == (row["point"] or None)]
    quantity, field = row["quantity"], row["field"]
    if quantity in ("pairwise", "output_correlation"):
        labs = found[quantity].get("labs") or found[quantity]["names"]
        return found[quantity][field][labs.index(row["lab"])][labs.index(row["other"])]
    if quantity == "output":
        return next(o for o in found["outputs"] if o["name"] == row["lab"])["combined"][field]
    if quantity not in _LISTS:
        return found[quantity][field]
    [entry] = [
        entry
        for entry in found[_LISTS[quantity]]
        if row["lab"] in ("", entry.get("lab")) and row["other"] in ("", entry.get("artefact"))
    ]
    if field in ("lower", "upper"):
        return entry["value"] + entry["expanded_uncertainty"] * (1 if field == "upper" else -1)
    part, _, field = field.rpartition(".")
    if part == "interval":
        return entry[part][int(field)]
    return entry[part][field] if part else entry[field]


def is_as_recomputed(number, row):
    """A sampled or Bayesian number has a tolerance of its own."""
    tolerance = float(row.get("tolerance") or 1e-7)
    return number == pytest.approx(float(row["recomputed"]), rel=1e-6, abs=tolerance)
