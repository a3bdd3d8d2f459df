"""A certificate's table as a grid with its layout: the quantities, then the value's own parts."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.cells.roles import Role
from keycomp.readers.certificates.roles import ERROR, roles_of
from keycomp.readers.certificates.series import Number, Series
from keycomp.readers.certificates.tables import chosen_table
from keycomp.readers.certificates.tree import Element, parse
from keycomp.readers.grid import Cell, Grid, tidy
from keycomp.readers.layouts.overrides import Overrides
from keycomp.readers.tables.contents import Contents
from keycomp.readers.tables.layout import Column, Layout
from keycomp.text.warnings import Notices
from keycomp_schemas import ImportOptions


class _Filled(NamedTuple):
    title: str
    role: Role | None
    reason: str
    cells: Sequence[str]
    unit: str | None = None


def certificate_layout(
    data: bytes, options: ImportOptions, limits: Limits, notices: Notices
) -> Layout:
    root = parse(data, options.encoding, limits, notices)
    if any(child.name == "Signature" for child in root.children):
        notices.warn("signature_not_checked", "The certificate's signature is not checked.")
    table = chosen_table(root, options.sheet)
    series, artefacts = table.columns(limits)
    roles = roles_of(series, options.columns)
    [value] = (each for index, each in enumerate(series) if roles[index][0] is Role.VALUE)
    filled = [_quantity(each, *roles[index], value) for index, each in enumerate(series)]
    filled += _parts_of(value, _middle_date(root), artefacts)
    layout = replace(_layout_of(filled, table.names[0]), lab=options.lab or _laboratory(root))
    return Overrides.of(options).with_rows(layout, layout.body)


def _quantity(series: Series, role: Role | None, reason: str, value: Series) -> _Filled:
    if role is Role.VALUE:
        units = {each.unit for each in series.numbers}
        cells, unit = [each.value for each in series.numbers], units.pop() or None
        return _Filled(series.name, role, reason, cells, None if units else unit)
    # Each laboratory realises its own reference value. An error of indication hardly depends on it.
    if series.nominal and ERROR in value.kinds:
        return _Filled(series.name, role, reason, list(map(_with_unit, series.nominal)))
    return _Filled(series.name, role, reason, list(map(_with_unit, series.numbers)))


def _with_unit(number: Number) -> str:
    return number.value if number.unit in ("", "1") else f"{number.value} {number.unit}"


def _parts_of(value: Series, date: str, artefacts: list[str]) -> Iterator[_Filled]:
    _, units, sizes, factors, labels, dates = zip(*value.numbers, strict=True)
    reason = "the certificate gives it with the value"
    parts = (
        ("Uncertainty", Role.EXPANDED, sizes),
        ("k", Role.FACTOR, factors),
        ("Label", Role.POINT, labels),
        ("Date", Role.DATE, [(each or date)[:10] for each in dates]),
        ("Item", Role.ARTEFACT, artefacts),
        ("Unit", Role.UNIT, units if len(set(units)) > 1 else ()),
    )
    return (_Filled(title, role, reason, cells) for title, role, cells in parts if any(cells))


def _layout_of(filled: list[_Filled], name: str) -> Layout:
    lines = zip(*([each.title, *each.cells] for each in filled), strict=True)
    rows: list[list[Cell]] = [list(map(tidy, line)) for line in lines]
    columns = [
        Column(index, 0, each.title, Contents(), each.role, each.reason, unit=each.unit)
        for index, each in enumerate(filled)
    ]
    body = range(1, len(rows))
    return Layout(Grid(rows, sheet=name), (), [0], body, columns, "comparison")


def _laboratory(root: Element) -> str:
    contact = root.first("administrativeData", "calibrationLaboratory", "contact")
    if contact is None or not contact.names:
        raise InputError("The certificate names no laboratory. Set lab.", parameter="lab")
    return contact.names[0]


def _middle_date(root: Element) -> str:
    """Of the performance, rounded down. Empty if the certificate gives no dates."""
    names = "beginPerformanceDate", "endPerformanceDate"
    texts = filter(None, (root.text_at("administrativeData", "coreData", name) for name in names))
    try:
        days = [datetime.date.fromisoformat(text[:10]).toordinal() for text in texts]
    except ValueError:
        raise InputError("A performance date of the certificate is not as in 2024-03-31.") from None
    return datetime.date.fromordinal(sum(days) // len(days)).isoformat() if days else ""
