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
    "standard_uncertainty",
    "expanded_uncertainty",
    "type_a",
    "type_b",
    "half_width",
    "key_transfer",
    "regional_transfer",
    "reproducibility",
)


@dataclass
class RoundedInput:
    """A number of the request, which is `holder[key]`: a field, or one of some observations."""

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
    """The inputs that are not exact, each with its step, as given or as inferred."""
    inputs = list(_inputs(request))
    for kind in ("value", "uncertainty"):
        of_kind = [each for each in inputs if each.kind == kind]
        step = getattr(resolution, kind)
        if step is None:
            _infer_steps(of_kind)
        else:
            for each in of_kind:
                each.step = step
    return [each for each in inputs if each.step]


def batches(inputs: Sequence[RoundedInput]) -> list[list[RoundedInput]]:
    """Group the inputs that one evaluation can move together: one of each point."""
    by_point: dict[str | None, list[RoundedInput]] = {}
    for each in inputs:
        by_point.setdefault(each.point, []).append(each)
    reaching_several = [[each] for each in by_point.pop(None, [])]
    turns = max(map(len, by_point.values()), default=0)
    together: list[list[RoundedInput]] = [[] for _ in range(turns)]
    for of_point in by_point.values():
        for batch, each in zip(together, of_point, strict=False):
            batch.append(each)
    return together + reaching_several


@contextmanager
def moved(batch: Sequence[RoundedInput], steps: float) -> Iterator[None]:
    """Move each input by so many of its steps, and then put it back."""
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
        if request.drift:
            for reading in request.drift.stability or ():
                yield from _of_entry(reading, None)


def _of_components(components: Sequence[Component], point: str | None) -> Iterator[RoundedInput]:
    for component in components:
        at_point = point or component.point
        yield from _of_entry(component, at_point)
        for index in range(len(component.observations or ())):
            yield RoundedInput(component.observations, index, "value", 0.0, at_point)
        yield from _of_components(component.components or (), at_point)


def _of_entry(entry: object, point: str | None) -> Iterator[RoundedInput]:
    fields = vars(entry)
    given = [name for name in _UNCERTAINTIES if fields.get(name)]
    for name in given:
        yield RoundedInput(fields, name, "uncertainty", fields[name], point)
    if fields.get("value") is not None:
        size = max((fields[name] for name in given), default=0.0)
        yield RoundedInput(fields, "value", "value", size, point)
