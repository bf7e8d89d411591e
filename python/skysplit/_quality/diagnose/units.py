"""What the levels of the columns say about their units."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from skysplit._time.steps import DAY, HOUR

from .finding import Finding

if TYPE_CHECKING:
    from skysplit._core import Levels

_JOULES = {"Wh/m²": HOUR, "J/cm²": 1e4, "kJ/m²": 1e3, "MJ/m²": 1e6, "kWh/m²": 1e3 * HOUR, "J/m²": 1}
_BRIGHTEST = 1.4
_SHARES = {"dhi": (0.02, 1.6), "dni": (-math.inf, 1.6), "dhi_band": (0.02, 1.6)}
"""A `dni` that is too low cannot be told from a stalled tracker, and is reported as one."""


def _dullest(days: int, step: float) -> float:
    """The level that cloud alone can hold a record's brightest days down to."""
    if step >= DAY:
        return 0.1 if days < 30 and step < 28 * DAY else 0.3
    return 0.04 if days < 4 else 0.15 if days < 14 else 0.42 if days < 90 else 0.7


def of_ghi(levels: Levels, step: float) -> Finding | None:
    dullest = _dullest(levels["days"], step)
    if levels["bright"] > _BRIGHTEST:
        level, doubt = levels["bright"], "the time or place is wrong"
    elif 0 < levels["brightest"] < dullest:
        level, doubt = levels["brightest"], "the sensor was covered or the sky dark throughout"
    else:
        return None
    factors = {"kW/m²": 1000.0} | {
        f"{unit} per row": size / step for unit, size in _JOULES.items() if step
    }
    if step > DAY:
        factors |= {f"{unit} per day": size / DAY for unit, size in _JOULES.items()}
    fitting = [unit for unit, factor in factors.items() if dullest <= level * factor <= _BRIGHTEST]
    fitting.sort(key=lambda unit: abs(math.log(level * factors[unit])))
    cures = " or ".join(f"{unit} (multiply by {factors[unit]:.5g})" for unit in fitting[:2])
    cure = f"it is in {cures}" if cures else "its scale or calibration factor is wrong"
    return Finding(
        f"GHI is not in units of W/m²: its bright days reach {level:.2g} times a clear sky. Unless "
        f"{doubt}, {cure}. Convert it, or pass units= to read.",
        "units",
    )


def of_parts(levels: Levels) -> dict[str, Finding]:
    """By column, those that are out of all proportion to GHI."""
    return {
        column: Finding(
            f"{column} and ghi seem to have different units: {column} accounts for {share:.2g} "
            "times the GHI. Convert both to W/m², and check that no columns are swapped.",
            "units",
        )
        for (column, (low, high)), share in zip(_SHARES.items(), levels["shares"], strict=True)
        if 0 < share < low or share > high
    }
