"""The work on a grid, or on one chunk of it, in plain arrays with time along the first axis."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._base.units import Unit
from skysplit._model.model import Model, core_set, facts_of
from skysplit._site import aerosol, climate, turbidity
from skysplit._station.rows import Rows

from .coordinates import checked
from .inspection import Inspector

ZONES = ("A", "B", "C", "D", "E")
_FALL = -20.0  # W/m²: more than rounding takes from a running value


class Chunk(NamedTuple):
    """What the core takes besides the values."""

    rows: Rows
    own: tuple[int, int]
    places: Floats
    columns: list[tuple[str, Floats]]
    sets: list[_core.Set]
    interval: float | None
    factor: float
    summed: bool
    trust: str
    parallel: bool


@dataclass(frozen=True)
class Job:
    rows: Rows
    """What all the cells share, without the stamps: each chunk brings its own."""
    models: tuple[Model, ...]
    """One for each of `ZONES`, or one for all."""
    interval: float | None
    unit: Unit
    was_running: bool
    """Whether the values are the differences of accumulated ones."""
    inspector: Inspector

    @property
    def names(self) -> list[str]:
        return [*_core.COMPONENTS, *([] if self.interval is None else _core.BOUNDS), "flag"]

    def dtypes(self, given: np.dtype[Any]) -> list[np.dtype[Any]]:
        """The type of each of `names`, for GHI of the given type."""
        floats = np.float32 if given.kind == "f" and given.itemsize <= 4 else np.float64
        return [np.dtype(np.uint16 if name == "flag" else floats) for name in self.names]

    def overlap(self, ticks: NDArray[np.int64]) -> int:
        """The rows that a chunk needs of its neighbours in time."""
        sets = [core_set(model) for model in self.models]
        return _core.grid_overlap(self.rows._replace(ticks=ticks), sets)

    @property
    def facts_per_place(self) -> int:
        return 4 + 24 * any(facts_of(model)["uses_clear_sky"] for model in self.models)

    def look_up(self, latitude: ArrayLike, longitude: ArrayLike, altitude: ArrayLike) -> Floats:
        """Along a new first axis: these, the set's index, and monthly turbidity and aerosol."""
        north, east, up = np.broadcast_arrays(*checked(latitude, longitude, altitude))
        places = np.zeros((self.facts_per_place, north.size))
        places[:3] = north.ravel(), east.ravel(), up.ravel()
        on_earth = np.isfinite(places[:2]).all(axis=0)
        if on_earth.any() and len(self.models) > 1:
            places[3, on_earth] = np.searchsorted(ZONES, climate.zones(*places[:2, on_earth]))
        if on_earth.any() and len(places) > 4:
            places[4:16, on_earth] = turbidity.monthly_in_bulk(*places[:2, on_earth]).T
            places[16:, on_earth] = aerosol.monthly_in_bulk(*places[:3, on_earth]).T
        return places.reshape(len(places), *north.shape)

    def run(
        self,
        ghi: NDArray[Any],
        ticks: NDArray[np.int64],
        own: tuple[int, int],
        places: Floats,
        columns: Mapping[str, ArrayLike],
        *,
        parallel: bool,
    ) -> list[NDArray[Any]]:
        """An array for each of `names` with the rows from `own[0]` to `own[1]`.

        `columns` are what else a formula takes, each with the shape of `ghi`.
        """
        shape, dtypes = ghi.shape[1:], self.dtypes(ghi.dtype)
        cells, rows = math.prod(shape), own[1] - own[0]
        floats = np.ma.filled(ghi.astype(dtypes[0], copy=False), np.nan)
        series = np.require(floats, requirements="A").reshape(len(ghi), cells)
        places = np.broadcast_to(places, (len(places), *shape)).reshape(len(places), cells)
        stamps = self.rows._replace(ticks=np.require(ticks, requirements=["C", "A"]))
        sets = [core_set(model) for model in self.models]
        falls = 0
        if self.was_running:
            seconds = self.inspector.clock.seconds or 1.0
            has_fallen = series < _FALL / self.unit.to_watts(seconds)
            series, falls = np.where(has_fallen, np.nan, series), int(has_fallen.sum())
        chunk = Chunk(
            stamps,
            own,
            np.require(places, requirements="A"),
            [(name, _as_series(values, series.shape)) for name, values in columns.items()],
            sets,
            self.interval,
            self.unit.factor,
            self.unit.summed,
            self.inspector.examine(series, stamps.ticks, places),
            parallel,
        )

        # Turning each cell's series into maps takes a third of the time. It pays only in a chunk,
        # which is bound for a store.
        time_runs_fastest = parallel or abs(series.strides[0]) == series.itemsize
        maps = [
            np.empty((rows, cells), dtype, "F" if time_runs_fastest else "C") for dtype in dtypes
        ]
        tally = _core.separate_grid(chunk, series, maps[:-1], maps[-1])
        self.inspector.report(tally, dict(zip(self.names, maps, strict=True)), falls)
        return [values.reshape(rows, *shape) for values in maps]


def _as_series(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    return np.require(np.ma.filled(values, np.nan), np.float64, "A").reshape(shape)
