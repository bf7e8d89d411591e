"""Horizontal components from the measured planes of `planes.csv`: ours against pvlib's two methods.

pvlib takes minutes for this. With `--cache FOLDER` its answers are kept for the next run.
"""

import argparse
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
from timing import print_table

import skysplit as sk

SCORED_ROWS = 1000
"""For each plane, drawn at random, since Driesse's method takes milliseconds for each."""
LOWEST_SUN = 5
PEERS, PARTS = ("gti_dirint", "driesse"), ("ghi", "dhi")


def plane_of(row: pd.Series) -> sk.Plane:
    if row["tracker"] == "none":
        return sk.Plane(row["tilt"], row["azimuth"])
    limit, gcr = re.search(r"limit (\d+).*GCR ([\d.]+)", row["tracker"]).groups()
    return sk.Plane.tracker(max_angle=float(limit), gcr=float(gcr))


def station_of(code: str) -> sk.Station:
    station = sk.datasets.measured(code)
    if code != "FHW":
        return station
    # Its sensors are shaded or under snow in winter.
    return sk.Station(station.frame["2017-02":"2017-10"], station.site, label=station.label)


def middles(station: sk.Station) -> pd.DatetimeIndex:
    return station.frame.index + {"start": 0.5, "end": -0.5}.get(station.label, 0) * station.step


def angles(station: sk.Station, plane: sk.Plane) -> pd.DataFrame:
    """What pvlib needs, in the middle of each row."""
    site, times = station.site, middles(station)
    sun = pvlib.solarposition.ephemeris(times, site.latitude, site.longitude)
    found = sun[["zenith", "azimuth"]].assign(tilt=plane.tilt, facing=plane.azimuth)
    if plane.max_angle is not None:
        turned = pvlib.tracking.singleaxis(
            sun["zenith"], sun["azimuth"], plane.tilt, plane.azimuth, plane.max_angle, gcr=plane.gcr
        )
        found["tilt"] = turned["surface_tilt"].fillna(0)
        found["facing"] = turned["surface_azimuth"].fillna(180)
    return found.assign(extra=pvlib.irradiance.get_extra_radiation(times))


def gti_dirint(poa: pd.Series, at: pd.DataFrame, altitude: float) -> pd.DataFrame:
    sun, plane = (at["zenith"], at["azimuth"]), (at["tilt"], at["facing"])
    incidence, pressure = pvlib.irradiance.aoi(*plane, *sun), pvlib.atmosphere.alt2pres(altitude)
    return pvlib.irradiance.gti_dirint(
        poa, incidence, *sun, at.index, *plane, pressure=pressure, albedo=0.2
    )[["ghi", "dhi"]]


def driesse(poa: pd.Series, at: pd.DataFrame) -> pd.DataFrame:
    # pvlib has renamed it for the year in which the paper came out.
    method = getattr(pvlib.irradiance, "ghi_from_poa_driesse_2024", None)
    method = method or pvlib.irradiance.ghi_from_poa_driesse_2023
    ghi = method(
        at["tilt"], at["facing"], at["zenith"], at["azimuth"], poa, at["extra"], albedo=0.2
    )
    dhi = pvlib.irradiance.erbs_driesse(ghi, at["zenith"], dni_extra=at["extra"])["dhi"]
    return pd.DataFrame({"ghi": ghi, "dhi": dhi})


def peers(station: sk.Station, column: str, plane: sk.Plane) -> pd.DataFrame:
    """The measured GHI and DHI of the scored rows, and pvlib's answers for them."""
    frame, sun = station.frame, sk.predictors(station, ["elevation", "cos_zenith"])
    dhi = frame["dhi"].fillna(frame["ghi"] - frame["dni"] * sun["cos_zenith"])
    is_usable = (sun["elevation"] > LOWEST_SUN) & (frame[[column, "ghi"]] > 0).all(axis=1)
    usable = np.flatnonzero(is_usable & (dhi > 0))
    rows = np.sort(np.random.default_rng(0).permutation(usable)[:SCORED_ROWS])
    at = angles(station, plane)
    poa = frame[column].set_axis(at.index)
    answers = {
        "measured": pd.DataFrame({"ghi": frame["ghi"], "dhi": dhi}).iloc[rows],
        "gti_dirint": gti_dirint(poa, at, station.site.altitude).iloc[rows],
        "driesse": driesse(poa.iloc[rows], at.iloc[rows]),
    }
    return pd.concat({k: v.set_axis(frame.index[rows]) for k, v in answers.items()}, axis=1)


def scores(row: pd.Series, model: str, cache: Path | None) -> dict[tuple[str, str], float]:
    station, plane = station_of(row["code"]), plane_of(row)
    kept = cache and cache / f"{row['code']}_{row['column']}.parquet"
    if kept and kept.exists():
        table = pd.read_parquet(kept)
    else:
        table = peers(station, row["column"], plane)
        if kept:
            table.to_parquet(kept)
    poa = station.frame[row["column"]]
    ours = sk.separate(poa, station.site, model, label=station.label, plane=plane).loc[table.index]
    assert ours.notna().all(axis=None), "every row must have an answer"
    found = {}
    for peer in PEERS:
        answered = table[peer].notna().all(axis=1)
        found["unanswered", peer] = 100 * (~answered).mean()
        for part in PARTS:
            measured = table["measured"][part][answered]
            for name, answer in ((f"ours by {peer}", ours), (peer, table[peer])):
                error = (answer[part][answered] - measured).to_numpy()
                found[part, name] = 100 * np.sqrt(np.mean(error**2)) / measured.mean()
    found["unsettled", ""] = 100 * ((ours["flag"] & sk.Flag.UNSETTLED) != 0).mean()
    found["bias", ""] = 100 * (ours["ghi"].sum() / table["measured"]["ghi"].sum() - 1)
    return found


def faces_equator(row: pd.Series) -> bool:
    equator = 180 if sk.datasets.listing().loc[row["code"], "latitude"] > 0 else 0
    return row["tracker"] == "none" and abs((row["azimuth"] - equator + 180) % 360 - 180) < 60


def line(name: str, found: pd.Series) -> list[str]:
    pairs = [
        f"{found[part, f'ours by {peer}']:.1f} / {found[part, peer]:.1f}"
        for part in PARTS
        for peer in PEERS
    ]
    unanswered = " / ".join(f"{found['unanswered', peer]:.0f}" for peer in PEERS)
    return [name, *pairs, unanswered, f"{found['unsettled', '']:.0f}", f"{found['bias', '']:+.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="a folder for pvlib's answers")
    parser.add_argument("--model", default="auto", help="our separation model")
    options = parser.parse_args()
    if sk.datasets.folder() is None:
        print("Skipped: this needs measured planes. Set SKYSPLIT_DATA.")
        return
    warnings.simplefilter("ignore")
    planes = pd.read_csv(sk.datasets.folder() / "planes.csv")
    found = pd.DataFrame(
        [scores(row, options.model, options.cache) for _, row in planes.iterrows()]
    )
    facing, lines = planes.apply(faces_equator, axis=1), []
    for group, members in (("facing the equator", facing), ("of the others", ~facing)):
        for place, row in planes[members].iterrows():
            mount = (
                f"{row['tilt']}°, {row['azimuth']:g}°" if row["tracker"] == "none" else "tracker"
            )
            lines.append(line(f"{row['code']} `{row['column']}`, {mount}", found.loc[place]))
        lines.append(line(f"**Mean {group}**", found[members].mean()))
    print(
        f"In percent, with pvlib {pvlib.__version__}. Each pair of RMSEs is ours and the peer's, "
        "on the rows that the peer answers.\n"
    )
    errors = [f"{part.upper()}, {peer}" for part in PARTS for peer in ("`gti_dirint`", "Driesse")]
    print_table(["Plane", *errors, "No answer from the two", "Unsettled", "Our bias in GHI"], lines)


if __name__ == "__main__":
    main()
