"""Measurements with their context."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from . import _resample, _turbidity
from ._band import Band, as_band
from ._columns import CLEAR_SKIES, COLUMNS, aligned, checked_columns, with_clear_sky
from ._display import Card, Shown
from ._errors import InputError, choose
from ._rows import Floats, Place, Rows, as_floats
from ._site import Site, as_site
from ._time import Clock, Step, StepLike, aware, step_text
from ._zones import TimeZone

if TYPE_CHECKING:
    from ._columns import ClearSkyLike


class Station(Shown):
    """Measurements, the place where they were made, and the meaning of their stamps.

    Args:
        frame: Rows on a DatetimeIndex, in any order; a Series is taken as `ghi`. It is copied.
            Columns in W/m²: `ghi`, and any of `dhi`, `dni`, `dhi_band`, `ghi_clear` and
            `dni_clear`. With pvlib's names and units: `temp_dew` (°C), `pressure` (Pa), `aod700`,
            `precipitable_water` (cm) and `linke_turbidity`. Also `sunshine_fraction`, from 0 to 1.
            Other columns are kept, and not used.
        site: A `Site` or a pvlib `Location`.
        label: What a stamp marks: `"start"`, `"center"` or `"end"` of an interval, or an
            `"instant"`; `"left"` and `"right"` work too. Required for steps over 5 minutes and
            under a day. Shorter steps default to `"center"`, days and months to `"start"`.
        tz: The zone of stamps that have none: a name such as `"Europe/Rome"`, or an offset such as
            `"UTC+1"`.
        step: The length of each interval, such as `"1h"` or `"1MS"`. By default, the commonest
            distance between stamps; a lone row is then an instant.
        band: The shadow band under which `dhi_band` was measured: a `Band`, `"cm121"` or
            `"eppley"`.
        clear_sky: `"ineichen"`, `"esra"`, `"solis"` or `"threlkeld_jordan"`, in place of each
            model's own choice; or a result of `clear_sky()`. A `ghi_clear` column wins over both.
    """

    __module__ = "skysplit"
    _frame: pd.DataFrame
    _band: Band | None

    def __init__(
        self,
        frame: pd.DataFrame | pd.Series[Any],
        site: Site | Any,
        *,
        label: str | None = None,
        tz: TimeZone | None = None,
        step: StepLike | None = None,
        band: Band | str | None = None,
        clear_sky: ClearSkyLike | None = None,
    ) -> None:
        self._settle(frame, site, label, tz, step, clear_sky)
        self._frame = self._frame.copy()
        self._band = as_band(band)

    @classmethod
    def _borrowing(
        cls,
        data: object,
        site: object = None,
        label: str | None = None,
        tz: TimeZone | None = None,
        step: StepLike | None = None,
        clear_sky: ClearSkyLike | None = None,
    ) -> Station:
        """For the length of one call: a station that shares its caller's arrays."""
        if not isinstance(data, Station):
            station = cls.__new__(cls)
            station._settle(data, site, label, tz, step, clear_sky)
            return station
        station = copy.copy(data)
        if site is not None:
            station._site = as_site(site)
        if label is not None or step is not None:
            step = data.step if step is None else step
            station._clock = Clock.of(data._index, label or data.label, step).lagging(
                data._clock.lag
            )
        if clear_sky is not None:
            station._choose_clear_sky(clear_sky)
        return station

    def _settle(
        self,
        frame: object,
        site: object,
        label: str | None,
        tz: TimeZone | None,
        step: StepLike | None,
        clear_sky: ClearSkyLike | None,
    ) -> None:
        table = checked_columns(frame)
        self._site = as_site(site)
        self._index = aware(table.index, tz)
        table.index = self._index
        self._frame = table
        self._clock = Clock.of(self._index, label, step)
        self._band = None
        self._visible: NDArray[np.bool_] | None = None
        self._assumptions = self._clock.assumptions
        self._clear_sky: str | None = None
        if clear_sky is not None:
            self._choose_clear_sky(clear_sky)
        self._refuse_conflicts()

    def _choose_clear_sky(self, clear_sky: ClearSkyLike) -> None:
        if isinstance(clear_sky, pd.DataFrame | pd.Series):
            self._frame = with_clear_sky(self._frame, clear_sky)
        else:
            self._clear_sky = choose("clear sky", clear_sky, CLEAR_SKIES)

    def _refuse_conflicts(self) -> None:
        if len(self._clock.ticks) == len(self._frame):
            return
        for name in self._frame.columns.intersection(list(COLUMNS)):
            values = self._frame[name].to_numpy()
            first = self._clock.unsort(self._clock.sort(values))
            differs = np.flatnonzero((values != first) & ~(np.isnan(values) & np.isnan(first)))
            if len(differs):
                row = differs[0]
                raise InputError(
                    f"The stamp {self._index[row]} is a duplicate, with conflicting {name} "
                    f"({first[row]:g} and {values[row]:g}). Keep one of its rows; or, if the clock "
                    "went back then, pass the local stamps with tz= set to the zone's name."
                )

    @property
    def frame(self) -> pd.DataFrame:
        """All the rows, hidden ones too, in the order given and on a time-zone-aware index."""
        return self._frame

    @property
    def site(self) -> Site:
        """Where the station is."""
        return self._site

    @property
    def label(self) -> str:
        """What a stamp marks: `"start"`, `"center"`, `"end"` or `"instant"`."""
        return self._clock.label

    @property
    def step(self) -> Step | None:
        """A Timedelta; `pandas.offsets.MonthBegin()` for months; None for a lone instant."""
        return self._clock.step

    @property
    def band(self) -> Band | None:
        """The shadow band, or None."""
        return self._band

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What was taken for granted or worked out, rather than given, in sentences."""
        return self._assumptions

    @property
    def visible(self) -> pd.Series[bool]:
        """False for the rows that `where` has hidden."""
        shown = np.ones(len(self._index), bool) if self._visible is None else self._visible.copy()
        return pd.Series(shown, index=self._index, name="visible")

    def where(self, mask: pd.Series[Any] | ArrayLike) -> Station:
        """A station whose fits and scores use only the rows where `mask` is true.

        Hidden rows stay in `frame` and still shape their neighbours' predictors, as they would
        where the model is put to use. `mask` is a boolean Series on the station's stamps, or an
        array as long as the frame. Calls add up.
        """
        if isinstance(mask, pd.Series):
            values = aligned(mask, self._index, "The mask")
        else:
            values = pd.Series(np.atleast_1d(mask) if np.ndim(mask) < 2 else [])
        is_boolean = pd.api.types.infer_dtype(values) in ("boolean", "empty")
        if len(values) != len(self._index) or not is_boolean:
            raise InputError(
                f"The mask must hold true or false for each of the station's {len(self._index)} "
                f"rows, not {len(values)} values of type {values.dtype}."
            )
        shown = values.to_numpy(dtype=bool, na_value=False, copy=True)
        station = copy.copy(self)
        station._visible = shown if self._visible is None else shown & self._visible
        return station

    def resample(self, step: StepLike, *, min_coverage: float = 0.8, min_days: int = 20) -> Station:
        """A station of means over longer intervals, labelled by their start.

        Each row counts for the part of its interval that overlaps. Hidden rows count as missing,
        except those with the sun below 7°, which keep their values. A day of irradiance needs every
        hour with the sun above 7° (Abal et al. 2017, section 5.1). Days and months are those of the
        whole-hour zone nearest the longitude. Each numeric column is averaged on its own, and is
        NaN where it has too few values.

        Args:
            step: Such as `"10min"`, `"1h"`, `"1D"` or `"1MS"`.
            min_coverage: The part of an interval that must have values; for days and months, of
                each of their hours.
            min_days: The days that a month needs.
        """
        return _resample.resample(self, step, min_coverage, min_days)

    def irradiation(self, unit: str = "kWh/m2", *, by: str = "month") -> pd.DataFrame:
        """Daily irradiation, or its monthly means, from the days that `resample` accepts.

        Args:
            unit: `"kWh/m2"` or `"MJ/m2"`, each per day.
            by: `"day"`, `"month"`, or `"calendar_month"` for the mean over the years of each of
                months 1 to 12, as in Table 2 of Laiti et al. (2018).

        Returns:
            A column for each irradiance, and the `diffuse_fraction` of the days that have both
            `ghi` and `dhi`.
        """
        return _resample.irradiation(self, unit, by)

    def _per_row(self, values: pd.Series[Any] | ArrayLike, name: str) -> Floats:
        """The user's number, Series or array as a value for each row, in time order."""
        if isinstance(values, pd.Series):
            values = aligned(values, self._index, name)
        floats = as_floats(values, name)
        if floats.shape not in ((), (len(self._index),)):
            raise InputError(
                f"{name} must be a number or have a value for each of the station's "
                f"{len(self._index)} rows, not {floats.size}."
            )
        return self._clock.sort(np.full(len(self._index), floats))

    def _solar_middles(self) -> pd.DatetimeIndex:
        """The middle of each of the frame's rows, in mean solar time."""
        to_middle = {"start": 0.5, "end": -0.5}.get(self.label, 0) * self._clock.seconds
        shift = pd.Timedelta(seconds=to_middle + self.site.longitude * 240)
        return self._index.tz_convert(None) + shift

    def _unhidden(self) -> Station:
        station = copy.copy(self)
        station._visible = None
        return station

    def _assuming(self, sentences: Iterable[str]) -> Station:
        station = copy.copy(self)
        station._assumptions = (*sentences, *self._assumptions)
        return station

    def _column(self, name: str) -> Floats:
        """A column of the frame, in time order."""
        return self._clock.sort(as_floats(self._frame[name], name))

    def _rows(self, *, clear_sky: bool = True) -> Rows:
        """What the core takes. Without `clear_sky`, the turbidity is not looked up."""
        if not self._frame.index.is_(self._index) and not self._frame.index.equals(self._index):
            raise InputError("The rows of station.frame were changed. Make a new Station from it.")
        site, clock = self._site, self._clock
        turbidity = _turbidity.monthly(site.latitude, site.longitude) if clear_sky else None
        return Rows(
            clock.ticks,
            clock.ticks_per_second,
            clock.label,
            clock.core_step,
            [(name, self._column(name)) for name in COLUMNS if name in self._frame.columns],
            Place(
                site.latitude,
                site.longitude,
                site.altitude,
                turbidity,
                horizon=site._horizon,
                band=self._band,
            ),
            self._clear_sky,
        )

    def _table(
        self, cells: Floats, names: Iterable[str], more: Mapping[str, NDArray[Any]] | None = None
    ) -> pd.DataFrame:
        """The core's output, a row per name and in time order, on the frame's index."""
        unsort = self._clock.unsort
        table = pd.DataFrame(unsort(cells).T, index=self._index, columns=list(names), copy=False)
        for name, values in (more or {}).items():
            table[name] = unsort(values)
        return table

    def _card(self) -> Card:
        index, hidden = self._index, int((~self.visible).sum())
        step = "none" if self.step is None else step_text(self.step)
        facts = {
            "site": repr(self._site),
            "rows": f"{len(index):,}" + (f" ({hidden:,} hidden)" if hidden else ""),
            "period": f"{index.min()} to {index.max()}" if len(index) else None,
            "step": f"{step}, labelled by {self.label}",
            "columns": ", ".join(map(str, self._frame.columns)),
            "band": self._band,
            "clear sky": self._clear_sky,
        }
        return Card("Station", facts, notes=self._assumptions)


def as_station(station: object) -> Station:
    if not isinstance(station, Station):
        raise InputError(
            f"A Station is needed here, not {type(station).__name__}. Make one with "
            "sk.Station(frame, site, label=...) or sk.read(path)."
        )
    return station
