"""Tables as laboratories send them. Each expected number is worked out here, or printed in it."""

import math

import pytest

import keycomp
from tests.readers.expectations import readings
from tests.support import codes, refusal

approx = pytest.approx


def read(text, **options):
    return keycomp.import_table(text.replace("|", "\t").encode(), options)


def combined(text, **options):
    points = keycomp.combine(read(text, **options).budget).points
    return [point.combined.standard_uncertainty for point in points]


def results(text, **options):
    return [(r.lab, r.point, r.value, r.u) for r in read(text, **options).comparison.results]


def answers(text):
    """The imports that the choices of a table's questions lead to."""
    with pytest.raises(keycomp.InputError) as caught:
        read(text)
    assert caught.value.problem.layouts
    return list(readings(text.replace("|", "\t").encode(), {}))


BUDGETS = {
    "a total in an unknown tongue": (
        "Source|u\nAlpha|1.21\nBeta|0.52\nGamma|0.33\nYhteensä|1.36",
        [1.358],
    ),
    "a component that fits by accident": (
        "Source|u\nBridge|0.3\nLeads|0.4\nRepeatability|0.5",
        [0.7071],
    ),
    "k and U in an unknown tongue": (
        "Source|u\nAlpha|0.3\nBeta|1.2\nYhteensä|1.2\nKerroin|2\nLaajennettu|2.5",
        [1.237],
    ),
    "subtotals over their parts": (
        "Item|1 kHz|50 kHz\nStandard|9.1|16.1\n- primary|1.5|2\n- "
        "step-up|9|16\nComparison|2.1|3.1\n"
        "- ambient|0.2|0.2\n- system|2|3\n- scatter|0.5|0.8\nCombined uncertainty|9.4|16.4",
        [9.356, 16.42],
    ),
    "a running subtotal": (
        "Source|10 Hz|1 kHz\nStandards|0.58|0.42\nComparator|2.20|0.68\nAll so far|2.28|0.80\n"
        "Scatter|0.70|0.90\nu|2.38|1.20\nk|2|2\nU95%|4.8|2.4",
        [2.380, 1.204],
    ),
    "a detail under its component": (
        "Frequency|1 kHz|10 kHz\nType A standard uncertainty|0.8|0.4\n· Standard "
        "deviation|3.1|1.5\n"
        "Type B standard uncertainty|6.9|6.0\n· Reference|6.5|5.5\n· Set-up|2.3|2.3\n"
        "Combined standard uncertainty|6.9|6.0",
        [6.941, 5.975],
    ),
    "points as bare numbers": (
        "Description|Standard uncertainty (µV/V)||Comment\n|Frequency "
        "(kHz)\n|1|100\nReference|3|5|a\nSet-up|4|12|b",
        [5, 13],
    ),
    "root signs": ("Source|Half-width|Divisor\nA|1.0|2\nB|0.9|√3\nC|1.2|sqrt(6)", [0.76**0.5]),
    "k beside the distribution": (
        "Source|Limit|Distribution\nA|0.5|Normal (k=2)\nB|0.3|Rect.",
        [0.0925**0.5],
    ),
    "lower and upper limits": ("Source|Min|Max|Distribution\nA|19.4|20.6|rectangular", [0.12**0.5]),
    "powers of ten": ("Source|u\nA|3 × 10⁻⁶\nB|0,4·10⁻⁵", [5e-6]),
    "a sensitivity already applied": (
        "Source|Limit|Divisor|Sensitivity|Standard "
        "uncertainty\nA|0.8|2|1|0.400\nB|0.3|1.732|4.6|0.797",
        [0.8917],
    ),
    "a total that shows the same": (
        "Source|Sensitivity|u\nA|1|12\nB|8.5|4\nC|0.2|3\nCombined|  |13",
        [13],
    ),
    "shares": ("Source|u|Contribution (%)\nA|1.2|85.2\nB|0.4|9.5\nC|0.3|5.3", [1.3]),
    "prefixes": ("Source|u\nA|1.2 mV\nB|300 µV\nC|0.4 mV", [1.3]),
    "a sensitivity with its unit": ("Source|u|Sensitivity\nA|3 µV|\nB|200 mK|20 µV/K", [5]),
    "a condition among the components": (
        "Source|u|ci|Contribution (µW/VA)\nA|6|0.5|3.0\nB|4|1|4.0\nRoom|22.8 °C||",
        [5],
    ),
    "rows with no name of their own": ("Source|u|Type\nShunt|0.3|A\n|0.4|B\nShunt|1.2|B", [1.3]),
    "products under unknown headings": (
        "Lähde|Aa|Bb|Cc|Dd\nEka|0.80|2|1|0.400\nToka|0.30|1.732|4.6|0.797\nKolmas|12.0|1.732|0.05|0.346",
        [0.9565],
    ),
    "Chinese": (
        "不确定度来源|标准不确定度|灵敏系数\n甲|0.3|1\n乙|0.2|2\n合成标准不确定度|0.5|",
        [0.5],
    ),
    "Japanese": ("要因|標準不確かさ|感度係数\n甲|0.3|1\n乙|0.2|2", [0.5]),
    "Russian": (
        "Источник неопределённости|Стандартная неопределённость|Коэффициент "
        "чувствительности\nА|0,3|1\nБ|0,2|2",
        [0.5],
    ),
    "components across": ("Source|Reference|Drift\nu|0.3|0.2\nSensitivity|1|2", [0.5]),
    "a row for each point": (
        "Frequency|Reference|Scatter|Combined uncertainty\n1 kHz|3|4|5\n1 MHz|5|12|13",
        [5, 13],
    ),
}


@pytest.mark.parametrize(("text", "expected"), BUDGETS.values(), ids=BUDGETS)
def test_a_budget(text, expected):
    options = {"kind": "budget"} if text.startswith("Lähde") else {}
    assert combined(text, **options) == approx(expected, rel=1e-3)


TWO = [("A", None, 1.5, 0.2), ("B", None, 2.5, 0.4)]
OWN = [("A", "3 V, 1 kHz", 1.5, 0.2), ("A", "3 V, 20 kHz", 2.5, 0.4)]
RESULTS = {
    "camel case": ("LabName|MeasuredValue|StdUnc\nA|1.5|0.2\nB|2.5|0.4", {}, TWO),
    "snake case": (
        "lab_id|mean_value|expanded_unc|coverage_factor\nA|1.5|0.4|2\nB|2.5|1.2|3",
        {},
        TWO,
    ),
    "Russian": (
        "Лаборатория|Результат|Расширенная неопределенность (k=2)\nA|1,5|0,4\nB|2,5|0,8",
        {},
        TWO,
    ),
    "Japanese": ("試験所|測定値|拡張不確かさ（k＝2）\nA|1.5|0.4\nB|2.5|0.8", {}, TWO),
    "across": ("Laboratory|A|B\nValue / g|1.5|2.5\nu / g|0.2|0.4", {}, TWO),
    "any symbol": ("NMI|Δf|U(Δf)\nA|1.5|0.4\nB|2.5|0.8", {"coverage_factor": 2}, TWO),
    "alternate rows": ("Lab||Result\nA|x|1.5\n|U (k=2)|0.4\nB|x|2.5\n|u|0.4", {}, TWO),
    "relative": ("Lab|Value / kBq|u / %\nA|1.5|20\nB|2.5|16", {}, [("A", None, 1.5, 0.3), TWO[1]]),
    "prefixes": ("Lab|Value|u|Unit\nA|1.5|0.2|kBq\nB|2500|400|Bq", {}, TWO),
    "u in a smaller unit": ("Lab|Value (V)|u (mV)\nA|1.5|200\nB|2.5|400", {}, TWO),
    "superseded": ("Lab|Value|u|Note\nA|1.5|0.2|\nB|9|1|superseded\nB|2.5|0.4|", {}, TWO),
    "commented out": ("Lab|Value|u\nA|1.5|0.2\n# C|9|1\nB|2.5|0.4", {}, TWO),
    "row names": ("lab|value|u\n1|A|1.5|0.2\n2|B|2.5|0.4", {}, TWO),
    "settings": (
        "Voltage (V)|Frequency (kHz)|Error|u\n3|1|1.5|0.2\n|20|2.5|0.4",
        {"lab": "A"},
        OWN,
    ),
    "conditions": (
        "Point|Error (µV/V)|u (µV/V)|Frequency (Hz)|u (Hz)\n3 V, 1 kHz|1.5|0.2|999.9|0.1\n3 V, "
        "20 kHz|2.5|0.4|20001|1",
        {"lab": "A"},
        OWN,
    ),
    "points across": (
        "Point|3 V, 1 kHz|3 V, 20 kHz\nMean|1.5|2.5\nU (k=2)|0.4|0.8",
        {"lab": "A"},
        OWN,
    ),
    "values, then uncertainties": (
        "|Value||u|\nLab|3 V, 1 kHz|3 V, 20 kHz|3 V, 1 kHz|3 V, 20 kHz\nA|1.5|2.5|0.2|0.4",
        {},
        OWN,
    ),
}


@pytest.mark.parametrize(("text", "options", "expected"), RESULTS.values(), ids=RESULTS)
def test_a_table_of_results(text, options, expected):
    assert results(text, **options) == [(*row[:3], approx(row[3])) for row in expected]


def test_every_printed_total_and_product_is_checked():
    imported = read(
        "Source|u|ci|Contribution\nA|0.30|1|0.30\nB|0.20|2|0.90\nCombined|||0.95\nExpanded "
        "(k=2)|||2.9"
    )
    found = {check.cell: (check.recomputed, check.agrees) for check in imported.checks}
    root = math.hypot(0.3, 0.9)
    assert found == {
        "D2": (approx(0.3), True),
        "D3": (approx(0.4), False),
        "D4": (approx(root), True),
        "D5": (approx(2 * root), False),
    }
    assert [w.message.split()[1] for w in imported.warnings if w.code == "check_failed"] == [
        "D3",
        "D5",
    ]
    [check] = read("Lab|Value|u|U (k=2)\nA|1|0.10|0.30").checks
    assert (check.cell, check.agrees) == ("D2", False)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Source|u\nAlpha|0.5\nBeta|1.2\nYhteensä|1.3", 1.3),
        ("Source|u\nA|3\nB|4\nExpanded uncertainty|10\nAlpha|7\nBeta|21", 5),
        ("Source|u\nA|3\nB|#DIV/0!\nC|4", 5),
        ("Source|u|Unit\nA|3|nm\nB|4|nm\nC|0.1|K", 5),
        ("Source|Xyz\nA|3\nB|4", 5),
        ("Source|u|Xyz\nA|3|1\nB|8|0.5", 5),
        ("Source|Value|u / %|ci\nA|12.0|10|2.5\nB|0.25|200|8", 5),
    ],
)
def test_the_question_about_a_budget_leads_to_its_total(text, expected):
    points = (keycomp.combine(each.budget).points[0] for each in answers(text))
    assert approx(expected) in [point.combined.standard_uncertainty for point in points]


@pytest.mark.parametrize(
    "text",
    [
        "Lab|Aa|Bb\nA|1.5|0.2\nB|2.5|0.4",
        "Lab|Value|u\nA|1.5|0.2\nB|2.5|0.4\nC|#REF!|#REF!",
        "Lab|Value|u|Value|u\nA|1.5|0.2|7|7\nB|2.5|0.4|7|7",
        "Lab|Value|u\nA|1.5|0.2\nB|2.5|0.4\nLab|Value|u\nA|7|7",
    ],
)
def test_so_does_that_of_a_table_of_results(text):
    found = (each.comparison.results for each in answers(text))
    assert TWO in [[(r.lab, r.point, r.value, r.u) for r in each] for each in found]


def test_columns_and_rows_overrule_everything():
    text = "junk|7\nA|9|1.5|0.4\nMean|9|2.5|0.8\nB|9|9|9"
    imported = read(text, columns="A:lab,C:value,D:U", rows="2-3", coverage_factor=2)
    assert [(r.lab, r.value, r.u) for r in imported.comparison.results] == [
        ("A", 1.5, 0.2),
        ("Mean", 2.5, 0.4),
    ]
    [layout] = imported.layouts
    assert [column.role for column in layout.columns] == ["lab", None, "value", "U"]
    assert [row.role for row in layout.rows][1:] == ["result", "result", "skipped"]
    assert results("A|B|C\n1.5|2.5|9\n0.2|0.4|9", columns="1:lab,2:value,3:u", rows="A-B") == TWO
    for options in ({"columns": "A:labb"}, {"columns": "Z:lab"}, {"rows": "5-2"}, {"rows": "90"}):
        assert refusal(read, text, **options).parameter in options


@pytest.mark.parametrize("text", [text for text, _ in BUDGETS.values()], ids=BUDGETS)
def test_a_layout_given_back_reads_the_same(text):
    first = read(text, kind="budget")
    [layout] = first.layouts
    columns = [(each.column, each.role) for each in layout.columns]
    rows = [(str(each.row), each.role) for each in layout.rows]
    with_roles, with_data = (rows, columns) if layout.sideways else (columns, rows)
    options = {
        "columns": ",".join(
            f"{at}:{role}" for at, role in with_roles if role not in (None, "skipped")
        ),
        "rows": ",".join(at for at, role in with_data if role == "component"),
    }
    assert read(text, **options).budget == first.budget


def test_warnings_of_one_kind_are_counted():
    imported = read("Lab|Value|u\nA|1|1" + "".join(f"\nL{n}|-|-" for n in range(500)))
    assert codes(imported) == {"skipped_row"}
    assert (len(imported.warnings), "480 more" in imported.warnings[-1].message) == (21, True)
