"""Figures of several panels, which pyplot does not hold on to."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skysplit import plot
from skysplit._fitting.stations import Stations, stacked
from skysplit._irradiance.predictors import predictors
from skysplit._model.catalogue import ModelLike
from skysplit._station.station import Station


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a plain Figure only once pyplot has been used."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def panels(
    count: int = 1, columns: int = 2, size: tuple[float, float] = (5.2, 3.8)
) -> tuple[Figure, list[Axes]]:
    """Axes in a grid, each of `size` inches."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = _NotebookFigure((size[0] * columns, size[1] * rows), dpi=80, layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def over_the_data(
    stations: Stations, groups: Sequence[Mapping[str, ModelLike]], columns: int = 2
) -> Figure:
    """A panel for each group of models, over the measured diffuse fraction."""
    figure, axes = panels(len(groups), columns, (4.6, 3.5))
    for ax, models in zip(axes, groups, strict=True):
        plot.diffuse_fraction(stations, models, ax=ax)
    return figure


def passed_and_discarded(stations: Stations) -> Figure:
    figure, (ax,) = panels()
    plot.diffuse_fraction(stations, hidden=True, ax=ax)
    return figure


def distances(stations: Stations, models: Mapping[str, ModelLike]) -> Figure:
    figure, (ax,) = panels()
    plot.distributions(stations, models, target="diffuse_fraction", difference=True, ax=ax)
    return figure


def clearness_of(stations: Mapping[str, Station]) -> pd.Series[float]:
    """Indexed as `estimates` is for several stations."""
    tables = {name: predictors(one, "clearness_index") for name, one in stations.items()}
    return stacked(stations, tables)["clearness_index"]
