"""What a reviewer sends back: the differences first, grouped by their cause."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from keycomp.reports.content.parts.closing import closing_sections, messages_of, provenance_of
from keycomp.reports.content.parts.listings import Listing
from keycomp.reports.content.parts.statements import coverage_in_words, number, unit_in_words
from keycomp.reports.content.parts.views import Row, View, by_entries
from keycomp.reports.document import Block, Cell, Document, Items, Records, Section, Table
from keycomp.reports.rounding import Number, fixed, matched, two_digits
from keycomp.text.numerals import numeral
from keycomp.text.phrases import counted
from keycomp_schemas import AuditResult
from keycomp_schemas.audit import Finding, Verdict

_VERDICTS: tuple[Verdict, ...] = ("differs", "rounding", "agrees")
_MOST_CAUSES = 12
_FIELDS = {"expanded_uncertainty": "U", "standard_uncertainty": "u", "en": "En", "fn": "Fn"}
_METHOD = (
    "Each printed number was recomputed from the report's own inputs. It agrees if it is within "
    "one unit of its last digit. Otherwise it is put down to rounding if it is within its "
    "allowance: half that unit, plus what half a step in each rounded input could do. The rest "
    "differ. A cause is named where a known slip gives the printed number; it is inferred, and "
    "only the authors can confirm it."
)


def _digits(finding: Finding) -> Decimal | None:
    """The printed number with its digits, unless it is a word such as ∞."""
    parsed = numeral(finding.printed)
    return next(iter(parsed.readings.values())) if parsed else None


def _printed(finding: Finding) -> Cell:
    digits = _digits(finding)
    return finding.printed if digits is None else Number(float(digits), finding.printed.strip())


def _recomputed(finding: Finding) -> Cell:
    """To two more places than were printed."""
    if finding.recomputed is None:
        return "none"
    digits = _digits(finding)
    place = 0 if digits is None else max(-250, min(250, int(digits.as_tuple().exponent)))
    return matched(finding.recomputed, 10.0 ** (place - 1))


FINDINGS = Listing[Finding](
    "Findings",
    {
        "Quantity": lambda finding: finding.quantity,
        "Printed in": lambda finding: finding.table or "",
        "Laboratory": lambda finding: finding.lab or "",
        "Other": lambda finding: finding.other or "",
        "Field": lambda finding: finding.field,
        "Printed": lambda finding: finding.printed,
        "Recomputed": _recomputed,
        "Allowance": lambda finding: two_digits(finding.allowance),
    },
    {
        "Number": lambda f: f"{f.quantity}: {_FIELDS.get(f.field, f.field)}".replace("_", " "),
        "Digits": _printed,
    },
)


def findings_table(caption: str, findings: Sequence[Finding], lead: str = "") -> Table:
    view = View(
        lead,
        caption,
        ["Printed in", "Laboratory", "Other", "Number"],
        ["Digits", "Recomputed", "Allowance"],
        {"Digits": "Printed"},
        without_point="",
    )
    [table] = by_entries(FINDINGS, [Row(finding.point, finding) for finding in findings], view)
    return table


def verdicts_in_words(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.verdict for finding in findings)

    def so_many(verdict: Verdict, one: str, several: str) -> str:
        return f"{counts[verdict] or 'none'} {several if counts[verdict] > 1 else one}"

    return (
        f"Of {counted(len(findings), 'printed number')}, {so_many('differs', 'differs', 'differ')} "
        f"from what the inputs give, {so_many('rounding', 'is', 'are')} within the rounding of the "
        f"inputs, and {so_many('agrees', 'agrees', 'agree')}."
    )


class AuditReport:
    def __init__(self, answer: AuditResult, point: str | None) -> None:
        self.answer = answer
        self.findings = [each for each in answer.findings if point in (None, each.point)]
        self.causes: list[tuple[str, list[Finding]]] = []
        """Each cause's message and its findings. Those with a known slip come first."""
        for cause in sorted(answer.causes, key=lambda cause: cause.explanation is None):
            own = [answer.findings[index] for index in cause.findings]
            if shown := [each for each in own if point in (None, each.point)]:
                self.causes.append((cause.message, shown))

    def document(self) -> Document:
        answer = self.answer
        return Document(
            f"Audit of {answer.name}" if answer.name else "Audit",
            [_METHOD, " ".join([*unit_in_words(answer.unit), coverage_in_words(answer)])],
            messages_of(answer),
            provenance_of(answer),
            summary=self._summary,
            sections=self._sections,
            records=self._records,
        )

    def _with_verdict(self, verdict: Verdict) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == verdict]

    def _summary(self) -> list[Block]:
        items = [
            f"{message} ({counted(len(own), 'number')})" if own[0].explanation else message
            for message, own in self.causes
        ]
        if len(items) > _MOST_CAUSES:
            items[_MOST_CAUSES - 1 :] = [f"And {len(items) - _MOST_CAUSES + 1} more, below."]
        if not items:
            return [verdicts_in_words(self.findings), _METHOD]
        return [verdicts_in_words(self.findings), Items("The causes", items), _METHOD]

    def _sections(self) -> list[Section]:
        differences = [
            findings_table(message, own, f"lists {counted(len(own), 'number')}, the worst first.")
            for message, own in self.causes
        ]
        by_rounding = []
        if rounded := self._with_verdict("rounding"):
            lead = (
                "lists what is more than one unit of its last digit off, but within its allowance."
            )
            by_rounding.append(findings_table("Differences that rounding explains.", rounded, lead))
        return [
            Section("Differences, by cause", differences),
            Section("What was checked", [self._counts()]),
            Section("Numbers that rounding explains", by_rounding, appendix=True),
            Section("The rounding of the inputs", self._steps_in_words(), appendix=True),
            *closing_sections(self.answer),
        ]

    def _counts(self) -> Table:
        counts: dict[tuple[str, str], Counter[str]] = {}
        for finding in self.findings:
            key = finding.quantity.replace("_", " "), finding.table or ""
            counts.setdefault(key, Counter())[finding.verdict] += 1
        rows: list[list[Cell]] = [
            [*key, *(fixed(own[verdict], 0) for verdict in _VERDICTS)]
            for key, own in counts.items()
        ]
        headings = ["Quantity", "Printed in", *(verdict.capitalize() for verdict in _VERDICTS)]
        lead = "counts the printed numbers that got each verdict."
        return Table("The verdicts.", headings, rows, stubs=2, lead=lead).without_empty_columns()

    def _steps_in_words(self) -> list[str]:
        resolution, sentences = self.answer.provenance.method["input_resolution"], []
        for kind, plural in (("value", "values"), ("uncertainty", "uncertainties")):
            if steps := resolution[kind]:
                sizes = " to ".join(dict.fromkeys(map(number, (min(steps), max(steps)))))
                sentences.append(f"The inputs' {plural} are taken as rounded to steps of {sizes}.")
        return sentences

    def _records(self) -> list[Records]:
        groups = [("Differences", message, own) for message, own in self.causes]
        groups += [(each.capitalize(), "", self._with_verdict(each)) for each in _VERDICTS[1:]]
        return [
            Records(finding.point, [_record(title, finding, cause)])
            for title, cause, findings in groups
            for finding in findings
        ]


def _record(title: str, finding: Finding, cause: str) -> Table:
    row = FINDINGS.cells(finding, FINDINGS.columns)
    return Table(title, [*FINDINGS.columns, "Cause"], [[*row, cause]])
