"""The text of a Word document as it reads with its tracked changes accepted."""

from collections.abc import Mapping

from keycomp.readers.formats.archive import Attributes
from keycomp.readers.formats.docx_styles import Properties, attribute, property_in
from keycomp.readers.formats.formatting import Run
from keycomp.readers.formats.symbol_font import in_symbol_font

_SIGNS = {"br": "\n", "tab": " ", "noBreakHyphen": "-", "rad": "√", "den": "/"}


class Text:
    """Collects `runs` as the XML goes by."""

    def __init__(self, styles: Mapping[str, Properties]) -> None:
        self.styles = styles
        self.runs: list[Run] = []
        self.of_paragraph, self.properties = Properties(), Properties()
        self.reading = self.in_exponent = False
        self.brackets: list[dict[str, str]] = []
        """Of each pair that is open in an equation."""

    def start(self, name: str, attributes: Attributes) -> None:
        self.reading = name == "t"
        self.in_exponent |= name == "sup"
        if name in ("p", "pStyle"):
            self.of_paragraph = self.styles.get(attribute(attributes, "val"), {})
        elif name in ("r", "rStyle"):
            self.properties = self.of_paragraph | self.styles.get(attribute(attributes, "val"), {})
        elif name == "sym":
            self._add(in_symbol_font(chr(int(attribute(attributes, "char") or "3F", 16) & 0xFF)))
        elif name in _SIGNS:
            self._add(_SIGNS[name])
        elif name in ("d", "begChr", "endChr", "e"):
            self._start_in_equation(name, attributes)
        else:
            self.properties.update(property_in(name, attributes))

    def _start_in_equation(self, name: str, attributes: Attributes) -> None:
        if name == "d":
            self.brackets.append({"begChr": "(", "endChr": ")"})
        elif self.brackets and name == "e":
            self._add(self.brackets[-1].pop("begChr", ""))
        elif self.brackets:
            self.brackets[-1][name] = attribute(attributes, "val")

    def text(self, text: str) -> None:
        if self.reading:
            self._add(in_symbol_font(text) if self.properties.get("symbol") else text)

    def end(self, name: str) -> None:
        self.reading, self.in_exponent = False, self.in_exponent and name != "sup"
        if name == "d" and self.brackets:
            self._add(self.brackets.pop()["endChr"])
        elif name in ("r", "pPr"):
            self.properties = dict(self.of_paragraph)
        elif name == "p":
            self.runs.append(Run("\n"))

    def _add(self, text: str) -> None:
        is_on = self.properties.get
        if not is_on("vanish"):
            raised, struck = (
                is_on("raised") or self.in_exponent,
                is_on("strike") or is_on("dstrike"),
            )
            self.runs.append(Run(text, raised, bool(struck)))

    def take(self) -> list[Run]:
        runs, self.runs = self.runs, []
        return runs
