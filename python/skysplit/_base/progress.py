"""A progress bar that appears only once the work proves long."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import Any

_PATIENCE_SECONDS = 2.0


@contextlib.contextmanager
def progress_bar(
    total: int, unit: str, title: str, *, show: bool = True
) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the units of work done so far."""
    started = time.monotonic()
    bar: Any = None

    def report(done: int) -> None:
        nonlocal bar
        if bar is None and show and time.monotonic() - started > _PATIENCE_SECONDS:
            from tqdm import tqdm

            bar = tqdm(total=total, initial=done, unit=unit, desc=title, leave=False)
        if bar is not None:
            bar.update(done - bar.n)

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()
