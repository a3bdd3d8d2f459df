"""Results that can be evaluated, but cannot be what the user meant."""

from collections.abc import Sequence

import numpy as np

from keycomp.analysis.comparison.request.table import ResultTable
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.digits import check_digits, coarsely_held
from keycomp.core.arrays import Floats, Indices
from keycomp.text.angles import full_turn
from keycomp.text.phrases import at, listed, on
from keycomp.text.warnings import Notices

_MOST_GROUPS_NAMED = 3


def check_plausible(
    table: ResultTable, stacks: Sequence[Stack], unit: str | None, notices: Notices
) -> None:
    turn = full_turn(unit or "")
    for stack in stacks:
        _check_digits(stack, notices)
        _warn_of_identical_values(stack, notices)
        if turn:
            _warn_of_wrapped_angles(stack, turn, notices)
    if len(table.points) > 1:
        _warn_of_separate_groups(table, notices)


def _check_digits(stack: Stack, notices: Notices) -> None:
    coarse = stack.has_uncertainty & coarsely_held(stack.values, stack.u)
    for point in np.flatnonzero(coarse.any(axis=1)).tolist():
        columns = np.flatnonzero(coarse[point])
        worst = columns[(np.abs(stack.values[point, columns]) / stack.u[point, columns]).argmax()]
        result, pointer = stack.results[stack.rows[point, worst]], stack.pointer(point, worst)
        check_digits(result.lab, result.point, result.value, result.u, pointer, notices)


def _by_artefact(stack: Stack) -> Floats:
    """(points, artefacts, results): the values, and NaN where there is none."""
    measured = stack.labels.on_artefact().T & stack.present[:, None, :]
    return np.where(measured, stack.values[:, None, :], np.nan)


def _warn_of_identical_values(stack: Stack, notices: Notices) -> None:
    values, counts = _by_artefact(stack), stack.present.sum(axis=1)
    lowest, highest = np.fmin.reduce(values, axis=2), np.fmax.reduce(values, axis=2)
    alike_on_each = (lowest == highest).all(axis=1)
    if not alike_on_each.any():
        return
    all_alike = alike_on_each & (lowest == lowest[:, :1]).all(axis=1)
    # Two results may be equal by chance. It takes two such coincidences to tell.
    coincidences = np.where(all_alike, counts - 1, counts - values.shape[1])
    for point in np.flatnonzero(alike_on_each & (coincidences >= 2)).tolist():
        what = f"{float(lowest[point, 0])!r}" if all_alike[point] else "identical on each artefact"
        notices.warn(
            "identical_values",
            f"All {counts[point]} results{at(stack.points[point])} are {what}. Check that no "
            "digits were rounded away on their way here, as by a cell's format or a JSON writer.",
            stack.points[point],
        )


def _warn_of_wrapped_angles(stack: Stack, turn: float, notices: Notices) -> None:
    values = _by_artefact(stack)
    span = np.fmax.reduce(values, axis=2) - np.fmin.reduce(values, axis=2)
    # On the circle, the results span all but the widest gap between them.
    angles = np.sort(values % turn, axis=2)
    round_the_back = turn + angles[:, :, 0] - np.fmax.reduce(angles, axis=2)
    gaps = np.concatenate([np.diff(angles, axis=2), round_the_back[:, :, None]], axis=2)
    wrapped = turn - np.fmax.reduce(gaps, axis=2)
    for point, artefact in np.argwhere(wrapped < span - 1e-9 * turn).tolist():
        notices.warn(
            "angle_wraps",
            f"The angles{on(stack.labels.artefacts[artefact])}{at(stack.points[point])} span "
            f"{span[point, artefact]:.4g} as they are written, but {wrapped[point, artefact]:.2g} "
            f"on the circle. They are evaluated as written, so add or subtract {turn:.15g} until "
            "they lie together.",
            stack.points[point],
        )


def _warn_of_separate_groups(table: ResultTable, notices: Notices) -> None:
    lab_of, point_of = table.participation()
    group_of = _groups_of_labs(lab_of, point_of)
    _, firsts = np.unique(group_of[lab_of], return_index=True)
    if len(firsts) == 1:
        return
    labs, points, groups = list(table.labs), list(table.points), []
    for first in np.sort(firsts)[:_MOST_GROUPS_NAMED]:
        members = np.flatnonzero(group_of == group_of[lab_of[first]])
        groups.append(f"{listed([labs[lab] for lab in members], 4)}{at(points[point_of[first]])}")
    notices.warn(
        "separate_groups",
        f"The laboratories fall into {len(firsts)} groups with no point in common, and are "
        f"compared only within those: {'; '.join(groups)}. If a point has two names, spell them "
        "alike.",
    )


def _groups_of_labs(lab_of: Indices, point_of: Indices) -> Indices:
    """A number for each laboratory, which is the same for all that a chain of points connects.

    scipy has this, but importing its graph routines would add 60 ms to a command's start-up.
    """
    group_of = np.arange(lab_of.max() + 1)
    while True:
        groups = group_of[lab_of]
        least_at_point = np.full(point_of.max() + 1, len(group_of))
        np.minimum.at(least_at_point, point_of, groups)
        if (least_at_point[point_of] == groups).all():
            return group_of
        np.minimum.at(group_of, groups, least_at_point[point_of])
        while (group_of != (merged := group_of[group_of])).any():
            group_of = merged
