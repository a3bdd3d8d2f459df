"""A blank request workbook, for a person to fill in."""

from keycomp.requests.workbook import KINDS, NOTES, SETTINGS, VERSION_WITH_HELP
from keycomp.requests.workbook.guidance import OWN_COLUMNS
from keycomp.requests.workbook.writing import Sheet, SheetWriter

# These come first, in this order. The others follow as the schema has them.
_COMMON_LISTS = (
    "results",
    "components",
    "key",
    "regional",
    "comparisons",
    "labs",
    "participants",
    "traceability",
    "correlations",
    "stability",
    "rates",
    "derived_points",
    "terms",
)


def template_sheets(kind: str) -> dict[str, Sheet]:
    """All the sheets that a request of this kind may need, each with a row of help on top."""
    writer = SheetWriter(kind, VERSION_WITH_HELP, with_empty_lists=True)
    writer.write_model(KINDS[kind], None, "")
    for sheet in writer.sheets.values():
        sheet.add_column(NOTES, OWN_COLUMNS[NOTES])
        sheet.add_help_row()
    common = [f"input {name}" for name in _COMMON_LISTS]
    first = {name: writer.sheets[name] for name in common if name in writer.sheets}
    return {SETTINGS: writer.settings} | first | writer.sheets
