"""From bytes to text and to JSON, however an editor or a shell saved them."""

import codecs
from typing import Any

import jiter

from keycomp.errors import InputError, Mistake, TooLargeError
from keycomp.limits import Limits

# A result is one JSON object, and its conditions another. The rest leaves room for the options.
_OBJECTS_PER_RESULT = 4
_OBJECTS_BESIDES = 100
_VALUES_IN_A_LARGE_BODY = 100_000
_LONGEST_REASON = 200

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class LargeBody(dict[str, Any]):
    """A request with so many values that listing all its faults could exhaust the memory."""


def unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def load_json(data: bytes, limits: Limits) -> Any:
    """Parse JSON. A repeated key is refused. NaN passes, so that validation can name its field."""
    # Lengths of lists are checked later, but nesting could hide millions of objects from that.
    if data.count(b"{") > _OBJECTS_PER_RESULT * limits.max_results + _OBJECTS_BESIDES:
        raise TooLargeError(
            f"The body has too many objects for the {limits.max_results:,} results that "
            "max_results allows. Send fewer points at a time."
        )
    data = _as_utf8(data)
    if not data.strip():
        raise InputError("The body is empty.", mistake=Mistake.EMPTY_JSON)
    try:
        parsed = jiter.from_json(data, catch_duplicate_keys=True, cache_mode="keys")
    except ValueError as error:
        reason = str(error)
        if len(reason) > _LONGEST_REASON:
            # It quotes a long key. Its end says where that is.
            reason = f"{reason[:120]} … {reason[-60:]}"
        raise InputError(f"The body is not valid JSON: {reason}.") from None
    if isinstance(parsed, dict) and data.count(b",") > _VALUES_IN_A_LARGE_BODY:
        return LargeBody(parsed)
    return parsed


def _as_utf8(data: bytes) -> bytes:
    encoding = unicode_encoding(data)
    if encoding is None and data.isascii():
        return data
    try:
        return data.decode(encoding or "utf-8").encode()
    except UnicodeError as error:
        position = getattr(error, "start", 0)
        raise InputError(
            f"The body is not Unicode text (byte {position}). Save the JSON as UTF-8.",
            mistake=Mistake.JSON_NOT_UNICODE,
        ) from None
