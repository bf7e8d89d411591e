"""From bytes in any usual encoding to UTF-8 with plain line ends."""

from __future__ import annotations

import codecs
import unicodedata

from skysplit._errors import InputError

from . import limits
from .table import NoIrradianceError

# UTF-32's marks begin like UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_KINDS = {
    b"\x89HDF": "a NetCDF or HDF5 file. Open it with xarray, and give separate its DataArray",
    b"CDF\x01": "a NetCDF file. Open it with xarray, and give separate its DataArray",
    b"CDF\x02": "a NetCDF file. Open it with xarray, and give separate its DataArray",
    b"%PDF": "a PDF document. Save its table as CSV",
    b'"TOB': "a binary Campbell file. Convert it to TOA5 with Campbell's CardConvert",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard. Unpack it, or pack it with gzip",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it, or pack it as zip",
    b"Rar!": "a RAR archive. Unpack it, or pack it as zip",
    b"version https://git-lfs": "a Git LFS pointer, not the data. Run `git lfs pull`",
}


def to_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """The text of a file, with every line ended by a line feed but perhaps the last."""
    for magic, kind in _OTHER_KINDS.items():
        if data.startswith(magic):
            raise NoIrradianceError(f"It is {kind}.")
    limits.check_first_lines(data)
    encoding = encoding or _wide_encoding(data)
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
            data = data.decode("cp1252", errors="replace").encode()
            notes.append("The text is not UTF-8, and was read as Windows-1252.")
    if b"\0" in data:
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


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def plain(text: str) -> str:
    """`text` without accents, full-width forms, invisible marks or typographic minus signs."""
    if text.isascii():
        return text.strip()
    letters = unicodedata.normalize("NFKD", text)
    kept = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return kept.replace("−", "-").replace("–", "-").replace("—", "-").strip()


def fold(name: str) -> str:
    """A name as it is compared: in plain lower case, without a comment sign or spare spaces."""
    return " ".join(plain(name).lstrip("#").lower().split())


def quote(cell: object) -> str:
    """A cell as a message shows it."""
    text = str(cell).strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")
