"""Opening a zip file, and walking its XML, within the limits."""

import io
import zipfile
import zlib
from collections.abc import Callable
from xml.parsers import expat

from keycomp.errors import InputError
from keycomp.limits import Limits

ZIP = b"PK\x03\x04"
UNREADABLE = "The file is damaged or protected by a password. Save it again, or as CSV."
Attributes = dict[str, str]

_DIRECTORY_ENTRY = b"PK\x01\x02"
# What zipfile's record of a member takes in memory.
_BYTES_PER_MEMBER = 1000
_ERRORS_OF_A_DAMAGED_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)
# The parser keeps a record of each open element, and of each name that it has met.
_DEEPEST, _MOST_NAMES, _LONGEST_TAG = 200, 10_000, 2**22


def unzipped(data: bytes, limits: Limits) -> dict[str, bytes]:
    """The members of a zip file, by name. None is unpacked further than its stated size."""
    # Counted first, because zipfile makes an object of each.
    _check_size(_BYTES_PER_MEMBER * data.count(_DIRECTORY_ENTRY), limits)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _read_members(archive, limits)
    except InputError:
        raise
    except _ERRORS_OF_A_DAMAGED_ZIP:
        raise InputError(UNREADABLE) from None


def _read_members(archive: zipfile.ZipFile, limits: Limits) -> dict[str, bytes]:
    members = archive.infolist()
    _check_size(sum(member.file_size + _BYTES_PER_MEMBER for member in members), limits)
    if {member.compress_type for member in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError("No office program packs its files this way. Save it again.")
    contents = {}
    for member in members:
        # Read with a size, or one that understates its own would be unpacked whole.
        with archive.open(member) as file:
            contents[member.filename] = file.read(member.file_size + 1)
    if len(contents) < len(members):
        raise InputError(UNREADABLE)
    return contents


def _check_size(size: int, limits: Limits) -> None:
    limits.check("max_unzipped_bytes", size, "unzipped bytes", "", "Send the one sheet.")


def walk(
    content: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call the handlers for each element and text of an XML document, without building a tree.

    Element names come without their prefix.
    """
    names: dict[str, str] = {}
    seen: dict[str, object] = {}
    parser, depth, progress = expat.ParserCreate(intern=seen), 0, 0

    def refuse(*_: object) -> None:
        raise InputError(UNREADABLE)

    def opened(name: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST:
            refuse()
        start(names.get(name) or names.setdefault(name, name.rpartition(":")[2]), attributes)

    def closed(name: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(names[name])

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler, parser.EntityDeclHandler = text, refuse
    parser.AttlistDeclHandler = refuse
    try:
        for offset in range(0, len(content), 2**20):
            parser.Parse(content[offset : offset + 2**20], False)
            progress = max(progress, parser.CurrentByteIndex)
            if len(seen) > _MOST_NAMES or offset - progress > _LONGEST_TAG:
                refuse()
        parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError):
        raise InputError(UNREADABLE) from None
