"""The appendix on methods: equations with their words, and references."""

from collections.abc import Iterable

from keycomp.reports.document import Block, Formula, Items, Paragraph, Subheading, Symbol
from keycomp.text.equations import Equation

GUM = "JCGM 100:2008, Guide to the expression of uncertainty in measurement"
WELCH_SATTERTHWAITE = r"\nu = \frac{u^4}{\sum_i{q_i^2 / \nu_i}}"


def equation_blocks(equations: Iterable[Equation]) -> list[Block]:
    blocks: list[Block] = []
    for words, latex, _ in equations:
        pieces = words.split("$")
        blocks.append(Paragraph([Symbol(p) if i % 2 else p for i, p in enumerate(pieces)]))
        if latex:
            blocks.append(Formula(latex))
    return blocks


def reference_blocks(citations: Iterable[str]) -> list[Block]:
    """A citation may hold several works, with semicolons between them."""
    works = dict.fromkeys(work for citation in citations for work in citation.split("; "))
    return [Subheading("References"), Items("", [f"{work}." for work in works])]
