"""The commands' flags, in groups. A flag that is not given is None."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from keycomp_schemas.choices import (
    DateOrder,
    DecimalMark,
    DoeUncertainty,
    Effects,
    Exclusion,
    Graph,
    LinkMethod,
    Method,
    Orientation,
    Parentheses,
    ReferenceUncertainty,
    ReportFormat,
    ShortRows,
    TableQuantity,
)


def _reading(text: str) -> Any:
    return Option(help=text, rich_help_panel="Reading a table", show_default=False)


def _output(text: str, *names: str) -> Any:
    return Option(*names, help=text, rich_help_panel="Output", show_default=False)


AsJson = Annotated[bool | None, _output("Print the answer as JSON.", "--json")]


@dataclass(frozen=True)
class ReadingFlags:
    """The options of an import, under the same names but for `point`."""

    coverage_factor: Annotated[
        float | None,
        _reading("k of the file's uncertainties, where it does not say. 1 if standard."),
    ] = None
    date_order: Annotated[
        DateOrder | None, _reading("Whether 03/04/20 starts with the day, the month or the year.")
    ] = None
    decimal: Annotated[DecimalMark | None, _reading("The decimal mark, which settles 1,234.")] = (
        None
    )
    sheet: Annotated[str | None, _reading("The sheet of a workbook: its name or number.")] = None
    encoding: Annotated[str | None, _reading("The code page of a text file, such as cp1251.")] = (
        None
    )
    parentheses: Annotated[Parentheses | None, _reading("Whether 56.7 (26) means 2.6 or 26.")] = (
        None
    )
    lab: Annotated[
        str | None,
        _reading("Whose table it is. With several files, the default is each one's name."),
    ] = None
    columns: Annotated[str | None, _reading("The role of columns, as in A:lab,C:value,D:U.")] = None
    rows: Annotated[
        str | None, _reading("The rows that hold results or components, as in 3-17,20.")
    ] = None
    skip_rows: Annotated[str | None, _reading("Rows to leave out, as in 4,9-12.")] = None
    keep_rows: Annotated[str | None, _reading("Rows that count, whatever they look like.")] = None
    common_point: Annotated[
        str | None, _reading("What all the table's points have in common, such as '500 V'.")
    ] = None
    point_names: Annotated[str | None, _reading('New names, as JSON: {"old": "new"}.')] = None
    orientation: Annotated[
        Orientation | None, _reading("sideways if the headings stand in the first column.")
    ] = None
    short_rows: Annotated[
        ShortRows | None, _reading("In text from a PDF: which columns a short row fills.")
    ] = None
    file_options: Annotated[
        str | None, _reading('For single files, as JSON: {"PTB.csv": {"decimal": "comma"}}.')
    ] = None
    quantity: Annotated[
        TableQuantity | None, _reading("What a report's own table of printed numbers holds.")
    ] = None


@dataclass(frozen=True)
class CoverageFlags:
    factor: Annotated[
        float | None, _output("Expand the answer's uncertainties by this factor.", "--factor", "-k")
    ] = None
    probability: Annotated[
        float | None,
        _output("Expand them to this probability, such as 0.95.", "--probability", "-p"),
    ] = None


@dataclass(frozen=True)
class OutputFlags:
    output: Annotated[
        Path | None,
        _output("Write a .html, .docx, .xlsx, .csv, .tex, .svg or .json file.", "--output", "-o"),
    ] = None
    format: Annotated[
        ReportFormat | None, _output("The format, where -o does not show it.", "--format")
    ] = None
    point: Annotated[str | None, _output("Report this point alone.", "--point")] = None
    as_json: AsJson = None


@dataclass(frozen=True)
class ContentFlags:
    graph: Annotated[Graph | None, _output("Which graph goes in an svg.", "--graph")] = None
    pairs: Annotated[
        bool | None,
        _output("The matrices. A file has them, and the terminal not.", "--pairs/--no-pairs"),
    ] = None


@dataclass(frozen=True)
class DrawFlags:
    draws: Annotated[int | None, Option(help="The number of Monte Carlo draws.")] = None
    seed: Annotated[int | None, Option(help="Their seed.")] = None


@dataclass(frozen=True)
class ComparisonFlags:
    method: Annotated[Method | None, Option(help="The reference method.")] = None
    labs: Annotated[list[str] | None, Option(help="Who contributes: NIST,NRC.")] = None
    same_lab_correlation: Annotated[
        str | None, Option(help="Between one laboratory's results: 0 to 1, or type_b.")
    ] = None
    exclusion: Annotated[Exclusion | None, Option(help="How to remove outliers.")] = None
    pilot: Annotated[str | None, Option(help="The pilot, for linear_trend.")] = None
    effects: Annotated[Effects | None, Option(help="For hierarchical_bayes.")] = None
    bootstrap: Annotated[bool | None, Option("--bootstrap", help="For dersimonian_laird.")] = None
    leave_one_out: Annotated[
        bool | None, Option("--leave-one-out", help="Compare each with the others alone.")
    ] = None
    cut_off: Annotated[
        str | None, Option(help="For weighted_mean: true, or the least u in a weight.")
    ] = None
    uncertainty: Annotated[
        ReferenceUncertainty | None, Option(help="That of the reference value.")
    ] = None
    doe_uncertainty: Annotated[
        DoeUncertainty | None, Option(help="Those of the degrees of equivalence.")
    ] = None
    transfer_uncertainty: Annotated[
        float | None, Option(help="The artefact's, as a standard uncertainty on each result.")
    ] = None
    proficiency: Annotated[
        float | None, Option(help="Add z scores, with this standard deviation.")
    ] = None
    include: Annotated[
        list[str] | None, Option(help="relative, cmc; with --json also the matrices.")
    ] = None


@dataclass(frozen=True)
class LinkFlags:
    key: Annotated[Path | None, Option(help="The key comparison's degrees of equivalence.")] = None
    whole: Annotated[
        bool, Option("--whole", help="FILE holds regional results, to be evaluated first.")
    ] = False
    labs: Annotated[
        list[str] | None,
        Option(help="Who sets the regional reference value: NMIA,PTB. It implies --whole."),
    ] = None
    method: Annotated[LinkMethod | None, Option(help="least_squares implies --whole.")] = None
    linking_labs: Annotated[list[str] | None, Option(help="Who links: PTB,NMIA.")] = None
    link_correlation: Annotated[float | None, Option(help="For least_squares.")] = None
    reproducibility: Annotated[float | None, Option(help="For that method.")] = None


@dataclass(frozen=True)
class BudgetFlags:
    model: Annotated[str | None, Option(help="A formula in the components' names.")] = None
    outputs: Annotated[
        list[str] | None, Option(help='A further measurand, as "Z=V/I". May be repeated.')
    ] = None
    paired_observations: Annotated[
        list[str] | None, Option(help="Components that were read together: V,I.")
    ] = None
    monte_carlo: Annotated[bool, Option("--monte-carlo", help="Also by JCGM 101.")] = False


@dataclass(frozen=True)
class AuditFlags:
    value_step: Annotated[float | None, Option(help="What values were rounded to.")] = None
    uncertainty_step: Annotated[float | None, Option(help="And uncertainties.")] = None
    everything: Annotated[bool, Option("--all", help="List all that differ.")] = False
