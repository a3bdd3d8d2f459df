"""A solved link as the points of an answer."""

from itertools import accumulate, pairwise

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.link.sides import Group, LinkSides, scaled
from keycomp.analysis.quantities import (
    consistency_fields,
    coverage_rule,
    describe_test,
    quantity_fields,
)
from keycomp.core.arrays import Floats
from keycomp.core.coverage import CoverageRule, Summary
from keycomp.core.effective_dof import dof_of_sum
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import ZERO_WEIGHT
from keycomp.core.steps.linking import Linked
from keycomp.text.phrases import at
from keycomp.text.warnings import Notices

SIGNIFICANCE = 0.05


def link_points(sides: LinkSides, group: Group, linked: Linked, scale: Floats) -> list[Fields]:
    coverage = coverage_rule(sides.link.coverage)

    def summary(estimates: Estimates) -> Summary:
        return estimates.summary(coverage).unscaled(scale)

    equivalences = summary(linked.equivalence)
    rows = zip(
        group.points,
        quantity_fields(summary(linked.offset)),
        quantity_fields(summary(linked.differences), group.linking),
        quantity_fields(summary(scaled(group.key, scale)), group.linking),
        consistency_fields(linked.consistency, SIGNIFICANCE),
        quantity_fields(equivalences, group.present, with_en=True, lab=group.labs),
        _cross_pairs(sides, group, equivalences, coverage),
        strict=True,
    )
    points = []
    for row, (point, [offset], differences, keys, test, equivalence, pairs) in enumerate(rows):
        labs, weights = sides.linking(point), linked.weights[row, group.linking[row]].tolist()
        key_of = dict(zip(labs, keys, strict=True))
        for entry in equivalence:
            entry["linking"] = entry["lab"] in key_of
            if entry["linking"]:
                entry["key"] = key_of[entry["lab"]]
        linking = [
            {"lab": lab, "difference": difference, "weight": weight}
            for lab, difference, weight in zip(labs, differences, weights, strict=True)
        ]
        _warn_about(sides.notices, point, test, linking)
        points.append(
            {
                "point": point,
                "offset": offset,
                "linking_labs": linking,
                "consistency": test,
                "degrees_of_equivalence": equivalence,
                "cross_pairs": pairs,
            }
        )
    return points


def _cross_pairs(
    sides: LinkSides, group: Group, linked: Summary, coverage: CoverageRule
) -> list[list[Fields]]:
    """Each regional-only laboratory's linked value minus each key-only one's result."""
    pairs: list[tuple[int, int, str]] = []
    counts = []
    for row, (point, present) in enumerate(zip(group.points, group.present.tolist(), strict=True)):
        others, in_key = sides.key_only(point), sides.key[point]
        alone = [c for c, lab in enumerate(group.labs) if present[c] and lab not in in_key]
        pairs += [(row, column, other) for column in alone for other in others]
        counts.append(len(alone) * len(others))
    if not pairs:
        return [[] for _ in counts]
    rows, columns, names = (list(each) for each in zip(*pairs, strict=True))
    value, u, dof = np.array([sides.key[group.points[row]][name] for row, _, name in pairs]).T
    variances = [np.square(linked.standard_uncertainty[rows, columns]), np.square(u)]
    dof = dof_of_sum(variances, [linked.dof[rows, columns], dof])[None]
    difference, u = linked.value[rows, columns] - value, np.sqrt(variances[0] + variances[1])
    summary = Summary(difference[None], u[None], coverage.coverage_factor(dof), dof)
    [flat] = quantity_fields(
        summary, with_en=True, lab=[group.labs[c] for c in columns], other=names
    )
    return [flat[start:end] for start, end in pairwise([0, *accumulate(counts)])]


def _warn_about(
    notices: Notices, point: str | None, test: Fields | None, linking: list[Fields]
) -> None:
    if test and not test["consistent"]:
        notices.warn(
            "inconsistent",
            f"The linking laboratories{at(point)} disagree on the offset "
            f"({describe_test(test['chi_squared'], test['dof'], test['p_value'])}). One may have "
            "changed between the comparisons.",
            point,
        )
    for entry in linking:
        if entry["weight"] < -ZERO_WEIGHT:
            message = (
                f"{entry['lab']}{at(point)} has the weight {entry['weight']:.2g} in the offset, "
                "because it is strongly correlated with another linking laboratory."
            )
            notices.warn("negative_weight", message, point, entry["lab"])
