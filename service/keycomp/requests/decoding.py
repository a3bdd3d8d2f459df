"""From bytes to text and to JSON, however an editor or a shell saved them."""

import codecs
from typing import Any

import jiter

from keycomp.errors import InputError, TooLargeError
from keycomp.limits import Limits

_OBJECTS_A_RESULT = 4
_MANY_VALUES = 100_000

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class LargeBody(dict[str, Any]):
    """It has so many values that listing all its faults could exhaust the memory."""


def unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def load_json(data: bytes, limits: Limits) -> Any:
    """NaN is let through, so that validation can name its field. A repeated key is refused."""
    # Lengths of lists are checked later, but nesting could hide millions of objects from that.
    if data.count(b"{") > _OBJECTS_A_RESULT * limits.max_results + 100:
        raise TooLargeError(
            f"The body has too many objects for the {limits.max_results:,} results that "
            "max_results allows. Send fewer points at a time."
        )
    encoding = unicode_encoding(data)
    try:
        if encoding or not data.isascii():
            data = data.decode(encoding or "utf-8").encode()
    except UnicodeError as error:
        position = getattr(error, "start", 0)
        raise InputError(
            f"The body is not Unicode text (byte {position}). Save the JSON as UTF-8. "
            "A spreadsheet goes to /v1/import first."
        ) from None
    if not data.strip():
        raise InputError("The body is empty. Send the request as JSON: curl -d @request.json")
    try:
        found = jiter.from_json(data, catch_duplicate_keys=True, cache_mode="keys")
    except ValueError as error:
        reason = str(error)
        if len(reason) > 200:
            reason = f"{reason[:120]} … {reason[-60:]}"
        raise InputError(f"The body is not valid JSON: {reason}.") from None
    large = isinstance(found, dict) and data.count(b",") > _MANY_VALUES
    return LargeBody(found) if large else found
