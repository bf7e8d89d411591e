"""Finding other packages' data files, and writing ours so that a failure leaves the old whole."""

from __future__ import annotations

import contextlib
import errno
import importlib.util
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from skysplit._errors import InputError

PathLike = str | os.PathLike[str]


def package_file(package: str, name: str) -> Path:
    """A file that a dependency ships, found without the time and side effects of importing it."""
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise ImportError(f"skysplit needs {package}'s data files: run `pip install {package}`.")
    return Path(spec.origin).parent / name


def made_folder(folder: PathLike) -> Path:
    """The folder, made with its parents if it does not exist."""
    path = Path(folder).expanduser()
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {folder}: {error.strerror}. Name another folder."
        ) from error
    return path


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[TextIO]:
    """A UTF-8 text file that takes the place of `path` only once it is complete."""
    with replacing_path(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        yield file


@contextlib.contextmanager
def replacing_path(path: PathLike) -> Iterator[Path]:
    """Where to write a file that takes the place of `path` only once it is complete."""
    target = Path(path).expanduser()
    try:
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        if target.exists() and not target.is_file():
            # A pipe or a device such as /dev/stdout must be written, not replaced.
            yield target
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name[:80]}.{os.urandom(4).hex()}.part")
        try:
            draft.touch(exist_ok=False)
            yield draft
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError) as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Name a file in a folder that exists and that "
            "you may write to."
        ) from error


@contextlib.contextmanager
def replacing_folder(path: PathLike) -> Iterator[Path]:
    """Where to write a folder that takes the place of `path` only once it is complete."""
    target = Path(path).expanduser().resolve()
    stem = f".{target.name[:80]}.{os.urandom(4).hex()}"
    draft, old = target.with_name(f"{stem}.part"), target.with_name(f"{stem}.old")
    try:
        draft.mkdir()
        yield draft
        # No system call swaps two folders everywhere, so the old one steps aside first.
        if target.exists():
            target.rename(old)
        draft.rename(target)
    except (NotADirectoryError, PermissionError) as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Name a place that you may write to."
        ) from error
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        if old.is_file():
            old.unlink()
        for left in (draft, old):
            shutil.rmtree(left, ignore_errors=True)
