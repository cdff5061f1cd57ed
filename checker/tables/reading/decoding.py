"""Bytes as text."""

import codecs
import re

from checker.language.errors import ClaimError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


def decode(raw: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, with plain line ends, and a notice if the encoding is a guess."""
    encoding, notices = encoding or next((name for mark, name in _MARKS if raw.startswith(mark)), None), []
    if encoding is None and raw.count(0) > len(raw) / 5:
        encoding = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except LookupError:
        raise ClaimError(f"{encoding!r} is not an encoding; try utf-8, cp1252 or shift_jis") from None
    except UnicodeError:
        if encoding:
            raise ClaimError(f"this is not {encoding} text; save it as UTF-8, or give --encoding") from None
        text = raw.decode("utf-8", "replace")
        damaged = sum(not c.isascii() for c in text) > 3 * text.count("\ufffd")  # UTF-8 with a stray byte
        text, guess = (text, "UTF-8 anyway") if damaged else (raw.decode("cp1252", "replace"), "Windows-1252")
        notices.append(f"The file is not valid UTF-8, and was read as {guess}. If names look wrong, give --encoding.")
    text = text.rstrip("\x1a").replace("\ufeff", "")
    if re.search(r"[\x00-\x06\x0e-\x18]", text):
        raise ClaimError("this is not a text file or an .xlsx or .ods workbook; save the table as one of those")
    return re.sub(r"\r+\n|\r", "\n", text), notices
