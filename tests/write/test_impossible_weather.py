import numpy as np
import pvlib
import pytest

import skysplit as sk


def station_with(**weather):
    sound = sk.datasets.synthetic(start="2021-06-01", days=3)
    usual = {"temp_air": 15.0, "wind_speed": 2.0, "relative_humidity": 50.0}
    return sk.Station(sound.frame.assign(**usual | weather), sound.site, label=sound.label)


@pytest.mark.parametrize(
    ("name", "value"),
    [("temp_air", 288.0), ("wind_speed", -999.0), ("albedo", 20.0), ("relative_humidity", 0.5)],
)
def test_weather_in_another_unit_does_not_reach_pvlib(name, value):
    with pytest.warns(sk.DataWarning) as caught:
        weather = sk.to_pvlib(station_with(**{name: value}))
    assert name not in weather
    assert "as missing" in str(caught[0].message)


def test_a_code_is_written_as_missing(tmp_path):
    station = station_with(temp_air=np.where(np.arange(72) == 36, -9999.0, 15.0))
    with pytest.warns(sk.DataWarning):
        sk.write(station, tmp_path / "site.epw")
    assert set(pvlib.iotools.read_epw(tmp_path / "site.epw")[0]["temp_air"]) == {15.0, 99.9}
