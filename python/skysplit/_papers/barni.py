"""Barni et al.: a one-minute model, fitted robustly at each station and in each climate zone."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from skysplit._fitting.evaluate import estimates, evaluate
from skysplit._fitting.fit import Fit, fit
from skysplit._fitting.score import score
from skysplit._model.catalogue import ModelLike, model
from skysplit._station.station import Station, record_of
from skysplit._time.steps import MINUTE

from .study import FRACTION, Study, Table, coefficients

SCORES = ["ksi_percent", "rrmse", "rmbe"]
_PUBLISHED = {"climate set": "barni", "BRL": "brl:original", "Engerer": "engerer2:2015"}
COMPARED = {
    "4": ["plain", "robust", "plain, fitted", "robust, weighted"],
    "5": [*_PUBLISHED, "robust"],
}
_ZONES = "ABCDE"
_FEWEST_MINUTES = 262_800
_TRAIN = 2 / 3


@dataclass(frozen=True)
class LocalFits:
    train: Station
    test: Station
    plain: Fit
    robust: Fit


class Barni(Study):
    PAPER, CITATION, SECONDS = "barni", "Barni et al.", MINUTE
    # Longer means leave next to nothing of the cloud enhancement that the model is about.
    LONGEST_SECONDS = 15 * MINUTE
    KEY = _PUBLISHED | {"plain": "barni, fitted", "robust": "barni, fitted with loss='logistic'"}
    FIGURES: ClassVar[Mapping[str, str]] = dict.fromkeys("1234", "figure 4") | {"5": "figure 5"}

    def tables(self) -> Mapping[str, Callable[[], Table]]:
        return {
            "1": self.sites,
            "2": self.climate_sets,
            "figure 4": lambda: self.compared("4"),
            "figure 5": lambda: self.compared("5"),
        }

    @classmethod
    def printed(cls) -> dict[str, Table]:
        return {"1": cls.read_printed(1), "2": _numbered(cls.read_printed(2))}

    @cached_property
    def zones(self) -> dict[str, str]:
        return {name: str(one.site.climate)[0] for name, one in self.stations.items()}

    def sites(self) -> Table:
        rows = {}
        for name, station in self.stations.items():
            sunlit, passed = self.reports[name].summary[["input", "output"]].iloc[-1]
            minutes = passed * record_of(station).clock.seconds / MINUTE
            rows[name] = {
                "zone": self.zones[name],
                "latitude": station.site.latitude,
                "altitude": station.site.altitude,
                "sunlit": sunlit,
                "passed": passed,
                "enough_for_the_paper": minutes >= _FEWEST_MINUTES,
            }
        return Table.from_dict(rows, orient="index").rename_axis("station")

    def climate_sets(self) -> Table:
        """Each station of a zone gives the same number of minutes to one robust fit."""
        sets = {}
        for zone in _ZONES:
            group = {name: one for name, one in self.clean.items() if self.zones[name] == zone}
            if group:
                sets[zone] = self.validated(
                    f"Zone {zone}",
                    group,
                    f"barni:{zone}",
                    train=_TRAIN,
                    balance=True,
                    loss="logistic",
                ).model
            else:
                self.left_out[f"Table 2, zone {zone}"] = "No station lies in that zone."
        return _numbered(coefficients(sets))

    @cached_property
    def local(self) -> dict[str, LocalFits]:
        fits = {}
        for name, station in self.clean.items():
            chosen = np.random.default_rng(0).random(len(station.frame)) < _TRAIN
            train = station.where(chosen)
            with self.notes.about(name):
                plain = fit(train, "barni", errors="rows")
                robust = fit(train, "barni", loss="logistic", errors="rows")
            fits[name] = LocalFits(train, station.where(~chosen), plain, robust)
        return fits

    @cached_property
    def _scores(self) -> Table:
        tables = {}
        for name, fits in self.local.items():
            with self.notes.about(name):
                tables[name] = _scored(fits)
        return pd.concat(tables, names=["station"])

    def compared(self, figure: str) -> Table:
        rows = pd.MultiIndex.from_product(
            [list(self.clean), COMPARED[figure]], names=["station", "model"]
        )
        return self._scores.reindex(rows)


def _scored(fits: LocalFits) -> Table:
    """On the unseen third; but only fitted rows have weights, so two rows are scored on those."""
    models: dict[str, ModelLike] = {"plain": fits.plain.model, "robust": fits.robust.model}
    table = evaluate(fits.test, {**models, **_PUBLISHED}, target=FRACTION)[SCORES]
    rows = estimates(fits.train, {"robust": fits.robust.model}, target=FRACTION)
    weighted = score(rows["measured"], rows["robust"], weights=fits.robust.weights, target=FRACTION)
    on_fitted_rows = Table({"robust, weighted": weighted, "plain, fitted": fits.plain.scores}).T
    return pd.concat([table, on_fitted_rows[["rrmse", "rmbe"]]]).rename_axis("model")


def _numbered(sets: Table) -> Table:
    """With the paper's name for each coefficient, and ours, which says what it multiplies."""
    names = model("barni:A").coefficients.index
    betas = [f"β{place}" for place in range(len(names))]
    return sets.set_axis(pd.MultiIndex.from_arrays([betas, names], names=["β", "multiplies"]))
