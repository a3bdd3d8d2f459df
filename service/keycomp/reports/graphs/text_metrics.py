"""How wide text is. All is measured in DejaVu Sans, which is as wide as any common font."""

from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import accumulate, takewhile
from pathlib import Path
from typing import TYPE_CHECKING

from keycomp.text.phrases import printable

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

# Of an A4 page with margins of 18 mm, in points.
TEXT_WIDTH = 490.0
_IDEOGRAPHS = "\u2e80"


@cache
def font(size: float, bold: bool = False) -> "FreeTypeFont":
    """matplotlib ships it. It is never imported, so no matplotlibrc is read."""
    from PIL import ImageFont

    package = find_spec("matplotlib")
    folder = Path(package.origin if package and package.origin else "").with_name("mpl-data")
    file = folder / "fonts" / "ttf" / f"DejaVuSans{'-Bold' * bold}.ttf"
    return ImageFont.truetype(file, size, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=4096)
def _em(letter: str) -> float:
    return 1.0 if letter >= _IDEOGRAPHS else font(100).getlength(letter) / 100


def width_of(text: str, size: float) -> float:
    return size * sum(map(_em, text))


def shortened(text: str, size: float, most: float) -> str:
    """Cut in the middle, since names that begin alike often differ at the end."""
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
    found = [""]
    for word in printable(text).split(" "):
        if found[-1] and len(found) < lines and width_of(f"{found[-1]} {word}", size) > most:
            found.append(word)
        else:
            found[-1] = f"{found[-1]} {word}" if found[-1] else word
    return [shortened(line, size, most) for line in found]
