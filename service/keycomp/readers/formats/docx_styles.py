"""The properties of Word's text that change what a reader sees, and the styles that set them."""

from keycomp.readers.formats.archive import Attributes, walk

# Those that are set, on or off: raised, strike, dstrike, vanish and symbol.
Properties = dict[str, bool]
_OFF = ("0", "false", "off")
_LONGEST_CHAIN = 20


def attribute(attributes: Attributes, name: str) -> str:
    """An attribute under any prefix."""
    return next((text for key, text in attributes.items() if key.rpartition(":")[2] == name), "")


def property_in(name: str, attributes: Attributes) -> Properties:
    if name in ("strike", "dstrike", "vanish"):
        return {name: attribute(attributes, "val") not in _OFF}
    if name == "vertAlign":
        return {"raised": attribute(attributes, "val") == "superscript"}
    if name == "rFonts" and (font := attribute(attributes, "ascii")):
        return {"symbol": font == "Symbol"}
    return {}


def read_styles(content: bytes) -> dict[str, Properties]:
    """Each style's properties, with those that it inherits."""
    own: dict[str, Properties] = {}
    parents: dict[str, str] = {}
    style, is_former = "", False

    def start(name: str, attributes: Attributes) -> None:
        nonlocal style, is_former
        if name == "style":
            style, is_former = attribute(attributes, "styleId"), False
        elif name == "basedOn":
            parents[style] = attribute(attributes, "val")
        elif name in ("rPrChange", "tblStylePr"):
            is_former = True
        elif style and not is_former:
            own.setdefault(style, {}).update(property_in(name, attributes))

    def inherited(style: str, depth: int) -> Properties:
        above = inherited(parents[style], depth - 1) if depth and style in parents else {}
        return above | own.get(style, {})

    if content:
        walk(content, start)
    return {style: inherited(style, _LONGEST_CHAIN) for style in {*own, *parents}}
