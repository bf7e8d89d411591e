"""`diagnose` and `estimate_horizon`, on synthetic weather with planted faults and on stations."""

import functools
import pickle

import faults
import measured
import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk
from skysplit._cli import main

MINUTE = pd.Timedelta("1min")
RIDGES = pd.Series({0: 10.0, 70: 8.0, 110: 20.0, 160: 8.0, 210: 14.0, 260: 28.0, 300: 15.0})


@functools.cache
def weather(days=10, step="1min", start="2023-05-01", place=(46.0, 11.0)):
    """A synthetic station: pvlib's clear sky, with cloudy days and cloudy spells."""
    fine = min(pd.Timedelta(step), 10 * MINUTE)
    stamps = pd.date_range(start, periods=pd.Timedelta(days=days) // fine, freq=fine, tz="UTC")
    sun = pvlib.solarposition.ephemeris(stamps + fine / 2, *place)
    sky = pvlib.clearsky.simplified_solis(sun["apparent_elevation"]).set_axis(stamps)
    random = np.random.default_rng(1)
    spells = np.interp(
        np.linspace(0, 1, len(stamps)), np.linspace(0, 1, 4 * days), random.random(4 * days)
    )
    cloud = np.clip((spells - 0.5) * 5, 0, 1) * random.uniform(0.9, 1, len(stamps))
    beam = (sky["ghi"] - sky["dhi"]).clip(lower=0)
    dhi = sky["dhi"] + 0.25 * beam * cloud + random.normal(0, 0.2, len(stamps))
    frame = pd.DataFrame(
        {"ghi": dhi + beam * (1 - cloud), "dhi": dhi, "dni": sky["dni"] * (1 - cloud)}
    )
    means = frame.resample(step, label="right").mean()
    return sk.Station(means, sk.Site(*place, climate="C"), label="end")


def kinds(diagnosis):
    return [finding.kind for finding in diagnosis.findings]


def days_between(station, first, last):
    return station.frame.index.to_series().between(f"{first} 00:00Z", f"{last} 23:00Z").to_numpy()


@pytest.mark.parametrize("step", ["1min", "10min", "1h", "3h", "1D"])
def test_a_sound_station_has_no_findings(step):
    diagnosis = sk.diagnose(weather(20, step))
    assert diagnosis.findings == []
    assert diagnosis.passed.all()
    assert abs(diagnosis.clock_offset) <= diagnosis.clock_uncertainty


@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    minutes=st.integers(-700, 700),
    place=st.sampled_from([(46.0, 11.0), (-34.0, 151.0), (2.0, -179.0), (60.0, -150.0)]),
    unit=st.sampled_from([1, 1e-3, 60]),
)
def test_any_offset_is_found_from_ghi_in_any_unit(minutes, place, unit):
    station = weather(5, place=place)
    diagnosis = sk.diagnose(
        faults.late(faults.remade(station, station.frame["ghi"] * unit), minutes)
    )
    assert abs(diagnosis.clock_offset / MINUTE - minutes) < 3
    if abs(minutes) > 15:
        assert kinds(diagnosis) == ["clock_offset"] + ["units"] * (unit != 1)


def test_mountains_evening_cloud_and_missing_nights_do_not_move_the_clock():
    station = weather()
    ghi = station.frame["ghi"]
    for changed in (
        faults.in_valley(station, RIDGES).frame["ghi"],
        ghi.where(ghi.index.hour < 12, 0.7 * ghi),
        ghi.where(ghi.index.hour < 12, ghi * np.random.default_rng(0).uniform(0.2, 0.6, len(ghi))),
        ghi[ghi > 5],
    ):
        diagnosis = sk.diagnose(faults.remade(station, changed))
        assert abs(diagnosis.clock_offset) < 5 * MINUTE
        assert diagnosis.findings == []


def test_the_midnight_sun_still_times_the_clock():
    diagnosis = sk.diagnose(faults.late(weather(20, "10min", "2023-06-10", (75.0, 20.0)), 120))
    assert abs(diagnosis.clock_offset - 120 * MINUTE) < 5 * MINUTE


@pytest.mark.parametrize(
    ("station", "reason"),
    [
        (lambda: weather(5, "1h", "2023-12-01", (-89.9, 0.0)), "near the pole"),
        (lambda: weather(5, "1h", "2023-12-10", (80.0, 0.0)), "dawn"),
        (lambda: weather(20, "1D"), "3 hours apart"),
        (lambda: faults.remade(weather(), weather().frame[:0]), "dawn"),
        (lambda: faults.remade(weather(), weather().frame[600:601]), "dawn"),
        (lambda: faults.remade(weather(), weather().frame * np.nan), "dawn"),
    ],
)
@pytest.mark.filterwarnings("ignore:A lone row")
def test_it_says_when_it_cannot_tell(station, reason):
    diagnosis = sk.diagnose(station())
    assert (diagnosis.clock_offset, diagnosis.clock_uncertainty) == (0 * MINUTE, 720 * MINUTE)
    assert reason in diagnosis.notes[0]
    assert "unknown" in repr(diagnosis)
    assert diagnosis.findings == []


def test_a_band_alone_times_the_clock():
    band = faults.remade(weather(), weather().frame["dhi"].to_frame("dhi_band"))
    assert abs(sk.diagnose(faults.late(band, 120)).clock_offset - 120 * MINUTE) < 10 * MINUTE


def test_a_longitude_of_the_wrong_sign_is_suggested():
    diagnosis = sk.diagnose(sk.Station(weather().frame, sk.Site(46, -11), label="end"))
    assert "longitude of 11 in place of -11" in diagnosis.findings[0]


@pytest.mark.parametrize(("step", "label"), [("1h", "start"), ("1h", "center"), ("15min", "start")])
def test_a_wrong_label(step, label):
    station = weather(30, step)
    (finding,) = sk.diagnose(faults.remade(station, station.frame, label=label)).findings
    assert finding.kind == "label"
    assert "Pass label='end'" in finding


@pytest.mark.parametrize(("latitude", "zone"), [(46.0, "Europe/Rome"), (-34.0, "Australia/Sydney")])
@pytest.mark.parametrize(("sign", "cause"), [(1, "clock follows"), (-1, "keeps standard time")])
def test_summer_time(latitude, zone, sign, cause):
    station = weather(365, "1h", "2023-01-01", (latitude, 11.0))
    diagnosis = sk.diagnose(faults.on_summer_time(station, zone, sign))
    assert kinds(diagnosis) == ["summer_time"]
    assert cause in diagnosis.findings[0]
    changes = ["2023-03-26", "2023-10-29"] if latitude > 0 else ["2023-04-02", "2023-10-01"]
    error = diagnosis.clock_periods["start"][1:] - pd.to_datetime(changes, utc=True)
    assert error.abs().max() < pd.Timedelta(days=2)


def test_a_clock_that_jumps():
    diagnosis = sk.diagnose(faults.late(weather(20), 25, since="2023-05-08"))
    assert kinds(diagnosis) == ["clock_jump"]
    np.testing.assert_allclose(diagnosis.clock_periods["offset"] / MINUTE, [0, 25], atol=3)
    assert diagnosis.clock_offset == diagnosis.clock_periods["offset"].iloc[1]


@pytest.mark.parametrize(
    ("step", "factor", "unit"),
    [
        ("1min", 1e-3, "kW/m² (multiply by 1000)"),
        ("1h", 0.36, "J/cm² per row (multiply by 2.7778)"),
        ("1h", 3.6, "kJ/m² per row"),
        ("10min", 1 / 6, "Wh/m² per row (multiply by 6)"),
        ("1D", 0.0864, "MJ/m² per row"),
    ],
)
def test_wrong_units(step, factor, unit):
    station = weather(20, step)
    (finding,) = sk.diagnose(faults.remade(station, station.frame * factor)).findings
    assert finding.kind == "units"
    assert unit in finding


def test_one_column_in_other_units():
    frame = weather().frame
    (finding,) = sk.diagnose(
        faults.remade(weather(), frame.assign(dhi=frame["dhi"] / 1000))
    ).findings
    assert finding.startswith("dhi and ghi seem to have different units")


@pytest.mark.parametrize("column", ["ghi", "dhi", "dni"])
def test_a_stuck_sensor_is_flagged_row_by_row(column):
    start = int(weather().frame[column].argmax())
    diagnosis = sk.diagnose(faults.stuck(weather(), column, slice(start, start + 90)))
    assert kinds(diagnosis) == ["stuck_sensor"]
    assert np.flatnonzero(~diagnosis.passed).tolist() == list(range(start, start + 90))


def test_a_dead_sensor_is_stuck_but_a_coarse_one_is_not():
    station = weather()
    dead = station.frame["ghi"].mask(days_between(station, "2023-05-04", "2023-05-04"), 0.0)
    assert sk.diagnose(faults.remade(station, dead)).days["stuck_sensor"]["2023-05-04"]
    assert sk.diagnose(faults.remade(station, (station.frame / 5).round() * 5)).findings == []


@pytest.mark.parametrize("columns", [["dhi"], ["dni"], ["dhi", "dni"]])
def test_a_stalled_tracker_is_found_even_under_a_wrong_clock(columns):
    station = faults.only(weather(30, "10min"), "ghi", *columns)
    wrong = days_between(station, "2023-05-10", "2023-05-19")
    diagnosis = sk.diagnose(faults.late(faults.stalled(station, wrong), 180))
    assert kinds(diagnosis) == ["clock_offset", "stalled_tracker"]
    hidden, lit = ~diagnosis.clean.visible.to_numpy(), station.frame["ghi"].to_numpy() > 10
    assert hidden[wrong & lit].mean() > 0.75
    assert not hidden[~wrong & lit].any()


@pytest.mark.parametrize("band", [None, "cm121"])
def test_a_band_that_lets_half_the_beam_through(band):
    station = weather(30, "1h")
    frame, wrong = station.frame, days_between(station, "2023-05-10", "2023-05-19")
    reading = 0.88 * frame["dhi"] + 0.5 * (frame["ghi"] - frame["dhi"]) * wrong
    diagnosis = sk.diagnose(
        faults.remade(station, frame[["ghi"]].assign(dhi_band=reading), band=band)
    )
    assert kinds(diagnosis) == ["slipped_band"]
    days = diagnosis.days["slipped_band"]
    assert days.sum() == days["2023-05-10":"2023-05-19"].sum() >= 7


def test_order_zone_and_resolution_do_not_matter():
    station = faults.late(faults.stuck(weather(), "ghi", slice(500, 700)), 30)
    shuffled = station.frame.sample(frac=1, random_state=0).tz_convert("Asia/Tokyo")
    shuffled.index = shuffled.index.as_unit("s")
    first, second = sk.diagnose(station), sk.diagnose(faults.remade(station, shuffled))
    assert repr(first) == repr(second) == repr(pickle.loads(pickle.dumps(second)))
    assert second.passed.index.equals(shuffled.index)
    assert second.passed.sort_index().tolist() == first.passed.tolist()


def test_the_check_command_prints_the_findings(tmp_path, capsys):
    faults.late(weather(5), 20).frame.to_csv(tmp_path / "in.csv", index_label="time")
    main(["check", str(tmp_path / "in.csv"), "--latitude=46", "--longitude=11", "--label=end"])
    assert "The clock is 20 min" in capsys.readouterr().out


@pytest.mark.parametrize("columns", [["dhi"], ["dni"]])
def test_fort_hares_stalled_tracker(columns):
    days = sk.diagnose(faults.only(measured.station("FRH"), "ghi", *columns)).days[
        "stalled_tracker"
    ]
    assert days["2017-04-21":"2017-06-13"].all()
    assert days["2017-06-21":"2017-06-24"].all()
    # The tracker found the sun again during the morning of 25 June.
    assert days.sum() == days["2017-04-21":"2017-06-25"].sum()


@pytest.mark.parametrize("code", ["ABS", "ASP", "BUM", "MAL", "GOL", "POT", "WUE", "ZER", "BEH"])
def test_sound_measured_stations(code):
    station = measured.station(code)
    assert sk.diagnose(station).findings == []
    if station.step == MINUTE:
        assert abs(sk.diagnose(faults.late(station, -47)).clock_offset + 47 * MINUTE) < 5 * MINUTE


@pytest.mark.parametrize(("step", "tolerance"), [("10min", 1), ("1h", 2)])
@pytest.mark.parametrize("columns", [["ghi"], ["ghi", "dhi"]])
def test_a_planted_horizon_is_recovered(step, tolerance, columns):
    valley = faults.in_valley(weather(180, "10min", "2023-01-01"), RIDGES).resample(step)
    found = sk.estimate_horizon(faults.only(valley, *columns))
    seen = found[found.attrs["seen"]]
    assert len(seen) > 25
    assert (seen - np.interp(seen.index, RIDGES.index, RIDGES, period=360)).abs().mean() < tolerance


def test_open_ground_has_no_horizon():
    station = weather(180, "10min", "2023-01-01")
    assert station.site.with_horizon(sk.estimate_horizon(station)).sky_view_factor > 0.995


def test_a_horizon_needs_clear_days_and_short_rows():
    with pytest.raises(sk.InputError, match="hour or less"):
        sk.estimate_horizon(weather(20, "1D"))
    with pytest.raises(sk.InputError, match="No clear day"):
        sk.estimate_horizon(faults.remade(weather(), weather().frame / 1000))
    with pytest.warns(sk.DataWarning, match="clear days"):
        sk.estimate_horizon(weather(5))
