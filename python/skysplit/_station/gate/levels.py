"""When readings are too dim or too bright for the sun, and which unit would put them right.

A level is GHI over that of an ordinary clear sky. The bounds are set a little beyond what the
stations of benches/gate.py reach.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from skysplit._base.units import Unit, parse_unit
from skysplit._time.steps import DAY, HOUR, MINUTE

from .subject import Subject
from .verdict import Verdict

if TYPE_CHECKING:
    from skysplit._core import Levels

HALF_LIT = 0.62
"""A level a little above that of a half-hour's Wh/m², which is the nearest unit to W/m²."""
_BRIGHTEST = 1.35
# From so many hours or days on, cloud alone cannot hold the brightest level under this.
_DULLEST_BY_HIGH_SUN = ((48, HALF_LIT), (30, 0.52), (12, 0.28))
_DULLEST_BY_SUN = ((200, HALF_LIT), (100, 0.45), (48, 0.3), (24, 0.2), (12, 0.1), (3, 0.04))
_DULLEST_BY_DAYS = ((60, 0.35), (14, 0.18), (4, 0.1), (1, 0.03))
_DARKEST = 0.004
_SHARE_OF_BRIGHT_NIGHT_ROWS = 0.03
_MEANS = ("W/m2", "kW/m2")
_SUMS = ("Wh/m2", "J/cm2", "kJ/m2", "MJ/m2", "kWh/m2", "J/m2")


def has_light_at_night(levels: Levels) -> bool:
    return levels["bright_dark_rows"] > _SHARE_OF_BRIGHT_NIGHT_ROWS * levels["dark_rows"]


def highest_clearness(subject: Subject) -> float:
    """The clearness index that a level sensor does not keep up for hours, day after day."""
    if subject.is_long:
        return 0.87
    # The edge of a cloud can brighten an instant, but hardly an hour's mean.
    is_sparse = subject.rows.label == "instant" and subject.step > 10 * MINUTE
    return 1.08 if is_sparse else 0.96


def is_too_bright(levels: Levels, subject: Subject) -> bool:
    if levels["lit_rows"] < 3:
        return False
    if not subject.is_global:
        return levels["bright"] > (8 if subject.column == "poa_global" else _BRIGHTEST)
    _, in_ten, in_four = levels["clearness"]
    limit = highest_clearness(subject) + 0.1 * (levels["days"] < 3)
    return (in_ten if levels["days"] >= 10 else in_four) > limit


def is_too_dim(levels: Levels, subject: Subject) -> bool:
    level, dullest = levels["brightest"], _dullest(levels, subject)
    if not (0 < level < HALF_LIT and (levels["lit_rows"] >= 3 or subject.is_long)):
        return False
    if not subject.is_global:
        return levels["peak"] < 2
    if level < 0.6 * dullest:
        return True
    # Nearer to what cloud can do, it takes a unit that fits. Sunshine in the data then settles it.
    is_steady = levels["steady"] > 0.32 or (levels["steady"] > 0 and levels["high_sun_hours"] > 5)
    signs = {
        level: level < dullest,
        levels["steady"]: is_steady,
        levels["sunny"]: levels["sunny_hours"] >= 4,
    }
    factors = _factors(subject).values()
    return level < min(dullest, 0.1) or any(
        counts and 0.78 < seen * factor < _BRIGHTEST
        for seen, counts in signs.items()
        for factor in factors
        if factor > 1.5
    )


def _dullest(levels: Levels, subject: Subject) -> float:
    def bound(table: tuple[tuple[int, float], ...], amount: float) -> float:
        return next((level for least, level in table if amount >= least), _DARKEST)

    if subject.is_long:
        return bound(_DULLEST_BY_DAYS, levels["days"] * subject.step / DAY)
    if subject.rows.label == "instant" and subject.step > 3 * HOUR:
        return bound(_DULLEST_BY_DAYS, levels["days"])
    by_high_sun = bound(_DULLEST_BY_HIGH_SUN, levels["high_sun_hours"])
    return max(by_high_sun, bound(_DULLEST_BY_SUN, levels["sun_hours"]))


def _factors(subject: Subject) -> dict[str, float]:
    """For each unit that the values may really be in, what would now bring them to W/m²."""
    step = subject.step
    sums = [*_SUMS, "langley"] if step >= HOUR else list(_SUMS) if step else []
    daily = [f"{name}/day" for name in sums] if step > DAY else []
    applied = (subject.record.unit or Unit("W/m2")).to_watts(step or 1.0)
    factors: dict[float, str] = {}
    for name in (*_MEANS, *sums, *daily):
        factors.setdefault(float(f"{parse_unit(name).to_watts(step) / applied:.9g}"), name)
    return {name: factor for factor, name in factors.items() if factor != 1}


def of_unit(levels: Levels, subject: Subject) -> Verdict:
    """For readings that are too dim or too bright, the units that they may be in."""
    is_dim = levels["brightest"] < HALF_LIT
    level = levels["brightest"] if is_dim else min(levels["brightest"], 1.25 * levels["bright"])
    usual = 0.72 if subject.step > DAY else 0.9 if subject.is_long else 1.0
    if not subject.is_global:
        usual = 1.4 if subject.column == "poa_global" else 0.5
    lowest = min(_dullest(levels, subject), 0.6 * usual) if subject.is_global else 0.05
    factors = _factors(subject)
    distances = {
        name: abs(math.log(level * factor / usual))
        for name, factor in factors.items()
        if lowest <= level * factor <= _BRIGHTEST * max(usual, 1.0 if subject.is_global else 2.0)
        and (factor > 1) == is_dim
    }
    ranked = sorted(distances, key=distances.__getitem__)
    fitting = [name for name in ranked[:2] if distances[name] < distances[ranked[0]] + 0.5]

    if is_dim:
        seen = f"never passes {levels['peak']:.3g} in daylight, {level:.2g} times a clear sky"
        doubt = "the sensor was covered or dead"
    else:
        seen = f"is often far above what the sun can give, {level:.2g} times a clear sky"
        doubt = "the time or the place is wrong"
    declared = subject.record.unit.name if subject.record.unit else "W/m²"
    text = f"{subject.name} {seen}, so it does not look like {declared}. Unless {doubt}, "
    if not fitting:
        text += "its unit or its calibration factor is wrong. Convert it, or pass units=."
        return Verdict("units", text, column=subject.column)
    cures = " or ".join(f"{_shown(name)} (multiply by {factors[name]:.5g})" for name in fitting)
    text += f"its unit is {cures}. Pass units={fitting[0]!r}."
    firm = subject.is_global and len(fitting) == 1 and distances[fitting[0]] < 0.3
    return Verdict(
        "units", text, firm, subject.column, factor=factors[fitting[0]], units=tuple(fitting)
    )


def _shown(name: str) -> str:
    return name.replace("m2", "m²") + (" per row" if parse_unit(name).summed else "")
