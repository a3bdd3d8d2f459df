"""Headings that belong to a series. Alone, each might spell a role or a unit."""

import re
from collections.abc import Callable, Iterable
from itertools import takewhile
from string import ascii_uppercase

from keycomp.readers.cells.headings import Heading
from keycomp.text.units import is_unit

# Those of two letters that are analysed for.
_ELEMENT = re.compile(
    r"(A[glsu]|B[aeir]|C[adelorsu]|Fe|G[ae]|Hg|L[ai]|M[gno]|N[abdi]|P[bdt]|Rb|S[bceimnr]|T[aehil]"
    r"|Z[nr])(?: ?[(\[/] ?([^()\[\]]{1,20}?)[)\]]?)?"
)
# A and B alone are the types of evaluation.
_FEWEST_LETTERS = 3


def reading_series(
    read: Callable[[str], Heading], rows: Iterable[set[str]]
) -> Callable[[str], Heading]:
    """A `read` that takes the members of a series in any of these rows as mere names."""
    names: dict[str, Heading] = {}
    for texts in rows:
        names |= _elements(texts) | _letters(texts)
    return (lambda text: names.get(text) or read(text)) if names else read


def _elements(texts: set[str]) -> dict[str, Heading]:
    """Beside another element, Mg is no megagram, and Se no standard error."""
    elements = {
        match[0]: Heading(label=match[1], unit=match[2])
        for match in filter(None, map(_ELEMENT.fullmatch, texts))
        if not match[2] or is_unit(match[2])
    }
    return elements if len(elements) > 1 else {}


def _letters(texts: set[str]) -> dict[str, Heading]:
    """After the laboratories A and B, C is no sensitivity, and D no degree of equivalence."""
    letters = list(takewhile(texts.__contains__, ascii_uppercase))
    if len(letters) < _FEWEST_LETTERS:
        return {}
    return {letter: Heading(label=letter) for letter in letters}
