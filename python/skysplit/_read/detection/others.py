"""The columns that are kept as they are: those that the user asks for, and skysplit's own flags."""

from __future__ import annotations

from skysplit._errors import InputError
from skysplit._read.cells.shapes import MISSING_WORDS, is_number
from skysplit._read.cells.table import cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.options import ROLES, Options

from .header import Header
from .positions import bare_name, given_position

_OUR_COLUMNS = {"time", "ghi", "dhi", "dni", "flag"}


def find_others(header: Header, options: Options, used: set[int]) -> dict[str, int]:
    """The position of each, by its name in the station. `used` are the columns read already."""
    others = {
        name: given_position(header, name, column)
        for name, column in options.columns.items()
        if name not in ROLES and column is not None
    }
    if options.keep is True:
        width = len(header.names or header.sample[0])
        free = [p for p in range(width) if p not in used and p not in others.values()]
        positions = [position for position in free if _holds_numbers(header, position)]
    else:
        positions = [given_position(header, None, column) for column in options.keep or ()]
    for position in positions:
        name = cell(header.names, position)
        if name in ROLES and options.keep is not True:
            if position in used:
                continue
            raise InputError(f"{name!r} has a meaning here. Give it another name in columns=.")
        is_free = name and name not in others and name not in ROLES
        others[name if is_free else f"{name} column {position}".strip()] = position
    return others


def own_flag_position(header: Header) -> int | None:
    """Where the flags are, in a table with the columns that skysplit writes."""
    names = [bare_name(name) for name in header.names]
    return names.index("flag") if _OUR_COLUMNS.issubset(names) else None


def _holds_numbers(header: Header, position: int) -> bool:
    texts = [cell(row, position) for row in header.sample]
    filled = [text for text in texts if fold(text) not in MISSING_WORDS]
    if not filled:
        return bool(cell(header.names, position))
    return 2 * sum(map(is_number, filled)) > len(filled)
