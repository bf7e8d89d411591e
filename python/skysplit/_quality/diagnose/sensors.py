"""The faults of a station's sensors, as the core finds them, by row and by day."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._station.rows import Rows
from skysplit._time.steps import HOUR

from .sweep import closes_with_sweep

LONGEST_STEP = 3 * HOUR
"""Longer rows do not show the course of a day."""
_LEAST_LIGHT = 50.0  # W/m²; BSRN tests closure only above it
_FROM_CLOSURE = ("closure", "unshaded_diffuse")
SENSORS = ("ghi", "dhi", "dni", "dhi_band")
SPOILING = (
    "stuck_sensor",
    "stalled_tracker",
    "slipped_band",
    "impossible",
    "interpolated",
    "unshaded_diffuse",
    "closure",
)
"""The kinds of fault whose readings are of no use. The others leave readings a little off."""


@dataclass(frozen=True, eq=False)
class Sensors:
    """What the core found in some rows. Positions count those rows."""

    rows: Rows
    found: _core.Sensors

    @classmethod
    def search(cls, rows: Rows) -> Sensors:
        found = _core.sensors(rows)
        if (
            (rows.step or 0) > HOUR
            and "dni" in dict(rows.inputs)
            and any(f["kind"] in _FROM_CLOSURE for f in found["faults"])
        ):
            light = np.fmax(*(dict(rows.inputs)[name] for name in ("ghi", "dhi")))
            is_open = ~closes_with_sweep(rows) & (light > _LEAST_LIGHT)
            found["faults"] = [
                fault
                for fault in found["faults"]
                if fault["kind"] not in _FROM_CLOSURE or is_open[span(fault)].any()
            ]
        return cls(rows, found)

    @cached_property
    def faults(self) -> dict[tuple[str, str], list[_core.Fault]]:
        """By kind and column."""
        grouped: dict[tuple[str, str], list[_core.Fault]] = {}
        for fault in self.found["faults"]:
            grouped.setdefault((fault["kind"], fault["column"]), []).append(fault)
        return grouped

    @cached_property
    def days(self) -> pd.DataFrame:
        """The evidence of each solar day, by date."""
        days = self.found["days"]
        dates = np.array([day["number"] for day in days], "datetime64[D]").astype("datetime64[s]")
        names = ["hours", "suspect", "closure_ratio", "sunny_closure_ratio", "clear_level"]
        table = pd.DataFrame(days, pd.DatetimeIndex(dates, name="date"), names)
        return table.assign(**{f"night_{name}": night for name, night in self.found["nights"]})

    @cached_property
    def day_of_row(self) -> NDArray[np.intp]:
        lengths = [day["rows"]["end"] - day["rows"]["start"] for day in self.found["days"]]
        return np.repeat(np.arange(len(lengths)), lengths)

    def readings(self, column: str) -> Floats:
        return dict(self.rows.inputs)[column]

    def mask(self, kind: str, *columns: str) -> NDArray[np.bool_]:
        """The rows in which any of these columns has a fault of this kind."""
        mask = np.zeros(len(self.rows.ticks), bool)
        for column in columns:
            for fault in self.faults.get((kind, column), ()):
                mask[span(fault)] = True
        return mask

    def dates(self, mask: NDArray[np.bool_]) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.days.index[np.unique(self.day_of_row[mask])])

    def numbers(self, kind: str, column: str) -> pd.DataFrame:
        """The evidence of each fault of this kind and column."""
        return pd.DataFrame([dict(fault["numbers"]) for fault in self.faults[kind, column]])


def span(fault: _core.Fault) -> slice:
    return slice(fault["rows"]["start"], fault["rows"]["end"])
