"""The unit of a column: the user's, the format's, or the one that the header states."""

from __future__ import annotations

import re

from skysplit._base.units import Unit, find_unit, without_unit
from skysplit._errors import DataWarning, warn
from skysplit._read.cells.questions import OpenQuestionError
from skysplit._read.cells.table import cell
from skysplit._read.cells.text import plain
from skysplit._read.descriptions.layout import Layout
from skysplit._read.descriptions.names import is_other_unit
from skysplit._read.descriptions.options import Options
from skysplit._read.descriptions.quantities import RADIATION, differ, unit_named
from skysplit._read.descriptions.weather_names import unit_ending
from skysplit._read.descriptions.words import bracketed, tokens

from .header import Header, title_lines
from .positions import title

WATTS = Unit("W/m²")

_PER_AREA = r".*(?:/\s?c?m|m\^?-?2|sq).*"
_ENERGY_OR_POWER_ALONE = r"[kmg]?(?:j|wh)|kw"
_LIKE_A_UNIT = re.compile(f"{_PER_AREA}|{_ENERGY_OR_POWER_ALONE}", re.IGNORECASE)
_BETWEEN_WORDS = re.compile(r"[\W_]+")
_GIVES_THE_UNIT = re.compile(r"unit|einheit|unidad|radia|strahlung|values|data", re.IGNORECASE)
# A figure, or another span of time than the rows' own, makes it a remark on something else.
_LIMITS_THE_UNIT = re.compile(r"\d|annual|year|month|total|sum|convert|origin|uv", re.IGNORECASE)
_NOT_UNITS = ("avg", "smp", "mean", "average", "wvc")


def stated_unit(
    header: Header, position: int, quantity: str, layout: Layout, options: Options, notes: list[str]
) -> Unit | str | None:
    """The unit that holds. It comes as text if the header states one that is not known."""
    if quantity in RADIATION:
        written = _of_irradiance(header, position)
    else:
        written = _of_weather(header, position, quantity)
    own = unit_named(quantity, layout.units[quantity]) if quantity in layout.units else None
    name = title(header, position)
    if (given := options.units.get(quantity)) is not None:
        stated = own or written
        if isinstance(stated, Unit) and differ(stated, given):
            warn(
                f"The file gives {name} in {stated.name}, but units= says {given.name}, "
                "which is used.",
                DataWarning,
            )
        return given
    if quantity in RADIATION and own and isinstance(written, Unit) and differ(written, own):
        notes.append(f"{name} is headed {written.name}, but this format holds {own.name}.")
    if own is not None or written is not None:
        return own or written
    if quantity in layout.usual_units:
        usual = layout.usual_units[quantity]
        return unit_named(quantity, usual) or usual
    return _of_all_columns(header) if quantity in RADIATION else None


def _of_all_columns(header: Header) -> Unit | None:
    """The unit of a title such as "Radiation in MJ/m2", if the header mentions no other."""
    positions = range(len(header.names))
    if any(find_unit(f"{header.heading(p)} {header.legend(p)}") for p in positions):
        return None
    mentions = [(line, unit) for line in title_lines(header.titles) if (unit := find_unit(line))]
    for line, unit in mentions:
        rest = without_unit(line)
        is_plain = _GIVES_THE_UNIT.search(rest) and not _LIMITS_THE_UNIT.search(rest)
        if not is_plain or find_unit(rest) or differ(unit, mentions[0][1]):
            return None
    return mentions[0][1] if mentions else None


def refuse_unit_elsewhere(header: Header, position: int) -> None:
    """A column without a unit is not taken as W/m² if the file mentions another."""
    texts = [*title_lines(header.titles), *(t for t in header.sample[0] if t[:1].isalpha())]
    for unit in filter(None, map(find_unit, texts)):
        if differ(unit, WATTS):
            raise OpenQuestionError(
                f"{title(header, position)} has no unit of its own, and the file mentions "
                f"{unit.name}. Say which holds: units={unit.name!r} or units='W/m2'.",
                units=dict.fromkeys(RADIATION, WATTS),
            )


def _below(header: Header, position: int) -> list[str]:
    return [text for below in header.under(position) if (text := below.strip("[]() "))]


def _of_irradiance(header: Header, position: int) -> Unit | str | None:
    name, below = cell(header.names, position), _below(header, position)
    units = [unit for text in (name, *below) if (unit := find_unit(text))]
    if units:
        return units[0] if not differ(units[0], units[-1]) else f"{name} {below[0]}"
    words = [*_BETWEEN_WORDS.split(name), *tokens(name)]
    for text in (*bracketed(name), *below, *filter(_LIKE_A_UNIT.fullmatch, words)):
        if is_other_unit(text) or _LIKE_A_UNIT.fullmatch(plain(text)):
            return text
    return find_unit(header.legend(position)) or find_unit(header.over(position))


def _of_weather(header: Header, position: int, quantity: str) -> Unit | str | None:
    name = cell(header.names, position)
    below = [text for text in _below(header, position)[:1] if text.lower() not in _NOT_UNITS]
    beside = [*reversed(bracketed(name)), *below]
    legend = header.legend(position)
    around = [
        unit_ending(quantity, name) or "",
        *reversed(bracketed(legend)),
        unit_ending(quantity, legend) or "",
        header.over(position).strip("[]() "),
    ]
    for text in filter(None, (*beside, *_below(header, position)[1:], *around)):
        if unit := unit_named(quantity, text.removeprefix("in ")):
            return unit
    return next(iter(beside or bracketed(legend)[-1:]), None)
