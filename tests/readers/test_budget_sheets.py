"""Budgets as laboratories draw them up, with the columns of the GUM in any usual selection."""

import math
import random

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal

NAMES = ["m_s", "δm_D", "δm", "δB", "Drift", "Luftauftrieb", "Repeatability"]
DIVISORS = {"N": 2, "R": math.sqrt(3), "T": math.sqrt(6), "U": math.sqrt(2)}


def inputs(chance):
    for name in chance.sample(NAMES, chance.randint(3, 6)):
        letter, limit = chance.choice("NRTU"), chance.randrange(11, 60) / 10
        estimate, c = chance.choice([0, chance.randrange(9999) / 50]), chance.choice([1, -1, 2.4])
        yield name, estimate, limit, letter, DIVISORS[letter], c


def sheet(chance):
    """Its rows, and the root sum of squares of its inputs."""
    rows = list(inputs(chance))
    total = math.hypot(*(c * limit / divisor for _, _, limit, _, divisor, c in rows))
    names = chance.choice(["Input quantity", "Item", "Component"])
    estimates = chance.choice(["Nominal value", "Best estimate"])
    lines = [["#", names, estimates, "Semi-range", "Prob. dist.", "Div.", "ci", "ui(y)"]]
    for number, (name, x, limit, letter, divisor, c) in enumerate(rows, 1):
        lines.append([number, name, x, limit, letter, f"{divisor:.3f}", c])
        lines[-1].append(f"{abs(c) * limit / divisor:.3f}")
    if chance.random() < 0.5:
        return [line[:-1] for line in lines], total
    ends = chance.choice([{"m_X": 1}, {"uc =": 1, "U =": 2}])
    return lines + [["", name, *[""] * 5, f"{k * total:.2f}"] for name, k in ends.items()], total


@pytest.mark.parametrize("seed", range(60))
def test_the_total_is_that_of_the_inputs(seed):
    rows, total = sheet(random.Random(seed))
    text = " // ".join("|".join(map(str, row)) for row in rows)
    [point] = keycomp.combine(keycomp.import_table(table(text)).budget).points
    assert point.combined.standard_uncertainty == pytest.approx(total, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("Source|Best estimate|u|Effect on result // Cell|0|0.3|0.3 // Noise|1|0.4|0.4", 0.5),
        ("Source|Type A / mK|Type B / mK|% contribution // Cell||0.3|36 // Noise|0.4||64", 0.5),
        (
            "i|Source|U|k // 1|Eichung|3.3|2 // 2|Temperatur|5|3 // 3|Auftrieb|2.9|1",
            math.hypot(1.65, 5 / 3, 2.9),
        ),
        (
            "Source|U|k // Eichung|0.34|1 // Linearität|3.2|3 // Auflösung|2.2|2 // Normal|5.7|2",
            math.hypot(0.34, 3.2 / 3, 1.1, 2.85),
        ),
    ],
    ids=["two columns of estimates", "shares", "numbered rows", "rows that fit by accident"],
)
def test_no_other_column_or_row_takes_a_role(text, total):
    [point] = keycomp.combine(keycomp.import_table(table(text)).budget).points
    assert point.combined.standard_uncertainty == pytest.approx(total)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Source|u // Cell|3 // Noise|4 // y|5", "a total?"),
        ("Source|u // Cell|3 // Noise|4 //  // Output voltage|5", "a total?"),
        ("Source|Type|u // Cell|B|3 // Noise|A|4 // Output voltage||5", "a total?"),
        ("Source|ci|Variance // Cell|2|9 // Noise|1|16", "hold the sensitivities"),
        ("Source|Level|u // Cell|10|3 // Noise|20|4", "No component comes again"),
    ],
)
def test_what_may_count_twice_or_part_the_budget_is_a_question(text, words):
    assert words in refusal(keycomp.import_table, table(text)).message
    assert numbers(next(readings(table(text), {}))) == pytest.approx([5])


def test_estimates_are_no_limits_if_other_numbers_stand_before_the_divisors():
    text = table("Source|Estimate|a|Divisor // Cell|7|0.6|2 // Noise|9|0.4|1")
    assert any(numbers(each) == pytest.approx([0.5]) for each in readings(text, {}))


@pytest.mark.parametrize(
    "text",
    [
        "Quantity Xi Estimate Half-width / mg PDF Div. // mS 7 0.6 normal 2 // δm 0 0.4 normal 1",
        "# Uncertainty contribution A/B Value ± (mK) Distribution Div. // 1 Cell B 0.6 normal 2 "
        "// 2 Noise A 0.4 normal 1",
        "Source Limit Distribution Divisor // Cell 0.6 N 2 // Noise 0.6928 R 1.732",
        "Source U k Comment // Cell 0.6 2 see 4.2 // Noise 0.4 1 10 readings // Leads 0 2",
        "i Quantity u // 1 δm 0.3 // 2 t 0.4 // 3 δB 0",
        "# Uncertainty contribution Best estimate ui // 1 Cell 7 0.3 // 2 Noise 0 0.4",
        "No. Source u(xi) % contribution // 1 Cell 0.3 36 // 2 Noise 0.4 64 // uc(y) 0.5",
    ],
)
def test_such_a_budget_is_read_from_a_pdf_too(text):
    assert numbers(keycomp.import_table(table(text))) == pytest.approx([0.5], rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "Bron|Type|Uitgebreide onzekerheid|Dekkingsfactor|Standaardonzekerheid "
        "// Alfa|B|0,48|2|0,24 // Beta|B|0,36|2|0,18 // Gamma|A|0,40|1|0,40",
        "Bron|Type|Standaardonzekerheid|Gevoeligheid|Bijdrage "
        "// Alfa|B|0,100|2,4|0,240 // Beta|B|0,075|2,4|0,180 // Gamma|A|0,400|1|0,400",
        "Einflussgröße|Schätzwert|Grenzwert|Teiler // Alfa|25,3|0,6|2 // Beta|60|0,4|1",
        "Bron|Type|Grens|Deler // Alfa|B|0,8|2 // Beta|A|0,3|1",
    ],
)
def test_columns_in_an_unknown_language_are_read_from_the_left(text):
    assert any(numbers(each) == pytest.approx([0.5]) for each in readings(table(text), {}))


def test_a_divisor_after_an_unknown_distribution_is_no_remark():
    text = "Source Limit Distribution Divisor Comment // Cell 0.6 normaal 2 // Noise 0.4 jiný 1"
    assert any(numbers(each) == pytest.approx([0.5]) for each in readings(table(text), {}))
