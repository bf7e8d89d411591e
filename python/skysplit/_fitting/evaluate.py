"""Many models against the measurements of one station or several."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._errors import InputError, choose
from skysplit._irradiance.correct import lacking_input
from skysplit._model.catalogue import ModelLike, published
from skysplit._model.choice import model_for, suits_step
from skysplit._model.model import Model, core_set, warn_if_unconfirmed
from skysplit._station import symptoms
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of

from .groups import groups
from .score import TARGETS
from .stations import Stations, by_name, measured_rows, stacked

Models = ModelLike | Iterable[ModelLike] | Mapping[str, ModelLike]
MEASURED = "measured"
_ALL = "All"


def evaluate(
    station: Stations,
    models: Models | None = None,
    *,
    target: str = "dhi",
    by: str | Sequence[float] | pd.Series[Any] | None = None,
) -> pd.DataFrame:
    """Score models against a station's measurements, all on the same rows.

    Those are the visible rows with positive GHI, the sun above 3° and not behind the horizon, a
    measurement, and an answer from every model. A station without a `dhi` or a `dni` column gets it
    from the other two. Nothing else is filtered: use `check` and `Station.where` first.

    Args:
        station: A `Station`, or a list or mapping of them. Several add a `station` level to the
            index, with a row `"All"`: the mean of their scores weighted by their `n`, as in Table
            13 of Abal et al. (2017). A bare name such as `"barni"` means each station's own set.
        models: Names or `Model`s, or a mapping from labels of your own to them. By default, every
            set that suits the time step, the lowest `rmse` first; shadow-band models are among them
            if the station has a band.
        target: `"dhi"`, `"dni"`, `"diffuse_fraction"` or `"beam_transmittance"`.
        by: Adds a level to the index. `"sky"` or `"laiti"` (clearness up to 0.3, up to 0.7, and
            above), `"rodriguez_munoz"` (0.2 and 0.6), a list of such edges, `"month"`,
            `"elevation"` (10° wide), or a Series with a class for each stamp.

    Returns:
        The scores of `score`, a row for each model under the name that it was given.
    """
    target = choose("target", target, TARGETS)
    stations = by_name(station)
    labelled = _suitable(list(stations.values())) if models is None else labelled_models(models)
    tables = {
        name: _score_station(one, labelled, target, by, warn=models is not None)
        for name, one in stations.items()
    }
    if isinstance(station, Station):
        (table,) = tables.values()
        overall = table
    else:
        if _ALL in tables:
            raise InputError(f"{_ALL!r} names the row for all stations. Rename that station.")
        overall = _weighted_mean(pd.concat(tables.values()), target)
        table = pd.concat({**tables, _ALL: overall}, names=["station"]).swaplevel(0, 1)

    order = list(labelled)
    if models is None:
        square_error = (overall["rmse"] ** 2 * overall["n"]).groupby(level="model").sum()
        order.sort(key=lambda label: square_error[label])
    ranks = pd.Index(order).get_indexer(table.index.get_level_values("model"))
    table = table.iloc[np.argsort(ranks, kind="stable")].astype({"n": int})
    table.attrs["target"] = target
    return table


def estimates(
    station: Stations, models: Models | None = None, *, target: str = "dhi"
) -> pd.DataFrame:
    """The rows that `evaluate` scores, for scores and plots of your own.

    Args:
        station: A `Station`, or a list or mapping of them, which adds a `station` level.
        models: Names or `Model`s, or a mapping from labels to them. By default, none.
        target: `"dhi"`, `"dni"`, `"diffuse_fraction"` or `"beam_transmittance"`.

    Returns:
        The column `measured`, and one for each model, in time order.
    """
    target = choose("target", target, TARGETS)
    labelled = {} if models is None else labelled_models(models)
    if MEASURED in labelled:
        raise InputError(f"{MEASURED!r} names the measurements. Give that model another label.")
    tables = {}
    for name, one in by_name(station).items():
        asked, observed, estimated, answered = _compare(one, labelled, target, warn=True)
        if not answered.any():
            raise _nothing_to_score(one, target)
        stamps = record_of(one).stamps_in_order()[asked]
        tables[name] = pd.DataFrame({MEASURED: observed, **estimated}, stamps)[answered]
    return stacked(station, tables)


def labelled_models(
    models: Models,
) -> dict[str, ModelLike]:
    if isinstance(models, Mapping):
        labelled = {str(label): model for label, model in models.items()}
    else:
        labelled = {}
        is_several = isinstance(models, Iterable) and not isinstance(models, str)
        listed: list[Any] = list(models) if is_several else [models]  # type: ignore[arg-type]
        for place, model in enumerate(listed, start=1):
            label = model.name if isinstance(model, Model) else str(model)
            labelled[f"{label} ({place})" if label in labelled else label] = model
    if not labelled:
        raise InputError("No model was given. Leave models out to score all that suit the data.")
    return labelled


def _suitable(stations: list[Station]) -> dict[str, ModelLike]:
    def suits(model: Model, record: Record) -> bool:
        step, columns = record.clock.time_scale, record.frame.columns
        if model.kind == "shadowband":
            return lacking_input(record, model) is None
        return "ghi" in columns and suits_step(model, step)

    everything = (model for sets in published().values() for model in sets.values())
    found: dict[str, ModelLike] = {
        m.name: m for m in everything if all(suits(m, record_of(s)) for s in stations)
    }
    if not found:
        raise InputError("No model suits the time step of all these stations. Name the models.")
    return found


def _compare(
    station: Station, labelled: Mapping[str, ModelLike], target: str, *, warn: bool
) -> tuple[NDArray[np.bool_], Floats, dict[str, Floats], NDArray[np.bool_]]:
    """The rows asked, in time order; their measurements and estimates; those that all answer."""
    record = record_of(station)
    models = {label: model_for(name, record) for label, name in labelled.items()}
    rows = measured_rows(record, list(models.values()))
    symptoms.warn_of(_core.symptoms(rows), record.clock.time_scale)
    observed = _core.target_values(rows, None, target)
    asked = np.isfinite(observed) & record.clock.sort(station.visible.to_numpy())
    observed = observed[asked]
    estimated, answered = {}, np.ones(len(observed), bool)
    for label, model in models.items():
        if warn:
            warn_if_unconfirmed(model)
        estimated[label] = _core.target_values(rows, core_set(model), target)[asked]
        answered &= np.isfinite(estimated[label])
    return asked, observed, estimated, answered


def _nothing_to_score(station: Station, target: str) -> InputError:
    return InputError(
        f"No row of {station.site.name or 'the station'} can be scored: none is visible, with "
        f"the sun above 3°, a positive GHI and a measured {target}. Check the mask of where()."
    )


def _score_station(
    station: Station,
    labelled: Mapping[str, ModelLike],
    target: str,
    by: str | Sequence[float] | pd.Series[Any] | None,
    *,
    warn: bool,
) -> pd.DataFrame:
    asked, observed, estimated, answered = _compare(station, labelled, target, warn=warn)
    selections: dict[Any, Any] = {None: answered}
    if by is not None:
        classes = groups(station, by)
        codes = record_of(station).clock.sort(classes.cat.codes.to_numpy())[asked]
        selections = {
            name: answered & (codes == i) for i, name in enumerate(classes.cat.categories)
        }
    scores = {
        (label, group): _core.score(observed[selected], values[selected], None, target)
        for label, values in estimated.items()
        for group, selected in selections.items()
        if selected.any()
    }
    if not scores:
        raise _nothing_to_score(station, target)
    if by is None:
        index: pd.Index[Any] = pd.Index([label for label, _ in scores], name="model")
    else:
        index = pd.MultiIndex.from_tuples(list(scores), names=["model", classes.name])
    return pd.DataFrame(list(scores.values()), index=index, columns=_core.SCORES)


def _weighted_mean(tables: pd.DataFrame, target: str) -> pd.DataFrame:
    levels = list(range(tables.index.nlevels))
    sums = tables.mul(tables["n"], axis=0).assign(n=tables["n"])
    sums = sums.groupby(level=levels, sort=False).sum()
    is_undefined = tables.isna().groupby(level=levels, sort=False).any()
    mean = sums.div(sums["n"], axis=0).mask(is_undefined).assign(n=sums["n"])
    # As in Abal's Table 14, the index is formed from the pooled scores, so biases may cancel.
    likeness = mean["rksi"] if target in ("dhi", "dni") else 100 * mean["ksi"]
    return mean.assign(cpi=(mean["rmbe"].abs() + mean["rrmse"] + likeness) / 3)
