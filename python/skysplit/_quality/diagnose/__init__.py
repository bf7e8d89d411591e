"""Faults that tests of single rows miss."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.display import Card, Shown
from skysplit._station.record import Record
from skysplit._station.rows import Rows
from skysplit._station.station import Station, as_station, record_of
from skysplit._time.steps import DAY, HOUR

from . import clock, units
from .finding import Finding, dates_text

if TYPE_CHECKING:
    from skysplit._core import Period

_HIDE = "Hide those rows with station.where(diagnosis.passed)"
_FAULTS = {
    "stuck_sensor": "A stuck sensor: {columns} stays at one value while the sun moves, on {days}. "
    f"{_HIDE}, and set them to NaN before separating.",
    "stalled_tracker": "A stalled tracker or lost shade: {columns} shows no beam under a sky as "
    f"bright as a clear one, on {{days}}. {_HIDE}; their GHI can still be separated.",
    "slipped_band": "The shadow band slipped: {columns} holds more light than so bright a sky can "
    f"scatter, on {{days}}. {_HIDE}; no correction can mend them.",
}


class Diagnosis(Shown):
    """What `diagnose` found.

    Attributes:
        findings: Each fault with its cure, as a string whose `.kind` is `clock_offset`,
            `clock_jump`, `summer_time`, `label`, `units`, `stuck_sensor`, `stalled_tracker` or
            `slipped_band`. Empty for a sound station.
        notes: What could not be examined, and why.
        clock_offset: A Timedelta to add to the stamps; that of the longest period if the clock
            changed, and 0 if the data cannot tell.
        clock_uncertainty: How far `clock_offset` may be out: 12 hours if the data cannot tell.
        clock_periods: The `start`, `end`, `offset` and `uncertainty` of each stretch with one
            offset. Both ends are stamps of the station, and belong to the stretch.
        flags: On the station's index: true where a row has a `stuck_sensor`, a `stalled_tracker`
            or a `slipped_band`.
        days: The same columns by date, in mean solar time: true if any row of the day is flagged.
    """

    def __init__(self, station: Station) -> None:
        self._station = station
        record = record_of(station)
        rows = record.rows(clear_sky=False)
        periods = _core.clock_periods(rows)
        self.findings: list[Finding] = clock.findings(periods, record)
        self.notes: list[str] = [] if periods else [clock.why_unknown(record)]

        longest = max(periods, key=lambda period: period["days"], default=None)
        self.clock_offset = _timedelta(longest["offset"] if longest else 0)
        self.clock_uncertainty = _timedelta(longest["uncertainty"] if longest else 12 * HOUR)
        self.clock_periods = _period_table(periods, record)

        mended, sources = _on_time(rows, periods)
        faults = self._examine_sensors(mended, sources)
        flags = {kind: np.zeros(len(rows.ticks), bool) for kind in _FAULTS}
        for kind, _, span in faults:
            flags[kind][span] = True
        self.flags = pd.DataFrame(
            {kind: record.clock.unsort(flag) for kind, flag in flags.items()}, record.index
        )
        by_row = pd.DataFrame({kind: flag[sources] for kind, flag in flags.items()})
        self.days = by_row.groupby(_solar_dates(mended, record)).any().rename_axis("date")
        for kind, text in _FAULTS.items():
            if columns := dict.fromkeys(column for found, column, _ in faults if found == kind):
                days = dates_text(pd.DatetimeIndex(self.days.index[self.days[kind]]))
                words = text.format(columns=" or ".join(columns), days=days)
                self.findings.append(Finding(words, kind))

    def _examine_sensors(
        self, rows: Rows, sources: NDArray[np.intp]
    ) -> list[tuple[str, str, slice]]:
        """Notes wrong units, and gives each other fault's kind, column and rows."""
        found, step = _core.sensors(rows), record_of(self._station).clock.seconds
        wrong_units = units.of_parts(found["levels"])
        self.findings += wrong_units.values()
        unfit = set(wrong_units)
        if finding := units.of_ghi(found["levels"], step):
            self.findings.append(finding)
            unfit = {"dhi", "dni", "dhi_band"}
        if not found["levels"]["days"]:
            self.notes.append(
                "Units and shading were not examined: no hour has GHI and a sun above 10°."
            )
        elif parts := self._station.frame.columns.intersection(["dhi", "dni", "dhi_band"]).tolist():
            if step > 3 * HOUR:
                self.notes.append("Shading was not examined: it needs rows of 3 hours or less.")
            elif unfit.intersection(parts):
                self.notes.append("Shading was not examined in full: mend the units first.")
        return [
            (
                fault["kind"],
                fault["column"],
                slice(sources[fault["rows"]["start"]], sources[fault["rows"]["end"] - 1] + 1),
            )
            for fault in found["faults"]
            if fault["kind"] == "stuck_sensor" or fault["column"] not in unfit
        ]

    @property
    def passed(self) -> pd.Series[bool]:
        """True for the rows with no flag. A wrong clock or unit flags none: mend it instead."""
        return (~self.flags.any(axis=1)).rename("passed")

    @property
    def clean(self) -> Station:
        """The station, with the flagged rows hidden from fits and scores."""
        return self._station.where(self.passed.to_numpy())

    def _card(self) -> Card:
        offset = clock.signed(self.clock_offset.total_seconds())
        doubt = clock.duration(self.clock_uncertainty.total_seconds())
        flagged = int((~self.passed).sum())
        facts = {
            "clock offset": f"{offset} (± {doubt})" if len(self.clock_periods) else "unknown",
            "findings": len(self.findings) or "none",
            "flagged rows": f"{flagged:,} of {len(self.flags):,}" if flagged else None,
        }
        return Card("Diagnosis", facts, notes=[*self.findings, *self.notes])


def diagnose(station: Station) -> Diagnosis:
    """Look for faults that pass the tests of `check`, and say how to mend them.

    From GHI alone: a wrong clock, zone or label, a clock that jumps or follows summer time, and
    wrong units. In any column: a stuck sensor. With `dhi` or `dni`: a stalled tracker. With
    `dhi_band`: a shadow band that slipped. All rows are examined, hidden ones too; keep the night's
    rows, since first and last light time the clock.

    Returns:
        A `Diagnosis`, with `.findings` in words, `.clock_offset` (a Timedelta to add to the stamps)
        and `.passed` (a boolean Series for `station.where`).
    """
    return Diagnosis(as_station(station))


def _timedelta(seconds: float) -> pd.Timedelta:
    return pd.Timedelta(seconds=round(seconds))


def _period_bounds(periods: list[Period], ticks: NDArray[np.int64], per_second: int) -> list[int]:
    """The first row of each period, and the number of rows."""
    starts = [round(period["start"]) * per_second for period in periods[1:]]
    return [0, *np.searchsorted(ticks, starts).tolist(), len(ticks)] if periods else [0]


def _period_table(periods: list[Period], record: Record) -> pd.DataFrame:
    ticks, index = record.clock.ticks, record.index
    bounds = np.array(_period_bounds(periods, ticks, record.clock.ticks_per_second))
    rows = record.clock.sort(np.arange(len(index)))
    return pd.DataFrame(
        {
            "start": index[rows[bounds[:-1]]],
            "end": index[rows[bounds[1:] - 1]],
            "offset": pd.TimedeltaIndex([_timedelta(p["offset"]) for p in periods]),
            "uncertainty": pd.TimedeltaIndex([_timedelta(p["uncertainty"]) for p in periods]),
        }
    )


def _on_time(rows: Rows, periods: list[Period]) -> tuple[Rows, NDArray[np.intp]]:
    """The rows with their clock mended, less those that a jump covers twice; and which they are."""
    shifts = [round(p["offset"]) * rows.ticks_per_second * clock.is_wrong(p) for p in periods]
    if not any(shifts):
        return rows, np.arange(len(rows.ticks))
    lengths = np.diff(_period_bounds(periods, rows.ticks, rows.ticks_per_second))
    ticks = rows.ticks + np.repeat(shifts, lengths)
    kept = np.flatnonzero(np.r_[True, ticks[1:] > np.maximum.accumulate(ticks)[:-1]])
    inputs = [(name, values[kept]) for name, values in rows.inputs]
    return rows._replace(ticks=ticks[kept], inputs=inputs), kept


def _solar_dates(rows: Rows, record: Record) -> NDArray[np.datetime64]:
    lean = clock.LEAN.get(rows.label, 0.0) * min(record.clock.seconds, DAY)
    shift = round(lean + record.site.longitude / 360 * DAY)
    days = (rows.ticks // rows.ticks_per_second + shift) // DAY
    return days.astype("datetime64[D]").astype("datetime64[s]")
