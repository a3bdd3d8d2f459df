"""Collecting warnings."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable

from keycomp_schemas import Notice


def likeness(name: str, *, any_case: bool) -> str:
    """What is left of a name without its typing. Case tells mV from MV, but no two laboratories."""
    plain = "".join(unicodedata.normalize("NFKC", name).split()).rstrip(".")
    return plain.casefold() if any_case else plain


def concerning(point: str | None, warnings: Iterable[Notice]) -> list[Notice]:
    """A point's own warnings and the general ones; with no point, all."""
    return [each for each in warnings if point is None or each.point in (None, point)]


class Notices:
    """The warnings of one request, each once. Past `most` of a kind, they are only counted."""

    def __init__(self, most: float = math.inf) -> None:
        self.prefix = ""
        """For each message, such as the name of its file."""
        self._most = most
        self._counts: Counter[str] = Counter()
        self._found: dict[tuple[str, str, str | None, str | None], None] = {}

    def warn(
        self, code: str, message: str, point: str | None = None, lab: str | None = None
    ) -> None:
        key = code, self.prefix + message, point, lab
        if key not in self._found and not self.counted(code):
            self._found[key] = None
            self._counts[code] += 1

    def counted(self, code: str, count: int = 1) -> bool:
        """If this kind is full, count that many more of it, which spares writing them."""
        if self._counts[code] < self._most:
            return False
        self._counts[code] += count
        return True

    def warn_of_lookalikes(self, names: Iterable[str | None], what: str) -> None:
        seen: dict[str, str] = {}
        for name in filter(None, names):
            first = seen.setdefault(likeness(name, any_case=what == "laboratories"), name)
            if first != name:
                self.warn(
                    "similar_names",
                    f'"{first}" and "{name}" count as two {what}. If they are one, spell '
                    "them alike.",
                )

    def warn_of_few_draws(self, draws: int, probability: float) -> None:
        if draws * (1 - probability) < 499:
            self.warn(
                "too_few_draws",
                f"Fewer than 500 of the {draws:,} draws fall outside the coverage interval, so "
                "its ends are rough. Raise monte_carlo.draws.",
            )

    def in_order(self, points: Iterable[str | None] = ()) -> list[Notice]:
        rank = {point: index for index, point in enumerate(points)} | {None: -1}
        return [
            Notice(code=code, message=message, point=point, lab=lab)
            for code, message, point, lab in sorted(self._found, key=lambda w: rank.get(w[2], -1))
        ] + [
            Notice(code=code, message=f"There are {count - self._most:,} more of the kind {code}.")
            for code, count in self._counts.items()
            if count > self._most
        ]
