"""From paths, patterns and open files to the bytes of each file, unpacked."""

from __future__ import annotations

import bz2
import errno
import glob
import gzip
import io
import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeAlias

from skysplit._errors import InputError
from skysplit._read.cells import limits

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

_CHUNK = 16 * 2**20
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,  # zipfile's word for a password or an unknown method
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)


class MissingFileError(InputError, FileNotFoundError):
    """Caught both as the user's mistake and as Python's usual error for it."""


@dataclass(frozen=True)
class Source:
    """The content of one file."""

    name: str
    data: bytes
    archive: str | None = None
    """The archive that it came from, whose other members may be the data."""
    decoded: bool = False
    """Whether it came as text, and so is in UTF-8 now."""


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Start the message of any mistake with the name of the file that holds it."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise


def sources(given: File | Iterable[File]) -> Iterator[Source]:
    """Each file that `given` stands for, with archives opened."""
    one = isinstance(given, str | bytes | os.PathLike) or hasattr(given, "read")
    files: list[Any] = list(given) if not one and isinstance(given, Iterable) else [given]
    if hasattr(given, "to_csv"):
        raise InputError("read takes files. For a table in memory, use Station(frame, site).")
    if not files:
        raise InputError("The list of files is empty. Give at least one path.")
    for file in files:
        if hasattr(file, "read"):
            name = getattr(file, "name", None)
            yield from _load(file, name if isinstance(name, str) else "<open file>")
        elif isinstance(file, str | os.PathLike):
            for path in _matches(os.fspath(file)):
                yield from _load_path(path)
        else:
            raise InputError(
                f"Cannot read from a {type(file).__name__}. Give a path, a pattern such as "
                "'data/*.csv', an open file, or a list of those."
            )


def _matches(pattern: str) -> list[Path]:
    if "://" in pattern[:12]:
        raise InputError(f"{pattern} is an address. Download the file, and give its path.")
    expanded = os.path.expanduser(pattern)  # noqa: PTH111 (Path.expanduser raises on "~nobody")
    if os.path.isdir(expanded):  # noqa: PTH112 (never raises, whatever the text)
        example = str(Path(pattern, "*.csv"))
        raise InputError(f"{pattern} is a folder. Give a file, or a pattern such as {example!r}.")
    if os.path.exists(expanded):  # noqa: PTH110
        return [Path(expanded)]
    found = [] if "\0" in expanded else glob.glob(expanded, recursive=True)  # noqa: PTH207
    paths = [Path(name) for name in sorted(found) if Path(name).is_file()]
    if not paths:
        error = MissingFileError(f"No file matches {pattern[:200]!r}. Check the path.")
        error.errno = errno.ENOENT
        raise error
    return paths


def _load_path(path: Path) -> Iterator[Source]:
    try:
        with naming(str(path)):
            limits.check_bytes(path.stat().st_size)
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error
    with file:
        yield from _load(file, str(path))


def _load(file: IO[Any], name: str) -> Iterator[Source]:
    with naming(name):
        try:
            decoded = isinstance(file.read(0), str)
            data = _drain(file)
        except UnicodeError as error:
            raise InputError(
                f"It was opened as text in the wrong encoding ({error}). Open it with mode 'rb'."
            ) from error
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"It cannot be read: {error}.") from error
        try:
            unpacked = list(_unpack(Source(name, data, decoded=decoded), 0))
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(
                f"The archive is damaged, cut short or locked ({error}). Fetch or pack it again."
            ) from error
        if not unpacked:
            raise InputError("The archive is empty.")
    yield from unpacked


def _drain(file: IO[Any], share_read: Callable[[], float] | None = None) -> bytes:
    """All of a stream. Knowing the share that was read, one far too large is refused early."""
    chunks: list[bytes] = []
    size = 0
    while chunk := file.read(_CHUNK if share_read else 4 * _CHUNK):
        chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        size += len(chunks[-1])
        limits.check_bytes(size)
        if share_read is not None:
            limits.check_first_lines(chunks[0])
            if len(chunks) >= 4:
                limits.check_bytes(0.9 * size / share_read())
    return b"".join(chunks)


def _unpack(source: Source, depth: int) -> Iterator[Source]:
    data = source.data
    unpacker = next((u for magic, u in _UNPACKERS.items() if data.startswith(magic)), None)
    if unpacker is not None:
        packed = io.BytesIO(data)
        with unpacker(packed) as stream:
            inner = [replace(source, data=_drain(stream, lambda: packed.tell() / len(data)))]
    elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.check_bytes(sum(member.file_size for member in archive.infolist()))
            names = archive.namelist()
            if {"[Content_Types].xml", "xl/workbook.xml", "content.xml"} & set(names):
                yield source  # a workbook
                return
            inner = [_member(source, n, archive.read(n)) for n in sorted(names) if _is_data(n)]
    elif data[257:262] == b"ustar":
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
            members = [member for member in tar if member.isfile() and _is_data(member.name)]
            limits.check_bytes(sum(member.size for member in members))
            files = [(member.name, tar.extractfile(member)) for member in members]
            inner = [_member(source, name, file.read()) for name, file in files if file]
    else:
        yield source
        return
    if depth == limits.ARCHIVE_DEPTH:
        raise InputError(f"It is packed more than {depth} times over. Unpack it first.")
    size = 0
    for member in inner:
        for unpacked in _unpack(member, depth + 1):
            size += len(unpacked.data)
            limits.check_bytes(size)
            yield unpacked


def _member(archive: Source, name: str, data: bytes) -> Source:
    return Source(f"{archive.name}/{name}", data, archive=archive.archive or archive.name)


def _is_data(name: str) -> bool:
    """Not a folder, nor one of the hidden files that macOS adds to an archive."""
    return not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
