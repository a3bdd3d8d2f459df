"""The styles of an ods, as far as they change what a cell shows."""

from keycomp.readers.formats.archive import Attributes
from keycomp.readers.formats.formatting import Run
from keycomp.readers.formats.number_formats import unit_as_text

_LONGEST_CHAIN = 20


class Styles:
    """Collects the styles as the XML goes by. Each inherits what it does not set."""

    def __init__(self) -> None:
        self._name, self._in_literal = "", False
        self._parents: dict[str, str] = {}
        self._set: dict[tuple[str, str], str] = {}
        self._units: dict[str, str] = {}
        self._elaborate: set[str] = set()

    def start(self, name: str, attributes: Attributes) -> None:
        self._in_literal = name in ("text", "currency-symbol")
        if name == "style" or name.endswith("-style"):
            self._name = attributes.get("style:name", "")
            self._parents[self._name] = attributes.get("style:parent-style-name", "")
        if self._name and (name in ("style", "text-properties")):
            self._set |= {(self._name, key): value for key, value in attributes.items()}
        is_conditional = attributes.get("style:condition", "value()>=0") != "value()>=0"
        if is_conditional or "number:display-factor" in attributes:
            self._elaborate.add(self._name)

    def text(self, text: str) -> None:
        if self._in_literal and (unit := unit_as_text(text.strip())):
            self._units[self._name] = unit
        elif self._in_literal and not set(text).isdisjoint("√<>≤≥"):
            self._elaborate.add(self._name)

    def end(self) -> None:
        self._in_literal = False

    def _get(self, style: str, key: str) -> str | None:
        for _ in range(_LONGEST_CHAIN):
            if not style or (style, key) in self._set:
                break
            style = self._parents.get(style, "")
        return self._set.get((style, key))

    def run(self, text: str, styles: list[str]) -> Run:
        """Text in these styles, of which the last is the innermost."""

        def get(key: str) -> str | None:
            return next(filter(None, (self._get(style, key) for style in reversed(styles))), None)

        raised = (get("style:text-position") or "0").startswith(("super", *"123456789"))
        struck = get("style:text-line-through-style") not in (None, "none")
        return Run(
            text, raised, struck, (get("style:font-name") or "").rstrip("0123456789") == "Symbol"
        )

    def unit(self, style: str) -> str | None:
        return self._units.get(self._get(style, "style:data-style-name") or "")

    def is_elaborate(self, style: str) -> bool:
        """Whether its number format scales, or depends on the number."""
        return self._get(style, "style:data-style-name") in self._elaborate
