"""What every report ends with: its provenance, and the warnings that are not for print."""

import re

from keycomp.reports.document import Block, Items, Section
from keycomp.text.phrases import counted
from keycomp_schemas import Notice
from keycomp_schemas.answer import Answer
from keycomp_schemas.codes import IMPORT_WARNING_KINDS, WARNING_KINDS

_MOST_OF_A_KIND = 40
_HYPHEN_AS_MINUS = re.compile(r"(?<=[ (])-(?=[0-9])|(?<=[0-9]e)-(?=[0-9])")


def provenance_of(answer: Answer) -> list[tuple[str, str]]:
    return [
        ("Software", f"keycomp {answer.provenance.version}"),
        ("SHA-256 of the request", answer.provenance.request_sha256),
    ]


def messages_of(answer: Answer) -> list[str]:
    return [warning.message for warning in answer.warnings]


def closing_sections(answer: Answer, warnings: list[Notice] | None = None) -> list[Section]:
    """No other part refers to the last section, so the report stays whole without it."""
    provenance = [f"{name}: {value}" for name, value in provenance_of(answer)]
    advice = _by_kind(answer.warnings if warnings is None else warnings)
    return [
        Section("Provenance", provenance, appendix=True),
        Section("Warnings and advice (remove before publishing)", advice, appendix=True),
    ]


def _by_kind(warnings: list[Notice]) -> list[Block]:
    """The most serious first."""
    if not warnings:
        return []
    titles = WARNING_KINDS | IMPORT_WARNING_KINDS
    kinds: dict[str, list[str]] = {code: [] for code in titles}
    for warning in warnings:
        kinds[warning.code].append(_HYPHEN_AS_MINUS.sub("−", warning.message))
    blocks: list[Block] = [
        f"This appendix is for whoever writes the report. It holds "
        f"{counted(len(warnings), 'warning')} "
        "of the evaluation. Deal with what it says, and then remove it."
    ]
    for code, messages in kinds.items():
        shown = messages[:_MOST_OF_A_KIND]
        if len(messages) > len(shown):
            shown.append(f"And {len(messages) - len(shown)} more, which the xlsx lists.")
        if messages:
            blocks.append(Items(f"{titles[code]} ({len(messages)})", shown))
    return blocks
