"""The cells of spaced text, split or joined where only that fits the headings."""

from itertools import chain

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.formats.spaced.columns import model_of
from keycomp.readers.formats.spaced.headings import (
    Header,
    are_all_known,
    header_rows,
    heads_two_names,
    heads_words_beside_laboratories,
)
from keycomp.readers.formats.spaced.joins import GROUPS_TAKEN, sure_group, ways_to_join
from keycomp.readers.formats.spaced.lines import Kind, Line
from keycomp.readers.formats.spaced.names import is_total, with_numbers_in_names
from keycomp.readers.formats.spaced.rows import above_the_rows
from keycomp.readers.formats.spaced.splits import (
    have_crossed_names,
    ways_to_split,
    with_first_names_carried_down,
)
from keycomp.text.warnings import Notices


def with_header(lines: list[Line], limits: Limits, notices: Notices) -> tuple[list[Line], Header]:
    """The lines and their headings. As they stand, unless another way fits better."""
    if found := _split(lines, limits) or _joined(lines, limits, notices):
        return found
    if grouped := next(filter(None, map(sure_group, lines)), None):
        raise InputError(
            f'"{grouped}" is one number with grouped digits, but spaces do not show where the '
            "others end. Put tabs or semicolons between the cells."
        )
    return lines, _header(lines, limits)


def _split(plain: list[Line], limits: Limits) -> tuple[list[Line], Header] | None:
    named = with_numbers_in_names(plain)
    with_gaps = with_first_names_carried_down(named)
    if with_gaps and (header := _header_if_whole(with_gaps, limits)):
        return with_gaps, header
    for lines in chain(ways_to_split(named), [named] if named != plain else []):
        header = _header_if_whole(lines, limits)
        if _shows_the_split(header, lines):
            return lines, header
    return None


def _shows_the_split(header: Header, lines: list[Line]) -> bool:
    if model_of(lines).kinds[:2] == [Kind.WORDS] * 2 and heads_words_beside_laboratories(header):
        return True
    return are_all_known(header) or (heads_two_names(header) and have_crossed_names(lines))


def _joined(
    plain: list[Line], limits: Limits, notices: Notices
) -> tuple[list[Line], Header] | None:
    needs_joins = any(map(sure_group, plain)) or not _is_rectangular(plain)
    for lines, joins in ways_to_join(plain):
        header, warnings = _header_if_whole(lines, limits), [each.warning for each in joins]
        # Any number of three digits could be a group of the one before it.
        if header and (needs_joins or GROUPS_TAKEN not in warnings or are_all_known(header)):
            for warning in warnings:
                notices.warn("digits_grouped", warning)
            return lines, header
    return None


def _header_if_whole(lines: list[Line], limits: Limits) -> Header:
    is_whole = _is_rectangular(lines) and not any(map(sure_group, lines))
    return _header(lines, limits) if is_whole else {}


def _is_rectangular(lines: list[Line]) -> bool:
    """A total may have fewer numbers than the components above it."""
    return len({len(line.numeric) for line in lines if line.is_row and not is_total(line)}) == 1


def _header(lines: list[Line], limits: Limits) -> Header:
    model = model_of(lines)
    limits.check("max_table_cells", len(lines) * len(model.kinds), "cells", "", "Split the table.")
    return header_rows(above_the_rows(lines), model)
