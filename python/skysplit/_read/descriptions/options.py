"""The arguments of `read` that say how to take a file's cells, checked."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from skysplit._errors import InputError, choose, unknown
from skysplit._station.columns import IRRADIANCES
from skysplit._time.clock import as_label

from .layout import QUANTITIES, TIME_PARTS, Column
from .units import check_unit

_ROLES = QUANTITIES + TIME_PARTS


@dataclass(frozen=True)
class Options:
    columns: dict[str, Column | None]
    units: dict[str, str]
    label: str | None
    dayfirst: bool | None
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
    units: Any,
    label: Any,
    dayfirst: Any,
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
    if not isinstance(time_format, str | None):
        raise InputError("time_format= takes text such as '%d/%m/%Y %H:%M'.")
    if not isinstance(sheet, str | int | None):
        raise InputError("sheet= takes one sheet's name, or its position counted from 0.")
    words, numbers = _missing(missing)
    return Options(
        columns=_columns(columns),
        units=_units(units),
        label=None if label is None else as_label(label),
        dayfirst=dayfirst,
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
        as_keys = sum(key in _ROLES for key in given)
        if sum(role in _ROLES for role in given.values()) > as_keys:
            pairs = [(role, column) for column, role in pairs]
    elif isinstance(given, Iterable) and not isinstance(given, str):
        pairs = [(role, position) for position, role in enumerate(given) if role in _ROLES]
        if not pairs:
            raise InputError(f"As a list, columns= names each column from: {', '.join(_ROLES)}.")
    else:
        raise InputError("columns= takes a mapping such as {'ghi': 'Global', 'dhi': 3}.")
    columns: dict[str, Column | None] = {}
    for role, column in pairs:
        if role not in _ROLES:
            raise unknown("quantity in columns=", role, _ROLES)
        if role in columns:
            raise InputError(f"columns= gives {role} twice. Keep one.")
        if isinstance(column, Integral) and not isinstance(column, bool) and int(column) >= 0:
            column = int(column)
        elif not isinstance(column, str) and column is not None:
            raise InputError(
                f"columns= needs a name, or a position counted from 0, for {role}, not {column!r}. "
                f"A stamp in several columns is given by its parts: {', '.join(TIME_PARTS)}."
            )
        columns[role] = column
    return columns


def _units(given: Any) -> dict[str, str]:
    if given is None:
        return {}
    if isinstance(given, str):
        given = dict.fromkeys(IRRADIANCES, given)
    if not isinstance(given, Mapping):
        raise InputError("units= takes a unit such as 'kJ/m2', or one for each quantity.")
    for quantity, unit in given.items():
        check_unit(choose("quantity in units=", quantity, QUANTITIES), unit)
    return dict(given)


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
