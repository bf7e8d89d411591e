"""Grids on the command line: NetCDF files and Zarr stores, in and out."""

from __future__ import annotations

import argparse
import contextlib
import sys
from collections.abc import Collection, Hashable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skysplit._base.files import replacing_folder, replacing_path
from skysplit._base.progress import progress_bar
from skysplit._errors import InputError, import_extra

from . import options, reading

if TYPE_CHECKING:
    import xarray as xr

SUFFIXES = (".nc", ".nc4", ".zarr")
_NETCDF = (".nc", ".nc4", ".cdf", ".netcdf")
_ZARR_MARKS = ("zarr.json", ".zgroup", ".zmetadata")
_ROWS_IN_A_CHUNK, _VALUES_IN_A_CHUNK = 744, 4_000_000
_JOINING = {
    "data_vars": "minimal",
    "coords": "minimal",
    "compat": "override",
    "join": "exact",
    "combine_attrs": "drop_conflicts",
}
_FOR_STATIONS = (
    *("latitude", "longitude", "altitude", "climate", "horizon", "format", "year", "input_year"),
    *("keep", "dayfirst", "time_format", "shift", "decimal", "missing", "encoding", "sheet"),
)


def is_wanted(arguments: argparse.Namespace, for_stations: Collection[str]) -> bool:
    """Whether the input is a grid. The NetCDF file of a single station is left to `read`.

    `for_stations` are the suffixes that the command can write for a station.
    """
    first = options.paths(arguments.input)[0]
    wants_store = Path(arguments.output).suffix.lower() == ".zarr"
    if _is_store(first) or (wants_store and first.suffix.lower() in _NETCDF):
        return True
    if first.suffix.lower() in _NETCDF and first.is_file():
        # What cannot be opened is left to `read` as well, which says why.
        with contextlib.suppress(InputError), _open(first) as data:
            if _has_many_series(data, reading.arguments(arguments)["columns"].get("ghi")):
                return True
    suffix = Path(arguments.output).suffix.lower()
    if suffix in SUFFIXES and suffix not in for_stations:
        raise InputError(f"Cannot write {suffix} files from a station's. Name a .csv file.")
    return False


@contextlib.contextmanager
def opened(arguments: argparse.Namespace) -> Iterator[xr.Dataset]:
    """The input as one lazy Dataset, in chunks that suit the work and the output."""
    _refuse_what_cannot_be_done(arguments)
    xarray = import_extra("xarray", "grid")
    import_extra("dask.array", "grid")
    with contextlib.ExitStack() as files:
        parts = [files.enter_context(_open(path)) for path in options.paths(arguments.input)]
        parts = [_chunked(_with_chosen_names(part, arguments)) for part in parts]
        try:
            data = parts[0] if len(parts) == 1 else xarray.combine_by_coords(parts, **_JOINING)
        except ValueError as error:
            raise InputError(f"The files do not join into one grid: {error}") from None
        if arguments.verbose:
            print(data, file=sys.stderr)
        yield data


def declared(arguments: argparse.Namespace) -> dict[str, Any]:
    """What the flags say of the values, as `separate` takes it."""
    read = reading.arguments(arguments)
    own = {
        name: getattr(arguments, name) for name in ("label", "tz", "step", "clear_sky", "modelled")
    }
    return own | {name: read[name] for name in ("units", "accumulated", "restart")}


def write(result: xr.Dataset, output: str) -> None:
    """To a file or a store that takes the place of the old one only once it is whole."""
    result = result.copy()
    for variable in result.variables.values():
        kept = ("units", "calendar", "bounds", "dtype")
        is_time = variable.dtype.kind in "MmO"
        variable.encoding = {k: v for k, v in variable.encoding.items() if k in kept and is_time}
    # Zarr needs chunks of one size, and small coordinates are best in one piece.
    sizes = {dim: max(sizes) for dim, sizes in result[next(iter(result))].chunksizes.items()}
    result = result.assign_coords(
        {name: c.variable.compute() for name, c in result.coords.items() if c.chunks}
    )
    result = result.assign({name: result[name].variable.chunk(sizes) for name in result})
    if Path(output).suffix.lower() == ".zarr":
        import_extra("zarr", "grid")
        with replacing_folder(output) as draft:
            _compute(result.to_zarr(draft, mode="w", consolidated=False, compute=False))
    else:
        import_extra("netCDF4", "grid")
        with replacing_path(output) as draft:
            _compute(result.to_netcdf(draft, engine="netcdf4", compute=False))


def _compute(writing: Any) -> None:
    """On threads of its own, so that none still writes when a failed draft is removed."""
    from concurrent.futures import ThreadPoolExecutor

    from dask.callbacks import Callback
    from dask.system import CPU_COUNT

    def count(_key: object, _result: object, _graph: object, state: Any, _worker: object) -> None:
        done = len(state["finished"])
        report(100 * done // (done + sum(len(state[k]) for k in ("ready", "waiting", "running"))))

    with (
        progress_bar(100, "%", "splitting") as report,
        ThreadPoolExecutor(CPU_COUNT) as pool,
        Callback(posttask=count),
    ):
        writing.compute(scheduler="threads", pool=pool)


def _is_store(path: Path) -> bool:
    return any((path / mark).is_file() for mark in _ZARR_MARKS) or path.suffix.lower() == ".zarr"


def _open(path: Path) -> xr.Dataset:
    xarray = import_extra("xarray", "grid")
    if not path.exists():
        raise InputError(f"There is no file {path}. Check its name.")
    import_extra("zarr" if _is_store(path) else "netCDF4", "grid")
    engine = {"engine": "zarr", "consolidated": False} if _is_store(path) else {"engine": "netcdf4"}
    try:
        data: xr.Dataset = xarray.open_dataset(path, decode_timedelta=False, **engine)
    except (OSError, ValueError, KeyError, OverflowError) as error:
        raise InputError(f"Cannot open {path} as NetCDF or Zarr: {error}") from None
    return data


def _has_many_series(data: xr.Dataset, chosen: Hashable) -> bool:
    from skysplit._irradiance.grid.variables import global_irradiances

    if found := [chosen] if chosen in data.data_vars else global_irradiances(data):
        ghi = data[found[0]]
        dated = [each.size for each in ghi.coords.values() if each.dtype.kind in "MO"]
        return sum(size > 1 for size in ghi.shape) > 1 or ghi.size > max(dated, default=ghi.size)
    # Of a station's variables, only spectra and bounds have a second axis, and none has a third.
    return any(sum(size > 1 for size in each.shape) > 2 for each in data.values())


def _with_chosen_names(data: xr.Dataset, arguments: argparse.Namespace) -> xr.Dataset:
    for name, chosen in reading.arguments(arguments)["columns"].items():
        if chosen is not None and chosen not in data.variables:
            raise InputError(
                f"There is no variable {chosen!r}. It has: {', '.join(map(str, data))}."
            )
        if chosen != name:
            data = data.drop_vars(name, errors="ignore")
            data = data if chosen is None else data.rename({chosen: name})
    return data


def _chunked(data: xr.Dataset) -> xr.Dataset:
    """A month of hours by a part of the map, in whole stored chunks where those are smaller."""
    from skysplit._irradiance.grid.times import times_of
    from skysplit._irradiance.grid.variables import global_irradiances

    found = global_irradiances(data)
    if len(found) != 1:
        return data  # the call itself says what is wrong
    ghi = data[found[0]]
    time, stored = times_of(ghi, data.variables).dim, ghi.encoding.get("preferred_chunks", {})
    sizes, room = {}, _VALUES_IN_A_CHUNK
    last_first = ghi.dims[::-1]
    for dim in sorted(last_first, key=lambda dim: dim != time):
        wanted = max(min(ghi.sizes[dim], _ROWS_IN_A_CHUNK if dim == time else room), 1)
        whole = stored.get(dim, 1)
        sizes[dim] = wanted // whole * whole or wanted
        room = max(room // sizes[dim], 1)
    return data.assign(
        {
            name: data[name].variable.chunk({d: sizes.get(d, -1) for d in data[name].dims})
            for name in data
            if data[name].ndim == ghi.ndim
        }
    )


def _refuse_what_cannot_be_done(arguments: argparse.Namespace) -> None:
    target = Path(arguments.output).expanduser()
    if target.suffix.lower() not in SUFFIXES:
        raise InputError("The input is a grid. Name a .nc file or a .zarr store with -o.")
    if given := [name for name in _FOR_STATIONS if getattr(arguments, name, None) is not None]:
        raise InputError(
            f"{given[0]}= is for a station's file, but the input is a grid. Leave it out."
        )
    for source in (path.resolve() for path in options.paths(arguments.input)):
        if source.is_relative_to(target.resolve()) or target.resolve().is_relative_to(source):
            raise InputError(f"{arguments.output} overlaps the input, {source}. Name another.")
    is_other_folder = target.is_dir() and any(target.iterdir())
    if is_other_folder and not any((target / mark).is_file() for mark in _ZARR_MARKS):
        raise InputError(f"{arguments.output} is a folder but no Zarr store. Name another.")
