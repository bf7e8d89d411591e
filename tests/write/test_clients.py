"""The files and frames that we hand over, in the programs that take them."""

import functools

import numpy as np
import pandas as pd
import pvlib
import pytest
from write import weather

import skysplit as sk

HALF_AN_HOUR = pd.Timedelta("30min")


@functools.cache
def our_east_wall(sky="perez"):
    return sk.transpose(weather.station(), sk.Plane(90, 90), sky=sky)["poa_global"].sum() / 1000


def written(folder, name, **options):
    sk.write(weather.station(), folder / name, **options)
    return str(folder / name)


def test_a_model_chain_gives_our_east_wall():
    site = weather.SITE
    system = pvlib.pvsystem.PVSystem(
        surface_tilt=90,
        surface_azimuth=90,
        albedo=0.2,
        module_parameters={"pdc0": 1000, "gamma_pdc": -0.004},
        inverter_parameters={"pdc0": 1000},
        temperature_model_parameters={"a": -3.56, "b": -0.075, "deltaT": 3},
    )
    location = pvlib.location.Location(site.latitude, site.longitude, altitude=site.altitude)
    chain = pvlib.modelchain.ModelChain.with_pvwatts(system, location)
    results = chain.run_model(sk.to_pvlib(weather.station())).results
    assert results.total_irrad["poa_global"].sum() / 1000 == pytest.approx(
        our_east_wall(), rel=0.02
    )
    assert results.weather["wind_speed"].eq(2.5).all()


def test_pvlib_reads_an_epw_file_and_half_an_hour_would_show(tmp_path):
    rows, place = pvlib.iotools.read_epw(written(tmp_path, "site.epw"))
    assert (place["city"], place["TZ"], place["altitude"]) == ("Synthetic hill", -7, 1829)
    assert weather.east_wall(rows.shift(freq=HALF_AN_HOUR)) == pytest.approx(
        our_east_wall(), rel=0.02
    )
    assert weather.east_wall(rows) != pytest.approx(our_east_wall(), rel=0.08)
    np.testing.assert_allclose(rows["temp_air"], weather.frame()["temp_air"], atol=0.051)
    assert rows["atmospheric_pressure"].eq(81_200).all()
    assert rows["temp_dew"].eq(99.9).all()


def test_ladybug_gives_our_east_wall(tmp_path):
    wea = pytest.importorskip("ladybug.wea")
    total, *_ = wea.Wea.from_epw_file(written(tmp_path, "site.epw")).directional_irradiance(0, 90)
    assert total.total / 1000 == pytest.approx(our_east_wall("isotropic"), rel=0.02)


@pytest.mark.parametrize(("name", "format"), [("site.csv", "sam"), ("site.epw", None)])
def test_pvwatts_gives_our_east_wall(tmp_path, name, format):
    plant = pytest.importorskip("PySAM.Pvwattsv8").default("PVWattsNone")
    plant.SolarResource.assign(
        {"solar_resource_file": written(tmp_path, name, format=format), "use_wf_albedo": 0}
    )
    plant.SolarResource.albedo = [0.2] * 12
    # A roof mount has no rows that shade each other.
    plant.SystemDesign.assign({"tilt": 90, "azimuth": 90, "array_type": 1})
    plant.execute()
    assert sum(plant.Outputs.poa) / 1000 == pytest.approx(our_east_wall(), rel=0.02)
    np.testing.assert_allclose(plant.Outputs.tamb, weather.frame()["temp_air"], atol=0.051)


def test_pvsyst_rows_are_stamped_at_their_start(tmp_path):
    path = written(tmp_path, "site.csv", format="pvsyst")
    head = pd.read_csv(path, names=["tag", "value"], nrows=9, index_col=0)["value"]
    assert (head.index[0], head["#Time Zone"], head["#Time step"]) == (
        "#Meteo hourly data",
        "-7",
        "Hour",
    )
    rows = pd.read_csv(path, skiprows=[*range(9), 10]).rename(columns=str.lower)
    starts = pd.DatetimeIndex(pd.to_datetime(rows.iloc[:, :5])).tz_localize("Etc/GMT+7")
    wall = weather.east_wall(rows.set_axis(starts + HALF_AN_HOUR))
    assert wall == pytest.approx(our_east_wall(), rel=0.02)


def test_pvlib_is_told_of_weather_that_it_will_assume():
    with pytest.warns(sk.DataWarning, match="no temp_air, so pvlib will assume 20"):
        frame = sk.to_pvlib(weather.station(weather.frame()[["ghi"]]))
    assert list(frame.columns) == ["ghi", "dhi", "dni"]
    assert frame.index.equals(weather.frame().index - HALF_AN_HOUR)


def test_days_reach_pvlib_as_hours():
    days = weather.station().resample("1D")
    frame = sk.to_pvlib(days)
    assert len(frame) == 8760
    assert frame["ghi"].mean() == pytest.approx(days.frame["ghi"].mean())
