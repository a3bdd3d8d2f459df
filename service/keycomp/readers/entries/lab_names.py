"""One spelling for each laboratory."""

from collections import Counter

from keycomp.readers.tables.table import Entry
from keycomp.text.phrases import listed
from keycomp.text.warnings import Notices, normalised_name


def spell_labs_alike(results: list[Entry], notices: Notices) -> None:
    """Give each laboratory its commonest spelling, and warn of any that then has repeats."""
    commonest: dict[str, str] = {}
    spelling = {
        lab: commonest.setdefault(normalised_name(lab, ignore_case=True), lab)
        for lab, _ in Counter(result["lab"] for result in results).most_common()
    }
    for result in results:
        if (lab := spelling[result["lab"]]) != result["lab"]:
            notices.warn("similar_names", f'"{result["lab"]}" is read as "{lab}".', lab=lab)
            result["lab"] = lab
    repeated = Counter((result["lab"], result.get("point")) for result in results)
    if labs := list(dict.fromkeys(lab for (lab, _), count in repeated.items() if count > 1)):
        notices.warn(
            "repeated_results",
            f"There are several results at a point from {listed(labs)}. "
            "To evaluate them, set same_lab_correlation, or use linear_trend.",
        )
