"""Which of a certificate's quantities is the value, and which make up the point."""

from collections.abc import Sequence

from keycomp.errors import InputError
from keycomp.readers.cells.roles import Role
from keycomp.readers.certificates.series import Series
from keycomp.readers.grid import choice, column_index, column_name
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.layouts.overrides import chosen_roles
from keycomp.text.phrases import clipped

ERROR = "basic_measurementError"
_OF_A_POINT = {"basic_referenceValue", "basic_nominalValue"}
_CHOSEN = (Role.VALUE, Role.POINT, Role.ARTEFACT)

Roles = dict[int, tuple[Role | None, str]]
"""By column, with the reason."""


def roles_of(series: Sequence[Series], columns: str | None) -> Roles:
    if columns:
        return _chosen(series, columns)
    roles = {index: _role_beside_the_value(each) for index, each in enumerate(series)}
    return roles | {_value(series): (Role.VALUE, "it is the quantity with an uncertainty")}


def _role_beside_the_value(series: Series) -> tuple[Role | None, str]:
    if series.is_text:
        return None, "it holds text"
    if series.kinds & _OF_A_POINT:
        return Role.POINT, "it is a reference or nominal value"
    if series.kinds or series.is_uncertain:
        return None, "it is neither the value nor part of the point"
    return Role.POINT, "it has no refType and no uncertainty"


def _value(series: Sequence[Series]) -> int:
    uncertain = [index for index, each in enumerate(series) if each.is_uncertain]
    if not uncertain:
        raise InputError("No quantity of this result has an uncertainty that can be read.")
    errors, measured = (
        [index for index in uncertain if kind in series[index].kinds]
        for kind in (ERROR, "basic_measuredValue")
    )
    if len(likeliest := errors or measured or uncertain) == 1:
        return likeliest[0]
    choices = [
        choice(label, columns=_columns_value(value, points))
        for value in likeliest[:MOST_CHOICES]
        for label, points in [_with_points(series, value)]
    ]
    raise InputError("Several quantities have an uncertainty. Which is the value?").asking(choices)


def _with_points(series: Sequence[Series], value: int) -> tuple[str, list[int]]:
    """A choice's label and its points. Rows that nothing else names go by the first column."""
    others = [index for index in range(len(series)) if index != value]
    points = [index for index in others if _role_beside_the_value(series[index])[0]]
    label = f'"{clipped(series[value].name)}"'
    if points or value == 0 or len(series[value].numbers) == 1:
        return label, points
    return f'{label}, at each "{clipped(series[0].name)}"', [0]


def _columns_value(value: int, points: list[int]) -> str:
    roles = dict.fromkeys(points, Role.POINT) | {value: Role.VALUE}
    return ",".join(f"{column_name(index)}:{roles[index]}" for index in sorted(roles))


def _chosen(series: Sequence[Series], columns: str) -> Roles:
    """The columns after the quantities follow from the value, whatever is said of them."""
    chosen = {
        column_index(place): each
        for place, each in chosen_roles(columns).items()
        if place.isalpha() and column_index(place) < len(series)
    }
    values = [index for index, each in chosen.items() if each.role is Role.VALUE]
    are_plain = all(each.role in _CHOSEN and each.power is None for each in chosen.values())
    if not are_plain or len(values) != 1 or not series[values[0]].is_uncertain:
        raise InputError(
            f"The certificate's quantities are A to {column_name(len(series) - 1)}. Name one that "
            "has an uncertainty as value, and any others as point or artefact.",
            parameter="columns",
        )
    left_out: Roles = dict.fromkeys(range(len(series)), (None, "columns= leaves it out"))
    return left_out | {index: (each.role, "columns= says so") for index, each in chosen.items()}
