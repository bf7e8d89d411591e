"""Fit the types of sky from which the inverse of a tilted sensor starts, and print them as Rust.

The types are a Gaussian mixture of linear regressions, fitted by expectation and maximisation.
No station with a tilted sensor takes part, nor any station of the same group.

    SKYSPLIT_DATA=... python -m training.sky_types > src/plane/inverse/types.rs
"""

from __future__ import annotations

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import skysplit as sk

Floats = NDArray[np.float64]

STATIONS = "ABS ASP BRB CPA DTU TM1 BON DRA FPE GCR PSU SXF GRT POT WUE ZER INT TAM DKA CGN HEB"
TYPES = 8
ROWS_PER_STATION_AND_STEP = 1500
ROUNDS = 80
LEAST_SPREADS = np.array([0.01, 0.01, 0.3])
"""Of the beam, the diffuse and the roughness. Overcast skies have no beam at all."""

HEAD = """\
//! The types of sky. `training/sky_types.py` writes this file.

use super::mixture::{{SkyType, Trend}};

#[rustfmt::skip]
pub const TYPES: [SkyType; {count}] = [
{types}
];"""


class Type(NamedTuple):
    share: float
    lines: Floats
    """For the beam, the diffuse and the roughness: an intercept and a slope."""
    covariance: Floats


def described(station: sk.Station) -> pd.DataFrame:
    """The rows in the terms of src/plane/inverse/mixture.rs."""
    frame = station.frame
    sun = sk.predictors(station, ["cos_zenith", "ghi_extra", "elevation"])
    cosine = sun["cos_zenith"].where(sun["elevation"] > 3)
    extra, course = sun["ghi_extra"] / cosine, cosine / (cosine + 0.11)
    dhi = frame["dhi"].fillna(frame["ghi"] - frame["dni"] * cosine)
    dni = ((frame["ghi"] - dhi) / cosine).clip(lower=0)
    closes = ~((dni - frame["dni"]).abs() * cosine > 0.08 * frame["ghi"] + 10)
    diffuse = (dhi / (extra * (cosine + 0.02))).where(closes & (dhi > 1))
    step = pd.Timedelta(str(station.step))
    logarithm = diffuse.apply(np.log)
    before, after = (logarithm.shift(side, freq=step).reindex(frame.index) for side in (1, -1))
    rows = pd.DataFrame(
        {
            "beam": dni / (extra * course),
            "diffuse": diffuse,
            "roughness": np.log((before - 2 * logarithm + after).abs() + 0.01),
            "lowness": 1 - course,
            "log_step": np.log(step / pd.Timedelta("1h")),
        }
    ).dropna()
    return rows[(rows["beam"] < 1.2) & (rows["diffuse"] < 0.8)]


def sample() -> pd.DataFrame:
    parts = []
    for code in STATIONS.split():
        own = sk.datasets.measured(code)
        steps = [step for step in ("10min", "1h") if pd.Timedelta(step) > own.step]
        for station in (own, *(own.resample(step) for step in steps)):
            rows = described(station)
            parts.append(rows.sample(min(len(rows), ROWS_PER_STATION_AND_STEP), random_state=0))
    return pd.concat(parts)


def fitted(rows: pd.DataFrame) -> list[Type]:
    values = rows[["beam", "diffuse", "roughness"]].to_numpy().T
    causes = rows[["lowness", "lowness", "log_step"]].to_numpy().T
    # The start: four classes of beam, each with a darker and a brighter sky.
    classes = np.digitize(values[0], [0.03, 0.35, 0.7])
    brighter = values[1] > pd.Series(values[1]).groupby(classes).transform("median").to_numpy()
    weights = (2 * classes + brighter == np.arange(TYPES)[:, None]).astype(float)
    for _ in range(ROUNDS):
        types, densities = zip(*(_one_type(values, causes, own) for own in weights), strict=True)
        weights = np.array(densities) / np.sum(densities, axis=0)
    return sorted(types, key=lambda kind: float(kind.lines[0, 0]))


def _one_type(values: Floats, causes: Floats, weights: Floats) -> tuple[Type, Floats]:
    """The type that fits the weighted rows best, and its part of the density in each row."""
    share, weights = weights.mean(), weights / weights.sum()
    mean_cause, mean_value = causes @ weights, values @ weights
    centred = causes - mean_cause[:, None]
    slopes = ((centred * values) @ weights) / (centred**2 @ weights)
    lines = np.column_stack([mean_value - slopes * mean_cause, slopes])
    misses = values - lines[:, :1] - lines[:, 1:] * causes
    covariance = (misses * weights) @ misses.T + np.diag(LEAST_SPREADS**2)
    covariance[2, :2] = covariance[:2, 2] = 0
    distance = np.sum(misses * (np.linalg.inv(covariance) @ misses), axis=0)
    density = share * np.exp(-0.5 * distance) / np.sqrt(np.linalg.det(covariance))
    return Type(share, lines, covariance), density + 1e-300


def as_rust(kind: Type) -> str:
    spreads = np.sqrt(np.diag(kind.covariance))
    beam, diffuse, roughness = (
        f"Trend::new({intercept:.4f}, {slope:.4f}, {spread:.4f})"
        for (intercept, slope), spread in zip(kind.lines, spreads, strict=True)
    )
    correlation = kind.covariance[0, 1] / (spreads[0] * spreads[1])
    return (
        f"    SkyType {{\n        share: {kind.share:.4f}, correlation: {correlation:.4f},\n"
        f"        beam: {beam},\n        diffuse: {diffuse},\n"
        f"        roughness: {roughness},\n    }},"
    )


def main() -> None:
    warnings.simplefilter("ignore", sk.SkysplitWarning)
    types = "\n".join(map(as_rust, fitted(sample())))
    print(HEAD.format(count=TYPES, types=types))


if __name__ == "__main__":
    main()
