"""The arguments of `read` that say how to take a file's cells, checked."""

from __future__ import annotations

import codecs
import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from skysplit._base.units import Unit
from skysplit._errors import InputError, choose, unknown
from skysplit._time.clock import as_label

from .layout import TIME_PARTS, Column
from .quantities import QUANTITIES, RADIATION, given_unit

ROLES = QUANTITIES + TIME_PARTS


@dataclass(frozen=True)
class Options:
    columns: dict[str, Column | None]
    """By role. A key that is no role is the user's own name for a column to keep as it is."""
    keep: bool | tuple[Column, ...]
    units: dict[str, Unit]
    label: str | None
    dayfirst: bool | None
    year: int | None
    time_format: str | None
    decimal: str | None
    missing_words: frozenset[str]
    missing_numbers: tuple[float, ...]
    encoding: str | None
    sheet: str | int | None
    skip_bad_rows: bool
    has_tz: bool


def checked_options(
    *,
    columns: Any,
    keep: Any,
    units: Any,
    label: Any,
    dayfirst: Any,
    year: Any,
    time_format: Any,
    decimal: Any,
    missing: Any,
    encoding: Any,
    sheet: Any,
    bad_rows: Any,
    has_tz: bool,
) -> Options:
    if dayfirst not in (None, True, False):
        raise InputError(f"dayfirst= takes True or False, not {dayfirst!r}.")
    if year is not None and not (isinstance(year, Integral) and 1800 <= int(year) <= 2200):
        raise InputError(f"year= takes a year from 1800 to 2200, not {year!r}.")
    if not isinstance(time_format, str | None):
        raise InputError("time_format= takes text such as '%d/%m/%Y %H:%M'.")
    if not isinstance(sheet, str | int | None):
        raise InputError("sheet= takes one sheet's name, or its position counted from 0.")
    words, numbers = _missing(missing)
    return Options(
        columns=_columns(columns),
        keep=_keep(keep),
        units=_units(units),
        label=None if label is None else as_label(label),
        dayfirst=dayfirst,
        year=None if year is None else int(year),
        time_format=time_format,
        decimal=None if decimal is None else choose("decimal mark", decimal, ".,"),
        missing_words=words,
        missing_numbers=numbers,
        encoding=_encoding(encoding),
        sheet=sheet,
        skip_bad_rows=choose("value for bad_rows=", bad_rows, ["raise", "skip"]) == "skip",
        has_tz=has_tz,
    )


def _columns(given: Any) -> dict[str, Column | None]:
    """From {role: column}, {column: role} or a role for each position, to the first."""
    if given is None:
        return {}
    pairs: list[tuple[Any, Any]]
    if isinstance(given, Mapping):
        pairs = list(given.items())
        as_keys = sum(key in ROLES for key in given)
        if sum(role in ROLES for role in given.values()) > as_keys:
            pairs = [(role, column) for column, role in pairs]
    elif isinstance(given, Iterable) and not isinstance(given, str):
        pairs = [(role, position) for position, role in enumerate(given) if role in ROLES]
        if not pairs:
            raise InputError(f"As a list, columns= names each column from: {', '.join(ROLES)}.")
    else:
        raise InputError("columns= takes a mapping such as {'ghi': 'Global', 'dhi': 3}.")
    columns: dict[str, Column | None] = {}
    for role, column in pairs:
        if role not in ROLES and (column is None or _is_misspelt(role)):
            raise unknown("quantity in columns=", role, ROLES)
        if role in columns:
            raise InputError(f"columns= gives {role} twice. Keep one.")
        if _is_position(column):
            column = int(column)
        elif not isinstance(column, str) and column is not None:
            raise InputError(
                f"columns= needs a name, or a position counted from 0, for {role}, not {column!r}. "
                f"A stamp in several columns is given by its parts: {', '.join(TIME_PARTS)}."
            )
        columns[role] = column
    return columns


def _is_misspelt(key: object) -> bool:
    """Whether a key of columns= is a slip for a role, rather than the user's own name."""
    if not isinstance(key, str):
        return True
    has_the_letters = any(sorted(key.lower()) == sorted(role) for role in ROLES)
    return has_the_letters or bool(difflib.get_close_matches(key.lower(), ROLES, cutoff=0.85))


def _is_position(column: object) -> bool:
    return isinstance(column, Integral) and not isinstance(column, bool) and int(column) >= 0


def _keep(given: Any) -> bool | tuple[Column, ...]:
    if given is None or isinstance(given, bool):
        return bool(given)
    many = isinstance(given, Iterable) and not isinstance(given, str)
    columns = list(given) if many else [given]
    if not all(isinstance(column, str) or _is_position(column) for column in columns):
        raise InputError(f"keep= takes True, or names or positions of columns, not {given!r}.")
    return tuple(column if isinstance(column, str) else int(column) for column in columns)


def _units(given: Any) -> dict[str, Unit]:
    if given is None:
        return {}
    if isinstance(given, str):
        given = dict.fromkeys(RADIATION, given)
    if not isinstance(given, Mapping):
        raise InputError("units= takes a unit such as 'kJ/m2', or one for each quantity.")
    return {
        quantity: given_unit(choose("quantity in units=", quantity, QUANTITIES), unit)
        for quantity, unit in given.items()
    }


def _missing(given: Any) -> tuple[frozenset[str], tuple[float, ...]]:
    if given is None:
        return frozenset(), ()
    many = isinstance(given, Iterable) and not isinstance(given, str)
    words, numbers = set(), []
    for code in given if many else [given]:
        if not isinstance(code, str | Real):
            raise InputError(f"missing= takes numbers or words, not {code!r}.")
        try:
            numbers.append(float(code))
        except ValueError:
            words.add(str(code).strip().lower())
    return frozenset(words), tuple(numbers)


def _encoding(given: Any) -> str | None:
    if given is None:
        return None
    try:
        "a".encode(given)
        return codecs.lookup(given).name
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(f"encoding= takes a name such as 'cp1250', not {given!r}.") from error
