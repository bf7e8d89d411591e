"""The poster of Abal, Aicardi and Alonso Suárez: eight hourly models, and three local fits."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import pandas as pd

from skysplit._fitting.cross_validate import CrossValidation
from skysplit._model.catalogue import ModelLike

from .study import Study, Table, by_filter, coefficients, scores_together

_OLDER = {"M1": "orgill_hollands", "M2": "erbs", "M3": "reindl1", "M4": "reindl2", "M5": "boland"}
_GOMPERTZ = {"G0": "ruiz_arias1", "G1": "ruiz_arias2s", "G2": "ruiz_arias2"}
_LOCAL = {f"{code}L": name for code, name in _GOMPERTZ.items()}
_A0_TO_A6 = ["top", "drop", "intercept", "kt", "airmass", "kt2", "airmass2"]


class AbalPoster(Study):
    PAPER, CITATION, REPEATS = "abal_poster", "Abal, Aicardi and Alonso Suárez (poster)", 10
    KEY = _OLDER | _GOMPERTZ | {code: f"{name}, fitted" for code, name in _LOCAL.items()}
    # The poster does not number its figures.
    FIGURES = {"filters": "2"} | dict.fromkeys(["curves", "clouds", "distributions"], "5")

    def tables(self) -> Mapping[str, Callable[[], Table]]:
        return {
            "1": self.sites,
            "2": self.filters,
            "3": lambda: _sets(_GOMPERTZ),
            "4": lambda: _sets({code: run.model for code, run in self.runs.items()}),
            "5": self.scores,
        }

    @classmethod
    def printed(cls) -> dict[str, Table]:
        return {
            "1": cls.read_printed(1),
            "2": by_filter(cls.read_printed(2, 2)),
            "3": _sets(_GOMPERTZ),
            "4": _sets({code: f"{name}:uruguay_poster" for code, name in _LOCAL.items()}),
            "5": cls.read_printed(5),
        }

    @property
    def runs(self) -> dict[str, CrossValidation]:
        return {
            code: self.validated(code, self.clean, name, train=0.9, stratify=[0.3, 0.6])
            for code, name in _LOCAL.items()
        }

    @property
    def models(self) -> dict[str, ModelLike]:
        return {**_OLDER, **_GOMPERTZ, **{code: run.model for code, run in self.runs.items()}}

    def scores(self) -> Table:
        scores = scores_together(self.clean, self.models)
        held_out = {code: run.scores["rrmse"].mean() for code, run in self.runs.items()}
        # OVER comes as a percentage of the same critical area as KSI; the poster's is an area.
        table = scores[["rmbe", "rrmse"]].assign(
            ksi=100 * scores["ksi"],
            over=100 * scores["ksi"] * scores["over_percent"] / scores["ksi_percent"],
            held_out_rrmse=pd.Series(held_out),
        )
        return table.rename_axis("model")


def _sets(models: Mapping[str, ModelLike]) -> Table:
    return coefficients(models).T[_A0_TO_A6]
