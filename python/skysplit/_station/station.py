"""Measurements with their context."""

from __future__ import annotations

import copy
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skysplit._base.display import Card, Shown
from skysplit._errors import InputError
from skysplit._site.band import Band, as_band
from skysplit._site.plane import Plane, as_plane
from skysplit._site.site import Site
from skysplit._time.accumulation import Restart
from skysplit._time.steps import Step, StepLike, step_text
from skysplit._time.zones import TimeZone

from .columns import aligned, tilted_readings
from .conversion import Units
from .frames import ArrowFrame
from .record import Record
from .resample import irradiation, resample

if TYPE_CHECKING:
    from .columns import ClearSkyLike


class Station(Shown):
    """Measurements, the place where they were made, and the meaning of their stamps.

    Parameters
    ----------
    frame : pandas.DataFrame, pandas.Series, or a frame of polars or Arrow
        Rows on a DatetimeIndex, in any order. A Series is taken as `ghi`. The data is copied.
        A frame of polars or Arrow has its stamps in a column: the only such one, or `time`.
        The irradiances are `ghi`, `dhi`, `dni`, `dhi_band`, `poa_global`, `ghi_clear` and
        `dni_clear`, in W/m² unless `units` says otherwise. Some models use `temp_dew` (°C),
        `pressure` (Pa), `aod700`, `precipitable_water` (cm), `linke_turbidity` and
        `sunshine_fraction` (0 to 1). Weather files take `temp_air` (°C), `relative_humidity` (%),
        `wind_speed` (m/s), `wind_direction` (degrees) and `albedo`. Other columns are kept as they
        are.
    site : Site or pvlib.location.Location
        Where the measurements were made.
    label : {"start", "center", "end", "instant"}, optional
        What a stamp marks. pandas's `"left"` and `"right"` work too. It is required for steps over
        5 minutes and under a day. Shorter steps default to `"center"`, and days and months to
        `"start"`.
    tz : str, float or tzinfo, optional
        The zone of stamps that have none: a name such as `"Europe/Rome"`, or an offset such as
        `"UTC+1"`. Stamps that have a zone keep it, and a different `tz` brings a warning.
    step : str or Timedelta, optional
        The length of each interval, such as `"1h"` or `"1MS"`. By default it is the commonest
        distance between stamps, and a lone row is an instant.
    band : Band, "cm121" or "eppley", optional
        The shadow band under which `dhi_band` was measured.
    clear_sky : str or pandas.DataFrame, optional
        `"ineichen"`, `"esra"`, `"solis"` or `"threlkeld_jordan"`, in place of each model's own
        choice; or a result of `clear_sky`. A `ghi_clear` column wins over both.
    modelled : bool, optional
        True if GHI comes from a satellite or a reanalysis, and not from a pyranometer. `"auto"`
        then picks a model that suits it, and intervals are wider.
    plane : Plane, optional
        The plane of a tilted sensor. Its readings are the column `poa_global`, which may stand in
        place of `ghi`. A Series is then taken as `poa_global`.
    units : str or dict, optional
        The unit of the irradiances, in any usual spelling: a mean such as `"kW/m2"`, a sum over
        each row such as `"J m-2"`, or a rate such as `"MJ/m2/day"`. A dict gives each column its
        own. The station holds them converted to mean W/m².
    accumulated : {"sum", "mean"}, optional
        For values that run on from a restart, as those of ERA5-Land and of forecasts do. `label`
        then defaults to `"end"`.
    restart : str, Timedelta or Timestamp, default "1D"
        When accumulated values start again: after each such period from 00 UTC; at `"midnight"` in
        the zone of the stamps; or only once, at a Timestamp.

    See Also
    --------
    read : Make a station from a file.

    Examples
    --------
    >>> import pandas as pd, skysplit as sk
    >>> hours = pd.date_range("2024-06-21 11:00", periods=3, freq="h")
    >>> sums = pd.Series([2.304, 2.916, 1.512], hours)
    >>> site = sk.Site(46.458, 11.329)
    >>> station = sk.Station(sums, site, tz="UTC+1", label="end", units="MJ/m2")
    >>> station.frame["ghi"].round().tolist()
    [640.0, 810.0, 420.0]
    """

    def __init__(
        self,
        frame: pd.DataFrame | pd.Series[Any] | ArrowFrame,
        site: Site | Any,
        *,
        label: str | None = None,
        tz: TimeZone | None = None,
        step: StepLike | None = None,
        band: Band | str | None = None,
        clear_sky: ClearSkyLike | None = None,
        modelled: bool | None = None,
        plane: Plane | None = None,
        units: Units | None = None,
        accumulated: str | None = None,
        restart: Restart | None = None,
    ) -> None:
        if plane is not None:
            frame = tilted_readings(frame)
        record = Record.of(
            frame,
            site,
            label=label,
            tz=tz,
            step=step,
            clear_sky=clear_sky,
            modelled=modelled,
            units=units,
            accumulated=accumulated,
            restart=restart,
        )
        self._record = replace(record, frame=record.frame.copy(), band=as_band(band))
        if plane is not None:
            self._record = replace(self._record, plane=as_plane(plane))

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_record" not in state:
            # The first release pickled each field of the record as an attribute.
            state = dict(state)
            names = [field.name for field in fields(Record) if f"_{field.name}" in state]
            state["_record"] = Record(**{name: state.pop(f"_{name}") for name in names})
        self.__dict__.update(state)

    @property
    def frame(self) -> pd.DataFrame:
        """All the rows, hidden ones too, in the order given and on a time-zone-aware index."""
        return self._record.frame

    @property
    def site(self) -> Site:
        """Where the station is."""
        return self._record.site

    @property
    def label(self) -> str:
        """What a stamp marks: `"start"`, `"center"`, `"end"` or `"instant"`."""
        return self._record.clock.label

    @property
    def step(self) -> Step | None:
        """A Timedelta; `pandas.offsets.MonthBegin()` for months; None for a lone instant."""
        return self._record.clock.step

    @property
    def band(self) -> Band | None:
        """The shadow band, or None."""
        return self._record.band

    @property
    def modelled(self) -> bool:
        """Whether GHI comes from a satellite or a reanalysis, and not from a pyranometer."""
        return bool(self._record.modelled)

    @property
    def plane(self) -> Plane | None:
        """The plane in which `poa_global` was measured, or None."""
        return self._record.plane

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What was taken for granted or worked out, rather than given, in sentences."""
        return self._record.assumptions

    @property
    def visible(self) -> pd.Series[bool]:
        """False for the rows that `where` has hidden."""
        visible, index = self._record.visible, self._record.index
        shown = np.ones(len(index), bool) if visible is None else visible.copy()
        return pd.Series(shown, index=index, name="visible")

    def where(self, mask: pd.Series[Any] | ArrayLike) -> Station:
        """Give a station whose fits and scores use only the rows where `mask` is true.

        The other rows are hidden. They stay in `frame`, and still shape their neighbours'
        predictors, as they would where the model is put to use. A row that is hidden already stays
        hidden.

        Parameters
        ----------
        mask : pandas.Series or array of bool
            A Series on the station's stamps, or an array with a value for each row.

        Returns
        -------
        Station
            A new station. This one is unchanged.

        Examples
        --------
        >>> import skysplit as sk
        >>> station = sk.datasets.synthetic(start="2021-06-01", days=10)
        >>> first_day = station.where(station.frame.index.day == 1)
        >>> print(len(first_day.frame), first_day.visible.sum())
        240 24
        """
        index = self._record.index
        if isinstance(mask, pd.Series):
            values = aligned(mask, index, "The mask")
        else:
            values = pd.Series(np.atleast_1d(mask) if np.ndim(mask) < 2 else [])
        is_boolean = pd.api.types.infer_dtype(values) in ("boolean", "empty")
        if len(values) != len(index) or not is_boolean:
            raise InputError(
                f"The mask must hold true or false for each of the station's {len(index)} "
                f"rows, not {len(values)} values of type {values.dtype}."
            )
        shown = values.to_numpy(dtype=bool, na_value=False, copy=True)
        if self._record.visible is not None:
            shown &= self._record.visible
        return self._holding(replace(self._record, visible=shown))

    def resample(self, step: StepLike, *, min_coverage: float = 0.8, min_days: int = 20) -> Station:
        """Give a station of means over longer or shorter intervals, labelled by their start.

        For a longer step, each row counts for the part of its interval that overlaps. Hidden rows
        count as missing, except those with the sun below 7°, which keep their values. A day of
        irradiance needs every hour with the sun above 7° (Abal et al. 2017, section 5.1). Days and
        months are those of the whole-hour zone nearest the longitude. Each numeric column is
        averaged on its own, and is NaN where it has too few values.

        For a shorter step, each row's energy is spread along the course of a clear sky. The result
        has a `flag` column that marks it as made, so no fit or score takes it for a measurement.
        Weather columns keep their value throughout the longer interval.

        Parameters
        ----------
        step : str or Timedelta
            Such as ``"10min"``, ``"1h"``, ``"1D"`` or ``"1MS"``. A shorter step must divide the
            station's own.
        min_coverage : float, default 0.8
            The part of a longer interval that must have values; for days and months, the part of
            each of their hours.
        min_days : int, default 20
            The days that a month needs.

        Returns
        -------
        Station
            A new station, with irradiances as means in W/m².

        Examples
        --------
        >>> import pandas as pd, skysplit as sk
        >>> day = pd.Series([250.0], pd.DatetimeIndex(["2024-06-21"], tz="Etc/GMT-1"))
        >>> hours = sk.Station(day, sk.Site(46.458, 11.329), step="1D").resample("1h")
        >>> print(len(hours.frame), round(hours.frame["ghi"].mean()))
        24 250
        """
        return self._holding(resample(self._record, step, min_coverage, min_days))

    def irradiation(self, unit: str = "kWh/m2", *, by: str = "month") -> pd.DataFrame:
        """Give daily sums of light, or their monthly means, for the days that `resample` accepts.

        Parameters
        ----------
        unit : {"kWh/m2", "MJ/m2"}, default "kWh/m2"
            The unit of a day's sum.
        by : {"day", "month", "calendar_month"}, default "month"
            The rows of the result. ``"calendar_month"`` averages each of months 1 to 12 over the
            years, as in Table 2 of Laiti et al. (2018).

        Returns
        -------
        pandas.DataFrame
            A column for each irradiance, and the `diffuse_fraction` of the days that have both
            `ghi` and `dhi`.

        See Also
        --------
        totals : The sums of whole months and years, with the components that were not measured.

        Examples
        --------
        >>> import pandas as pd, skysplit as sk
        >>> day = pd.Series([250.0], pd.DatetimeIndex(["2024-06-21"], tz="Etc/GMT-1"))
        >>> station = sk.Station(day, sk.Site(46.458, 11.329), step="1D")
        >>> station.irradiation(by="day")["ghi"].round(1).tolist()
        [6.0]
        """
        return irradiation(self._record, unit, by)

    def _holding(self, record: Record) -> Station:
        station = copy.copy(self)
        station._record = record
        return station

    def _card(self) -> Card:
        index, hidden = self._record.index, int((~self.visible).sum())
        step = "none" if self.step is None else step_text(self.step)
        facts = {
            "site": repr(self._record.site),
            "rows": f"{len(index):,}" + (f" ({hidden:,} hidden)" if hidden else ""),
            "period": f"{index.min()} to {index.max()}" if len(index) else None,
            "step": f"{step}, labelled by {self.label}",
            "columns": ", ".join(map(str, self._record.frame.columns)),
            "band": self._record.band,
            "plane": self._record.plane,
            "clear sky": self._record.clear_sky,
            "ghi": "modelled, not measured" if self.modelled else None,
        }
        return Card("Station", facts, notes=self._record.assumptions)


def record_of(station: object) -> Record:
    """What a station holds. Anything but a `Station` is refused."""
    return as_station(station)._record


def station_of(record: Record) -> Station:
    """A station that holds this record, and shares its arrays."""
    station = Station.__new__(Station)
    station._record = record
    return station


def as_station(station: object) -> Station:
    if not isinstance(station, Station):
        raise InputError(
            f"A Station is needed here, not {type(station).__name__}. Make one with "
            "sk.Station(frame, site, label=...) or sk.read(path)."
        )
    return station
