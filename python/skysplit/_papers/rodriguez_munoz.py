"""Rodríguez-Muñoz et al.: ten shadow-band corrections, as published and adapted to the site."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from functools import cached_property, partial

import numpy as np
import pandas as pd

from skysplit._errors import InputError, SkysplitWarning
from skysplit._fitting.evaluate import estimates
from skysplit._fitting.fit import fit
from skysplit._fitting.groups import groups
from skysplit._fitting.score import score
from skysplit._fitting.stations import stacked
from skysplit._irradiance.predictors import predictors
from skysplit._model.catalogue import model
from skysplit._model.model import Model
from skysplit._station.station import Station
from skysplit._time.steps import MINUTE

from .study import Study, Table, coefficients, scores_across

NAMES = {
    "DR": "drummond",
    "MZ": "muneer_zhang",
    "VB": "vartiainen_brunger",
    "VP": "vartiainen_perez",
    "KA": "kasten",
    "ST": "steven",
    "LB": "lebaron",
    "BA": "batlles_a",
    "BB": "batlles_b",
    "NP": "rodriguez_munoz",
}
ANALYTICAL = ["DR", "MZ", "VB", "VP"]
ORIGINAL = {code: name for code, name in NAMES.items() if code != "NP"} | {
    "BA": "batlles_a:as_printed",
    "BB": "batlles_b:as_printed",
}
_DECIMAL = {"BA10": "batlles_a", "BB10": "batlles_b"}
# The regressions start from Salto's sets, so that their coefficients are in the paper's terms.
_STARTS = {code: name if code in ANALYTICAL else f"{name}:salto" for code, name in NAMES.items()}
_COEFFICIENT_TABLES = {
    "3": ANALYTICAL,
    "A.6": ["KA", "ST", "BA"],
    "A.7": ["BB", "NP"],
}
_SCORES = ["rmbe", "rrmse", "rksi", "cpi"]
_TRAIN = 0.6


class RodriguezMunoz(Study):
    PAPER, CITATION, SECONDS, REPEATS = "rodriguez_munoz", "Rodríguez-Muñoz et al.", 5 * MINUTE, 100
    COLUMNS = (*Study.COLUMNS, "dhi_band")
    KEY = ORIGINAL | {"NP": NAMES["NP"]} | _DECIMAL
    FIGURES = dict.fromkeys("123", "2") | {"4": "4", "5": "5", "6": "5"}

    def prepared(self, name: str, station: Station) -> Station:
        if "dhi_band" not in station.frame.dropna(axis=1, how="all"):
            raise InputError(
                "This paper corrects a shadow band's readings, and the station has none. Give it "
                "a 'dhi_band' column with the uncorrected readings, beside a tracker's 'dhi'."
            )
        if station.band is None:
            raise InputError(
                "The size of the shadow band is not known. Pass band=, such as 'cm121'."
            )
        return super().prepared(name, station)

    def tables(self) -> Mapping[str, Callable[[], Table]]:
        sets = {n: partial(self.local_sets, codes) for n, codes in _COEFFICIENT_TABLES.items()}
        return {
            "1": self.bins,
            "2": self.filters,
            "3": sets.pop("3"),
            "4": self.original_scores,
            "5": self.adapted_scores,
            **sets,
            "A.8": lambda: _cells(self.local("LB")),
        }

    @classmethod
    def printed(cls) -> dict[str, Table]:
        return {
            "1": cls.read_printed(1),
            "2": cls.read_printed(2),
            "4": scores_across(cls.read_printed(4, 2), "model"),
            "5": scores_across(cls.read_printed(5, 2), "model"),
            **{
                number: pd.concat({code: coefficients(_printed_sets(code)) for code in codes})
                for number, codes in _COEFFICIENT_TABLES.items()
            },
            "A.8": _cells(model(_STARTS["LB"])),
        }

    def bins(self) -> Table:
        """The edges of LB's bins, with the tops that the paper takes from the data."""
        names = ["isotropic_factor", "clearness_index", "band_clearness", "cos_zenith"]
        x = pd.concat(
            [predictors(one, names)[one.visible] for one in self.clean.values()], ignore_index=True
        ).query("band_clearness > 0")
        beam = (x["clearness_index"] - x["band_clearness"]) / x["cos_zenith"]
        table = self.read_printed(1)
        table.loc["isotropic_factor", "highest"] = x["isotropic_factor"].max()
        table.loc["sky_clearness", "highest"] = 1 + (beam / x["band_clearness"]).max()
        return table

    def filters(self) -> Table:
        summaries = pd.concat(one.summary[["input", "output"]] for one in self.reports.values())
        table = summaries.groupby(level=0, sort=False).sum()
        return table.assign(discarded_percent=100 * (1 - table["output"] / table["input"]))

    def local(self, code: str) -> Model:
        """The mean of the fits to a random 60% of all stations' rows."""
        return self.validated(code, self.clean, _STARTS[code], train=_TRAIN).model

    def local_sets(self, codes: list[str]) -> Table:
        return pd.concat({code: coefficients({"adapted": self.local(code)}) for code in codes})

    def original_scores(self) -> Table:
        return scores_across(self._by_sky(estimates(self.clean, ORIGINAL | _DECIMAL)), "model")

    def adapted_scores(self) -> Table:
        """`cross_validate` does not score by sky class, so the splits are drawn here."""
        for code in NAMES:
            self.local(code)
        with warnings.catch_warnings():
            # Each split would repeat what those fits have noted.
            warnings.simplefilter("ignore", SkysplitWarning)
            splits = pd.concat([self._held_out(seed) for seed in range(self.repeats)])
        return scores_across(splits.groupby(["sky", "model"], sort=False).mean(), "model")

    def _held_out(self, seed: int) -> Table:
        random = np.random.default_rng(seed)
        chosen = {
            name: Table({"fitted": random.random(len(one.frame)) < _TRAIN}, one.frame.index)
            for name, one in self.clean.items()
        }
        # Weights choose the rows, because `where` would send the station through the gate again.
        weights = [table["fitted"].to_numpy(float) for table in chosen.values()]
        models = {
            code: fit(self.clean, start, weights=weights, errors="rows").model
            for code, start in _STARTS.items()
        }
        rows = estimates(self.clean, models)
        return self._by_sky(rows[~stacked(self.clean, chosen)["fitted"].reindex(rows.index)])

    @cached_property
    def _skies(self) -> pd.Series[str]:
        classes = {
            name: Table({"sky": groups(one, self.PAPER)}) for name, one in self.clean.items()
        }
        return stacked(self.clean, classes)["sky"]

    def _by_sky(self, rows: Table) -> Table:
        """The scores of a table of estimates: on all its rows, then under each sky."""
        by_sky = rows.groupby(self._skies.reindex(rows.index), observed=True)
        scores = {
            (sky, code): score(part["measured"].to_numpy(), part[code].to_numpy())
            for sky, part in [("all", rows), *by_sky]
            for code in rows.columns.drop("measured")
        }
        return Table(scores).T[_SCORES].rename_axis(["sky", "model"])


def _cells(lebaron: Model) -> Table:
    """LB's 256 factors as the paper's sixteen squares, by the bins of Table 1."""
    factors = lebaron.coefficients
    bins = [[int(part[1:]) for part in name.split("_")] for name in factors.index]
    index = pd.MultiIndex.from_arrays(list(zip(*bins, strict=True)), names=list("ijkl"))
    return factors.set_axis(index.reorder_levels(["k", "l", "i", "j"])).unstack("j")


def _printed_sets(code: str) -> dict[str, str]:
    """The paper prints the original coefficients of its regressions."""
    original = {} if code in (*ANALYTICAL, "NP") else {"original": NAMES[code]}
    return original | {"adapted": f"{NAMES[code]}:salto"}
