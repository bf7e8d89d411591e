"""The package's messages, reworded for someone who has a shell and no Python.

Messages are written once, in terms of calls and keyword arguments. Everything that a command says
passes through `in_flags`, which puts commands and flags in their place.
"""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Container

_PHRASES = {
    "with station.where(sk.check(station).passed)": "with --check bsrn",
    "with station.where()": "with --check bsrn",
    "the mask of where()": "--check",
    "diagnosis.clean hides": "--check hides",
    "Pass dhi = ghi − direct in its place, and sk.complete gives the true DNI": (
        "Name it with --columns bhi=COLUMN"
    ),
    "pass it as poa_global with": "give 'skysplit separate' --columns poa_global=COLUMN and",
    "Pass its path to the site: Site(latitude, longitude, horizon=path)": "Give it to --horizon",
    "take their own off first with .tz_localize(None)": "put them right with --shift",
    "Read them apart": "Read them apart with --each",
    "read the files apart": "read the files apart with --each",
    " None lifts the bound.": "",
    "ive the Station ": "ive ",
    " to the Station": "",
    " to sk.Site": "",
    " (a sk.Band)": " (--profile)",
}
"""Advice that takes another form in a shell."""
_COMMANDS = {
    **{name: name for name in ("separate", "transpose", "totals", "check", "mend", "report")},
    **{name: name for name in ("evaluate", "fit", "correct", "models", "replicate")},
    "diagnose": "check",
    "complete": "mend",
}
"""The command that does the work of each call."""
_OBJECTS = {
    "site": "--latitude with --longitude",
    "plane": "--tilt with --azimuth",
    "thresholds": "--threshold",
}
"""Arguments whose flags have other names, and take their values in another way."""

_BRACKETS = r"\((?:[^()]|\([^()]*\))*\)"
_CALL = re.compile(rf"(?<![\w=/.])sk\.(?P<name>\w+)(?:(?P<arguments>{_BRACKETS})(?:\.\w+)?)?")
_METHOD_OF_XARRAY = re.compile(r"(?<= )(?:ghi)?\.(assign_coords|astype|drop_duplicates|isel|stack)")
_ARGUMENT = re.compile(
    # Not within a path, a quotation or a flag, and not the attribute of a NetCDF variable.
    r"(?<![\w/\\.,'\"-])(?<!attribute )(?P<name>[a-z][a-z_0-9]*)="
    rf"(?P<value>\{{.*?\}}|[\w.]+{_BRACKETS}|'[^']*'|\.\.\.|[-+]?\w+)?"
)
_PAIR = re.compile(r"(?:^|(?<=,) )'(\w+)': ")
_TIMESTAMP = re.compile(r"pandas\.Timestamp\((.*)\)")
_YEAR_OF_STAMPS = re.compile(r"\byear=(?= to change| out\.|; if a column| takes a year from)")
_OFFSET = re.compile(r"[Aa]dd ([-+])((?:\d+ (?:h|min) )+)to the stamps")
_POINTER = re.compile(r"(\n    .*\n +\^+)$")


def in_flags(message: str, options: argparse.Namespace) -> str:
    """`message`, with the flags of the command that has these `options`."""
    for python, shell in _PHRASES.items():
        message = message.replace(python, shell)
    message = _YEAR_OF_STAMPS.sub("input_year=", message)
    message = _METHOD_OF_XARRAY.sub(r"xarray's \1", message)
    message = _CALL.sub(_command, message)
    message = _ARGUMENT.sub(lambda found: _flag(found, vars(options)), message)
    # With a --shift already given, the offset that is left would not be the flag's value.
    if getattr(options, "shift", "") is None:
        message = _OFFSET.sub(_with_shift, message)
    return message


def tell(kind: str, message: object, options: argparse.Namespace) -> None:
    """Prints one line, but for the two that point at a mistake in a formula."""
    words, pointer, *_ = [*_POINTER.split(str(message)), ""]
    line = " ".join(in_flags(words, options).split())
    print(f"skysplit: {kind}: {line}{pointer}", file=sys.stderr)


def _command(call: re.Match[str]) -> str:
    if call["name"] not in _COMMANDS:
        return f"Python's skysplit.{call['name']}"
    flags = [_flag(found, [found["name"]]) for found in _ARGUMENT.finditer(call["arguments"] or "")]
    return "'" + " ".join(["skysplit", _COMMANDS[call["name"]], *flags]) + "'"


def _flag(argument: re.Match[str], flags: Container[str]) -> str:
    name, value = argument["name"], argument["value"] or ""
    if name in _OBJECTS:
        return _OBJECTS[name]
    if name not in flags:
        return argument[0]
    flag = name.replace("_", "-")
    if value in ("", "True"):
        return f"--{flag}"
    if value == "False":
        return f"--no-{flag}"
    if value.startswith("sk.Band"):
        return "--band WIDTH_RATIO with --profile u or flat"
    if value.startswith("{"):
        value = _PAIR.sub(r"\1=", value[1:-1]).replace("=None", "=''")
    value = _TIMESTAMP.sub(r"\1", value)
    # After a space, a value that starts with a dash would be taken for a flag.
    joint = "=" if value.startswith(("-", "'-")) else " "
    return f"--{flag}{joint}{value}"


def _with_shift(offset: re.Match[str]) -> str:
    return f"{offset[0]} (--shift={offset[1].strip('+')}{offset[2].replace(' ', '')})"
