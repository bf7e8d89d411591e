"""Many stations, from as many files or from a list, each with flags of its own."""

from __future__ import annotations

import argparse
import copy
import csv
import io
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from skysplit._errors import DataWarning, InputError, warn
from skysplit._read.cells.text import plain, to_utf8

from . import options, plane

_OTHER_NAMES = {
    **dict.fromkeys(["path", "files"], "file"),
    "station": "name",
    "lat": "latitude",
    **dict.fromkeys(["lon", "long"], "longitude"),
    **dict.fromkeys(["alt", "elevation"], "altitude"),
    **dict.fromkeys(["timezone", "time_zone"], "tz"),
}
_SWITCHES = ("modelled", "dayfirst", "tracker")
_ANSWERS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_MOST_TITLE_LINES = 20
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_PACKED = (".gz", ".bz2", ".xz")


@dataclass(frozen=True)
class Entry:
    name: str
    arguments: argparse.Namespace
    """As if the command had been given for this station alone."""
    mistake: str = ""
    """What is wrong with its line of the list."""


def entries(arguments: argparse.Namespace) -> list[Entry]:
    """The stations of the lists in `input` if `stations` is set, and else one for each file."""
    if "-" in arguments.input:
        raise InputError("Standard input holds one station. With many, name the files.")
    paths = options.paths(arguments.input)
    if arguments.stations:
        return [entry for path in paths for entry in _listed(path, arguments)]
    paths = list(dict.fromkeys(paths))
    return [
        Entry(name, _reading(path, arguments))
        for name, path in zip(_names(paths), paths, strict=True)
    ]


def _reading(path: Path, arguments: argparse.Namespace) -> argparse.Namespace:
    own = copy.copy(arguments)
    own.input = [str(path)]
    return own


def stem(path: Path) -> str:
    return (path.with_suffix("") if path.suffix.lower() in _PACKED else path).stem


def _names(paths: list[Path]) -> list[str]:
    """The files' stems; with their folders and suffixes, if they are needed to tell them apart."""
    stems = [stem(path) for path in paths]
    if len({name.casefold() for name in stems}) == len(stems):
        return stems
    whole = [path.absolute() for path in paths]
    common = os.path.commonpath([path.parent for path in whole])
    return [path.relative_to(common).as_posix() for path in whole]


def _listed(path: Path, arguments: argparse.Namespace) -> Iterator[Entry]:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    options.add_declarations(parser)
    options.add_band(parser)
    plane.add_flags(parser, "plane")
    known = {"file", "name"} | (vars(parser.parse_args([])).keys() & vars(arguments).keys())

    columns, lines = _table(path)
    if unused := [column for column in columns if column and column not in known]:
        warn(
            f"{path}: the columns {', '.join(unused)} were not used, since no flag of this command "
            "describes a station by those names.",
            DataWarning,
        )
    for number, cells in lines:
        given = {c: cell for c, cell in zip(columns, cells, strict=False) if cell and c in known}
        file, name = given.pop("file", ""), _CONTROLS.sub(" ", given.pop("name", "")).strip()
        own = _reading(path.parent / Path(file).expanduser(), arguments)
        own.title = name or None
        try:
            if any(cells[len(columns) :]):
                raise InputError("it has more cells than the header. Quote a cell with a comma.")
            if not file:
                raise InputError("it names no file.")
            _declare(own, given, parser, path.parent)
            mistake = ""
        except (InputError, argparse.ArgumentError) as error:
            mistake = f"{path}, line {number}: {error}"
        yield Entry(name or stem(Path(file)) or f"line {number}", own, mistake)


def _declare(
    own: argparse.Namespace, given: dict[str, str], parser: argparse.ArgumentParser, folder: Path
) -> None:
    for column, cell in given.items():
        if column in _SWITCHES:
            if cell.lower() not in _ANSWERS:
                raise InputError(f"{column} must be yes or no, not {cell!r}.")
            setattr(own, column, _ANSWERS[cell.lower()])
        elif column == "horizon":
            own.horizon = str(folder / Path(cell).expanduser())
        else:
            number = plain(cell).replace(",", ".")
            value = number if number.lstrip("+-").replace(".", "", 1).isdecimal() else cell
            # A flag that may be repeated would add the cell to the command line's own value.
            setattr(own, column, None)
            parser.parse_args([f"--{column.replace('_', '-')}={value}"], own)


def _table(path: Path) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header, in the names of flags; and the number and the cells of each line below it."""
    try:
        text = to_utf8(path.read_bytes(), None, []).decode("utf-8-sig")
        readings = [_lines(text, delimiter) for delimiter in ",;\t"]
    except (OSError, csv.Error, InputError) as error:
        raise InputError(f"Cannot read the list of stations, {path}: {error}") from None
    for lines in readings:
        for place, (_, cells) in enumerate(lines[:-1][:_MOST_TITLE_LINES]):
            columns = [_column(cell) for cell in cells]
            if "file" not in columns:
                continue
            if twice := [column for column in columns if column and columns.count(column) > 1]:
                raise InputError(f"{path} has two columns for {twice[0]}. Keep one.")
            return columns, lines[place + 1 :]
    raise InputError(
        f"{path} is not a list of stations. Give a CSV with a header such as "
        "file,name,latitude,longitude and a line for each station; or, for files of readings, "
        "use --each."
    )


def _lines(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return [(number, cells) for number, cells in lines if any(cells)]


def _column(heading: str) -> str:
    name = plain(heading).lower().strip("-").replace("-", "_").replace(" ", "_")
    return _OTHER_NAMES.get(name, name)
