"""Which column holds which quantity."""

from __future__ import annotations

from dataclasses import dataclass, replace

from skysplit._base.units import IRRADIANCE_UNITS, Unit, find_unit
from skysplit._read.cells.questions import NoIrradianceError, OpenQuestionError
from skysplit._read.cells.shapes import is_number
from skysplit._read.cells.table import cell
from skysplit._read.cells.text import fold, quote
from skysplit._read.descriptions.layout import TIME_PARTS, Layout
from skysplit._read.descriptions.names import (
    LAST_RESORT,
    STATISTICS,
    Meaning,
    is_other_unit,
    meaning,
    time_part,
)
from skysplit._read.descriptions.options import Options
from skysplit._read.descriptions.quantities import (
    PLANE_PARTS,
    QUANTITIES,
    RADIATION,
    differ,
    usual_spellings,
)
from skysplit._read.descriptions.words import tokens, unbracketed

from .header import Header
from .positions import given_position, listing, position_of, title
from .units import WATTS, refuse_unit_elsewhere, stated_unit

_AMID_OTHER_WORDS = (1, LAST_RESORT)
_FROM_THE_WHOLE_HEADING, _FROM_THE_LEGEND = 100, 200  # added to the doubt


@dataclass(frozen=True)
class Quantity:
    position: int
    name: str
    title: str
    """The column as messages call it."""
    unit: Unit | None
    """Nothing, if neither the file nor the user states one."""
    asked_for: bool
    essential: bool
    """Whether a fault in it stops the reading. Otherwise the column or the value is left out."""
    may_be_horizontal: bool = False


def find_quantities(
    header: Header, layout: Layout, options: Options, notes: list[str]
) -> dict[str, Quantity]:
    positions, senses = _positions(header, layout, options, notes)
    if not _has_enough(positions):
        positions["ghi"] = _only_numbers(header, {*positions.values()})
    elif "ghi" not in positions and "dhi_band" in positions:
        notes.append("No column is taken as ghi: only the shadow band's reading can be corrected.")

    quantities = {}
    for key in (q for q in QUANTITIES if q in positions):
        position, asked_for = positions[key], key in options.columns
        beside_others = key == "poa_global" and bool(positions.keys() & {"ghi", "dhi"})
        quantity = Quantity(
            position,
            cell(header.names, position),
            title(header, position),
            unit=None,
            asked_for=asked_for,
            essential=asked_for or (key in RADIATION and not beside_others),
            may_be_horizontal=key in senses and senses[key].may_be_horizontal,
        )
        unit = stated_unit(header, position, key, layout, options, notes)
        if isinstance(unit, str):
            _pass_over_unknown_unit(key, quantity, unit, notes)
            continue
        if unit is None and key in RADIATION and quantity.essential:
            refuse_unit_elsewhere(header, position)
        quantities[key] = replace(quantity, unit=unit)
    return _without_implied_units(quantities, notes)


def _positions(
    header: Header, layout: Layout, options: Options, notes: list[str]
) -> tuple[dict[str, int], dict[str, Meaning]]:
    """By the user, then the format, then the usual names, whose meanings are also given."""
    given = {
        key: given_position(header, key, column)
        for key, column in options.columns.items()
        if column is not None and key not in TIME_PARTS
    }
    positions = {key: position for key, position in given.items() if key in QUANTITIES}
    settled = {*options.columns, *(key for key, column in layout.columns.items() if column is None)}
    if "dni" in options.columns:
        settled.add("bhi")
    for key in (q for q in QUANTITIES if q in layout.columns and q not in settled):
        position = position_of(header, layout.columns[key])
        if position is not None and position not in positions.values():
            positions[key] = position
    senses: dict[str, Meaning] = {}
    if layout.usual_names:
        wanted = {*QUANTITIES} - {*positions} - settled
        candidates = _candidates(header, wanted, {*given.values(), *positions.values()})
        _drop_needless_beam(candidates, positions)
        has_level_sensor = {"ghi", "dhi_band", "dni", "bhi"} & {*positions, *candidates}
        for key, found in candidates.items():
            must_choose = key in RADIATION and not (key == "poa_global" and has_level_sensor)
            positions[key] = _choose(header, layout, key, found, must_choose, notes)
            senses[key] = found[positions[key]]
    if "dni" in positions and "bhi" not in given:
        positions.pop("bhi", None)
    return positions, senses


def _has_enough(positions: dict[str, int]) -> bool:
    """Whether a station can be made of these."""
    has_parts = "dhi" in positions and bool(positions.keys() & {"dni", "bhi"})
    has_plane = "poa_global" in positions or positions.keys() >= {*PLANE_PARTS}
    return has_parts or has_plane or bool(positions.keys() & {"ghi", "dhi_band"})


def _candidates(header: Header, wanted: set[str], taken: set[int]) -> dict[str, dict[int, Meaning]]:
    """For each quantity, the columns that may hold it."""
    candidates: dict[str, dict[int, Meaning]] = {}
    for position in range(len(header.names)):
        sense = None if position in taken else _meaning_of(header, position)
        if sense is not None and sense.quantity in wanted:
            candidates.setdefault(sense.quantity, {})[position] = sense
    return candidates


def _meaning_of(header: Header, position: int) -> Meaning | None:
    """By its name; or else by its heading of several lines; or else by its legend."""
    name, below = header.names[position], header.under(position)
    if any(_is_statistic(text) for text in (*below, header.over(position))):
        return None
    sense, whole = meaning(name), meaning(header.heading(position))
    if (
        sense is not None
        and whole is not None
        and sense.doubt > 1 >= whole.doubt
        and sense.quantity in RADIATION
    ):
        sense = whole  # "Diffuse" above "Radiation"
    if sense is not None and whole == Meaning("poa_global", 0):
        sense = whole  # "Tilted" above "Global"
    if (
        sense is None
        and whole is not None
        and whole.doubt != LAST_RESORT
        and not _is_statistic(name)
    ):
        sense = replace(whole, doubt=whole.doubt + _FROM_THE_WHOLE_HEADING)
    if sense is None and time_part(name) is None:
        described = meaning(unbracketed(header.legend(position)).partition(",")[0])
        if described is not None and not (
            described.quantity in RADIATION and described.doubt in _AMID_OTHER_WORDS
        ):
            sense = replace(described, doubt=described.doubt + _FROM_THE_LEGEND)
    if sense is None or sense.quantity not in RADIATION:
        return sense
    is_other = any(map(is_other_unit, below)) or _is_wind_direction(header, name, below)
    return None if is_other else sense


def _is_statistic(text: str) -> bool:
    return not STATISTICS.isdisjoint(tokens(text)[:1]) and len(tokens(text)) <= 2


def _is_wind_direction(header: Header, name: str, below: list[str]) -> bool:
    """A bare "Dir" is direct irradiance only with its unit, or beside the diffuse."""
    if "dir" not in tokens(name) or any(map(find_unit, [name, *below])):
        return False
    return not any(sense and sense.quantity == "dhi" for sense in map(meaning, header.names))


def _drop_needless_beam(candidates: dict[str, dict[int, Meaning]], known: dict[str, int]) -> None:
    """The beam on the horizontal adds nothing to global and diffuse, or to the normal beam."""
    present = {*candidates, *known}
    if "dni" in present or present >= {"ghi", "dhi"}:
        candidates.pop("bhi", None)
    if "bhi" in known and all(s.may_be_horizontal for s in candidates.get("dni", {}).values()):
        candidates.pop("dni", None)


def _choose(
    header: Header,
    layout: Layout,
    quantity: str,
    found: dict[int, Meaning],
    must_choose: bool,
    notes: list[str],
) -> int:
    least = min(sense.doubt for sense in found.values())
    best = [position for position, sense in found.items() if sense.doubt == least]
    names = [header.names[position] for position in best]
    if len(best) > 1 and layout.choose is not None:
        best = [best[names.index(layout.choose(names))]]
    if len(best) > 1 and must_choose:
        example = names[0] if names[0] != names[1] else best[0]
        raise OpenQuestionError(
            f"{quantity} could be {' or '.join(title(header, p) for p in best[:6])}. "
            f"Choose with columns={{{quantity!r}: {example!r}}}.",
            columns={quantity: best[0]},
        )
    if others := [title(header, position) for position in found if position != best[0]][:6]:
        notes.append(
            f"For {quantity}, {title(header, best[0])} was preferred to {', '.join(others)}."
        )
    return best[0]


def _only_numbers(header: Header, taken: set[int]) -> int:
    """GHI can go without a name in a table that holds nothing else."""
    row = header.sample[0]
    numbers = [position for position, text in enumerate(row) if is_number(text)]
    unnamed = len(numbers) == 1 and fold(cell(header.names, numbers[0])) in ("", "0", "value")
    if unnamed and not taken and not any(row[2:] if numbers[0] < 2 else row[3:]):
        return numbers[0]
    if header.names:
        message = (
            "No column is named as global horizontal irradiance (ghi). Say which it is, by name or "
            "position, with columns={'ghi': ...}."
        )
    else:
        message = (
            "Its columns have no names. Give their positions, counted from 0, as in "
            "columns={'time': 0, 'ghi': 2, 'dhi': 4}."
        )
    trial = {"columns": {"ghi": numbers[-1]}, "units": {"ghi": WATTS}} if numbers else {}
    raise NoIrradianceError(f"{message} {listing(header)}", **trial)


def _pass_over_unknown_unit(key: str, quantity: Quantity, unit: str, notes: list[str]) -> None:
    if not quantity.essential:
        notes.append(
            f"{quantity.title} was left out: its unit is not known. To have it as {key}, give "
            f"units={{{key!r}: ...}}."
        )
        return
    known = IRRADIANCE_UNITS if key in RADIATION else ", ".join(usual_spellings(key))
    raise OpenQuestionError(
        f"The unit of {quantity.title}, {quote(unit)}, is not known for {key}. "
        f"Give units=: {known}; or choose another column with columns=.",
        units={key: WATTS},
    )


def _without_implied_units(found: dict[str, Quantity], notes: list[str]) -> dict[str, Quantity]:
    """A unit over one column, as in a merged cell, may be meant for its neighbours too."""
    light = {key: quantity for key, quantity in found.items() if key in RADIATION}
    for stated in light.values():
        if stated.unit is None or not stated.essential or not differ(stated.unit, WATTS):
            continue
        for key, bare in light.items():
            if bare.unit is None and bare.essential:
                raise OpenQuestionError(
                    f"{stated.title} is in {stated.unit.name}, and {bare.title} has no unit. "
                    f"Give it, as in units={{{key!r}: {stated.unit.name!r}}}.",
                    units={key: stated.unit},
                )
            if bare.unit is None and key in found:
                del found[key]
                _pass_over_unknown_unit(key, bare, "", notes)
    return found
