"""Any number of points, drawn as a grid of counts."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from numpy.typing import ArrayLike

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._fitting.score import matched

from . import _style

Limits = tuple[float, float]
GREYS = ListedColormap(colormaps["Greys"](np.linspace(0.25, 0.95, 128)))


def density(
    x: pd.Series[Any] | ArrayLike,
    y: pd.Series[Any] | ArrayLike,
    *,
    values: pd.Series[Any] | ArrayLike | None = None,
    xlim: Limits | None = None,
    ylim: Limits | None = None,
    colorbar: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """One column against another, coloured by the number of rows in each cell of a grid.

    Series are matched by their index, and their names become the axes' titles. Rows with a missing
    value are left out. A note in the corner counts those beyond the limits.

    Parameters
    ----------
    x, y : pandas.Series or array-like
        The horizontal and the vertical coordinates.
    values : pandas.Series or array-like, optional
        Colour each cell by the mean of these, and not by its number of rows.
    xlim, ylim : tuple of float, optional
        The ranges to show. By default, those of the data.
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
    >>> ax = sk.plot.density(station.frame["ghi"], station.frame["dhi"])
    """
    given = {"x": x, "y": y} if values is None else {"x": x, "y": y, "values": values}
    index = next((v.index for v in given.values() if isinstance(v, pd.Series)), None)
    columns = [matched(index, column, name).ravel() for name, column in given.items()]
    if len({len(column) for column in columns}) > 1:
        lengths = " and ".join(str(len(column)) for column in columns)
        raise InputError(f"The columns must have the same length, not {lengths}.")
    names = [_style.title(getattr(column, "name", None)) for column in given.values()]
    ax = _style.axes(ax)
    means: dict[str, Any] = {} if values is None else {"values": columns[2], "meaning": names[2]}
    draw(ax, columns[0], columns[1], xlim, ylim, colorbar=colorbar, **means)
    ax.set(xlabel=names[0], ylabel=names[1])
    return ax


def draw(
    ax: Axes,
    x: Floats,
    y: Floats,
    xlim: Limits | None,
    ylim: Limits | None,
    *,
    colorbar: bool,
    colours: Colormap | str = "viridis",
    values: Floats | None = None,
    meaning: str = "",
    span: Limits | tuple[None, None] = (None, None),
) -> None:
    known = np.isfinite(x) & np.isfinite(y)
    if values is not None:
        known &= np.isfinite(values)
    if not known.any():
        raise InputError("No row has all the values to draw. Check that they share their index.")
    x, y = x[known], y[known]
    ranges = [_limits(x, xlim, "xlim"), _limits(y, ylim, "ylim")]
    bins = int(np.clip(1.2 * np.sqrt(len(x)), 50, 160))
    counts = np.histogram2d(x, y, bins, ranges)[0]
    filled = np.where(counts > 0, counts, np.nan)
    norm: Normalize
    if values is None:
        cells, norm = filled, LogNorm(1, max(counts.max(), 2))
    else:
        cells = np.histogram2d(x, y, bins, ranges, weights=values[known])[0] / filled
        norm = Normalize(*span)
    image = ax.imshow(
        cells.T,
        cmap=colours,
        norm=norm,
        aspect="auto",
        origin="lower",
        extent=(*ranges[0], *ranges[1]),
        interpolation="nearest",
    )
    ax.set(xlim=ranges[0], ylim=ranges[1])
    if colorbar:
        bar = ax.figure.colorbar(image, ax=ax, label="Rows per cell" if values is None else meaning)
        if values is None:
            bar.locator = LogLocator(subs=(1, 2, 5) if counts.max() < 300 else (1,))
            bar.formatter = StrMethodFormatter("{x:,.0f}")
            bar.ax.yaxis.set_minor_formatter(NullFormatter())
    if beyond := len(x) - int(counts.sum()):
        note = f"{beyond:,} beyond the axes"
        ax.text(0.99, 0.01, note, transform=ax.transAxes, ha="right", va="bottom", size="x-small")


def _limits(column: Floats, given: Limits | None, name: str) -> Limits:
    if given is None:
        low, high = float(column.min()), float(column.max())
        return (low, high) if low < high else (low - 0.5, high + 0.5)
    if not (np.shape(given) == (2,) and np.isfinite(given).all() and given[0] < given[1]):
        raise InputError(f"{name} must be two rising numbers, not {given!r}.")
    return given[0], given[1]
