"""Which encoding a file's bytes are in."""

from __future__ import annotations

import codecs
import re
from collections.abc import Collection

# UTF-32's marks begin like UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {
    "cp1252": "Windows-1252",
    "cp932": "Shift-JIS",
    "gb18030": "GB 18030",
    "cp949": "Windows-949",
    "cp950": "Big5",
    "euc_jp": "EUC-JP",
    "cp1251": "Windows-1251",
    "cp1250": "Windows-1250",
    "cp1253": "Windows-1253",
    "cp1254": "Windows-1254",
    "cp850": "DOS code page 850",
    "mac_roman": "Mac OS Roman",
}
_OTHER_SCRIPTS = ["cp932", "gb18030", "cp949", "cp950", "euc_jp", "cp1251", "cp1253"]
_SAMPLE_BYTES = 2**16
# Western text has an accent here and there; in other scripts whole words lie outside ASCII.
_WORD_OUTSIDE_ASCII = re.compile(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}")


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by the zeros between the letters."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def code_page(data: bytes, expected_words: Collection[str]) -> str:
    """The code page of text that is not UTF-8.

    A header has too few letters for statistics alone, so a page in which one of the expected
    words appears comes first.
    """
    lines = data[:_SAMPLE_BYTES].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    words = [word for word in expected_words if not word.isascii()]
    for page in CODE_PAGES:
        text = sample.decode(page, errors="replace")
        if any(word in text for word in words):
            return page
    if _WORD_OUTSIDE_ASCII.search(sample) is None:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_OTHER_SCRIPTS, "cp1252"]).best()
    return "cp1252" if best is None else best.encoding
