"""An answer as JSON, written point by point, so that a large one never stands as objects."""

from collections.abc import Iterable

import orjson
from pydantic import BaseModel
from pydantic_core import to_json

from keycomp.analysis.answers import Fields, answer_fields, validate_answer
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.text.warnings import Notices


def answer_json(model: type[BaseModel], plan: Plan, points: Iterable[Fields]) -> bytes:
    envelope = answer_fields(plan.request, [], Notices(), plan.method())
    del envelope["points"]
    written = dict.fromkeys(plan.table.points, b"")
    for point in points:
        written[point["point"]] = _point_json(model, envelope, point)
    envelope["warnings"] = plan.notices.in_order(written)
    pieces = [piece for text in written.values() for piece in (b",", text)][1:]
    # One join, because each further copy of a large answer takes fresh memory.
    return b"".join([to_json(envelope).removesuffix(b"}"), b',"points":[', *pieces, b"]}"])


def _point_json(model: type[BaseModel], envelope: Fields, point: Fields) -> bytes:
    pairs = point.pop("pairwise", None)
    # Not orjson, which would write a NaN as null, and so hide it.
    text = to_json(point, inf_nan_mode="constants")
    if b"NaN" in text or b"Infinity" in text:
        # These words may also be someone's name, so the model decides.
        whole = point | {"pairwise": pairs.as_lists()} if pairs else point
        validate_answer(model, envelope | {"points": [whole]})
    if pairs is None:
        return text
    # Straight from the arrays. GAIN_ORJSON
    matrices = orjson.dumps(pairs._asdict(), option=orjson.OPT_SERIALIZE_NUMPY)
    return b"".join([text.removesuffix(b"}"), b',"pairwise":', matrices, b"}"])
