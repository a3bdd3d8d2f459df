"""A report's text as it is written, within max_report_bytes."""

import io
from collections.abc import Iterable

from keycomp.limits import Limits


class TextFile:
    """Collects text as UTF-8, and refuses as soon as there is too much.

    A table repeats each name in many cells, so a small request can make a very large file.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._bytes = io.BytesIO()

    def write(self, text: str) -> None:
        self._bytes.write(text.encode())
        if self._bytes.tell() > self._limits.max_report_bytes:
            refuse_if_too_long(self._bytes.tell(), self._limits)

    def write_lines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(f"{line}\n")

    def content(self) -> bytes:
        return self._bytes.getvalue()


def refuse_if_too_long(size: int, limits: Limits) -> None:
    remedy = "Leave out the pairs, report one point at a time, or shorten the names."
    limits.check("max_report_bytes", size, "bytes or more of a report", "", remedy)
