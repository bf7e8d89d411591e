"""The aerosol table that the package ships, and the script that makes it."""

import os
from pathlib import Path

import numpy as np
import pytest
from training.aerosol import mended

from skysplit._site import aerosol


def test_the_table_is_small_and_carries_its_notice():
    assert aerosol.TABLE.stat().st_size < 1_000_000
    with np.load(aerosol.TABLE) as table:
        assert "Copernicus Atmosphere Monitoring Service" in str(table["notice"])


def test_known_skies_are_hazy_or_clean():
    sahara_in_june, outback_in_june = (aerosol.monthly(*at, 0)[5] for at in [(20, 0), (-25, 131)])
    assert sahara_in_june > 0.4
    assert outback_in_june < 0.05
    amazon = aerosol.monthly(-10, -60, 0)
    assert np.argmax(amazon) == 8  # The fires peak in September.


def test_volcanic_spots_are_gone():
    assert max(aerosol.monthly(19.0, -98.5, 0)) < 0.45
    assert max(aerosol.monthly(19.5, -156.0, 0)) < 0.25


def test_mending_lowers_a_spot_and_nothing_else():
    latitudes, longitudes = np.arange(-90, 90.1, 0.75), np.arange(-180, 180, 0.75)
    slope = np.broadcast_to(0.2 + latitudes[:, None] / 1000, (1, 241, 480))
    spotted = slope + 2 * (np.hypot(latitudes[:, None] - 19, longitudes + 99) < 2)
    np.testing.assert_allclose(mended(spotted, latitudes, longitudes), slope, atol=1e-3)


def test_a_summit_has_less_than_its_cell_and_a_valley_no_more():
    sea, valley, summit = (aerosol.monthly(46.55, 7.98, height)[6] for height in (0, 600, 3580))
    assert sea == valley
    assert 0.3 < summit / valley < 0.6


def test_the_poles_and_the_date_line_are_no_edges():
    north, east = [90, -90, 10, 10, 10], [0, 0, 180, -180, 179.999]
    depths = aerosol.monthly_in_bulk(north, east, 0)
    assert (depths > 0).all()
    np.testing.assert_allclose(depths[2:], depths[[3, 3, 3]], rtol=1e-3)


def test_the_table_follows_its_source():
    source = Path(os.environ.get("SKYSPLIT_DATA", "")) / "aod550.npz"
    if not source.exists():
        pytest.skip("SKYSPLIT_DATA does not hold aod550.npz")
    with np.load(source) as file:
        # North of every mended spot.
        north, east = np.meshgrid(file["latitude"][160::7], file["longitude"][::7], indexing="ij")
        expected = np.moveaxis(file["aod550"][:, 160::7, ::7], 0, -1).astype(float)
    found = aerosol.monthly_in_bulk(north, east, 0)
    np.testing.assert_allclose(found, np.maximum(expected, 0.01), rtol=0.026)
