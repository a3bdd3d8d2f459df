"""The cells of one line of spaced text, by what its words are."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from keycomp.readers.cells.amounts import is_bare_number, is_blank, is_measurement, is_surely_blank
from keycomp.readers.cells.words import distribution
from keycomp.text.units import is_unit

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?"
_DATE = re.compile(
    rf"[0-9]{{1,4}}[-./](?:[0-9]{{1,2}}|{_MONTH})[-./][0-9]{{2,4}}"
    rf"|(?:[0-9]{{1,2}} )?{_MONTH}[ -](?:[0-9]{{1,2}}, )?(?:19|20)[0-9]{{2}}",
    re.I,
)
_POWER = r"(?: ?[×x·] ?10\S{1,4}| E[-+−][0-9]{1,2})?"
_FACTOR = re.compile(r"\(? ?k ?= ?[0-9][0-9.,]*(?: ?\))?")
# Each of these is one word, though it holds spaces.
_WORD = re.compile(
    rf"(?:{_DATE.pattern}|(?! ){_FACTOR.pattern}|type (?-i:[AB]))(?!\S)"
    # 4.3 ± 2.7, 56.7 (26), 1.2 × 10⁻⁶, < 0.5 and (4.3 ± 0.2) × 10⁵
    rf"|(?:[<>≤≥±] )?\S*[0-9]{_POWER}"
    rf"(?:(?: ?(?:±|\+/-) ?\S+(?: \((?:stat|sys)[a-z.]*\))?){{1,4}}| \([0-9.,]+\))?{_POWER}(?!\S)"
    # (see annex 1)
    r"|[^\s(]*\([^()]{1,80}\)\S*"
    # A stroke alone stands for a gap, but not before a word or a unit.
    r"|/ (?:[^\W\d]|[%°])\S*"
    r"|\S+",
    re.I,
)
_TYPE = re.compile(r"(?i:type )?[AB]")
# Degrees of freedom may be unbounded, and a sensitivity may come with its formula.
_FOR_A_NUMBER = re.compile(r"∞|inf|infini(?:te|ty)|[>≥].*|\w+\(\w\)=[-−]?[0-9.,]+", re.I)
_IN_BRACKETS = re.compile(r"(?:[(\[](?=[^()\[\]]*[^\W\d])[^()\[\]]*[)\]] ?)+")
CAPTION = re.compile(r"(?:table|tab\.|tabelle|tableau|tabla|figure|page) ", re.I)
_LONGEST_LINE = 20_000


class Kind(Enum):
    WORDS = auto()
    NUMBER = auto()
    QUANTITY = auto()
    """A number with its unit."""
    DATE = auto()
    KEYWORD = auto()
    """A type or a distribution, which is a cell of its own."""
    SYMBOL = auto()
    """What says whether its row holds values or uncertainties."""


NUMERIC = (Kind.NUMBER, Kind.QUANTITY)


@dataclass(frozen=True)
class Line:
    text: str
    cells: list[str]
    kinds: list[Kind]
    is_row: bool = False
    is_in_doubt: bool = False
    """Whether it may as well be prose with a number in it."""

    @property
    def numeric(self) -> list[int]:
        """Where its numbers are, with a unit or without."""
        return [index for index, kind in enumerate(self.kinds) if kind in NUMERIC]

    @property
    def is_numbered(self) -> bool:
        """As "3 Drift 0.2" is."""
        return self.kinds[:2] == [Kind.NUMBER, Kind.WORDS]

    @property
    def name_count(self) -> int:
        """Of the cells before its first bare number, or else before its first quantity."""
        later = [index for index in self.numeric if index or not self.is_numbered]
        bare = (index for index in later if self.kinds[index] is Kind.NUMBER)
        return next(bare, later[0] if later else len(self.kinds))

    @property
    def name_length(self) -> int:
        """In cells. A name that starts with a number is two so far."""
        return 1 + (self.kinds[0] in NUMERIC and self.kinds[1:2] == [Kind.WORDS])

    def with_name(self, cell_count: int) -> "Line":
        """The line with so many of its first cells as one."""
        cells = [" ".join(self.cells[:cell_count]), *self.cells[cell_count:]]
        return replace(self, cells=cells, kinds=[Kind.WORDS, *self.kinds[cell_count:]])

    def with_two_names(self, first: str, second: str, cell_count: int) -> "Line":
        """The line with these in place of so many of its first cells."""
        kinds = [Kind.WORDS, Kind.WORDS, *self.kinds[cell_count:]]
        return replace(self, cells=[first, second, *self.cells[cell_count:]], kinds=kinds)


def split_line(text: str) -> Line:
    if len(text) > _LONGEST_LINE:
        return Line(text, [text], [Kind.WORDS])
    line = Line(text, [], [])
    for word in _WORD.findall(text):
        kind = _kind(word, is_first=not line.cells)
        if line.cells and (joined := _kind_if_joined(line, word, kind)):
            line.cells[-1] += f" {word}"
            line.kinds[-1] = joined
        else:
            line.cells.append(word)
            line.kinds.append(kind)
    return line


def _kind_if_joined(line: Line, word: str, kind: Kind) -> Kind | None:
    """The kind of the line's last cell with this word. None if the word starts a cell."""
    before = line.kinds[-1]
    if _FACTOR.fullmatch(word):
        return before if _takes_the_factor(before, word) else None
    if before is Kind.NUMBER and _is_unit_after_number(word, len(line.cells)):
        return Kind.NUMBER if word == "%" else Kind.QUANTITY
    if before is Kind.QUANTITY and _continues_a_quantity(line, word):
        return before
    return before if {kind, before} == {Kind.WORDS} else None


def _takes_the_factor(before: Kind, factor: str) -> bool:
    """As in "Normal k=2" and "0.3 (k=2)". After a number, a bare one is a cell of its own."""
    return factor.startswith("(") or before not in NUMERIC


def _is_unit_after_number(word: str, position: int) -> bool:
    """Further along a line, A is a type of evaluation. In Cyrillic, both types spell units."""
    unit = word.rstrip(",")
    is_a_type = word in ("А", "В") or (word == "A" and position > 1)
    return is_unit(unit) and not unit[0].isdigit() and not is_a_type


def _continues_a_quantity(line: Line, word: str) -> bool:
    """A unit may go on after a stroke. A point such as "3 V / 1 kHz" goes on in a further level."""
    last = line.cells[-1][-1]
    if last.isdigit() and is_unit(word.rstrip(",")):
        return len(line.cells) == 1 or ", " in line.cells[-1]
    if len(line.cells) == 1:
        return word == "/" or last in "/,"
    return (
        is_bare_number(word) if last == "," else word.startswith("/") and is_unit(word[1:].strip())
    )


def _kind(word: str, *, is_first: bool) -> Kind:
    kind = _kind_within_a_line(word)
    starts_a_name = is_first and (kind in (Kind.KEYWORD, Kind.QUANTITY) or is_blank(word))
    return Kind.WORDS if starts_a_name else kind


@lru_cache(maxsize=4096)
def _kind_within_a_line(word: str) -> Kind:
    if _DATE.fullmatch(word):
        return Kind.DATE
    is_a_sign = is_surely_blank(word) or _FOR_A_NUMBER.fullmatch(word) or _FACTOR.fullmatch(word)
    if is_bare_number(word) or is_a_sign:
        return Kind.NUMBER
    if is_measurement(word):
        return Kind.QUANTITY
    is_keyword = _TYPE.fullmatch(word) or (len(word) > 3 and distribution(word.partition("(")[0]))
    return Kind.KEYWORD if is_keyword else Kind.WORDS


def ends_a_heading(text: str) -> bool:
    """As "(k=2)" and "[kg/m3]" do, in a line of their own."""
    return bool(_IN_BRACKETS.fullmatch(text[:200])) and not is_measurement(text.split()[0])
