"""The chains of traceability that start at some laboratories."""

from collections.abc import Mapping, Sequence

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.text.phrases import at
from keycomp_schemas.comparison import Traceability

# Each dependent laboratory's link, with its index in the request.
Links = Mapping[str, tuple[int, Traceability]]


def links_from(labs: Sequence[str], entries: Links, limits: Limits) -> list[Traceability]:
    """The links on the chains that start at `labs`. Refuses a cycle, and too long a chain."""
    links: dict[str, Traceability] = {}
    for lab in filter(entries.__contains__, labs):
        chain = [lab]
        while chain[-1] in entries:
            index, link = entries[chain[-1]]
            if link.source in chain:
                cycle = " → ".join([*chain[chain.index(link.source) :], link.source])
                raise InputError(
                    f"Traceability runs in a cycle{at(link.point)}: {cycle}. Remove one link.",
                    f"/traceability/{index}",
                )
            if len(chain) > limits.max_nesting:
                what = f"links in the traceability of {lab}"
                limits.check("max_nesting", len(chain), what, "/traceability", "Shorten it.")
            links[link.lab] = link
            chain.append(link.source)
    return list(links.values())


def passed_on(entries: Links) -> dict[str, float]:
    """The largest stated part that anyone inherits from each source."""
    largest: dict[str, float] = {}
    for _, link in entries.values():
        if link.shared_uncertainty:
            largest[link.source] = max(link.shared_uncertainty, largest.get(link.source, 0.0))
    return largest
