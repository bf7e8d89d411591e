"""One station or several, as the calls that compare models with measurements take them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from skysplit._errors import InputError
from skysplit._irradiance.correct import require_inputs
from skysplit._model.inputs import rows_for
from skysplit._model.model import Model
from skysplit._station import gate
from skysplit._station.made import measured_only
from skysplit._station.record import Record
from skysplit._station.rows import Rows
from skysplit._station.station import Station, as_station, record_of

Stations = Station | Sequence[Station] | Mapping[str, Station]


def by_name(stations: Stations) -> dict[str, Station]:
    """Named by their keys, else by their sites if those differ, else by their place in the list."""
    if isinstance(stations, Mapping):
        named = {str(name): as_station(station) for name, station in stations.items()}
    else:
        given = stations if isinstance(stations, list | tuple) else [stations]
        listed = [as_station(station) for station in given]
        names = [station.site.name or f"station {i + 1}" for i, station in enumerate(listed)]
        if len(set(names)) < len(names):
            names = [f"{name} ({i + 1})" for i, name in enumerate(names)]
        named = dict(zip(names, listed, strict=True))
    if not named:
        raise InputError("No station was given.")
    return named


def measured_record(station: Station, models: Iterable[Model], *, warn: bool = True) -> Record:
    """What fits and scores take from a station: no value that is impossible, or that was made."""
    record, columns = record_of(station), ["ghi", "dhi", "dni"]
    if any(model.kind == "shadowband" for model in models):
        columns.append("dhi_band")
    if warn:
        return measured_only(gate.admit(record, columns))
    return measured_only(gate.screened(record, columns))


def stacked(stations: Stations, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The table of a lone station; those of several in UTC, under a `station` level."""
    if isinstance(stations, Station):
        return next(iter(tables.values()))
    return pd.concat({name: t.tz_convert("UTC") for name, t in tables.items()}, names=["station"])


def measured_rows(record: Record, models: Sequence[Model]) -> Rows:
    """The station for the core, once it is known to have what a comparison needs."""
    rows = rows_for(record, models)
    # A column that is there but empty is as good as absent, and is derived from the other two.
    inputs = [
        (name, values)
        for name, values in rows.inputs
        if name not in ("dhi", "dni") or record.frame[name].first_valid_index() is not None
    ]
    present = {name for name, _ in inputs}
    if not present & {"dhi", "dni"}:
        raise InputError(
            "The station has no measured 'dhi' or 'dni' to compare the model with. Add one of "
            "those columns; with GHI alone, use sk.separate. Values that are flagged as made do "
            "not count."
        )
    for model in models:
        if model.kind == "shadowband":
            require_inputs(record, model)
        elif "ghi" not in present:
            raise InputError(f"{model.name} needs a 'ghi' column, which the station lacks.")
    return rows._replace(inputs=inputs)
