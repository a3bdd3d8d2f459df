"""Traceability: who inherits what from whom, in either scope."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.request.stacks import Stack
from keycomp.analysis.lookup import numbered
from keycomp.core.arrays import Floats
from keycomp.core.coverage import Summary
from keycomp.core.steps.traceability import shared_variance
from keycomp.errors import InputError
from keycomp.wording import at
from keycomp_schemas.comparison import Traceability


def inherited_covariance(plan: Plan, stack: Stack) -> Floats | None:
    """Between the stack's laboratories, in the user's unit. None if it does not enter here."""
    links = _links(plan, stack)
    if not links:
        return None
    labs = stack.layout.labs
    index_of = numbered([*labs, *(link.source for link in links)])
    u = np.full((len(stack.points), len(index_of)), np.inf)
    # Of a laboratory's several results, the smallest uncertainty is what all can share.
    u[:, : len(labs)] = np.minimum.reduceat(stack.u, stack.layout.starts, axis=1)
    _warn_of_claims(plan, stack, links, index_of, u)
    if plan.request.traceability_scope != "full":
        return None

    stated = {
        index_of[link.lab]: link.shared_uncertainty
        for link in links
        if link.shared_uncertainty is not None
    }
    source_of = {index_of[link.lab]: index_of[link.source] for link in links}
    shared = shared_variance(u, source_of, stated)[:, : len(labs), : len(labs)]
    if np.isinf(shared).any():
        point, first, second = np.argwhere(np.isinf(shared))[0]
        raise InputError(
            f"{labs[first]} and {labs[second]} share a source that has no result"
            f"{at(stack.points[point])}. Give the shared_uncertainty that each inherits there.",
            "/traceability",
        )
    return shared


def with_direct_pairs(plan: Plan, stack: Stack, pairs: Summary, u: Floats) -> Summary:
    """The shortcut of APMP.EM-K9: u² = |uᵢ² − uⱼ²| for a laboratory and its source."""
    index_of = numbered(stack.layout.labs)
    pair_u = pairs.standard_uncertainty.copy()
    for link in _links(plan, stack):
        if link.lab not in index_of or link.source not in index_of:
            continue
        lab, source = index_of[link.lab], index_of[link.source]
        shared = u[:, source] if link.shared_uncertainty is None else link.shared_uncertainty
        variance = (u[:, lab] ** 2 - shared**2) + (u[:, source] ** 2 - shared**2)
        variance[np.abs(variance) < 1e-14 * u[:, lab] ** 2] = 0.0
        pair_u[:, lab, source] = pair_u[:, source, lab] = np.sqrt(np.abs(variance))
        if plan.expansion.factor is None:
            for point in np.flatnonzero(np.isfinite(pairs.dof[:, lab, source])):
                plan.notices.warn(
                    "dof_not_covered",
                    f"The pair of {link.lab} and {link.source}{at(stack.points[point])} keeps the "
                    "degrees of freedom that it would have if they were independent.",
                    stack.points[point],
                    link.lab,
                )
    return replace(pairs, standard_uncertainty=pair_u)


def _links(plan: Plan, stack: Stack) -> list[Traceability]:
    """The links on the chains that start at the stack's laboratories."""
    point = stack.points[0]
    entries = {entry.lab: (index, entry) for index, entry in plan.traceability.at(point)}
    links: dict[str, Traceability] = {}
    for lab in stack.layout.labs if entries else ():
        chain = [lab]
        while chain[-1] in entries:
            index, link = entries[chain[-1]]
            if link.source in chain:
                cycle = " → ".join([*chain[chain.index(link.source) :], link.source])
                raise InputError(
                    f"Traceability runs in a cycle{at(link.point)}: {cycle}. Remove one link.",
                    f"/traceability/{index}",
                )
            if len(chain) > plan.limits.max_nesting:
                what = f"links in the traceability of {lab}"
                plan.limits.check("max_nesting", len(chain), what, "/traceability", "Shorten it.")
            links[link.lab] = link
            chain.append(link.source)
    return list(links.values())


def _warn_of_claims(
    plan: Plan, stack: Stack, links: list[Traceability], index_of: dict[str, int], u: Floats
) -> None:
    by_lab = u.T.tolist()
    for link in links:
        lab, name, shared = link.lab, link.source, link.shared_uncertainty or 0.0
        rows = zip(stack.points, by_lab[index_of[lab]], by_lab[index_of[name]], strict=True)
        for point, own, source in rows:
            least = source if own < source < np.inf else shared
            if own < least:
                plan.notices.warn(
                    "claims_less_than_source",
                    f"{lab} claims a standard uncertainty of {own:g}{at(point)}, less than the "
                    f"{least:g} of its source {name}. Ask how it is traceable.",
                    point,
                    lab,
                )
            if shared > source:
                plan.notices.warn(
                    "shares_more_than_source",
                    f"{lab} inherits {shared:g}{at(point)}, more than the {source:g} that its "
                    f"source {name} claims. Check shared_uncertainty.",
                    point,
                    lab,
                )
