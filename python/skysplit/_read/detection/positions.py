"""From a column's name to its position, and back to words for a message."""

from __future__ import annotations

import difflib
from collections.abc import Callable

from skysplit._errors import InputError
from skysplit._read.cells.table import cell
from skysplit._read.cells.text import fold, quote
from skysplit._read.descriptions.layout import Column

from .header import Header

_MOST_LISTED = 60


def title(header: Header, position: int) -> str:
    name = cell(header.names, position)
    if name and header.names.count(name) > 1:
        return f"{quote(name)} (column {position})"
    return quote(name) if name else f"column {position}"


def bare_name(name: str) -> str:
    """A name up to the bracket that holds its unit."""
    return name.replace("[", "(").partition("(")[0].strip()


def position_of(header: Header, column: Column | None) -> int | None:
    """Where the column is that a format names, if the file has it."""
    if column is None:
        return None
    if isinstance(column, int):
        return column if column < max(map(len, [header.names, *header.sample])) else None
    for names in (header.names, [bare_name(name) for name in header.names]):
        folded = [fold(name) for name in names]
        if fold(column) in folded:
            return folded.index(fold(column))
    return None


def given_position(header: Header, role: str | None, column: Column) -> int:
    """Where the column is that the user names: in full, without its unit, or by both its lines.

    `role` is its key in columns=, or None for a column of keep=.
    """
    if isinstance(column, str):
        spellings: list[tuple[str, Callable[[int], str]]] = [
            (column.strip(), lambda p: header.names[p].strip()),
            (fold(column), lambda p: fold(header.names[p])),
            (fold(column), lambda p: fold(bare_name(header.names[p]))),
            (fold(column), lambda p: fold(f"{header.over(p)} {header.names[p]}")),
            (fold(column), lambda p: fold(" ".join([header.names[p], *header.under(p)[:1]]))),
        ]
        for wanted, spell in spellings:
            matches = [p for p in range(len(header.names)) if spell(p) == wanted]
            if len(matches) > 1:
                example = f"columns={{{role!r}: {matches[0]}}}" if role else f"keep={matches[0]}"
                raise InputError(
                    f"Columns {matches[0]} and {matches[1]} are both called {column!r}. "
                    f"Choose by position: {example}."
                )
            if matches:
                return matches[0]
    elif position_of(header, column) is not None:
        return column
    nearest = difflib.get_close_matches(str(column), header.names, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    origin = f"columns= gives for {role}" if role else "keep= asks for"
    raise InputError(f"It has no column {column!r}, which {origin}.{hint} {listing(header)}")


def listing(header: Header) -> str:
    """The columns, for a user who has to choose among them."""
    cells = header.names or header.sample[0]
    shown = ", ".join(f"{i} {quote(text)}" for i, text in enumerate(cells[:_MOST_LISTED]) if text)
    more = ", ..." if len(cells) > _MOST_LISTED else ""
    return f"Its {'columns are' if header.names else 'first row is'}: {shown}{more}."
