"""Running a command so that its errors and warnings become lines of text."""

from __future__ import annotations

import argparse
import contextlib
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from skysplit._errors import InputError

from .wording import tell

Summary: TypeAlias = dict[str, Any]
"""What a command found at one station: its line in the table of a run over many."""

MISHAPS = (InputError, ImportError, OSError, MemoryError)
"""The errors that are no fault of the program, and so need no traceback."""


def explained(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory. Give fewer files or rows at a time."
    return str(error) if isinstance(error, MISHAPS) else f"{type(error).__name__}: {error}"


@contextlib.contextmanager
def telling_warnings(options: argparse.Namespace) -> Iterator[None]:
    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        tell("warning", message, options)

    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = show
        yield


def unwinding_if_terminated() -> contextlib.AbstractContextManager[None]:
    """Makes SIGTERM, as from `timeout` or a batch queue, remove a half-written draft."""
    return handling(signal.SIGTERM, lambda number, _: sys.exit(128 + number))


@contextlib.contextmanager
def handling(number: int, handler: Callable[[int, Any], None] | signal.Handlers) -> Iterator[None]:
    """Sets a signal's handler for a while, if this thread may."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, before)
