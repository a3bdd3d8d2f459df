"""Errors, as RFC 9457 problem documents."""

from typing import Any

from pydantic import Field

from keycomp_schemas.base import Output
from keycomp_schemas.codes import PROBLEM_KINDS, PROBLEM_PREFIX, open_set
from keycomp_schemas.layouts import TableLayout

_TYPES = {PROBLEM_PREFIX + kind: meaning for kind, meaning in PROBLEM_KINDS.items()}


class Fault(Output):
    """One thing that is wrong with a request."""

    pointer: str
    """A JSON pointer into the request. Empty for the whole body, a file or the query."""
    message: str
    """What is wrong, and the remedy."""
    cell: str | None = None
    """The cell of an imported table, such as C7."""
    parameter: str | None = None
    """The query parameter that is wrong, or that would settle the matter."""
    file: str | None = None
    """Which of several imported files it is in."""


class Choice(Output):
    """One answer to a question about a file."""

    label: str
    """The answer, in words."""
    options: dict[str, Any]
    """The options of the import that carry it out. Add them to those already given."""


class Question(Output):
    """Something that a file leaves open, and only its user can settle."""

    text: str
    """What is open."""
    file: str | None = None
    """Which of several files it is about."""
    cell: str | None = None
    """The cell that it is about, such as C7."""
    choices: list[Choice]
    """The answers that the cells allow, the likeliest first."""


class Problem(Output):
    """Why a request was not answered."""

    type: str = Field(json_schema_extra=open_set("A URI for the kind of problem.", _TYPES))
    """A URI for the kind of problem."""
    title: str
    """The kind of problem, in words."""
    status: int
    """The HTTP status."""
    detail: str
    """The first fault, and how many follow."""
    errors: list[Fault]
    """Each fault with its place."""
    layouts: list[TableLayout] | None = None
    """For tables that were opened: their layouts, as far as they were found."""
    questions: list[Question] | None = None
    """If options of the import can settle the matter: what to ask the user."""
