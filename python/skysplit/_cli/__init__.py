"""The `skysplit` command. Each subcommand is a module with `register` and `run`."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from skysplit._core import __version__

from . import (
    check,
    correct,
    evaluate,
    fit,
    mend,
    models,
    replicate,
    report,
    resample,
    separate,
    totals,
    transpose,
)
from .shared import batch
from .shared.output import check_output
from .shared.running import MISHAPS, explained, telling_warnings, unwinding_if_terminated
from .shared.wording import tell

_COMMANDS = (
    *(separate, transpose, totals, resample),
    *(check, mend, report),
    *(evaluate, fit, correct, replicate, models),
)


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

    with telling_warnings(options), unwinding_if_terminated():
        try:
            status = _run(options)
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader, such as `head`, has had enough; keep the exit from flushing again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        except MISHAPS as error:
            tell("error", explained(error), options)
            return 1
        except KeyboardInterrupt:
            tell("error", "interrupted", options)
            return 130
    return status


def _run(options: argparse.Namespace) -> int:
    if batch.is_wanted(options):
        return 0 if batch.run(options) else 1
    check_output(options)
    options.run(options)
    return 0
