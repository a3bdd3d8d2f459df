"""The commands. Each imports what it needs when it runs, so that no other slows it down."""

import io
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from keycomp.cli.flag_groups import with_flag_groups
from keycomp.cli.flags import (
    AsJson,
    AuditFlags,
    BudgetFlags,
    ComparisonFlags,
    ContentFlags,
    CoverageFlags,
    DrawFlags,
    LinkFlags,
    OutputFlags,
    ReadingFlags,
)
from keycomp.cli.help_pages import Command, Commands
from keycomp.version import __version__
from keycomp_schemas.choices import ImportKind, RequestKind

DIFFERS, REFUSED, INTERRUPTED = 1, 2, 130

File = Annotated[
    Path, typer.Argument(help="A JSON request or a spreadsheet; - for standard input.")
]
Files = Annotated[
    list[Path], typer.Argument(help="A JSON request or a table, or one table for each participant.")
]

# A traceback with its locals would put results in someone's log.
app = typer.Typer(cls=Commands, add_completion=False, pretty_exceptions_enable=False)


@app.callback(invoke_without_command=True)
def _keycomp(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Evaluate comparisons between national metrology institutes."""
    if version or context.invoked_subcommand is None:
        print(__version__ if version else context.get_help())
        raise typer.Exit


@app.command(cls=Command)
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Processes; one a core is right.")] = 1,
) -> None:
    """Start the service."""
    from keycomp.api.settings import Settings
    from keycomp.api.workers import server

    if not server.serve(host, port, workers, Settings()):
        raise ChildProcessError("A worker could not start. The log above says why.")


@app.command(cls=Command)
@with_flag_groups
def evaluate(
    files: Files,
    flags: ComparisonFlags,
    draws: DrawFlags,
    reading: ReadingFlags,
    coverage: CoverageFlags,
    output: OutputFlags,
    content: ContentFlags,
) -> None:
    """Reference values and degrees of equivalence of a comparison."""
    from keycomp.cli.commands.evaluate import run

    run(files, flags, draws, reading, coverage, output, content)


@app.command(cls=Command)
@with_flag_groups
def link(
    file: Annotated[Path, typer.Argument(help="A JSON link; or with --key, the regional table.")],
    flags: LinkFlags,
    reading: ReadingFlags,
    coverage: CoverageFlags,
    output: OutputFlags,
    content: ContentFlags,
) -> None:
    """Link a regional comparison to the key comparison."""
    from keycomp.cli.commands.link import run

    run(file, flags, reading, coverage, output, content)


@app.command(cls=Command)
@with_flag_groups
def network(
    file: Annotated[Path, typer.Argument(help="A JSON network, or its request workbook.")],
    coverage: CoverageFlags,
    output: OutputFlags,
    content: ContentFlags,
) -> None:
    """One table of a key comparison and all that are linked to it."""
    from keycomp.cli.commands.network import run

    run(file, coverage, output, content)


@app.command(cls=Command)
@with_flag_groups
def budget(
    file: File,
    flags: BudgetFlags,
    draws: DrawFlags,
    reading: ReadingFlags,
    coverage: CoverageFlags,
    output: OutputFlags,
    content: ContentFlags,
) -> None:
    """Combine an uncertainty budget."""
    from keycomp.cli.commands.budget import run

    run(file, flags, draws, reading, coverage, output, content)


@app.command(cls=Command)
@with_flag_groups
def audit(
    file: Annotated[Path, typer.Argument(help="A comparison, link or budget; or a whole audit.")],
    printed: Annotated[Path | None, typer.Argument(help="The table of printed numbers.")] = None,
    *,
    flags: AuditFlags,
    reading: ReadingFlags,
    output: OutputFlags,
) -> None:
    """Check a report's printed numbers against its inputs. Exits with 1 if any differs."""
    from keycomp.cli.commands.audit import run

    if run(file, printed, flags, reading, output).differs:
        raise typer.Exit(DIFFERS)


@app.command("import", cls=Command)
@with_flag_groups
def import_(
    files: Files,
    kind: Annotated[ImportKind | None, typer.Option(help="What the table holds.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the request, as .json or .xlsx.")
    ] = None,
    *,
    point: Annotated[str | None, typer.Option(help="The same as --common-point.")] = None,
    reading: ReadingFlags,
    as_json: AsJson = None,
) -> None:
    """Show how tables are read, and check their own totals."""
    from keycomp.cli.commands.import_tables import run

    reading = replace(reading, common_point=point or reading.common_point)
    run(files, kind, reading, output, as_json=bool(as_json))


@app.command(cls=Command)
def template(
    file: Annotated[Path, typer.Argument(help="The .xlsx file to write. It must not exist yet.")],
    kind: Annotated[RequestKind, typer.Option(help="What it is to hold.")] = "comparison",
) -> None:
    """Write a blank request workbook, to fill in with Excel."""
    from keycomp.cli.commands.template import run

    run(file, kind)


def main() -> None:
    """Run the command in sys.argv, and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        sys.exit(app(standalone_mode=False, prog_name="keycomp"))
    except typer.Abort:
        sys.exit(INTERRUPTED)
    except Exception as error:
        from keycomp.cli.refusals import describe_refusal

        message = describe_refusal(error)
        if message is None:
            raise
        print(f"keycomp: {message}", file=sys.stderr)
        sys.exit(REFUSED)
