"""Faults that tests of single rows miss."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from skysplit._base.display import Card, Shown
from skysplit._station.gate import Verdict, clock
from skysplit._station.gate.verdict import CLOCK_KINDS
from skysplit._station.record import Record
from skysplit._station.station import Station, as_station, record_of
from skysplit._time.steps import HOUR

from . import spells, wording
from .corrections import Corrections, rows_of
from .finding import Finding
from .sensors import LONGEST_STEP, SENSORS, SPOILING
from .survey import Survey

if TYPE_CHECKING:
    from collections.abc import Sequence

    from skysplit._core import Period

_CURE = re.compile(r"(?<=\.) (?=(Pass|Add|Read|Check|Give|Convert|Multiply|If it is one,) )")
"""Where a message of the gate turns from the evidence to the cure."""


class Diagnosis(Shown):
    """What `diagnose` found.

    Attributes
    ----------
    findings : list of str
        Each fault with its dates and its cure; empty for a sound station. Each string also has a
        `kind`, a `statement`, a `cure`, and the `columns`, `rows`, `days` and `evidence` of the
        fault.
    notes : list of str
        What could not be examined, and why.
    clock_offset : pandas.Timedelta
        What to add to the stamps. If the clock changed, it is that of the longest period. It is 0
        if the data cannot tell.
    clock_uncertainty : pandas.Timedelta
        How far `clock_offset` may be out: 12 hours if the data cannot tell.
    clock_periods : pandas.DataFrame
        The `start`, `end`, `offset` and `uncertainty` of each stretch with one offset. Both ends
        are stamps of the station, and belong to the stretch.
    flags : pandas.DataFrame
        On the station's index, a boolean column for each kind of fault that spoils a reading:
        `stuck_sensor`, `stalled_tracker`, `slipped_band`, `impossible`, `interpolated`,
        `unshaded_diffuse`, `closure` and `closure_spells`.
    days : pandas.DataFrame
        The same columns by date, in solar time: true if any row of the day is flagged.
    """

    def __init__(self, station: Station) -> None:
        self._station = station
        record = record_of(station)
        survey = Survey.of(record)
        sensors, periods = survey.sensors, survey.examination.periods
        positions = record.clock.sort(np.arange(len(record.index)))
        recurring = spells.Spells.search(sensors)
        self.findings: list[Finding] = [
            *map(_finding, survey.verdicts),
            *wording.findings(sensors, positions[survey.searched]),
            *recurring.findings(positions[survey.searched]),
        ]
        self.notes: list[str] = _notes(survey)

        longest = max(periods, key=lambda period: period["days"], default=None)
        self.clock_offset = _timedelta(longest["offset"] if longest else 0)
        self.clock_uncertainty = _timedelta(longest["uncertainty"] if longest else 12 * HOUR)
        self.clock_periods = _period_table(periods, record)

        masks = {kind: survey.mask(kind, *SENSORS) for kind in SPOILING}
        masks[spells.KIND] = np.zeros(len(record.clock.ticks), bool)
        masks[spells.KIND][survey.searched] = recurring.mask
        self.flags = pd.DataFrame(
            {kind: record.clock.unsort(mask) for kind, mask in masks.items()}, record.index
        )
        dates = sensors.days.index
        self.days = pd.DataFrame(
            {
                kind: dates.isin(sensors.dates(mask[survey.searched]))
                for kind, mask in masks.items()
            },
            dates,
        )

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
        periods = self.clock_periods.assign(
            offset=lambda table: table["offset"].dt.total_seconds().map(clock.signed),
            uncertainty=lambda table: table["uncertainty"].dt.total_seconds().map(clock.duration),
        )
        tables = [periods] if len(periods) > 1 else []
        return Card("Diagnosis", facts, tables, [*self.findings, *self.notes])


def diagnose(station: Station) -> Diagnosis:
    """Name what is wrong with a station, with the dates and the cure of each fault.

    `check` tests rows one at a time. This call looks at whole days and seasons, and finds these
    kinds of fault:

    - From GHI alone: a wrong clock (`clock_offset`, `clock_jump`, `summer_time`), `label`, `units`
      or `latitude`; a sensor that is `out_of_level`; and `drift`, which includes soiling.
    - In any column: `impossible` values, a `stuck_sensor`, a `night_offset`, and gaps that were
      `interpolated`.
    - With `dhi` or `dni`: a `stalled_tracker`.
    - With both: an `unshaded_diffuse` sensor; days that fail `closure`, with the sensor that is
      likeliest at fault; and `closure_spells`, which do so for a part of each day.
    - With `dhi_band`: a `slipped_band`.

    Parameters
    ----------
    station : Station
        All its rows are examined, hidden ones too, but not values that are flagged as made. Keep
        the night's rows, since first and last light time the clock.

    Returns
    -------
    Diagnosis
        With `findings` in words, `clock_offset` to add to the stamps, and `clean`, the station
        with its faulty rows hidden from fits and scores.

    See Also
    --------
    mend : Act on the findings.

    References
    ----------
    Long and Dutton (2002). BSRN Global Network recommended QC tests, V2.0. It gives the physical
    limits and those on closure.

    Examples
    --------
    >>> import skysplit as sk
    >>> sound = sk.datasets.synthetic(start="2021-06-01", days=30)
    >>> frame = sound.frame.copy()
    >>> frame.loc["2021-06-10":"2021-06-12", "ghi"] = 5000.0
    >>> (finding,) = sk.diagnose(sk.Station(frame, sound.site, label="start")).findings
    >>> finding.kind, finding.columns, len(finding.rows)
    ('impossible', ('ghi',), 72)
    """
    return Diagnosis(as_station(station))


def _finding(verdict: Verdict) -> Finding:
    turn = _CURE.search(verdict.message)
    end = turn.start() if turn else len(verdict.message)
    statement, cure = verdict.message[:end], verdict.message[end + 1 :]
    if Corrections.cures(verdict):
        cure = f"{cure} sk.mend sets this right."
    evidence = {"factor": verdict.factor} if verdict.factor != 1 else {}
    if verdict.offset:
        evidence = {"offset": verdict.offset, "uncertainty": verdict.uncertainty}
    columns = () if verdict.kind in CLOCK_KINDS else (verdict.column,)
    return Finding.of(verdict.kind, statement, cure, columns=columns, evidence=evidence)


def _notes(survey: Survey) -> list[str]:
    record, notes = survey.record, []
    if not survey.examination.periods:
        reason = _why_untimed(record)
        notes.append(f"The data cannot tell the clock's offset: {reason}. It is given as 0.")
    if survey.unfit:
        notes.append(
            f"The sensors of {', '.join(survey.unfit)} were not examined: put right the unit, the "
            "place or the meaning first."
        )
    elif not survey.sensors.days["hours"].any():
        notes.append("Units and shading were not examined: no hour has GHI and a sun above 10°.")
    elif record.clock.seconds > LONGEST_STEP:
        notes.append(
            "Shading, closure, drift and levelling were not examined: they need rows of 3 hours or "
            "less."
        )
    return notes


def _why_untimed(record: Record) -> str:
    if "ghi" not in record.frame.columns:
        return "there is no GHI"
    if record.clock.seconds > LONGEST_STEP:
        return "rows more than 3 hours apart do not show the course of a day"
    if abs(record.site.latitude) > 85:
        return "so near the pole, the sun's height hardly changes in a day"
    return "no day shows both its dawn and its dusk, and too few have steady sunshine"


def _timedelta(seconds: float) -> pd.Timedelta:
    return pd.Timedelta(seconds=round(seconds))


def _period_table(periods: Sequence[Period], record: Record) -> pd.DataFrame:
    stamps, spans = record.stamps_in_order(), rows_of(periods, record)
    return pd.DataFrame(
        {
            "start": stamps.take([span.start for span in spans]),
            "end": stamps.take([span.stop - 1 for span in spans]),
            "offset": pd.TimedeltaIndex([_timedelta(p["offset"]) for p in periods]),
            "uncertainty": pd.TimedeltaIndex([_timedelta(p["uncertainty"]) for p in periods]),
        }
    )
