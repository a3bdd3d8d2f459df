"""Work and memory that a request's size does not foretell are counted, and refused by name."""

import random

import pytest

import keycomp
from keycomp import Limits
from keycomp.reports.render import render
from keycomp_schemas import Comparison, ReportOptions
from tests.past_limits import nested
from tests.readers.test_workbooks import xlsx
from tests.support import comparison, component, refusal, result

REGULAR = comparison([0, 1, 2, 3], [1] * 4, [5] * 4, reference={"method": "hierarchical_bayes"})
IRREGULAR = comparison(
    range(4),
    [1e-9, 1e-6, 1e-3, 1],
    [0.5] * 4,
    reference={"method": "hierarchical_bayes", "dark_uncertainty_scale": 1e-9},
    monte_carlo={"draws": 100},
)
PRINTED = [{"quantity": "reference_value", "field": "value", "printed": "1"}]


def test_an_irregular_posterior_is_refused_where_a_regular_one_of_its_size_passes():
    limits = Limits(max_work=200_000_000)
    [point] = keycomp.reference_value(REGULAR, limits=limits).points
    assert point.reference_values[0].value == pytest.approx(1.5)
    assert " max_work " in refusal(keycomp.reference_value, IRREGULAR, limits=limits).message


@pytest.mark.parametrize(
    ("function", "request_"),
    [
        (keycomp.compare_methods, IRREGULAR),
        (keycomp.audit, {"comparison": IRREGULAR, "printed": PRINTED}),
    ],
)
def test_a_job_that_tries_many_fits_does_not_take_that_refusal_for_a_failed_fit(function, request_):
    with pytest.raises(keycomp.TooLargeError, match="max_work"):
        function(request_, limits=Limits(max_work=1_500_000_000))


@pytest.mark.parametrize("form", ["csv", "html", "latex", "docx", "xlsx"])
def test_a_report_is_refused_once_it_is_too_long(form):
    request = Comparison(results=[result(f"{'€' * 190}{n}", n % 3, 1) for n in range(12)])
    arguments = request, keycomp.evaluate(request), ReportOptions(format=form)
    half = Limits(max_report_bytes=len(render(*arguments)) // 2)
    assert " max_report_bytes " in refusal(render, *arguments, half).message


def test_long_names_in_cross_pairs_count_as_cells():
    def link(letters):
        key, regional = (
            [result("both", 0, 1), *(result(f"{side}{letters}{n}", 0, 1) for n in range(10))]
            for side in "KR"
        )
        return keycomp.link({"key": key, "regional": regional}, limits=Limits(max_matrix_cells=800))

    assert len(link("").points[0].cross_pairs) == 100
    assert " max_matrix_cells " in refusal(link, "x" * 50).message


def test_the_files_of_an_import_share_the_limits_in_any_order():
    def table(lab, rows):
        lines = "".join(f"{lab},{n + 1} V,1,1\n" for n in range(rows))
        return f"{lab}.csv", f"Laboratory,Point,Value,u\n{lines}".encode()

    # With their headings, the tables have 404 cells and 8 each.
    files, limits = (
        [table("A", 100), *(table(f"L{n}", 1) for n in range(10))],
        Limits(max_table_cells=484),
    )
    random.Random(1).shuffle(files)
    assert len(keycomp.import_files(files, limits=limits).comparison.results) == 110
    fault = refusal(keycomp.import_files, [*files, table("Z", 1)], limits=limits)
    assert (fault.file, " max_table_cells " in fault.message) == ("Z.csv", True)


def test_text_that_is_merged_down_counts_for_each_row():
    rows = [["Laboratory", "Value", "u", "Note"], *([f"L{n}", 1, 1, None] for n in range(100))]
    rows[1][3], limits = "x" * 5000, Limits(max_unzipped_bytes=200_000)
    assert keycomp.import_table(xlsx({"a": rows}), limits=limits).comparison
    fault = refusal(keycomp.import_table, xlsx({"a": rows}, [(1, 100, 3, 3)]), limits=limits)
    assert " max_unzipped_bytes " in fault.message


def test_only_the_api_gives_advice_about_routes(http):
    body = b'{"results": []}'
    assert "route" not in refusal(keycomp.import_table, body).message
    assert "Post it to the route" in http.post("/v1/import", content=body).json()["detail"]


@pytest.mark.parametrize(
    ("limit", "count", "function", "request_"),
    [
        # Four matrices of 3 × 3.
        ("max_matrix_cells", 36, keycomp.evaluate, comparison([1, 2, 4], [1] * 3)),
        (
            "max_matrix_cells",
            18,
            keycomp.reference_value,
            comparison([1, 2, 4], [1] * 3, include=["covariance"]),
        ),
        (
            "max_kept_draws",
            600,
            keycomp.evaluate,
            comparison(
                [1, 2, 4],
                [1] * 3,
                reference={"method": "median", "leave_one_out": True},
                monte_carlo={"draws": 100},
            ),
        ),
        ("max_nesting", 3, keycomp.combine, {"components": [nested(2)]}),
        (
            "max_results_per_point",
            2,
            keycomp.combine,
            {"components": [component("a", 1), *(component("b", 1, point=p) for p in "PQ")]},
        ),
    ],
)
def test_a_limit_admits_just_so_many(limit, count, function, request_):
    assert function(request_, limits=Limits(**{limit: count})).points
    assert f" {limit} " in refusal(function, request_, limits=Limits(**{limit: count - 1})).message
