"""The covariance that laboratories share through their sources."""

from collections.abc import Mapping

import numpy as np

from keycomp.core.arrays import Floats, outer


def shared_variance(
    uncertainty: Floats, source_of: Mapping[int, int], stated: Mapping[int, float]
) -> Floats:
    """Covariance between laboratories, (points, labs, labs), with zeros on the diagonal.

    `uncertainty` is infinite for a source that took no part, and so is any covariance that would
    need it. Along a chain of sources, the smallest inherited part is what is passed on.
    """
    points, count = uncertainty.shape
    depth = dict.fromkeys(range(count), 0)
    heirs: dict[int, list[tuple[int, float]]] = {}
    for lab in source_of:
        link, part = lab, np.inf
        while link in source_of:
            link, part = source_of[link], min(part, stated.get(link, np.inf))
            heirs.setdefault(link, [(link, np.inf)]).append((lab, part))
            depth[lab] += 1

    shared = np.zeros((points, count, count))
    # Far sources first, so that the nearest common one has the last word.
    for source in sorted(heirs, key=depth.__getitem__):
        labs = np.array([lab for lab, _ in heirs[source]])
        parts = np.array([part for _, part in heirs[source]])
        is_stated = np.isfinite(parts)
        inherited = np.where(is_stated, parts, uncertainty[:, source, None])
        smaller = np.square(np.minimum(parts[:, None], parts[None, :]))
        block = np.where(is_stated[:, None] != is_stated[None, :], smaller, outer(inherited))
        shared[:, labs[:, None], labs] = block
    shared[:, np.arange(count), np.arange(count)] = 0.0
    return shared
