"""The measured stations, cleaned, and the altered copies of them that training also sees."""

from __future__ import annotations

import hashlib
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

import skysplit as sk

PARTLY_MODELLED = {"TSA"}
# Faults that pass every test, such as a stalled tracker under broken cloud.
FAULTY_PERIODS = {
    "FRH": [("2017-04-21", "2017-06-24")],
    "FHW": [("2016-12-31", "2017-01-31"), ("2017-11-01", "2017-12-31")],
}
LEAST_SHARE_PASSED_IN_A_DAY = 0.75
SPELL_DAYS = 4
SPELLS_TO_A_CALIBRATION = 8
MODELLED_COLUMNS = {"ghi_satellite": "satellite", "ghi_reanalysis": "reanalysis"}


@dataclass(frozen=True)
class Record:
    """`frame` has `ghi` as measured, and the `fraction` and `dni` where they can be trusted.

    It may also have GHI from a `satellite` or a `reanalysis`.
    """

    code: str
    # The same for stations that share a site or their weather, and so are left out together.
    group: str
    frame: pd.DataFrame
    site: sk.Site
    label: str
    minutes: int
    # For a synthetic atmosphere: each month's aerosol depth, in place of the table's.
    aerosol: tuple[float, ...] | None = None

    def station(self) -> sk.Station:
        ghi = self.frame["ghi"]
        return sk.Station(ghi, self.site, label=self.label, step=f"{self.minutes}min")

    def averaged(self, minutes: int) -> Record:
        """Means over longer intervals. Their fraction needs nearly all of their rows trusted."""
        if minutes == self.minutes:
            return self
        ghi, fraction = self.frame["ghi"], self.frame["fraction"]
        parts = self.frame.drop(columns="fraction")
        parts = parts.assign(trusted=ghi.where(fraction.notna()), dhi=ghi * fraction)
        label = "end" if self.label == "end" else "start"
        if self.label in ("center", "instant"):
            parts.index = parts.index - pd.Timedelta(minutes=self.minutes / 2)
        side = "right" if label == "end" else "left"
        # The intervals begin with a row's, whatever its stamp.
        offset = (parts.index[0] - parts.index[0].normalize()) % pd.Timedelta(minutes=self.minutes)
        groups = parts.resample(f"{minutes}min", closed=side, label=side, offset=offset)
        means = groups.mean().where(groups.count() * self.minutes / minutes > 0.85)
        frame = means.assign(fraction=means["dhi"] / means["trusted"])[self.frame.columns]
        return replace(self, frame=frame.dropna(subset="ghi"), label=label, minutes=minutes)

    def thinned(self, minutes: int) -> Record:
        """One minute's row in so many, as a logger that stores instants would give."""
        since_1970 = pd.DatetimeIndex(self.frame.index).as_unit("s").asi8 // 60
        kept = self.frame[since_1970 % minutes == 0]
        return replace(self, frame=kept, label="instant", minutes=minutes)

    def scaled(self, factor: float) -> Record:
        return replace(self, frame=self.frame.assign(ghi=self.frame["ghi"] * factor))

    def only(self, kept: np.ndarray) -> Record:
        return replace(self, frame=self.frame[kept])

    def solar_days(self) -> np.ndarray:
        """Days of mean solar time since the first one began."""
        index = pd.DatetimeIndex(self.frame.index)
        days = index.as_unit("s").asi8 / 86400 + self.site.longitude / 360
        return days - np.floor(days[0])

    def roughened(self, random: np.random.Generator) -> Record:
        """As users' data comes: with errors of calibration, with gaps, and in short spells."""
        days = self.solar_days()
        spell, within = np.divmod(days, SPELL_DAYS)
        spell = spell.astype(int)
        count = spell[-1] + 1
        gain = np.exp(random.normal(0, 0.025, count))[spell // SPELLS_TO_A_CALIBRATION]
        missing = random.choice([0, 0.03, 0.3, 0.8], count, p=[0.66, 0.2, 0.1, 0.04])[spell]
        length = random.choice([4, 1, 0.25, 0.04], count, p=[0.7, 0.14, 0.08, 0.08])[spell]
        start = (SPELL_DAYS - length) / 2 + np.where(length < 4, 0.5, 0)
        start += np.where(length < 1, random.uniform(-0.2, 0.2, count)[spell], 0)
        kept = (within >= start) & (within < start + length) & (random.random(len(days)) >= missing)
        # Without this, a network could recognise a station by the noise of its logger.
        noise = random.choice([0, 0.4, 1], count, p=[0.6, 0.25, 0.15])[spell]
        ghi = self.frame["ghi"] * gain + noise * random.normal(size=len(days))
        return replace(self, frame=self.frame.assign(ghi=ghi)).only(kept)

    def at_altitude(self, altitude: float) -> Record:
        site = self.site
        moved = sk.Site(site.latitude, site.longitude, altitude=altitude, climate=site.climate)
        return replace(self, site=moved)


def read_all(folder: Path) -> list[Record]:
    listing = pd.read_csv(folder / "stations.csv", index_col="code")
    listing = listing.drop(list(PARTLY_MODELLED), errors="ignore")
    listing = listing.sort_index().sort_values("step_minutes", kind="stable")
    return [_read(folder, str(code), row) for code, row in listing.iterrows()]


def checksums(folder: Path, records: list[Record]) -> str:
    """Of the files that training reads, as `sha256sum --check` takes them."""
    names = ["stations.csv", *sorted(f"stations/{record.code}.parquet" for record in records)]
    digests = (hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in names)
    return "".join(f"{digest}  {name}\n" for digest, name in zip(digests, names, strict=True))


def _read(folder: Path, code: str, row: pd.Series) -> Record:
    whole = pd.read_parquet(folder / "stations" / f"{code}.parquet").set_index("time")
    frame = whole[["ghi", "dhi", "dni"]].dropna(axis=1, how="all").astype(float)
    site = sk.Site(
        row["latitude"], row["longitude"], altitude=row["altitude"], climate=row["climate"]
    )
    record = Record(code, row["group"], frame, site, row["label"], int(row["step_minutes"]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sk.DataWarning)  # The faults are known.
        station = sk.Station(frame, site, label=record.label, step=f"{record.minutes}min")
        sun = sk.predictors(station, ["cos_zenith", "elevation", "clearness_index"])
        passed = sk.check(station, "bsrn").passed
    dhi = frame["dhi"] if "dhi" in frame else frame["ghi"] - frame["dni"] * sun["cos_zenith"]
    fraction = dhi / frame["ghi"]
    # No sky is this clean; and no sky this bright lacks a beam, unless the tracker has stalled.
    passed = (
        passed & fraction.between(0.03, 1.1) & ~((sun["clearness_index"] > 0.6) & (fraction > 0.96))
    )
    for start, end in FAULTY_PERIODS.get(code, []):
        passed.loc[start:end] = False

    # The rows that pass on a day when many fail mostly do so by chance.
    judged = (sun["elevation"] > 10) & (frame["ghi"] > 30) & fraction.notna()
    good = passed & ~((sun["clearness_index"] > 0.65) & (fraction > 0.9))
    share = good.astype(float).where(judged).groupby(record.solar_days() // 1).transform("mean")
    passed &= ~(share < LEAST_SHARE_PASSED_IN_A_DAY) & (frame["ghi"] > 10)
    modelled = whole.filter(MODELLED_COLUMNS).rename(columns=MODELLED_COLUMNS).astype(float)
    by_closure = ((frame["ghi"] - dhi) / sun["cos_zenith"].clip(lower=0.05)).clip(lower=0)
    dni = frame["dni"].fillna(by_closure) if "dni" in frame else by_closure
    trusted = {"fraction": fraction.where(passed), "dni": dni.where(passed)}
    return replace(record, frame=frame[["ghi"]].assign(**trusted, **modelled))
