"""The headings of spaced text. A line that cannot be aligned with the columns stays a title."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise, zip_longest

from keycomp.errors import InputError
from keycomp.readers.cells.amounts import amount, is_measurement, looks_like_point
from keycomp.readers.cells.headings import read_heading
from keycomp.readers.cells.roles import MEASURED, OVER_NAMES, UNCERTAINTIES, Role
from keycomp.readers.cells.words import units_in_words
from keycomp.readers.formats.spaced.headings.one_each import halves, named_role, over_columns
from keycomp.readers.formats.spaced.headings.repeats import over_blocks, over_repeats
from keycomp.readers.formats.spaced.headings.spans import over_last_columns
from keycomp.readers.formats.spaced.headings.units import under_headings, units_in
from keycomp.readers.formats.spaced.lines import CAPTION, NUMERIC, Kind, Line
from keycomp.readers.grid import Cell
from keycomp.text.phrases import clipped
from keycomp.text.units import is_unit, unit_of

Header = dict[str, list[Cell]]
_MOST_LINES, _LONGEST_SECTION, _LONGEST_CORNER = 4, 3, 4
_MARK = re.compile(r"[A-Z]|[0-9][0-9.]*")
_PROSE = re.compile(r"[^\W\d]{2}(?:: |, [a-z])")
_PARTING = {Role.POINT, Role.SETTING, Role.ARTEFACT}
# A bracket, a unit after a stroke, and the unit of a number go with the word before.
_WORD = re.compile(
    r"(?:[Tt]ype [AB]\b|\S+)(?: [(\[][^()\[\]]{0,40}[)\]]| / ?\S+| = \S+| − [^\W\d]\S*"
    r"|(?<=[)\],]) k=[0-9.,]+)*"
)


def header_rows(lines: list[str], model: Line) -> Header:
    """The cells of each line of headings, by its text. `model` is a full row of the body."""
    if len(lines) > 1 and (units := units_in(lines[-1])):
        header = _rows_of_words(lines[:-1], model)
        may_span = not any(any(units_in_words(line[:500])) for line in lines[:-1])
        above = list(header.values())
        if header and (cells := under_headings(units, above, model, may_span=may_span)):
            return header | {lines[-1]: cells}
    return _rows_of_words(lines, model)


def _rows_of_words(lines: list[str], model: Line) -> Header:
    if len(lines) > 1 and (both := over_last_columns(_words(lines[-2]), _words(lines[-1]), model)):
        return {lines[-1]: both[1], lines[-2]: both[0]}
    header: Header = {}
    below: list[Cell] = []
    for index, line in enumerate(lines[::-1][:_MOST_LINES]):
        is_no_heading = CAPTION.match(line) or (
            _PROSE.search(line) if index else _is_one_point(line)
        )
        cells = [] if is_no_heading else _cells(line, below, model)
        if cells:
            header[line] = below = cells
        elif index or not _may_name_a_section(line):
            break
    return header


def are_all_known(header: Header) -> bool:
    """Whether each column has a heading that is a role and no more, or a point."""
    columns = list(zip_longest(*header.values()))
    if columns and any(_names_twice(str(cell)) for cell in columns[0]):
        del columns[0]
    return bool(header) and all(any(map(_is_known, filter(None, cells))) for cells in columns)


def heads_two_names(header: Header) -> bool:
    """Whether one of the first two headings is that of laboratories or components, and no more."""
    corners = ([str(cell) for cell in cells[:2]] for cells in header.values() if all(cells[:2]))
    return any(
        not named_role(" ".join(both)) and not set(map(named_role, both)).isdisjoint(OVER_NAMES)
        for both in corners
    )


def heads_words_beside_laboratories(header: Header) -> bool:
    """As "Lab | Method | Value | u" does. In "Lab Measured value", the word goes with the next."""
    texts = [str(cell) for cell in next(iter(header.values()), [])]
    if len(texts) < 4 or named_role(texts[0]) is not Role.LAB:
        return False
    _, second, third, *later = texts
    is_its_own = second.istitle() and " " not in second and not named_role(f"{second} {third}")
    return is_its_own and any(named_role(text) in UNCERTAINTIES for text in later)


def _names_twice(text: str) -> bool:
    """As "Laboratory Country" does. The second adds nothing, so the two may stay one cell."""
    first, _, rest = text.partition(" ")
    is_a_plain_name = read_heading(rest).role in (None, Role.OTHER) and not read_heading(rest).unit
    return read_heading(first).role is Role.LAB and is_a_plain_name


def require_one_name(above: list[str], model: Line) -> None:
    """Under "Laboratory Compound", one cell of words holds two names, and must not be read."""
    words = above[-1].split() if above and model.name_count == 1 else []
    for count in range(2, min(len(words), _LONGEST_CORNER) + 1):
        if any(
            Role.LAB in both and not _PARTING.isdisjoint(both) for both in halves(words[:count])
        ):
            corner = clipped(" ".join(words[:count]))
            raise InputError(
                f'Spaces do not show where the cells under "{corner}" '
                "part. Put tabs or semicolons between the cells."
            )


def _is_known(cell: Cell) -> bool:
    heading = read_heading(str(cell))
    return (heading.role is not None and not heading.loose) or looks_like_point(str(cell))


def _may_name_a_section(line: str) -> bool:
    """The end of a long heading, or its unit, does not."""
    words = _words(line)
    has_a_meaning = any(_is_known(word) or read_heading(word).unit for word in words)
    is_a_name = line[0].isupper() and len(words) <= _LONGEST_SECTION and "(" not in line
    return _is_one_point(line) or (is_a_name and not has_a_meaning)


def _is_one_point(line: str) -> bool:
    return len(_words(line)) == 1 and looks_like_point(line)


def _cells(line: str, below: list[Cell], model: Line) -> list[Cell]:
    if model.kinds[1:2] == [Kind.SYMBOL]:
        return _beside_symbols(line, below, model)
    words, heading = _words(line), read_heading(line)
    if below and heading.role in MEASURED and not heading.loose and not heading.label:
        # It is one heading, over all the numbers.
        return [*[None] * model.name_count, line]
    return over_blocks(words, below, model) or _over_columns_and_remarks(words, model)


def _beside_symbols(line: str, below: list[Cell], model: Line) -> list[Cell]:
    """The column of "x" and "u" most often has no heading."""
    first, _, *kinds = model.kinds
    headed = _cells(line, below, replace(model, kinds=[first, Kind.WORDS, *kinds]))
    if headed and headed[0] and _is_known(headed[1]) and not named_role(f"{headed[0]} {headed[1]}"):
        return headed
    cells = _cells(line, below[:1] + below[2:], replace(model, kinds=[first, *kinds]))
    return cells and [cells[0], None, *cells[1:]]


def _over_columns_and_remarks(words: list[str], model: Line) -> list[Cell]:
    """Remarks may have a heading and no cells, or cells and no heading in this line."""
    if model.kinds[-1] not in NUMERIC:
        up_to_last_number = replace(model, kinds=model.kinds[: model.numeric[-1] + 1])
        return over_columns(words, model) or _over_columns(words, up_to_last_number)
    if read_heading(words[-1]).role is not Role.REMARK:
        return _over_columns(words, model)
    cells = _over_columns(words[:-1], model)
    return cells and [*cells, words[-1]]


def _over_columns(words: list[str], model: Line) -> list[Cell]:
    return over_repeats(words, model) or over_columns(words, model)


def _words(line: str) -> list[str]:
    words: list[str] = []
    for word in _WORD.findall(line[:5000]):
        if words and _continues_a_quantity(words[-1], word):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return _with_whole_points(_with_whole_series(words))


def _continues_a_quantity(before: str, word: str) -> bool:
    """With its unit, or after a comma with a further level."""
    last = before.rpartition(", ")[2]
    if last.endswith(","):
        return looks_like_point(last[:-1]) and is_measurement(word)
    return is_unit(word.rstrip(",")) and is_measurement(f"{last} {word.rstrip(',')}")


def _with_whole_series(words: list[str]) -> list[str]:
    """In "Sample A Sample B" and "PF 1 PF 0.5 lead", a heading starts with each of one word."""
    marked = [(word, mark) for word, mark in pairwise(words) if _MARK.fullmatch(mark)]
    counts = Counter(word for word, _ in set(marked))
    stems = {word for word, count in counts.items() if count > 1 and _may_be_a_stem(word)}
    joined: list[str] = []
    for word in words:
        first, *rest = joined[-1].split() if joined else [""]
        if first in stems and (word in ("lead", "lag") if rest else _MARK.fullmatch(word)):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _may_be_a_stem(word: str) -> bool:
    return len(word) > 1 and word.isalpha() and read_heading(word).role not in MEASURED


def _with_whole_points(words: list[str]) -> list[str]:
    """In "120 V 5 A lead 240 V 5 A lag", a point starts wherever the first unit comes again."""
    starts = _places_of_the_first_unit(words)
    points = [words[start:end] for start, end in pairwise([*starts, len(words)])]
    if len(points) < 2 or not all(map(_goes_on_as_a_point, points)):
        return words
    return [*words[: starts[0]], *map(" ".join, points)]


def _places_of_the_first_unit(words: list[str]) -> list[int]:
    amounts = enumerate(amount(word.rstrip(",")) for word in words)
    units = {index: unit_of(each.unit).powers for index, each in amounts if each and each.unit}
    first = next(iter(units.values()), None)
    return [index for index, unit in units.items() if unit == first]


def _goes_on_as_a_point(words: list[str]) -> bool:
    rests = (" ".join(words[1:end]) for end in (2, len(words)))
    return len(words) > 1 and all(read_heading(rest).role not in MEASURED for rest in rests)
