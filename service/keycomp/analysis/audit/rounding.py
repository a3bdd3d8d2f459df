"""The rounded inputs of a request, and the step that each was rounded to."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from keycomp.text.numerals import last_place
from keycomp_schemas import Budget, Comparison, Component, Link
from keycomp_schemas.audit import InputResolution

_UNCERTAINTIES = (
    *("standard_uncertainty", "expanded_uncertainty", "type_a", "type_b", "half_width"),
    *("key_transfer", "regional_transfer", "reproducibility"),
)


@dataclass
class RoundedInput:
    """`holder[key]`: a model's field, or one of its observations."""

    holder: Any
    key: str | int
    kind: str
    """value or uncertainty."""
    size: float
    """The uncertainty that it was printed with, which bounds its step."""
    point: str | None
    """The only point that it affects, or None if it may affect several."""
    step: float = 0.0


def rounded_inputs(
    request: Comparison | Link | Budget, resolution: InputResolution
) -> list[RoundedInput]:
    inputs = list(_inputs(request))
    for kind in ("value", "uncertainty"):
        own, stated = [each for each in inputs if each.kind == kind], getattr(resolution, kind)
        if stated is None:
            _infer_steps(own)
        else:
            for each in own:
                each.step = stated
    return [each for each in inputs if each.step]


def batches(inputs: Sequence[RoundedInput]) -> list[list[RoundedInput]]:
    """Points are independent, so one run can move an input of each."""
    shared: list[list[RoundedInput]] = []
    count: dict[str, int] = {}
    for each in inputs:
        if each.point is not None:
            turn = count[each.point] = count.get(each.point, -1) + 1
            if turn == len(shared):
                shared.append([])
            shared[turn].append(each)
    return shared + [[each] for each in inputs if each.point is None]


@contextmanager
def moved(batch: Sequence[RoundedInput], steps: float) -> Iterator[None]:
    before = [each.holder[each.key] for each in batch]
    for each in batch:
        each.holder[each.key] += steps * each.step
    try:
        yield
    finally:
        for each, number in zip(batch, before, strict=True):
            each.holder[each.key] = number


def _infer_steps(inputs: Sequence[RoundedInput]) -> None:
    """JSON drops trailing zeros, so a number's own digits only bound its step from above.

    20 may have been 20.0. It is taken to be as fine as the finest of its kind, unless the usual
    two significant digits of its uncertainty stop short of that.
    """
    numbers = [each.holder[each.key] for each in inputs]
    places = {n: last_place(Decimal(repr(n)).normalize()) for n in set(numbers) if n}
    finest = min(places.values(), default=0.0)
    for each, number in zip(inputs, numbers, strict=True):
        two_digits = 10.0 ** (math.floor(math.log10(each.size)) - 1) if each.size else 0.0
        each.step = min(places.get(number, math.inf), max(two_digits, finest))


def _inputs(request: Comparison | Link | Budget) -> Iterator[RoundedInput]:
    if isinstance(request, Budget):
        yield from _of_components(request.components, None)
    elif isinstance(request, Link):
        for entry in (*request.key, *(request.regional or ()), *(request.link_uncertainties or ())):
            yield from _of_entry(entry, entry.point)
        if request.regional_comparison:
            yield from _inputs(request.regional_comparison)
    else:
        for result in (*request.results, *(request.reference.values or ())):
            yield from _of_entry(result, result.point)
        for transfer in request.transfer_uncertainties or ():
            yield from _of_entry(transfer, transfer.point)
        # Through derived points, a stability reading reaches beyond its own.
        for reading in request.drift.stability or () if request.drift else ():
            yield from _of_entry(reading, None)


def _of_components(components: Sequence[Component], point: str | None) -> Iterator[RoundedInput]:
    for component in components:
        own = point or component.point
        yield from _of_entry(component, own)
        for index in range(len(component.observations or ())):
            yield RoundedInput(component.observations, index, "value", 0.0, own)
        yield from _of_components(component.components or (), own)


def _of_entry(entry: object, point: str | None) -> Iterator[RoundedInput]:
    fields = vars(entry)
    stated = [name for name in _UNCERTAINTIES if fields.get(name)]
    for name in stated:
        yield RoundedInput(fields, name, "uncertainty", fields[name], point)
    if fields.get("value") is not None:
        size = max((fields[name] for name in stated), default=0.0)
        yield RoundedInput(fields, "value", "value", size, point)
