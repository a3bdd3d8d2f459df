"""A report with its graphs, beside one without."""

import json

from benchmarks.measuring import as_in_the_service, grid, ratio, seconds
from keycomp import Limits, examples
from keycomp.api.jobs import REPORTS
from keycomp_schemas import ReportOptions


def job(body, form, pairs=True):
    return lambda: REPORTS["/v1/report"](body, ReportOptions(format=form, pairs=pairs), Limits())


def run():
    with as_in_the_service():
        yield from ratios()


def ratios():
    power = examples.request_bytes("ccem-k5-2017")
    yield ratio(
        "HTML / xlsx of CCEM-K5.2017", *seconds(job(power, "html"), job(power, "xlsx")), most=6
    )
    for name, pairs in (("with pairs", True), ("without", False)):
        times = seconds(job(power, "docx", pairs), job(power, "html", pairs), rounds=5)
        yield ratio(f"docx / HTML of CCEM-K5.2017, {name}", *times, most=6)
    large, small = (json.dumps(grid(points, 12)).encode() for points in (100, 10))
    for form in ("html", "latex", "docx"):
        times = seconds(job(large, form), job(small, form), rounds=1 if form == "docx" else 5)
        yield ratio(f"{form}, 100 / 10 points of 12", *times, most=12)
