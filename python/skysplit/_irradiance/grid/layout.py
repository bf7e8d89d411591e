"""A grid's axes, settled: the clock of its rows, the places of its cells, and their order.

The core takes rows in the order of time. A grid may hold several such series, which are called
stretches here: each run of a forecast is one, and a model's calendar can break a run into more.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._site.site import Site
from skysplit._station.record import Record
from skysplit._time.clock import Clock, infer_step
from skysplit._time.steps import DAY, StepLike, as_step
from skysplit._time.zones import TimeZone

from . import calendars, coordinates, projections
from .intervals import intervals_of, time_methods
from .times import Times, times_of
from .variables import Grid, Variable, attribute, variables_of

Ticks = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Layout:
    ghi: xr.DataArray
    times: Times
    methods: list[str]
    """The `cell_methods` along time."""
    record: Record
    """Without data. It settles the stamps of the first run, exactly as a Series' are settled."""
    elapsed: Floats | None
    """If the bounds show accumulated values: the seconds since their restart, for each tick."""
    places: list[Variable]
    extras: dict[Hashable, Variable]
    """The bounds and the grid mapping, which a result keeps."""

    @classmethod
    def of(
        cls,
        data: Grid,
        ghi: xr.DataArray,
        site: Site | None,
        *,
        label: str | None,
        step: StepLike | None,
        tz: TimeZone | None = None,
        summed: bool = False,
        accumulated: bool = False,
    ) -> Layout:
        offered = variables_of(data)
        times = times_of(ghi, offered)
        places = coordinates.places(ghi, offered, [*times.runs.dims, times.dim], site)
        methods = time_methods(attribute(ghi.variable, "cell_methods"), times)
        real = times._replace(stamps=_in_real_months(times, times.stamps, step))
        found = intervals_of(real, methods, label, step, summed=summed or accumulated)
        stamps = times.stamps
        if found.shift is not None:
            stamps = stamps + pd.to_timedelta(np.round(found.shift), "s").as_unit("s")
        record = Record.of(
            pd.Series(np.nan, _in_real_months(times, stamps, found.step)),
            site or Site(0, 0),
            label=found.label or ("end" if accumulated else None),
            tz="UTC" if tz is None and stamps.tz is None else tz,
            step=found.step,
        )
        elapsed = None if found.elapsed is None else record.clock.sort(found.elapsed)
        names = [attribute(each, "bounds") for each in ghi.coords.variables.values()]
        extras: dict[Hashable, Variable] = {
            name: offered[name]
            for name in (*names, projections.mapping_of(ghi, offered))
            if name in offered and name not in ghi.coords
        }
        if elapsed is not None:
            extras = _with_own_intervals(extras, times, record.clock.seconds)
        return cls(ghi, times, methods, record, elapsed, places, extras)

    @property
    def clock(self) -> Clock:
        return self.record.clock

    @property
    def cell_dims(self) -> tuple[Hashable, ...]:
        return tuple(dim for dim in self.ghi.dims if dim not in self._time_dims)

    @property
    def _time_dims(self) -> tuple[Hashable, ...]:
        return (*self.times.runs.dims, self.times.dim)

    def on_cells(self) -> list[Any]:
        """Latitude, longitude and altitude, as arrays that broadcast to the map."""
        return [place.set_dims(self.cell_dims).data for place in self.places]

    def arranged(self, variable: Variable) -> Any:
        """An array along the rows in the order of time, then any runs, then the cells."""
        dims = (self.times.dim, *self.times.runs.dims, *self.cell_dims)
        values = variable.set_dims({dim: self.ghi.sizes.get(dim, 1) for dim in dims})
        sources, places = self.clock.sources, self.clock.places
        if sources is None or places is None:
            return values.data
        firsts = sources[places]
        repeats = np.flatnonzero(firsts != np.arange(len(firsts)))
        # Lazy rows cannot be compared without computing them.
        if len(repeats) and (values.chunks or not values[repeats].equals(values[firsts[repeats]])):
            raise InputError(
                f"There are duplicate stamps, such as {self.times.stamps[repeats[0]]}. Keep one "
                f"row of each, with ghi.drop_duplicates({self.times.dim!r})."
            )
        return values[sources].data

    def apply(
        self, work: Callable[[Ticks, list[Any]], Sequence[Any]], arrays: Sequence[Any]
    ) -> list[Variable]:
        """The results of `work` on each stretch of `arranged` arrays, on the grid's own axes."""
        runs, shape = self.times.runs, arrays[0].shape
        cells = shape[1 + runs.ndim :]
        if not math.prod(shape):
            empty = [np.zeros_like(array, shape=(0, *cells)) for array in arrays]
            results = work(self.clock.ticks[:0], empty)
            return [self._restored(np.zeros_like(each, shape=shape)) for each in results]
        by_run = []
        for run, later in np.ndenumerate(runs.to_numpy()):
            done = [
                work(ticks, [array[(rows, *run)] for array in arrays])
                for rows, ticks in self._stretches(int(later))
            ]
            by_run.append([_joined(parts) for parts in zip(*done, strict=True)])
        if not runs.ndim:
            return [self._restored(result) for result in by_run[0]]
        stacked = (np.stack(results, axis=1) for results in zip(*by_run, strict=True))
        return [self._restored(result.reshape(shape)) for result in stacked]

    def dataset(self, variables: dict[str, Variable], attrs: dict[str, str]) -> xr.Dataset:
        result = xr.Dataset(variables, self.ghi.coords, attrs).assign_coords(self.extras)
        if mapping := projections.mapping_of(self.ghi, result.variables):
            for name in variables:
                result.variables[name].attrs["grid_mapping"] = mapping
        return result

    def _stretches(self, later: int) -> Iterator[tuple[slice, Ticks]]:
        """The rows and real ticks of each, in the run that starts so many microseconds later."""
        clock, calendar = self.clock, self.times.calendar
        ticks = clock.ticks + later * clock.ticks_per_second // 10**6
        if calendar is not None and clock.core_step is not None:
            days = calendars.days_to_real(replace(clock, ticks=ticks).middles(), calendar)
            ticks = ticks + days * DAY * clock.ticks_per_second
        # A real day serves twice where the model has a 29 February that the real year lacks.
        breaks = np.flatnonzero(np.diff(ticks) <= 0) + 1
        for first, after in pairwise([0, *breaks, len(ticks)]):
            yield slice(first, after), ticks[first:after]

    def _restored(self, array: Any) -> Variable:
        variable = xr.Variable((self.times.dim, *self.times.runs.dims, *self.cell_dims), array)
        if self.clock.places is not None:
            variable = variable[self.clock.places]
        if self.times.dim not in self.ghi.dims:
            variable = variable[0]
        return variable.transpose(*self.ghi.dims)


def _in_real_months(
    times: Times, stamps: pd.DatetimeIndex, step: StepLike | None
) -> pd.DatetimeIndex:
    """A model's months keep their dates. Shorter rows are moved once their middles are known."""
    if times.calendar is None:
        return stamps
    if not isinstance(infer_step(stamps) if step is None else as_step(step), pd.offsets.MonthBegin):
        return stamps
    return pd.DatetimeIndex(calendars.in_real_months(stamps.to_numpy(), times.calendar))


def _with_own_intervals(
    extras: dict[Hashable, Variable], times: Times, seconds: float
) -> dict[Hashable, Variable]:
    """The bounds of accumulated values become those of the differences, unless still encoded."""
    kept = {name: variable for name, variable in extras.items() if times.dim not in variable.dims}
    for name, variable in extras.items():
        if name not in kept and variable.dtype.kind in "MmO":
            ends = variable.to_numpy().max(axis=-1)
            step = np.timedelta64(round(seconds), "s").astype(object if times.calendar else "m8[s]")
            kept[name] = variable.copy(data=np.stack([ends - step, ends], axis=-1))
    return kept


def _joined(parts: Sequence[Any]) -> Any:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)
