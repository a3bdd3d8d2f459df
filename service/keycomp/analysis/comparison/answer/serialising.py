"""An answer as JSON, written point by point, so that a large one never stands as objects."""

from collections.abc import Iterable

from pydantic import BaseModel
from pydantic_core import to_json

from keycomp.analysis.answers import Fields, answer_fields, validate_answer
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.text.warnings import Notices


def as_json(model: type[BaseModel], plan: Plan, points: Iterable[Fields]) -> bytes:
    head = answer_fields(plan.request, [], Notices(), plan.method())
    del head["points"]
    written = dict.fromkeys(plan.table.points, b"")
    for point in points:
        written[point["point"]] = text = to_json(point, inf_nan_mode="constants")
        # These words may also be someone's name, so the model decides.
        if b"NaN" in text or b"Infinity" in text:
            validate_answer(model, head | {"points": [point]})
    head["warnings"] = plan.notices.in_order(written)
    # One join, because each further copy of a large answer takes fresh memory.
    pieces = [piece for text in written.values() for piece in (b",", text)][1:]
    return b"".join([to_json(head)[:-1], b',"points":[', *pieces, b"]}"])
