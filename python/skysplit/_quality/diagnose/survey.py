"""One pass over a station: the gate first, then its sensors. `diagnose` and `mend` both read it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skysplit._station import gate
from skysplit._station.gate.verdict import SCALE_KINDS
from skysplit._station.made import MADE, flags_of
from skysplit._station.record import Record

from .corrections import Corrections
from .sensors import SENSORS, Sensors

READING_KINDS = frozenset({"impossible", "infinite"})
_SUNLESS_KINDS = SCALE_KINDS | {"latitude", "tilt"}
"""While one of these stands, readings cannot be held against the sun."""


@dataclass(frozen=True, eq=False)
class Survey:
    record: Record
    examination: gate.Examination
    corrections: Corrections
    sensors: Sensors
    """Searched with those corrections made, so that one fault raises no other."""
    searched: NDArray[np.intp]
    """Where each searched row stands in time order."""
    unfit: tuple[str, ...]
    """The columns that were not searched, since their unit or their meaning is in doubt."""

    @classmethod
    def of(cls, record: Record) -> Survey:
        examination = gate.examine(record, thorough=True)
        corrections = Corrections.of(record, examination)
        rows, searched = corrections.applied(record.rows())
        unfit = _unfit(record, examination)
        inputs = {name: values for name, values in rows.inputs if name not in unfit}
        if (flags := flags_of(record)) is not None:
            flags = record.clock.sort(flags)[searched]
            for name in inputs.keys() & MADE.keys():
                inputs[name] = np.where(flags & int(MADE[name]), np.nan, inputs[name])
        sensors = Sensors.search(rows._replace(inputs=list(inputs.items())))
        return cls(record, examination, corrections, sensors, searched, unfit)

    @property
    def verdicts(self) -> list[gate.Verdict]:
        """The gate's, less those that a sensor's fault explains and dates."""
        kinds = {kind for kind, _ in self.sensors.faults}

        def is_explained(verdict: gate.Verdict) -> bool:
            if verdict.kind == "night_light":
                return bool(kinds & {"impossible", "night_offset", "interpolated", "stuck_sensor"})
            return verdict.kind in READING_KINDS and verdict.column not in self.unfit

        return [verdict for verdict in self.examination.verdicts if not is_explained(verdict)]

    def mask(self, kind: str, *columns: str) -> NDArray[np.bool_]:
        """In time order, the rows in which any of these columns has a fault of this kind."""
        mask = np.zeros(len(self.record.clock.ticks), bool)
        mask[self.searched] = self.sensors.mask(kind, *columns)
        if kind == "impossible":
            for column in set(columns) & set(self.unfit):
                mask[self.examination.impossible.get(column, [])] = True
        return mask


def _unfit(record: Record, examination: gate.Examination) -> tuple[str, ...]:
    doubted = {
        verdict.column
        for verdict in examination.verdicts
        if verdict.kind in _SUNLESS_KINDS and not Corrections.cures(verdict)
    }
    return tuple(name for name in SENSORS if name in record.frame and doubted & {name, "ghi"})
