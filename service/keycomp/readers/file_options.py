"""The options of each of several files, and the choices that set them."""

from collections.abc import Mapping, Sequence
from typing import Any

from keycomp.errors import InputError
from keycomp.text.phrases import clipped, suggestion
from keycomp_schemas import ImportOptions
from keycomp_schemas.files import FileOptions
from keycomp_schemas.problem import Choice


def options_of_each(names: Sequence[str], options: ImportOptions) -> list[ImportOptions]:
    of_files = options.file_options or {}
    for name in of_files:
        if names.count(name) != 1:
            how_many = "several files are" if name in names else "no file is"
            hint = "" if name in names else f" {suggestion(name, names)}"
            message = f'In file_options, {how_many} named "{clipped(name)}".{hint}'
            raise InputError(message, parameter="file_options")
    return [
        options.model_copy(update={"lab": lab} | _given(of_files.get(name)))
        for name, lab in zip(names, _lab_of_each(len(names), options), strict=True)
    ]


def _given(options: FileOptions | None) -> dict[str, Any]:
    return options.model_dump(exclude_none=True) if options else {}


def _lab_of_each(file_count: int, options: ImportOptions) -> list[str | None]:
    if not options.lab or file_count == 1:
        return [options.lab] * file_count
    labs: list[str | None] = [each.strip() for each in options.lab.split(",")]
    if len(labs) != file_count or "" in labs:
        message = f"With {file_count} files, leave out lab or name one for each, as in"
        raise InputError(message, parameter="lab", suggested="NRC,PTB")
    return labs


def choice_for_files(
    label: str, by_file: Mapping[str, Mapping[str, Any]], options: ImportOptions
) -> Choice:
    """It repeats the `file_options` that were given, since it replaces them as a whole."""
    given = {name: _given(each) for name, each in (options.file_options or {}).items()}
    added = {name: given.get(name, {}) | dict(each) for name, each in by_file.items()}
    return Choice(label=label, options={"file_options": given | added})


def confine_to_file(error: InputError, name: str, options: ImportOptions) -> None:
    """Make a question's choices hold for its own file alone."""
    choices = [
        choice_for_files(each.label, {name: each.options}, options)
        if each.options.keys() <= FileOptions.model_fields.keys()
        else each
        for each in error.choices
    ]
    if choices:
        error.asking(choices)
