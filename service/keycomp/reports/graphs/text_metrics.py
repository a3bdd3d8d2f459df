"""How wide text is. All is measured in DejaVu Sans, which is as wide as any common font."""

from functools import cache, lru_cache
from itertools import accumulate, takewhile
from pathlib import Path
from typing import TYPE_CHECKING

from keycomp.text.phrases import printable
from keycomp.text.points import in_phrases

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

# Of an A4 page with margins of 18 mm, in points.
TEXT_WIDTH = 490.0
_IDEOGRAPHS = "\u2e80"


@cache
def font(size: float) -> "FreeTypeFont":
    """DejaVu Sans, from the copy that ships here, so that a graph is the same on every machine."""
    from PIL import ImageFont

    file = Path(__file__).with_name("fonts") / "DejaVuSans.ttf"
    return ImageFont.truetype(file, size, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=4096)
def _em(letter: str) -> float:
    """A letter's width, in units of the font's size."""
    return 1.0 if letter >= _IDEOGRAPHS else font(100).getlength(letter) / 100


def width_of(text: str, size: float) -> float:
    return size * sum(map(_em, text))


def shortened(text: str, size: float, most: float) -> str:
    """Text cut to a width. The cut is in the middle, as similar names often differ at the end."""
    text = printable(text)
    if width_of(text, size) <= most:
        return text
    room = most / size - _em("…")
    tail = _fitting(text[::-1], room / 3)
    head = _fitting(text, room - width_of(text[-tail:], 1))
    return f"{text[:head]}…{text[-tail:]}"


def _fitting(text: str, room: float) -> int:
    """How many of its first letters fit, and at least one."""
    ends = accumulate(map(_em, text))
    return max(1, sum(1 for _ in takewhile(lambda end: end <= room, ends)))


def wrapped(text: str, size: float, most: float, lines: int) -> list[str]:
    """Text broken into at most so many lines of a width. The last is shortened if need be."""
    rows = [""]
    for word in in_phrases(printable(text)).split(" "):
        word = word.replace("\u00a0", " ")
        if rows[-1] and len(rows) < lines and width_of(f"{rows[-1]} {word}", size) > most:
            rows.append(word)
        else:
            rows[-1] = f"{rows[-1]} {word}" if rows[-1] else word
    return [shortened(line, size, most) for line in rows]
