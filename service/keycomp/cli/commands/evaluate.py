"""keycomp evaluate"""

import re
from pathlib import Path

from pydantic import BaseModel

from keycomp.analysis import comparison
from keycomp.cli.flags import (
    ComparisonFlags,
    ContentFlags,
    CoverageFlags,
    DrawFlags,
    OutputFlags,
    ReadingFlags,
)
from keycomp.cli.loading import Loader
from keycomp.cli.output import deliver, destination
from keycomp.cli.overlay import (
    RequestFields,
    given,
    overlay,
    split_names,
    with_coverage,
    with_draws,
)
from keycomp.requests.validation import validate_request
from keycomp_schemas import Comparison
from keycomp_schemas.choices import Method
from keycomp_schemas.reference import OWN_FIELDS

_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def run(
    files: list[Path],
    flags: ComparisonFlags,
    draws: DrawFlags,
    reading: ReadingFlags,
    coverage: CoverageFlags,
    output: OutputFlags,
    content: ContentFlags,
) -> None:
    loader, form = Loader(reading, output.output), destination(output)
    fields = with_coverage(loader.request(files, "comparison"), coverage)
    fields = with_draws(_with_reference(fields, flags), draws) | _other_fields(flags)
    request = validate_request(Comparison, fields, loader.limits)

    answer: BaseModel
    with loader.naming_cells(request):
        if form == "terminal" and not content.pairs:
            answer = comparison.degrees_of_equivalence(request, limits=loader.limits)
        elif content.pairs is False or form == "svg":
            answer = comparison.evaluate_without_pairs(request, limits=loader.limits)
        else:
            answer = comparison.evaluate(request, limits=loader.limits)
    deliver(request, answer, loader, output, content)


def _with_reference(request: RequestFields, flags: ComparisonFlags) -> RequestFields:
    if flags.method and isinstance(request.get("reference"), dict):
        request = request | {"reference": _fields_that_suit(flags.method, request["reference"])}
    return overlay(
        request,
        "reference",
        labs=split_names(flags.labs),
        method=flags.method,
        exclusion=flags.exclusion,
        pilot=flags.pilot,
        bootstrap=flags.bootstrap,
        effects=flags.effects,
        leave_one_out=flags.leave_one_out,
        uncertainty=flags.uncertainty,
        doe_uncertainty=flags.doe_uncertainty,
        cut_off=_number_or_word(flags.cut_off),
    )


def _fields_that_suit(method: Method, reference: RequestFields) -> RequestFields:
    """The file's reference, without the fields that only other methods take."""
    of_any_method = {name for fields in OWN_FIELDS.values() for name in fields}
    foreign = of_any_method - OWN_FIELDS[method].keys()
    return {name: value for name, value in reference.items() if name not in foreign}


def _other_fields(flags: ComparisonFlags) -> RequestFields:
    fields = given(
        same_lab_correlation=_number_or_word(flags.same_lab_correlation),
        include=split_names(flags.include),
    )
    if flags.transfer_uncertainty is not None:
        fields["transfer_uncertainties"] = [{"standard_uncertainty": flags.transfer_uncertainty}]
    if flags.proficiency is not None:
        fields["proficiency"] = [{"standard_deviation": flags.proficiency}]
    return fields


def _number_or_word(text: str | None) -> float | bool | str | None:
    if not text:
        return None
    if _NUMBER.fullmatch(text):
        return float(text)
    return {"true": True, "false": False}.get(text, text)
