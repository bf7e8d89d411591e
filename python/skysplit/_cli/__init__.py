"""The `skysplit` command. Each subcommand is a module with `register` and `run`."""

from __future__ import annotations

import argparse
import contextlib
import io
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

from skysplit._core import __version__
from skysplit._errors import InputError

from . import check, correct, evaluate, fit, mend, models, separate, totals, transpose
from .shared import reading
from .shared.output import check_output

_COMMANDS = (separate, transpose, totals, check, mend, evaluate, fit, correct, models)
_POINTER = re.compile(r"(\n    .*\n +\^+)$")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break once a later flag shares its start.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"skysplit: error: {message}. See '{self.prog} --help'.\n")


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # The help and the references have letters that an old code page lacks.
        sys.stdout.reconfigure(errors="replace")
    parser = _Parser(
        prog="skysplit",
        description="Split global solar irradiance into its diffuse and direct parts.",
        epilog="'skysplit COMMAND --help' shows a command's flags and an example. The status is 0 "
        "on success, 1 after an error and 2 for a mistake in the flags.",
    )
    parser.add_argument("--version", action="version", version=f"skysplit {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.register(commands).set_defaults(run=command.run)
    options = parser.parse_args(arguments)

    def tell(kind: str, message: object) -> None:
        print(f"skysplit: {kind}: {_with_flags(str(message), vars(options))}", file=sys.stderr)

    def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        tell("warning", message)

    with warnings.catch_warnings(), _unwinding_if_terminated():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = show_warning
        try:
            check_output(options)
            options.run(options)
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader, such as `head`, has had enough; keep the exit from flushing again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except (InputError, ImportError, OSError) as error:
            tell("error", error)
            return 1
        except MemoryError:
            tell("error", "out of memory. Give fewer files or rows at a time.")
            return 1
        except KeyboardInterrupt:
            tell("error", "interrupted")
            return 130
    return 0


@contextlib.contextmanager
def _unwinding_if_terminated() -> Iterator[None]:
    """Makes SIGTERM, as from `timeout` or a batch queue, remove a half-written draft."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _with_flags(message: str, options: dict[str, Any]) -> str:
    """A message on one line, with the command's flags in place of keyword arguments.

    The two lines that point at a mistake in a formula stay as they are.
    """

    def flag(found: re.Match[str]) -> str:
        if found[1] not in options:
            return found[0]
        return f"--{found[1].replace('_', '-')}" + (" " if found[2] else "")

    words, pointer, *_ = [*_POINTER.split(message), ""]
    line = " ".join(reading.in_flags(words).split())
    return re.sub(r"\b([a-z_]+)=(?=([^\s.,;)])?)", flag, line) + pointer
