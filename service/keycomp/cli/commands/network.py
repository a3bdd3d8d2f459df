"""keycomp network"""

from pathlib import Path

from keycomp.analysis.network import network
from keycomp.cli.flags import ContentFlags, CoverageFlags, OutputFlags, ReadingFlags
from keycomp.cli.loading import Loader
from keycomp.cli.output import deliver
from keycomp.cli.overlay import with_coverage
from keycomp.requests.validation import validate_request
from keycomp_schemas import Network


def run(file: Path, coverage: CoverageFlags, output: OutputFlags, content: ContentFlags) -> None:
    loader = Loader(ReadingFlags(), output.output)
    fields = with_coverage(loader.request([file], None), coverage)
    if content.pairs:
        fields["include"] = ["pairwise"]
    request = validate_request(Network, fields, loader.limits)
    with loader.naming_cells(request):
        answer = network(request, limits=loader.limits)
    deliver(request, answer, loader, output, content)
