"""From bytes in any usual encoding to UTF-8 with plain line ends."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from skysplit._errors import InputError

from . import limits
from .encodings import CODE_PAGES, code_page, wide_encoding
from .questions import NoIrradianceError

_OTHER_KINDS = {
    b"%PDF": "a PDF document. Save its table as CSV",
    b'"TOB': "a binary Campbell file. Convert it to TOA5 with Campbell's CardConvert",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard. Unpack it, or pack it with gzip",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it, or pack it as zip",
    b"Rar!": "a RAR archive. Unpack it, or pack it as zip",
    b"version https://git-lfs": "a Git LFS pointer, not the data. Run `git lfs pull`",
}
# A logger that loses power leaves nulls where its next line then begins.
_NULLS_BEFORE_A_LINE = re.compile(rb"\n\0+")


def to_utf8(
    data: bytes, encoding: str | None, notes: list[str], expected_words: Collection[str] = ()
) -> bytes:
    """The text of a file, with every line ended by a line feed but perhaps the last."""
    for magic, kind in _OTHER_KINDS.items():
        if data.startswith(magic):
            raise NoIrradianceError(f"It is {kind}.")
    limits.check_first_lines(data)
    encoding = encoding or wide_encoding(data)
    if encoding is not None:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            raise InputError(
                f"It is cut short, or is not in {encoding} ({error}). Give the right encoding=."
            ) from error
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            # Digits and separators are the same in every code page: only names can suffer.
            page = code_page(data, expected_words)
            data = data.decode(page, errors="replace").encode()
            name = CODE_PAGES.get(page, page)
            notes.append(f"The text is not UTF-8, and was read as {name} (encoding= to change).")
    if b"\0" in data:
        data = _NULLS_BEFORE_A_LINE.sub(b"\n", data)
        if sum(byte < 9 for byte in data[:256]) > 4:
            raise NoIrradianceError("It is not text, Excel or Parquet. Save the data as CSV.")
        data = data.replace(b"\0", b"?")  # pandas would end a number there without a word
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data or data.isspace():
        raise NoIrradianceError("It is empty. Export or fetch it again.")
    return data


def plain(text: str) -> str:
    """`text` without accents, full-width forms, invisible marks or typographic minus signs."""
    if text.isascii():
        return text.strip()
    letters = unicodedata.normalize("NFKD", text)
    kept = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return kept.replace("−", "-").replace("–", "-").replace("—", "-").strip()


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A name as it is compared: in plain lower case, without a comment sign or spare spaces."""
    return " ".join(plain(name).lstrip("#").lower().split())


def quote(cell: object) -> str:
    """A cell as a message shows it."""
    text = str(cell).strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")
