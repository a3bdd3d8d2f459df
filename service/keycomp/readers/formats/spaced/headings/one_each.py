"""Dealing the words of a line of headings out to the columns below it."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from keycomp.readers.cells import roles
from keycomp.readers.cells.amounts import is_measurement, looks_like_point
from keycomp.readers.cells.headings import Heading, read_heading
from keycomp.readers.cells.roles import OVER_NAMES, Role
from keycomp.readers.formats.spaced.lines import NUMERIC, Kind, Line
from keycomp.readers.grid import Cell
from keycomp.text.units import is_unit

_MOST_WORDS, _LONGEST_HEADING = 120, 9
# A split must be this much better than one that gives other roles.
_CLEARLY_BETTER = 0.4
# What a split loses if it leaves the names with no heading.
_UNHEADED = 1.0
_OVER_ROW_NUMBERS = ("#", "i", "No.", "No", "Nr.")
_UNIT_THEN_A_WORD = re.compile(r" (?:/ (\S+)|[(\[]([^()\[\]]+)[)\]]) (?=((?!k=)[^\W\d]\S*))")
_NAME_AND_SYMBOL = re.compile(
    r"(?P<name>[A-Z][a-z-]{3,}(?: [a-z]{4,})?) (?P<symbol>[^\W\d])(?P<unit> / \S+| [(\[]\S+)?"
)
_U_AND_A_SYMBOL = re.compile(r"[uU] [A-Z]")
_CONNECTIVES = ("of", "or", "and", "in", "at", "for", "to", "the")
_OF_NUMBERS = (*roles.NUMERIC, Role.DOF, Role.DEVIATION, Role.VARIANCE)
_OF_WORDS = (Role.LAB, Role.UNIT, Role.REMARK, Role.DATE, Role.TYPE, Role.DISTRIBUTION, Role.SOURCE)


class _Split(NamedTuple):
    score: float
    headings: tuple[str, ...]


def over_columns(words: list[str], model: Line) -> list[Cell]:
    """One heading for each column, or for each but those of the names. None if that is open."""
    found = sorted(_splits(words, model), reverse=True) if 0 < len(words) <= _MOST_WORDS else []
    if not found or found[0].score < len(model.kinds) / 4:
        return []
    close = (each for each in found if each.score > found[0].score - _CLEARLY_BETTER)
    if len(set(map(_meaning, close))) > 1 or cuts_an_uncertainty(found[0].headings):
        return []
    return [heading or None for heading in found[0].headings]


def _splits(words: list[str], model: Line) -> Iterator[_Split]:
    # A number with its unit may have the heading of a number, unless it names its row.
    kinds = [Kind.WORDS if model.kinds[0] is Kind.QUANTITY else model.kinds[0], *model.kinds[1:]]
    if model.is_numbered and words[0] in _OVER_ROW_NUMBERS:
        splits = _best_splits(words[1:], kinds[1:])
        yield from (_Split(each.score + 1, (words[0], *each.headings)) for each in splits)
        return
    for count in _counts_with_no_heading(words, model):
        loss = _UNHEADED if count > model.is_numbered else 0.0
        for split in _best_splits(words, kinds[count:]):
            yield _Split(split.score - loss, ("",) * count + split.headings)


def _counts_with_no_heading(words: list[str], model: Line) -> set[int]:
    """Of the first columns. The heading of the names cannot stand over the numbers after them."""
    heads_names = any(
        read_heading(word).role in OVER_NAMES for word in words[: 1 + model.is_numbered]
    )
    return {0, int(model.is_numbered), 0 if heads_names else model.name_count}


def cuts_an_uncertainty(headings: Sequence[str]) -> bool:
    """The heading "Standard uncertainty" is one, though each of its words may be one too."""
    continued = ((a, b) for a, b in pairwise(headings) if a and re.match("[a-z]{3}", b))
    joined = (f"{a} {b.split()[0]}" for a, b in continued)
    return any(named_role(text) in (Role.STANDARD, Role.EXPANDED) for text in joined)


def _meaning(split: _Split) -> tuple[object, ...]:
    """Where unknown headings stand side by side, their words may name points."""
    headings = [read_heading(text) for text in split.headings]
    unknown = [(a.label, b.label) for a, b in pairwise(headings[1:]) if not (a.role or b.role)]
    return *((each.role, each.factor, each.unit, each.power) for each in headings), *unknown


def _best_splits(words: list[str], kinds: list[Kind]) -> list[_Split]:
    """The best few ways to deal the words out to columns of these kinds, in order."""
    by_words_used = {0: [_Split(0.0, ())]}
    for index, kind in enumerate(kinds):
        longer: dict[int, list[_Split]] = {}
        last_end = len(words) - (len(kinds) - 1 - index)
        for start, splits in by_words_used.items():
            for end in range(start + 1, min(start + _LONGEST_HEADING, last_end) + 1):
                text = " ".join(words[start:end])
                score = _score(text, kind)
                extended = (_Split(each.score + score, (*each.headings, text)) for each in splits)
                longer.setdefault(end, []).extend(extended)
        by_words_used = {end: sorted(splits, reverse=True)[:3] for end, splits in longer.items()}
    return by_words_used.get(len(words), [])


@lru_cache(maxsize=2048)
def _score(text: str, kind: Kind) -> float:
    """How much a text is like the heading of such a column. A known word counts 1."""
    # One letter over words is a symbol, as f is.
    if is_measurement(text) or (is_unit(text) and (kind in NUMERIC or len(text) > 1)):
        return 1.0 if kind in NUMERIC else -1.0
    if kind in NUMERIC and _is_a_name_with_its_symbol(text):
        return len(text.split()) - 0.5
    heading, words = read_heading(text), text.split()
    if _is_impossible(heading, words, kind):
        return -math.inf
    if heading.role is None:
        # However many words it has, so that unknown ones favour no split.
        return 1.0 if kind in NUMERIC and is_an_acronym(text) else 0.3
    return _score_of_known(text, heading)


def _is_a_name_with_its_symbol(text: str) -> bool:
    """As "Capacitance C / pF" is. The usual symbols of an uncertainty head their own columns."""
    match = _NAME_AND_SYMBOL.fullmatch(text)
    if not match or (match["unit"] and read_heading(text).unit is None):
        return False
    name, symbol = match["name"], match["symbol"]
    is_its_initial = symbol.upper() == name[0] and name != "Uncertainty"
    is_a_quantity = read_heading(name).role in (None, Role.SETTING, Role.POINT)
    return is_its_initial or (is_a_quantity and symbol not in "uUknsx")


def _score_of_known(text: str, heading: Heading) -> float:
    words = text.split()
    # A capital after a bracket or a word in lower case most often starts the next heading.
    score = -0.5 * len(re.findall(r"(?:\b[a-z]{2,}|[)\]]) [A-Z]", text))
    # And a word in lower case, unlike a symbol, most often continues one.
    if re.match("[a-z]{4}", text):
        score -= 0.5
    if heading.loose:
        return score + 0.5 - 0.1 * len(words)
    known = len(words) - len((heading.label or "").split())
    # Each of these takes in almost any word beside it.
    is_lenient = heading.role in (Role.DATE, Role.OTHER) or bool(_U_AND_A_SYMBOL.match(text))
    return score + (1 if is_lenient else max(known, 1))


def _is_impossible(heading: Heading, words: list[str], kind: Kind) -> bool:
    """Whether it does not suit the column, or is half a phrase, or two headings."""
    if not _suits(heading, kind) or _goes_on_after_its_unit(words):
        return True
    if named_role(" ".join(words)) or _is_a_half_width(heading, words):
        return False
    if kind is Kind.WORDS and (any(map(looks_like_point, words)) or _ends_in_numbers(words)):
        return True
    is_cut_off = words[0] in _CONNECTIVES or words[-1] in _CONNECTIVES
    holds_two = any(map(_are_two, halves(words))) or sum(map(is_an_acronym, words)) > 1
    return is_cut_off or (kind is not Kind.WORDS and holds_two)


def _ends_in_numbers(words: list[str]) -> bool:
    """As "Source Estimate" does, whose second word heads a column that the rows do not show."""
    is_another = words[-1].istitle() and named_role(words[-1]) in roles.MEASURED
    return is_another and named_role(" ".join(words[:-1])) in OVER_NAMES


def _goes_on_after_its_unit(words: list[str]) -> bool:
    """A unit after a stroke or in brackets ends its heading, if what follows could start one."""
    units = _UNIT_THEN_A_WORD.finditer(" ".join(words))
    later = (each[3] for each in units if is_unit(each[1] or each[2]))
    return any(read_heading(word).role or word.endswith(".") for word in later)


def _is_a_half_width(heading: Heading, words: list[str]) -> bool:
    """As "Value ± (mK)" is, though its words may be two headings too."""
    return (
        heading.role is Role.HALF_WIDTH
        and words[1:2] == ["±"]
        and bool(heading.unit or not words[2:])
    )


def named_role(text: str) -> Role | None:
    """That which the whole text names, and no more."""
    return read_heading(text).whole_role


def is_an_acronym(word: str) -> bool:
    return bool(re.fullmatch("[A-Z]{3,}", word))


def _suits(heading: Heading, kind: Kind) -> bool:
    if kind in NUMERIC:
        return heading.role not in _OF_WORDS
    if kind is Kind.KEYWORD and heading.role in (Role.SETTING, Role.POINT, *_OF_NUMBERS):
        return False
    return (heading.role not in _OF_NUMBERS or heading.role in OVER_NAMES) and not heading.factor


def halves(words: list[str]) -> Iterator[tuple[Role, Role]]:
    """The roles of each way to cut these words into two known headings."""
    for cut in range(1, len(words)):
        first, second = (read_heading(" ".join(half)) for half in (words[:cut], words[cut:]))
        if first.role and second.role and not (first.loose or second.loose):
            yield first.role, second.role


def _are_two(both: tuple[Role, Role]) -> bool:
    """A quantity may come before a role, as in "Temperature correction"."""
    return both[0] not in (Role.SETTING, Role.POINT) and both[1] is not Role.POINT
