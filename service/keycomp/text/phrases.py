"""Phrases that messages are built from."""

import difflib
import heapq
import itertools
import re
from collections.abc import Iterable, Sequence

# difflib's time grows with the cube of a name's length, so it gets a few short candidates.
_MOST_NAMES_SEARCHED = 2000
_MOST_CANDIDATES = 16
_COMPARED_AT_EACH_END = 20
_MOST_CHOICES_LISTED = 14
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def at(point: str | None) -> str:
    """The words that place a message at a point, with a leading space. Nothing without a point."""
    return "" if point is None else f' at "{point}"'


def on(artefact: str | None) -> str:
    """The words that place a message on an artefact, with a leading space, or nothing."""
    return "" if artefact is None else f' on artefact "{artefact}"'


def listed(names: Sequence[object], most: int = 8) -> str:
    """Names as in "A, B and C". Past `most`, the rest are only counted."""
    words = [str(name) for name in names[:most]]
    if len(names) > most:
        words.append(f"{len(names) - most} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun, as in "1 date" and "2 dates"."""
    return f"{count} {noun}" if count == 1 else f"{count} {plural or noun + 's'}"


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that nothing acts on them."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def clipped(text: str, most: int = 60) -> str:
    """Text cut to `most` characters, with an ellipsis where it was cut."""
    return text if len(text) <= most else text[: most - 1] + "…"


def suggestion(name: str, known: Iterable[str | None]) -> str:
    """A sentence that offers the nearest known name, or else what there is to choose from."""
    names = [each for each in itertools.islice(known, _MOST_NAMES_SEARCHED) if each is not None]
    if nearest := _nearest(name, names):
        return f'Did you mean "{nearest}"?'
    if not names:
        return "There is none to choose from, so leave it out."
    return f"Choose from {listed(quoted(names), most=_MOST_CHOICES_LISTED)}."


def quoted(names: Iterable[str | None]) -> list[str]:
    return [f'"{name}"' for name in names]


def _both_ends(name: str) -> str:
    """The start and the end of a name, in lower case. Long names tend to differ there."""
    if len(name) > 2 * _COMPARED_AT_EACH_END:
        name = name[:_COMPARED_AT_EACH_END] + name[-_COMPARED_AT_EACH_END:]
    return name.casefold()


def _numbers_agree(one: str, other: str) -> bool:
    """Whether one name has all the other's numbers. "50 kHz" is no slip for "500 V, 1 kHz"."""
    ours, theirs = (set(re.findall(r"\d+", name)) for name in (one, other))
    return ours <= theirs or theirs <= ours


def _nearest(name: str, names: list[str]) -> str | None:
    wanted = _both_ends(name)
    by_ends = {_both_ends(each): each for each in names}
    wanted_pairs = set(itertools.pairwise(wanted))

    def shared_letter_pairs(candidate: str) -> float:
        shorter_first = len(candidate) / 100
        return len(wanted_pairs.intersection(itertools.pairwise(candidate))) - shorter_first

    candidates = heapq.nlargest(_MOST_CANDIDATES, by_ends, shared_letter_pairs)
    candidates = [each for each in candidates if _numbers_agree(wanted, each)]
    matches = difflib.get_close_matches(wanted, candidates, n=1)
    return by_ends[matches[0]] if matches else None
