"""What a job hands back: an answer or a problem document, as bytes with their status."""

import traceback
from dataclasses import dataclass

from pydantic import BaseModel
from pydantic_core import to_json

from keycomp.errors import InputError, Mistake, problem
from keycomp_schemas.problem import Fault, Problem

PROBLEM_TYPE = "application/problem+json"

_ADVICE = {
    Mistake.EMPTY_JSON: "Send the request as JSON: curl -d @request.json",
    Mistake.JSON_NOT_UNICODE: "A spreadsheet goes to /v1/import first.",
    Mistake.JSON_AS_TABLE: "Post it to the route that is to evaluate it.",
    Mistake.FORM_AS_TABLE: (
        "Its Content-Type is missing. Send the file's bytes as the body "
        "(curl --data-binary @FILE), or the form as it is (curl -F file=@FILE)."
    ),
    Mistake.NUMBER_OF_FILES: "Send each as a part named file.",
    Mistake.TOO_MANY_MATRIX_CELLS: "/v1/degrees-of-equivalence gives no pairs.",
}


@dataclass(frozen=True)
class Reply:
    body: bytes
    status: int = 200
    media_type: str = "application/json"
    failure: str | None = None
    """For the log: where a bug struck, with none of the data."""


def answer_reply(answer: BaseModel) -> Reply:
    """An answer as JSON. Optional parts that do not apply were never set, and are left out."""
    return Reply(answer.__pydantic_serializer__.to_json(answer, exclude_unset=True))


def plain_refusal(
    status: int, kind: str, title: str, message: str, failure: str | None = None
) -> Reply:
    """A problem document with one message, which is about no particular field."""
    document = problem(status, kind, title, [Fault(pointer="", message=message)])
    return _problem_reply(document, failure)


def error_reply(error: Exception) -> Reply:
    """The refusal that an `InputError` describes, or a 500 for any other error."""
    if isinstance(error, InputError):
        if error.mistake:
            error.reword(f"{error.lead} {_ADVICE[error.mistake]}")
        return _problem_reply(error.problem)
    # An exception's text may quote results, so only its type and place are kept.
    frames = traceback.walk_tb(error.__traceback__)
    place = " > ".join(f"{frame.f_globals.get('__name__')}:{line}" for frame, line in frames)
    message = "This is a fault in keycomp. Report it with the X-Request-ID of this answer."
    failure = f"{type(error).__name__} at {place}"
    return plain_refusal(500, "internal", "Internal error", message, failure)


def _problem_reply(document: Problem, failure: str | None = None) -> Reply:
    fields = document.model_dump(exclude_none=True, exclude={"layouts"})
    if document.layouts:
        # A skipped column keeps its null role, as it does in an answer.
        fields["layouts"] = [layout.model_dump(exclude_unset=True) for layout in document.layouts]
    return Reply(to_json(fields), document.status, PROBLEM_TYPE, failure)
