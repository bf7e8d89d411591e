"""The weather comes in pvlib's units or not at all, and other columns come on request."""

import numpy as np
import pytest
from read.tables import CLEAN, assert_same, read, says, text

import skysplit as sk


def with_columns(columns, **arguments):
    frame = CLEAN.assign(**{f"c{i}": value for i, value in enumerate(columns.values())})
    return read(text(frame, head=",".join(["time,ghi,dhi", *columns])), **arguments)


@pytest.mark.parametrize(
    ("name", "written", "quantity", "value"),
    [
        ("Air Temp (F)", 68, "temp_air", 20),
        ("Temp - °C", 20, "temp_air", 20),
        ("Tair [K]", 293.15, "temp_air", 20),
        ("AirTC_Avg", 20, "temp_air", 20),
        ("Tower Dry Bulb Temp [deg C]", 20, "temp_air", 20),
        ("temperature_2m (Â°C)", 20, "temp_air", 20),
        ("temp_air", 41, "temp_air", 41),
        ("Dew Point (°F)", 50, "temp_dew", 10),
        ("Rel Hum (%)", 60, "relative_humidity", 60),
        ("RH", 60, "relative_humidity", 60),
        ("Wind Speed (mph)", 10, "wind_speed", 4.4704),
        ("wind speed km/h", 36, "wind_speed", 10),
        ("WS_ms_Avg", 3, "wind_speed", 3),
        ("Avg Wind Speed @ 19ft [m/s]", 3, "wind_speed", 3),
        ("Wind Dir", "WSW", "wind_direction", 247.5),
        ("Albedo [%]", 20, "albedo", 0.2),
        ("Pressure (inHg)", 29, "pressure", 98_205.3),
        ("Pressure (mmHg)", 740, "pressure", 98_658.6),
        ("BP_mbar", 985, "pressure", 98_500),
        ("Pressure", 98.5, "pressure", 98_500),
    ],
)
def test_names_and_units(name, written, quantity, value):
    frame = with_columns({name: written}).frame
    assert list(frame) == ["ghi", "dhi", quantity]
    np.testing.assert_allclose(frame[quantity], value, rtol=1e-6)


@pytest.mark.parametrize(
    "columns",
    [
        {"Pressure": 30.4},
        {"Pressure": 760},
        {"Temperature": 48},
        {"Temperature": 70, "Wind Speed": 5, "Dew point": 30},
        {"Temperature": 20, "Pressure": 30.1},
        {"Humidity": 0.6},
        {"Velocidad viento": 9},
        {"Wind speed (Beaufort)": 3},
    ],
    ids=str,
)
def test_a_unit_in_doubt_is_not_guessed(columns):
    station = with_columns(columns)
    assert_same(station)
    assert says(station, "units={")


@pytest.mark.parametrize(
    "name",
    [
        "Module temperature",
        "Soil Temp (F)",
        "Max Wind Speed",
        "Inside Temp - °C",
        "RH flag",
        "Tmax",
    ],
)
def test_lookalikes_are_not_weather(name):
    assert_same(with_columns({name: 20}))


def test_the_user_gives_the_unit():
    units = {"pressure": "inHg", "temp_air": "degF"}
    row = with_columns({"Pressure": 29, "Temperature": 50}, units=units).frame.iloc[0]
    assert row[[*units]].tolist() == pytest.approx([98_205.3, 10])
    content = text(CLEAN.assign(baro=30.4), "time,ghi,dhi,Baro")
    with pytest.warns(sk.DataWarning, match="units="):
        assert_same(read(content, columns={"pressure": "Baro"}))


def test_faults_in_the_weather_do_not_stop_the_reading():
    winds = [3, "calm", 999, *[3] * 45]
    frame = with_columns({"Wind speed (m/s)": winds}).frame
    assert frame["wind_speed"].isna().tolist()[:4] == [False, True, True, False]


def test_other_columns_on_request():
    content = text(CLEAN.assign(a=7.5, b="ok", c=-9999), "time,ghi,dhi,UV [W/m2],Remark,Soil")
    assert_same(read(content))
    assert_same(read(content, keep="UV"), CLEAN.assign(**{"UV [W/m2]": 7.5}))
    assert_same(read(content, keep=True), CLEAN.assign(**{"UV [W/m2]": 7.5, "Soil": np.nan}))
    assert_same(read(content, columns={"uv": 3}), CLEAN.assign(uv=7.5))


@pytest.mark.parametrize(
    "name",
    [
        "Temperature (soil) [C]",
        "Temperature (max) [C]",
        "RH min (%)",
        "Wind speed (gust) [m/s]",
        "Wind speed 100m (m/s)",
        "Pressure (sea level) [hPa]",
    ],
)
def test_a_namesake_of_the_weather_is_not_taken_for_it(name):
    content = text(CLEAN.assign(other=1000 if "hPa" in name else 9), f"time,ghi,dhi,{name}")
    assert list(read(content).frame) == ["ghi", "dhi"]


@pytest.mark.parametrize("name", ["TemperatureF", "°F Air Temperature"])
def test_a_unit_without_brackets(name):
    content = text(CLEAN.assign(other=68), f"time,ghi,dhi,{name}")
    assert read(content).frame["temp_air"].iloc[0] == pytest.approx(20)


@pytest.mark.parametrize(("written", "pascals"), [(790, 79_000), (592, None)], ids=["hPa", "mmHg"])
def test_the_terrain_tells_hectopascals_from_millimetres(written, pascals):
    on_a_plateau = sk.Site(40.5, -108.5)  # at some 2,000 m, which the site does not say
    content = text(CLEAN.assign(pressure=written), "time,ghi,dhi,Pressure")
    assert read(content, site=on_a_plateau).frame.iloc[0].get("pressure") == pascals
