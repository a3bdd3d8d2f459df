"""The commands and their flags. What they need is imported when they run, so help is quick."""

import io
import re
import sys
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any, NoReturn

import typer
from pydantic import ValidationError

from keycomp.cli import options as flag
from keycomp.errors import InputError
from keycomp.text.phrases import printable
from keycomp.version import __version__
from keycomp_schemas.files import TableKind
from keycomp_schemas.link import LinkMethod
from keycomp_schemas.reference import (
    DoeUncertainty,
    Effects,
    Exclusion,
    Method,
    ReferenceUncertainty,
)

DIFFERS, REFUSED = 1, 2
_FLAG_OF = {"/same_lab_correlation": "same_lab_correlation", "/reference/pilot": "pilot"}

# A traceback with its locals would put results in someone's log.
app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


def _commands() -> ModuleType:
    from keycomp.cli import commands

    return commands


def _flags(arguments: dict[str, Any]) -> dict[str, Any]:
    return {**arguments, **arguments["shared"]}


@app.callback(invoke_without_command=True)
def _keycomp(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Evaluate comparisons between national metrology institutes."""
    if version or context.invoked_subcommand is None:
        print(__version__ if version else context.get_help())
        raise typer.Exit


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Processes; one a core is right.")] = 1,
) -> None:
    """Start the service."""
    from keycomp.api.settings import Settings
    from keycomp.api.workers import server

    if not server.serve(host, port, workers, Settings()):
        _fail("A worker could not start. The log above says why.")


@app.command()
@flag.shared(flag.READING, flag.COVERAGE, flag.OUTPUT, flag.CONTENT)
def evaluate(
    files: flag.Files,
    method: Annotated[Method | None, typer.Option(help="The reference method.")] = None,
    labs: Annotated[list[str] | None, typer.Option(help="Who contributes: NIST,NRC.")] = None,
    same_lab_correlation: Annotated[
        str | None, typer.Option(help="Between one laboratory's results: 0 to 1, or type_b.")
    ] = None,
    exclusion: Annotated[Exclusion | None, typer.Option(help="How to remove outliers.")] = None,
    pilot: Annotated[str | None, typer.Option(help="The pilot, for linear_trend.")] = None,
    effects: Annotated[Effects | None, typer.Option(help="For hierarchical_bayes.")] = None,
    bootstrap: Annotated[
        bool | None, typer.Option("--bootstrap", help="For dersimonian_laird.")
    ] = None,
    leave_one_out: Annotated[
        bool | None, typer.Option("--leave-one-out", help="Compare each with the others alone.")
    ] = None,
    cut_off: Annotated[
        str | None, typer.Option(help="For weighted_mean: true, or the least u in a weight.")
    ] = None,
    uncertainty: Annotated[
        ReferenceUncertainty | None, typer.Option(help="That of the reference value.")
    ] = None,
    doe_uncertainty: Annotated[
        DoeUncertainty | None, typer.Option(help="Those of the degrees of equivalence.")
    ] = None,
    transfer_uncertainty: Annotated[
        float | None, typer.Option(help="The artefact's, as a standard uncertainty on each result.")
    ] = None,
    proficiency: Annotated[
        float | None, typer.Option(help="Add z scores, with this standard deviation.")
    ] = None,
    include: Annotated[
        list[str] | None, typer.Option(help="relative, cmc; with --json also the matrices.")
    ] = None,
    draws: flag.Draws = None,
    seed: flag.Seed = None,
    **shared: Any,
) -> None:
    """Reference values and degrees of equivalence of a comparison."""
    _commands().evaluate(_flags(locals()))


@app.command()
@flag.shared(flag.READING, flag.COVERAGE, flag.OUTPUT, flag.CONTENT)
def link(
    file: Annotated[Path, typer.Argument(help="A JSON link; or with --key, the regional table.")],
    key: Annotated[
        Path | None, typer.Option(help="The key comparison's degrees of equivalence.")
    ] = None,
    whole: Annotated[
        bool, typer.Option("--whole", help="FILE holds regional results, to be evaluated first.")
    ] = False,
    method: Annotated[
        LinkMethod | None, typer.Option(help="least_squares implies --whole.")
    ] = None,
    linking_labs: Annotated[list[str] | None, typer.Option(help="Who links: PTB,NMIA.")] = None,
    link_correlation: Annotated[float | None, typer.Option(help="For least_squares.")] = None,
    reproducibility: Annotated[float | None, typer.Option(help="For that method.")] = None,
    **shared: Any,
) -> None:
    """Link a regional comparison to the key comparison."""
    _commands().link(_flags(locals()))


@app.command()
@flag.shared(flag.READING, flag.COVERAGE, flag.OUTPUT, flag.CONTENT)
def budget(
    file: flag.File,
    model: Annotated[str | None, typer.Option(help="A formula in the components' names.")] = None,
    outputs: Annotated[
        list[str] | None, typer.Option(help='A further measurand, as "Z=V/I". May be repeated.')
    ] = None,
    paired_observations: Annotated[
        list[str] | None, typer.Option(help="Components that were read together: V,I.")
    ] = None,
    monte_carlo: Annotated[bool, typer.Option("--monte-carlo", help="Also by JCGM 101.")] = False,
    draws: flag.Draws = None,
    seed: flag.Seed = None,
    **shared: Any,
) -> None:
    """Combine an uncertainty budget."""
    _commands().budget(_flags(locals()))


@app.command()
@flag.shared(flag.READING, flag.OUTPUT)
def audit(
    file: Annotated[Path, typer.Argument(help="A comparison, link or budget; or a whole audit.")],
    printed: Annotated[Path | None, typer.Argument(help="The table of printed numbers.")] = None,
    value_step: Annotated[float | None, typer.Option(help="What values were rounded to.")] = None,
    uncertainty_step: Annotated[float | None, typer.Option(help="And uncertainties.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="List all that differ.")] = False,
    **shared: Any,
) -> None:
    """Check a report's printed numbers against its inputs. Exits with 1 if any differs."""
    if _commands().audit(_flags(locals())):
        raise typer.Exit(DIFFERS)


@app.command("import")
@flag.shared(flag.READING, {"as_json": flag.OUTPUT["as_json"]})
def import_(
    files: flag.Files,
    kind: Annotated[TableKind | None, typer.Option(help="What the table holds.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the request, as .json or .xlsx.")
    ] = None,
    **shared: Any,
) -> None:
    """Show how tables are read, and check their own totals."""
    _commands().import_(_flags(locals()))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        sys.exit(app(standalone_mode=False, prog_name="keycomp"))
    except InputError as error:
        fault, more = error.faults[0], len(error.faults) - 1
        name = fault.parameter or _FLAG_OF.get(fault.pointer)
        hint = f" (--{name.replace('_', '-')})" if name and name != "kind" else ""
        # The option that ends a message is given as its flag.
        if option := re.search(rf"\b{name}=(\S+)$", fault.message):
            fault.message, hint = (
                fault.message[: option.start()],
                f"{hint.strip(' ()') or '--kind'} {option[1]}",
            )
        _fail(fault.message + hint + f" ({more} more after that.)" * bool(more))
    except ValidationError as error:
        detail = error.errors()[0]
        prefix = "KEYCOMP_" if error.title == "Settings" else "--"
        name = str(detail["loc"][0])
        _fail(f"{prefix}{name if prefix == '--' else name.upper()}: {detail['msg']}")
    except typer.TyperException as error:
        _fail(error.format_message())
    except typer.Abort:
        sys.exit(130)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _fail(message: str) -> NoReturn:
    print(f"keycomp: {printable(message)}", file=sys.stderr)
    sys.exit(REFUSED)
