"""Checks of a comparison's options against its results, before any arithmetic."""

from collections.abc import Sequence

from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.request.table import ResultTable
from keycomp.analysis.lookup import require_known
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.text.phrases import at, listed
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison
from keycomp_schemas.comparison import Correction, TransferUncertainty
from keycomp_schemas.reference import AssignedValue


def _check_participants(request: Comparison, table: ResultTable, notices: Notices) -> None:
    seen = set()
    for index, entry in enumerate(request.participants or ()):
        if entry.lab in seen:
            message = f"{entry.lab} is twice among the participants. Remove one."
            raise InputError(message, f"/participants/{index}/lab")
        seen.add(entry.lab)
    if idle := [entry.lab for entry in request.participants or () if entry.lab not in table.labs]:
        notices.warn(
            "unused_option",
            f"participants names {listed(idle)}, but no result does. Check the spelling.",
        )


def check_options(
    request: Comparison, table: ResultTable, limits: Limits, notices: Notices
) -> None:
    notices.warn_of_lookalikes(table.labs, "laboratories")
    notices.warn_of_lookalikes(table.points, "points")
    notices.warn_of_lookalikes(table.artefacts, "artefacts")
    _check_reference(request, table)
    check_matrices(request)
    _check_correlations(request, table)
    _check_traceability(request, table)
    _check_bridges(request, table, limits.max_nesting)
    placed: dict[str, Sequence[Correction | AssignedValue | TransferUncertainty] | None] = {
        "/corrections": request.corrections,
        "/reference/values": request.reference.values,
        "/transfer_uncertainties": request.transfer_uncertainties,
    }
    for pointer, entries in placed.items():
        for index, entry in enumerate(entries or ()):
            place = f"{pointer}/{index}"
            require_known(entry.point, table.points, "point", f"{place}/point")
            require_known(entry.artefact, table.artefacts, "artefact", f"{place}/artefact")
    for index, transfer in enumerate(request.transfer_uncertainties or ()):
        require_known(
            transfer.lab, table.labs, "laboratory", f"/transfer_uncertainties/{index}/lab"
        )
    _check_proficiency(request, table)
    _check_participants(request, table, notices)
    _warn_of_idle_correlations(request, notices)

    used = {correction.condition for correction in request.corrections or ()}
    if unused := sorted(table.conditions - used):
        notices.warn("unused_option", f"No correction uses the conditions {listed(unused)}.")


def _check_reference(request: Comparison, table: ResultTable) -> None:
    reference = request.reference
    for index, lab in enumerate(reference.labs or ()):
        require_known(lab, table.labs, "laboratory", f"/reference/labs/{index}")
    require_known(reference.pilot, table.labs, "laboratory", "/reference/pilot")
    for lab in reference.weights or ():
        require_known(lab, table.labs, "laboratory", "/reference/weights")
    if reference.labs:
        named = set(reference.labs)
        for index in table.marked_in_reference:
            if (result := request.results[index]).lab not in named:
                raise InputError(
                    f"{result.lab}{at(result.point)} is marked in_reference, but is not in "
                    "reference.labs. Add it there, or remove the mark.",
                    f"/results/{index}/in_reference",
                )


def check_matrices(request: Comparison) -> None:
    reference, method = request.reference, METHODS[request.reference.method]
    if "sensitivity" in request.matrices and (reference.sampled or not method.weighted_sum):
        raise InputError(
            f"This {reference.method} is not a weighted sum of the results, so it has no "
            "sensitivity matrix. Remove sensitivity from include.",
            "/include",
        )
    refits_the_uncertainty = reference.conventions or not method.fixed_weights
    if request.matrices and reference.leave_one_out and refits_the_uncertainty:
        culprit = next(iter(reference.conventions), reference.method)
        raise InputError(
            f"With leave_one_out, {culprit} fits another model for each laboratory, so "
            "there are no joint matrices. Remove them from include.",
            "/include",
        )


def _check_proficiency(request: Comparison, table: ResultTable) -> None:
    seen = set()
    for index, entry in enumerate(request.proficiency or ()):
        require_known(entry.point, table.points, "point", f"/proficiency/{index}/point")
        if entry.point in seen:
            message = f"proficiency has two entries{at(entry.point)}. Remove one."
            raise InputError(message, f"/proficiency/{index}")
        seen.add(entry.point)


def _check_correlations(request: Comparison, table: ResultTable) -> None:
    seen = set()
    for index, entry in enumerate(request.correlations or ()):
        place = f"/correlations/{index}"
        for side, lab in enumerate(entry.labs):
            require_known(lab, table.labs, "laboratory", f"{place}/labs/{side}")
        require_known(entry.point, table.points, "point", f"{place}/point")
        if entry.labs[0] == entry.labs[1]:
            message = f"{entry.labs[0]} is correlated with itself. Use same_lab_correlation."
            raise InputError(message, f"{place}/labs")
        key = (frozenset(entry.labs), entry.point)
        if key in seen:
            message = f"{listed(entry.labs)} have two correlations{at(entry.point)}. Remove one."
            raise InputError(message, place)
        seen.add(key)


def _check_traceability(request: Comparison, table: ResultTable) -> None:
    seen = set()
    for index, entry in enumerate(request.traceability or ()):
        place = f"/traceability/{index}"
        require_known(entry.lab, table.labs, "laboratory", f"{place}/lab")
        require_known(entry.point, table.points, "point", f"{place}/point")
        if entry.source not in table.labs and entry.shared_uncertainty is None:
            raise InputError(
                f'The source "{entry.source}" is not in the results. Correct the name, or give '
                f"the shared_uncertainty that {entry.lab} inherits from it.",
                f"{place}/source",
            )
        if (entry.lab, entry.point) in seen:
            raise InputError(
                f"{entry.lab} has two sources{at(entry.point)}. Keep one, and state the other "
                "under correlations.",
                place,
            )
        seen.add((entry.lab, entry.point))


def _check_bridges(request: Comparison, table: ResultTable, max_nesting: int) -> None:
    replaced: dict[str, str] = {}
    for index, bridge in enumerate(request.bridges or ()):
        place = f"/bridges/{index}"
        require_known(bridge.lab, table.labs, "laboratory", f"{place}/lab")
        require_known(bridge.from_artefact, table.artefacts, "artefact", f"{place}/from_artefact")
        require_known(bridge.to_artefact, table.artefacts, "artefact", f"{place}/to_artefact")
        if bridge.from_artefact in replaced:
            raise InputError(
                f'Two bridges lead from "{bridge.from_artefact}". Keep one, or leave both out and '
                "let the artefacts be fitted together.",
                place,
            )
        oldest = bridge.to_artefact
        for _ in range(max_nesting):
            oldest = replaced.get(oldest, oldest)
        if oldest in replaced:
            message = f"The chain of bridges is longer than the {max_nesting} of max_nesting."
            raise InputError(message, place)
        if oldest == bridge.from_artefact:
            message = f'The bridges lead from "{oldest}" back to itself. Remove one.'
            raise InputError(message, place)
        replaced[bridge.from_artefact] = bridge.to_artefact


def _warn_of_idle_correlations(request: Comparison, notices: Notices) -> None:
    tied = [lab for entry in request.correlations or () for lab in entry.labs]
    tied += [lab for entry in request.traceability or () for lab in (entry.lab, entry.source)]
    if not tied:
        return
    lacking = {result.lab for result in request.results if not result.has_uncertainty}
    if idle := [lab for lab in dict.fromkeys(tied) if lab in lacking]:
        notices.warn(
            "unused_option",
            f"Correlations and traceability do not touch the results of {listed(idle)} that have "
            "no uncertainty.",
        )
