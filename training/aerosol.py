"""Make the aerosol table that the package ships, from the monthly means of the CAMS reanalysis.

The source is an .npz file with `aod550` by month, `latitude` and `longitude`, on a regular grid
from 90° S to 90° N and eastward from 180° W.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from skysplit._base.files import package_file
from skysplit._site import aerosol

NOTICE = (
    "Contains modified Copernicus Atmosphere Monitoring Service Information 2026. Neither the "
    "European Commission nor ECMWF is responsible for any use that may be made of this "
    "information. The cells' heights are means of pvlib's altitude map, which is made from "
    "Mapzen's terrain tiles."
)
# The latitude, longitude and radius in degrees of spots that stay 2.5 to 8 times as hazy as their
# surroundings in every month. All but the last lie at degassing volcanoes.
HOT_SPOTS = {
    "Popocatépetl": (19.0, -99.0, 4.5),
    "Kīlauea": (19.5, -157.0, 4.0),
    "Nyiragongo": (-1.5, 28.5, 2.0),
    "Rabaul": (-4.5, 152.25, 2.0),
    "Semeru": (-7.5, 112.5, 1.2),
    "Moro Gulf": (7.5, 122.25, 2.0),
}
SMOOTHING_PASSES = 200


def mended(
    depths: NDArray[np.float64], latitudes: NDArray[np.floating], longitudes: NDArray[np.floating]
) -> NDArray[np.float64]:
    """Each hot spot is lowered to the smooth surface that spans its rim."""
    depths = depths.copy()
    for latitude, longitude, radius in HOT_SPOTS.values():
        north, east = latitudes[:, None] - latitude, longitudes - longitude
        inside = np.hypot(north, east) <= radius
        rows, columns = ndimage.find_objects(ndimage.binary_dilation(inside).astype(int))[0]
        patch, inside = depths[:, rows, columns], inside[rows, columns]
        smooth = patch.copy()
        for _ in range(SMOOTHING_PASSES):
            smooth[:, inside] = ndimage.uniform_filter(smooth, (1, 3, 3))[:, inside]
        np.minimum(patch, smooth, out=patch)
    return depths


def mean_heights(rows: int, columns: int) -> NDArray[np.float64]:
    """The mean height in metres of the ground around each point of the grid. The sea is at 0."""
    with h5py.File(package_file("pvlib", "data/Altitude.h5"), "r") as file:
        stored = file["Altitude"][:][::-1]
    # As pvlib.location.lookup_altitude decodes it.
    metres = np.where(stored == 255, 0, np.maximum(stored * np.float32(28) - 450, 0))
    width = metres.shape[1] // columns
    means = ndimage.uniform_filter(metres, width, mode=("nearest", "wrap"))
    return means[np.minimum(np.arange(rows) * width, len(means) - 1), ::width].astype(float)


def main() -> None:
    parser = argparse.ArgumentParser("python -m training.aerosol", description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("--output", type=Path, default=aerosol.TABLE)
    options = parser.parse_args()
    with np.load(options.source) as source:
        depths = mended(source["aod550"].astype(float), source["latitude"], source["longitude"])
    steps = np.log(np.maximum(depths / aerosol.LEAST_DEPTH, 1)) / aerosol.LOG_STEP
    heights = mean_heights(*depths.shape[1:]) / aerosol.HEIGHT_STEP
    np.savez_compressed(
        options.output,
        depth=steps.round().astype(np.uint8),
        height=heights.round().astype(np.uint8),
        notice=NOTICE,
    )


if __name__ == "__main__":
    main()
