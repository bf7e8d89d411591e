"""Spells in which closure fails for a part of the day, day after day.

The core judges whole days under a sun above 10°. A shadow, dew or frost may spoil only an hour or
two of each day, or only the hours of a low sun.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._quality.protocols import tailored
from skysplit._time.steps import HOUR, MINUTE

from .finding import Finding, dates_text
from .sensors import Sensors

KIND = "closure_spells"
_COMPONENTS = ("ghi", "dhi", "dni")
_FAIL = _core.OUTCOMES.index("fail")
_SHORTEST_SPELL = 30 * MINUTE
_LONGEST_STEP_AT_LOW_SUN = 15 * MINUTE
"""The beam and the sun's height both rise within a longer row, so its means need not close."""
_FEWEST_DAYS = 5
_LONGEST_PAUSE = pd.Timedelta(days=3)
_LOW_SUN = 15.0
_MOST_HOURS_WORTH_NAMING = 6


@dataclass(frozen=True, eq=False)
class Spells:
    sensors: Sensors
    mask: NDArray[np.bool_]
    """The searched rows that fail closure within a spell."""

    @classmethod
    def search(cls, sensors: Sensors) -> Spells:
        rows, step = sensors.rows, sensors.rows.step
        if step is None or step > HOUR or not set(_COMPONENTS) <= dict(rows.inputs).keys():
            return cls(sensors, np.zeros(len(rows.ticks), bool))
        tests = ["closure_high_sun"]
        if step <= _LONGEST_STEP_AT_LOW_SUN:
            tests.append("closure_low_sun")
        failed = (_core.check(rows, tailored("bsrn", tests, None), None)[0] == _FAIL).any(axis=0)
        for kind, column in sensors.faults:
            if column in _COMPONENTS:
                failed &= ~sensors.mask(kind, column)

        hours = rows.ticks[failed] // (int(HOUR) * rows.ticks_per_second)
        _, hour_of_row, counts = np.unique(hours, return_inverse=True, return_counts=True)
        failed[np.flatnonzero(failed)] = counts[hour_of_row] * step >= _SHORTEST_SPELL
        dates = sensors.dates(failed).to_series()
        chains = dates.groupby((dates.diff() > _LONGEST_PAUSE).cumsum())
        recurring = dates.index[chains.transform("size").to_numpy() >= _FEWEST_DAYS]
        return cls(sensors, failed & sensors.days.index.isin(recurring)[sensors.day_of_row])

    def findings(self, positions: NDArray[np.intp]) -> list[Finding]:
        """`positions` says where each searched row stands in the user's frame."""
        if not self.mask.any():
            return []
        sun = _core.predictors(self.sensors.rows, ["elevation", "cos_zenith", "solar_time"], None)
        elevation, cosine, hour = (values[self.mask] for values in sun)
        ghi, dhi, dni = (self.sensors.readings(name)[self.mask] for name in _COMPONENTS)
        gaps = (dhi + dni * cosine) / np.maximum(ghi, 1) - 1
        # The rows on the commoner side, so that those too high and too low do not cancel.
        is_short = bool(np.median(gaps) < 0)
        gap = float(np.median(gaps[(gaps < 0) == is_short]))
        size = f"typically {abs(gap):.0%}" if abs(gap) < 1 else "far"

        dates = self.sensors.dates(self.mask)
        suspects = self.sensors.days["suspect"][dates].dropna()
        is_low = np.quantile(elevation, 0.75) < _LOW_SUN
        columns = () if is_low or suspects.empty else (str(suspects.mode()[0]),)
        first, last = np.floor(np.quantile(hour, 0.1)), np.ceil(np.quantile(hour, 0.9))
        when = f"mostly between {first:.0f} and {last:.0f} h of solar time"
        if is_low or last - first > _MOST_HOURS_WORTH_NAMING:
            when = "mostly with the sun below 15°" if is_low else "at changing hours"
        statement = (
            f"Spells that fail closure: the sum of dhi and the beam is {size} "
            f"{'below' if is_short else 'above'} ghi for a part of the day, {when}, on "
            f"{dates_text(dates)}."
            + "".join(f" The likeliest sensor is that of {column}." for column in columns)
        )
        cure = (
            "Look at those hours for a shadow, dew or frost on one sensor, and check its level and "
            "its aim. sk.mend replaces the readings that fail under a sun above 10°. "
            "diagnosis.clean hides them from fits and scores."
        )
        facts = {"columns": columns, "rows": positions[self.mask], "days": dates}
        return [Finding.of(KIND, statement, cure, evidence={"gap": gap}, **facts)]
