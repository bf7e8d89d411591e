"""Everything that a report says, worked out before any of it is worded or drawn."""

from __future__ import annotations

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
from skysplit._quality.diagnose import Diagnosis, diagnose
from skysplit._quality.diagnose.finding import Finding
from skysplit._quality.mend import MendedStation, mend
from skysplit._station.gate.verdict import PLACE_KINDS, SCALE_KINDS
from skysplit._station.made import MADE, flags_of
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of, station_of

Result = TypeVar("Result")

NAMES = {"ghi": "GHI", "dhi": "DHI", "dni": "DNI", "dhi_band": "DHI under the band"}
MOST_SCORED_ROWS = 30_000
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
    """The table, or the reason why there is none."""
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
            is_sound = (quality.passed | (sun["ghi_extra"] <= 0)) & diagnosis.passed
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
                sums = _or_reason(lambda: totals(whole, by="month"))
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
        return finding.kind in set(self.mended.changes["reason"])

    @property
    def is_judged(self) -> pd.Series[bool]:
        """The rows that have both GHI and sun."""
        return (self.sun["ghi_extra"] > 0) & self.record.frame["ghi"].notna()

    @property
    def sound_share(self) -> float:
        """Of the judged rows, those that pass the protocol and belong to no finding."""
        return float((self.quality.passed & self.diagnosis.passed)[self.is_judged].mean())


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
    # Stamps in another zone reach a few dark hours into the month before or after.
    is_dark_end = (shares["ghi"][1] == 0) & (table["ghi"].to_numpy() < 0.05)
    is_dark_end[1:-1] = False
    return table if is_dark_end.all() else table[~is_dark_end]


def _unsettled(diagnosis: Diagnosis, mended: MendedStation) -> list[Finding]:
    doubts = (SCALE_KINDS | PLACE_KINDS) - set(mended.changes["reason"])
    return [finding for finding in diagnosis.findings if finding.kind in doubts]


def _ranking(mended: Station) -> pd.DataFrame:
    sunlit = np.flatnonzero(mended.frame["ghi"].to_numpy() > 0)
    is_sampled = len(sunlit) > MOST_SCORED_ROWS
    if is_sampled:
        chosen = np.zeros(len(mended.frame), bool)
        chosen[np.random.default_rng(0).choice(sunlit, MOST_SCORED_ROWS, replace=False)] = True
        mended = mended.where(chosen)
    table = evaluate(mended, kind="separation")
    table.attrs["is_sampled"] = is_sampled
    return table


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
