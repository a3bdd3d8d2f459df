"""A column of a table of results is used or asked about, if it could change the numbers.

A bar stands for a tab, and // ends a row. Each expected number is worked out by hand.
"""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal

# Each with the values and uncertainties that one of its choices must lead to.
ASKED = {
    "a reference value beside unknown values": (
        "Lab|Reference value|Tulos|U (k=2) // A|100.02|100.10|0.04 // B|100.03|100.05|0.06",
        [100.10, 0.02, 100.05, 0.03],
    ),
    "two runs with one uncertainty": (
        "Lab|Run 1|Run 2|U (k=2) // A|1.1|1.2|0.2 // B|1.3|1.2|0.4",
        [1.1, 0.1, 1.3, 0.2],
    ),
    "weights just before the uncertainties": (
        "Lab|Tulos|Paino|u // A|1.2|25|0.2 // B|1.3|100|0.1",
        [1.2, 0.2, 1.3, 0.1],
    ),
    "type B under an unknown heading": (
        "Lab|Value|Type A|Muut // A|1.2|0.05|1.2 // B|1.3|0.3|0.4",
        [1.2, 1.2010412, 1.3, 0.5],
    ),
    "the same, in per cent": ("Lab|x (kBq)|Muut (%)|Type B (%) // A|200|0.3|0.4", [200, 1]),
    "type B beside SD and n": (
        "Lab|Mean|SD|n|Muut // A|1.2|0.9|9|0.4 // B|1.3|0.6|4|0.4",
        [1.2, 0.5, 1.3, 0.5],
    ),
    "SD under an unknown heading": (
        "Lab|Mean|Hajonta|n // A|10|0.6|4 // B|11|0.9|9",
        [10, 0.3, 11, 0.3],
    ),
    "one point's uncertainty misspelt": (
        "Lab|1 kHz value|1 kHz u|1 MHz value|Uncertanty // A|1|0.2|3|0.4",
        [1, 0.2, 3, 0.4],
    ),
    "a voltage with an unknown uncertainty": (
        "Lab|Voltage (V)|Epävarmuus (V) // A|10.0012|0.0003 // B|10.0015|0.0004",
        [10.0012, 0.0003, 10.0015, 0.0004],
    ),
    "types under a title's factor": (
        "Uncertainties (k=2) // Lab|Value|Type A|Type B // A|10.1|0.6|0.8",
        [10.1, 0.5],
    ),
    "a stand-in for no result": (
        "Lab|Value|u // A|10.1|0.2 // B|-9999|0.1 // C|10.3|0.2",
        [10.1, 0.2, 10.3, 0.2],
    ),
    "a limit among other marks": (
        "Lab|Result|Xyz|u // A|1.2||0.2 // B|0.5|<|0.1 // C|1.3|J|0.3",
        [1.2, 0.2, 1.3, 0.3],
    ),
    "a mark of what is not detected": (
        "Lab|Result|Flag|u // A|1.2|ok|0.2 // B|0.5|ND|0.1 // C|0.4|U|0.1",
        [1.2, 0.2],
    ),
    "names under an unknown heading, beside limits": (
        "Xyz|Mean|Min|Max|u // A|20.2|20.1|20.3|0.5 // B|20.4|20.2|20.6|0.6",
        [20.2, 0.5, 20.4, 0.6],
    ),
    "the same, beside a level": ("Xyz|Level (dB)|u (dB) // PTB|-26.1|0.3", [-26.1, 0.3]),
    "the same, beside an element": (
        "Xyz|Ni (mg/kg)|u // A|5.02|0.03 // B|5.05|0.04 // C|4.99|0.05",
        [5.02, 0.03, 5.05, 0.04, 4.99, 0.05],
    ),
    "two sides that hardly differ": (
        "Lab|Value|err_plus|err_minus // A|73.0|1.0|1.0 // B|73.3|1.7|1.8",
        [73.0, 1.0, 73.3, 1.75],
    ),
    "alike values under Name": (
        "Name|Massa|stat|syst // ATLAS|125.11|0.03|0.04 // CMS|125.38|0.06|0.08",
        [125.11, 0.05, 125.38, 0.1],
    ),
    "statistics below a summary": (
        "Lab|Value|u // A|10.1|0.1 // B|10.4|0.2 // Assigned value|10.2|0.1 // σpt|0.5|0.1",
        [10.1, 0.1, 10.4, 0.2],
    ),
    "means and SDs in turn": (
        "Lab|Xyz|Value // A|mean|1.2 // A|sd|0.1 // B|mean|1.3 // B|sd|0.2",
        [1.2, 0.1, 1.3, 0.2],
    ),
    "an uncertainty times a power": (
        "Lab|Value|Standard uncertainty × 10^6 // A|1.000012|3",
        [1.000012, 3e-6],
    ),
    "the power written out": ("Lab|Value|u × 100 // A|1.21|2.0", [1.21, 0.02]),
    "the same, with no sign": ("Lab|Value|100 u // A|1.21|2.0", [1.21, 0.02]),
    "u over the value, times 100": ("Lab|x (kBq)|100 u/x // A|200|0.5", [200, 1]),
    "a total of more than the types": (
        "Lab|Value|Type A|Type B|u // A|1.2|0.30|0.40|0.62 // B|1.3|0.06|0.08|0.25",
        [1.2, 0.62, 1.3, 0.25],
    ),
    "the W of force": ("Lab|Deflection (mV/V)|W (k=2) // A|2.0|2E-05", [2, 2e-5]),
    "u, and u over the value": (
        "Lab|x|u(x)|u(x)/x // A|200|0.5|0.004 // B|201|0.5|0.002",
        [200, 0.8, 201, 0.402],
    ),
    "per cent in a title": (
        "Results in kBq, uncertainties in % // Lab|Value|u // A|200|0.5",
        [200, 1],
    ),
    "per cent in a note": (
        "Lab|Value|u // A|200|0.5 // Uncertainties are given in percent",
        [200, 1],
    ),
    "per cent of a percentage": (
        "Lab|Purity (%)|u rel (%) // A|50.0|2 // B|50.5|4",
        [50, 1, 50.5, 2.02],
    ),
    "a level of confidence in a title": (
        "At the 95 % confidence level // Lab|Value|u // A|10.1|0.5",
        [10.1, 0.25],
    ),
    "a factor in a title": ("Results (k=2) // Lab|Value|u // A|10.1|0.5", [10.1, 0.25]),
    "2s": ("Lab|Value|2s // A|1.2|0.1 // B|1.3|0.2", [1.2, 0.05, 1.3, 0.1]),
    "Student's t": ("Lab|Value|U|t // A|1.2|0.278|2.78 // B|1.3|0.452|2.26", [1.2, 0.1, 1.3, 0.2]),
    "parts and their total": (
        "Lab|Value|u_lab|u_transfer|u_total // A|1.2|0.3|0.4|0.5 // B|1.3|1.2|0.5|1.3",
        [1.2, 0.5, 1.3, 1.3],
    ),
}
READ = {
    "a reference value that stands alone": ("Lab|Reference value|u // A|1.2|0.1", [1.2, 0.1]),
    "a laboratory below a summary": (
        "Lab|Value|u // A|10.1|0.1 // B|10.4|0.2 // KCRV|10.2|0.1 // C|10.9|0.3",
        [10.1, 0.1, 10.4, 0.2, 10.9, 0.3],
    ),
    "a percent sign with no space": ("Lab|Mean (ng/g)|CV%|n // A|200|3|9", [200, 2]),
    "a row of units that also means not measured": (
        "Lab|Value|u // |µm|nm // A|1.2|30",
        [1.2, 0.03],
    ),
    "a relative uncertainty times a power": ("Lab|x / kBq|u_rel × 10⁴ // A|200|25", [200, 0.5]),
    "u over the value, times a power": ("Lab|x / kBq|u(x)/x × 10⁴ // A|200|25", [200, 0.5]),
    "a thousand times u": ("Lab|Value|1000·u // A|1.0021|2.0", [1.0021, 0.002]),
    "a point named 100": ("Lab|100 value|100 u // A|1.2|0.3", [1.2, 0.3]),
    "a reported U": ("Lab|Reported result|Reported U|k // A|5.2|0.4|2", [5.2, 0.2]),
    "errors in per cent": ("Lab|% Error|% U (k=2) // A|0.21|0.1", [0.21, 0.05]),
    "laboratories beside an unknown corner": (
        "p / MPa|PTB||NIST| // |Value|u|Value|u // 10|1.2|0.1|1.3|0.2",
        [1.2, 0.1, 1.3, 0.2],
    ),
    "a total of the types and a third part": (
        "Lab|y|uA|uB|u link|u // A|1.2|0.2|0.3|0.6|0.70 // B|0.8|0.1|0.2|0.2|0.30",
        [1.2, 0.7, 0.8, 0.3],
    ),
    "words that only start or end as unc does": (
        "Lab|Function|Junction temperature|Uncorrected value|u // A|1|20.1|1.2|0.3",
        [1.2, 0.3],
    ),
    "a resistor named S1": ("Lab|Xyz|x (µΩ/Ω)|u (µΩ/Ω) // A|S1|12.3|0.1", [12.3, 0.1]),
    "masses as their nominal value and an offset": (
        "Lab|Mass|u // A|1 kg + 0.5 mg|0.03 mg // B|1 kg − 40 µg|0.04 mg",
        [1 + 0.5e-6, 3e-8, 1 - 4e-8, 4e-8],
    ),
    "a sensitivity S under each laboratory": (
        "Frequency|PTB||NIST| // Hz|S (mV/Pa)|u (%)|S (mV/Pa)|u (%) // 40|50|0.1|52|0.2",
        [50, 0.05, 52, 0.104],
    ),
    "per cent for both": (
        "Errors and their uncertainties in % // Lab|Value|u // A|2|0.5",
        [2, 0.5],
    ),
    "a relative uncertainty of deviations": (
        "Lab|Deviation (%)|u rel (%) // A|3.1|0.2 // B|-0.4|0.3",
        [3.1, 0.2, -0.4, 0.3],
    ),
    "two units in a title": (
        "Values in mg, uncertainties in µg // Lab|Value|u // A|1.2|30",
        [1.2, 0.03],
    ),
    "the unit of u in a labelled line": (
        "Uncertainty unit: µg // Lab|Value (mg)|u // A|1.2|30",
        [1.2, 0.03],
    ),
    "one unit in a title for both": (
        "Values and uncertainties in mg // Lab|Value|u // A|1.2|3",
        [1.2, 3],
    ),
    "-999 among values like it": ("Lab|Value|u // A|-998|2 // B|-999|2", [-998, 2, -999, 2]),
    "the code of a country": ("Lab|Xyz|Value|u // A|LT|1|0.1 // B|DE|2|0.1", [1, 0.1, 2, 0.1]),
    "one laboratory's blunder, with its method": (
        "Lab|Value|u|Method // A|1.1|0.1|IDMS // B|1.2|0.1|IDMS // C|1100|0.1|AAS",
        [1.1, 0.1, 1.2, 0.1, 1100, 0.1],
    ),
    "units after both numbers": (
        "Lab|Result|u|Unit|Unit // A|20.1|10|g|mg // B|20.2|0.02|g|g",
        [20.1, 0.01, 20.2, 0.02],
    ),
    "units before each": (
        "Lab|Unit|Result|Unit|u // A|g|20.1|mg|10 // B|g|20.2|g|0.02",
        [20.1, 0.01, 20.2, 0.02],
    ),
    "laboratories named by letters": (
        "Lab|A|B|C|D // Value|1|2|3|4 // u|0.1|0.2|0.3|0.4",
        [1, 0.1, 2, 0.2, 3, 0.3, 4, 0.4],
    ),
    "the same, over a point": (
        "Point|A|B|C|D // 1 kHz|1.0(1)|2.0(2)|3.0(3)|4.0(4)",
        [1, 0.1, 2, 0.2, 3, 0.3, 4, 0.4],
    ),
    "a title that says expanded in German": (
        "Erweiterte Unsicherheit, k = 2 // Lab|Value|u // A|1.2|0.4",
        [1.2, 0.2],
    ),
    "the ends of an interval, with its level": (
        "Lab|Value|u|ci_lower_95|ci_upper_95 // A|1.2|0.1|1.0|1.4",
        [1.2, 0.1],
    ),
}


@pytest.mark.parametrize(("text", "expected"), ASKED.values(), ids=ASKED)
def test_it_is_asked_and_a_choice_leads_there(text, expected):
    refusal(keycomp.import_table, table(text))
    assert pytest.approx(expected) in list(map(numbers, readings(table(text), {})))


@pytest.mark.parametrize(("text", "expected"), READ.values(), ids=READ)
def test_it_is_read(text, expected):
    assert numbers(keycomp.import_table(table(text))) == pytest.approx(expected, rel=1e-9)


def test_fractions_name_no_laboratories():
    [imported, *_] = readings(table("Clock|d|u|ul/Lab // PTB|1.2|0.3|0.005"), {})
    assert imported.comparison.results[0].lab == "PTB"


def test_elements_are_no_units():
    text = table("Lab|Xyz|Value|u // A|Na|5|0.1 // A|Mg|90|0.1 // B|Na|5|0.1 // B|Mg|90|0.1")
    comparison = keycomp.import_table(text).comparison
    assert (comparison.unit, {each.point for each in comparison.results}) == (None, {"Na", "Mg"})


def test_words_that_part_the_values_into_groups_may_name_measurands():
    text = table(
        "Lab|Value|u|Xyz // A|10.1|0.2|dry // B|8.3|0.2|wet // C|10.3|0.2|dry // D|8.1|0.2|wet"
    )
    points = [{r.point for r in each.comparison.results} for each in readings(text, {})]
    assert points == [{"dry", "wet"}, {None}, {None}]


def test_a_temperature_that_never_repeats_is_no_part_of_a_point():
    text = table(
        "Point|Temperature (°C)|Value|u // PTB // 1 kHz|20.7|1.0|0.1 // NIST // 1 kHz|21.9|1.3|0.2"
    )
    assert {each.point for each in keycomp.import_table(text).comparison.results} == {"1 kHz"}
