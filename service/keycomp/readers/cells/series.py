"""Headings that belong to a series. Alone, each might spell a role or a unit."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile
from string import ascii_uppercase

from keycomp.readers.cells.amounts import has_bare_number, is_measurement, pair
from keycomp.readers.cells.headings import Heading, without_marks
from keycomp.readers.cells.quantities import quantities_in
from keycomp.readers.cells.roles import Role
from keycomp.readers.grid import Cell, as_text
from keycomp.text.units import is_unit

# Those of two letters that are analysed for, or that give a fixed point.
_ELEMENT = re.compile(
    r"(A[glrsu]|B[aeir]|C[adelorsu]|Fe|G[ae]|Hg|In|L[ai]|M[gno]|N[abdei]|P[bdt]|Rb|S[bceimnr]"
    r"|T[aehil]|Z[nr])(?: ?[(\[/] ?([^()\[\]]{1,20}?)[)\]]?)?"
)
# A and B alone are the types of evaluation.
_FEWEST_LETTERS = 3
_LETTER_A = re.compile(r"(?<!\S)A(?!\S)")
_OF_A_TYPE = re.compile(
    r"(?P<hundred>100 )?(?:(?P<a>s_?i|u_?i?,?A)|u_?i|u_?i?,?B)(?P<unit> ?[(\[/].{1,12})?"
)
_SYMBOL = re.compile(r"([A-Z]\w{0,2}|pH)(?: ?[(\[/] ?([^()\[\]]{1,20}?)[)\]]?)?")

Read = Callable[[str], Heading]


def reading_series(read: Read, rows: Sequence[Sequence[Cell]]) -> Read:
    """A `read` that takes the members of a series in any of these rows as mere names."""
    names: dict[str, Heading] = {}

    def read_with_names(text: str) -> Heading:
        return names.get(without_marks(text)) or read(text)

    for index, as_written in enumerate(rows):
        row = [without_marks(cell) if isinstance(cell, str) else cell for cell in as_written]
        texts = set(map(as_text, row))
        names |= _elements(read, texts) | _letters(read, texts) | _types(read, texts)
        if not has_bare_number(list(row)):
            names |= _symbols_among_names(read_with_names, row, rows[index + 1 : index + 3])
            names |= quantities_in(list(map(as_text, row)), read_with_names)
    return read_with_names if names else read


def _symbols_among_names(
    read: Read, row: Sequence[Cell], below: Sequence[Sequence[Cell]]
) -> dict[str, Heading]:
    """If NMi or NO heads results just as PTB or CO does, it is a name too."""
    texts = [as_text(cell) for cell in row]
    if not any(map(_SYMBOL.fullmatch, texts)):
        return {}
    shapes = {text: _shape_under(read, texts, below, index) for index, text in enumerate(texts)}
    of_names = {shape for text, shape in shapes.items() if shape and _is_a_name(read(text))}
    alike = (text for text, count in Counter(texts).items() if count == 1)
    symbols = (_as_a_name(read, text) for text in alike if shapes[text] in of_names)
    return dict(filter(None, symbols))


def _shape_under(
    read: Read, texts: list[str], below: Sequence[Sequence[Cell]], column: int
) -> Role | None:
    """Value if it stands over that or over pairs; or the kind of uncertainty that follows it."""
    cells = [row[column] for row in below if column < len(row)]
    if not texts[column] or not any(map(is_measurement, cells)):
        return None
    if pair(cells[0]) or (
        not is_measurement(cells[0]) and read(as_text(cells[0])).role is Role.VALUE
    ):
        return Role.VALUE
    after = read(texts[column + 1]).role if column + 1 < len(texts) else None
    return after if after in (Role.STANDARD, Role.EXPANDED) else None


def _as_a_name(read: Read, text: str) -> tuple[str, Heading] | None:
    match, heading = _SYMBOL.fullmatch(text), read(text)
    if not match or heading.role is Role.VALUE or _is_a_name(heading):
        return None
    is_its_unit = not match[2] or is_unit(match[2])
    return (text, Heading(label=match[1], unit=match[2])) if is_its_unit else None


def _is_a_name(heading: Heading) -> bool:
    return heading.role is None and bool(heading.label)


def _types(read: Read, texts: set[str]) -> dict[str, Heading]:
    """In dosimetry, si and ui head types A and B, and a 100 before both makes them per cent."""
    matches = filter(None, map(_OF_A_TYPE.fullmatch, texts))
    by_type = {"A" if each["a"] else "B": each for each in matches}
    if len(by_type) < 2 or by_type["A"]["hundred"] != by_type["B"]["hundred"]:
        return {}
    return {
        each[0]: read(f"u{kind}{each['unit'] or (' / %' if each['hundred'] else '')}")
        for kind, each in by_type.items()
    }


def _elements(read: Read, texts: set[str]) -> dict[str, Heading]:
    """Mg is no megagram. Beside another element, Se is no standard error either."""
    elements = {
        match[0]: Heading(label=match[1], unit=match[2])
        for match in filter(None, map(_ELEMENT.fullmatch, texts))
        if not match[2] or is_unit(match[2])
    }
    has_a_role = any(read(text).role for text in elements)
    return {} if has_a_role and len(elements) == 1 else elements


def _letters(read: Read, texts: set[str]) -> dict[str, Heading]:
    """After A and B, the C of a laboratory or of "Sample C" is no sensitivity."""
    names: dict[str, Heading] = {}
    for text in filter(_LETTER_A.search, texts):
        in_turn = (_LETTER_A.sub(letter, text) for letter in ascii_uppercase)
        series = list(takewhile(texts.__contains__, in_turn))
        if len(series) >= _FEWEST_LETTERS and (like := read(series[1])).label:
            for letter, member in zip(ascii_uppercase, series, strict=False):
                names[member] = replace(like, label=re.sub(r"\bB\b", letter, like.label))
    return names
