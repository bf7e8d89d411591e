"""The figures of Barni et al."""

from __future__ import annotations

from collections.abc import Callable

from matplotlib.figure import Figure
from scipy.stats import kurtosis

from skysplit import plot
from skysplit._fitting.evaluate import estimates
from skysplit._papers.barni import SCORES, Barni
from skysplit._papers.study import FRACTION

from .layout import panels


def _normality(study: Barni) -> Figure:
    fits = study.local[study.example]
    shown = {
        "plain": (fits.plain.model, None),
        "robust": (fits.robust.model, None),
        "robust, weighted": (fits.robust.model, fits.robust.weights),
    }
    figure, axes = panels(3, 3, (3.9, 3.4))
    for ax, (label, (model, weights)) in zip(axes, shown.items(), strict=True):
        ax.sharey(axes[0])
        plot.residual_qq(fits.train, {label: model}, weights=weights, ax=ax)
        rows = estimates(fits.train, {label: model}, target=FRACTION)
        residuals = (rows[label] - rows["measured"]) * (1 if weights is None else weights**0.5)
        ax.set_title(f"{study.example}: excess kurtosis {kurtosis(residuals, bias=False):.1f}")
    return figure


def _weights(study: Barni) -> Figure:
    fits = study.local[study.example]
    figure, (ax,) = panels()
    plot.diffuse_fraction(fits.train, weights=fits.robust.weights, ax=ax).set_title(study.example)
    return figure


def _distributions(study: Barni) -> Figure:
    fits = study.local[study.example]
    pair = {"plain": fits.plain.model, "robust": fits.robust.model}
    figure, axes = panels(2)
    for ax, difference in zip(axes, [False, True], strict=True):
        plot.distributions(fits.test, pair, target=FRACTION, difference=difference, ax=ax)
        ax.set_title(study.example)
    return figure


def _bars(study: Barni, number: str) -> Figure:
    zoned = {name: f"{name} ({zone})" for name, zone in study.zones.items()}
    table = study.compared(number).rename(zoned, level="station")
    figure, axes = panels(3, 3, (4, 2.2 + len(zoned) / 3))
    for ax, score in zip(axes, SCORES, strict=True):
        plot.scores(table, score, ax=ax).label_outer()
    return figure


DRAWINGS: dict[str, Callable[[Barni], Figure]] = {
    "1": _normality,
    "2": _weights,
    "3": _distributions,
    "4": lambda study: _bars(study, "4"),
    "5": lambda study: _bars(study, "5"),
}
