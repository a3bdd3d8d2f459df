"""The scores of a point at which some result has no uncertainty."""

from collections.abc import Sequence

from keycomp.reports.content.comparison.points import Point
from keycomp.reports.content.grids import Entry, grid
from keycomp.reports.content.quantities import bold_above, in_unit
from keycomp.reports.content.summary import chart
from keycomp.reports.document import Cell, Figure, Table
from keycomp.reports.graphs.pictures import Datum, Plot, Series, Tile
from keycomp.reports.rounding import general, matched
from keycomp.text.phrases import clipped, counted, listed
from keycomp_schemas.evaluation import EquivalencePoint, Score

# The warning signal and the action signal of ISO 13528.
_WARNING, _ACTION = 2, 3
_HEADINGS = ["Difference", "z", "z′"]


def _signal(z: float) -> int:
    """0 for none, 1 for a warning and 2 for action."""
    if abs(z) >= _ACTION:
        return 2
    return 1 if abs(z) > _WARNING else 0


def _cells(score: Score, point: EquivalencePoint) -> list[Cell]:
    expanded = min(each.expanded_uncertainty for each in point.reference_values)
    difference = matched(score.difference, expanded) if expanded else general(score.difference, 4)
    return [difference, bold_above(score.z, _WARNING), bold_above(score.z_prime, _WARNING)]


def record(point: EquivalencePoint) -> Table:
    rows: list[list[Cell]] = [[score.lab, *_cells(score, point)] for score in point.scores or ()]
    return Table("Scores", ["Laboratory", *_HEADINGS], rows)


def tables(points: Sequence[Point], unit: str | None) -> list[Table]:
    entries: list[Entry] = [
        ((score.lab,), point.name, _cells(score, point.answer))
        for point in points
        for score in point.answer.scores or ()
    ]
    title = in_unit("Scores, and each laboratory's difference from the reference value", unit)
    return grid(title, ["Laboratory"], _HEADINGS, entries, "Bold: the magnitude is above 2.")


def _z_scores(points: Sequence[Point]) -> dict[tuple[str, str], float]:
    return {
        (score.lab, point.name or ""): score.z
        for point in points
        for score in point.answer.scores or ()
        if score.z is not None
    }


def finding(points: Sequence[Point]) -> str:
    """For the summary: who gets a signal."""
    scores = _z_scores(points)
    if not scores:
        return "There is no standard deviation for proficiency assessment, and so no z score."
    labs = {lab for lab, _ in scores}
    signalled = dict.fromkeys(lab for (lab, _), z in scores.items() if _signal(z))
    if not signalled:
        return f"Of {counted(len(scores), 'z score')}, none has a magnitude above 2."
    names = listed([clipped(lab, 30) for lab in signalled], 16)
    return f"|z| is above 2 for {len(signalled)} of {len(labs)} laboratories: {names}."


def figures(points: Sequence[Point]) -> list[Figure]:
    """For the summary: z for laboratories by points, if there is any."""
    tiles = {}
    for place, z in _z_scores(points).items():
        text = format(z, "z.2f" if abs(z) < 100 else ".0e").replace("-", "−")
        tiles[place] = abs(z), Tile(text, _signal(z), z < 0)
    key = "|z| up to 2", "under 3", "3 or more: low, high"
    caption = "z, each difference over the standard deviation for proficiency assessment."
    return [Figure(caption, chart(tiles, key, "", "laboratories"))] if tiles else []


def plot(point: Point, unit: str | None) -> Plot:
    """The z scores, or the differences where there are none."""
    scores, title = point.answer.scores or [], point.name or ""
    labs = [score.lab for score in scores]
    z = [Datum(x, score.z) for x, score in enumerate(scores) if score.z is not None]
    if z:
        band = "|z| up to 2", _WARNING
        return Plot(title, "z", None, [Series("Laboratory", "dot", z)], labs, 0, band)
    differences = [Datum(x, score.difference) for x, score in enumerate(scores)]
    return Plot(title, "Difference", unit, [Series("Laboratory", "dot", differences)], labs, 0)
