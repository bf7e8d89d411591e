"""A synthetic hourly grid: skysplit against a loop over pvlib and a broadcast numpy twin."""

import numpy as np
import pandas as pd
import pvlib
import xarray as xr
from timing import best, duration, machine, print_table

import skysplit as sk

STAMPS = pd.date_range("2021-01-01 01:00", periods=8760, freq="h")
LATITUDES, LONGITUDES = np.linspace(60, 30.75, 40), np.linspace(-10, 19.25, 40)
LOOPED_CELLS = 4
ERA5_YEAR = 721 * 1440 * 8760


def cos_zenith(stamps: pd.DatetimeIndex, north: np.ndarray, east: np.ndarray) -> np.ndarray:
    """In the middle of each hour, on (time, north, east), from Spencer's series."""
    middles = stamps - pd.Timedelta("30min")
    hours = (middles.hour + middles.minute / 60).to_numpy()
    day = middles.dayofyear.to_numpy() + hours / 24 - 0.5
    declination = pvlib.solarposition.declination_spencer71(day)[:, None, None]
    hours = hours + pvlib.solarposition.equation_of_time_spencer71(day) / 60
    hour_angle = np.radians(15 * (hours[:, None, None] - 12) + east)
    north = np.radians(north)[:, None]
    level, swing = np.sin(north) * np.sin(declination), np.cos(north) * np.cos(declination)
    return level + swing * np.cos(hour_angle)


def synthetic_grid(stamps: pd.DatetimeIndex, north: np.ndarray, east: np.ndarray) -> xr.DataArray:
    """Seeded synthetic float32 GHI, labelled by end."""
    top = 1367 * np.maximum(cos_zenith(stamps, north, east), 0)
    values = (top * np.random.default_rng(0).uniform(0.1, 0.8, top.shape)).astype("f4")
    return xr.DataArray(values, {"time": stamps, "lat": north, "lon": east}, name="ghi")


def numpy_twin(grid: xr.DataArray) -> dict[str, np.ndarray]:
    """Erbs as one would write it for speed: the sun once per time, and no interval means."""
    stamps, ghi = grid.time.to_index(), np.maximum(grid.to_numpy(), 0)
    cosine = cos_zenith(stamps, grid.lat.to_numpy(), grid.lon.to_numpy())
    normal = pvlib.irradiance.get_extra_radiation(stamps.dayofyear.to_numpy(), 1367)[:, None, None]
    high = cosine > np.sin(np.radians(3))
    with np.errstate(all="ignore"):
        kt = np.where(cosine > 0, ghi / (normal * cosine), 0)
        middle = 0.9511 + kt * (-0.1604 + kt * (4.388 + kt * (-16.638 + kt * 12.336)))
        fraction = np.where(kt <= 0.22, 1 - 0.09 * kt, np.where(kt <= 0.8, middle, 0.165))
        fraction = np.where(high, fraction, 1)
        dni = np.where(high, np.minimum(ghi * (1 - fraction) / cosine, normal), 0)
    parts = {"dhi": ghi - dni * cosine, "dni": dni, "fraction": fraction, "kt": kt}
    return {name: values.astype(ghi.dtype) for name, values in parts.items()}


def pvlib_loop(grid: xr.DataArray, model: str) -> None:
    middles = grid.time.to_index().tz_localize("UTC") - pd.Timedelta("30min")
    for cell in grid.stack(cell=["lat", "lon"]).T[:LOOPED_CELLS]:
        zenith = pvlib.solarposition.get_solarposition(middles, float(cell.lat), float(cell.lon))
        ghi = pd.Series(cell.to_numpy(), middles)
        getattr(pvlib.irradiance, model)(ghi, zenith["zenith"], middles)


def main() -> None:
    grid = synthetic_grid(STAMPS, LATITUDES, LONGITUDES)
    cells = grid[0].size
    ours, twin = sk.separate(grid, model="erbs", label="end"), numpy_twin(grid)
    difference = float(np.abs(ours["dhi"] - twin["dhi"]).mean())
    assert difference < 2, f"the twin's DHI differs by {difference} W/m²"
    del ours, twin

    looped = {
        model: best(lambda model=model: pvlib_loop(grid[:, :1], model), 3) * cells / LOOPED_CELLS
        for model in ("erbs", "dirint")
    }
    broadcast = best(lambda: numpy_twin(grid), 3)
    lazy = grid.chunk(time=2190, lat=10)
    cases = [(model, "memory", grid) for model in ("erbs", "dirint", "brl", "auto")]
    cases += [("erbs", "dask's threads", lazy), ("auto", "dask's threads", lazy)]

    def row(model: str, where: str, data: xr.DataArray) -> list[str]:
        def work() -> None:
            parts = sk.separate(data, model=model, label="end")
            if data.chunks:
                parts.persist()

        seconds = best(work, 5)
        return [
            model,
            where,
            f"{seconds / grid.size * 1e9:.1f} ns",
            f"{looped[model] / seconds:.0f}×" if model in looped else "",
            f"{broadcast / seconds:.1f}×" if model == "erbs" else "",
            duration(seconds / grid.size * ERA5_YEAR),
        ]

    print(f"{machine()}\n")
    print(f"{cells:,} cells × {len(STAMPS):,} hours; pvlib is timed on {LOOPED_CELLS} cells.\n")
    header = ["model", "in", "per value", "against pvlib", "against numpy", "a year of ERA5"]
    print_table(header, (row(*case) for case in cases))


if __name__ == "__main__":
    main()
