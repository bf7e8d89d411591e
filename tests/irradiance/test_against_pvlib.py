"""The models that pvlib has too, on instants above 10° of elevation."""

import numpy as np
import pandas as pd
import pvlib
import pytest
import synthetic

import skysplit as sk

SITES = [sk.Site(46.458, 11.329), sk.Site(-23.8, 133.9, altitude=1500)]


def pvlib_dni(name, ghi, site, **more):
    zenith = pvlib.solarposition.spa_python(ghi.index, site.latitude, site.longitude)["zenith"]
    if name in ("disc", "dirint"):
        more["pressure"] = pvlib.atmosphere.alt2pres(site.altitude)
    result = getattr(pvlib.irradiance, name)(ghi, zenith, ghi.index, **more)
    compared = zenith < 80
    if name == "dirint" and tuple(map(int, pvlib.__version__.split(".")[:2])) < (0, 16):
        # pvlib 0.13 halves the stability index of a row with only one sunlit neighbour.
        compared &= (zenith.shift(1) < 90) & (zenith.shift(-1) < 90)
    return (result if name == "dirint" else result["dni"])[compared]


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize(
    "name", ["erbs", "erbs_driesse", "orgill_hollands", "louche", "disc", "dirint", "boland:15min"]
)
def test_dni_is_within_6_watts_at_the_95th_percentile(name, site):
    ghi = synthetic.ghi("1h", 8760, site=site)
    ghi.index += pd.Timedelta("30min")
    theirs = pvlib_dni(name.split(":")[0], ghi, site)
    ours = sk.separate(ghi, site, name, label="instant")["dni"][theirs.index]
    assert np.percentile((ours - theirs).abs(), 95) < 6


def test_dirint_uses_the_dew_point():
    ghi = synthetic.ghi("1h", 2000)
    ghi.index += pd.Timedelta("30min")
    dew_point = pd.Series(np.linspace(-10, 25, len(ghi)), ghi.index)
    theirs = pvlib_dni("dirint", ghi, SITES[0], temp_dew=dew_point)
    frame = pd.DataFrame({"ghi": ghi, "temp_dew": dew_point})
    ours = sk.separate(frame, SITES[0], "dirint", label="instant")["dni"][theirs.index]
    assert np.percentile((ours - theirs).abs(), 95) < 6
    assert np.percentile((pvlib_dni("dirint", ghi, SITES[0]) - theirs).abs(), 95) > 20
