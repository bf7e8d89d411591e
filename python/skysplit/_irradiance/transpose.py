"""From the horizontal to a plane."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, overload

import pandas as pd

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._errors import choose
from skysplit._model.catalogue import ModelLike
from skysplit._site.plane import Plane, as_plane
from skysplit._site.site import Site
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of
from skysplit._time.steps import StepLike

from .complete import COMPONENTS, completed
from .separate import _is_xarray
from .tilted import albedo_of

if TYPE_CHECKING:
    import xarray as xr


@overload
def transpose(
    station: Station,
    plane: Plane,
    *,
    model: ModelLike = "auto",
    sky: str = "perez_driesse",
    site: Site | Any = None,
    label: str | None = None,
    step: StepLike | None = None,
) -> pd.DataFrame: ...
@overload
def transpose(
    station: xr.DataArray | xr.Dataset,
    plane: Plane,
    *,
    model: ModelLike = "auto",
    sky: str = "perez_driesse",
    site: Site | Any = None,
    label: str | None = None,
    step: StepLike | None = None,
) -> xr.Dataset: ...
def transpose(
    station: Station | xr.DataArray | xr.Dataset,
    plane: Plane,
    *,
    model: ModelLike = "auto",
    sky: str = "perez_driesse",
    site: Site | Any = None,
    label: str | None = None,
    step: StepLike | None = None,
) -> pd.DataFrame | xr.Dataset:
    """Give the irradiance on a fixed plane or a tracker.

    Measured components are used where the station has them, and the other rows are split, as in
    `complete`. The geometry is integrated over each row's interval, so that hours, days and months
    need no shift of their stamps. The site's horizon hides the beam and a part of the sky.

    Parameters
    ----------
    station : Station, xarray.DataArray or xarray.Dataset
        A station with `ghi`, and any of `dhi` and `dni`, in W/m²; or one with only a tilted sensor.
        An `albedo` column takes the place of the plane's albedo. A grid is a DataArray of GHI, as
        `separate` takes it, or a Dataset with variables of those names, such as its result.
    plane : Plane
        The surface.
    model : str or Model, default "auto"
        The separation model for the rows that have GHI alone; see `models`.
    sky : {"perez_driesse", "perez", "haydavies", "isotropic"}
        How the diffuse light is spread over the sky.
    site : Site, optional
        The place, for a DataArray that has no coordinates of its own.
    label : {"start", "center", "end", "instant"}, optional
        What a grid's stamps mark. A Station and a result of `separate` know their own.
    step : str or Timedelta, optional
        The length of a grid's intervals, if it is not the commonest distance between stamps.

    Returns
    -------
    pandas.DataFrame or xarray.Dataset
        On the station's index, with means in W/m²: `poa_global`, and its parts `poa_direct`,
        `poa_sky_diffuse` and `poa_ground_diffuse`. A row that `complete` cannot fill is NaN.
        ``.attrs["model"]`` names the separation model, or is None if no row was split. A grid gives
        a Dataset of the same four, which is lazy if the grid is.

    See Also
    --------
    separate : With `plane=`, the way back from a tilted sensor.

    Notes
    -----
    The light is that which falls on the plane. Reflection by glass, soiling and shade from other
    rows of panels are not taken off.

    References
    ----------
    Driesse, A., Jensen, A. and Perez, R. (2024). A continuous form of the Perez diffuse sky model
    for forward and reverse transposition. Solar Energy 267. doi:10.1016/j.solener.2023.112093

    Perez, R., Ineichen, P., Seals, R., Michalsky, J. and Stewart, R. (1990). Modeling daylight
    availability and irradiance components from direct and global irradiance. Solar Energy 44,
    271–289. doi:10.1016/0038-092X(90)90055-H

    Hay, J. E. and Davies, J. A. (1980). Calculations of the solar radiation incident on an inclined
    surface. Proceedings of the First Canadian Solar Radiation Data Workshop, 59.

    Examples
    --------
    >>> import pandas as pd, skysplit as sk
    >>> hours = pd.date_range("2024-06-21 11:00", periods=3, freq="h", tz="Europe/Rome")
    >>> ghi = pd.Series([640.0, 810.0, 420.0], hours)
    >>> station = sk.Station(ghi, sk.Site(46.458, 11.329), label="end")
    >>> sk.transpose(station, sk.Plane(90, 90), model="erbs")["poa_global"].round().tolist()
    [579.0, 503.0, 204.0]
    """
    plane, sky = as_plane(plane), choose("sky", sky, _core.SKIES)
    if _is_xarray(station):
        from .grid.transpose import transpose_grid

        return transpose_grid(station, plane, sky, model, site, label, step)
    record = record_of(station).redeclared(site, label=label, step=step)
    components, _, name = completed(record, model)
    light = record.table(on_plane(record, plane, components, sky), _core.POA)
    light.attrs.update(model=name, sky=sky)
    return light


def on_plane(
    record: Record, plane: Plane, components: Floats | None = None, sky: str = "perez_driesse"
) -> Floats:
    """A line for each of `_core.POA`, in time order.

    `components` has lines of GHI, DHI and DNI in time order; by default, the record's columns.
    """
    lines = [record.column(name) for name in COMPONENTS] if components is None else components
    inputs = [*zip(COMPONENTS, lines, strict=True), *albedo_of(record)]
    return _core.transpose(record.rows(clear_sky=False)._replace(inputs=inputs), plane, sky)
