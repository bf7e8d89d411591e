"""The diffuse fraction against the clearness index."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._fitting.evaluate import MEASURED, Models, estimates, labelled_models
from skysplit._fitting.score import checked_weights, matched
from skysplit._fitting.stations import Stations, by_name, stacked
from skysplit._irradiance.predictors import predictors
from skysplit._model.choice import model_for
from skysplit._station.station import record_of, station_of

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

    Args:
        station: A `Station`, or a list or mapping of them.
        models: Names or `Model`s to draw on top, or a mapping from labels to them. A model of the
            clearness index alone is a curve; any other is its estimates for up to 4,000 rows.
        weights: Colour each cell by its mean robust weight instead: the `.weights` of a `Fit` to
            the same station or stations.
        hidden: Draw the rows that `where` hides as well, in grey behind the others.
        colorbar: False leaves out the colour bar, as for a grid of small plots.
        ax: The axes to draw on.
    """
    stations = by_name(station)
    labelled = {} if models is None else labelled_models(models)
    table, clearness = _cloud(station, labelled or None)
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
        every, across = _cloud(whole, None)
        is_hidden = ~every.index.isin(_cloud(stations, None)[0].index)
        points = across[is_hidden], every[MEASURED].to_numpy()[is_hidden]
        ax.plot(*points, ".", color="0.6", ms=5, mew=0, zorder=-1, rasterized=True)
        ax.plot([], [], "o", color="0.6", ms=4, label="hidden")

    dots = np.random.default_rng(0).permutation(len(table))[:_MOST_DOTS]
    look: dict[str, Any] = {"s": 3, "alpha": 0.5} if len(dots) > _FEW_DOTS else {"s": 10}
    curve = np.linspace(clearness.min(), min(clearness.max(), right), 400)
    for place, (label, name) in enumerate(labelled.items()):
        chosen, *others = {model_for(name, record_of(one)) for one in stations.values()}
        if not others and chosen.kind == "separation" and chosen.predictors == ["clearness_index"]:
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


def _cloud(station: Stations, models: Models | None) -> tuple[pd.DataFrame, Floats]:
    """The fractions of the rows that can be scored, and their clearness."""
    table = estimates(station, models, target="diffuse_fraction")
    each = {name: predictors(one, "clearness_index") for name, one in by_name(station).items()}
    every = stacked(station, each)["clearness_index"]
    return table, every[~every.index.duplicated()].reindex(table.index).to_numpy()
