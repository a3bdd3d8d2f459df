"""A solved link as the points of an answer."""

import numpy as np

from keycomp.analysis.answers import (
    Fields,
    consistencies,
    describe_test,
    expansion_of,
    quantities,
)
from keycomp.analysis.link.tables import Group, Sides, columns, scaled
from keycomp.core.arrays import Floats
from keycomp.core.estimates import Estimates
from keycomp.core.steps.linking import Linked, cross_differences
from keycomp.notices import Notices
from keycomp.wording import at

SIGNIFICANCE = 0.05


def link_points(sides: Sides, group: Group, linked: Linked, scale: Floats) -> list[Fields]:
    expansion = expansion_of(sides.link.coverage)

    def fields(estimates: Estimates, with_en: bool = False) -> list[list[Fields]]:
        return quantities(estimates.summary(expansion).unscaled(scale), with_en=with_en)

    key, key_only = (
        scaled(columns(sides.key, group.points, labs), scale)
        for labs in (group.linking, group.key_only)
    )
    in_key = sides.key[group.points[0]]
    alone = np.flatnonzero([lab not in in_key for lab in group.labs])
    names = [(group.labs[row], other) for row in alone for other in group.key_only]
    crossed = cross_differences(linked.equivalence.take(alone), key_only, expansion)
    rows = zip(
        group.points,
        fields(linked.offset),
        zip(fields(linked.differences), linked.weights.tolist(), fields(key), strict=True),
        consistencies(linked.consistency, SIGNIFICANCE),
        fields(linked.equivalence, with_en=True),
        quantities(crossed.unscaled(scale), with_en=True),
        strict=True,
    )
    points = []
    for point, offset, (differences, weights, keys), test, equivalence, pairs in rows:
        own_key = dict(zip(group.linking, keys, strict=True))
        for entry, lab in zip(equivalence, group.labs, strict=True):
            entry |= {"lab": lab, "linking": lab in own_key}
            if lab in own_key:
                entry["key"] = own_key[lab]
        for entry, (lab, other) in zip(pairs, names, strict=True):
            entry |= {"lab": lab, "other": other}
        linking = [
            {"lab": lab, "difference": difference, "weight": weight}
            for lab, difference, weight in zip(group.linking, differences, weights, strict=True)
        ]
        _warn_about(sides.notices, point, test, linking)
        points.append(
            {
                "point": point,
                "offset": offset[0],
                "linking_labs": linking,
                "consistency": test,
                "degrees_of_equivalence": equivalence,
                "cross_pairs": pairs,
            }
        )
    return points


def _warn_about(
    notices: Notices, point: str | None, test: Fields | None, linking: list[Fields]
) -> None:
    if test and not test["consistent"]:
        notices.warn(
            "inconsistent",
            f"The linking laboratories{at(point)} disagree on the offset "
            f"({describe_test(test)}). One may have changed between the comparisons.",
            point,
        )
    for entry in linking:
        if entry["weight"] < -1e-12:
            message = (
                f"{entry['lab']}{at(point)} has the weight {entry['weight']:.2g} in the offset, "
                "because it is strongly correlated with another linking laboratory."
            )
            notices.warn("negative_weight", message, point, entry["lab"])
