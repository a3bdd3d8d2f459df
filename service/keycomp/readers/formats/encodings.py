"""The text of a file that may predate Unicode."""

import codecs
import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

from keycomp.errors import InputError
from keycomp.readers.grid import choice
from keycomp.requests.decoding import unicode_encoding
from keycomp.text.phrases import clipped
from keycomp.text.warnings import Notices
from keycomp_schemas.problem import Choice

_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp932", "cp949", "gb18030", "big5", "mac_roman"]
_ENOUGH_TO_TELL = 24
_WORD = re.compile(r"[^\s;,\"]{1,200}")
# What a Western table holds besides letters.
_SYMBOLS = set("µ°±²³¹·×–—‘’“”\u00a0…€‰º™®©§")


class _Guess(NamedTuple):
    encoding: str
    trusted: bool
    """Whether there was enough text to tell."""


_USUAL_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949", "mac_roman")


def decode(data: bytes, given: str | None, notices: Notices) -> str:
    """A file's text: by its byte-order mark, the encoding that is `given`, UTF-8 or a guess."""
    marked = unicode_encoding(data)
    if marked is None and b"\0\0" in data[:2000].strip(b"\0"):
        raise InputError(
            "This is not a CSV, TSV, xlsx, xls, ods, docx, Markdown or .ncb file. Save it as one."
        )
    try:
        return data.decode(marked or _text_codec(given or "utf-8"))
    except UnicodeError:
        if marked or given:
            message = f"The file is not valid {marked or given}. Save it as UTF-8."
            raise InputError(message, parameter=None if marked else "encoding") from None
    return _decode_code_page(data, notices)


def _decode_code_page(data: bytes, notices: Notices) -> str:
    as_utf8 = data.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    intact = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - broken
    guess = None
    # With more intact letters than broken ones, it is UTF-8 that has been damaged.
    if intact < broken:
        western = data.decode("cp1252", "replace")
        if _looks_western(western):
            return _with_warning(western, "cp1252", notices)
        guess = _guess(data)
    if guess and guess.trusted:
        return _with_warning(data.decode(guess.encoding), guess.encoding, notices)
    line = as_utf8.partition("\ufffd")[0].count("\n") + 1
    error = InputError(
        f"Line {line} is not UTF-8, and the file is too short or too mixed to tell its code page. "
        "Save it as UTF-8, or say how it reads.",
        parameter="encoding",
    )
    choices = _code_pages_that_fit(data, guess.encoding if guess else "cp1252")
    raise error.asking(choices) if choices else error


def _code_pages_that_fit(data: bytes, likeliest: str) -> list[Choice]:
    """Each code page that can read the file, with a word as it then reads."""
    by_words: dict[str, str] = {}
    for name in dict.fromkeys([likeliest, *_USUAL_CODE_PAGES]):
        with suppress(UnicodeError):
            by_words.setdefault(clipped(" ".join(_foreign_words(data.decode(name))[:2]), 30), name)
    return [choice(f'as "{words}"', encoding=name) for words, name in by_words.items()]


def _text_codec(name: str) -> str:
    """The codec of a character set. Python's other codecs, such as compression, are refused."""
    try:
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        codec = ""
    if not re.match(r"utf-(8|16|32)|cp\d|iso8859|mac-|koi8|gb|big5|shift_jis|euc_|ascii", codec):
        message = f'"{name}" is not a known encoding. Try utf-8, cp1252 or cp1251.'
        raise InputError(message, parameter="encoding")
    return codec


def _foreign_words(text: str) -> list[str]:
    return [word for word in dict.fromkeys(_WORD.findall(text[:200_000])) if not word.isascii()]


def _looks_western(text: str) -> bool:
    """Whether text that was read as cp1252 makes sense.

    Other alphabets, read that way, become runs of accents, odd symbols or lone letters.
    """
    if re.search(r"[a-zA-Z][¹³º±][a-zà-ÿ]", text):
        return False
    for word in _foreign_words(text):
        foreign = [letter for letter in word if not letter.isascii() and letter not in _SYMBOLS]
        if not all(unicodedata.name(letter, "").startswith("LATIN") for letter in foreign):
            return False
        unaccented = sum(letter.isascii() and letter.isalpha() for letter in word)
        if len(foreign) > unaccented and word != "à":
            return False
    return True


def _guess(data: bytes) -> _Guess | None:
    """The likeliest code page, if any fits."""
    import charset_normalizer

    sample = b" ".join(w for w in re.split(rb"[\s;,\"]", data[:200_000]) if not w.isascii())
    matches = list(charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES))
    if not matches:
        return None
    best = matches[0]
    try:
        data.decode(best.encoding)
    except UnicodeError:
        return None
    enough = sum(byte > 127 for byte in sample) >= _ENOUGH_TO_TELL
    return _Guess(best.encoding, enough and best.chaos < 0.1)


def _with_warning(text: str, encoding: str, notices: Notices) -> str:
    words = _foreign_words(text)[:3]
    notices.warn(
        "encoding_assumed",
        f"The file is not Unicode, and was read as {encoding}: {', '.join(w[:30] for w in words)}. "
        "If that looks wrong, set encoding.",
    )
    return text
