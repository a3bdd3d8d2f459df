"""Quantities written as JSON from their arrays, which takes a sixth off a large call."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np
import orjson

from keycomp.analysis.answers import Fields
from keycomp.analysis.quantities import ShownCells, quantity_fields
from keycomp.core.arrays import Mask
from keycomp.core.coverage import Summary


def quantity_json(
    summary: Summary, shown: Mask | None = None, *, with_en: bool = False, **more: Any
) -> Sequence[bytes | list[Fields]]:
    """What `quantity_fields` gives, as a JSON array for each point.

    Quantities with intervals, and any that are not finite and so must be refused, stay fields.
    """
    columns: dict[str, Any] = {
        "value": summary.value,
        "standard_uncertainty": summary.standard_uncertainty,
        "expanded_uncertainty": summary.expanded_uncertainty,
        "coverage_factor": summary.coverage_factor,
        # orjson writes an infinite dof, and the NaN of an absent En, as null.
        "dof": summary.dof,
    }
    finite = np.isfinite(summary.value) & np.isfinite(summary.expanded_uncertainty)
    if with_en:
        columns["en"] = summary.en
        finite &= ~np.isinf(columns["en"])
    if summary.interval is not None or not finite.all():
        return quantity_fields(summary, shown, with_en=with_en, **more)

    columns |= more
    cells = ShownCells(summary.value.shape, shown)
    template = b"{%s}" % b",".join(b'"%s":%%s' % name.encode() for name in columns)
    rows = zip(*(_as_json(column, cells) for column in columns.values()), strict=True)
    objects = (template % row for row in rows)
    return [b"[%s]" % b",".join(islice(objects, count)) for count in cells.counts()]


def _as_json(column: Any, cells: ShownCells) -> Iterable[bytes]:
    """The JSON of each shown cell, from an array of numbers or flags, or from a list of names."""
    if not isinstance(column, np.ndarray):
        return cells.flatten([orjson.dumps(name) for name in column])
    array = orjson.dumps(np.ascontiguousarray(cells.of(column)), option=orjson.OPT_SERIALIZE_NUMPY)
    return array[1:-1].split(b",")
