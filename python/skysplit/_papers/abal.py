"""Abal et al. (2017): ten hourly models, fitted at each station and pooled; days and months."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from skysplit._errors import InputError
from skysplit._fitting.cross_validate import CrossValidation
from skysplit._fitting.evaluate import evaluate
from skysplit._fitting.fit import Fit, fit
from skysplit._fitting.pool import pool
from skysplit._model.catalogue import model
from skysplit._model.model import Model
from skysplit._quality.check import check
from skysplit._station.station import Station

from .study import (
    FRACTION,
    Study,
    Table,
    by_filter,
    coefficients,
    rows_to_score,
    scores_across,
    scores_together,
    section,
    wide,
)

HOURLY = {
    "P5": "p5",
    "OH": "orgill_hollands",
    "EKD": "erbs",
    "RBD": "reindl2",
    "SO2": "skartveit_olseth",
    "BSL": "boland",
    "RBL": "brl",
    "RA1": "ruiz_arias1",
    "RA2s": "ruiz_arias2s",
    "RA2": "ruiz_arias2",
}
ORIGINAL = {code: name for code, name in HOURLY.items() if code != "P5"}
DAILY = {"EKD-d": "erbs_daily", "CPR-d": "cpr_daily"}
MONTHLY = {"EKD-m": "erbs_monthly", "CPR-m": "cpr_monthly"}
_COEFFICIENT_TABLES = {
    "4": ["P5"],
    "5": ["OH"],
    "6": ["EKD"],
    "7": ["RBD"],
    "8": ["SO2"],
    "9": ["BSL", "RBL"],
    "10": ["RA1", "RA2s", "RA2"],
}
_SITES = ["AZ", "SM", "LU", "AR", "TT"]
_DAILY_TESTS = ["F0", "F1", "F2", "F6"]
_FIGURES = {"2": "2", "3": "2"} | dict.fromkeys("45678", "13")


class Abal(Study):
    PAPER, CITATION, REPEATS = "abal", "Abal et al. (2017)", 1000
    KEY = HOURLY | DAILY | MONTHLY
    FIGURES = _FIGURES | dict.fromkeys(["9", "10", "11"], "16")

    def tables(self) -> Mapping[str, Callable[[], Table]]:
        return {
            "1": self.sites,
            "2": self.filters,
            "3": self.model_sizes,
            **{n: partial(self.local_sets, codes) for n, codes in _COEFFICIENT_TABLES.items()},
            "11": self.weights,
            "12": self.local_scores,
            "13": self.scores_by_station,
            "14": self.ranking,
            "15": self.long_counts,
            "16": self.long_sets,
            "17": self.long_scores,
        }

    @classmethod
    def printed(cls) -> dict[str, Table]:
        def sets(code: str) -> Table:
            name = HOURLY[code]
            columns = {"original": name} if code in ORIGINAL else {}
            columns |= {site: f"{name}:uruguay_{site.lower()}" for site in _SITES}
            return coefficients(columns | {"Global": f"{name}:uruguay"})

        long = {
            code: coefficients({"original": name, "adjusted": f"{name}:uruguay"})
            for code, name in (DAILY | MONTHLY).items()
        }
        return {
            "1": cls.read_printed(1),
            "2": cls.read_printed(2, 2).pipe(by_filter),
            "3": cls.read_printed(3),
            **{n: pd.concat({c: sets(c) for c in of}) for n, of in _COEFFICIENT_TABLES.items()},
            "11": cls.read_printed(11),
            "12": scores_across(cls.read_printed(12, 2), "station"),
            "13": _by_version(cls.read_printed(13, 3)),
            "14": cls.read_printed(14),
            "15": cls.read_printed(15),
            "16": pd.concat(long),
            "17": cls.read_printed(17, 2),
        }

    def sites(self) -> Table:
        return super().sites().assign(uncertainty=pd.Series(self.uncertainties, dtype=float))

    def model_sizes(self) -> Table:
        rows = {}
        for code, name in HOURLY.items():
            with self.notes.about(code=code):
                found = fit(self.clean, name, errors="rows")
            # A coefficient that these rows cannot settle has no standard error, and still counts.
            free = found.free_parameters + int(found.standard_errors.isna().sum())
            rows[code] = {"parameters": free, "predictors": len(model(name).predictors)}
        return Table(rows).T.rename_axis("model")

    def runs(self, code: str) -> dict[str, CrossValidation]:
        """The model's fits at each station, each on a random 80% of the hours."""
        return {
            name: self.validated(code, one, HOURLY[code], at=name, train=0.8)
            for name, one in self.clean.items()
        }

    def adjusted(self, code: str) -> Model:
        """The global set: the weighted mean of the stations' mean coefficients."""
        local = [run.model for run in self.runs(code).values()]
        if len(local) == 1:
            self.notes.add(
                "With one station, each global set is the local one. Tables 13 and 14 then score "
                "it on the hours that it was fitted to, and only Table 12 on unseen hours."
            )
            return local[0]
        with self.notes.about(code=code):
            return pool(local, uncertainties=self._uncertainties().tolist())

    def _uncertainties(self) -> pd.Series[float]:
        return pd.Series({name: (self.uncertainties or {}).get(name, 1.0) for name in self.clean})

    def local_sets(self, codes: list[str]) -> Table:
        def sets(code: str) -> Table:
            local = {name: run.model for name, run in self.runs(code).items()}
            return coefficients(local | {"Global": self.adjusted(code)})

        return pd.concat({code: sets(code) for code in codes})

    def weights(self) -> Table:
        if len(self.clean) == 1:
            raise InputError("It weighs the stations against each other, and needs two or more.")
        precision = self._uncertainties() ** -2.0
        hours = pd.Series({name: report.passed.sum() for name, report in self.reports.items()})
        table = Table({"weight": precision / precision.sum(), "share": hours / hours.sum()})
        return table.rename_axis("station")

    def local_scores(self) -> Table:
        means = {(c, at): run.scores.mean() for c in HOURLY for at, run in self.runs(c).items()}
        table = Table(means).T.rename_axis(["model", "station"])
        return scores_across(_in_papers_units(table), "station")

    @cached_property
    def _scores(self) -> Table:
        versions: dict[str, Any] = {
            "original": ORIGINAL,
            "adjusted": {code: self.adjusted(code) for code in HOURLY},
        }
        scores = {v: evaluate(self.clean, sets, target=FRACTION) for v, sets in versions.items()}
        return pd.concat(scores, names=["version"])

    def scores_by_station(self) -> Table:
        return _by_version(_in_papers_units(self._scores))

    def ranking(self) -> Table:
        overall = section(section(self._scores, "adjusted", "version"), "All", "station")
        table = _in_papers_units(overall).assign(cpi=overall["cpi"])
        table["rank"] = table["cpi"].round(1).rank(method="dense").astype(int)
        return table.sort_values("cpi")

    @cached_property
    def _kept(self) -> dict[str, Station]:
        kept = {}
        for name, station in self.stations.items():
            with self.notes.about(name):
                kept[name] = check(station, self.PAPER, tests=_DAILY_TESTS).clean
        return kept

    @cached_property
    def days(self) -> dict[str, Station]:
        return self._resampled("1D")

    @cached_property
    def months(self) -> dict[str, Station]:
        return self._resampled("1MS")

    def _resampled(self, step: str) -> dict[str, Station]:
        """The stations that have at least one row to score at this step."""
        coarse = {name: station.resample(step) for name, station in self._kept.items()}
        return {name: one for name, one in coarse.items() if rows_to_score(one)}

    def long_counts(self) -> Table:
        counts = {
            name: [rows_to_score(of[name]) if name in of else 0 for of in (self.days, self.months)]
            for name in self.stations
        }
        table = Table(counts, ["days", "months"])
        return table.assign(All=table.sum(axis=1)).T.rename_axis("station")

    @cached_property
    def long_fits(self) -> dict[str, CrossValidation | Fit]:
        """The daily models, and those monthly ones for which there are months enough."""
        if not self.days:
            raise InputError("No day has all its hours pass F0, F1, F2 and F6.")
        fits: dict[str, CrossValidation | Fit] = {
            code: self.validated(code, self.days, name, train=0.8) for code, name in DAILY.items()
        }
        for code, name in MONTHLY.items():
            try:
                with self.notes.about(code=code):
                    fits[code] = fit(self.months, name, seasonal=code != "EKD-m", errors="rows")
            except InputError:
                reason = (
                    f"The months with 20 valid days ({self.long_counts().at['All', 'months']!s}) "
                    "are too few for a fit. Add years or stations."
                )
                self.left_out |= {f"Table {n}, adjusted {code}": reason for n in (16, 17)}
        if not fits.keys() & MONTHLY.keys():
            self.left_out["Figure 11"] = reason
        return fits

    def long_sets(self) -> Table:
        fits = self.long_fits
        return pd.concat({code: coefficients({"adjusted": fits[code].model}) for code in fits})

    def long_scores(self) -> Table:
        adjusted = {
            code: result.scores if isinstance(result, Fit) else result.scores.mean()
            for code, result in self.long_fits.items()
        }
        original = {
            code: scores_together(records, {code: name}).iloc[0]
            for records, names in [(self.days, DAILY), (self.months, MONTHLY)]
            for code, name in names.items()
            if records
        }
        versions = {"original": Table(original).T, "adjusted": Table(adjusted).T}
        table = pd.concat(versions, names=["version", "model"])
        return _in_papers_units(table).assign(cpi=table["cpi"])


def _by_version(scores: Table) -> Table:
    """Table 13's shape: the original and the adjusted sets side by side."""
    return wide(scores_across(scores, "station"), "version").loc[list(HOURLY)]


def _in_papers_units(scores: Table) -> Table:
    return scores.assign(ksi=100 * scores["ksi"])[["rmbe", "rrmse", "ksi"]]
