"""Means of sound minutes stay sound, and keep their sums, along a chain of calls."""

import numpy as np
import pandas as pd
import pvlib
import pytest

import skysplit as sk

SITE = sk.Site(1.87, -157.4)
PARTS = ["ghi", "dhi", "dni"]


@pytest.fixture(scope="module")
def sky():
    """A synthetic sky with broken clouds, whose five-minute rows close exactly."""
    starts = pd.date_range("2021-01-01", "2021-03-31 23:55", freq="5min", tz="Pacific/Kiritimati")
    middles = starts + pd.Timedelta("150s")
    elevation = pvlib.solarposition.ephemeris(middles, 1.87, -157.4)["elevation"].to_numpy()
    clear = pvlib.clearsky.simplified_solis(elevation.clip(0), 0.08, 1.5)
    random = np.random.default_rng(1)
    is_sunny = np.cumsum(random.random(len(starts)) < 0.05) % 2 == 0
    dni = clear["dni"] * is_sunny * (elevation > 0)
    dhi = np.where(is_sunny, clear["dhi"], clear["ghi"] * random.uniform(0.3, 0.45, len(starts)))
    ghi = dhi + dni * np.sin(np.radians(elevation)).clip(0)
    return pd.DataFrame({"ghi": ghi, "dhi": dhi, "dni": dni}, starts).mul(elevation > 0, axis=0)


def means(sky, step):
    return sk.Station(sky.resample(step).mean(), SITE, label="start")


def kilowatt_hours(sky):
    return (sky.sum() / 12_000).to_numpy()


@pytest.mark.parametrize("step", ["1h", "2h", "3h"])
def test_sound_means_come_back_as_they_were(sky, step):
    # In February the hours miss closure by chance on five days running, which makes a spell.
    sound = means(sky.loc["2021-03"] if step == "1h" else sky, step)
    assert not sk.check(sound).passed.all()
    assert sk.mend(sound).changes.empty


def test_a_low_sensor_is_still_found_in_three_hour_rows(sky):
    frame = sky.resample("3h").mean()
    frame.loc["2021-02", "ghi"] *= 0.8
    mended = sk.mend(sk.Station(frame, SITE, label="start"))
    assert "closure" in set(mended.changes.query("action == 'removed'")["reason"])


def test_a_dead_logger_leaves_no_zeros_in_dni(sky):
    frame = sky.resample("1h").mean()
    frame.loc["2021-02-01":"2021-02-10"] = 0.0
    mended = sk.mend(sk.Station(frame, SITE, label="start")).frame
    assert mended.loc["2021-02-02":"2021-02-09", PARTS].isna().all(axis=None)


@pytest.mark.parametrize("step", ["1D", "1MS"])
def test_a_few_made_hours_do_not_cost_a_mean_its_measured_dni(sky, step):
    frame = sky.resample("1h").mean()
    frame.iloc[12::24, 2] = np.nan
    total = sk.totals(sk.mend(sk.Station(frame, SITE, label="start")).resample(step), by="all")
    np.testing.assert_allclose(total[PARTS].iloc[0], kilowatt_hours(sky), rtol=0.01)


def test_daily_parts_add_up_to_ghi_hour_by_hour(sky):
    total = sk.totals(sk.Station(sky.resample("1D").mean().assign(ghi=np.nan), SITE), by="all")
    assert total["ghi"].iloc[0] == pytest.approx(kilowatt_hours(sky)[0], rel=0.05)


def test_months_are_those_of_the_stamps_side_of_the_date_line(sky):
    total = sk.totals(means(sky, "1h"), by="month")
    np.testing.assert_allclose(total["ghi"], sky["ghi"].resample("MS").sum() / 12_000)


@pytest.mark.parametrize("zone", ["UTC", "America/New_York", "Asia/Kolkata"])
def test_a_typical_year_is_one_year_in_any_zone(zone):
    year = sk.datasets.greensboro()
    moved = sk.Station(year.frame.tz_convert(zone), year.site, label=year.label)
    assert sk.totals(moved)["ghi"].tolist() == pytest.approx([year.frame["ghi"].sum() / 1000])


def test_hours_made_from_days_keep_the_wider_interval_of_days(sky):
    days = means(sky[["ghi"]], "1D")
    totals = [sk.totals(station, by="all").iloc[0] for station in (days, days.resample("1h"))]
    own, spread = (total["dhi_high"] - total["dhi_low"] for total in totals)
    assert spread == pytest.approx(own, rel=0.15)


@pytest.mark.filterwarnings("ignore::skysplit.DataWarning")
@pytest.mark.parametrize("step", ["3h", "1D"])
def test_a_resampled_typical_year_is_still_one_year(step, tmp_path):
    year = sk.datasets.greensboro()
    ghi, longer = year.frame["ghi"].sum() / 1000, year.resample(step)
    assert sk.totals(longer)["ghi"].tolist() == pytest.approx([ghi], rel=0.002)
    sk.write(longer, tmp_path / "site.epw")
    written = pvlib.iotools.read_epw(tmp_path / "site.epw")[0]["ghi"]
    assert (len(written), written.sum() / 1000) == pytest.approx((8760, ghi), rel=0.002)
