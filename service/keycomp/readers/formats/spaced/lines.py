"""The cells of one line of spaced text, by what its words are."""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from keycomp.readers.cells.amounts import is_bare_number, is_blank
from keycomp.readers.cells.words import distribution
from keycomp.text.units import is_unit

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?"
_DATE = re.compile(
    rf"[0-9]{{1,4}}[-./](?:[0-9]{{1,2}}|{_MONTH})[-./][0-9]{{2,4}}"
    rf"|(?:[0-9]{{1,2}} )?{_MONTH}[ -](?:[0-9]{{1,2}}, )?(?:19|20)[0-9]{{2}}",
    re.I,
)
_POWER = r"(?: ?[×x·] ?10\S{1,4}| E[-+−][0-9]{1,2})?"
# What belongs together though it holds spaces: a date, 4.3 ± 2.7, 56.7 (26), 1.2 × 10⁻⁶, < 0.5.
_WORD = re.compile(
    rf"(?:{_DATE.pattern})(?!\S)|(?:[<>≤≥] )?\S*[0-9]{_POWER}"
    rf"(?:(?: ?± ?\S+(?: \((?:stat|sys)[a-z.]*\))?){{1,4}}| \([0-9.,]+\))?{_POWER}(?!\S)"
    r"|\S+",
    re.I,
)
CAPTION = re.compile(r"(?:table|tab\.|tabelle|tableau|tabla|figure|page) ", re.I)
_LONGEST_LINE = 20_000


class Kind(Enum):
    WORDS = auto()
    NUMBER = auto()
    QUANTITY = auto()
    DATE = auto()
    KEYWORD = auto()
    """A type or a distribution, which is a cell of its own."""


@dataclass(frozen=True)
class Line:
    text: str
    cells: list[str]
    kinds: list[Kind]

    @property
    def name_count(self) -> int:
        """Of the cells before its first number."""
        return self.kinds.index(Kind.NUMBER) if Kind.NUMBER in self.kinds else len(self.kinds)

    @property
    def is_data(self) -> bool:
        """A caption or a footnote may hold a number too, but goes on in words."""
        numbers = self.kinds.count(Kind.NUMBER)
        if not numbers or CAPTION.match(self.text):
            return False
        later = zip(self.cells[self.name_count :], self.kinds[self.name_count :], strict=True)
        return sum(len(cell.split()) for cell, kind in later if kind is Kind.WORDS) < numbers


def split_line(text: str) -> Line:
    if len(text) > _LONGEST_LINE:
        return Line(text, [text], [Kind.WORDS])
    cells: list[str] = []
    kinds: list[Kind] = []
    for word in _WORD.findall(text):
        kind = _kind(word, is_first=not cells)
        if kinds[-1:] == [Kind.NUMBER] and _is_unit_after_number(word, len(cells)):
            cells[-1] += f" {word}"
            kinds[-1] = Kind.NUMBER if word == "%" else Kind.QUANTITY
        elif kind is Kind.WORDS and kinds[-1:] == [Kind.WORDS]:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
            kinds.append(kind)
    return Line(text, cells, kinds)


def _is_unit_after_number(word: str, position: int) -> bool:
    """Further along a line, A is a type of evaluation."""
    return is_unit(word) and not word[0].isdigit() and (word != "A" or position == 1)


def _kind(word: str, *, is_first: bool) -> Kind:
    kind = _kind_within_a_line(word)
    starts_a_name = is_first and (kind is Kind.KEYWORD or is_blank(word))
    return Kind.WORDS if starts_a_name else kind


@lru_cache(maxsize=4096)
def _kind_within_a_line(word: str) -> Kind:
    if _DATE.fullmatch(word):
        return Kind.DATE
    if is_bare_number(word) or is_blank(word) or word.lower() in ("∞", "inf") or word[0] in ">≥":
        return Kind.NUMBER
    is_keyword = word in ("A", "B") or (len(word) > 3 and distribution(word))
    return Kind.KEYWORD if is_keyword else Kind.WORDS


def with_numbered_names(lines: list[Line]) -> list[Line]:
    """Join "Lab 1" and "Lab B", whose first word other lines start with too."""
    endings: dict[str, set[str]] = {}
    for line in filter(_may_have_a_numbered_name, lines):
        endings.setdefault(line.cells[0], set()).add(line.cells[1])
    starts = Counter(line.cells[0] for line in lines if line.is_data)
    numbered = {name for name, each in endings.items() if len(each) == starts[name] > 1}
    if len(numbered) != 1:
        return lines
    return [
        Line(line.text, [" ".join(line.cells[:2]), *line.cells[2:]], [Kind.WORDS, *line.kinds[2:]])
        if line.is_data and line.cells[0] in numbered and _is_a_stem(line.cells[0], starts)
        else line
        for line in lines
    ]


def _may_have_a_numbered_name(line: Line) -> bool:
    is_long_enough = line.is_data and len(line.cells) > 2 and line.kinds[0] is Kind.WORDS
    return is_long_enough and bool(re.fullmatch("[0-9]{1,3}|[AB]", line.cells[1]))


def _is_a_stem(name: str, starts: Counter[str]) -> bool:
    """A pilot's name comes again too, before values that may be whole."""
    return bool(re.match("(?i)lab|particip|nmi$|instit", name)) or starts[name] == starts.total()
