"""keycomp budget"""

from pathlib import Path

from keycomp.analysis.budget import combine
from keycomp.cli.flags import (
    BudgetFlags,
    ContentFlags,
    CoverageFlags,
    DrawFlags,
    OutputFlags,
    ReadingFlags,
)
from keycomp.cli.loading import Loader
from keycomp.cli.output import deliver
from keycomp.cli.overlay import given, split_names, with_coverage, with_draws
from keycomp.errors import InputError
from keycomp.requests.validation import validate_request
from keycomp_schemas import Budget


def run(
    file: Path,
    flags: BudgetFlags,
    draws: DrawFlags,
    reading: ReadingFlags,
    coverage: CoverageFlags,
    output: OutputFlags,
    content: ContentFlags,
) -> None:
    loader = Loader(reading, output.output)
    fields = with_coverage(loader.request([file], "budget"), coverage) | given(model=flags.model)
    if flags.outputs:
        fields["outputs"] = dict(map(_name_and_formula, flags.outputs))
    if flags.paired_observations:
        fields["paired_observations"] = [split_names([each]) for each in flags.paired_observations]
    if flags.monte_carlo and fields.get("monte_carlo") is None:
        fields["monte_carlo"] = {}
    request = validate_request(Budget, with_draws(fields, draws), loader.limits)
    with loader.naming_cells(request):
        answer = combine(request, limits=loader.limits)
    deliver(request, answer, loader, output, content)


def _name_and_formula(text: str) -> tuple[str, str]:
    name, _, formula = text.partition("=")
    if not formula:
        raise InputError('Give each output a name and a formula, as in --outputs "Z=V/I".')
    return name.strip(), formula
