"""Estimates beside measurements, on the rows that `evaluate` scores."""

from __future__ import annotations

from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._fitting.candidates import Models
from skysplit._fitting.evaluate import MEASURED, estimates
from skysplit._fitting.score import score
from skysplit._fitting.stations import Stations

from . import _style
from ._density import draw
from ._fraction import weights_on

_MOST_QUANTILES = 600


def estimated_vs_measured(
    station: Stations,
    model: Models,
    *,
    target: str = "dhi",
    colorbar: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """The density of a model's estimates against the measurements, with its bias and error.

    Parameters
    ----------
    station : Station, or a list or mapping of them
        The measurements. The rows of several stations are taken together.
    model : str, Model or outside estimate
        One model, for separation or for a shadow band, or one estimate of DHI as `evaluate` takes
        it. A mapping with one entry gives it a title of your own.
    target : {"dhi", "dni", "diffuse_fraction", "beam_transmittance"}, default "dhi"
        The quantity that is drawn. Irradiances are in W/m².
    colorbar : bool, default True
        False leaves out the colour bar, as for a grid of small plots.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(step="1h", days=30)
    >>> ax = sk.plot.estimated_vs_measured(station, "brl", target="dni")
    """
    table = estimates(station, model, target=target)
    if table.shape[1] != 2:
        raise InputError("This plot takes one model. Give each its own axes with ax=.")
    measured, estimated = table.to_numpy().T
    top = 1.05 * max(float(np.quantile(table, 0.9999)), 0.1)
    ax = _style.axes(ax, (5.2, 4.2))
    draw(ax, measured, estimated, (0, top), (0, top), colorbar=colorbar)
    ax.axline((0, 0), slope=1, color=_style.VERMILION, lw=1)
    scores = score(measured, estimated, target=target)
    note = f"rMBE {round(scores['rmbe'], 1) + 0:+.1f}%\nrRMSE {scores['rrmse']:.1f}%"
    box = {"facecolor": "white", "alpha": 0.8, "edgecolor": "none", "pad": 1}
    ax.text(0.03, 0.97, note, transform=ax.transAxes, va="top", size="small", bbox=box)
    ax.set(
        title=str(table.columns[1]),
        xlabel=_style.title(target, "measured {}"),
        ylabel=_style.title(target, "estimated {}"),
    )
    return ax


def distributions(
    station: Stations,
    models: Models,
    *,
    target: str = "dhi",
    difference: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """The cumulative distributions of the measurements and of each model's estimates.

    Parameters
    ----------
    station : Station, or a list or mapping of them
        The measurements. The rows of several stations are taken together.
    models : one, a list, or a mapping from labels of your own
        Names, models or outside estimates of DHI, as for `evaluate`.
    target : {"dhi", "dni", "diffuse_fraction", "beam_transmittance"}, default "dhi"
        The quantity that is drawn. Irradiances are in W/m².
    difference : bool, default False
        Draw each model's distance from the measured distribution instead. The area under that
        curve is `ksi`, and its part above the critical value 1.63/√n makes `over_percent`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(step="1h", days=30)
    >>> ax = sk.plot.distributions(station, {"brl": "brl", "half": station.frame["ghi"] / 2})
    """
    table = estimates(station, models, target=target)
    grid = np.linspace(table.min().min(), table.max().max(), 1000)

    def cumulative(name: str) -> Floats:
        return np.searchsorted(np.sort(table[name]), grid, side="right") / len(table)

    ax, measured = _style.axes(ax), cumulative(MEASURED)
    if difference:
        ax.axhline(1.63 / np.sqrt(len(table)), color="grey", ls=":", label="critical value")
    else:
        ax.plot(grid, measured, color=_style.GREY, lw=4, label=MEASURED)
    for place, label in enumerate(table.columns[1:]):
        shares = abs(cumulative(label) - measured) if difference else cumulative(label)
        ax.plot(grid, shares, label=label, lw=1.3, **_style.line(place))
    meaning = "Distance between distributions" if difference else "Cumulative share of rows"
    ax.set(xlabel=_style.title(target), ylabel=meaning, ylim=(0, None))
    ax.legend(fontsize="small")
    return ax


def residual_qq(
    station: Stations,
    models: Models,
    *,
    target: str = "diffuse_fraction",
    weights: pd.Series[Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The quantiles of each model's residuals (estimated less measured) against normal ones.

    The dashed line runs through the quartiles of the first model. Tails that bend away from it are
    heavier than a normal distribution's, which is the case for a robust loss.

    Parameters
    ----------
    station : Station, or a list or mapping of them
        The measurements. The rows of several stations are taken together.
    models : one, a list, or a mapping from labels of your own
        Names, models or outside estimates of DHI, as for `evaluate`.
    target : {"dhi", "dni", "diffuse_fraction", "beam_transmittance"}, default "diffuse_fraction"
        The quantity that is drawn. Irradiances are in W/m².
    weights : pandas.Series, optional
        The `.weights` of a `Fit` to the same stations. Each residual is multiplied by the root of
        its weight (Barni et al., Eq. 6), and rows without one are left out.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(step="1h", days=30)
    >>> fit = sk.fit(station, "boland", loss="logistic")
    >>> ax = sk.plot.residual_qq(station, fit.model, weights=fit.weights)
    """
    table = estimates(station, models, target=target)
    residuals = table.drop(columns=MEASURED).sub(table[MEASURED], axis=0)
    if weights is not None:
        residuals = residuals.mul(np.sqrt(weights_on(table, weights)), axis=0).dropna()
    normal, rows = NormalDist(), len(residuals)
    # Even steps along the normal axis keep every point of the tails, and thin the middle.
    edge = normal.inv_cdf(0.5 / rows)
    shares = np.array([normal.cdf(z) for z in np.linspace(edge, -edge, _MOST_QUANTILES)])
    ranks = np.unique(np.rint(shares * rows - 0.5).astype(int))
    expected = [normal.inv_cdf((rank + 0.5) / rows) for rank in ranks]
    ax = _style.axes(ax)
    for place, label in enumerate(residuals):
        found = np.sort(residuals[label])[ranks]
        ax.plot(expected, found, ".", ms=3, color=_style.colour(place), label=label)
    low, high = np.quantile(residuals.iloc[:, 0], [0.25, 0.75])
    quartile = normal.inv_cdf(0.75)
    ax.axline((-quartile, low), (quartile, high), color="grey", ls="--", lw=1, label="normal")
    pattern = "residual of {}" if weights is None else "weighted residual of {}"
    ax.set(xlabel="Standard normal quantile", ylabel=_style.title(target, pattern))
    ax.legend(fontsize="small", markerscale=2)
    return ax
