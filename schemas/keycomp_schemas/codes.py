"""The codes of warnings and the types of problems, each with its meaning."""

from typing import Any

# What a reader is told of each kind, the most serious first.
WARNING_KINDS = {
    "inconsistent": "The results are not consistent",
    "digits_lost": "Values have more digits than can be held",
    "identical_values": "All results are identical",
    "angle_wraps": "Angles wrap round",
    "separate_groups": "Groups of laboratories have no point in common",
    "check_failed": "A table disagrees with its own numbers",
    "gum_not_validated": "The linear result does not hold",
    "unpaired_observations": "Observations may be paired",
    "merge_hides_difference": "Merging hides a difference",
    "negative_weight": "A weight is negative",
    "small_scatter": "The scatter gives too small an uncertainty",
    "cmc_not_tested": "The artefact is too unstable to test a CMC",
    "claims_less_than_source": "A laboratory claims less than its source",
    "shares_more_than_source": "A laboratory inherits more than its source has",
    "zero_sensitivity": "A sensitivity is zero",
    "similar_names": "Names are nearly the same",
    "exclusion_tie": "Another exclusion would have done as well",
    "overlapping_corrections": "Corrections overlap",
    "overlapping_transfers": "Transfer uncertainties overlap",
    "sole_contributor": "One laboratory alone sets a reference value",
    "few_laboratories": "There are few laboratories",
    "no_scatter": "A series has no scatter",
    "correlation_not_reached": "The draws fall short of a correlation",
    "too_few_draws": "There are too few draws",
    "allowance_incomplete": "Some allowances are incomplete",
    "value_assumed": "A value is assumed",
    "all_results_used": "All results tie the artefacts together",
    "dof_not_covered": "The degrees of freedom are approximate",
    "no_uncertainty": "Results have no uncertainty",
    "unlinked_point": "A point has no linking laboratory",
    "no_proficiency": "A point has no z scores",
    "unused_component": "A component has no effect",
    "unused_option": "An option has no effect",
    "untyped_components": "Components have no type",
}
IMPORT_WARNING_KINDS = {
    "skipped_row": "A row is skipped",
    "skipped_column": "A column is skipped",
    "skipped_sheet": "A sheet is skipped",
    "hidden_column": "A hidden column is skipped",
    "hidden_row": "A row is read, though it is hidden or struck out",
    "formats_not_seen": "Only the values of a workbook can be read",
    "merged_cell": "A merged cell counts once",
    "possible_total": "A component equals the total of others, and still counts",
    "encoding_assumed": "The encoding of a text file is assumed",
    "no_result": "A laboratory has an empty cell for a result",
    "missing_results": "A laboratory's file lacks some points",
    "repeated_results": "A laboratory has several results at a point",
    "filled_down": "Empty cells repeat the one above",
    "role_inferred": "A column's role follows from the numbers",
    "remark_not_used": "A remark may mean that a result should be left out",
    "names_assumed": "Names are made up for rows",
    "factor_from_title": "The coverage factor comes from the title",
    "level_from_title": "A level above the table is part of each point",
    "standard_assumed": "Uncertainties are taken to be standard ones",
    "different_artefacts": "Files name different artefacts above their tables",
    "opposite_signs": "Some files give corrections, and others errors",
    "same_file_twice": "Two files have the same numbers",
    "unit_assumed": "A file takes the unit of the others",
    "unit_converted": "A number is converted to the common unit",
    "several_units": "The points have different units",
    "digits_grouped": "A separator is read as grouping digits",
    "bound_taken": "An upper bound is read as the number itself",
    "exponent_assumed": "A power of ten holds for the value and its uncertainty",
    "footnote_mark": "A footnote mark is left off a number",
    "date_serials": "Numbers are read as a spreadsheet's dates",
    "date_skipped": "A date is not one day",
    "date_order_inferred": "The order of day and month follows from the dates",
    "points_matched": "Two names are taken as one point",
    "signature_not_checked": "A certificate's signature is not checked",
}

PROBLEM_PREFIX = "urn:keycomp:problem:"
PROBLEM_KINDS = {
    "invalid-request": "422. The request cannot be evaluated",
    "too-large": "413. The request is past a limit",
    "incomplete": "400. The body broke off",
    "unauthorized": "401. The request has no valid API key",
    "not-found": "404. There is no such route or example",
    "method-not-allowed": "405. The route does not take this method",
    "request-timeout": "408. The body stopped arriving",
    "unsupported-media-type": "415. The body is packed with something other than gzip",
    "internal": "500. There is a fault in keycomp",
    "unavailable": "503. The service is busy, or the call ran out of time",
    "stopped": "503. The call's process was killed",
}


def open_set(words: str, meanings: dict[str, str]) -> dict[str, Any]:
    """The JSON schema of text with known values. An `enum` would break clients at each new one."""
    lines = "".join(f"\n- `{code}`: {meaning}." for code, meaning in meanings.items())
    return {
        "description": f"{words} A later release may add to these:\n{lines}",
        "x-extensible-enum": list(meanings),
    }
