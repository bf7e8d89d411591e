"""A synthetic hourly grid: skysplit against a loop over pvlib, and against broadcast numpy.

The numpy twin does skysplit's job, with means over each hour's sunlit part. The numpy shortcut
takes the sun in the middle of the hour, as pvlib's loop does, which is cheaper and wrong near
sunrise.
"""

from functools import partial

import numpy as np
import pandas as pd
import pvlib
import xarray as xr
from timing import best, machine, print_table

import skysplit as sk

STAMPS = pd.date_range("2021-01-01 01:00", periods=8760, freq="h")
LATITUDES, LONGITUDES = np.linspace(60, 30.75, 40), np.linspace(-10, 19.25, 40)
LOOPED_CELLS = 4
POSITIONS = ("nrel_numpy", "ephemeris")
ERA5_YEAR = 721 * 1440 * 8760


def sun(stamps: pd.DatetimeIndex, north: np.ndarray, east: np.ndarray) -> tuple[np.ndarray, ...]:
    """cos(zenith) = level + swing · cos(angle) in the middle of each hour, by Spencer's series.

    The three broadcast to (time, north, east).
    """
    middles = stamps - pd.Timedelta("30min")
    hours = (middles.hour + middles.minute / 60).to_numpy()
    day = middles.day_of_year.to_numpy() + hours / 24 - 0.5
    declination = pvlib.solarposition.declination_spencer71(day)[:, None, None]
    hours = hours + pvlib.solarposition.equation_of_time_spencer71(day) / 60
    angle = np.radians((15 * hours[:, None, None] + east) % 360 - 180)
    north = np.radians(north)[:, None]
    return np.sin(north) * np.sin(declination), np.cos(north) * np.cos(declination), angle


def synthetic_grid(stamps: pd.DatetimeIndex, north: np.ndarray, east: np.ndarray) -> xr.DataArray:
    """Seeded synthetic float32 GHI, labelled by end."""
    level, swing, angle = sun(stamps, north, east)
    top = 1367 * np.maximum(level + swing * np.cos(angle), 0)
    values = (top * np.random.default_rng(0).uniform(0.1, 0.8, top.shape)).astype("f4")
    return xr.DataArray(values, {"time": stamps, "lat": north, "lon": east}, name="ghi")


def numpy_erbs(grid: xr.DataArray, *, means: bool) -> dict[str, np.ndarray]:
    stamps, ghi = grid.time.to_index(), np.maximum(grid.to_numpy(), 0)
    level, swing, angle = sun(stamps, grid.lat.to_numpy(), grid.lon.to_numpy())
    normal = pvlib.irradiance.get_extra_radiation(stamps.day_of_year.to_numpy(), 1367)
    normal = normal[:, None, None]
    with np.errstate(all="ignore"):
        if means:
            sunset = np.arccos(np.clip(-level / swing, -1, 1))
            start = np.maximum(angle - np.pi / 24, -sunset)
            end = np.minimum(angle + np.pi / 24, sunset)
            lit = np.maximum(end - start, 0)
            cosine = np.where(lit > 0, level + swing * (np.sin(end) - np.sin(start)) / lit, 0)
            sine = level + swing * np.cos((start + end) / 2)
            extra = normal * (12 / np.pi) * lit * cosine
        else:
            sine = cosine = level + swing * np.cos(angle)
            extra = normal * cosine
        high = sine > np.sin(np.radians(3))
        kt = np.where(extra > 0, ghi / extra, 0)
        middle = 0.9511 + kt * (-0.1604 + kt * (4.388 + kt * (-16.638 + kt * 12.336)))
        fraction = np.where(kt <= 0.22, 1 - 0.09 * kt, np.where(kt <= 0.8, middle, 0.165))
        fraction = np.where(high, fraction, 1)
        beam = np.where(high, np.minimum(ghi * (1 - fraction), extra), 0)
        parts = {"dhi": ghi - beam, "dni": np.where(high, beam / cosine, 0), "kt": kt}
    return {name: part.astype(ghi.dtype) for name, part in {**parts, "fraction": fraction}.items()}


def pvlib_loop(grid: xr.DataArray, model: str, method: str) -> None:
    middles = grid.time.to_index().tz_localize("UTC") - pd.Timedelta("30min")
    for cell in grid.stack(cell=["lat", "lon"]).T[:LOOPED_CELLS]:
        place = float(cell.lat), float(cell.lon)
        zenith = pvlib.solarposition.get_solarposition(middles, *place, method=method)
        ghi = pd.Series(cell.to_numpy(), middles)
        getattr(pvlib.irradiance, model)(ghi, zenith["zenith"], middles)


def month_on_a_large_map() -> None:
    """The cheapest model, against pvlib with its cheapest solar positions."""
    grid = synthetic_grid(STAMPS[:720], np.linspace(60, 35.25, 100), np.linspace(-10, 14.75, 100))
    ours, looped = [], []
    for _ in range(5):  # in turns, so that both meet the same load on the machine
        ours.append(best(partial(sk.separate, grid, model="erbs", label="end"), 2))
        looped.append(best(partial(pvlib_loop, grid[:, :1], "erbs", "ephemeris"), 2))
    seconds, peer = min(ours), min(looped) * grid[0].size / LOOPED_CELLS
    print(
        f"erbs on 100 × 100 cells × 720 hours: {seconds / grid.size * 1e9:.1f} ns a value, "
        f"{peer / seconds:.0f}× a loop of pvlib with `ephemeris`.\n"
    )


def main() -> None:
    print(f"{machine()}\n")
    month_on_a_large_map()
    grid = synthetic_grid(STAMPS, LATITUDES, LONGITUDES)
    cells = grid[0].size
    ours, twin = sk.separate(grid, model="erbs", label="end"), numpy_erbs(grid, means=True)
    difference = float(np.abs(ours["dhi"] - twin["dhi"]).mean())
    assert difference < 2, f"the twin's DHI differs by {difference} W/m²"
    del ours, twin

    looped = {
        (model, method): best(partial(pvlib_loop, grid[:, :1], model, method), 3)
        * cells
        / LOOPED_CELLS
        for model in ("erbs", "dirint")
        for method in POSITIONS
    }
    broadcast = [best(lambda m=means: numpy_erbs(grid, means=m), 3) for means in (True, False)]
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
            *(
                f"{looped[model, way] / seconds:.0f}×" if (model, way) in looped else ""
                for way in POSITIONS
            ),
            *(f"{peer / seconds:.1f}×" if model == "erbs" else "" for peer in broadcast),
            f"{seconds / grid.size * ERA5_YEAR / 60:.1f} min",
        ]

    print(f"{cells:,} cells × {len(STAMPS):,} hours; pvlib is timed on {LOOPED_CELLS} cells.\n")
    header = [
        "model",
        "in",
        "per value",
        "over pvlib with SPA",
        "with `ephemeris`",
        "over the twin",
        "over the shortcut",
        "a year of ERA5",
    ]
    print_table(header, (row(*case) for case in cases))


if __name__ == "__main__":
    main()
