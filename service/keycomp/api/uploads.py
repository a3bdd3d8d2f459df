"""The files of a multipart form. It is parsed in memory, because nothing may be stored."""

import logging

from python_multipart import MultipartParser
from python_multipart.multipart import parse_options_header

from keycomp.errors import InputError
from keycomp.readers.importer import MOST_FILES

# Its warnings quote the body.
logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
_MALFORMED = "The form is incomplete or malformed. Send each file as a part: curl -F file=@FILE"


def is_form(content_type: str) -> bool:
    return content_type.lower().startswith("multipart/form-data")


def files_of(body: bytes, content_type: str) -> list[tuple[str, bytes]]:
    """Each part's file name and bytes."""
    files: list[tuple[str, bytes]] = []
    field, value, content = bytearray(), bytearray(), bytearray()
    disposition: dict[bytes, bytes] = {}
    ended = []

    def end_header() -> None:
        if field.lower() == b"content-disposition":
            disposition.update(parse_options_header(bytes(value[:2000]))[1])
        field.clear()
        value.clear()

    def end_part() -> None:
        if disposition.get(b"name") != b"file":
            raise InputError("Each part of the form must be named file. Options go in the query.")
        files.append((disposition.get(b"filename", b"").decode("utf-8", "replace"), bytes(content)))
        disposition.clear()
        content.clear()

    try:
        boundary = parse_options_header(content_type[:2000])[1].get(b"boundary", b"")
        if not boundary or body.count(b"--" + boundary) > MOST_FILES + 1:
            raise InputError(f"Send a form of 1 to {MOST_FILES} files, with its boundary.")
        parser = MultipartParser(
            boundary,
            {
                "on_header_field": lambda data, start, end: field.extend(data[start:end]),
                "on_header_value": lambda data, start, end: value.extend(data[start:end]),
                "on_header_end": end_header,
                "on_part_data": lambda data, start, end: content.extend(data[start:end]),
                "on_part_end": end_part,
                "on_end": lambda: ended.append(True),
            },
        )
        parser.write(body)
    except InputError:
        raise
    except (ValueError, LookupError):
        raise InputError(_MALFORMED) from None
    if not ended:
        raise InputError(_MALFORMED)
    return files
