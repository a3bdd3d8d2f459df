"""The symbol of a measured quantity. No list has them all, but the uncertainties give it away."""

import re
from dataclasses import replace
from itertools import pairwise

from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.tables.layout import Column


def with_symbols_paired(columns: list[Column]) -> list[Column]:
    """Whatever the symbol of a value is, U before it is its uncertainty, as in Δ and U(Δ)."""
    paired = {column.index: column for column in columns}
    for before, after in pairwise(columns):
        value, row = paired[before.index], after.row
        symbol = re.sub(r"\W|_", "", (value.label or value.title)[:50])
        following = re.sub(r"\W|_", "", after.label[:50])
        repeats_it = symbol and following[1:] in (symbol, symbol[1:] or symbol)
        if value.role in (None, Role.VALUE) and following[:1] in ("u", "U") and repeats_it:
            paired[value.index] = value.labelled(row, None).taken_as(Role.VALUE, "")
            paired[after.index] = after.labelled(row, None).taken_as(
                Role(following[0]), "", by_case=True
            )
    return list(paired.values())


def without_symbols_in_labels(columns: list[Column]) -> list[Column]:
    """An unknown heading names the same point or laboratory as that of its uncertainty does."""
    changed = {each.index: each for each in (*_beside_a_label(columns), *_over_labels(columns))}
    return [changed.get(column.index, column) for column in columns]


def _beside_a_label(columns: list[Column]) -> list[Column]:
    """As R in "R 1 kHz | u 1 kHz"."""
    return [
        column.labelled(column.row, after.label)
        for column, after in pairwise(columns)
        if column.role is None and after.role in UNCERTAINTIES and after.label
        if column.label.startswith(f"{after.label} ") or column.label.endswith(f" {after.label}")
    ]


def _over_labels(columns: list[Column]) -> list[Column]:
    """As R over "1 kHz | 1 MHz", where u stands over the same two after it."""
    uncertainties = [each for each in columns if each.role in UNCERTAINTIES]
    if len(uncertainties) < 2:
        return []
    end = columns.index(uncertainties[0])
    run = columns[max(0, end - len(uncertainties)) : end]
    if [(each.role, each.label) for each in run] != [(None, u.label) for u in uncertainties]:
        return []
    return [
        replace(column, labels=u.labels, unit=column.unit or run[0].unit, power=run[0].power)
        for column, u in zip(run, uncertainties, strict=True)
        if u.label
    ]
