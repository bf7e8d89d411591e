"""Many models against the measurements of one station or several."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._errors import InputError, choose
from skysplit._station.station import Station, record_of

from .candidates import KINDS, Candidate, Models, from_catalogue, labelled_models
from .comparison import Comparison
from .groups import groups
from .score import TARGETS
from .stations import Stations, by_name, stacked

Grouping: TypeAlias = "str | Sequence[float] | pd.Series[Any] | None"
MEASURED = "measured"
_ALL = "All"


def evaluate(
    station: Stations,
    models: Models | None = None,
    *,
    target: str = "dhi",
    by: Grouping = None,
    kind: str | None = None,
) -> pd.DataFrame:
    """Score models, and estimates of your own, against a station's measurements.

    All are scored on the same rows: the visible ones with positive GHI, the sun above 3° and not
    behind the horizon, a possible measurement, and an answer from every model. A station without a
    `dhi` or a `dni` column gets it from the other two. Values that are flagged as made are never
    scored. To leave out doubtful rows too, use `check` and `Station.where` first.

    Parameters
    ----------
    station : Station, or a list or mapping of them
        Several stations add a `station` level to the index. Its row `"All"` is the mean of their
        scores weighted by their `n`, as in Table 13 of Abal et al. (2017).
    models : one, a list, or a mapping from labels of your own, optional
        Each is a name, a `Model`, or an outside estimate of DHI in W/m². An outside estimate is a
        Series on some or all of the station's stamps, a DataFrame with a `dhi` column, an array
        with a value for each row, or a function that takes the station and returns one of those.
        A bare name such as `"barni"` means each station's own set.

        By default, every published set that suits the time step is scored, and the lowest `rmse`
        comes first. Hourly sets count as suiting minutes. The table's `attrs["left_out"]` names the
        other sets.
    target : {"dhi", "dni", "diffuse_fraction", "beam_transmittance"}, default "dhi"
        The quantity that is scored. Irradiances are in W/m².
    by : str, list of float, or pandas.Series, optional
        Score classes of rows apart, under a further level of the index. `"sky"` and `"laiti"` part
        the clearness index at 0.3 and 0.7, and `"rodriguez_munoz"` at 0.2 and 0.6. A list gives
        your own edges. `"month"` and `"elevation"` (10° wide) class by those. A Series gives a
        class for each stamp.
    kind : {"separation", "shadowband"}, optional
        Without `models`, score only this kind. By default, a station with a shadow band gets the
        separation models first and then the band's corrections. Each kind is ranked apart and on
        its own rows, since a correction starts from a measured diffuse.

    Returns
    -------
    pandas.DataFrame
        The scores of `score`, with a row for each model under its label.

    References
    ----------
    Abal, G., Aicardi, D., Alonso Suárez, R. and Laguarda, A. (2017). Performance of empirical
    models for diffuse fraction in Uruguay. Solar Energy 141, 166–181.
    doi:10.1016/j.solener.2016.11.030

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(step="1h", days=30)
    >>> table = sk.evaluate(station, {"brl": "brl", "half": station.frame["ghi"] / 2})
    >>> table["rmse"].idxmin()
    'brl'
    """
    target = choose("target", target, TARGETS)
    if _ALL in by_name(station) and not isinstance(station, Station):
        raise InputError(f"{_ALL!r} names the row for all stations. Rename that station.")
    if models is not None:
        if kind is not None:
            raise InputError("kind= chooses among the published sets. Give it or models, not both.")
        table = _scores(station, labelled_models(models), target, by)
    else:
        kinds = KINDS if kind is None else [choose("kind", kind, KINDS)]
        records = [record_of(one) for one in by_name(station).values()]
        suitable, left_out = from_catalogue(records, kinds)
        table = pd.concat(
            _scores(station, sets, target, by, ranked=True, warn_of_rows=place == 0)
            for place, sets in enumerate(suitable)
        )
        table.attrs["left_out"] = left_out
    table.attrs["target"] = target
    return table


def estimates(
    station: Stations, models: Models | None = None, *, target: str = "dhi"
) -> pd.DataFrame:
    """The rows that `evaluate` scores, for scores and plots of your own.

    Parameters
    ----------
    station : Station, or a list or mapping of them
        Several stations add a `station` level to the index, and their stamps are in UTC.
    models : one, a list, or a mapping from labels of your own, optional
        Names, models or outside estimates of DHI, as for `evaluate`. By default there are none.
    target : {"dhi", "dni", "diffuse_fraction", "beam_transmittance"}, default "dhi"
        The quantity that the columns hold. Irradiances are in W/m².

    Returns
    -------
    pandas.DataFrame
        The column `measured`, and one for each model, in time order.

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(step="1h", days=30)
    >>> sk.estimates(station, ["erbs", "brl"], target="dni").columns.tolist()
    ['measured', 'erbs', 'brl']
    """
    target = choose("target", target, TARGETS)
    return estimates_of(station, {} if models is None else labelled_models(models), target)


def estimates_of(
    station: Stations, labelled: Mapping[str, Candidate], target: str, *, warn_of_rows: bool = True
) -> pd.DataFrame:
    if MEASURED in labelled:
        raise InputError(f"{MEASURED!r} names the measurements. Give that model another label.")
    tables = {}
    for name, one in by_name(station).items():
        own_name = None if isinstance(station, Station) else name
        found = Comparison.of(one, labelled, target, name=own_name, warn_of_rows=warn_of_rows)
        stamps = record_of(one).stamps_in_order()[found.scored]
        tables[name] = pd.DataFrame({MEASURED: found.observed, **found.estimated}, stamps)
    return stacked(station, tables)


def _scores(
    station: Stations,
    labelled: Mapping[str, Candidate],
    target: str,
    by: Grouping,
    *,
    ranked: bool = False,
    warn_of_rows: bool = True,
) -> pd.DataFrame:
    """The table of these models, in their own order or with the best first."""
    tables = {}
    for name, one in by_name(station).items():
        comparison = Comparison.of(
            one,
            labelled,
            target,
            name=None if isinstance(station, Station) else name,
            warn_of_models=not ranked,
            warn_of_rows=warn_of_rows,
        )
        tables[name] = _score_station(one, comparison, target, by)
    if isinstance(station, Station):
        (table,) = tables.values()
        overall = table
    else:
        overall = _weighted_mean(pd.concat(tables.values()), target)
        table = pd.concat({**tables, _ALL: overall}, names=["station"]).swaplevel(0, 1)

    order = list(labelled)
    if ranked:
        square_error = (overall["rmse"] ** 2 * overall["n"]).groupby(level="model").sum()
        order.sort(key=lambda label: square_error[label])
    ranks = pd.Index(order).get_indexer(table.index.get_level_values("model"))
    return table.iloc[np.argsort(ranks, kind="stable")].astype({"n": int})


def _score_station(
    station: Station, comparison: Comparison, target: str, by: Grouping
) -> pd.DataFrame:
    observed, estimated = comparison.observed, comparison.estimated
    if by is None:
        rows = [_core.score(observed, values, None, target) for values in estimated.values()]
        return pd.DataFrame(rows, pd.Index(list(estimated), name="model"), _core.SCORES)
    classes = groups(station, by)
    codes = record_of(station).clock.sort(classes.cat.codes.to_numpy())[comparison.scored]
    selections = {name: codes == code for code, name in enumerate(classes.cat.categories)}
    scores = {
        (label, group): _core.score(observed[selected], values[selected], None, target)
        for label, values in estimated.items()
        for group, selected in selections.items()
        if selected.any()
    }
    if not scores:
        raise InputError("No row that can be scored has a class. Check the Series of by=.")
    index = pd.MultiIndex.from_tuples(list(scores), names=["model", classes.name])
    return pd.DataFrame(list(scores.values()), index, _core.SCORES)


def _weighted_mean(tables: pd.DataFrame, target: str) -> pd.DataFrame:
    levels = list(range(tables.index.nlevels))
    sums = tables.mul(tables["n"], axis=0).assign(n=tables["n"])
    sums = sums.groupby(level=levels, sort=False).sum()
    is_undefined = tables.isna().groupby(level=levels, sort=False).any()
    mean = sums.div(sums["n"], axis=0).mask(is_undefined).assign(n=sums["n"])
    # As in Abal's Table 14, the index is formed from the pooled scores, so biases may cancel.
    likeness = mean["rksi"] if target in ("dhi", "dni") else 100 * mean["ksi"]
    return mean.assign(cpi=(mean["rmbe"].abs() + mean["rrmse"] + likeness) / 3)
