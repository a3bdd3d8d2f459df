"""A certificate's XML as a tree. Nothing that it names is fetched, and it need not be valid."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.formats.encodings import decode
from keycomp.text.warnings import Notices

_NAMESPACE = "https://ptb.de/dcc"
_DEEPEST, _CELLS_PER_ELEMENT = 100, 4
_DECLARED_ENCODING = re.compile(rb"<\?xml[^>]{0,60}encoding=[\"']([\w.-]{1,40})")


@dataclass(slots=True)
class Element:
    name: str
    """Without its namespace."""
    attributes: dict[str, str]
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def all(self, *path: str) -> list["Element"]:
        found = [self]
        for name in path:
            found = [child for each in found for child in each.children if child.name == name]
        return found

    def first(self, *path: str) -> "Element | None":
        return next(iter(self.all(*path)), None)

    def text_at(self, *path: str) -> str:
        return element.text if (element := self.first(*path)) else ""

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def words(self, attribute: str) -> list[str]:
        return self.attributes.get(attribute, "").split()

    @property
    def names(self) -> list[str]:
        """In each language, English first."""
        contents = self.all("name", "content")
        contents.sort(key=lambda each: each.attributes.get("lang") != "en")
        return [" ".join(each.text.split()) for each in contents if each.text]


def is_certificate(data: bytes) -> bool:
    """Whether it is XML that names the namespace. `parse` then looks at its root."""
    plain = data[:100].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return plain.startswith(b"<") and _NAMESPACE.encode() in data.replace(b"\0", b"")


def parse(data: bytes, encoding: str | None, limits: Limits, notices: Notices) -> Element:
    limits.check("max_body_bytes", len(data), "bytes", "", "Remove the attached documents.")
    work = _CELLS_PER_ELEMENT * data.count(b"<") + data.count(b" ") // 8 + data.count(b"=")
    limits.check("max_table_cells", work, "cells' worth of markup", "", "Send fewer results.")
    declared = _DECLARED_ENCODING.match(data)
    text = decode(data, encoding or (declared and declared[1].decode()) or None, notices)
    builder, parser = _Builder(), expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.text, _refuse_doctype
    try:
        parser.Parse(text.lstrip("\ufeff \t\r\n"), True)
    except expat.ExpatError as error:
        raise InputError(f"The certificate is not well-formed XML: {error}.") from None
    return builder.open[0].children[0]


def _refuse_doctype(*_: object) -> None:
    raise InputError("A certificate may have no DOCTYPE. Remove it.")


class _Builder:
    def __init__(self) -> None:
        self.open = [Element("", {})]
        self.texts: list[list[str]] = [[]]

    def start(self, name: str, attributes: dict[str, str]) -> None:
        namespace, _, local_name = name.rpartition(" ")
        if len(self.open) == 1 and namespace != _NAMESPACE:
            raise InputError(f"This XML is no certificate: its root is not in {_NAMESPACE}.")
        if len(self.open) > _DEEPEST:
            raise InputError(f"The certificate's elements are nested over {_DEEPEST} deep.")
        element = Element(local_name, attributes)
        self.open[-1].children.append(element)
        self.open.append(element)
        self.texts.append([])

    def text(self, text: str) -> None:
        self.texts[-1].append(text)

    def end(self, name: str) -> None:
        self.open.pop().text = "".join(self.texts.pop()).strip()
