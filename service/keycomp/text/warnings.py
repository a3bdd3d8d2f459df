"""Collecting the warnings of a request."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from keycomp_schemas.answer import Notice

# With fewer draws than this outside a coverage interval, its ends move visibly with the seed.
_DRAWS_IN_THE_TAILS = 500


def normalised_name(name: str, *, ignore_case: bool) -> str:
    """A name without the spaces, final dots and compatibility forms that typing may vary."""
    compact = "".join(unicodedata.normalize("NFKC", name).split()).rstrip(".")
    return compact.casefold() if ignore_case else compact


def warnings_at(point: str | None, warnings: Iterable[Notice]) -> list[Notice]:
    """The warnings about a point, with the general ones. With no point, all of them."""
    return [each for each in warnings if point is None or each.point in (None, point)]


class _Warning(NamedTuple):
    code: str
    message: str
    point: str | None
    lab: str | None


class Notices:
    """The warnings of one request, each once. Past `most` of a code, they are only counted."""

    def __init__(self, most: float = math.inf) -> None:
        self.prefix = ""
        """What goes before each new message, such as the name of its file."""
        self._most = most
        self._counts: Counter[str] = Counter()
        self._warnings: dict[_Warning, None] = {}

    def warn(
        self, code: str, message: str, point: str | None = None, lab: str | None = None
    ) -> None:
        warning = _Warning(code, self.prefix + message, point, lab)
        if warning not in self._warnings and not self.count_if_full(code):
            self._warnings[warning] = None
            self._counts[code] += 1

    def count_if_full(self, code: str, count: int = 1) -> bool:
        """Whether this code has no room for more messages. If so, `count` more are counted.

        A caller with very many warnings asks this first, and is spared composing them.
        """
        if self._counts[code] < self._most:
            return False
        self._counts[code] += count
        return True

    def warn_of_lookalikes(self, names: Iterable[str | None], what: str) -> None:
        """Warn of names that differ only in their typing. `what` is their kind, in the plural."""
        # Case tells mV from MV, but never one laboratory from another.
        ignore_case = what == "laboratories"
        first_spelling: dict[str, str] = {}
        for name in filter(None, names):
            first = first_spelling.setdefault(normalised_name(name, ignore_case=ignore_case), name)
            if first != name:
                self.warn(
                    "similar_names",
                    f'"{first}" and "{name}" count as two {what}. '
                    "If they are one, spell them alike.",
                )

    def warn_of_few_draws(self, draws: int, probability: float) -> None:
        # One short, because 10,000 × (1 − 0.95) need not come out as a whole 500.
        if draws * (1 - probability) < _DRAWS_IN_THE_TAILS - 1:
            self.warn(
                "too_few_draws",
                f"Fewer than {_DRAWS_IN_THE_TAILS} of the {draws:,} draws fall outside the "
                "coverage interval, so its ends are rough. Raise monte_carlo.draws.",
            )

    def in_order(self, points: Iterable[str | None] = ()) -> list[Notice]:
        """The general warnings, then those of each point, then how many were only counted."""
        rank = {point: index for index, point in enumerate(points)} | {None: -1}
        ordered = sorted(self._warnings, key=lambda warning: rank.get(warning.point, -1))
        notices = [Notice(**warning._asdict()) for warning in ordered]
        for code, count in self._counts.items():
            if count > self._most:
                message = f"There are {count - self._most:,} more of the kind {code}."
                notices.append(Notice(code=code, message=message))
        return notices
