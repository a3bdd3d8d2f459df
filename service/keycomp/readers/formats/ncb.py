"""The configuration files of the NIST Consensus Builder: one key=list on each line."""

import re
from typing import Any

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.grid import tidy
from keycomp.requests.validation import validate_request
from keycomp.text.numerals import numeral, plain
from keycomp.text.phrases import clipped
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison

_UNSET = ("", "na", "null")


def is_ncb(text: str) -> bool:
    return bool(re.search(r"(?im)^[ \t]*(NICOB version|lablabels|mean)[ \t]*=", text[:5000]))


def read_ncb(text: str, notices: Notices, limits: Limits) -> Comparison:
    lines = _Lines(text, notices)
    values = lines.numbers("mean", None)
    limits.check("max_results_per_point", len(values), "results", "", "")
    if not values or not lines.has("se"):
        raise InputError("The .ncb file needs a line mean= and a line se=, each with numbers.")
    count = len(values)
    labels = lines.items("lablabels", count)
    if not labels:
        message = "The file names no laboratories, so they are L1, L2 and so on."
        notices.warn("names_assumed", message)
        labels = [f"L{number + 1}" for number in range(count)]
    dofs = lines.numbers("df", count) or [None] * count

    results = []
    for label, value, u, dof in zip(labels, values, lines.numbers("se", count), dofs, strict=True):
        result: dict[str, Any] = {"lab": label, "value": value, "standard_uncertainty": u}
        if plain(label).startswith("-"):
            result |= {"lab": label[1:].strip(), "in_reference": False}
        if dof is not None:
            result["dof"] = dof
        results.append(result)
    return validate_request(Comparison, {"results": results} | _options(lines, notices), limits)


def _options(lines: "_Lines", notices: Notices) -> dict[str, Any]:
    """The settings that keycomp has too. The others are skipped, with a warning."""
    request: dict[str, Any] = {}
    if unit := lines.take("units"):
        request["unit"] = unit.strip('"')
    if coverage := lines.numbers("coverage", 1):
        request["coverage"] = {"probability": coverage[0]}
    if lines.take("loodoe").lower() == "true":
        request["reference"] = {"leave_one_out": True}
    for ignored in ("nicob version", "doe"):
        lines.take(ignored)
    for key, (number, setting) in lines.settings.items():
        if setting.lower() not in _UNSET:
            message = (
                f"Line {number} ({clipped(key)}) is skipped: it tunes a method of that program."
            )
            notices.warn("skipped_row", message)
    return request


class _Lines:
    """The file's settings by key. Taking one removes it, so what is left was not used."""

    def __init__(self, text: str, notices: Notices) -> None:
        self.settings: dict[str, tuple[int, str]] = {}
        self.line_of: dict[str, int] = {}
        for number, line in enumerate(text.splitlines(), 1):
            key, equals, setting = (tidy(part) or "" for part in line.partition("="))
            key = key.lower()
            if number > 1000 and (key or equals):
                raise InputError("This is too long for a .ncb file.")
            if equals and key in self.settings:
                raise InputError(f"Line {number} sets {clipped(key)} again. Remove one of the two.")
            if equals:
                self.settings[key], self.line_of[key] = (number, setting), number
            elif key:
                notices.warn("skipped_row", f"Line {number} is skipped: it has no key=value.")

    def has(self, key: str) -> bool:
        return self.settings.get(key, (0, ""))[1].lower() not in _UNSET

    def take(self, key: str) -> str:
        setting = self.settings.pop(key, (0, ""))[1]
        return "" if setting.lower() in _UNSET else setting

    def items(self, key: str, count: int | None) -> list[str]:
        setting = self.take(key).removesuffix(",")
        items = [item.strip(' "') for item in setting.split(",")] if setting else []
        if items and count not in (None, len(items)):
            raise InputError(
                f"Line {self.line_of[key]}: {key} has {len(items)} entries where {count} "
                "are needed. Commas separate them, so write decimals with a point."
            )
        return items

    def numbers(self, key: str, count: int | None) -> list[float | None]:
        numbers: list[float | None] = []
        for item in self.items(key, count):
            number = numeral(item)
            if key == "df" and item.lower() in ("inf", "infinity", *_UNSET):
                numbers.append(None)
            elif number and "point" in number.readings:
                numbers.append(float(number.readings["point"]))
            else:
                raise InputError(f'Line {self.line_of[key]}: "{clipped(item)}" is not a number.')
        return numbers
