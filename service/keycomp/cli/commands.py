"""What each command does, given its flags."""

import re
from collections.abc import Callable
from typing import Any

import keycomp
from keycomp.analysis.comparison import evaluate_without_pairs
from keycomp.cli.layouts import print_import
from keycomp.cli.loading import Loader, Request, given, names, overlaid, request_of
from keycomp.cli.printing import as_json, chosen_format, deliver, print_audit, warn, write
from keycomp.errors import InputError
from keycomp.reports.formats.request_workbook import request_workbook
from keycomp.requests.validation import validate_request
from keycomp_schemas import Audit, Budget, Comparison, Link
from keycomp_schemas.reference import OWN_FIELDS

Flags = dict[str, Any]
_REFERENCE_FLAGS = (
    "method",
    "exclusion",
    "pilot",
    "bootstrap",
    "effects",
    "leave_one_out",
    "uncertainty",
    "doe_uncertainty",
)


def evaluate(flags: Flags) -> None:
    loader, form = Loader(flags), chosen_format(flags)
    request = loader.with_coverage(loader.joined(flags["files"]))
    reference = request.get("reference")
    if flags["method"] and isinstance(reference, dict):
        # The file's own method takes its options with it.
        foreign = {name for own in OWN_FIELDS.values() for name in own} - {
            *OWN_FIELDS[flags["method"]]
        }
        request["reference"] = {name: reference[name] for name in reference if name not in foreign}
    chosen = {name: flags[name] for name in _REFERENCE_FLAGS}
    chosen["cut_off"] = _typed(flags["cut_off"])
    request = overlaid(request, "reference", labs=names(flags["labs"]), **chosen)
    request = overlaid(request, "monte_carlo", draws=flags["draws"], seed=flags["seed"])
    request |= given(
        same_lab_correlation=_typed(flags["same_lab_correlation"]), include=names(flags["include"])
    )
    if flags["transfer_uncertainty"] is not None:
        request["transfer_uncertainties"] = [
            {"standard_uncertainty": flags["transfer_uncertainty"]}
        ]
    if flags["proficiency"] is not None:
        request["proficiency"] = [{"standard_deviation": flags["proficiency"]}]

    comparison = validate_request(Comparison, request, loader.limits)
    function: Callable[..., Any] = keycomp.evaluate
    if form is None and not flags["pairs"]:
        function = keycomp.degrees_of_equivalence
    elif flags["pairs"] is False or form == "svg":
        function = evaluate_without_pairs
    deliver(comparison, function(comparison, limits=loader.limits), loader)


def _typed(text: str | None) -> float | str | None:
    """For a flag that takes a number or a word."""
    if text and re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", text):
        return float(text)
    return {"true": True, "false": False}.get(text or "", text or None)


def link(flags: Flags) -> None:
    loader = Loader(flags)
    request: Request
    if flags["key"] is None:
        request = loader.request(flags["file"], "comparison")
        if "results" in request:
            raise InputError("This is one comparison. Give the key comparison's table with --key.")
    else:
        key, unit = loader.equivalences(flags["key"])
        if flags["whole"] or flags["method"] == "least_squares":
            regional = loader.request(flags["file"], "comparison")
            request, own_unit = {"regional_comparison": regional}, regional.get("unit")
        else:
            entries, own_unit = loader.equivalences(flags["file"])
            request = {"regional": entries}
        if unit and own_unit and unit != own_unit:
            raise InputError(f"The key results are in {unit}, the regional ones in {own_unit}.")
        request |= given(key=key, unit=unit or own_unit)
    request |= given(
        method=flags["method"],
        linking_labs=names(flags["linking_labs"]),
        link_correlation=flags["link_correlation"],
    )
    if flags["reproducibility"] is not None:
        request["link_uncertainties"] = [{"reproducibility": flags["reproducibility"]}]
    checked = validate_request(Link, loader.with_coverage(request), loader.limits)
    deliver(checked, keycomp.link(checked, limits=loader.limits), loader)


def budget(flags: Flags) -> None:
    loader = Loader(flags)
    request = loader.with_coverage(loader.request(flags["file"], "budget"))
    outputs = [text.partition("=") for text in flags["outputs"] or ()]
    if any(not formula for _, _, formula in outputs):
        raise InputError('Give each output a name and a formula, as in --outputs "Z=V/I".')
    request |= given(
        model=flags["model"],
        outputs={name.strip(): formula for name, _, formula in outputs} or None,
        paired_observations=[names([each]) for each in flags["paired_observations"] or ()] or None,
    )
    if flags["monte_carlo"] and request.get("monte_carlo") is None:
        request["monte_carlo"] = {}
    request = overlaid(request, "monte_carlo", draws=flags["draws"], seed=flags["seed"])
    checked = validate_request(Budget, request, loader.limits)
    deliver(checked, keycomp.combine(checked, limits=loader.limits), loader)


def audit(flags: Flags) -> bool:
    """Whether any number differs."""
    loader = Loader(flags)
    request = loader.request(flags["file"], None)
    rows: list[int] = []
    for kind, telltale in (("link", "key"), ("budget", "components"), ("comparison", "results")):
        if telltale in request:
            request = {kind: request}
    if flags["printed"]:
        request["printed"], rows = loader.printed(flags["printed"])
    elif "printed" not in request:
        raise InputError("Give the table of printed numbers too: keycomp audit FILE PRINTED")
    steps = {"value": flags["value_step"], "uncertainty": flags["uncertainty_step"]}
    try:
        asked = validate_request(
            Audit, overlaid(request, "input_resolution", **steps), loader.limits
        )
        result = keycomp.audit(asked, limits=loader.limits)
    except InputError as error:
        place = re.match(r"/printed/([0-9]+)", error.faults[0].pointer)
        if place and rows:
            raise InputError(
                f"{flags['printed'].name}, row {rows[int(place[1])]}: {error}"
            ) from None
        raise
    if chosen_format(flags):
        deliver(asked, result, loader)
    elif flags["point"]:
        raise InputError("--point chooses from a report. Give -o too.")
    else:
        print_audit(result, flags["everything"])
        warn(loader.warnings + result.warnings)
    return result.summary.differs > 0


def import_(flags: Flags) -> None:
    loader, output = Loader(flags), flags["output"]
    if output and str(output) != "-" and output.suffix.lower() not in (".json", ".xlsx"):
        raise InputError(f"{output.name} does not end in .json or .xlsx.")
    try:
        imported = loader.imported(flags["files"], None)
    except InputError as error:
        if error.layouts and not flags["as_json"]:
            print_import(error.layouts, [])
        raise
    request = request_of(imported)
    if output:
        as_workbook = output.suffix.lower() == ".xlsx"
        write(request_workbook(request) if as_workbook else as_json(request), output)
    if flags["as_json"]:
        write(as_json(imported), None)
    else:
        if str(output) != "-":
            print_import(imported.layouts, imported.checks)
        warn(imported.warnings)
