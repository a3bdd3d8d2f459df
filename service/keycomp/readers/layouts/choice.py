"""From evidence to candidates, and from those to one layout or to a question."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

from keycomp.errors import InputError, TooLargeError
from keycomp.readers.grid import CellError, choice
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Rule
from keycomp.readers.tables.layout import Layout

MOST_CHOICES = 8
_MOST_CANDIDATES = 24
# Each candidate costs as much as it has columns, so a very wide table gets fewer.
_COLUMNS_OF_ALL_CANDIDATES = 3000
_MOST_SLIPS, _ROWS_TO_A_SLIP = 3, 4
# Printed columns are rounded separately, so two readings of one budget differ by this much.
_SAME_NUMBER = 0.03

# What a layout's first rows state: labels and exact numbers, and sizes that may differ a little.
Outcome = tuple[Hashable, Sequence[float]]


@dataclass(frozen=True)
class Candidate:
    layout: Layout
    score: int = 0
    answers: tuple[tuple[Finding, Proposal], ...] = ()
    """How it answers each question that a rule has raised."""

    def following(self, finding: Finding, proposal: Proposal) -> "Candidate":
        answers = (*self.answers, (finding, proposal)) if finding.question else self.answers
        layout = self.layout.with_columns(proposal.columns)
        return Candidate(layout, self.score + proposal.support, answers)


def candidates_of(layout: Layout, rules: Sequence[Rule], evidence: Evidence) -> list[Candidate]:
    """The layouts that the rules allow, the best first."""
    candidates = [Candidate(layout)]
    most = min(_MOST_CANDIDATES, max(3, _COLUMNS_OF_ALL_CANDIDATES // max(1, len(layout.columns))))
    for rule in rules:
        branches = []
        for candidate in candidates:
            if finding := rule(candidate.layout, evidence):
                branches += [
                    candidate.following(finding, each) for each in finding.proposals[:most]
                ]
            else:
                branches.append(candidate)
        candidates = sorted(branches, key=lambda each: -each.score)[:most]
    return candidates


def choose(candidates: Sequence[Candidate], outcome_of: Callable[[Layout], Outcome]) -> Layout:
    """The one layout that the evidence leaves, or the best of several with the same numbers.

    Otherwise this raises a question. It offers no layout that the cells contradict.
    """
    if not candidates[0].answers:
        return candidates[0].layout
    tried = [(each, _try(outcome_of, each.layout)) for each in candidates]
    # If bad cells stop them all, the first is better refused by its own name.
    possible = [pair for pair in tried if not _is_contradicted(*pair, outcome_of)] or tried
    (best, outcome), *rivals = possible
    if rivals and all(_are_alike(outcome, each) for _, each in rivals):
        return best.layout
    raise _question(possible)


def _is_contradicted(
    candidate: Candidate, outcome: Outcome | InputError, outcome_of: Callable[[Layout], Outcome]
) -> bool:
    """A gap or a slip in a few of its rows does not rule a layout out."""
    layout = candidate.layout
    for _ in range(min(_MOST_SLIPS, len(layout.sample) // _ROWS_TO_A_SLIP)):
        if isinstance(outcome, CellError) and not outcome.choices and outcome.row in layout.sample:
            layout = replace(layout, body=[row for row in layout.sample if row != outcome.row])
            outcome = _try(outcome_of, layout)
    return isinstance(outcome, InputError) and not outcome.choices


def _try(outcome_of: Callable[[Layout], Outcome], layout: Layout) -> Outcome | InputError:
    try:
        return outcome_of(layout)
    except TooLargeError:
        raise
    except InputError as error:
        return error


def _are_alike(first: Outcome | InputError, second: Outcome | InputError) -> bool:
    if isinstance(first, InputError) or isinstance(second, InputError):
        return False
    pairs = zip(first[1], second[1], strict=False)
    close = all(math.isclose(a, b, rel_tol=_SAME_NUMBER) for a, b in pairs)
    return first[0] == second[0] and len(first[1]) == len(second[1]) and close


def _question(tried: Sequence[tuple[Candidate, Outcome | InputError]]) -> CellError:
    layout, (finding, _) = tried[0][0].layout, tried[0][0].answers[0]
    labels: dict[str, str] = {}
    for candidate, outcome in tried:
        for columns, label in _choices_of(candidate, outcome):
            labels.setdefault(columns, label)
    choices = [choice(label, columns=columns) for columns, label in labels.items()][:MOST_CHOICES]
    about = finding.about or layout.columns[0]
    return layout.grid.error(about.row, about.index, finding.question, choices)


def _choices_of(candidate: Candidate, outcome: Outcome | InputError) -> list[tuple[str, str]]:
    """Values of columns=, with labels. An answer is final, so it settles what the cells ask too."""
    label = ", and ".join(proposal.label for _, proposal in candidate.answers)
    further = outcome.choices if isinstance(outcome, InputError) else ()
    if further and all(each.options.keys() == {"columns"} for each in further):
        return [(each.options["columns"], f"{label}, and {each.label}") for each in further]
    return [(candidate.layout.columns_value(), label)]
