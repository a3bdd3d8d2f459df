"""What a reviewer sends back: the differences first, grouped by their cause."""

from collections import Counter
from collections.abc import Sequence

from keycomp.reports.content.appendices import document
from keycomp.reports.content.quantities import condensed
from keycomp.reports.document import (
    Block,
    Cell,
    Document,
    Items,
    Records,
    Section,
    Table,
    without_empty_columns,
)
from keycomp.reports.rounding import fixed, general, two_digits
from keycomp.text.phrases import counted
from keycomp_schemas import AuditResult
from keycomp_schemas.audit import Finding

_HEADINGS = [
    "Quantity",
    "Table",
    "Point",
    "Lab",
    "Other",
    "Field",
    "Printed",
    "Recomputed",
    "Allowance",
]
_VERDICTS = ("differs", "rounding", "agrees")
_MOST_CAUSES = 12
_METHOD = (
    "Each printed number was recomputed from the report's own inputs. It agrees if it is within "
    "one unit of its last digit. Otherwise it is put down to rounding if it is within its "
    "allowance: half that unit, plus what half a step in each rounded input could do. The rest "
    "differ. A cause is named where a known slip gives the printed number; it is inferred, and "
    "only the authors can confirm it."
)


def audit_document(answer: AuditResult, point: str | None) -> Document:
    def shown(findings: Sequence[Finding]) -> list[Finding]:
        return [finding for finding in findings if point in (None, finding.point)]

    findings = shown(answer.findings)
    causes = [
        (c, own) for c in answer.causes if (own := shown([answer.findings[i] for i in c.findings]))
    ]
    causes.sort(key=lambda each: each[0].explanation is None)
    by_verdict = {name: [f for f in findings if f.verdict == name] for name in _VERDICTS}

    def summary() -> list[Block]:
        differs, rounding, agrees = map(len, by_verdict.values())
        words = (
            f"Of {counted(len(findings), 'printed number')}, {differs} differ from what the inputs "
            f"give, {rounding} are within the rounding of the inputs, and {agrees} agree."
        )
        items = [
            f"{cause.message}" + f" ({counted(len(own), 'number')})" * bool(cause.explanation)
            for cause, own in causes
        ]
        if len(items) > _MOST_CAUSES:
            items[_MOST_CAUSES - 1 :] = [f"And {len(items) - _MOST_CAUSES + 1} more, below."]
        return [words, *[Items("Why they differ", items)] * bool(items), _METHOD]

    def sections() -> list[Section]:
        differences: list[Block] = [
            t for cause, own in causes for t in _printed(cause.message, own)
        ]
        return [
            Section("Differences, by cause", differences or ["None."]),
            Section("What was checked", [*condensed(_counts(findings))]),
            Section(
                "Numbers that rounding explains",
                [
                    *_printed(
                        "More than one unit off, but within the allowance.", by_verdict["rounding"]
                    )
                ],
                appendix=True,
            ),
        ]

    def records() -> list[Records]:
        explained: list[tuple[str, str, Finding]] = [
            ("Differences", c.message, f) for c, own in causes for f in own
        ]
        explained += [
            (name.capitalize(), "", f) for name in _VERDICTS[1:] for f in by_verdict[name]
        ]
        headings = [
            "Quantity",
            "Printed in",
            "Laboratory",
            "Other",
            "Field",
            *_HEADINGS[6:],
            "Cause",
        ]
        return [
            Records(f.point, [Table(title, headings, [[*row[:2], *row[3:], cause]])])
            for title, cause, f in explained
            for row in [finding_row(f)]
        ]

    steps = answer.provenance.method["input_resolution"]
    rounded = [
        f"The inputs' {words} are taken as rounded to steps of {min(steps[kind]):g}"
        + f" to {max(steps[kind]):g}" * (len(steps[kind]) > 1)
        + "."
        for kind, words in (("value", "values"), ("uncertainty", "uncertainties"))
        if steps[kind]
    ]
    titled = answer.model_copy(update={"name": answer.name and f"Audit of {answer.name}"})
    return document(
        titled,
        "Audit",
        [_METHOD],
        summary=summary,
        sections=sections,
        equations=[" ".join([_METHOD, *rounded])],
        records=records,
    )


def finding_row(found: Finding) -> list[Cell]:
    place = (found.quantity, found.table, found.point, found.lab, found.other, found.field)
    return [
        *(text or "" for text in place),
        found.printed,
        general(found.recomputed, max(4, len(found.printed))) or "none",
        two_digits(found.allowance),
    ]


def findings_table(title: str, findings: Sequence[Finding], note: str = "") -> Table:
    return without_empty_columns(Table(title, _HEADINGS, [*map(finding_row, findings)], note))


def _printed(title: str, findings: Sequence[Finding]) -> list[Table]:
    rows: list[list[Cell]] = [
        [table, point, lab, other, _in_words(finding), *numbers]
        for finding in findings
        for _, table, point, lab, other, _, *numbers in [finding_row(finding)]
    ]
    return condensed(
        Table(title, [*_HEADINGS[1:5], "Number", *_HEADINGS[6:]], rows, stubs=5), movable=False
    )


def _in_words(finding: Finding) -> str:
    field = {"expanded_uncertainty": "U", "standard_uncertainty": "u"}.get(
        finding.field, finding.field
    )
    return f"{finding.quantity}: {field}".replace("_", " ")


def _counts(findings: Sequence[Finding]) -> Table:
    counts: dict[tuple[str, str], Counter[str]] = {}
    for finding in findings:
        key = finding.table or "", finding.quantity.replace("_", " ")
        counts.setdefault(key, Counter())[finding.verdict] += 1
    rows: list[list[Cell]] = [
        [*key, *(fixed(own[name], 0) for name in _VERDICTS)] for key, own in counts.items()
    ]
    headings = ["Table", "Quantity", *(name.capitalize() for name in _VERDICTS)]
    return Table("How many numbers got each verdict.", headings, rows, stubs=2)
