"""The summary's picture: a tile for each laboratory, or component, at each point."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from keycomp.reports.content.parts.statements import discrepant_in_words
from keycomp.reports.document import Block, Figure
from keycomp.reports.graphs.chart import MOST_COLUMNS, MOST_ROWS
from keycomp.reports.graphs.pictures import Chart, Tile
from keycomp.reports.rounding import with_true_minus

# A row and a column of a chart.
Place = tuple[str, str]


class Standing(NamedTuple):
    """A laboratory's En at one point."""

    lab: str
    point: str | None
    en: float | None
    starred: bool = False


def equivalence_findings(
    standings: Sequence[Standing],
    points: Sequence[str | None],
    star: str,
    name: str = "degree of equivalence",
) -> list[Block]:
    """Who is discrepant, in words and as a picture. `star` says what a star means."""
    if not standings:
        return ["No result has a degree of equivalence."]
    places: dict[str, list[str | None]] = {each.lab: [] for each in standings}
    for each in standings:
        if abs(each.en or 0) > 1:
            places[each.lab].append(each.point)
    discrepant = {lab: own for lab, own in places.items() if own}
    words = discrepant_in_words(discrepant, len(places), len(points))
    caption = f"En: each {name} over its expanded uncertainty."
    return [words, Figure(caption, _en_chart(standings, points, star))]


def _en_chart(standings: Sequence[Standing], points: Sequence[str | None], star: str) -> Chart:
    sometimes_not = {each.lab for each in standings if not each.starred}
    if any(each.lab.endswith("*") for each in standings):
        # It could not be told from a starred name, so all stars go in the tiles.
        sometimes_not = {each.lab for each in standings}
    tiles, sizes = {}, {}
    for each in standings:
        # A star that holds for the whole row stands once, at the name.
        row = each.lab if each.lab in sometimes_not else f"{each.lab}*"
        place, size = (row, each.point or ""), abs(each.en or 0)
        shade = 2 if size > 1 else int(size > 0.5)
        starred = each.starred and each.lab in sometimes_not
        tiles[place] = Tile(score_text(each.en), shade, (each.en or 0) < 0, starred)
        sizes[place] = size
    picture = chart(tiles, sizes, ("|En| up to 0.5", "up to 1", "above 1"), "laboratories")
    rank = {point or "": index for index, point in enumerate(points)}
    picture.columns.sort(key=rank.__getitem__)
    whole_rows = {f"{each.lab}*" for each in standings if each.lab not in sometimes_not}
    if whole_rows & set(picture.rows) or any(tile.starred for tile in picture.tiles.values()):
        picture.notes.insert(0, f"* {star}")
    return picture


def score_text(score: float | None) -> str:
    if score is None:
        return "–"
    return with_true_minus(format(score, "z.2f" if abs(score) < 100 else ".0e"))


def chart(
    tiles: Mapping[Place, Tile],
    sizes: Mapping[Place, float],
    key: tuple[str, str, str],
    rows_are: str,
) -> Chart:
    """Where not all fit a page, it keeps the rows and columns with the largest `sizes`."""
    rows, row_notes = _largest([(r, size) for (r, _), size in sizes.items()], MOST_ROWS, rows_are)
    columns, column_notes = _largest(
        [(column, size) for (_, column), size in sizes.items()], MOST_COLUMNS, "points"
    )
    kept = {(r, c): tiles[r, c] for r in rows for c in columns if (r, c) in tiles}
    return Chart(rows, columns, kept, key, [*row_notes, *column_notes])


def _largest(
    sizes: Sequence[tuple[str, float]], most: int, plural: str
) -> tuple[list[str], list[str]]:
    """The names that are kept, in their order, and a note if some are not."""
    largest: dict[str, float] = {}
    for name, size in sizes:
        largest[name] = max(size, largest.get(name, 0))
    if len(largest) <= most:
        return list(largest), []
    kept = set(sorted(largest, key=largest.__getitem__, reverse=True)[:most])
    note = f"The largest {most} of {len(largest):,} {plural}."
    return [name for name in largest if name in kept], [note]
