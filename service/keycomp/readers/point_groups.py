"""Files that fall into groups with no point in common. Most often, some leave out a level."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from keycomp.errors import InputError
from keycomp.readers.file_options import choice_for_files
from keycomp.readers.grid import choice
from keycomp.text.phrases import clipped, listed
from keycomp.text.points import holds_level, point_key, quantities_in
from keycomp.text.warnings import Notices
from keycomp_schemas import ImportOptions
from keycomp_schemas.problem import Choice

_MOST_LEVELS = 4


@dataclass(frozen=True)
class FilePoints:
    file: str
    names: dict[str, str]
    """The name that each of the file's own points goes by."""
    labs: frozenset[str]
    level: str | None
    title: str

    @property
    def keys(self) -> set[Hashable]:
        return set(map(point_key, self.names.values()))

    def under(self, level: str) -> "FilePoints":
        return replace(self, names={own: f"{level}, {name}" for own, name in self.names.items()})


def as_one_group(
    files: Sequence[FilePoints], options: ImportOptions, notices: Notices
) -> list[FilePoints]:
    """The files, with a level added or dropped where that joins them. Otherwise a question."""
    files = list(files)
    if len(_groups(files)) == 1:
        return files
    levels = {point_key(each.level) for each in files if each.level}
    files = _renamed_to_join(files, _with_level_in_title, notices)
    if len(levels) == 1:
        files = _renamed_to_join(files, _without_level, notices)
    if len(groups := _groups(files)) > 1 and options.point_names is None:
        raise _question(groups, options)
    return files


def _renamed_to_join(
    files: list[FilePoints],
    other_names: Callable[[FilePoints], Iterable[tuple[FilePoints, str]]],
    notices: Notices,
) -> list[FilePoints]:
    """Each file takes other names, if just one set of those meets the other files' points."""
    files = list(files)
    for index, file in enumerate(files):
        others = {key for each in files if each is not file for key in each.keys}
        fitting = [pair for pair in other_names(file) if pair[0].keys & others]
        if len(fitting) == 1 and len(_groups(files)) > 1:
            files[index], how = fitting[0]
            notices.warn("level_from_title", f"{file.file}: {how}")
    return files


def _with_level_in_title(file: FilePoints) -> Iterator[tuple[FilePoints, str]]:
    for level in list(quantities_in(file.title).values())[:_MOST_LEVELS]:
        if not any(holds_level(name, level) for name in file.names.values()):
            yield file.under(level), f'"{level}" in its title is taken as part of each point.'


def _without_level(file: FilePoints) -> Iterator[tuple[FilePoints, str]]:
    if file.level:
        names = {own: own.removeprefix(f"{file.level}, ") for own in file.names}
        yield (
            replace(file, names=names),
            f'Other files give no level, so "{file.level}" is left out.',
        )


def _groups(files: Sequence[FilePoints]) -> list[list[FilePoints]]:
    """Files belong together if they share a point or a laboratory."""
    groups: list[tuple[set[Hashable], list[FilePoints]]] = []
    for file in files:
        shared, members = file.keys | file.labs, [file]
        for joined in [group for group in groups if group[0] & shared]:
            groups.remove(joined)
            shared, members = shared | joined[0], joined[1] + members
        groups.append((shared, members))
    return [members for _, members in groups]


def _question(groups: list[list[FilePoints]], options: ImportOptions) -> InputError:
    first, second = sorted(groups, key=len, reverse=True)[:2]
    choices = [
        *_choices_of_level(second, first, options),
        *_choices_of_level(first, second, options),
        *_choice_by_order(second, first[0], options),
        choice("they are different points", point_names={}),
    ]
    return InputError(
        f"The files fall into groups with no point in common: {_described(first)}, and "
        f"{_described(second)}. To join them in another way, set point_names."
    ).asking(choices)


def _described(group: list[FilePoints]) -> str:
    example = next(iter(group[0].names.values()))
    return f'{listed([each.file for each in group], 6)} with "{clipped(example)}"'


def _choices_of_level(
    group: list[FilePoints], others: list[FilePoints], options: ImportOptions
) -> Iterator[Choice]:
    keys = {key for each in others for key in each.keys}
    levels = quantities_in(" ; ".join(name for each in others for name in each.names.values()))
    fitting = [level for level in levels.values() if group[0].under(level).keys & keys]
    for level in fitting[: _MOST_LEVELS - 1]:
        label = f"the points of {listed([each.file for each in group], 6)} are at {level}"
        yield choice_for_files(label, {each.file: {"point": level} for each in group}, options)


def _choice_by_order(
    group: list[FilePoints], model: FilePoints, options: ImportOptions
) -> Iterator[Choice]:
    """Offered only for names that no quantity in them tells apart from the model's."""
    wanted = list(model.names.values())
    have_quantities = (any(map(quantities_in, each.names)) for each in (group[0], model))
    if not all(have_quantities) and all(len(each.names) == len(wanted) for each in group):
        by_file = {
            each.file: {"point_names": dict(zip(each.names, wanted, strict=True))} for each in group
        }
        yield choice_for_files("they are the same points, in the same order", by_file, options)
