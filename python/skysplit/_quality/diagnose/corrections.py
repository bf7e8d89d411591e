"""What the gate's firm verdicts ask to be done to a station's stamps and units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._station.columns import IRRADIANCES
from skysplit._station.gate import Examination, Verdict
from skysplit._station.gate.clock import is_doubtful
from skysplit._station.gate.verdict import CLOCK_KINDS
from skysplit._station.record import Record
from skysplit._station.rows import Rows
from skysplit._time.steps import HOUR, MINUTE

if TYPE_CHECKING:
    from skysplit._core import Period

_SAME_UNIT = (0.05, 4.0)
"""The range of a column's highest readings over GHI's, if the two have one unit."""
_LOWEST_COSINE = 0.05
"""Under a lower sun, a beam on the horizontal says too little of DNI."""


@dataclass(frozen=True)
class Shift:
    """Seconds to add to the stamps of some rows, which are positions in time order."""

    rows: slice
    seconds: int
    reason: str


@dataclass
class Corrections:
    shifts: list[Shift] = field(default_factory=list)
    label: str | None = None
    factors: dict[str, float] = field(default_factory=dict)
    horizontal_beam: bool = False

    @classmethod
    def of(cls, record: Record, examination: Examination) -> Corrections:
        found, step, periods = cls(), record.clock.seconds, examination.periods
        for verdict in filter(cls.cures, examination.verdicts):
            if verdict.kind == "label":
                found.label = verdict.label
            elif verdict.kind == "clock_offset":
                seconds = _rounded(verdict.offset, verdict.uncertainty, step)
                found.shifts = [Shift(slice(None), seconds, verdict.kind)]
            elif verdict.kind in CLOCK_KINDS:
                found.shifts = [
                    Shift(
                        rows, _rounded(period["offset"], period["uncertainty"], step), verdict.kind
                    )
                    for period, rows in zip(periods, rows_of(periods, record), strict=True)
                    if is_doubtful(period)
                ]
            elif verdict.kind == "units":
                found.factors = dict.fromkeys(_in_the_unit_of_ghi(record), verdict.factor)
            elif verdict.kind == "horizontal_beam":
                found.horizontal_beam = True
        return found

    @staticmethod
    def cures(verdict: Verdict) -> bool:
        """Whether a verdict is certain enough, and of a kind, to be acted on without asking."""
        return verdict.firm and verdict.kind in CLOCK_KINDS | {"units", "horizontal_beam"}

    def seconds(self, rows: int) -> NDArray[np.int64]:
        """What is added to each stamp."""
        seconds = np.zeros(rows, np.int64)
        for shift in self.shifts:
            seconds[shift.rows] = shift.seconds
        return seconds

    def applied(self, rows: Rows) -> tuple[Rows, NDArray[np.intp]]:
        """The corrected rows, less those that the clock's jump covers twice; and which they are."""
        ticks = rows.ticks + self.seconds(len(rows.ticks)) * rows.ticks_per_second
        is_new = np.ones(len(ticks), bool)
        if self.shifts:
            least = int(0.5 * (rows.step or 0) * rows.ticks_per_second)
            is_jump = np.maximum.accumulate(ticks - rows.ticks) > ticks - rows.ticks
            is_new[1:] = ticks[1:] > np.maximum.accumulate(ticks)[:-1] + least * is_jump[1:]
        kept = np.flatnonzero(is_new)
        inputs = {name: values[kept] * self.factors.get(name, 1.0) for name, values in rows.inputs}
        rows = rows._replace(ticks=ticks[kept], label=self.label or rows.label, inputs=[])
        if self.horizontal_beam and "dni" in inputs:
            inputs["dni"] = _normal(inputs["dni"], rows)
        return rows._replace(inputs=list(inputs.items())), kept


def rows_of(periods: Sequence[Period], record: Record) -> list[slice]:
    """The rows of each of the clock's periods, as positions in time order."""
    ticks = record.clock.ticks
    starts = [round(period["start"]) * record.clock.ticks_per_second for period in periods[1:]]
    bounds = [0, *np.searchsorted(ticks, starts).tolist(), len(ticks)]
    return [slice(bounds[at], bounds[at + 1]) for at in range(len(periods))]


def _rounded(offset: float, uncertainty: float, step: float) -> int:
    """The roundest offset that the evidence allows: clocks are mostly off by zones or by steps."""
    for unit in (HOUR, HOUR / 2, step if MINUTE < step < HOUR else MINUTE):
        nearest = round(offset / unit) * unit
        if nearest and abs(nearest - offset) <= uncertainty:
            return round(nearest)
    return round(offset / MINUTE) * MINUTE


def _in_the_unit_of_ghi(record: Record) -> list[str]:
    def level(name: str) -> float:
        values = record.column(name)
        values = values[(values > 0) & np.isfinite(values)]
        return float(np.quantile(values, 0.9)) if len(values) else np.nan

    low, high = (bound * level("ghi") for bound in _SAME_UNIT)
    return [name for name in IRRADIANCES if name in record.frame and low < level(name) < high]


def _normal(beam: Floats, rows: Rows) -> Floats:
    (cosine,) = _core.predictors(rows, ["cos_zenith"], None)
    return np.asarray(beam / np.where(cosine > _LOWEST_COSINE, cosine, np.nan))
