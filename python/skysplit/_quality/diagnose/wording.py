"""The faults of sensors in words, each with its cure and its evidence."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .finding import Finding, dates_text
from .sensors import SENSORS, SPOILING, Sensors

_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_CLOSES = (0.94, 1.06)
_RESTORES = "sk.mend restores those readings from the other components."
_REPLACES = "sk.mend removes those readings, and replaces them where it can."


@dataclass(frozen=True)
class _Case:
    """The faults of one kind in some columns."""

    sensors: Sensors
    kind: str
    columns: tuple[str, ...]
    mask: NDArray[np.bool_]
    dates: pd.DatetimeIndex

    @property
    def names(self) -> str:
        return " and ".join(self.columns)

    @property
    def when(self) -> str:
        return dates_text(self.dates)

    def daily(self, column: str, name: str) -> pd.Series[float]:
        return self.sensors.days[column].rename(name)

    def closure(self) -> pd.Series[float]:
        return self.daily("closure_ratio", "GHI over the sum of its parts")

    def numbers(self) -> pd.DataFrame:
        return self.sensors.numbers(self.kind, self.columns[0])


@dataclass(frozen=True)
class _Words:
    statement: str
    cure: str
    evidence: dict[str, float] = field(default_factory=dict)
    daily: pd.Series[float] | None = None
    sound_range: tuple[float, float] | None = None


def _impossible(case: _Case) -> _Words:
    values = case.sensors.readings(case.columns[0])[case.mask]
    extreme = float(values[np.argmax(np.abs(values))])
    example = f"{extreme:,.5g} W/m²" if math.isfinite(extreme) else "infinity"
    return _Words(
        f"Impossible values: {case.names} reads what no sky can give at that hour, such as "
        f"{example}, in {len(values):,} of its rows, on {case.when}.",
        f"Check that sensor's cable and its channel of the logger. {_REPLACES}",
        {"extreme": extreme},
    )


def _stuck_sensor(case: _Case) -> _Words:
    return _Words(
        f"A stuck sensor: {case.names} stayed at one value while the sun moved, on {case.when}.",
        f"Check the logger, and the way in which its data is fetched. {_REPLACES}",
    )


def _interpolated(case: _Case) -> _Words:
    return _Words(
        f"Gaps were filled by interpolation: {case.names} ran in a straight line for longer than "
        f"any sky does, on {case.when}.",
        f"Export the record with its gaps left empty. {_REPLACES}",
    )


def _stalled_tracker(case: _Case) -> _Words:
    return _Words(
        f"A stalled tracker or lost shade: {case.names} showed no beam under a sky as bright as a "
        f"clear one, on {case.when}.",
        "Check the tracker's power, clock and aim. The GHI of those days is still good, and "
        "sk.mend restores the parts from it.",
    )


def _slipped_band(case: _Case) -> _Words:
    return _Words(
        f"The shadow band slipped: {case.names} holds more light than so bright a sky can scatter, "
        f"on {case.when}.",
        "Adjust the band more often. No correction can save those readings: sk.mend removes them.",
    )


def _unshaded_diffuse(case: _Case) -> _Words:
    ratio = float(case.closure()[case.dates].median())
    return _Words(
        "The diffuse sensor was not shaded: dhi took in part of the beam that dni measured, on "
        f"{case.when}.",
        f"Align the shading ball or disc. {_RESTORES}",
        {"ratio": ratio},
        case.closure(),
        _CLOSES,
    )


def _closure(case: _Case) -> _Words:
    ratios = case.closure()[case.dates]
    # The days on the commoner side, so that days too high and too low do not cancel.
    short = bool(ratios.median() > 1)
    ratio = float(ratios[(ratios > 1) == short].median())
    gap = abs(1 / ratio - 1) if ratio else math.inf
    size = f"typically {gap:.0%}" if gap < 1 else "far"
    side = f"{size} {'below' if short else 'above'}"
    if _CLOSES[0] < ratio < _CLOSES[1]:
        side = "at times more than 8% away from"
    reads = "high" if short == (case.columns == ("ghi",)) else "low"
    return _Words(
        f"The components do not add up: the sum of dhi and the beam is {side} ghi, on "
        f"{case.when}. The likeliest cause is that {case.names} reads {reads}.",
        f"Clean, align and calibrate that sensor. {_RESTORES}",
        {"ratio": ratio},
        case.closure(),
        _CLOSES,
    )


def _night_offset(case: _Case) -> _Words:
    offset = float(case.numbers()["offset"].median())
    return _Words(
        f"A night offset: {case.names} reads about {offset:+.0f} W/m² in the dark, on {case.when}.",
        "Check the sensor's ventilation and the logger's zero. sk.mend takes each night's offset "
        "off the readings of its day.",
        {"offset": offset},
        case.daily(f"night_{case.columns[0]}", f"{case.names} in the dark, in W/m²"),
        (-7.0, 7.0),
    )


def _out_of_level(case: _Case) -> _Words:
    tilts = case.numbers()
    east, north = float(tilts["east"].median()), float(tilts["north"].fillna(0).median())
    tilt, azimuth = math.hypot(east, north), math.degrees(math.atan2(east, north)) % 360
    doubt = " A clock that is some minutes off looks the same." if abs(east) > abs(north) else ""
    return _Words(
        f"The global sensor is out of level: ghi behaves as if it leaned {tilt:.1f}° towards the "
        f"{_COMPASS[round(azimuth / 45) % 8]}, on {case.when}.{doubt}",
        "Level the sensor. sk.mend replaces its readings only on days that also fail closure.",
        {"tilt": tilt, "azimuth": azimuth},
    )


def _drift(case: _Case) -> _Words:
    ramps = case.numbers()
    worst = ramps.iloc[int(np.argmax(ramps["change"].abs()))]
    change = float(worst["change"])
    if worst["by_closure"]:
        against, doubt = "the other two sensors", ""
        daily = case.daily("sunny_closure_ratio", "GHI over the sum of its parts, in sunshine")
    else:
        against, doubt = "a model of the clear sky", " A season of smoke or dust looks the same."
        daily = case.daily("clear_level", "GHI over the clear sky's, on cloudless days")
    by = "by" if len(ramps) == 1 else "by up to"
    ways = " and ".join(dict.fromkeys("rose" if each > 0 else "fell" for each in ramps["change"]))
    return _Words(
        f"Drift or soiling: {case.names} {ways} steadily against "
        f"{against}, {by} {abs(change):.0%}, over {case.when}.{doubt}",
        "Clean and calibrate the sensor. sk.mend replaces its readings only on days that also fail "
        "closure.",
        {"change": change},
        daily,
    )


_KINDS: dict[str, Callable[[_Case], _Words]] = {
    "impossible": _impossible,
    "stuck_sensor": _stuck_sensor,
    "interpolated": _interpolated,
    "stalled_tracker": _stalled_tracker,
    "slipped_band": _slipped_band,
    "unshaded_diffuse": _unshaded_diffuse,
    "closure": _closure,
    "night_offset": _night_offset,
    "out_of_level": _out_of_level,
    "drift": _drift,
}
_ONE_FOR_ALL_COLUMNS = ("stuck_sensor", "interpolated", "stalled_tracker")


def findings(sensors: Sensors, positions: NDArray[np.intp]) -> Iterator[Finding]:
    """The grossest first. `positions` says where each searched row stands in the user's frame."""
    for kind, word in _KINDS.items():
        found = tuple(column for column in SENSORS if (kind, column) in sensors.faults)
        apart = [(column,) for column in found]
        for columns in [found] if found and kind in _ONE_FOR_ALL_COLUMNS else apart:
            mask = sensors.mask(kind, *columns)
            case = _Case(sensors, kind, columns, mask, sensors.dates(mask))
            words = word(case)
            hide = " diagnosis.clean hides them from fits and scores." if kind in SPOILING else ""
            yield Finding.of(
                kind,
                words.statement,
                words.cure + hide,
                columns=columns,
                rows=positions[mask],
                days=case.dates,
                evidence=words.evidence,
                daily=words.daily,
                sound_range=words.sound_range,
            )
