"""Fitting text to the terminal, without breaking a word or a number."""

import os
import shutil
import textwrap
from typing import TextIO

PROSE_WIDTH = 100


def terminal_width(stream: TextIO) -> int | None:
    """None if the stream goes to a file or a program, and COLUMNS gives no width."""
    stated = os.environ.get("COLUMNS", "")
    if stated.isdecimal() and int(stated):
        return int(stated)
    return shutil.get_terminal_size().columns if stream.isatty() else None


def wrapped(text: str, width: int | None, first: str = "", further: str = "") -> str:
    """`first` starts the first line, and `further` each other one."""
    if width is None:
        return first + text
    return textwrap.fill(
        text,
        min(width, PROSE_WIDTH),
        initial_indent=first,
        subsequent_indent=further,
        break_long_words=False,
        break_on_hyphens=False,
    )
