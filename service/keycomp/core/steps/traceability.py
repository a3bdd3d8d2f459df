"""The variance that laboratories share through their sources."""

from collections.abc import Mapping

import numpy as np

from keycomp.core.arrays import Floats, Mask, outer


def shared_variance(
    uncertainty: Floats,
    source_of: Mapping[int, int],
    stated: Mapping[int, float],
    passed_on: Floats,
) -> Floats:
    """The variance that each two laboratories share, as (points, labs, labs).

    The diagonal holds the least that one laboratory's results share. `passed_on` has one entry a
    laboratory, and `uncertainty` further columns for their sources. It is infinite for one that
    took no part, and so is any covariance that would need it. An heir takes the oldest part of
    its source's error first, so from a far source it has the smallest of the stated parts and of
    the uncertainties on the way.
    """
    points, count = len(uncertainty), len(passed_on)
    within_lab = np.minimum(uncertainty[:, :count], passed_on)
    whole, never = np.full(points, np.inf), np.zeros(points, dtype=bool)
    # For each source: its heirs, how much of its error each has, and whether that is a stated part.
    heirs: dict[int, list[tuple[int, Floats, Mask]]] = {}
    depth: dict[int, int] = {}
    for lab in range(count):
        chain, least_stated, least_u = [lab], np.inf, whole
        while chain[-1] in source_of:
            least_stated = min(least_stated, stated.get(chain[-1], np.inf))
            chain.append(source := source_of[chain[-1]])
            least_u = np.minimum(least_u, uncertainty[:, source])
            part = np.minimum(least_u, least_stated)
            if source not in heirs:
                # A source that took part has the whole of its own error.
                heirs[source] = [(source, whole, never)] if source < count else []
            heirs[source].append(
                (lab, part, never if least_stated == np.inf else part == least_stated)
            )
            within_lab[:, lab] = np.maximum(within_lab[:, lab], np.where(part < np.inf, part, 0.0))
        depth |= {link: index for index, link in enumerate(reversed(chain))}

    shared = np.zeros((points, count, count))
    # Far sources first, so that the nearest common one has the last word.
    for source in sorted(heirs, key=depth.__getitem__):
        labs, parts, is_stated = (np.array(column).T for column in zip(*heirs[source], strict=True))
        block = np.square(np.minimum(parts[:, :, None], parts[:, None, :]))
        if is_stated.any():
            block = np.where(outer(is_stated), outer(parts), block)
        shared[:, labs[:, None], labs] = block
    np.einsum("pii->pi", shared)[:] = np.square(within_lab)
    return shared


def direct_pair_variance(
    independent: Floats, of_the_two: Floats, heir: Floats, source: Floats, shared: Floats
) -> Floats:
    """The shortcut of APMP.EM-K9, for pairs of a laboratory and its source.

    `of_the_two` is what the two laboratories give to the `independent` variance. It is replaced by
    |u²_heir + u²_source − 2 shared|, and all else stays.
    """
    terms = 1e-14 * (independent + heir + source)
    others, replaced = independent - of_the_two, np.abs(heir + source - 2 * shared)
    return np.where(others > terms, others, 0.0) + np.where(replaced > terms, replaced, 0.0)
