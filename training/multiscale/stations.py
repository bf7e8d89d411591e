"""The measured stations, cleaned, and the altered copies of them that training also sees."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

import skysplit as sk

PARTLY_MODELLED = {"TSA"}
SAME_SITE = {"TMX": "TM1", "GOH": "GOL"}
# A stalled tracker under broken cloud passes every test, so its whole period is left out.
STALLED = {"FRH": ("2017-04-21", "2017-06-24")}
LEAST_SHARE_PASSED_IN_A_DAY = 0.75
SPELL = pd.Timedelta(days=4)


@dataclass(frozen=True)
class Record:
    """`frame` has `ghi` as measured, and the measured `fraction` where it can be trusted."""

    code: str
    frame: pd.DataFrame
    site: sk.Site
    label: str
    minutes: int

    @property
    def place(self) -> str:
        """The same for stations that share a site, and so are left out together."""
        return SAME_SITE.get(self.code, self.code)

    def station(self) -> sk.Station:
        return sk.Station(self.frame, self.site, label=self.label, step=f"{self.minutes}min")

    def averaged(self, minutes: int) -> Record:
        """Means over longer intervals. Their fraction needs nearly all of their rows trusted."""
        if minutes == self.minutes:
            return self
        ghi, fraction = self.frame["ghi"], self.frame["fraction"]
        parts = pd.DataFrame(
            {"ghi": ghi, "trusted": ghi.where(fraction.notna()), "dhi": ghi * fraction}
        )
        side = "right" if self.label == "end" else "left"
        groups = parts.resample(f"{minutes}min", closed=side, label=side)
        means, shares = groups.mean(), groups.count() * self.minutes / minutes
        frame = pd.DataFrame(
            {
                "ghi": means["ghi"].where(shares["ghi"] > 0.85),
                "fraction": (means["dhi"] / means["trusted"]).where(shares["dhi"] > 0.85),
            }
        )
        return replace(self, frame=frame.dropna(subset="ghi"), minutes=minutes)

    def thinned(self, minutes: int) -> Record:
        """One minute's row in so many, as a logger that stores instants would give."""
        kept = self.frame[pd.DatetimeIndex(self.frame.index).minute % minutes == 0]
        return replace(self, frame=kept, label="instant", minutes=minutes)

    def scaled(self, factor: float | np.ndarray) -> Record:
        return replace(self, frame=self.frame.assign(ghi=self.frame["ghi"] * factor))

    def only(self, kept: np.ndarray) -> Record:
        return replace(self, frame=self.frame[kept])

    def solar_days(self) -> np.ndarray:
        """Days of mean solar time since the first one began."""
        index = pd.DatetimeIndex(self.frame.index)
        days = index.as_unit("s").asi8 / 86400 + self.site.longitude / 360
        return days - np.floor(days[0])

    def roughened(self, random: np.random.Generator) -> Record:
        """As users' data comes: each spell has its own calibration error, gaps and length."""
        days = self.solar_days()
        spell, within = np.divmod(days, SPELL.days)

        def each_spell(values: np.ndarray) -> np.ndarray:
            return values[spell.astype(int)]

        count = int(spell[-1]) + 1
        gain = each_spell(np.exp(random.normal(0, 0.03, count)))
        missing = each_spell(random.choice([0, 0.03, 0.3, 0.8], count, p=[0.66, 0.2, 0.1, 0.04]))
        length = each_spell(random.choice([4, 1, 0.25, 0.04], count, p=[0.64, 0.16, 0.1, 0.1]))
        start = (SPELL.days - length) / 2 + np.where(length < 4, 0.5, 0)
        start += np.where(length < 1, each_spell(random.uniform(-0.2, 0.2, count)), 0)
        kept = (within >= start) & (within < start + length) & (random.random(len(days)) >= missing)
        return self.scaled(gain).only(kept)

    def at_sea_level(self) -> Record:
        """As if the user had not given the altitude."""
        return replace(self, site=sk.Site(self.site.latitude, self.site.longitude, climate="C"))


def read_all(folder: Path) -> list[Record]:
    listing = pd.read_csv(folder / "stations.csv", index_col="code").drop(list(PARTLY_MODELLED))
    listing = listing.sort_index().sort_values("step_minutes", kind="stable")
    return [_read(folder, str(code), row) for code, row in listing.iterrows()]


def _read(folder: Path, code: str, row: pd.Series) -> Record:
    frame = pd.read_parquet(folder / "stations" / f"{code}.parquet").set_index("time")
    frame = frame[["ghi", "dhi", "dni"]].dropna(axis=1, how="all").astype(float)
    site = sk.Site(
        row["latitude"], row["longitude"], altitude=row["altitude"], climate=row["climate"]
    )
    record = Record(code, frame, site, row["label"], int(row["step_minutes"]))
    sun = sk.predictors(record.station(), ["cos_zenith", "elevation", "clearness_index"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sk.DataWarning)  # The faults are known.
        passed = sk.check(record.station(), "bsrn").passed
    dhi = frame["dhi"] if "dhi" in frame else frame["ghi"] - frame["dni"] * sun["cos_zenith"]
    fraction = dhi / frame["ghi"]
    # No sky is this clean; and no sky this bright lacks a beam, unless the tracker has stalled.
    passed = (
        passed & fraction.between(0.03, 1.1) & ~((sun["clearness_index"] > 0.6) & (fraction > 0.96))
    )
    if code in STALLED:
        passed.loc[slice(*STALLED[code])] = False

    # The rows that pass on a day when many fail mostly do so by chance.
    judged = (sun["elevation"] > 10) & (frame["ghi"] > 30) & fraction.notna()
    good = passed & ~((sun["clearness_index"] > 0.65) & (fraction > 0.9))
    share = good.astype(float).where(judged).groupby(record.solar_days() // 1).transform("mean")
    passed &= ~(share < LEAST_SHARE_PASSED_IN_A_DAY) & (frame["ghi"] > 10)
    return replace(record, frame=frame[["ghi"]].assign(fraction=fraction.where(passed)))
