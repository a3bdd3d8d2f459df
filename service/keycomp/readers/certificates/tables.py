"""The tables of a certificate, and the one to read."""

from collections.abc import Iterator
from dataclasses import dataclass

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.certificates.series import Series, of_one_length, series_of, stacked
from keycomp.readers.certificates.tree import Element
from keycomp.readers.grid import choice
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.text.phrases import clipped

_NO_RESULTS = ("influenceConditions", "measurementMetaData", "relativeUncertainty")
_UNCERTAIN = ("expandedUnc", "expandedMU", "standardMU", "coverageInterval", "complex")


@dataclass(frozen=True)
class CertificateTable:
    results: list[Element]
    items: list[str]
    """The artefact of each result. Empty unless there are several."""

    @property
    def names(self) -> list[str]:
        return self.results[0].names or ["no name"]

    def columns(self, limits: Limits) -> tuple[list[Series], list[str]]:
        """Its quantities, and the artefact of each row if it has several."""
        data = [each.all("data")[0] for each in self.results]
        quantities = sum(e.name == "quantity" for each in data for e in each.descendants())
        longest = max(len(e.text.split()) for each in data for e in each.descendants())
        limits.check("max_results", longest, "entries in a list", "", "Send fewer points.")
        limits.check("max_table_cells", quantities * longest, "cells", "", "Send fewer points.")
        parts = [of_one_length(series_of(each)) for each in data]
        pairs = zip(self.items, parts, strict=False)
        return stacked(parts), [item for item, part in pairs if part for _ in part[0].numbers]


def chosen_table(root: Element, wanted: str | None) -> CertificateTable:
    tables = _tables(root)
    if not tables:
        raise InputError("The certificate has no result with an uncertainty.")
    fitting = [
        table
        for number, table in enumerate(tables, 1)
        if wanted is None or wanted.casefold() in (str(number), *map(str.casefold, table.names))
    ]
    if len(fitting) == 1:
        return fitting[0]
    choices = [
        choice(f"read {clipped(table.names[0], 100)}", sheet=str(number))
        for number, table in enumerate(tables[:MOST_CHOICES], 1)
    ]
    problem = (
        f"holds {len(tables)} tables" if fitting else f'has no table "{clipped(wanted or "")}"'
    )
    raise InputError(f"The certificate {problem}.").asking(choices)


def _tables(root: Element) -> list[CertificateTable]:
    """Results of one name that are of different items are one table."""
    by_name: dict[tuple[str, ...], list[tuple[Element, str]]] = {}
    for result, item in _results(root):
        by_name.setdefault(tuple(result.names), []).append((result, item))
    tables = []
    for group in by_name.values():
        items = [item for _, item in group]
        if all(items) and len(set(items)) == len(items) > 1:
            tables.append(CertificateTable([result for result, _ in group], items))
        else:
            tables += [CertificateTable([result], []) for result, _ in group]
    return tables


def _results(root: Element) -> Iterator[tuple[Element, str]]:
    """Each with its item's first identification, since ids differ from file to file."""
    items = {
        item.attributes.get("id"): item.text_at("identifications", "identification", "value")
        for item in root.all("administrativeData", "items", "item")
    }
    for measurement in root.all("measurementResults", "measurementResult"):
        for result in measurement.all("results", "result"):
            if (data := result.first("data")) and _is_uncertain(data):
                ids = (*result.words("refId"), *measurement.words("refId"))
                yield result, next((items[each] for each in ids if each in items), "")


def _is_uncertain(element: Element) -> bool:
    children = (child for child in element.children if child.name not in _NO_RESULTS)
    return any(child.name.startswith(_UNCERTAIN) or _is_uncertain(child) for child in children)
