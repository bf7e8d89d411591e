"""The figures of Abal et al. (2017)."""

from __future__ import annotations

from collections.abc import Callable

import pandas as pd
from matplotlib.figure import Figure

from skysplit import plot
from skysplit._fitting.evaluate import estimates
from skysplit._irradiance.predictors import predictors
from skysplit._model.catalogue import ModelLike
from skysplit._papers.abal import HOURLY, MONTHLY, Abal
from skysplit._papers.study import FRACTION

from .layout import distances, over_the_data, panels, passed_and_discarded

_SEASONS = {"Sunset angle up to 81.4°": (0, 81.4), "Sunset angle over 81.4°": (81.4, 180)}


def _versions(study: Abal, code: str) -> dict[str, ModelLike]:
    adjusted = study.adjusted(code) if code in HOURLY else study.long_fits[code].model
    return {f"{code}, original": study.KEY[code], f"{code}, adjusted": adjusted}


def _adjusted(study: Abal, *codes: str) -> Figure:
    return over_the_data(study.clean, [{f"{c}, adjusted": study.adjusted(c)} for c in codes], 3)


def _histograms(study: Abal) -> Figure:
    figure, (left, right) = panels(2)
    clearness = [predictors(one, "clearness_index")[one.visible] for one in study.clean.values()]
    left.hist(pd.concat(clearness, ignore_index=True), bins=40)
    right.hist(estimates(study.clean, target=FRACTION)["measured"], bins=40)
    left.set(xlabel="Clearness index", ylabel="Hours")
    right.set(xlabel="Diffuse fraction", ylabel="Hours")
    return figure


def _against_measured(study: Abal) -> Figure:
    figure, axes = panels(2)
    for ax, (label, model) in zip(axes, _versions(study, "RBL").items(), strict=True):
        plot.estimated_vs_measured(study.clean, {label: model}, target=FRACTION, ax=ax)
    return figure


def _seasons(study: Abal) -> Figure:
    figure, axes = panels(2)
    for ax, (title, (low, high)) in zip(axes, _SEASONS.items(), strict=True):
        season = {}
        for name, days in study.days.items():
            chosen = predictors(days, "sunset_angle")["sunset_angle"].between(low, high, "right")
            if (chosen & days.visible & days.frame["ghi"].notna()).any():
                season[name] = days.where(chosen)
        if season:
            plot.diffuse_fraction(season, _versions(study, "EKD-d"), ax=ax)
        ax.set_title(title if season else f"{title}: no days")
    return figure


DRAWINGS: dict[str, Callable[[Abal], Figure]] = {
    "2": lambda study: passed_and_discarded(study.clean),
    "3": _histograms,
    "4": lambda study: _adjusted(study, "P5"),
    "5": lambda study: over_the_data(
        study.clean, [_versions(study, code) for code in ("OH", "EKD", "BSL", "RA1")]
    ),
    "6": lambda study: _adjusted(study, "RBL", "SO2", "RA2"),
    "7": _against_measured,
    "8": lambda study: distances(study.clean, _versions(study, "RBL")),
    "9": lambda study: over_the_data(study.days, [_versions(study, "CPR-d")]),
    "10": _seasons,
    "11": lambda study: over_the_data(
        study.months, [_versions(study, code) for code in MONTHLY if code in study.long_fits]
    ),
}
