"""What the service says of itself."""

from typing import Literal

from keycomp_schemas.base import Output

RequestKind = Literal["comparison", "link", "budget"]


class Health(Output):
    """The service is up."""

    status: Literal["ok"]
    """Always ok."""
    version: str
    """The version of keycomp."""


class Example(Output):
    """A published comparison, link, network or budget."""

    name: str
    """Its name under /v1/examples/."""
    title: str
    """What it is."""
    kind: RequestKind
    """The kind of request. A network counts as a link, and its `route` tells it apart."""
    route: str
    """Where to post it."""
    source: str
    """The report that its figures come from."""
