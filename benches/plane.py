"""`transpose` and its inverse against pvlib with its fastest solar position, sun included."""

import warnings

import pandas as pd
import pvlib
from plane_inverse import angles, driesse, gti_dirint
from timing import SITE, best, duration, machine, print_table, synthetic_ghi

import skysplit as sk

ROOF, TRACKER = sk.Plane(30, 180), sk.Plane.tracker(gcr=0.4)


def by_pvlib(station: sk.Station, plane: sk.Plane) -> pd.DataFrame:
    """The light on the plane, with Erbs's split if the station has GHI alone."""
    at = angles(station, plane)
    parts = station.frame.set_axis(at.index)
    if "dni" not in parts:
        parts = parts.join(pvlib.irradiance.erbs(parts["ghi"], at["zenith"], at.index))
    return pvlib.irradiance.get_total_irradiance(
        *(at[name] for name in ("tilt", "facing", "zenith", "azimuth")),
        *(parts[name] for name in ("dni", "ghi", "dhi")),
        dni_extra=at["extra"],
        albedo=plane.albedo,
        model="perez-driesse",
    )


def compared(case: str, ours: float, peer: str, theirs: float) -> list[str]:
    return [case, duration(ours), f"{peer}: {duration(theirs)}", f"{theirs / ours:.0f}× faster"]


def forward(case: str, station: sk.Station, plane: sk.Plane, model: str = "erbs") -> list[str]:
    ours = best(lambda: sk.transpose(station, plane, model=model), 9)
    theirs = best(lambda: by_pvlib(station, plane), 2)
    return compared(f"`transpose`, a year of minutes, {case}", ours, "pvlib", theirs)


def inverse(case: str, days: int, step: str, *, with_driesse: bool = False) -> list[list[str]]:
    station = sk.Station(synthetic_ghi(days, step), SITE, label="start")
    poa = sk.transpose(station, ROOF)["poa_global"]
    ours = best(lambda: sk.separate(poa, SITE, label="start", plane=ROOF), 5)

    def by_gti_dirint() -> None:
        at = angles(station, ROOF)
        gti_dirint(poa.set_axis(at.index), at, SITE.altitude)

    def by_driesse() -> None:
        at = angles(station, ROOF)
        driesse(poa.set_axis(at.index), at)

    peers = {"`gti_dirint`": by_gti_dirint} | ({"Driesse": by_driesse} if with_driesse else {})
    case = f"`separate` with a plane, {case}"
    return [compared(case, ours, name, best(work, 1)) for name, work in peers.items()]


def main() -> None:
    warnings.simplefilter("ignore")
    bare = sk.Station(synthetic_ghi(365), SITE, label="start")
    whole = sk.Station(sk.separate(bare)[["ghi", "dhi", "dni"]], SITE, label="start")
    rows = [
        forward("three components", whole, ROOF),
        forward("three components, tracker", whole, TRACKER),
        forward("GHI with `erbs`", bare, ROOF),
        forward("GHI with `auto`", bare, ROOF, "auto"),
        *inverse("a month of hours", 30, "1h", with_driesse=True),
        *inverse("a year of hours", 365, "1h"),
        *inverse("a month of minutes", 30, "1min"),
    ]
    print(machine(), end="\n\n")
    print_table(["Case", "skysplit", "Against", "Ratio"], rows)


if __name__ == "__main__":
    main()
