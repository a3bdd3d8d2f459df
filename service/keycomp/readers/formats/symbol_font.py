"""What the Symbol font shows: m as µ, W as Ω, and so on."""

_CODES = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-\xa3\xa5\xb3\xb4\xb6\xd6\xd7"
_SHOWN = "αβχδεφγηιϕκλµνοπθρστυϖωξψζΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ−≤∞≥×∂√·"
# Office programs also store its signs in the private area from U+F000.
_PRIVATE = {0xF000 + code: code for code in range(256)}
_TABLE = str.maketrans(_CODES, _SHOWN)


def in_symbol_font(text: str) -> str:
    return text.translate(_PRIVATE).translate(_TABLE)
