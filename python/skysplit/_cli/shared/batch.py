"""One command over many stations, with one table of what it found."""

from __future__ import annotations

import argparse
import contextlib
import io
import os
import re
import sys
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from skysplit._base.progress import progress_bar
from skysplit._errors import InputError

from . import options, output, station_list, workers
from .running import Summary, explained, telling_warnings, unwinding_if_terminated
from .station_list import Entry
from .wording import tell

_PLACEHOLDER = "{name}"
_UNFIT_FOR_A_FILE_NAME = re.compile(r"[^\w.-]+")
_LONGEST_FILE_NAME = 60
_ERROR, _WARNING, _NOTE = (f"skysplit: {kind}: " for kind in ("error", "warning", "note"))
_DIED = "its process ended without a word, as when memory runs out. Try again with --jobs 1."


@dataclass(frozen=True)
class _Outcome:
    summary: Summary = field(default_factory=dict)
    messages: list[str] = field(default_factory=list)
    """The lines that the command printed for this station."""

    def said(self, start: str) -> list[str]:
        return [line.removeprefix(start) for line in self.messages if line.startswith(start)]


def add_flags(parser: argparse.ArgumentParser, suffix: str = ".csv") -> None:
    """`suffix` is that of the files that go into a folder named by -o."""
    group = parser.add_argument_group(
        "many stations", f"OUT is then a folder, or a pattern such as 'out/{_PLACEHOLDER}{suffix}'."
    )
    how = group.add_mutually_exclusive_group()
    how.add_argument(
        "--each", action="store_true", help="each IN is a station, and not a part of one"
    )
    how.add_argument(
        "--stations",
        action="store_true",
        help="IN is a CSV that lists stations, with columns such as file,name,latitude,longitude",
    )
    group.add_argument("--summary", metavar="FILE", help="also write the summary table to this CSV")
    group.add_argument("--jobs", type=int, help="stations at a time (default: one for each core)")
    parser.set_defaults(usual_suffix=suffix)


def is_wanted(arguments: argparse.Namespace) -> bool:
    if "usual_suffix" not in arguments:
        return False
    if arguments.each or arguments.stations:
        return True
    for flag in ("summary", "jobs"):
        if getattr(arguments, flag) is not None:
            raise InputError(f"--{flag} goes with --each or --stations.")
    return False


def run(arguments: argparse.Namespace) -> bool:
    """Whether the command succeeded at every station."""
    if arguments.jobs is not None and arguments.jobs < 1:
        raise InputError(f"--jobs must be 1 or more, not {arguments.jobs}.")
    entries = station_list.entries(arguments)
    _name_outputs(entries, arguments)
    jobs = min(arguments.jobs or workers.cores(), len(entries))
    finished = (
        ((place, _attempt(entry)) for place, entry in enumerate(entries))
        if jobs == 1
        else workers.in_parallel(_attempt, entries, jobs)
    )
    outcomes: dict[int, _Outcome] = {}
    with progress_bar(len(entries), " stations", "running") as report, contextlib.closing(finished):
        for place, outcome in finished:
            outcomes[place] = outcome or _Outcome(messages=[_ERROR + _DIED])
            report(len(outcomes))

    lines = []
    for place, entry in enumerate(entries):
        _pass_on(outcomes[place], entry.name, arguments.verbose)
        lines.append(_line(outcomes[place]))
    table = _table(lines, [entry.name for entry in entries])
    if arguments.summary is not None:
        output.write_table(table, arguments.summary)
    if arguments.summary != "-":
        print(_shown(table))
    failed = int((table["status"] == "failed").sum())
    if failed:
        tell("error", f"{failed:,} of {len(table):,} stations failed.", arguments)
    return not failed


def _attempt(entry: Entry) -> _Outcome:
    arguments, summary, printed = entry.arguments, {}, io.StringIO()
    with (
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(printed),
        telling_warnings(arguments),
        unwinding_if_terminated(),
    ):
        try:
            if entry.mistake:
                raise InputError(entry.mistake)
            summary = arguments.run(arguments)
        except Exception as error:  # Not even a fault of ours may stop the other stations.
            tell("error", explained(error), arguments)
    # What stands before a carriage return is a progress bar.
    lines = [line.rpartition("\r")[2] for line in printed.getvalue().split("\n")]
    return _Outcome(summary, [line for line in lines if line.strip()])


def _pass_on(outcome: _Outcome, name: str, verbose: bool) -> None:
    for line in outcome.messages:
        start = next((s for s in (_ERROR, _WARNING, _NOTE) if line.startswith(s)), "")
        if start or verbose:
            print(f"{start}{name}: {line.removeprefix(start)}", file=sys.stderr)


def _line(outcome: _Outcome) -> Summary:
    errors, warnings = outcome.said(_ERROR), outcome.said(_WARNING)
    return {
        "status": "failed" if errors else "warned" if warnings else "done",
        **outcome.summary,
        "messages": " ".join([*errors, *warnings]),
    }


def _table(lines: list[Summary], names: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(lines, pd.Index(names, name="station"), dtype=object)
    return table[[*table.columns.drop("messages"), "messages"]].convert_dtypes()


def _shown(table: pd.DataFrame) -> str:
    def text(cell: object) -> str:
        return "" if cell is pd.NA else f"{cell:.5g}" if isinstance(cell, float) else str(cell)

    cells = table.drop(columns="messages").reset_index().astype(object).map(text)
    widths = [max(map(len, [column, *cells[column]])) for column in cells.columns]
    rows = [list(cells.columns), *cells.to_numpy().tolist()]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _name_outputs(entries: list[Entry], arguments: argparse.Namespace) -> None:
    """Gives each station files of its own, after making sure that none takes another's place."""
    if arguments.output == "-":
        raise InputError("Many stations give many files. Name a folder for them with -o.")
    inputs = [*arguments.input, *(name for entry in entries for name in entry.arguments.input)]
    taken = {_identity(path): f"the input {path}" for path in options.paths(inputs)}

    def claim(name: str, owner: str) -> None:
        if (place := _identity(Path(name))) in taken:
            raise InputError(
                f"{name} would be both {taken[place]} and {owner}. Name another place, or give "
                "the stations different names."
            )
        taken[place] = owner

    if arguments.summary not in (None, "-"):
        claim(arguments.summary, "the summary")
        output.check_suffix(arguments.summary, output.TABLE)
    files = []
    for flag, suffixes in (("output", arguments.suffixes), ("changes", output.TABLE)):
        if (given := getattr(arguments, flag, None)) is not None:
            pattern = _pattern(given, arguments.usual_suffix if flag == "output" else ".csv")
            output.check_suffix(pattern, suffixes, arguments.usual_suffix)
            for entry in entries:
                files.append(pattern.replace(_PLACEHOLDER, _file_name(entry.name)))
                claim(files[-1], f"the {flag} of {entry.name}")
                setattr(entry.arguments, flag, files[-1])
    for name in files:
        Path(name).expanduser().parent.mkdir(parents=True, exist_ok=True)
    if arguments.summary is not None:
        output.check_place(arguments.summary, [])


def _pattern(given: str, suffix: str) -> str:
    if _PLACEHOLDER in given:
        return given
    is_folder = given.endswith(("/", os.sep)) or Path(given).expanduser().is_dir()
    if not is_folder and (Path(given).suffix or given == "-"):
        raise InputError(
            f"Many stations cannot share {given}. Name a folder, or a pattern such as "
            f"'out/{_PLACEHOLDER}{suffix}'. --summary writes one table of them all."
        )
    return str(Path(given, _PLACEHOLDER + suffix))


def _file_name(name: str) -> str:
    encoding = sys.getfilesystemencoding()
    name = unicodedata.normalize("NFC", name).encode(encoding, "replace").decode(encoding)
    return _UNFIT_FOR_A_FILE_NAME.sub("_", name).strip("._-")[:_LONGEST_FILE_NAME] or "station"


def _identity(path: Path) -> str:
    """The same for two names of one file, even where names ignore case."""
    return str(path.expanduser().resolve()).casefold()
