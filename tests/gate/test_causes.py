"""Each kind of fault brings one warning that names it, and sound data brings none."""

import functools
import warnings

import measured
import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk
from skysplit._station import gate
from skysplit._station.station import record_of

ALPS, SYDNEY = (46.0, 11.0), (-34.0, 151.0)


@functools.cache
def sky(days=30, start="2023-02-01", place=ALPS):
    """Synthetic 10-minute weather on pvlib's sun, labelled by start, with the sun's angles."""
    stamps = pd.date_range(start, periods=144 * days, freq="10min", tz="UTC")
    sun = pvlib.solarposition.ephemeris(stamps + pd.Timedelta("5min"), *place).set_axis(stamps)
    clear = pvlib.clearsky.simplified_solis(sun["apparent_elevation"])
    knots = np.random.default_rng(1).random(4 * days)
    spells = np.interp(np.linspace(0, 1, len(stamps)), np.linspace(0, 1, 4 * days), knots)
    cloud = np.clip((spells - 0.5) * 5, 0, 0.97)
    beam = (clear["ghi"] - clear["dhi"]).clip(lower=0)
    dhi = clear["dhi"] + 0.25 * beam * cloud
    parts = {"ghi": dhi + beam * (1 - cloud), "dhi": dhi, "dni": clear["dni"] * (1 - cloud)}
    return pd.DataFrame(parts).join(sun[["zenith", "azimuth"]])


def means(step="1h", columns="ghi", **options):
    return sky(**options)[columns].resample(step).mean()


def said(data, place=ALPS, **options):
    """The messages of `separate`'s warnings about the data."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sk.separate(data, sk.Site(*place, climate="C"), **{"label": "start", **options})
    return [str(each.message) for each in caught if each.category is sk.DataWarning]


def examined(data, place=ALPS, **options):
    station = sk.Station(data, sk.Site(*place, climate="C"), **{"label": "start", **options})
    return gate.examine(record_of(station))


def tilted(tilt, azimuth, **options):
    fine = sky(**options)
    angles_and_parts = (fine[name] for name in ("zenith", "azimuth", "dni", "ghi", "dhi"))
    poa = pvlib.irradiance.get_total_irradiance(tilt, azimuth, *angles_and_parts)["poa_global"]
    return poa.resample("1h").mean()


@pytest.mark.parametrize("step", ["10min", "1h", "3h", "6h", "1D", "MS"])
@pytest.mark.parametrize("place", [ALPS, SYDNEY, (2.0, -179.0), (78.0, 15.0), (-90.0, 0.0)])
def test_a_sound_year_passes_in_silence(step, place):
    assert (
        said(means(step, ["ghi", "dhi", "dni"], days=365, start="2023", place=place), place) == []
    )


@pytest.mark.parametrize(("label", "cure"), [("end", "start"), ("center", "start")])
def test_a_wrong_label_shows_in_a_month_of_hours(label, cure):
    [message] = said(means(), label=label)
    assert f"Pass label={cure!r}" in message


def test_closure_tells_half_an_hour_in_one_day():
    day = means("1h", ["ghi", "dhi", "dni"]).loc["2023-02-03"]
    assert day["dni"].max() > 500
    [verdict] = examined(day, label="center").verdicts
    assert (verdict.kind, verdict.label, verdict.firm) == ("label", "start", True)
    assert verdict.offset == pytest.approx(1800, abs=300)
    assert examined(day).verdicts == ()


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    hours=st.integers(-11, 11).filter(lambda hours: abs(hours) > 1),
    unit=st.sampled_from([("W/m2", 1), ("kW/m2", 1e-3), ("J/m2", 3600)]),
    place=st.sampled_from([ALPS, SYDNEY]),
)
def test_a_wrong_zone_and_a_wrong_unit_are_two_causes_and_erase_nothing(hours, unit, place):
    found = examined(means(place=place).shift(hours, "h") * unit[1], place)
    assert found.kinds == ["clock_offset"] + ["units"] * (unit[1] != 1)
    assert found.verdicts[0].offset == pytest.approx(-3600 * hours, abs=600)
    assert found.verdicts[-1].unit == (None if unit[1] == 1 else unit[0])
    assert found.impossible == {}


def test_a_wrong_zone_shows_in_rows_too_long_to_time_the_dawn():
    [verdict] = examined(means("6h").shift(6, "h")).verdicts
    assert verdict.offset == pytest.approx(-6 * 3600, abs=3600)


def test_summer_time_is_found_though_only_a_few_days_are_sampled():
    ghi = means(days=365, start="2023")
    local = ghi.tz_convert("Europe/Rome").tz_localize(None)
    [message] = said(local[~local.index.duplicated()], tz="UTC+1")
    assert "follows summer time" in message


@pytest.mark.parametrize(
    ("step", "per_watt", "unit"),
    [
        ("10min", 1e-3, "kW/m2"),
        ("30min", 0.5, "Wh/m2"),
        ("1h", 0.36, "J/cm2"),
        ("1h", 3.6, "kJ/m2"),
        ("6h", 21600, "J/m2"),
        ("1D", 0.0864, "MJ/m2"),
        ("1D", 0.024, "kWh/m2"),
        ("1D", 8.64, "J/cm2"),
        ("1D", 86400 / 41840, "langley"),
        ("MS", 0.024, "kWh/m2/day"),
    ],
)
def test_a_wrong_unit_is_named_and_its_cure_works(step, per_watt, unit):
    values = means(step, days=365, start="2023") * per_watt
    [message] = said(values)
    assert f"Pass units={unit!r}" in message
    assert said(values, units=unit) == []


def test_monthly_kilowatt_hours_and_months_stamped_at_their_end():
    greensboro = sk.datasets.greensboro()
    ghi, place = greensboro.frame["ghi"], (36.1, -79.95)
    months = pd.Series(
        ghi.groupby(ghi.index.month).mean().to_numpy(),
        pd.date_range("2023", periods=12, freq="MS", tz="UTC"),
    )
    assert said(months, place) == []
    [message] = said(months * months.index.days_in_month * 0.024, place)
    assert "units='kWh/m2'" in message
    [message] = said(months.shift(freq="MS"), place)
    assert "label='end'" in message


def test_monthly_kilowatt_hours_in_a_desert_that_the_climate_map_misses():
    altiplano = (-24.0, -69.0)
    clear = pvlib.clearsky.haurwitz(sky(365, "2023", altiplano)["zenith"])["ghi"]
    months = clear.resample("MS").mean()
    assert said(months, altiplano) == []
    [message] = said(months * months.index.days_in_month * 0.024, altiplano)
    assert "units='kWh/m2'" in message


def test_a_declared_unit_that_is_stale():
    [message] = said(means(), units="J m-2")
    assert "does not look like J m-2" in message
    assert "Pass units='W/m2'" in message


def test_daily_means_over_the_daylight_alone():
    fine = sky(365, "2023")
    assert examined(fine["ghi"][fine["zenith"] < 90].resample("1D").mean()).kinds == [
        "daylight_mean"
    ]


@pytest.mark.parametrize(
    ("step", "start", "days"), [("1h", "2023-06", 7), ("1h", "2023-12", 7), ("1D", "2023", 365)]
)
def test_a_latitude_of_the_wrong_sign(step, start, days):
    [message] = said(means(step, days=days, start=start, place=SYDNEY), (34.0, 151.0))
    assert "latitude of -34" in message


@pytest.mark.parametrize(("azimuth", "facing"), [(180, "south"), (90, "east"), (225, "south-west")])
def test_a_tilted_sensor_is_named_unless_it_is_declared(azimuth, facing):
    [message] = said(tilted(30, azimuth))
    assert "tilted" in message
    assert f"to the {facing}." in message
    assert said(tilted(30, azimuth), plane=sk.Plane(30, azimuth)) == []


def test_a_declared_tilted_sensor_is_still_timed():
    [message] = said(tilted(30, 180).shift(3, "h"), plane=sk.Plane(30, 180))
    assert "ahead of the sun" in message


@pytest.mark.parametrize("columns", [["ghi"], ["ghi", "dhi"]])
def test_a_direct_column_on_the_horizontal(columns):
    hours = means("1h", ["ghi", "dhi"])
    [message] = said(hours[columns].assign(dni=hours["ghi"] - hours["dhi"]))
    assert "on the horizontal" in message


@pytest.mark.parametrize(("kind", "restart"), [("sum", "1D"), ("sum", "6h"), ("mean", "6h")])
@pytest.mark.parametrize("place", [ALPS, SYDNEY])
def test_running_values_are_named_and_the_cure_works(kind, restart, place):
    ghi = means(place=place)
    runs = ghi.groupby(ghi.index.floor(restart))
    running = runs.cumsum() / (runs.cumcount() + 1 if kind == "mean" else 1)
    [message] = said(running, place)
    assert f"accumulated={kind!r}" in message
    assert (f"restart={restart!r}" in message) == (restart != "1D")
    assert said(running, place, accumulated=kind, restart=restart) == []


def test_a_steady_series_is_only_said_to_have_light_at_night_and_is_kept():
    steady = pd.Series(500.0, means().index)
    found = examined(steady)
    assert (found.kinds, found.impossible) == (["night_light"], {})


def test_a_step_that_grows():
    forecast = pd.concat([means()[:120], means("3h")[40:70]])
    [message] = said(forecast)
    assert "from 1h to 3h" in message
    assert said(pd.concat([means()[:120], means()[120:240:3]]), step="1h") == []


def test_longer_rows_are_not_also_blamed_on_the_clock():
    forecast = pd.concat([means(place=SYDNEY)[:120], means("3h", place=SYDNEY)[40:120]])
    [message] = said(forecast, SYDNEY)
    assert "from 1h to 3h" in message


@pytest.mark.parametrize("minutes", [-30, 30])
def test_half_an_hour_shows_in_a_fortnight_of_hourly_instants(minutes):
    instants = sky(14)["ghi"].shift(5, "min")[::6]
    assert said(instants, label="instant") == []
    [message] = said(instants.shift(minutes, "min"), label="instant")
    assert "The label looks wrong" in message


@pytest.mark.parametrize(
    ("later", "label"), [("12h", "center"), ("23h59min", "end"), ("24h", "end")]
)
def test_days_that_are_not_stamped_at_their_start(later, label):
    days = means("1D", days=365, start="2023").shift(freq=later)
    [message] = said(days, label=None)
    assert f"Pass label={label!r}" in message
    assert said(days, label=label) == []


def test_an_odd_fortnight_in_a_typical_year_is_no_jump_and_hides_no_label():
    station = sk.datasets.greensboro()
    assert gate.examine(record_of(station), thorough=True).verdicts == ()
    [verdict] = examined(station.frame["ghi"], (36.1, -79.95)).verdicts
    assert (verdict.kind, verdict.label) == ("label", "end")


@pytest.mark.parametrize("code", ["ASP", "DKA", "POT", "ZER", "BEH", "BLA", "SPO"])
def test_sound_measured_stations(code):
    assert gate.examine(record_of(measured.station(code)), ["ghi"]).verdicts == ()
