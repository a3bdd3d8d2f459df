"""Phrases that messages are built from."""

import difflib
import heapq
import itertools
import re
from collections.abc import Iterable, Sequence

_CANDIDATES = 16
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def at(point: str | None) -> str:
    return "" if point is None else f' at "{point}"'


def on(artefact: str | None) -> str:
    return "" if artefact is None else f' on artefact "{artefact}"'


def listed(names: Sequence[object], most: int = 8) -> str:
    words = [str(name) for name in names[:most]]
    if len(names) > most:
        words.append(f"{len(names) - most} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def printable(text: str) -> str:
    """With control characters spelled out, so that no format or terminal acts on them."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def clipped(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def suggestion(name: str, known: Iterable[str | None]) -> str:
    """The nearest known name, or else what there is to choose from."""
    names = [each for each in itertools.islice(known, 2000) if each is not None]
    if nearest := _nearest(name, names):
        return f'Did you mean "{nearest}"?'
    if not names:
        return "There is none to choose from, so leave it out."
    return "Choose from " + listed([f'"{each}"' for each in names], most=14) + "."


def _nearest(name: str, names: list[str]) -> str | None:
    """difflib's time grows with the cube of the length, so it gets a few short candidates."""

    def ends(text: str) -> str:
        return (text if len(text) <= 40 else text[:20] + text[-20:]).casefold()

    wanted, folded = ends(name), {ends(each): each for each in names}
    pairs = set(itertools.pairwise(wanted))
    likely = heapq.nlargest(
        _CANDIDATES,
        folded,
        lambda each: len(pairs.intersection(itertools.pairwise(each))) - len(each) / 100,
    )
    found = difflib.get_close_matches(wanted, likely, n=1)
    return folded[found[0]] if found else None
