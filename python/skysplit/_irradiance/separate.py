"""The main job: global irradiance in, diffuse and direct out."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeGuard, overload

import pandas as pd

from skysplit import _core
from skysplit._base.arrays import as_share
from skysplit._errors import InputError
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import model_for, warn_of_choice
from skysplit._model.inputs import rows_for
from skysplit._model.model import core_set, facts_of
from skysplit._site.plane import Plane
from skysplit._site.site import Site
from skysplit._station import gate
from skysplit._station.columns import tilted_readings
from skysplit._station.conversion import Units
from skysplit._station.frames import ArrowFrame
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of
from skysplit._time.accumulation import Restart
from skysplit._time.steps import StepLike
from skysplit._time.zones import TimeZone, warn_of_other_zone

from .tilted import in_plane, inverted, is_tilted

if TYPE_CHECKING:
    import xarray as xr

    from skysplit._station.columns import ClearSkyLike


@overload
def separate(
    ghi: pd.Series[Any] | pd.DataFrame | ArrowFrame | Station,
    site: Site | Any = None,
    model: ModelLike = "auto",
    *,
    label: str | None = None,
    tz: TimeZone | None = None,
    step: StepLike | None = None,
    clear_sky: ClearSkyLike | None = None,
    sky_view: bool = False,
    interval: float | None = None,
    modelled: bool | None = None,
    units: Units | None = None,
    accumulated: str | None = None,
    restart: Restart | None = None,
    plane: Plane | None = None,
) -> pd.DataFrame: ...
@overload
def separate(
    ghi: xr.DataArray | xr.Dataset,
    site: Site | Any = None,
    model: ModelLike = "auto",
    *,
    label: str | None = None,
    tz: TimeZone | None = None,
    step: StepLike | None = None,
    clear_sky: ClearSkyLike | None = None,
    sky_view: bool = False,
    interval: float | None = None,
    modelled: bool | None = None,
    units: Units | None = None,
    accumulated: str | None = None,
    restart: Restart | None = None,
) -> xr.Dataset: ...
def separate(
    ghi: pd.Series[Any] | pd.DataFrame | ArrowFrame | Station | xr.DataArray | xr.Dataset,
    site: Site | Any = None,
    model: ModelLike = "auto",
    *,
    label: str | None = None,
    tz: TimeZone | None = None,
    step: StepLike | None = None,
    clear_sky: ClearSkyLike | None = None,
    sky_view: bool = False,
    interval: float | None = None,
    modelled: bool | None = None,
    units: Units | None = None,
    accumulated: str | None = None,
    restart: Restart | None = None,
    plane: Plane | None = None,
) -> pd.DataFrame | xr.Dataset:
    """Split global horizontal irradiance into its diffuse and direct parts.

    The parts add up: `ghi = dhi + dni * cos_zenith`, with the `cos_zenith` of `predictors`. At
    night, below 3° of elevation or behind the site's horizon, all light is diffuse. NaN gives NaN
    in that row alone, and negative GHI counts as 0.

    Parameters
    ----------
    ghi : pandas.Series, DataFrame, Station, xarray.DataArray or xarray.Dataset
        Mean irradiance in W/m². A Series is on time stamps. A DataFrame has a `ghi` column, and any
        others that a `Station` takes; one of polars or Arrow has its stamps in a column. A grid, in
        memory or on dask, is read by the CF conventions. Pass its Dataset if that holds time
        bounds, a grid mapping, or the other columns of a `formula`.
    site : Site or pvlib.location.Location, optional
        The place. A Station has its own, and so has each cell of a grid.
    model : str or Model, default "auto"
        A name, a ``"name:set"`` or a `Model`; see `models`. ``"auto"`` picks by the time step, the
        climate and `modelled`, and may pick a better model in a later release.
    label : {"start", "center", "end", "instant"}, optional
        What a stamp marks. Required for steps over 5 minutes and under a day, unless a grid says.
    tz : str or tzinfo, optional
        The zone of stamps that have none. A grid's are UTC by default.
    step : str or Timedelta, optional
        The length of each interval, if it is not the commonest distance between stamps.
    clear_sky : str, Series or DataFrame, optional
        The clear sky for models that use one, as for a `Station`.
    sky_view : bool, default False
        Lower the diffuse fraction for the sky that the site's horizon hides (Laiti et al. 2018,
        Eq. 9). This is for models from open ground, since one fitted at the site has it built in.
    interval : float, optional
        A share such as 0.8 adds `dhi_low`, `dhi_high`, `dni_low` and `dni_high`. In each row, they
        span that share of the measurements at stations which the model has not seen. `dhi_low` with
        `dni_high`, and the reverse, add up to GHI. It needs ``"auto"`` or ``"multiscale"``.
    modelled : bool, optional
        True if GHI comes from a satellite or a reanalysis, and not from a pyranometer. ``"auto"``
        then picks a model that suits it, and the interval is wider. By default a Station says so
        itself, a Series counts as measured, and a grid as modelled. A DataArray of one place counts
        as measured, unless it has a provider's name such as ``ssrd``.
    units : str or dict, optional
        The unit of the irradiance columns, if not W/m², in any usual spelling: ``"kW/m2"``, a sum
        over each row such as ``"J m-2"``, or a rate such as ``"MJ/m2/day"``. A dict gives each
        column its own. On a grid, it replaces the `units` attribute.
    accumulated : {"sum", "mean"}, optional
        For values that run on from a restart, as ERA5-Land's and forecasts' do. `label` then
        defaults to ``"end"``.
    restart : str, Timedelta or Timestamp, optional
        When accumulated values start again: after a period counted from 00 UTC, at ``"midnight"``
        in the stamps' zone, or once, at a Timestamp. By default, that is the start of each run in a
        grid with lead times, and else every ``"1D"``.
    plane : Plane, optional
        That of a tilted sensor, whose readings then stand in place of GHI: as a Series, or as the
        column `poa_global`. The result is horizontal as ever, and rows that the plane cannot settle
        have `Flag.UNSETTLED`. A Station without `ghi` uses its own plane.

    Returns
    -------
    pandas.DataFrame or xarray.Dataset
        `ghi`, `dhi` and `dni` in W/m², `diffuse_fraction`, `clearness_index` (0 at night) and
        `flag` (see `Flag`), on the caller's index. ``.attrs["model"]`` names the model. A frame of
        polars or Arrow gives a pandas one on its stamps. A grid gives a Dataset, which is lazy if
        the grid is.

    See Also
    --------
    complete : Keep the components that were measured, and split only the other rows.
    totals : Sum the components by month or by year.

    Notes
    -----
    Do not add up the `dni` of daily or monthly rows. It is the one constant DNI that makes a row's
    parts add up, and its sum is about 15% too high. `totals` gives the right sum.

    References
    ----------
    The table of `models` gives each model's paper.

    Examples
    --------
    >>> import pandas as pd, skysplit as sk
    >>> hours = pd.date_range("2024-06-21 11:00", periods=3, freq="h", tz="Europe/Rome")
    >>> ghi = pd.Series([640.0, 810.0, 420.0], hours)
    >>> sk.separate(ghi, sk.Site(46.458, 11.329), "erbs", label="end")["dhi"].round().tolist()
    [231.0, 176.0, 380.0]
    """
    if _is_xarray(ghi):
        from .grid import separate_grid

        if plane is not None:
            raise InputError(
                "plane= is for the series of a tilted sensor, and a grid holds horizontal values. "
                "For the light on a plane in each cell, use sk.transpose."
            )
        return separate_grid(
            ghi,
            site,
            model,
            label,
            tz,
            step,
            clear_sky,
            sky_view,
            interval,
            modelled,
            units=units,
            accumulated=accumulated,
            restart=restart,
        )
    if isinstance(ghi, Station):
        record = record_of(ghi).redeclared(site, label=label, step=step)
        warn_of_other_zone(record.index, tz)
        record = record.in_watts(units, accumulated, restart)
    else:
        record = Record.of(
            tilted_readings(ghi) if plane is not None and isinstance(ghi, pd.Series) else ghi,
            site,
            label=label,
            tz=tz,
            step=step,
            units=units,
            accumulated=accumulated,
            restart=restart,
        )
    record = record.redeclared(clear_sky=clear_sky, modelled=modelled)
    if plane is not None:
        record = in_plane(record, plane)
    if "ghi" not in record.frame.columns and not is_tilted(record):
        raise InputError("There is no 'ghi' column to split. Rename the right one.")
    chosen = model_for(model, record, "separation")
    warn_of_choice(model, chosen, record)
    reading = "poa_global" if is_tilted(record) else "ghi"
    record = gate.admit(record, [reading, *facts_of(chosen)["columns"]])

    if is_tilted(record):
        cells, flags = inverted(record, chosen, sky_view=sky_view, interval=interval)
    else:
        rows = rows_for(record, [chosen], sky_view=sky_view)
        cells, flags = _core.separate(rows, core_set(chosen), as_share(interval))
    names = _core.COMPONENTS + ([] if interval is None else _core.BOUNDS)
    parts = record.table(cells, names, {"flag": gate.flagged(record, flags)})
    if isinstance(ghi, pd.Series | pd.DataFrame):
        parts.index = ghi.index
    parts.attrs["model"] = chosen.name
    return parts


def _is_xarray(data: object) -> TypeGuard[xr.DataArray | xr.Dataset]:
    """Told without importing xarray, which is optional and slow to import."""
    return any(kind.__module__.startswith("xarray.") for kind in type(data).__mro__)
