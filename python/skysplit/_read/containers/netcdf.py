"""NetCDF files that hold one place's series."""

from __future__ import annotations

import io
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from skysplit._errors import InputError, import_extra
from skysplit._read.cells import limits
from skysplit._read.cells.questions import NoIrradianceError
from skysplit._read.cells.table import FrameTable, Row, Table, cell_text

MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
FIRST_TITLE = ["NetCDF"]

_CLASSIC = MAGIC[:2]
_DESCRIBING = ("long_name", "standard_name", "cell_methods")
# ARM ends the origin of its times with the zone "0:00", which pandas takes for the time of day.
_UNSIGNED_ZONE = re.compile(r"(?<=:\d\d) 0?0:00$")


def netcdf_table(data: bytes) -> Table:
    """A column for each variable along time. Attributes and single values become titles."""
    xarray = import_extra("xarray", "files")
    netcdf4 = None if data.startswith(_CLASSIC) else import_extra("netCDF4", "files")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of attributes that concern other variables
            if netcdf4 is None:
                opened = xarray.open_dataset(io.BytesIO(data), engine="scipy", decode_cf=False)
            else:
                store = xarray.backends.NetCDF4DataStore(netcdf4.Dataset("file", memory=data))
                opened = xarray.open_dataset(store, decode_cf=False)
            with opened:
                for variable in opened.variables.values():
                    if isinstance(unit := variable.attrs.get("units"), str):
                        variable.attrs["units"] = _UNSIGNED_ZONE.sub("", unit)
                return _table(xarray.decode_cf(opened, decode_timedelta=False))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the libraries let through whatever a damaged file causes
        raise InputError(f"The NetCDF file is damaged ({error}). Fetch it again.") from error


def _table(dataset: Any) -> Table:
    time = _time_name(dataset)
    (along,) = dataset[time].dims
    dataset = dataset.squeeze([d for d, size in dataset.sizes.items() if size == 1 and d != along])
    series = {
        name: variable
        for name, variable in dataset.variables.items()
        if variable.dims == (along,) and variable.dtype.kind in "fiu"
    }
    if not series:
        raise NoIrradianceError(
            "It is a NetCDF file of a grid or of several places. Open it with xarray, and give "
            "separate its DataArray."
        )
    limits.check_shape(dataset.sizes[along], len(series))
    limits.check_bytes(8 * dataset.sizes[along] * len(series))

    titles: list[Row] = [FIRST_TITLE]
    columns = {"time": dataset[time].to_numpy()}
    titles += _label_of_bounds(dataset, time)
    for name, variable in dataset.variables.items():
        if variable.ndim == 0 and variable.dtype.kind in "fiuUS":
            value = variable.to_numpy()[()]
            text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
            titles.append([str(variable.attrs.get("standard_name", name)), text])
    titles += [[key, cell_text(value)[:300]] for key, value in dataset.attrs.items()]
    for name, variable in series.items():
        unit = variable.attrs.get("units")
        columns[f"{name} ({unit})" if unit else name] = variable.to_numpy()
        titles += [
            [key, name, str(variable.attrs[key])] for key in _DESCRIBING if key in variable.attrs
        ]
    return FrameTable(pd.DataFrame(columns), titles=titles)


def _time_name(dataset: Any) -> str:
    times = [n for n, v in dataset.variables.items() if v.ndim == 1 and v.dtype.kind == "M"]
    if not times:
        raise NoIrradianceError(
            "It is a NetCDF file without times on the usual calendar. Open it with xarray, and "
            "give separate its DataArray."
        )
    return str(min(times, key=lambda name: (name != "valid_time", name not in dataset.dims)))


def _label_of_bounds(dataset: Any, time: str) -> list[Row]:
    """What the stamps mark and how long the rows last, where the time has bounds."""
    name = dataset[time].attrs.get("bounds") or dataset[time].encoding.get("bounds")
    if name not in dataset.variables or dataset[name].dtype.kind != "M":
        return []
    start, end = dataset[name].transpose(..., *dataset[time].dims).to_numpy()
    if not (end > start).all():
        return []
    place = float(np.median((dataset[time].to_numpy() - start) / (end - start)))
    labels = {0.0: "start", 0.5: "center", 1.0: "end"}
    label = labels.get(round(place, 1))
    return [] if label is None else [["label", label]]
