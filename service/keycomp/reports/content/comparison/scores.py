"""The scores of a point at which some result has no uncertainty, in words and pictures."""

from collections.abc import Sequence

from keycomp.reports.content.comparison.listings import ACTION_SIGNAL, WARNING_SIGNAL
from keycomp.reports.content.comparison.points import Point
from keycomp.reports.content.parts.charts import Place, chart, score_text
from keycomp.reports.content.parts.statements import places_in_words
from keycomp.reports.document import Figure
from keycomp.reports.graphs.pictures import Band, Datum, Plot, Series, Tile
from keycomp.text.phrases import counted


def _signal(z: float) -> int:
    """0 for none, 1 for a warning and 2 for action."""
    if abs(z) >= ACTION_SIGNAL:
        return 2
    return 1 if abs(z) > WARNING_SIGNAL else 0


def _z_scores(points: Sequence[Point]) -> dict[Place, float]:
    return {
        (each.lab, point.name or ""): each.z
        for point in points
        for each in point.answer.scores or point.answer.degrees_of_equivalence
        if each.z is not None
    }


def signals(points: Sequence[Point]) -> list[str]:
    """Who gets a signal, if there are scores."""
    scores = _z_scores(points)
    if not scores and any(point.answer.scores for point in points):
        return ["There is no standard deviation for proficiency assessment, and so no z score."]
    if not scores:
        return []
    places: dict[str, list[str | None]] = {}
    for (lab, point), z in scores.items():
        if _signal(z):
            places.setdefault(lab, []).append(point)
    if not places:
        return [f"No z score has a magnitude above {WARNING_SIGNAL}."]
    labs = counted(len({lab for lab, _ in scores}), "laboratory", "laboratories")
    named = places_in_words(places, len(points))
    return [f"|z| is above {WARNING_SIGNAL} for {len(places)} of {labs}: {named}."]


def figures(points: Sequence[Point]) -> list[Figure]:
    """For the summary: z for laboratories by points, if there is any."""
    scores = _z_scores(points)
    if not scores:
        return []
    tiles = {place: Tile(score_text(z), _signal(z), z < 0) for place, z in scores.items()}
    sizes = {place: abs(z) for place, z in scores.items()}
    key = "|z| up to 2", "under 3", "3 or more"
    caption = "z: each difference over the standard deviation for proficiency assessment."
    return [Figure(caption, chart(tiles, sizes, key, "laboratories"))]


def plot(point: Point, unit: str | None) -> Plot:
    """The z scores, or the differences where there are none."""
    scores, title = point.answer.scores or [], point.name or ""
    labs = [score.lab for score in scores]
    z = [Datum(x, score.z) for x, score in enumerate(scores) if score.z is not None]
    if z:
        band = Band("|z| up to 2", WARNING_SIGNAL)
        return Plot(title, "z", None, [Series("Laboratory", "dot", z)], labs, 0, band)
    differences = [Datum(x, score.difference) for x, score in enumerate(scores)]
    return Plot(title, "Difference", unit, [Series("Laboratory", "dot", differences)], labs, 0)
