"""The first page: where χ² fails, who is discrepant, and one picture of the whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from keycomp.reports.content.quantities import is_discrepant
from keycomp.reports.document import Block, Figure
from keycomp.reports.graphs.chart import MOST_COLUMNS, MOST_ROWS
from keycomp.reports.graphs.pictures import Chart, Tile
from keycomp.text.phrases import clipped, counted, listed
from keycomp_schemas.answer import Consistency
from keycomp_schemas.evaluation import DegreeOfEquivalence

if TYPE_CHECKING:
    from keycomp_schemas.link import LinkedEquivalence

_MOST_NAMED, _MOST_LETTERS = 8, 620


@dataclass(frozen=True)
class Judged:
    """One point. `starred` are the laboratories that a note speaks of."""

    point: str | None
    test: Consistency | None
    labs: "Sequence[DegreeOfEquivalence] | Sequence[LinkedEquivalence]"
    starred: set[str]


def findings(points: Sequence[Judged], tested: str, star: str) -> list[Block]:
    labs = {lab.lab for point in points for lab in point.labs}
    if not labs:
        return [_chi_squared(points, tested), "No result is judged."]
    caption = "En, each degree of equivalence over its expanded uncertainty."
    tiles = {
        (lab.lab, point.point or ""): (abs(lab.en or 0), _tile(lab.en, lab.lab in point.starred))
        for point in points
        for lab in point.labs
    }
    key = "|En| up to 0.5", "up to 1", "above 1: low, high"
    picture = chart(
        tiles, key, f"* {star}" * any(point.starred for point in points), "laboratories"
    )
    return [_chi_squared(points, tested), _discrepant(points, len(labs)), Figure(caption, picture)]


def _tile(en: float | None, starred: bool) -> Tile:
    size = abs(en or 0)
    text = "–" if en is None else format(en, "z.2f" if size < 100 else ".0e").replace("-", "−")
    return Tile(text + "*" * starred, (size > 0.5) + (size > 1), (en or 0) < 0)


def chart(
    tiles: dict[tuple[str, str], tuple[float, Tile]],
    key: tuple[str, str, str],
    note: str,
    rows: str,
) -> Chart:
    """Where not all fit a page, the rows and columns with the largest tiles."""
    kept, notes = [], [note]
    for side, most, words in ((0, MOST_ROWS, rows), (1, MOST_COLUMNS, "points")):
        largest: dict[str, float] = {}
        for place, (size, _) in tiles.items():
            largest[place[side]] = max(size, largest.get(place[side], 0))
        shown = set(sorted(largest, key=largest.__getitem__, reverse=True)[:most])
        kept.append([name for name in largest if name in shown])
        if len(largest) > most:
            notes.append(f"The largest {most} of {len(largest):,} {words}.")
    own = {(r, c): tiles[r, c][1] for r in kept[0] for c in kept[1] if (r, c) in tiles}
    return Chart(kept[0], kept[1], own, key, " ".join(filter(None, notes)))


def _where(names: Sequence[str | None], count: int, most: int) -> str:
    if count == 1:
        return ""
    if len(names) == count:
        return " at both points" if count == 2 else f" at all {count} points"
    return " at " + listed([f'"{clipped(name or "", 40)}"' for name in names], most)


def _chi_squared(points: Sequence[Judged], tested: str) -> str:
    tests = [(point.point, point.test) for point in points if point.test]
    failing = [name for name, test in tests if not test.consistent]
    if not tests:
        return f"There are too few {tested} for a χ² test."
    if len(points) == 1:
        [(_, test)] = tests
        figures = f"χ² = {test.chi_squared:.3g}, dof = {test.dof}, p = {test.p_value:.2g}"
        return f"The {tested} are {'not ' * bool(failing)}consistent: {figures}."
    if not failing:
        where = "every point" if len(tests) == len(points) else "every point where it can be made"
        return f"The χ² test of the {tested} passes at {where}."
    where = _where(failing, len(points), _MOST_NAMED)
    if len(failing) < len(points):
        where = f" at {len(failing)} of {len(points)} points:{where.removeprefix(' at')}"
    return f"The χ² test of the {tested} fails{where}."


def _discrepant(points: Sequence[Judged], count: int) -> str:
    places: dict[str, list[str | None]] = {}
    for point in points:
        for lab in (each for each in point.labs if is_discrepant(each)):
            places.setdefault(lab.lab, []).append(point.point)
    if not places:
        return "No laboratory is discrepant: every |En| is at most 1."
    for most in (6, 3, 1):
        named = [clipped(lab, 30) + _where(own, len(points), most) for lab, own in places.items()]
        if sum(map(len, named)) <= _MOST_LETTERS:
            break
    while sum(map(len, named)) + 2 * len(named) > _MOST_LETTERS:
        del named[max(1, len(named) * 9 // 10) :]
    rest = f"; and {counted(len(places) - len(named), 'other')}" * (len(named) < len(places))
    return f"|En| is above 1 for {len(places)} of {count} laboratories: {'; '.join(named)}{rest}."
