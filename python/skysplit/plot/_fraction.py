"""The diffuse fraction against the clearness index."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._fitting.candidates import Candidate, Models, labelled_models
from skysplit._fitting.evaluate import MEASURED, estimates_of
from skysplit._fitting.outside import is_outside
from skysplit._fitting.score import checked_weights, matched
from skysplit._fitting.stations import Stations, by_name, stacked
from skysplit._irradiance.predictors import predictors
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import model_for
from skysplit._model.model import Model
from skysplit._station.station import Station, record_of, station_of

from . import _style
from ._density import GREYS, draw

_FEW_DOTS, _MOST_DOTS = 500, 4000


def diffuse_fraction(
    station: Stations,
    models: Models | None = None,
    *,
    weights: pd.Series[Any] | None = None,
    hidden: bool = False,
    colorbar: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """The density of the measured diffuse fraction against the clearness index.

    The rows are those that `evaluate` would score.

    Parameters
    ----------
    station : Station, or a list or mapping of them
        The measurements. The rows of several stations are taken together.
    models : one, a list, or a mapping from labels of your own, optional
        Names, models or outside estimates of DHI to draw on top. A model of the clearness index
        alone is a curve. Any other is drawn as its estimates for up to 4,000 rows.
    weights : pandas.Series, optional
        The `.weights` of a `Fit` to the same stations. Each cell is then coloured by its mean
        robust weight, and not by its number of rows.
    hidden : bool, default False
        Draw the rows that `where` hides as well, in grey behind the others.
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
    >>> ax = sk.plot.diffuse_fraction(station, ["erbs", "brl"])
    """
    stations = by_name(station)
    labelled = {} if models is None else labelled_models(models)
    table, clearness = _cloud(station, labelled, warn_of_rows=True)
    right = 1.2 if np.quantile(clearness, 0.999) > 1 else 1.0

    options: dict[str, Any] = {"colours": GREYS} if labelled and not hidden else {}
    if weights is not None:
        values = weights_on(table, weights)
        options = {"values": values, "meaning": "Mean robust weight", "span": (0, 1)}
    ax = _style.axes(ax)
    draw(
        ax,
        clearness,
        table[MEASURED].to_numpy(),
        (0, right),
        (0, 1.1),
        colorbar=colorbar,
        **options,
    )

    if hidden:
        whole = {
            name: station_of(replace(record_of(one), visible=None))
            for name, one in stations.items()
        }
        every, across = _cloud(whole, {})
        is_hidden = ~every.index.isin(_cloud(stations, {})[0].index)
        points = across[is_hidden], every[MEASURED].to_numpy()[is_hidden]
        ax.plot(*points, ".", color="0.6", ms=5, mew=0, zorder=-1, rasterized=True)
        ax.plot([], [], "o", color="0.6", ms=4, label="hidden")

    dots = np.random.default_rng(0).permutation(len(table))[:_MOST_DOTS]
    look: dict[str, Any] = {"s": 3, "alpha": 0.5} if len(dots) > _FEW_DOTS else {"s": 10}
    curve = np.linspace(clearness.min(), min(clearness.max(), right), 400)
    for place, (label, candidate) in enumerate(labelled.items()):
        if chosen := _single_curve(candidate, stations):
            fraction = chosen.predict({"clearness_index": curve})
            ax.plot(curve, fraction, label=label, lw=1.8, zorder=3, **_style.line(place))
        else:
            colour, fraction = _style.colour(place), table[label].to_numpy()
            ax.scatter(clearness[dots], fraction[dots], color=colour, lw=0, rasterized=True, **look)
            ax.plot([], [], "o", color=colour, ms=4, label=label)
    if labelled or hidden:
        ax.legend(loc="lower left", fontsize="small")
    ax.set(xlabel="Clearness index", ylabel="Diffuse fraction")
    return ax


def weights_on(table: pd.DataFrame, weights: pd.Series[Any]) -> Floats:
    if isinstance(weights, pd.Series) and weights.index.nlevels == table.index.nlevels:
        values = matched(table.index, weights[~weights.index.duplicated()], "weights")
        if not np.isnan(values).all():
            return checked_weights(values)
    raise InputError("weights must be on these rows, as the .weights of a fit to the stations are.")


def _single_curve(candidate: Candidate, stations: Mapping[str, Station]) -> Model | None:
    """The model, if it is the same at all the stations and takes the clearness index alone."""
    if is_outside(candidate):
        return None
    name = cast(ModelLike, candidate)
    chosen, *others = {model_for(name, record_of(one)) for one in stations.values()}
    if others or chosen.kind != "separation" or chosen.predictors != ["clearness_index"]:
        return None
    return chosen


def _cloud(
    station: Stations, labelled: Mapping[str, Candidate], *, warn_of_rows: bool = False
) -> tuple[pd.DataFrame, Floats]:
    """The fractions of the rows that can be scored, and their clearness."""
    table = estimates_of(station, labelled, "diffuse_fraction", warn_of_rows=warn_of_rows)
    each = {name: predictors(one, "clearness_index") for name, one in by_name(station).items()}
    every = stacked(station, each)["clearness_index"]
    return table, every[~every.index.duplicated()].reindex(table.index).to_numpy()
