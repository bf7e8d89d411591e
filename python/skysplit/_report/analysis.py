"""Everything that a report says, worked out before any of it is worded or drawn."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from skysplit._errors import InputError, SkysplitWarning
from skysplit._fitting import evaluate
from skysplit._irradiance.periods import Periods
from skysplit._irradiance.predictors import predictors
from skysplit._irradiance.totals import totals
from skysplit._quality.check import QualityReport, check
from skysplit._quality.diagnose import Diagnosis, diagnose, spells
from skysplit._quality.diagnose.finding import Finding
from skysplit._quality.mend import MendedStation, mend
from skysplit._station.gate.verdict import PLACE_KINDS, SCALE_KINDS
from skysplit._station.made import MADE, flags_of
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of, station_of
from skysplit._time.steps import DAY

Result = TypeVar("Result")

NAMES = {"ghi": "GHI", "dhi": "DHI", "dni": "DNI", "dhi_band": "DHI under the band"}
_MOST_RANKED_ROWS = 150_000
_DAYS_OF_A_SAMPLE, _DAYS_OF_CONTEXT = 8, 2
"""No model looks further than two days from a row."""
_LARGEST_READING = 1e12
_SUN = ["elevation", "cos_zenith", "ghi_extra", "ghi_clear"]


@dataclass(frozen=True, eq=False)
class Analysis:
    record: Record
    readings: pd.DataFrame
    """The measured irradiances, in the frame's order. Made values and empty columns are out."""
    sun: pd.DataFrame
    diagnosis: Diagnosis
    quality: QualityReport
    availability: pd.DataFrame
    mended: MendedStation
    totals: pd.DataFrame | str
    """A line for each month and a last one for all; or the reason why there is no table."""
    ranking: pd.DataFrame | str
    cautions: list[str]
    """The warnings of the calls behind the page, less those that repeat a finding."""

    @classmethod
    def of(cls, station: Station, advance: Callable[[], None]) -> Analysis:
        record = record_of(station)
        readings = _readings(record)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SkysplitWarning)
            diagnosis = diagnose(station)
            advance()
            quality, sun = check(station), predictors(station, _SUN)
            is_sound = diagnosis.passed
            if record.clock.seconds < DAY:
                is_sound = is_sound & (quality.passed | (sun["ghi_extra"] <= 0))
            availability = _availability(record, readings, is_sound)
            advance()
            mended = mend(station)
            advance()
            sums: pd.DataFrame | str
            ranking: pd.DataFrame | str
            if _unsettled(diagnosis, mended):
                sums = ranking = "It would mislead while the findings above are not settled."
            else:
                whole = station_of(replace(record_of(mended), visible=None))
                sums = _or_reason(
                    lambda: pd.concat(totals(whole, by=by) for by in ("month", "all"))
                )
                advance()
                ranking = "It needs a measured DHI or DNI, and this station has neither."
                if {"dhi", "dni"} & set(readings):
                    ranking = _or_reason(lambda: _ranking(mended))
            advance()
        cautions = _cautions(caught, diagnosis)
        return cls(
            record, readings, sun, diagnosis, quality, availability, mended, sums, ranking, cautions
        )

    @property
    def unsettled(self) -> list[Finding]:
        """The doubts about the whole record's clock, unit or place that `mend` left standing."""
        return _unsettled(self.diagnosis, self.mended)

    def is_mended(self, finding: Finding) -> bool:
        # The protocol's own tests remove the rows of spells that fail closure.
        reason = "bsrn" if finding.kind == spells.KIND else finding.kind
        return reason in set(self.mended.changes["reason"])

    def spoilt_share(self, name: str) -> float:
        """Of a column's readings in daylight, those that a fault has made useless."""
        is_spoilt = np.zeros(len(self.readings), bool)
        for finding in self.diagnosis.findings:
            if finding.kind in self.diagnosis.flags and name in finding.columns:
                is_spoilt[finding.rows] = True
        is_judged = ((self.sun["ghi_extra"] > 0) & self.readings[name].notna()).to_numpy()
        return float(is_spoilt[is_judged].mean()) if is_judged.any() else 0.0

    def change_of_sum(self, name: str) -> float:
        """What mending does to a column's sum, as a share of it. Filled gaps count too."""
        recorded, mended = self.readings[name], self.mended.frame[name]
        before = float(recorded.clip(lower=0).sum())
        return float(mended.clip(lower=0).sum()) / before - 1 if before else math.nan

    @property
    def has_tests(self) -> bool:
        """The protocol's limits are not made for means over days."""
        return self.record.clock.seconds < DAY

    @property
    def is_judged(self) -> pd.Series[bool]:
        """The rows that have both GHI and sun."""
        return (self.sun["ghi_extra"] > 0) & self.record.frame["ghi"].notna()

    @property
    def sound_share(self) -> float:
        """Of the judged rows, those that pass the protocol and belong to no finding."""
        passed = self.quality.passed | (not self.has_tests)
        return float((passed & self.diagnosis.passed)[self.is_judged].mean())


def _readings(record: Record) -> pd.DataFrame:
    frame, flags = record.frame, flags_of(record)
    readings = frame[[name for name in NAMES if name in frame.columns]].astype(float)
    readings = readings.where(np.isfinite(readings)).clip(-_LARGEST_READING, _LARGEST_READING)
    if flags is not None:
        for name in readings.columns.intersection(list(MADE)):
            readings[name] = readings[name].mask((flags & int(MADE[name])) != 0)
    readings = readings.dropna(axis="columns", how="all")
    if "ghi" not in readings.columns:
        raise InputError("A report needs measured values in a 'ghi' column, and there are none.")
    if len(record.clock.ticks) < 2:
        raise InputError("A report needs more than one row. Give it some days at least.")
    return readings


def _availability(
    record: Record, readings: pd.DataFrame, is_sound: pd.Series[bool]
) -> pd.DataFrame:
    months = Periods.of(record, "month")
    masks = {name: readings[name].notna() for name in readings.columns}
    masks["sound"] = is_sound & masks["ghi"]
    shares = {
        name: months.coverage(record, record.clock.sort(mask.to_numpy()))
        for name, mask in masks.items()
    }
    table = pd.DataFrame({name: share for name, (share, _) in shares.items()}, months.starts)
    # Stamps in another zone reach a few hours into the month before or after.
    is_sliver = months.sums(np.ones(len(readings))) < DAY / 2
    is_sliver[1:-1] = False
    return table if is_sliver.all() else table[~is_sliver]


def _unsettled(diagnosis: Diagnosis, mended: MendedStation) -> list[Finding]:
    doubts = (SCALE_KINDS | PLACE_KINDS) - set(mended.changes["reason"])
    return [finding for finding in diagnosis.findings if finding.kind in doubts]


def _ranking(mended: Station) -> pd.DataFrame:
    is_sampled = len(mended.frame) > _MOST_RANKED_ROWS
    table = evaluate(_sample(record_of(mended)) if is_sampled else mended, kind="separation")
    table.attrs["is_sampled"] = is_sampled
    return table


def _sample(record: Record) -> Station:
    """Runs of days at even distances. Their first and last days serve only as context."""
    days = record.solar_middles().to_numpy().astype("datetime64[D]")
    _, day_of_row = np.unique(days, return_inverse=True)
    distance = _DAYS_OF_A_SAMPLE * math.ceil(len(days) / _MOST_RANKED_ROWS)
    day = day_of_row % distance
    is_kept = day < _DAYS_OF_A_SAMPLE
    is_scored = (day >= _DAYS_OF_CONTEXT) & (day < _DAYS_OF_A_SAMPLE - _DAYS_OF_CONTEXT)
    if record.visible is not None:
        is_scored &= record.visible
    if not is_scored.any():
        return station_of(record)
    return station_of(replace(record, visible=is_scored).subset(is_kept))


def _or_reason(work: Callable[[], Result]) -> Result | str:
    try:
        return work()
    except InputError as error:
        return str(error)


def _cautions(caught: list[warnings.WarningMessage], diagnosis: Diagnosis) -> list[str]:
    ours = []
    for each in caught:
        if issubclass(each.category, SkysplitWarning):
            ours.append(str(each.message))
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    statements = [finding.statement for finding in diagnosis.findings]
    return [text for text in dict.fromkeys(ours) if not any(s in text for s in statements)]
