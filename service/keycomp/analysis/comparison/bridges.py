"""Part of stage 4: carrying results on a replacement artefact over to the one that it replaced."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.lookup import numbered
from keycomp.core.arrays import Mask
from keycomp.core.steps.corrections import bridge_matrix
from keycomp.errors import InputError
from keycomp_schemas.comparison import Bridge


def apply_bridges(results: Results, bridges: Sequence[Bridge]) -> Results:
    labels, present, matrix = results.labels, results.present, None
    artefact_of, index_of = labels.artefact_of, numbered(labels.artefacts)
    for index, bridge in enumerate(bridges):
        old, new = index_of.get(bridge.to_artefact), index_of.get(bridge.from_artefact)
        if old is None or new is None:
            continue
        lab = labels.labs.index(bridge.lab) if bridge.lab in labels.labs else -1
        artefact_of_bridge = np.where(present & (labels.lab_of == lab), labels.artefact_of, -1)
        on_old = _judged_if_any(artefact_of_bridge == old, labels.in_doe)
        on_new = _judged_if_any(artefact_of_bridge == new, labels.in_doe)
        if not (both := on_old.any(axis=1) & on_new.any(axis=1)).all():
            point = both.argmin()
            missing = bridge.from_artefact if on_old[point].any() else bridge.to_artefact
            raise InputError(
                f'{bridge.lab} bridges the artefacts, but has no result on "{missing}"'
                f"{results.where(point)}. Add it, or choose a laboratory that measured both.",
                f"/bridges/{index}",
            )
        moved = artefact_of == artefact_of[on_new[0].argmax()]
        _require_uncertainties(results, on_old | on_new, moved, bridge)
        # Results that an earlier bridge moved go along, so the order of bridges cannot matter.
        gain = bridge_matrix(moved & present, on_old, on_new)
        matrix = np.eye(len(labels)) + gain if matrix is None else matrix + gain @ matrix
        artefact_of = np.where(moved, artefact_of[on_old[0].argmax()], artefact_of)
    if matrix is None:
        return results
    labels = replace(labels, artefact_of=artefact_of)
    return replace(results, labels=labels, estimates=results.estimates.map(matrix))


def _judged_if_any(candidates: Mask, in_doe: Mask) -> Mask:
    """Prefer the judged results, or an unjudged one would reach its laboratory's difference."""
    judged = candidates & in_doe
    return np.where(judged.any(axis=1, keepdims=True), judged, candidates)


def _require_uncertainties(results: Results, bridging: Mask, moved: Mask, bridge: Bridge) -> None:
    """The results that are carried over take on the errors of the bridging ones."""
    lacking = bridging & ~results.has_uncertainty
    lacking &= (results.has_uncertainty & moved).any(axis=1, keepdims=True)
    if lacking.any():
        point, column = np.argwhere(lacking)[0]
        raise InputError(
            f"The result of {results.stack.describe(point, column)} has no uncertainty, but "
            f'carries others over to "{bridge.to_artefact}", whose uncertainties rest on it. '
            "Add one.",
            results.stack.pointer(point, column),
        )
