"""Every warning code has a case here that raises it, and a part of what it must then say."""

import io
import re

import openpyxl
import pytest

import keycomp
from keycomp.reports.formats.request_workbook import request_workbook
from keycomp_schemas import Comparison
from keycomp_schemas.codes import IMPORT_WARNING_KINDS, WARNING_KINDS
from tests.readers.test_certificates import certificate, mass
from tests.readers.test_workbooks import saved, xls, xlsx
from tests.support import ROOT, comparison, component, result

TABLE = [["Laboratory", "Value", "u"], ["A", 1, 0.5], ["B", 2, 0.5]]
ROWS = "Laboratory|Value|u\nA|1|0.5\n"


def evaluated(values=(1, 2, 3), u=(1, 1, 1), **options):
    return lambda: keycomp.evaluate(comparison(values, u, **options))


def of_results(*results, **options):
    return lambda: keycomp.evaluate({"results": list(results), **options})


def on(artefact, lab, value, u, **more):
    return result(lab, value, u, artefact=artefact, **more)


def combined(*components, **options):
    return lambda: keycomp.combine({"components": list(components), **options})


def read(text):
    return lambda: keycomp.import_table(text.replace("|", "\t").encode())


def joined(*texts):
    files = [(f"L{n}.csv", text.encode()) for n, text in enumerate(texts)]
    return lambda: keycomp.import_files(files)


def changed_workbook(data, change):
    def call():
        workbook = openpyxl.load_workbook(io.BytesIO(data()))
        change(workbook)
        return keycomp.import_table(saved(workbook.save))

    return call


def workbook_of_a_request():
    return request_workbook(Comparison(**comparison([1, 2], [1, 1])))


def xls_that_only_one_library_opens():
    # A wrong byte-order mark in the file's header, which xlrd checks and calamine does not.
    data = bytearray(xls({"a": TABLE}))
    data[28:30] = b"\0\0"
    return keycomp.import_table(bytes(data))


def audit_at_a_bound():
    """The two claim exactly what they inherit, so that neither's u can be lowered or raised."""
    results = [result(lab, 1, 1) for lab in "ABC"]
    request = {
        "results": results,
        "reference": {"labs": ["A"]},
        "traceability": [{"lab": "B", "source": "A"}, {"lab": "C", "source": "B"}],
    }
    printed = [{"quantity": "reference_value", "field": "value", "printed": "1.0"}]
    return keycomp.audit({"comparison": request, "printed": printed})


def link_over_two_artefacts():
    results = [on("X", "A", 0, 1), on("Y", "A", 1, 1), on("X", "B", 2, 1), on("Y", "B", 0, 1)]
    regional = {
        "results": [*results, on("Y", "C", 1, 1)],
        "same_lab_correlation": 0,
        "reference": {"method": "mean", "labs": ["A", "C"]},
    }
    link = {"method": "least_squares", "link_correlation": 0.5, "key": [result("A", 0, 1)]}
    return keycomp.link(link | {"regional_comparison": regional})


HEIR = [{"lab": "L1", "source": "L0"}]
WARM = {"conditions": {"t": 21}}
CORRECTION = {"condition": "t", "reference_value": 20, "coefficient": 1}
FLAT = [{"date": f"202{year}-01-01", "value": 1} for year in range(3)]
UNIFORM = {"name": "a", "half_width": 1, "distribution": "rectangular"}

CASES = {
    "inconsistent": (evaluated([0, 5, 10]), "χ² = 50, dof = 2"),
    "digits_lost": (evaluated([5e14] * 2, [1, 0.2]), "L1 are 0.062 apart, which is 31% of its"),
    "identical_values": (evaluated([50] * 3), "All 3 results are 50.0"),
    "angle_wraps": (
        evaluated([179.8, -179.9, 180], unit="°"),
        "span 359.9 as they are written, but 0.3 on the circle",
    ),
    "separate_groups": (
        of_results(*(result(lab, 1, 1, point=name) for lab, name in ("AP", "BP", "CQ", "DQ"))),
        'A and B at "P"; C and D at "Q"',
    ),
    "no_uncertainty": (
        of_results(result("A", 1, 1), {"lab": "B", "value": 2, "in_reference": False}),
        "no uncertainty, from B",
    ),
    "exclusion_tie": (
        evaluated([-5, 0, 5], reference={"exclusion": "stepwise"}),
        "not the only one",
    ),
    "negative_weight": (
        evaluated([0, 1], [1, 2], correlations=[{"labs": ["L0", "L1"], "coefficient": 0.8}]),
        "L1 has the weight -0.33",
    ),
    "small_scatter": (
        evaluated([0, 0.01, 0.03], reference={"method": "mean", "uncertainty": "dispersion"}),
        "of 0.0088, where the stated uncertainties allow no less than 0.58",
    ),
    "cmc_not_tested": (
        evaluated(include=["cmc"], transfer_uncertainties=[{"standard_uncertainty": 1.5}]),
        "adds 1.5 to the result of L0, more than its own 1",
    ),
    "sole_contributor": (
        of_results(
            on("X", "A", 0, 1), on("Y", "A", 0, 1), on("X", "B", 1, 1), same_lab_correlation=0
        ),
        'A alone sets the reference value on artefact "Y"',
    ),
    "merge_hides_difference": (
        of_results(
            *(on("X", "A", 0, 0.1), on("X", "B", 0, 2), on("Y", "A", 5, 1), on("Y", "C", 0, 0.3)),
            on("Y", "D", 0, 0.3),
            same_lab_correlation=0,
        ),
        'A dominates the reference value on artefact "X"',
    ),
    "claims_less_than_source": (
        evaluated(u=[2, 1, 1], traceability=HEIR, traceability_scope="direct_pairs"),
        "L1 claims a standard uncertainty of 1, less than the 2",
    ),
    "shares_more_than_source": (
        evaluated(
            u=[1, 3, 1],
            traceability=[HEIR[0] | {"shared_uncertainty": 1.5}],
            traceability_scope="direct_pairs",
        ),
        "L1 inherits 1.5, more than the 1",
    ),
    "similar_names": (of_results(result("NRC", 1, 1), result("nrc.", 1, 1)), '"NRC" and "nrc."'),
    "overlapping_corrections": (
        of_results(result("A", 1, 1, **WARM), corrections=[CORRECTION] * 2),
        "Two corrections for t",
    ),
    "overlapping_transfers": (
        evaluated(transfer_uncertainties=[{"standard_uncertainty": 1}] * 2),
        "uncertainties 0 and 1",
    ),
    "few_laboratories": (
        evaluated(reference={"method": "dersimonian_laird", "bootstrap": True}),
        "under ten",
    ),
    "no_scatter": (
        lambda: keycomp.stability({"reference_date": "2020-01-01", "stability": FLAT}),
        "has no scatter",
    ),
    "too_few_draws": (
        evaluated(reference={"method": "median"}, monte_carlo={"draws": 9000}),
        "of the 9,000 draws",
    ),
    "dof_not_covered": (
        evaluated(dof=[2, 9, 9], reference={"method": "median"}),
        "L0: with 2 or fewer",
    ),
    "no_proficiency": (
        of_results(
            *(result("A", 1, 1, point=name) for name in "PQ"),
            proficiency=[{"point": "P", "standard_deviation": 1}],
        ),
        'no entry at "Q"',
    ),
    "unused_option": (evaluated(monte_carlo={"seed": 2}), "monte_carlo is not used"),
    "possible_total": (read("Source|u\nNoise|0.3\nCell|0.4\nXyz|0.5\nDrift|1.2"), '("Xyz") counts'),
    "different_artefacts": (
        joined("Serial number: 101\nValue,u\n1.0,0.2", "Serial number: 102\nValue,u\n5.1,0.1"),
        "102",
    ),
    "all_results_used": (link_over_two_artefacts, "tie the artefacts"),
    "allowance_incomplete": (audit_at_a_bound, "cannot be varied"),
    "untyped_components": (combined(component("a", 1)), 'for "a"'),
    "unused_component": (combined(component("a", 1), component("b", 1), model="a"), 'use "b"'),
    "value_assumed": (combined(component("a", 1), model="a"), 'for "a": 0 is used'),
    "zero_sensitivity": (combined(component("a", 1, value=0), model="a**2"), 'to "a" is zero'),
    "gum_not_validated": (combined(UNIFORM, monte_carlo={}), "is off by 0.18"),
    "correlation_not_reached": (
        combined(
            UNIFORM,
            component("b", 1),
            correlations=[{"components": ["a", "b"], "coefficient": 1}],
            monte_carlo={"draws": 1000},
        ),
        # A normal and a uniform quantity are correlated by √(3/π) at most.
        "by up to 0.023",
    ),
    "unpaired_observations": (
        combined(*({"name": name, "observations": [1, 2, 3, 5]} for name in "ab")),
        "up to 1.00",
    ),
    "skipped_row": (read(f"A title\n{ROWS}"), 'Row 1 ("A title")'),
    "skipped_column": (read("Laboratory|Value|u|Colour\nA|1|0.5|red"), 'D1 ("Colour")'),
    "skipped_sheet": (
        lambda: keycomp.import_table(xlsx({"a": TABLE, "b": [["Notes"]]})),
        'The sheet "b"',
    ),
    "hidden_column": (
        changed_workbook(
            lambda: xlsx({"a": [[*row, "x"] for row in TABLE]}),
            lambda book: setattr(book["a"].column_dimensions["D"], "hidden", True),
        ),
        'column D ("x") is skipped: it is hidden',
    ),
    "hidden_row": (
        changed_workbook(
            workbook_of_a_request,
            lambda book: setattr(book["input results"].row_dimensions[3], "hidden", True),
        ),
        'Row 3 of "input results"',
    ),
    "formats_not_seen": (xls_that_only_one_library_opens, "Only the values"),
    "merged_cell": (
        lambda: keycomp.import_table(
            xlsx({"a": [["Source", "u"], ["x", 1], ["y", None], ["z", 3]]}, [(1, 2, 1, 1)])
        ),
        "Cell B3 is merged",
    ),
    "encoding_assumed": (
        lambda: keycomp.import_table("Laboratory,Value,u\nMétas,1,2\n".encode("cp1252")),
        "cp1252: Métas",
    ),
    "no_result": (read(f"{ROWS}B|-|0.5"), "B has no result (cell B3)"),
    "repeated_results": (read(f"{ROWS}A|2|0.5"), "from A"),
    "filled_down": (read("Laboratory|Point|Value|u\nA|1 V|1|0.5\nB||2|0.5"), "column B"),
    "role_inferred": (
        read("Laboratory|Value|p|q\nA|1|0.5|1.0\nB|2|0.3|0.6\nC|4|0.7|1.4"),
        'column C ("p") is read as u',
    ),
    "remark_not_used": (read("Laboratory|Value|u|Remark\nA|1|0.5|outlier"), '"outlier"'),
    "names_assumed": (read("Source|u\nnoise|1\nnoise|3"), '"noise"'),
    "check_failed": (read("Laboratory|Value|u|U (k=2)\nA|1|0.50|1.50"), "prints 1.5"),
    "factor_from_title": (read("Results, k = 3\nLaboratory|Value|U\nA|1|0.5"), "k = 3"),
    "standard_assumed": (read("Laboratory|Value\nA|5980.8(64)"), "read as standard"),
    "unit_converted": (read("Laboratory|Value|u\nA|1 V|1 V\nB|9 mV|2 mV"), "from mV to V"),
    "several_units": (
        read("Laboratory|Point|Value|u\nA|P|1 V|1 V\nA|Q|2 A|1 A"),
        "in V and A",
    ),
    "digits_grouped": (read("Laboratory|Value|u\nA|1,234|0.5"), "read as 1234"),
    "bound_taken": (read("Source|u\nnoise|<0.3\ndrift|1"), "read as 0.3"),
    "exponent_assumed": (read("Laboratory|Value (k=1)\nA|4.6 ± 0.3 × 10⁵"), "hold for both"),
    "level_from_title": (
        read("Test voltage: 500 V\nLaboratory|Point|Value|u\nA|1 kHz|1|0.5"),
        '"500 V" stands above',
    ),
    "signature_not_checked": (
        lambda: keycomp.import_table(certificate(mass(1, 0.2), after="<Signature/>")),
        "signature",
    ),
    "unlinked_point": (
        lambda: keycomp.link(
            {
                "key": [result("A", 1, 1, point="low")],
                "regional": [result("A", 1, 1, point=point) for point in ("low", "high")],
            }
        ),
        'at "high"',
    ),
    "footnote_mark": (read("Laboratory|Value|u\nA|149¹|0.5"), "read as 149"),
    "date_serials": (read("Laboratory|Date|Value|u\nA|43831|1|0.5"), "column B"),
    "date_skipped": (read("Laboratory|Date|Value|u\nA|March 2020|1|0.5"), "Cell B2"),
    "date_order_inferred": (
        read("Laboratory|Date|Value|u\nA|03/04/2020|1|0.5\nB|25/04/2020|1|0.5"),
        "order dmy",
    ),
    "opposite_signs": (joined("Error,u\n1,2", "Correction,u\n-1,2"), "corrections in L1.csv"),
    "same_file_twice": (joined("Value,u\n1,2", "Result,u\n1.0,2"), "L1.csv has just the same"),
    "unit_assumed": (joined("Value (V),u (V)\n1,2", "Value,u\n1,2"), "no unit in L1.csv"),
    "points_matched": (
        joined("Point,Value,u\n1 kHz,1,2", "Point,Value,u\n1000 Hz,1,2"),
        '"1000 Hz" in L1.csv is taken as "1 kHz"',
    ),
    "missing_results": (
        joined("Point,Value,u\n1 V,1,2\n2 V,1,2", "Point,Value,u\n1 V,1,2"),
        'at "2 V" from L1',
    ),
}


@pytest.mark.parametrize("code", CASES)
def test_a_warning_is_raised_and_says_what_it_is_about(code):
    call, words = CASES[code]
    messages = [warning.message for warning in call().warnings if warning.code == code]
    assert any(words in message for message in messages), messages


def test_no_code_lacks_a_case():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "service").rglob("*.py"))
    in_source = set(re.findall(r'(?:warn\(\s*|code=)"(\w+)"', source))
    assert in_source <= CASES.keys() == WARNING_KINDS.keys() | IMPORT_WARNING_KINDS.keys()


def test_results_that_agree_get_no_warning():
    assert evaluated()().warnings == read(ROWS)().warnings == []
