"""Who took part, and when they measured."""

import datetime
from collections.abc import Sequence

from keycomp.reports.content.comparison.points import Point
from keycomp.reports.document import Block, Cell, Table
from keycomp.text.phrases import counted, listed
from keycomp_schemas import Comparison

_MOST_DATES_LISTED = 3


def participant_blocks(request: Comparison, points: Sequence[Point]) -> list[Block]:
    known = {each.lab: each for each in request.participants or ()}
    dates: dict[str, set[datetime.date]] = {}
    for result in (result for point in points for result in point.results):
        dates.setdefault(result.lab, set()).update([result.date] if result.date else [])
    count = counted(len(dates), "laboratory", "laboratories")
    if not known and not any(dates.values()):
        return [f"There are results of {count}: {listed(list(dates), len(dates))}."]
    rows: list[list[Cell]] = []
    for lab in dict.fromkeys([*dates, *known]):
        name, country = (known[lab].name, known[lab].country) if lab in known else (None, None)
        measured = _dates_in_words(sorted(dates[lab])) if lab in dates else "no result"
        rows.append([lab, name or "", country or "", measured])
    table = Table(
        "The participants.",
        ["Laboratory", "Name", "Country", "Measured"],
        rows,
        lead=f"lists the participants. There are results of {count}.",
    )
    return [table.without_empty_columns()]


def _dates_in_words(dates: Sequence[datetime.date]) -> str:
    if len(dates) <= _MOST_DATES_LISTED:
        return ", ".join(map(str, dates))
    return f"{len(dates)} dates from {dates[0]} to {dates[-1]}"
