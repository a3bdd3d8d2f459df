"""keycomp network"""

from pathlib import Path

from keycomp.analysis.network import network
from keycomp.cli import output
from keycomp.cli.flags import CoverageFlags, ReadingFlags
from keycomp.cli.loading import Loader
from keycomp.cli.overlay import with_coverage
from keycomp.cli.terminal import print_table, print_warnings
from keycomp.errors import InputError
from keycomp.reports.content.quantities import QUANTITY, in_unit, quantity_cells
from keycomp.reports.document import Table
from keycomp.text.phrases import at


def run(file: Path, coverage: CoverageFlags, *, pairs: bool, as_json: bool) -> None:
    if pairs and not as_json:
        raise InputError("Only the JSON answer holds the pairs. Give --json too.")
    loader = Loader(ReadingFlags(), None)
    fields = with_coverage(loader.request([file], None), coverage)
    answer = network(fields | {"include": ["pairwise"]} if pairs else fields, limits=loader.limits)
    answer.warnings = loader.warnings + answer.warnings
    if as_json:
        output.write(output.as_json(answer), None)
        return
    for point in answer.points:
        place = at(point.point)
        offsets = [[each.name, each.linked_to, *quantity_cells(each)] for each in point.offsets]
        rows = [[d.lab, d.comparison, *quantity_cells(d)] for d in point.degrees_of_equivalence]
        for title, headings, cells in (
            (f"Offsets to the key comparison{place}", ["Comparison", "Linked to"], offsets),
            (f"Degrees of equivalence{place}", ["Laboratory", "Comparison"], rows),
        ):
            if cells:
                print_table(
                    Table(
                        in_unit(title, answer.unit).removesuffix("."), [*headings, *QUANTITY], cells
                    )
                )
    print_warnings(answer.warnings)
