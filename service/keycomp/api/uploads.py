"""The files of a multipart form. It is parsed in memory, because nothing may be stored."""

import logging
from collections.abc import Callable

from python_multipart import MultipartParser
from python_multipart.multipart import parse_options_header

from keycomp.errors import InputError
from keycomp.readers.importer import MOST_FILES
from keycomp_schemas import ImportOptions

# Its warnings quote the body.
logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
_LONGEST_HEADER = 2000
_OPTIONS = tuple(ImportOptions.model_fields)
_MALFORMED = "The form is incomplete or malformed. Send each file as a part: curl -F file=@FILE"


def is_form(content_type: str) -> bool:
    return content_type.lower().startswith("multipart/form-data")


def parts_of(body: bytes, content_type: str) -> tuple[list[tuple[str, bytes]], dict[str, str]]:
    """Each file's name and bytes, and the options that come as parts."""
    form = _Form()
    try:
        boundary = parse_options_header(content_type[:_LONGEST_HEADER])[1].get(b"boundary", b"")
        if not boundary or body.count(b"--" + boundary) > MOST_FILES + len(_OPTIONS) + 1:
            raise InputError(f"Send a form of 1 to {MOST_FILES} files, with its boundary.")
        form.parse(body, boundary)
    except InputError:
        raise
    except (ValueError, LookupError):
        raise InputError(_MALFORMED) from None
    if not form.complete:
        raise InputError(_MALFORMED)
    return form.files, form.options


class _Form:
    """Collects the files as the parser hands over the pieces of each part."""

    def __init__(self) -> None:
        self.files: list[tuple[str, bytes]] = []
        self.options: dict[str, str] = {}
        self.complete = False
        self._header_name, self._header_value, self._content = bytearray(), bytearray(), bytearray()
        self._disposition: dict[bytes, bytes] = {}

    def parse(self, body: bytes, boundary: bytes) -> None:
        def append_to(target: bytearray) -> Callable[[bytes, int, int], None]:
            return lambda data, start, end: target.extend(data[start:end])

        parser = MultipartParser(
            boundary,
            {
                "on_header_field": append_to(self._header_name),
                "on_header_value": append_to(self._header_value),
                "on_header_end": self._end_header,
                "on_part_data": append_to(self._content),
                "on_part_end": self._end_part,
                "on_end": self._end_form,
            },
        )
        parser.write(body)

    def _end_header(self) -> None:
        if self._header_name.lower() == b"content-disposition":
            _, parameters = parse_options_header(bytes(self._header_value[:_LONGEST_HEADER]))
            self._disposition.update(parameters)
        self._header_name.clear()
        self._header_value.clear()

    def _end_part(self) -> None:
        part = self._disposition.get(b"name", b"").decode("utf-8", "replace")
        if part == "file":
            name = self._disposition.get(b"filename", b"").decode("utf-8", "replace")
            self.files.append((name, bytes(self._content)))
        elif part in _OPTIONS and part not in self.options:
            self.options[part] = self._content.decode("utf-8")
        else:
            raise InputError("Each part of the form must be named file, or once as an option.")
        self._disposition.clear()
        self._content.clear()

    def _end_form(self) -> None:
        self.complete = True
