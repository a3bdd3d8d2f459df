"""keycomp link"""

from pathlib import Path
from typing import Any

from keycomp.analysis.link import link
from keycomp.cli.flags import ContentFlags, CoverageFlags, LinkFlags, OutputFlags, ReadingFlags
from keycomp.cli.loading import Loader, is_json
from keycomp.cli.output import deliver
from keycomp.cli.overlay import RequestFields, given, overlay, split_names, with_coverage
from keycomp.errors import InputError
from keycomp.requests.validation import validate_request
from keycomp.text.points import point_key
from keycomp_schemas import Link
from keycomp_schemas.answer import Notice

_NOT_IN_A_LINK = {"date", "in_reference", "artefact"}


def run(
    file: Path,
    flags: LinkFlags,
    reading: ReadingFlags,
    coverage: CoverageFlags,
    output: OutputFlags,
    content: ContentFlags,
) -> None:
    loader = Loader(reading, output.output)
    if flags.key is None:
        fields = loader.request([file], "comparison")
        if "results" in fields:
            raise InputError("This is one comparison. Give the key comparison's table with --key.")
    else:
        whole = flags.whole or bool(flags.labs) or flags.method == "least_squares"
        fields = _from_two_files(loader, flags.key, file, whole=whole)
    if flags.labs:
        fields = _with_contributors(fields, flags.labs)
    fields |= given(
        method=flags.method,
        linking_labs=split_names(flags.linking_labs),
        link_correlation=flags.link_correlation,
    )
    if flags.reproducibility is not None:
        fields["link_uncertainties"] = [{"reproducibility": flags.reproducibility}]
    request = validate_request(Link, with_coverage(fields, coverage), loader.limits)
    with loader.naming_cells(request):
        answer = link(request, limits=loader.limits)
    deliver(request, answer, loader, output, content)


def _with_contributors(fields: RequestFields, labs: list[str]) -> RequestFields:
    regional = fields.get("regional_comparison")
    if not isinstance(regional, dict):
        raise InputError("--labs needs the regional results. This link has only their differences.")
    return fields | {"regional_comparison": overlay(regional, "reference", labs=split_names(labs))}


def _from_two_files(
    loader: Loader, key_file: Path, regional_file: Path, *, whole: bool
) -> RequestFields:
    has_table = not all(is_json(loader.read(file)) for file in (key_file, regional_file))
    used = list(loader.options) if has_table else []
    key = loader.request([key_file], "comparison", options_used=used)
    fields: RequestFields = {"key": _degrees_of_equivalence(loader, key, key_file)}
    regional = loader.request([regional_file], "comparison", options_used=used)
    if whole:
        fields["regional_comparison"] = regional
    else:
        fields["regional"] = _degrees_of_equivalence(loader, regional, regional_file)
    if names := _points_matched_by_form(loader, fields["key"], regional.get("results")):
        fields["point_names"] = names
    key_unit, regional_unit = key.get("unit"), regional.get("unit")
    if key_unit and regional_unit and key_unit != regional_unit:
        raise InputError(
            f"The key results are in {key_unit}, the regional ones in {regional_unit}."
        )
    return fields | given(unit=key_unit or regional_unit)


def _points_matched_by_form(loader: Loader, key: Any, regional: Any) -> dict[str, str]:
    """The key's name for each regional point that it only spells otherwise, such as 1 kV."""
    of_key, own = _points_in(key), _points_in(regional)
    by_form = {point_key(name): name for name in of_key}
    if len(by_form) < len(of_key) or len(set(map(point_key, own))) < len(own):
        return {}
    names = {name: by_form.get(point_key(name), name) for name in own}
    names = {name: in_key for name, in_key in names.items() if name != in_key}
    for name, in_key in names.items():
        message = f'The regional point "{name}" is taken as the key comparison\'s "{in_key}".'
        loader.warnings.append(Notice(code="points_matched", message=message, point=in_key))
    return names


def _points_in(results: Any) -> list[str]:
    entries = (
        (each for each in results if isinstance(each, dict)) if isinstance(results, list) else ()
    )
    return list(dict.fromkeys(e["point"] for e in entries if isinstance(e.get("point"), str)))


def _degrees_of_equivalence(loader: Loader, table: RequestFields, file: Path) -> list[Any]:
    """A table's results, without the fields that a degree of equivalence does not have."""
    results = table.get("results")
    if not isinstance(results, list):
        raise InputError(f"{file.name} has no results. Give a table of degrees of equivalence.")
    entries = [_without_unused_fields(result) for result in results]
    if entries != results:
        loader.warn_of_unused(f"A link does not use the dates, artefacts and marks in {file.name}.")
    return entries


def _without_unused_fields(result: Any) -> Any:
    if not isinstance(result, dict):
        return result
    return {name: value for name, value in result.items() if name not in _NOT_IN_A_LINK}
