"""A change that means nothing to a person changes no number, and raises no question."""

import pytest

import keycomp
from tests.readers.expectations import table

# Each with the number of its rows of headings.
TABLES = [
    ("Lab|Value (g)|u (mg) // PTB|10.0012|0.3 // NPL|10.0015|0.2", 1),
    ("Lab|Capacitance C (pF)|U (k=2) (fF) // PTB|10.00012|0.3 // NPL|10.00015|0.2", 1),
    ("Lab|1 kHz||1 MHz| // |Value|u|Value|u // PTB|1.1|0.2|3.1|0.4 // NPL|1.5|0.6|3.2|0.3", 2),
    ("Lab|Pb||C| // |Value|u|Value|u // PTB|1.5|0.2|4.5|0.3 // NPL|1.6|0.1|4.4|0.2", 2),
    ("Point|PTB|u|NPL|u // 1 kHz|1.5|0.2|1.6|0.3 // 2 kHz|7.5|0.2|7.6|0.3", 1),
    ("Source|Limit|Divisor|ci // Drift|0.5|1.732|2.4 // Bath|0.2|2|-1 // Noise|0.3|1|1", 1),
    (
        "Power factor|Effect|u // PF 1|Cell|0.3 // |Noise|0.4 // PF 0.5|Cell|0.6 // |Noise|0.9",
        1,
    ),
]


def with_a_column(place, heading, cell):
    def changed(headings, body):
        cells = [heading, *[""] * (len(headings) - 1), *map(cell, range(len(body)))]
        at = len(body[0]) if place == "last" else place
        rows = zip(headings + body, cells, strict=True)
        return [[*row[:at], new, *row[at:]] for row, new in rows]

    return changed


def with_each_heading(change):
    """But for the laboratories, whose names stay as they are written."""

    def changed(headings, body):
        last = [cell if cell in ("", "PTB", "NPL") else change(cell) for cell in headings[-1]]
        return [*headings[:-1], last, *body]

    return changed


CHANGES = {
    "a counter": with_a_column(0, "No.", lambda row: str(row + 1)),
    "a citation": with_a_column("last", "Ref.", lambda row: f"[{row + 3}]"),
    "an operator": with_a_column("last", "Operator", lambda row: "AB"),
    "footnotes": with_each_heading(lambda text: f"{text}*"),
    "colons": with_each_heading(lambda text: f"{text}:"),
    "square brackets": with_each_heading(lambda text: text.translate(str.maketrans("()", "[]"))),
    "a title": lambda headings, body: [["Table 4: The data of loop 2"], [], *headings, *body],
    "a margin": lambda headings, body: [[], *(["", *row] for row in headings + body)],
}


def what_is_read(text):
    imported = keycomp.import_table(table(text))
    return imported.budget or imported.comparison


@pytest.mark.parametrize("name", CHANGES)
@pytest.mark.parametrize(("text", "count"), TABLES)
def test_the_request_is_the_same(text, count, name):
    rows = [row.split("|") for row in text.split(" // ")]
    changed = CHANGES[name](rows[:count], rows[count:])
    assert what_is_read(" // ".join(map("|".join, changed))) == what_is_read(text)


@pytest.mark.parametrize("text", [text for text, _ in TABLES])
def test_it_is_the_same_in_markdown(text):
    first, *others = (f"|{row}|" for row in text.split(" // "))
    lines = [first, "|---" * (first.count("|") - 1) + "|", *others]
    imported = keycomp.import_table("\n".join(lines).encode())
    assert (imported.budget or imported.comparison) == what_is_read(text)


def test_an_empty_row_may_part_the_points_from_their_headings():
    text, _ = TABLES[2]
    assert what_is_read(text.replace(" // ", " //  // ", 1)) == what_is_read(text)
