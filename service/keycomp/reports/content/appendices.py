"""What every report starts from and ends with: its coverage, its warnings and its provenance."""

from collections.abc import Callable

from keycomp.reports.document import Block, Document, Items, Records, Section
from keycomp.text.phrases import counted
from keycomp_schemas import Coverage, Notice
from keycomp_schemas.answer import WARNING_KINDS, Answer

_MOST_OF_A_KIND = 40


def coverage_in_words(answer: Answer) -> str:
    coverage = Coverage.model_validate(answer.provenance.method["coverage"])
    expansion = (
        f"for a coverage factor k = {coverage.factor:g}"
        if coverage.probability is None
        else f"for a coverage probability of {100 * coverage.probability:g} %, with k from "
        "Student's t at the effective degrees of freedom (Welch-Satterthwaite)"
    )
    unit = f"Values and uncertainties are in {answer.unit}. " if answer.unit else ""
    return f"{unit}u is a standard uncertainty, and U an expanded one {expansion}."


def document(
    answer: Answer,
    title: str,
    method: list[str],
    *,
    summary: Callable[[], list[Block]],
    sections: Callable[[], list[Section]],
    equations: list[Block],
    records: Callable[[], list[Records]],
) -> Document:
    provenance = [
        ("Software", f"keycomp {answer.provenance.version}"),
        ("SHA-256 of the request", answer.provenance.request_sha256),
    ]
    count = counted(len(answer.warnings), "warning")
    see = [f"The evaluation gave {count}, listed further on."] * bool(answer.warnings)
    return Document(
        answer.name or title,
        [*method, coverage_in_words(answer)],
        [warning.message for warning in answer.warnings],
        provenance,
        lambda: [*summary(), *see],
        lambda: [
            *sections(),
            Section("Warnings", _by_kind(answer.warnings) or ["None."], appendix=True),
            Section("Methods and references", equations, appendix=True),
            Section(
                "Provenance", [f"{name}: {value}" for name, value in provenance], appendix=True
            ),
        ],
        records,
    )


def _by_kind(warnings: list[Notice]) -> list[Block]:
    """The most serious first."""
    kinds: dict[str, list[str]] = {code: [] for code in WARNING_KINDS}
    for warning in warnings:
        kinds.setdefault(warning.code, []).append(warning.message)
    blocks: list[Block] = []
    for code, messages in kinds.items():
        rest = len(messages) - _MOST_OF_A_KIND
        shown = messages[:_MOST_OF_A_KIND] + [f"And {rest} more, which the xlsx lists."] * (
            rest > 0
        )
        title = WARNING_KINDS.get(code, code.replace("_", " ").capitalize())
        blocks += [Items(f"{title} ({len(messages)})", shown)] * bool(messages)
    return blocks
