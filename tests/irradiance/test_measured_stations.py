"""The main job on every measured station, as its data comes."""

import measured
import numpy as np
import pytest

import skysplit as sk

pytestmark = pytest.mark.filterwarnings("ignore::skysplit.DataWarning")


def test_every_station_splits_into_parts_that_add_up():
    for code in measured.listing().index:
        station = measured.station(code)
        parts, cosine = sk.separate(station), sk.predictors(station, "cos_zenith")["cos_zenith"]
        ghi = station.frame["ghi"].mask((parts["flag"] & sk.Flag.IMPOSSIBLE) != 0)
        assert ghi.count() > 0.9 * station.frame["ghi"].count(), code
        assert parts["dni"].isna().equals(ghi.isna()), code
        closed = parts["dhi"] + parts["dni"] * cosine
        np.testing.assert_allclose(closed, ghi.clip(lower=0), atol=1e-9, err_msg=code)


@pytest.mark.parametrize("code", ["ABS", "ASP", "BRB", "DTU"])
def test_barni_beats_erbs_by_far_on_clean_minutes(code):
    error = sk.evaluate(sk.check(measured.station(code)).clean, ["barni", "erbs"])["rrmse"]
    assert error["barni"] < 0.8 * error["erbs"]
