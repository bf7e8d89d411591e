"""The figures of Laiti et al. (2018)."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from skysplit import plot
from skysplit._fitting.evaluate import estimates
from skysplit._papers.laiti import TARGETS, Laiti
from skysplit._papers.study import FRACTION, section
from skysplit._station.station import Station
from skysplit.plot._style import BLUE, GREEN, ORANGE, PURPLE, VERMILION

from .layout import clearness_of, panels

_COLOURS = {
    "ERBS": PURPLE,
    "DISC": GREEN,
    "DIRINT": BLUE,
    "SKARTVEIT-II": ORANGE,
    "BRL-loc.": VERMILION,
}


def _horizons(study: Laiti) -> Figure:
    figure, axes = panels(len(study.stations), 2, (6.5, 3.2))
    for ax, (name, station) in zip(axes, study.stations.items(), strict=True):
        plot.horizon(station, ax=ax).set_title(name)
    return figure


def _seasons(study: Laiti) -> Figure:
    months, bolzano = study.months(), study.printed()["2"]["Bolzano", FRACTION]
    figure, axes = panels(len(study.stations), 4, (3.3, 2.8))
    for ax, name in zip(axes, study.stations, strict=True):
        ax.plot(bolzano, color="0.7", label="Bolzano (printed)")
        ax.plot(months[name, FRACTION], "o-", color=BLUE, label="whole days")
        ax.plot(months[name, "peak_fraction"], "s--", color=VERMILION, label="peak hours")
        ax.set(title=name, xlabel="Month", ylabel="Diffuse fraction", ylim=(0, 1))
        ax.set_xticks(range(1, 13, 2))
    axes[-1].legend(fontsize="small")
    return figure


def _cloud(stations: Mapping[str, Station]) -> pd.DataFrame:
    return estimates(stations, target=FRACTION).assign(clearness=clearness_of(stations))


def _shadow(study: Laiti) -> Figure:
    figure, (ax,) = panels(size=(7, 5.5))
    plot.diffuse_fraction(study.clean, colorbar=False, ax=ax).images[0].set_alpha(0.4)
    lit = _cloud(study.clean)
    lines = [("median of valid", lit, "k-")]
    if study.shaded:
        dark = _cloud(study.shaded)
        ax.plot(dark["clearness"], dark["measured"], ".", color=VERMILION, ms=2.5, label="shaded")
        lines.append(("median of all", pd.concat([lit, dark]), "k:"))
    for label, rows, style in lines:
        medians = rows.groupby(rows["clearness"] // 0.1)["measured"].median().loc[:9]
        ax.plot(medians.index / 10 + 0.05, medians, style, label=label)
    ax.legend(loc="upper right", markerscale=3)
    return figure


def _over_the_data(study: Laiti) -> Figure:
    station, models = study.clean[study.example], study.models(study.example)
    figure, axes = panels(len(models), 4, (3, 2.3))
    for ax, (code, model) in zip(axes, models.items(), strict=True):
        plot.diffuse_fraction(station, {code: model}, colorbar=False, ax=ax).label_outer()
    return figure


def _against_measured(study: Laiti, target: str) -> Figure:
    station, models = study.clean[study.example], study.models(study.example)
    top = 1.05 * estimates(station, models, target=target).to_numpy().max()
    figure, axes = panels(len(models), 4, (3, 2.6))
    for ax, (code, model) in zip(axes, models.items(), strict=True):
        plot.estimated_vs_measured(station, {code: model}, target=target, colorbar=False, ax=ax)
        ax.set(xlim=(0, top), ylim=(0, top))
        ax.label_outer()
    return figure


def _frequencies(study: Laiti) -> Figure:
    figure, axes = panels(2, 2, (6.5, 4))
    for ax, target in zip(axes, TARGETS, strict=True):
        rows = estimates(study.clean[study.example], study.models(study.example), target=target)
        edges = np.histogram_bin_edges(rows["measured"], 20)
        ax.hist(rows["measured"], edges.tolist(), color="0.85", label="measured")
        for code, colour in _COLOURS.items():
            counts = np.histogram(rows[code], edges)[0]
            ax.plot((edges[1:] + edges[:-1]) / 2, counts, color=colour, label=code)
        ax.set(title=study.example, xlabel=f"{target.upper()} (W/m²)", ylabel="Hours")
    axes[-1].legend()
    return figure


def _by_sky(study: Laiti) -> Figure:
    figure, axes = panels(4, 4, (3.4, 6.5))
    for target, pair in zip(TARGETS, [axes[:2], axes[2:]], strict=True):
        table = section(study.scores_with_mean(target, by="laiti"), "All", "station")
        table.attrs["target"] = target
        for ax, score in zip(pair, ["mbe", "rmse"], strict=True):
            plot.scores(table, score, ax=ax).label_outer()
    return figure


DRAWINGS: dict[str, Callable[[Laiti], Figure]] = {
    "horizons": _horizons,
    "seasons": _seasons,
    "2": _shadow,
    "3": _over_the_data,
    "4": lambda study: _against_measured(study, "dhi"),
    "5": lambda study: _against_measured(study, "dni"),
    "6": _frequencies,
    "7": _by_sky,
}
