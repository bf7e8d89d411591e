"""Laiti et al. (2018): thirteen hourly models in a valley, and three robust local fits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from skysplit._errors import InputError
from skysplit._fitting.evaluate import evaluate
from skysplit._fitting.fit import fit
from skysplit._irradiance.predictors import predictors
from skysplit._model.catalogue import ModelLike, model
from skysplit._quality.skyline import estimate_horizon
from skysplit._station.station import Station, record_of, station_of

from .study import FRACTION, Study, Table, rows_to_score, section, wide

PUBLISHED = {
    "ORGILL": "orgill_hollands",
    "ERBS": "erbs",
    "REINDL-I": "reindl1",
    "LOUCHE": "louche",
    "TORRES": "torres",
    "RUIZ-I": "ruiz_arias1",
    "REINDL-II": "reindl2",
    "RUIZ-II": "ruiz_arias2",
    "DISC": "disc",
    "SKARTVEIT-I": "skartveit_olseth",
    "DIRINT": "dirint",
    "SKARTVEIT-II": "skartveit_1998",
    "BRL": "brl:lauret",
}
LOCAL = {"RUIZ-I-loc.": "ruiz_arias1", "RUIZ-II-loc.": "ruiz_arias2", "BRL-loc.": "brl"}
TARGETS = ["dhi", "dni"]
_ERRORS = ["rmbe", "rmae", "rrmse"]
_ABSOLUTE = ["mbe", "mae", "rmse"]
_MJ_IN_AN_HOUR_OF_ONE_WATT = 0.0036
_SCORES = [*_ABSOLUTE, *_ERRORS, "r", "efficiency", "fvu", "ksi_percent"]
_COUNTS = ["sky_view_factor", "valid_hours", "shaded_hours"]
_PEAK_HOURS = (10, 14)
_RMSE_BY_SKY = {
    "diffuse_fraction": [21, 32, 21],
    "beam_transmittance": [7, 22, 20],
    "dhi": [np.nan, 37, 43],
}
_FIGURES = {"horizons": "section 2", "seasons": "2", "2": "section 2"}


class Laiti(Study):
    PAPER, CITATION = "laiti", "Laiti et al. (2018)"
    KEY = PUBLISHED | {code: f"{name}, fitted" for code, name in LOCAL.items()}
    FIGURES = _FIGURES | dict.fromkeys("34567", "3")

    def prepared(self, name: str, station: Station) -> Station:
        station = super().prepared(name, station)
        if station.site.horizon is not None:
            return station
        try:
            horizon = estimate_horizon(station)
        except InputError as error:
            self.notes.add(f"The site has no horizon, and is taken as open. {error}", name)
            return station
        self.notes.add(
            "The site has no horizon, so one was estimated from the data. To use a known one, pass "
            "horizon= to the Site.",
            name,
        )
        return _under(station, horizon)

    def tables(self) -> Mapping[str, Callable[[], Table]]:
        return {
            "1": self.model_list,
            "2": self.months,
            "3": lambda: section(self.scores["dhi"], "All", "station"),
            "3 by station": lambda: self.scores["dhi"].drop("All"),
            "4": lambda: section(self.scores["dni"], "All", "station"),
            "4 by station": lambda: self.scores["dni"].drop("All"),
            "5": lambda: pd.concat({at: _sets(self.local[at]) for at in self.local}, axis=1),
            "section 2": self.counts,
            "section 3.2": self.shadow,
            "section 3.4": self.sky_classes,
        }

    @classmethod
    def printed(cls) -> dict[str, Table]:
        versions = {
            "original": {code: PUBLISHED[code.removesuffix("-loc.")] for code in LOCAL},
            "Bolzano": {code: f"{name}:bolzano" for code, name in LOCAL.items()},
        }
        hours = pd.MultiIndex.from_product([TARGETS, ["valid", "shaded"]])
        shadow = [[7, 27, 37], [27, 35, 50], [-3, 14, 20], [-21, 41, 58]]
        skies = ["overcast", "partly cloudy", "clear"]
        return {
            "1": cls.read_printed(1),
            "2": wide(cls.read_printed(2, 2), "source"),
            "3": cls.read_printed(3),
            "4": cls.read_printed(4),
            "5": pd.concat({label: _sets(sets) for label, sets in versions.items()}, axis=1),
            "section 2": Table([[0.788, 10_310, 2_098]], ["Bolzano"], _COUNTS),
            "section 3.2": Table(shadow, hours, _ERRORS),
            "section 3.4": pd.concat(
                {target: Table({"rrmse": row}, skies) for target, row in _RMSE_BY_SKY.items()}
            ),
        }

    @cached_property
    def _order(self) -> list[str]:
        return list(self.read_printed(1).index)

    def model_list(self) -> Table:
        names = {code: (PUBLISHED | LOCAL)[code] for code in self._order}
        inputs = {code: ", ".join(model(name).predictors) for code, name in names.items()}
        return Table({"name": names, "predictors": inputs}).rename_axis("model")

    @cached_property
    def shaded(self) -> dict[str, Station]:
        """Hours that fail the terrain's test alone. With no horizon, models meet them unwarned."""
        found = {}
        for name, report in self.reports.items():
            fails = report.flags == "fail"
            only_shadow = fails.pop("terrain_shadow") & ~fails.any(axis=1)
            found[name] = _under(self.stations[name], None).where(only_shadow)
        return {name: station for name, station in found.items() if rows_to_score(station)}

    def counts(self) -> Table:
        rows = {
            name: [
                station.site.sky_view_factor,
                rows_to_score(station),
                rows_to_score(self.shaded[name]) if name in self.shaded else 0,
            ]
            for name, station in self.clean.items()
        }
        return Table.from_dict(rows, orient="index", columns=_COUNTS)

    def months(self) -> Table:
        tables = {}
        for name, clean in self.clean.items():
            table = self.stations[name].irradiation("MJ/m2", by="calendar_month")
            is_peak = predictors(clean, "solar_time")["solar_time"].between(*_PEAK_HOURS)
            hours = clean.frame.loc[clean.visible & is_peak, ["ghi", "dhi"]].dropna()
            sums = hours.groupby(pd.DatetimeIndex(hours.index).month).sum()
            table = table.filter(["ghi", "dhi", "dni", FRACTION]).dropna(subset=FRACTION)
            if "dni" in table and table["dni"].isna().all():
                del table["dni"]
            tables[name] = table.assign(peak_fraction=sums["dhi"] / sums["ghi"])
        if all(table.empty for table in tables.values()):
            raise InputError("No month has enough whole days for its mean irradiation.")
        return pd.concat(tables, axis=1).sort_index()

    def shadow(self) -> Table:
        if not self.shaded:
            raise InputError("No hour with the sun above 7° lies in the terrain's shadow.")
        means = {
            (target, hours): _together(group, target)[_ERRORS].mean()
            for target in TARGETS
            for hours, group in [("valid", self.clean), ("shaded", self.shaded)]
        }
        return Table(means).T

    @cached_property
    def local(self) -> dict[str, dict[str, ModelLike]]:
        """The paper does not name its robust loss; this takes the bisquare."""
        fits: dict[str, dict[str, ModelLike]] = {name: {} for name in self.clean}
        for name, station in self.clean.items():
            for code, start in LOCAL.items():
                with self.notes.about(name, code):
                    found = fit(station, start, loss="bisquare", unbiased=True, errors="rows")
                fits[name][code] = found.model
        return fits

    def models(self, name: str) -> dict[str, ModelLike]:
        return {code: {**PUBLISHED, **self.local[name]}[code] for code in self._order}

    def scores_with_mean(self, target: str, by: str | None = None) -> Table:
        """Each station with its own local fits, and under "All" their mean weighted by hours."""
        tables = {
            name: evaluate(station, self.models(name), target=target, by=by)
            for name, station in self.clean.items()
        }
        scores = pd.concat(tables.values())
        levels = list(range(scores.index.nlevels))
        sums = scores.mul(scores["n"], axis=0).groupby(level=levels, sort=False).sum()
        mean = sums.div(scores["n"].groupby(level=levels, sort=False).sum(), axis=0)
        return pd.concat({"All": mean, **tables}, names=["station"])

    @cached_property
    def scores(self) -> dict[str, Table]:
        tables = {target: self.scores_with_mean(target)[_SCORES].copy() for target in TARGETS}
        for table in tables.values():
            table[_ABSOLUTE] *= _MJ_IN_AN_HOUR_OF_ONE_WATT
        # The paper's Table 4 holds this under FVU, and not its Eq. 2.
        tables["dni"]["fvu"] = 100 * (1 - tables["dni"]["efficiency"])
        return tables

    def sky_classes(self) -> Table:
        """The published models' mean RMSE, in % of the class's mean and of the overall mean."""
        tables = {}
        for target in _RMSE_BY_SKY:
            table = _together(self.clean, target, by="laiti").groupby("sky", sort=False).mean()
            overall = np.average(table["mean"], weights=table["n"])
            tables[target] = Table(
                {
                    "hours": table["n"],
                    "rrmse_of_class": table["rrmse"],
                    "rrmse": 100 * table["rmse"] / overall,
                }
            )
        return pd.concat(tables)


def _under(station: Station, horizon: pd.Series[float] | None) -> Station:
    return station_of(record_of(station).redeclared(station.site.with_horizon(horizon)))


def _together(group: Mapping[str, Station], target: str, by: str | None = None) -> Table:
    return section(evaluate(group, PUBLISHED, target=target, by=by), "All", "station")


def _sets(models: Mapping[str, ModelLike]) -> pd.Series[float]:
    return pd.concat({code: model(one).coefficients for code, one in models.items()})
