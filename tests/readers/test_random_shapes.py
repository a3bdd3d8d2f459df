"""Random budgets and results in random shapes are read rightly or refused, and never misread."""

import math
import random

import pytest

import keycomp
from tests.support import DATA

NAMES = ["Reference", "Drift", "Kaapeli", "Lämpö", "Noise", "Vastus", "Bridge", "Resolution"]
HEADINGS = {
    "name": ["Source", "Uncertainty component", "Источник", "来源", "input_quantity"],
    "u": ["u", "Standard uncertainty", "StdUnc", "u(xi)", "标准不确定度"],
    "limit": ["Half-width", "Limit", "Value (±)"],
    "divisor": ["Divisor"],
    "c": ["ci", "Sensitivity coefficient", "sens_coeff", "感度係数"],
    "contribution": ["Contribution", "ui(y)", "Uncertainty contribution"],
    "lab": ["Laboratory", "NMI", "participant_id", "Лаборатория"],
    "value": ["Value", "x", "MeasuredValue", "测量值"],
    "U": ["U (k=2)", "Expanded uncertainty (k = 2)", "扩展不确定度 (k=2)"],
}
TOTALS = [
    ("Combined standard uncertainty", "Expanded uncertainty"),
    ("uc", "U"),
    ("Yhteensä", "Laajennettu"),
    ("合成", "扩展"),
]


def heading(chance, role):
    unknown = chance.random() < 0.12
    return "".join(chance.choices("bdfgjqwz", k=5)) if unknown else chance.choice(HEADINGS[role])


def as_file(chance, rows):
    comma = chance.random() < 0.4
    separator = chance.choice("\t;" if comma else "\t;,")
    if chance.random() < 0.25:
        rows = list(zip(*rows, strict=True))
    if chance.random() < 0.3:
        rows = [["Draft A"], [], *rows]

    def text(cell):
        number = f"{cell:.4g}" if isinstance(cell, float) else cell
        return number.replace(".", ",") if comma and isinstance(cell, float) else number

    return "\n".join(separator.join(map(text, row)) for row in rows).encode()


def budget(chance):
    roles = chance.choice(
        [
            ["u"],
            ["u", "c"],
            ["u", "c", "contribution"],
            ["limit", "divisor", "c", "contribution"],
            ["limit", "divisor", "u"],
        ]
    )
    lines = []
    for index, name in enumerate(chance.sample(NAMES, chance.randint(3, 7))):
        divisor, limit = (
            [1.732, chance.choice([1.0, 2.0, 2.449])][index > 0],
            round(chance.uniform(0.2, 3), 2),
        )
        c = (
            [1.0, chance.choice([0.5, -2.0, 4.6]), chance.choice([1.0, 0.3])][min(index, 2)]
            if "c" in roles
            else 1.0
        )
        u = limit / divisor
        lines.append(
            {
                "name": name,
                "limit": limit,
                "divisor": divisor,
                "u": u,
                "c": c,
                "contribution": abs(c) * u,
            }
        )
    total = math.hypot(*(line["contribution"] for line in lines))
    column = "contribution" if "contribution" in roles else "u"
    for name, factor in zip(chance.choice(TOTALS)[: chance.randint(0, 2)], (1, 2), strict=False):
        lines.append({"name": name, column: factor * total})
    order = ["name", *chance.sample(roles, len(roles))]
    rows = [
        [heading(chance, role) for role in order],
        *([line.get(role, "") for role in order] for line in lines),
    ]
    return as_file(chance, rows), total


def results(chance):
    roles = ["value", *chance.choice([["u"], ["U"], ["u", "U"]])]
    lines = []
    for lab in chance.sample(["NIST", "PTB", "NIM", "KRISS", "NRC", "LNE"], chance.randint(2, 6)):
        u = round(chance.uniform(0.1, 2), 2)
        lines.append({"lab": lab, "value": round(chance.uniform(-9, 9), 2), "u": u, "U": 2 * u})
    expected = [(line["lab"], line["value"], line["u"]) for line in lines]
    if chance.random() < 0.3:
        lines.append({"lab": "KCRV", "value": 0.5, "u": 0.05, "U": 0.1})
    order = ["lab", *(chance.sample(roles, len(roles)) if chance.random() < 0.3 else roles)]
    rows = [
        [heading(chance, role) for role in order],
        *([line[role] for role in order] for line in lines),
    ]
    return as_file(chance, rows), expected


def outcome(seed):
    chance = random.Random(seed)
    data, expected = (budget if seed % 2 else results)(chance)
    try:
        imported = keycomp.import_table(data)
    except keycomp.InputError:
        return "refused"
    if seed % 2:
        found = imported.budget and [
            p.combined.standard_uncertainty for p in keycomp.combine(imported.budget).points
        ]
        right = found == [pytest.approx(expected, rel=0.005)]
    else:
        found = imported.comparison and [(r.lab, r.value, r.u) for r in imported.comparison.results]
        right = found == expected
    return "right" if right else f"{data.decode()}\ngave {found}, not {expected}"


def test_none_is_misread_and_all_that_release_0_2_read_are_read():
    refused = set(map(int, (DATA / "shapes-that-0.2.0-refused.txt").read_text().split()))
    outcomes = [outcome(seed) for seed in range(1200)]
    assert [each for each in outcomes if each not in ("right", "refused")] == []
    assert {seed for seed, each in enumerate(outcomes) if each == "refused"} <= refused
