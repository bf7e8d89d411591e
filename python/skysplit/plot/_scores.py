"""A table of scores as bars."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from skysplit._errors import InputError, choose

from . import _style

_IN_TARGET_UNIT = {"mean": "Mean", "mbe": "MBE", "mae": "MAE", "rmse": "RMSE", "ksi": "KSI"}
_TITLES = {
    "n": "Rows",
    "rmbe": "rMBE (% of the mean)",
    "rmae": "rMAE (% of the mean)",
    "rrmse": "rRMSE (% of the mean)",
    "rksi": "rKSI (% of the mean)",
    "r": "Correlation",
    "efficiency": "Efficiency",
    "fvu": "FVU (%)",
    "ksi_percent": "KSI (%)",
    "over_percent": "OVER (%)",
    "cpi": "CPI (%)",
}
_HATCHES = ("", "///", "...")


def scores(table: pd.DataFrame, score: str = "rrmse", *, ax: Axes | None = None) -> Axes:
    """One score as horizontal bars: a group for each model, and a bar for each class or station.

    Parameters
    ----------
    table : pandas.DataFrame
        A result of `evaluate`, or any table with one or two levels in its index.
    score : str, default "rrmse"
        The column to draw.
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
    >>> ax = sk.plot.scores(sk.evaluate(station, ["erbs", "brl"], by="sky"), "rmbe")
    """
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError("scores draws a table with rows, such as a result of sk.evaluate.")
    column = table[choose("score", score, map(str, table.columns))]
    if table.index.nlevels > 2 or not table.index.is_unique:
        raise InputError(
            "The index must name each row once, in one or two levels. Choose among stations or "
            "classes first, as with table.xs('All', level='station')."
        )
    levels = [table.index.unique(level) for level in range(table.index.nlevels)]
    is_grouped = len(levels) == 2
    wide = column.unstack().reindex(levels[0])[levels[1]] if is_grouped else column.to_frame()
    groups, bars = wide.shape
    ax = _style.axes(ax, (6, 1.2 + groups * (0.16 + 0.1 * bars)))
    for place, name in enumerate(wide):
        ax.barh(
            np.arange(groups) + 0.8 * ((place + 0.5) / bars - 0.5),
            wide[name],
            0.8 / bars,
            color=_style.colour(place + 1),
            hatch=_HATCHES[place // 7 % len(_HATCHES)],
            label=str(name),
        )
    ax.axvline(0, color="black", lw=0.8)
    ax.set_yticks(range(groups), map(str, wide.index))
    ax.set(ylim=(groups - 0.5, -0.5), axisbelow=True)
    ax.set_xlabel(_title(score, table.attrs.get("target")))
    ax.grid(axis="x", color="0.9")
    if is_grouped:
        ax.legend(
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=min(bars, 4),
            fontsize="small",
            frameon=False,
            columnspacing=1,
            handlelength=1,
        )
    return ax


def _title(score: str, target: str | None) -> str:
    if score in _IN_TARGET_UNIT:
        name = _IN_TARGET_UNIT[score]
        return name if target is None else _style.title(target, name + " of {}")
    if score not in _TITLES:
        return score
    subject = "" if target is None else _style.title(target).split(" (")[0] + ": "
    return subject + _TITLES[score]
