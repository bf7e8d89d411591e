"""Which column holds which quantity, and in what unit."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass

from skysplit._errors import DataWarning, InputError, warn
from skysplit._read.cells.shapes import is_number
from skysplit._read.cells.table import NoIrradianceError, cell
from skysplit._read.cells.text import fold, plain, quote
from skysplit._read.descriptions.layout import QUANTITIES, Column, Layout
from skysplit._read.descriptions.names import bracketed, is_other_unit, meaning, tokens
from skysplit._read.descriptions.options import Options
from skysplit._read.descriptions.units import IRRADIANCE_UNITS, Unit, irradiance_unit, parse_unit
from skysplit._station.columns import IRRADIANCES

from .header import Header

_STATISTICS = {"min", "max", "std", "sd", "stdev", "tmn", "tmx", "minimum", "maximum"}
_LIKE_A_UNIT = re.compile(r".*(?:/\s?c?m|m\^?-?2|sq).*|[kmg]?(?:j|wh)|kw", re.IGNORECASE)


@dataclass(frozen=True)
class Quantity:
    position: int
    title: str
    unit: Unit | None
    """Nothing, if neither the file nor the user states one."""
    asked_for: bool
    may_be_horizontal: bool = False


def find_quantities(
    header: Header, layout: Layout, options: Options, notes: list[str]
) -> dict[str, Quantity]:
    given = {q: column for q, column in options.columns.items() if q in QUANTITIES}
    positions = {q: given_position(header, q, c) for q, c in given.items() if c is not None}
    for quantity in layout.columns.keys() & QUANTITIES - given.keys():
        position = position_of(header, layout.columns[quantity])
        if position is not None and position not in positions.values():
            positions[quantity] = position
    by_name: dict[str, int] = {}
    if layout.usual_names:
        wanted = [q for q in QUANTITIES if q not in positions and q not in given]
        by_name = _by_usual_names(header, layout, wanted, {*positions.values()}, notes)
    positions |= by_name
    if "ghi" not in positions and "dhi_band" in positions:
        notes.append("No column is taken as ghi: only the shadow band's reading can be corrected.")
    elif "ghi" not in positions:
        positions["ghi"] = _only_numbers(header, {*positions.values()})

    found = {}
    for quantity in (q for q in QUANTITIES if q in positions):
        position = positions[quantity]
        name = title(header, position)
        stated = _stated_unit(header, position, quantity, layout, options, notes)
        if isinstance(stated, str):
            if quantity in IRRADIANCES or quantity in given:
                known = f": {IRRADIANCE_UNITS}" if quantity in IRRADIANCES else ""
                raise InputError(
                    f"The unit of {name}, {quote(stated)}, is not known for {quantity}. "
                    f"Give units={known}; or choose another column with columns=."
                )
            notes.append(f"{name} was left out: its unit is not known.")
            continue
        sense = meaning(header.names[position]) if quantity in by_name else None
        horizontal = sense is not None and sense.may_be_horizontal
        found[quantity] = Quantity(position, name, stated, quantity in given, horizontal)
    _check_no_unit_is_implied(found)
    return found


def _check_no_unit_is_implied(found: dict[str, Quantity]) -> None:
    """A unit over one column, as in a merged cell, may be meant for its neighbours too."""
    irradiances = {key: quantity for key, quantity in found.items() if key in IRRADIANCES}
    bare = [key for key, quantity in irradiances.items() if quantity.unit is None]
    for quantity in irradiances.values():
        if bare and quantity.unit is not None and _differ(quantity.unit, Unit("W/m2")):
            raise InputError(
                f"{quantity.title} is in {quantity.unit.name}, and {found[bare[0]].title} has no "
                f"unit. Give it, as in units={{{bare[0]!r}: {quantity.unit.name!r}}}."
            )


def title(header: Header, position: int) -> str:
    name = cell(header.names, position)
    return quote(name) if name else f"column {position}"


def position_of(header: Header, column: Column) -> int | None:
    if isinstance(column, int):
        return column if column < max(map(len, [header.names, *header.sample])) else None
    names = [fold(name) for name in header.names]
    return names.index(fold(column)) if fold(column) in names else None


def given_position(header: Header, role: str, column: Column) -> int:
    """Where the column is that the user names, in full or without its unit."""
    if isinstance(column, str):
        for spell in (str.strip, fold, lambda name: fold(re.split(r"[\[(]", name)[0])):
            wanted = column.strip() if spell is str.strip else fold(column)
            matches = [i for i, name in enumerate(header.names) if spell(name) == wanted]
            if len(matches) > 1:
                raise InputError(
                    f"Columns {matches[0]} and {matches[1]} are both called {column!r}. "
                    f"Choose by position: columns={{{role!r}: {matches[0]}}}."
                )
            if matches:
                return matches[0]
    elif position_of(header, column) is not None:
        return column
    nearest = difflib.get_close_matches(str(column), header.names, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    raise InputError(
        f"It has no column {column!r}, which columns= gives for {role}.{hint} {listing(header)}"
    )


def listing(header: Header) -> str:
    """The columns, for a user who has to choose among them."""
    cells = header.names or header.sample[0]
    shown = ", ".join(f"{i} {quote(text)}" for i, text in enumerate(cells[:40]) if text)
    more = ", ..." if len(cells) > 40 else ""
    return f"Its {'columns are' if header.names else 'first row is'}: {shown}{more}."


def _by_usual_names(
    header: Header, layout: Layout, wanted: list[str], taken: set[int], notes: list[str]
) -> dict[str, int]:
    doubts: dict[str, dict[int, int]] = {quantity: {} for quantity in wanted}
    for position, name in enumerate(header.names):
        sense = meaning(name)
        if sense is None or sense.quantity not in doubts or position in taken:
            continue
        below = [cell(row, position) for row in header.below]
        if sense.quantity in IRRADIANCES:
            if any(is_other_unit(text) or fold(text) in _STATISTICS for text in below):
                continue
            if _is_wind_direction(header, name, below):
                continue
        doubts[sense.quantity][position] = sense.doubt

    chosen = {}
    for quantity, candidates in doubts.items():
        if not candidates:
            continue
        best = [p for p, doubt in candidates.items() if doubt == min(candidates.values())]
        names = [header.names[position] for position in best]
        if len(best) > 1 and layout.choose is not None:
            best = [best[names.index(layout.choose(names))]]
        if len(best) > 1 and quantity in IRRADIANCES:
            example = names[0] if names[0] != names[1] else best[0]
            raise InputError(
                f"{quantity} could be {' or '.join(map(quote, names[:6]))}. "
                f"Choose with columns={{{quantity!r}: {example!r}}}."
            )
        chosen[quantity] = best[0]
        if others := [title(header, p) for p in candidates if p != best[0]][:6]:
            notes.append(
                f"For {quantity}, {title(header, best[0])} was preferred to {', '.join(others)}."
            )
    return chosen


def _is_wind_direction(header: Header, name: str, below: list[str]) -> bool:
    """A bare "Dir" is direct irradiance only with its unit, or beside the diffuse."""
    if "dir" not in tokens(name) or any(map(irradiance_unit, [name, *below])):
        return False
    return not any(sense and sense.quantity == "dhi" for sense in map(meaning, header.names))


def _only_numbers(header: Header, taken: set[int]) -> int:
    """GHI can go without a name in a table that holds nothing else."""
    row = header.sample[0]
    numbers = [position for position, text in enumerate(row) if is_number(text)]
    unnamed = len(numbers) == 1 and cell(header.names, numbers[0]) in ("", "0", "value")
    if unnamed and not taken and not any(row[2:] if numbers[0] < 2 else row[3:]):
        return numbers[0]
    if not header.names:
        raise NoIrradianceError(
            "Its columns have no names. Give their positions, counted from 0, as in "
            f"columns={{'time': 0, 'ghi': 2, 'dhi': 4}}. {listing(header)}"
        )
    raise NoIrradianceError(
        "No column is named as global horizontal irradiance (ghi). Say which it is, by name or "
        f"position, with columns={{'ghi': ...}}. {listing(header)}"
    )


def _stated_unit(
    header: Header, position: int, quantity: str, layout: Layout, options: Options, notes: list[str]
) -> Unit | str | None:
    """The unit that holds: the user's, the format's or the header's (as text, if unknown)."""
    written = _written_unit(header, position, quantity)
    own = parse_unit(quantity, layout.units[quantity]) if quantity in layout.units else None
    given = parse_unit(quantity, options.units[quantity]) if quantity in options.units else None
    name = title(header, position)
    if given is not None:
        stated = own or written
        if isinstance(stated, Unit) and _differ(stated, given):
            warn(
                f"The file gives {name} in {stated.name}, but units= says {given.name}, "
                "which is used.",
                DataWarning,
            )
        return given
    if own is not None and isinstance(written, Unit) and _differ(written, own):
        notes.append(f"{name} is headed {written.name}, but this format holds {own.name}.")
    if own is None and written is None and quantity in IRRADIANCES:
        return _unit_elsewhere(header, position)
    return own or written


def _unit_elsewhere(header: Header, position: int) -> Unit | None:
    """The unit above a column's name, or on the title line that describes it."""
    name = fold(cell(header.names, position))
    lines = [" ".join(row) for row in header.titles]
    about = [line for line in lines if name and re.match(rf"{re.escape(name)}\b", fold(line))]
    above = [cell(row, position) for row in header.titles[-1:] if len(row) == len(header.names)]
    for text in (*about, *above):
        if unit := irradiance_unit(text):
            return unit
    texts = [*lines, *(text for text in header.sample[0] if text[:1].isalpha())]
    for unit in filter(None, map(irradiance_unit, texts)):
        if _differ(unit, Unit("W/m2")):
            raise InputError(
                f"{title(header, position)} has no unit of its own, and the file mentions "
                f"{unit.name}. Say which holds: units={unit.name!r} or units='W/m2'."
            )
    return None


def _differ(one: Unit, other: Unit) -> bool:
    return (one.factor, one.summed) != (other.factor, other.summed)


def _written_unit(header: Header, position: int, quantity: str) -> Unit | str | None:
    name = cell(header.names, position)
    below = [text for row in header.below if (text := cell(row, position).strip("[]() "))]
    if quantity not in IRRADIANCES:
        texts = [plain(text) for text in (*bracketed(name), *below[:1])]
        return (parse_unit(quantity, texts[0]) or texts[0]) if texts else None
    units = [unit for text in (name, *below) if (unit := irradiance_unit(text))]
    if units:
        return units[0] if not _differ(units[0], units[-1]) else f"{name} {below[0]}"
    words = [*re.split(r"[\W_]+", name), *tokens(name)]
    texts = [*bracketed(name), *below, *filter(_LIKE_A_UNIT.fullmatch, words)]
    return next((t for t in texts if is_other_unit(t) or _LIKE_A_UNIT.fullmatch(plain(t))), None)
