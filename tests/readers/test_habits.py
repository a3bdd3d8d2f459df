"""Habits of real tables that change their numbers. A bar stands for a tab, and // ends a row.

Each expected number is worked out by hand from its table.
"""

import math

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal

READ = {
    "a ratio's variance": ("Lab|Value (µV/V)|Variance (µV²/V²) // A|1.5|4", [1.5, 2]),
    "a unit per litre": ("Lab|Value (1/L)|u (1/mL) // A|100.5|0.0002", [100.5, 0.2]),
    "the values' unit in the title": (
        "Deviations in mg // Lab|Value|u (µg) // A|0.12|20",
        [0.12, 0.02],
    ),
    "a retracted result": ("Lab|Value|u|Status // A|1|0.1|final // B|9|0.1|retracted", [1, 0.1]),
    "u of a voltage V": ("Lab|V (mV)|u(V) // A|10.5|0.2", [10.5, 0.2]),
    "u of a voltage V, in volts": ("Lab|V (mV)|u(V) (V) // A|10.5|0.0002", [10.5, 0.2]),
    "u of a mass m": ("Lab|m / mg|u(m) // A|10.5|0.2", [10.5, 0.2]),
    "u of a concentration c": ("Lab|c|u(c) // A|0.1002|0.0002", [0.1002, 0.0002]),
    "u of a factor K": ("Lab|K|u(K) // A|1.0021|0.0004", [1.0021, 0.0004]),
    "a volume V over its unit": ("Lab|V / mL|u / µL // A|99.98|20", [99.98, 0.02]),
    "a stroke before brackets": ("Lab|λ / W/(m K)|u / mW/(m K) // A|0.0331|0.2", [0.0331, 0.0002]),
    "a stroke within brackets": ("Lab|Value (mg/L)|u (µg/L) // A|5.1|20", [5.1, 0.02]),
    "a k that no u takes": ("Lab|Value|Standard uncertainty|k // A|10.1|0.4|2", [10.1, 0.4]),
    "a row for all": ("Lab|Value|u // A|1|0.1 // B|2|0.3 // All|1.5|0.5", [1, 0.1, 2, 0.3]),
    "a scale on a row of u": ("Lab||1 V // A|x|1.5 // |10³ u|20", [1.5, 0.02]),
    "nm in a column of units": ("Lab|Value (µm)|u| // A|1.2|30|nm", [1.2, 0.03]),
    "nm for not measured": ("Lab|Value|u // PTB|nm|nm // NPL|1.2|0.3", [1.2, 0.3]),
    "headings that go on in the next row": (
        "Source|Lower|Upper|Distribution // |limit|limit| // Room|19.4|20.6|rectangular",
        [0.6 / math.sqrt(3)],
    ),
    "a corner that goes on": (
        "Lab: A // Nominal|Measured|u // value|value| // 1 V|1.2|0.1",
        [1.2, 0.1],
    ),
    "microinches": ("Lab|Length (in)|u (µin) // A|1.00002|1.5", [1.00002, 1.5e-6]),
    "brackets in a unit": ("Lab|Value (W/(m K))|u (mW/(m K)) // A|0.0331|0.2", [0.0331, 0.0002]),
    "a total mass among components": (
        "Source|u // Noise|0.3 // Total mass|0.4 // Drift|1.2",
        [1.3],
    ),
    "a voltage named U": ("Input|u|ci // U|0.2|1.5 // I|0.01|40", [0.5]),
    "a voltage named U, in the last row": ("Input|u|ci // I|0.01|40 // U|0.2|1.5", [0.5]),
    "Limit min, which is not in minutes": (
        "Source|Limit min|Limit max|Distribution // Heat|-0.2|0.4|rectangular",
        [0.3 / math.sqrt(3)],
    ),
    "a variance with another prefix": (
        "Lab|Value (mm)|Variance (µm²) // A|10.01|4",
        [10.01, 0.002],
    ),
    "one sigma in per cent": ("Lab|Value (V)|1σ (%) // A|200|0.5", [200, 1]),
    "a bare per cent sign": ("Lab|Value (V)|u % // A|200|0.5", [200, 1]),
    "R's write.table": (
        '"lab" "value" "u" // "1" "NPL India" 1.2 0.3 // "2" "A" 2 1',
        [1.2, 0.3, 2, 1],
    ),
    "an index from 0 over two rows": (
        "|lab|value|u // 0|PTB|1|0.3 // 1|NPL|2|0.2",
        [1, 0.3, 2, 0.2],
    ),
    "a level in sigmas": (
        "Lab|Value|Uncertainty|Sigma level // A|1|0.3|1 // B|2|0.9|3",
        [1, 0.3, 2, 0.3],
    ),
    "the reference beside each result": ("Lab|xi|u(xi)|xref|u(xref) // A|1|0.3|2|0.1", [1, 0.3]),
    "the parts of a later component": (
        "No|Source|u // 1|Reference|0.5 // 2|Bridge // 2.1|Noise|0.3 // 2.2|Drift|0.4",
        [math.sqrt(0.5)],
    ),
    "the SD of the mean": ("Lab|Mean|Standard deviation of the mean|n // A|1.2|0.3|9", [1.2, 0.3]),
    "SD, n and type B": ("Lab|Mean|SD|n|uB // A|1.2|0.9|9|0.4", [1.2, 0.5]),
    "the reference among laboratories across": (
        "Point|PTB||NPL||Reference value| // |x|u|x|u|x|u // 1 kHz|1|3|2|4|1.4|2.4",
        [1, 3, 2, 4],
    ),
    "numbered parts of a component": (
        "No|Source|u // 1|Reference|0.5 // 1.1|Calibration|0.3 // 1.2|Drift|0.4 // 2|Noise|1.2",
        [1.3],
    ),
    "k in the total's cell alone": (
        "Source|u // Noise|0.3 // Cell|0.4 // Combined|0.5 // Expanded|1.0 (k=2)",
        [0.5],
    ),
    "n/a, which is no unit": ("Lab|Value|u // A|1|0.1 // C|n/a|n/a // B|2|0.2", [1, 0.1, 2, 0.2]),
    "a group before three digits": (
        "NMI Value u // PTB 29 870 60 // LNE 30 010 120",
        [29870, 60, 30010, 120],
    ),
    "an exponent that is no longer raised": ("Source|u // Gauge|25.0·10-6 mm", [25e-6]),
    "names without a heading, as R writes them": (
        "value|u // PTB|1|0.1 // NPL|2|0.2",
        [1, 0.1, 2, 0.2],
    ),
    "a power over all points": ("|10⁶ u| // Source|1 kHz|10 kHz // Noise|3|6 // Cell|4|8", [5e-6]),
    "relative over both": (
        "Lab|Value (V)|Relative uncertainty| // ||u (%)|U (%) // A|200|0.5|1",
        [200, 1],
    ),
    "a condition with its own u": (
        "Lab|Value (mg)|u (mg)|Temperature (K)|u (K) // A|1|0.1|293.1|0.3",
        [1, 0.1],
    ),
    "a number sign before a name": ("Lab|Value|u // #1|1|0.1 // # withdrawn|3|0.3", [1, 0.1]),
    "points under the heading of u": (
        "Source|u| // Frequency|1 kHz|10 kHz // Noise|3|6 // Cell|4|8",
        [5],
    ),
    "a budget with a row for each point": (
        "Frequency|Noise|Cell|Combined uncertainty // 1 kHz|3|4|5 // 10 kHz|6|8|10",
        [5],
    ),
    "a budget's k in its title": (
        "Expanded uncertainties (k = 2) // Source|1 kHz|10 kHz // Noise|6|9 // Cell|8|12",
        [5],
    ),
    "a budget's small u with a k": ("Source|u (k=2) // Noise|6 // Cell|8", [5]),
    "a budget's small u under such a title": (
        "Expanded uncertainties (k=2) // Source|u // Noise|6 // Cell|8",
        [5],
    ),
    "a budget in sections": (
        "Source|u // 1 kHz // Noise|3 // Cell|4 // Combined|5 // 10 kHz // Noise|6 // Cell|8",
        [5],
    ),
    "a remark below the totals": (
        "Source|u // Noise|0.3 // Cell|0.4 // Combined|0.5 // Expanded (k=2)|1.0 // Claimed "
        "CMC|1.5",
        [0.5],
    ),
    "a subtotal and no total": (
        "Source|u // Noise|0.3 // Cell|0.4 // Subtotal|0.5 // Drift|1.2",
        [1.3],
    ),
    "a total with no name": ("Source|Type|u // Noise|A|0.3 // Cell|B|0.4 // ||0.6", [0.5]),
    "a product that is not divided": (
        "Source|U|Sensitivity|Product|k // Noise|0.3|2|0.6|2 // Cell|1.6|0.5|0.8|2",
        [0.5],
    ),
    "a participant's budget": (
        "Laboratory: NRC // Source|Value|u|Distribution // Noise|0|0.3|normal // Cell|1|0.4|normal",
        [0.5],
    ),
    "digits in groups": (
        "Lab Value u // A 10 000.012 0.004 // B 9 999.998 0.005",
        [10000.012, 0.004, 9999.998, 0.005],
    ),
    "decimals in groups": (
        "Lab Value u // PTB 1.000 123 0.000 012 // NPL 1.000 13 0.000 2",
        [1.000123, 12e-6, 1.00013, 2e-4],
    ),
    "three digits that are no group": (
        "Lab Value u // PTB 29 120 // NPL 31 140",
        [29, 120, 31, 140],
    ),
    "a detached minus": ("Lab Value u // PTB − 0.6 5.3 // NPL 1.2 4.0", [-0.6, 5.3, 1.2, 4]),
    "a detached exponent": ("Lab Value u // PTB 1.2 E-06 4 E-08", [1.2e-6, 4e-8]),
    "a unit with each number": (
        "Lab Value u // PTB 1.2 mg 40 µg // NPL 1.3 mg 0.1 mg",
        [1.2, 0.04, 1.3, 0.1],
    ),
    "a quantity in a name": ("Source Type u // 10 V divider B 0.3 // Noise A 0.4", [0.5]),
    "two parts in last digits": ("Lab|Value // A|1.234(3)(4)", [1.234, 0.005]),
    "k in the cell": ("Lab|Value|u // A|1|0.3 (k=1) // B|2|0.8 (k=2)", [1, 0.3, 2, 0.4]),
    "k in words": (
        "Lab|Value|Uncertainty|Level of it // A|1|0.3|1σ // B|2|0.8|2σ",
        [1, 0.3, 2, 0.4],
    ),
    "sigmas in words": ("Lab|Value|Standard error (two sigma) // A|1|0.3", [1, 0.15]),
    "a factor after the symbol": ("Lab|Value|uc x 2 // A|1|0.3", [1, 0.15]),
    "a square": ("Lab|x|u² // A|1|0.09", [1, 0.3]),
    "squares in a budget": ("Component|u²(xi)|ci // Balance|0.09|1 // Flask|0.04|2", [0.5]),
    "RSD and n": ("Lab|Mean|RSD (%)|n // A|200|3|9", [200, 2]),
    "units in words": (
        "Lab|Value in grams|Standard uncertainty in milligrams // A|10.1|3",
        [10.1, 0.003],
    ),
    "a symbol that is a unit too": ("Lab|m/g|u/µg // A|10.1|3", [10.1, 3e-6]),
    "a level that is measured": ("Lab|Level (dB)|u (dB) // A|-26.1|0.3", [-26.1, 0.3]),
    "statistics below": ("Lab|Value|u // A|1|1 // Min|1|1 // Max|1|1 // Robust mean|1|1", [1, 1]),
    "a summary with brackets": (
        "Lab|Value|u // PTB (mean)|1|1 // KCRV (weighted mean)|1|1",
        [1, 1],
    ),
    "an author named Min": ("Lab|Value|u // Lee|1|1 // Min|2|1", [1, 1, 2, 1]),
    "an unusually good laboratory": (
        "Lab|Value|u // AA|1.0|0.3 // BB|1.6|0.4 // CC|1.3|0.5 // DD|1.2|0.1",
        [1, 0.3, 1.6, 0.4, 1.3, 0.5, 1.2, 0.1],
    ),
}
ASKED = {
    "a small u with a column of k": ("lab|value|u|k // A|10.1|0.4|2", [10.1, 0.2]),
    "a third part with a zero": (
        "Lab|Value|stat|syst|theory // A|10.1|0.3|0.4|1.2 // B|10.3|0.6|0.8|0.0",
        [10.1, 1.3, 10.3, 1],
    ),
    "the reference beside each result": (
        "lab|ref_value|ref_u|lab_value|lab_u // A|100.0|0.1|100.12|0.4",
        [100.12, 0.4],
    ),
    "u over the value": ("Lab|Value|u/value // A|500|0.02", [500, 10]),
    "a voltage headed U": ("Lab|U (V)|Uncertainty (µV) // A|10.0001|20", [10.0001, 1e-5]),
    "a microphone's sensitivity": ("Frequency|Sensitivity|u // 250 Hz|12.51|0.03", [12.51, 0.03]),
    "an artefact under Standard": ("Lab|Standard|Value|U (k=2) // A|101|1.2|0.2", [1.2, 0.1]),
    "n under an unknown heading": (
        "Lab|Mean|SD|Nb // A|4.5|0.6|4 // B|4.6|0.3|9",
        [4.5, 0.3, 4.6, 0.1],
    ),
    "an unknown heading in per cent": ("Lab|Result (mg/kg)|MU % // A|4.5|10", [4.5, 0.45]),
    "a mass headed Weight": ("Lab|Weight|u // A|10.2|0.3", [10.2, 0.3]),
    "a third part, all whole": ("Lab|Value|stat|syst|lumi // A|830|3|4|12", [830, 13]),
    "the variance of readings": ("Lab|Mean|Variance|n // A|1.2|0.36|9", [1.2, 0.2]),
    "parts at a level": ("Lab|x|Random (95%)|Systematic (95%) // A|1.2|0.6|0.8", [1.2, 0.5]),
    "a mean below its runs": ("Lab|Run|Value|u // A|1|5|2 // A|2|7|2 // A|Mean|6|1.5", [6, 1.5]),
    "a mean below its dates": ("Lab|Date|Value|u // A|2020-01-07|5|2 // A|Mean|6|1.5", [6, 1.5]),
    "two budgets, one under the other": (
        "Source|u // Noise|0.3 // Cell|0.4 // Combined|0.5 // Noise|0.6 // Cell|0.8 // "
        "Combined|1.0",
        [1],
    ),
    "a total that may be a component": (
        "Source|u // Noise|0.3 // Cell|0.4 // Total uncertainty of the set-up|0.7",
        [0.5],
    ),
    "a point with no role": ("Lab|1 kHz||10 kHz // |Value|u|Foo // A|1|0.1|5.5", [1, 0.1]),
    "a caption over pasted points": (
        "Table 3: Results in µV/V // Lab 1 kHz 20 kHz // δ U δ U // NRC 0.4 2 − 0.9 4",
        [0.4, 1, -0.9, 2],
    ),
    "two parts in a cell": ("Lab|Value // A|172.7 ± 0.3 (stat) ± 0.4 (syst)", [172.7, 0.5]),
    "an interval in a cell": (
        "Study|Estimate|95% CI // A|1.2|(0.8, 1.6) // B|1.1|0.9 to 1.3",
        [1.2, 0.2, 1.1, 0.1],
    ),
    "half an interval": ("Lab|Mean|95% CI // A|1.2|0.3", [1.2, 0.15]),
    "u at a level": ("Lab|Value|u (90 %) // A|1|0.3", [1, 0.15]),
    "metafor's variances": ("study|yi|vi // A|-0.8|0.09 // B|-1.5|0.16", [-0.8, 0.3, -1.5, 0.4]),
    "an SD with a suffix": ("lab|mean_value|sd_value // A|1|0.3 // B|2|0.4", [1, 0.3, 2, 0.4]),
    "standard in some rows": (
        "Lab|Value|Uncertainty|Kind // A|1|0.3|standard // B|2|0.8|expanded",
        [1, 0.3, 2, 0.4],
    ),
    "a percentage in one cell": ("Lab|Value|u // A|10|0.3 // B|20|5%", [10, 0.3, 20, 1]),
    "a percentage in words": ("lab|value|u_pct // A|200|0.5", [200, 1]),
    "a leading percent sign": ("Lab|Value|%U (k=2) // A|200|0.5", [200, 0.5]),
    "a percentage with no known heading": (
        "Lab|Value|Spread (%) // A|200|0.5 // B|300|2",
        [200, 1, 300, 6],
    ),
    "u over x": ("Lab|x|u(x)/x // A|200|0.005", [200, 1]),
    "a relative u with a power": ("Lab|Value|u_r × 10^-6 // A|2|47", [2, 94e-6]),
    "a power for u alone": (
        "Lab|Ratio|u (E-6) // A|1.000101|3 // B|1.000103|5",
        [1.000101, 3e-6, 1.000103, 5e-6],
    ),
    "u in last digits": (
        "Lab|Value|u in last digits // A|1.0123|12 // B|1.0131|9",
        [1.0123, 12e-4, 1.0131, 9e-4],
    ),
    "units in the title": (
        "In g, with u in mg // Lab|Value|u // A|10.1001|0.3 // B|10.1003|0.5",
        [10.1001, 3e-4, 10.1003, 5e-4],
    ),
    "relative by the title": ("Relative uncertainties in % // Lab|Value|u // A|200|0.5", [200, 1]),
    "expanded by a footnote": (
        "Lab|Value|u // A|1|0.3 // Uncertainties are expanded, with k = 2",
        [1, 0.15],
    ),
    "expanded on each side": ("Lab|Value|-U|+U // A|1|-0.3|0.3", [1, 0.15]),
    "bare plus and minus": ("author|value|plus|minus // A|70|1.9|1.7", [70, 1.8]),
    "a corrected value": ("Lab|Value|Corrected value|u // A|10.1|10.3|0.05", [10.3, 0.05]),
    "two columns of like values": (
        "Lab|Up|Down|u // A|20.2|20.1|0.5 // B|20.4|20.2|0.6",
        [20.2, 0.5, 20.4, 0.6],
    ),
    "tables side by side": ("Lab|Value|u|Lab|Value|u // A|1|0.1|B|2|0.2", [2, 0.2]),
    "a mean at the top": (
        "Lab|Value|u // Vertailuarvo|2|0.58 // AA|1|1 // BB|2|1 // CC|3|1",
        [1, 1, 2, 1, 3, 1],
    ),
    "a mean by its initials": (
        "Lab|Value|u // AA|1|1 // BB|2|1 // CC|3|1 // WM|2.00|0.58",
        [1, 1, 2, 1, 3, 1],
    ),
    "units that change": ("Lab|Value|u // |mg|mg // A|1|0.3 // |g|g // B|2|0.4", [2, 0.4]),
    "components that are switched off": (
        "Source|u|Included // Cell|0.3|yes // Noise|0.4|yes // Old drift|2|no",
        [0.5],
    ),
    "a range in a budget": (
        "Source|Range|Distribution // Temperature|3|Rectangular",
        [math.sqrt(3)],
    ),
}


@pytest.mark.parametrize("name", READ)
def test_what_the_table_settles_is_read(name):
    text, expected = READ[name]
    assert numbers(keycomp.import_table(table(text))) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("name", ASKED)
def test_what_it_leaves_open_is_asked_and_a_choice_is_right(name):
    text, expected = ASKED[name]
    refusal(keycomp.import_table, table(text))
    found = [numbers(each) for each in readings(table(text), {})]
    assert pytest.approx(expected, rel=1e-9) in found


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Lab|Value|u // A|1|1 // B|1|1 // C|9|2 (k=2)", "coverage factor"),
        ("Source|Contribution // Noise|1 // Cell|2 (k=2) // Drift|1", "coverage factor"),
        ("Lab|Value|U|k // A|1|1|95", "probability"),
        ("Lab|Value|u // A|1.2k|30 // B|1250|40", "k alone"),
        ("Lab|Value|u // A|1.2 (n=3)|0.3", "1.2 (n=3)"),
        ("Lab|Value|u|Exponent // A|1|1|-6 // B|9|1|-7", "Exponent"),
        ("Lab|Value|u|Confidence level // A|1|1|68 // B|2|2|95", "Confidence level"),
        ("Lab|Value|u|Dilution // A|1|1|10 // B|9|1|1", "Dilution"),
        ("Lab|Sign|Value|u // A|-|1|1 // B|+|9|1", "Sign"),
        ("Lab|Value|u|Mode // A|1|1|abs // B|9|1|rel", "Mode"),
        ("Source|u|Number of times // Balance|1|2 // Flask|2|1", "Number of times"),
        ("Lab|Value|u|Status // A|1|1|accepted // B|9|1|rejected", "Status"),
        ("Lab|Value|u|Weight // A|1|1|1 // B|9|1|0", "Weight"),
        ("Lab|Item|Value|u // A|1|1|1 // B|1|2|1 // A|2|50|1 // B|2|51|1", "Item"),
        ("Lab|Mass (g)|u (mL) // A|30.0001|0.1", "another unit"),
        ("Lab|Value (psi)|u (Pa) // A|100.5|11", "another unit"),
        ("Lab|Value|u|Einh. // A|505|10|cfu/g // B|2.7|0.1|log cfu/g", "log cfu/g"),
        ("Lab|Value (dB)|u (%) // A|-26|0.3", "another unit"),
        ("PTB 10 000.012 4 // NPL 9 999.998 5", "10 000.012"),
    ],
)
def test_what_may_change_the_numbers_is_not_dropped(text, words):
    assert words in refusal(keycomp.import_table, table(text)).message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Lab|Value|U (k=2) // A|1.20(30)|0.90", "Cell C2 does not agree"),
        ("Source|Limit|Divisor|Distribution // Cell|0.2|3|Rectangular", "with its distribution"),
        ("Source|u|ci // Cell|0.5|- // Noise|0.2|2", "C2 has no sensitivity"),
    ],
)
def test_what_is_read_with_a_doubt_says_so(text, words):
    assert any(words in each.message for each in keycomp.import_table(table(text)).warnings)


def test_sd_and_n_beside_type_b_give_the_effective_degrees_of_freedom():
    [result] = keycomp.import_table(table(READ["SD, n and type B"][0])).comparison.results
    assert result.dof == pytest.approx(0.5**4 / (0.3**4 / 8))


@pytest.mark.parametrize(("second", "expected"), [("S2", ["1, S1", "1, S2"]), ("S1", ["1", "1"])])
def test_a_second_column_of_artefacts_counts_if_it_tells_more(second, expected):
    text = f"Lab|Loop|Artefact|Value|u // A|1|S1|1|1 // B|1|{second}|5|1"
    assert [r.artefact for r in keycomp.import_table(table(text)).comparison.results] == expected


def names(text, **options):
    results = keycomp.import_table(table(text), options).comparison.results
    return [f"{each.lab}/{each.point}" for each in results]


BY_ELEMENT = "Lab|Value|u // Lead // A|1|1 // B|2|1 // Zinc // A|5|1 // B|6|1"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("No|Lab|Value|u // 1|Lead // 2|A|1|1 // 3|Zinc // 4|a|5|1", "A/Lead A/Zinc"),
        ("Value|u|Lab // ||Lead // 1|1|A // ||Zinc // 5|1|A", "A/Lead A/Zinc"),
        (BY_ELEMENT, "A/Lead B/Lead A/Zinc B/Zinc"),
        ("Point|Value|u // PTB // low|1|1 // NPL // low|2|1", "PTB/low NPL/low"),
        (
            "Lab|Value|u // Europe // A|1|1 // B|2|1 // Asia // A|5|1 // C|6|1",
            "A/None B/None A/None C/None",
        ),
        (
            "Lab|Compound|Value|u // A|Pb|1|1 // B|Pb|2|1 // C|Zn|90|1 // D|Zn|91|1",
            "A/Pb B/Pb C/Zn D/Zn",
        ),
        ("Lab|low|low|high|high // Lab|Value|u|Value|u // A|1|1|2|1", "A/low A/high"),
        ("Lab|1kHz||2kHz| // Name|Value|u|Value|u // A|1|1|2|1", "A/1kHz A/2kHz"),
        ("Lab|Point|Value|u // PTB|low|1|1 // 〃|high|2|1", "PTB/low PTB/high"),
        ("Lab|Run|Value|u // PTB|1|1|1 // |2|2|1", "PTB/None PTB/None"),
        ("Lab|m - 1 kg (mg)|u (mg) // A|0.1|0.01", "A/None"),
    ],
)
def test_whose_result_it_is_and_at_which_point(text, expected):
    assert names(text) == expected.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Lab: NRC // Voltage (V): 500 // Temperature: 23 °C // Frequency|Value|u // 1 kHz|1|1",
            ["NRC/500 V, 1 kHz"],
        ),
        (
            "Lab: NRC // Voltage (V)|Temperature (°C)|Frequency|Value|u // 5|23.1|1 kHz|1|1",
            ["NRC/5 V, 1 kHz"],
        ),
        (
            "Frequency|Mode|PTB||NPL| // ||Value|u|Value|u // 1 kHz|fast|1|1|2|1 // 1 "
            "kHz|slow|3|1|4|1",
            ["PTB/1 kHz, fast", "NPL/1 kHz, fast", "PTB/1 kHz, slow", "NPL/1 kHz, slow"],
        ),
    ],
)
def test_settings_are_part_of_the_point_and_the_rooms_conditions_are_not(text, expected):
    assert names(text) == expected


def test_sections_stay_when_a_row_is_left_out():
    assert names(BY_ELEMENT + " // C|x|1", rows="3-4,6-7") == names(BY_ELEMENT)


@pytest.mark.parametrize(
    "text",
    [
        "Lab|Value|u // A|1|1 // NPL*|2|1 // * not included in the KCRV",
        "Lab|Value|U (k=2) // A|1|1 // NPL|2|1* // * standard uncertainty",
        "Lab|Value|u // A|1|1 // Excluded from the KCRV: // NPL|2|1",
        "Lab|Value|u // A|1|1 // NPL (withdrawn)|2|1",
    ],
)
def test_a_note_that_is_not_applied_names_its_laboratory(text):
    warnings = keycomp.import_table(table(text)).warnings
    [message] = [each.message for each in warnings if each.code == "remark_not_used"]
    assert "NPL" in message


@pytest.mark.parametrize("end", ["\r", "\r\n", "  \n"])
def test_quoted_words_between_spaces_with_any_end_of_line(end):
    text = end.join(['"lab" "value" "u"', '"NPL India" 1.2 0.3', ""])
    assert names(text) == ["NPL India/None"]


def test_both_decimal_marks_in_one_table_lead_in_no_circle():
    text = table("Lab|Value|u // A|1.5|0.3 // B|0,9|0,4")
    assert list(map(numbers, readings(text, {"decimal": "point"}, 1))) == [[1.5, 0.3]]
