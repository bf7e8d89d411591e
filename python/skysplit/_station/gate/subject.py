"""The rows under examination, and the changes by which a cure is tried on them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._station.record import Record
from skysplit._station.rows import Rows
from skysplit._time.steps import DAY

PARTS = ("dhi", "dni", "dhi_band")
"""In the order of the core's evidence."""


@dataclass(frozen=True, eq=False)
class Subject:
    record: Record
    column: str
    """The column that is tested against the sun. In `rows` it is called `ghi`, whatever it is."""
    rows: Rows

    @classmethod
    def of(cls, record: Record, rows: Rows, column: str) -> Subject:
        inputs = dict(rows.inputs)
        parts = [(name, inputs[name]) for name in PARTS if name in inputs and column == "ghi"]
        return cls(record, column, rows._replace(inputs=[("ghi", inputs[column]), *parts]))

    @property
    def name(self) -> str:
        return "GHI" if self.is_global else self.column

    @property
    def is_global(self) -> bool:
        """If not, it is a tilted or a shaded sensor, of which much less can be expected."""
        return self.column == "ghi"

    @property
    def step(self) -> float:
        return self.record.clock.seconds

    @property
    def is_long(self) -> bool:
        """Whether rows are means over days or months."""
        return self.step >= DAY and self.rows.label != "instant"

    @property
    def values(self) -> Floats:
        return self.rows.inputs[0][1]

    def evidence(self, *, thorough: bool = True) -> _core.Evidence:
        found = _core.gate_evidence(self.rows, thorough)
        found["clock"]["periods"] = _without_flukes(found["clock"]["periods"])
        return found

    def holding(self, inputs: dict[str, Floats]) -> Subject:
        return replace(self, rows=self.rows._replace(inputs=list(inputs.items())))

    def without_rows(self, name: str, rows: NDArray[np.intp]) -> Subject:
        name, inputs = "ghi" if name == self.column else name, dict(self.rows.inputs)
        if not len(rows) or name not in inputs:
            return self
        inputs[name] = inputs[name].copy()
        inputs[name][rows] = np.nan
        return self.holding(inputs)

    def without_column(self, name: str) -> Subject:
        return self.holding({other: values for other, values in self.rows.inputs if other != name})

    def shifted(self, seconds: float) -> Subject:
        ticks = self.rows.ticks + round(seconds) * self.rows.ticks_per_second
        return replace(self, rows=self.rows._replace(ticks=ticks))

    def mirrored(self) -> Subject:
        place = self.rows.place._replace(latitude=-self.rows.place.latitude)
        return replace(self, rows=self.rows._replace(place=place))

    def between(self, start: float, end: float) -> Subject:
        """The rows from one time to another, in seconds since 1970."""
        part = slice(*np.searchsorted(self.rows.ticks / self.rows.ticks_per_second, [start, end]))
        inputs = [(name, values[part]) for name, values in self.rows.inputs]
        return replace(self, rows=self.rows._replace(ticks=self.rows.ticks[part], inputs=inputs))


def _without_flukes(periods: list[_core.Period]) -> list[_core.Period]:
    """One period for all, unless another is clearly apart from the longest.

    A period was picked for standing out, so it must do so by twice its uncertainty.
    """
    if len(periods) < 2:
        return periods
    longest = max(periods, key=lambda period: period["days"])
    if any(abs(p["offset"] - longest["offset"]) > 2 * p["uncertainty"] for p in periods):
        return periods
    days = sum(period["days"] for period in periods)
    return [{**longest, "start": periods[0]["start"], "days": days}]
