"""The quantities of one result of a certificate, as columns of equal length."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from keycomp.errors import InputError
from keycomp.readers.certificates.tree import Element
from keycomp.readers.certificates.units import symbol_of
from keycomp.text.phrases import clipped

Item = TypeVar("Item")

_NUMBERS = ("real", "realListXMLList", "constant", "list")
_EXPANDED = ("uncertainty", "valueExpandedMU")
_STANDARD = ("standardUnc", "valueStandardMU")


class Number(NamedTuple):
    """As the certificate writes it. A part that it lacks is empty."""

    value: str
    unit: str = ""
    uncertainty: str = ""
    factor: str = ""
    label: str = ""
    date: str = ""


@dataclass(frozen=True)
class Series:
    name: str
    kinds: frozenset[str]
    """The words of its refType."""
    numbers: list[Number]
    nominal: list[Number]
    """The calibration values that its numbers were set to, if it gives those."""
    is_text: bool = False

    @property
    def is_uncertain(self) -> bool:
        return any(number.uncertainty for number in self.numbers)


def series_of(parent: Element) -> list[Series]:
    """Those of a result's data, or of a list in it."""
    lists = [each for each in parent.all("list") if each.all("quantity") or each.all("list")]
    series = [_quantity(each) for each in parent.all("quantity")]
    of_lists = [series_of(each) for each in lists]
    if len(lists) > 1 and not any(each.names for each in lists):
        series += stacked(of_lists)
    else:
        for element, inner in zip(lists, of_lists, strict=True):
            is_column = _is_a_column(element, inner, is_alone=len(lists) == 1)
            series += [_as_column(element, inner)] if is_column else inner
    dates = _texts(parent, "dateTime")
    return [_dated(each, dates) for each in series] if dates else series


def _is_a_column(element: Element, inner: list[Series], *, is_alone: bool) -> bool:
    if not element.names or any(len(each.numbers) != 1 for each in inner):
        return False
    are_alike = len({(each.name, each.kinds, each.is_uncertain) for each in inner}) == 1
    return are_alike or not (is_alone or element.all("list"))


def _as_column(element: Element, inner: list[Series]) -> Series:
    column = _joined(inner)
    return replace(
        column, name=element.names[0], kinds=column.kinds.union(element.words("refType"))
    )


def stacked(parts: Sequence[list[Series]]) -> list[Series]:
    """Tables with the same columns, one under the other."""
    if len({tuple((each.name, each.kinds) for each in part) for part in parts}) > 1:
        raise InputError("The rows of a result hold different quantities, so they form no table.")
    return [_joined(column) for column in zip(*map(of_one_length, parts), strict=True)]


def _joined(series: Sequence[Series]) -> Series:
    numbers = [number for each in series for number in each.numbers]
    nominal = [number for each in series for number in each.nominal]
    return replace(series[0], numbers=numbers, nominal=nominal * (len(nominal) == len(numbers)))


def of_one_length(series: list[Series]) -> list[Series]:
    count = max((len(each.numbers) for each in series if not each.is_text), default=1)
    return [
        replace(
            each,
            numbers=_spread(each.numbers if _fits(each, count) else [Number("")], count, each.name),
            nominal=each.nominal and _spread(each.nominal, count, each.name),
        )
        for each in series
    ]


def _fits(series: Series, count: int) -> bool:
    """Text is never read, so its length does not matter."""
    return not series.is_text or len(series.numbers) == count


def _spread(items: list[Item], count: int, name: str) -> list[Item]:
    """A list of one entry holds for every value."""
    if len(items) not in (1, count):
        raise InputError(
            f'In "{clipped(name)}", a list has {len(items)} entries for {count} values.'
        )
    return items * count if len(items) == 1 else items


def _dated(series: Series, dates: list[str]) -> Series:
    if series.is_text:
        return series
    numbers = series.numbers * len(dates) if len(series.numbers) == 1 else series.numbers
    pairs = zip(numbers, _spread(dates, len(numbers), series.name), strict=True)
    return replace(series, numbers=[each._replace(date=each.date or date) for each, date in pairs])


def _quantity(quantity: Element) -> Series:
    name, kinds = next(iter(quantity.names), ""), frozenset(quantity.words("refType"))
    if numbers := _numbers(quantity, name):
        notes = quantity.all("measurementMetaData", "metaData")
        set_to = (each for each in notes if "basic_calibrationValue" in each.words("refType"))
        nominal = next((q for each in set_to for q in each.all("data", "quantity")), None)
        return Series(name, kinds, numbers, _numbers(nominal, name) if nominal else [])
    words = quantity.text_at("charsXMLList").split() or [quantity.text_at("noQuantity", "content")]
    return Series(name, kinds, list(map(Number, words)), [], is_text=True)


def _numbers(quantity: Element, name: str) -> list[Number]:
    """Of a quantity in several units: the member with an uncertainty, or else the last."""
    members = (quantity.first("hybrid") or quantity).children
    if any(each.name.startswith("complex") for each in members):
        raise InputError(f'"{clipped(name)}" is complex, and only real quantities can be compared.')
    versions = [_read(each, name) for each in members if each.name in _NUMBERS]
    uncertain = (each for each in versions if any(number.uncertainty for number in each))
    return next(uncertain, versions[-1] if versions else [])


def _read(member: Element, name: str) -> list[Number]:
    if member.name == "list":
        return _with_common_parts(member, name)
    values = _texts(member, "value")
    uncertainties, factors = _uncertainty(member)
    units = [symbol_of(unit) for unit in _texts(member, "unit")]
    labels, dates = member.text_at("labelXMLList").split(), _texts(member, "dateTime")
    parts = (units, uncertainties, factors, labels, dates)
    spread = [_spread(each or [""], len(values), name) for each in parts]
    return [Number(*each) for each in zip(values, *spread, strict=True)]


def _with_common_parts(member: Element, name: str) -> list[Number]:
    """An older form of list, whose unit and uncertainty may stand once for all its entries."""
    unit, common = symbol_of(member.text_at("listUnit")), member.first("listUnivariateUnc")
    u, k = (next(iter(each), "") for each in (_uncertainty(common) if common else ([], [])))
    return [
        each._replace(
            unit=each.unit or unit,
            uncertainty=each.uncertainty or u,
            factor=each.factor if each.uncertainty else k,
            date=each.date or member.text_at("dateTime"),
        )
        for real in member.all("real")
        for each in _read(real, name)
    ]


def _uncertainty(member: Element) -> tuple[list[str], list[str]]:
    """The uncertainties and their coverage factors."""
    for element in member.descendants():
        if expanded := _texts(element, *_EXPANDED):
            return expanded, _texts(element, "coverageFactor")
        if standard := _texts(element, *_STANDARD):
            return standard, ["1"]
    return [], []


def _texts(element: Element, *names: str) -> list[str]:
    """The entries of a child with one of these names, or of its XMLList form."""
    for child in element.children:
        if child.name.removesuffix("XMLList") in names:
            return (
                child.text.split() if child.name not in names else [child.text] * bool(child.text)
            )
    return []
