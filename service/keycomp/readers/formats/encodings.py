"""The text of a file that may predate Unicode."""

import codecs
import re
import unicodedata

from keycomp.errors import InputError
from keycomp.requests.decoding import unicode_encoding
from keycomp.text.warnings import Notices

_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp932", "cp949", "gb18030", "big5", "mac_roman"]
_ENOUGH_TO_TELL = 24
_WORD = re.compile(r"[^\s;,\"]{1,200}")
# What a Western table holds besides letters.
_SYMBOLS = set("µ°±²³¹·×–—‘’“”\u00a0…€‰º™®©§")


def decode(data: bytes, stated: str | None, notices: Notices) -> str:
    encoding = unicode_encoding(data)
    if encoding is None and b"\0\0" in data[:2000].strip(b"\0"):
        raise InputError(
            "This is not a CSV, TSV, xlsx, xls, ods, docx, Markdown or .ncb file. Save it as one."
        )
    try:
        return data.decode(encoding or _text_codec(stated or "utf-8"))
    except UnicodeError:
        if encoding or stated:
            message = f"The file is not valid {encoding or stated}. Save it as UTF-8."
            raise InputError(message, parameter=None if encoding else "encoding") from None

    as_unicode = data.decode("utf-8", "replace")
    stray = as_unicode.count("\ufffd")
    whole = len(as_unicode) - len(as_unicode.encode("ascii", "ignore")) - stray
    western = data.decode("cp1252", "replace")
    if whole < stray and _looks_western(western):
        return _assumed(western, "cp1252", notices)
    guess = _guess(data) if whole < stray else None
    if guess and guess[1]:
        return _assumed(data.decode(guess[0]), guess[0], notices)
    line = as_unicode.partition("\ufffd")[0].count("\n") + 1
    raise InputError(
        f"Line {line} is not UTF-8, and the file is too short or too mixed to tell its code page. "
        f"Save it as UTF-8, or name it, as in encoding={guess[0] if guess else 'cp1252'}",
        parameter="encoding",
    )


def _text_codec(name: str) -> str:
    """Only character sets: Python's codecs also include escapes and compression."""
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
    """Other alphabets, read as cp1252, become runs of accents, odd symbols or lone letters."""
    if re.search(r"[a-zA-Z][¹³º±][a-zà-ÿ]", text):
        return False
    for word in _foreign_words(text):
        foreign = [letter for letter in word if not letter.isascii() and letter not in _SYMBOLS]
        if not all(unicodedata.name(letter, "").startswith("LATIN") for letter in foreign):
            return False
        if (
            len(foreign) > sum(letter.isascii() and letter.isalpha() for letter in word)
            and word != "à"
        ):
            return False
    return True


def _guess(data: bytes) -> tuple[str, bool] | None:
    """The likeliest code page, and whether there is enough text to trust that."""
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
    return best.encoding, enough and best.chaos < 0.1


def _assumed(text: str, encoding: str, notices: Notices) -> str:
    words = _foreign_words(text)[:3]
    notices.warn(
        "encoding_assumed",
        f"The file is not Unicode, and was read as {encoding}: {', '.join(w[:30] for w in words)}. "
        "If that looks wrong, set encoding.",
    )
    return text
