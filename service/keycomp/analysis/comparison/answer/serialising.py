"""An answer as JSON, written point by point, so that a large one never stands as objects."""

from collections.abc import Iterable

import orjson
from pydantic import BaseModel
from pydantic_core import to_json

from keycomp.analysis.answers import Fields, answer_fields, json_or_none, validate_answer
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.text.warnings import Notices


def answer_json(model: type[BaseModel], plan: Plan, points: Iterable[Fields]) -> bytes:
    envelope = answer_fields(plan.request, [], Notices(), plan.method())
    del envelope["points"]
    written: dict[str | None, list[bytes]] = {name: [] for name in plan.table.points}
    for point in points:
        written[point["point"]] = _point_json(model, envelope, point)
    envelope["warnings"] = plan.notices.in_order(written)
    pieces = [piece for of_point in written.values() for piece in (b",", *of_point)][1:]
    # One join, because each further copy of a large answer takes fresh memory.
    return b"".join([to_json(envelope).removesuffix(b"}"), b',"points":[', *pieces, b"]}"])


def _point_json(model: type[BaseModel], envelope: Fields, point: Fields) -> list[bytes]:
    """One point's JSON, in pieces."""
    written = {name: part for name, part in point.items() if isinstance(part, bytes)}
    if pairs := point.get("pairwise"):
        # Straight from the arrays: 10 ms for 100 points of 30, against 24 ms through lists.
        written["pairwise"] = orjson.dumps(pairs._asdict(), option=orjson.OPT_SERIALIZE_NUMPY)
    rest = {name: part for name, part in point.items() if name not in written}
    text = json_or_none(rest)
    if text is None:
        whole = rest | {name: orjson.loads(part) for name, part in written.items()}
        validate_answer(model, envelope | {"points": [whole]})
        text = to_json(rest)
    pieces = [text.removesuffix(b"}")]
    for name, part in written.items():
        pieces += [b',"%s":' % name.encode(), part]
    return [*pieces, b"}"]
