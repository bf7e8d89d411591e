"""The less usual forms of known formats, from synthetic rows."""

import json

import pandas as pd
import pytest
from read.tables import read_format
from read.test_formats import SITE, lines
from read.test_providers import power, pvgis_series, solargis

import skysplit as sk

AT_SITE = {"site": SITE}
LOCAL = {"site": SITE, "tz": "UTC+1"}


def pvsyst(*facts, names="GHI", hours=(12, 13), minute=0, latitude=50):
    place = (f"#Latitude;{latitude}", "#Longitude;8", "#Altitude;100", "#Time Zone;1")
    rows = (f"2024;6;15;{hour};{minute};600;2" for hour in hours)
    table = (f"Year;Month;Day;Hour;Minute;{names};Pw", ";;;;;W/m2;cm", *rows)
    return lines("#Meteo hourly data", *place, *facts, *table)


def power_json(values):
    return json.dumps(
        {
            "geometry": {"coordinates": [8, 50, 100]},
            "properties": {"parameter": {"ALLSKY_SFC_SW_DWN": values}},
            "parameters": {"ALLSKY_SFC_SW_DWN": {"units": "kW-hr/m^2/day"}},
        }
    )


def toa5(names, units, values):
    rows = (f"2024-06-15 {hour}:00:00,1,{values}" for hour in (12, 13))
    return lines("TOA5,Some Place,CR1000", f"TIMESTAMP,RECORD,{names}", f"TS,RN,{units}", *rows)


WATER = {"ghi": 600, "precipitable_water": 2}
# The file, the arguments, and then the first row's stamp in UTC, its label and its values.
CASES = {
    "pvsyst in UT": (pvsyst("#Time reference;UT"), {}, "2024-06-15 12:00", "start", WATER),
    "pvsyst in UT+2": (pvsyst("#Time reference;UT+2"), {}, "2024-06-15 10:00", "start", WATER),
    "pvsyst with hours from 1": (
        pvsyst(hours=(23, 24), minute=30),
        *({}, "2024-06-15 21:30", "center", WATER),
    ),
    "pvgis from ERA5": (
        pvgis_series(0, "G(i)", "600").replace("SARAH3", "ERA5"),
        *({}, "2024-06-15 12:10", "center", {"ghi": 600}),
    ),
    "pvgis with names in words": (
        lines(
            "Latitude: 50.000",
            "Longitude: 8.000",
            "Date&Time (UTC),Global horizontal irradiance (W/m2),Air pressure (Pa)",
            *(f"01/06/2024 {hour}:00,600,99000" for hour in (12, 13)),
        ),
        *({}, "2024-06-01 12:00", "instant", {"ghi": 600, "pressure": 99_000}),
    ),
    "power between spaces": (
        power("UTC", "(Wh/m^2)", "YEAR MO DY HR ALLSKY_SFC_SW_DWN", "2024 6 15 12 600")
        + "2024 6 15 13 600",
        *({}, "2024-06-15 12:00", "start", {"ghi": 600}),
    ),
    "power days without a time standard": (
        power_json({"20240615": 6, "20240616": 6}),
        *({}, "2024-06-14 23:00", "start", {"ghi": 250}),
    ),
    "power climatology": (
        power_json({"JAN": 6, "FEB": 6, "MAR": 6, "ANN": 6}),
        *({"tz": "UTC"}, "1990-01-01", "start", {"ghi": 250}),
    ),
    "solargis quarters at their ends": (
        solargis("", "W/m2", "Date;Time;GHI", "15.06.2024;12:00;600", "15.06.2024;12:15;600"),
        *({}, "2024-06-15 11:00", "end", {"ghi": 600}),
    ),
    "open-meteo instants beside a tilted mean": (
        lines(
            "time,temperature_2m (°C),shortwave_radiation_instant,global_tilted_irradiance",
            *(f"2024-06-15T{hour}:00,20,600,700" for hour in (12, 13)),
        ),
        *(LOCAL, "2024-06-15 11:00", "instant", {"ghi": 600, "temp_air": 20}),
    ),
    "solcast with two winds": (
        lines(
            "ghi,wind_speed_100m,wind_speed_10m,period_end,period",
            *(f"600,7,3,2024-06-15T{hour}:00:00Z,PT60M" for hour in (12, 13)),
        ),
        *(AT_SITE, "2024-06-15 12:00", "end", {"ghi": 600, "wind_speed": 3}),
    ),
    "ameriflux with an empty sensor": (
        lines(
            "# Site: none",
            "",
            "TIMESTAMP_END,SW_IN,SW_IN_1_1_1,PA",
            *(f"20240615{hour}00,-9999,600,99" for hour in (12, 13)),
        ),
        *(LOCAL, "2024-06-15 11:00", "end", {"ghi": 600, "pressure": 99_000}),
    ),
    "cimis months": (
        lines(
            "Stn Id,CIMIS Region,Month Year,Avg Sol Rad (W/sq.m)",
            *(f"1,Some Valley,{month} 2024,250" for month in ("Jun", "Jul")),
        ),
        *(AT_SITE, "2024-06-01 08:00", "start", {"ghi": 250}),
    ),
    "jma with the wind's direction": (
        lines(
            "年月日時,日射量(MJ/㎡),風速(m/s),風速(m/s)",
            ",,,風向",
            "2024/6/15 21:00:00,2.16,3,南南西",
            "2024/6/15 22:00:00,2.16,0,静穏",
        ),
        AT_SITE,
        *("2024-06-15 12:00", "end", {"ghi": 600, "wind_speed": 3, "wind_direction": 202.5}),
    ),
    "knmi as json": (
        json.dumps(
            [
                {"station_code": 1, "date": "2024-06-15T00:00:00.000Z", "hour": hour, "Q": 216}
                for hour in (12, 13)
            ]
        ),
        *(AT_SITE, "2024-06-15 12:00", "end", {"ghi": 600}),
    ),
    "toa5 with a sum alone": (
        toa5("SlrMJ_Tot,WindDir_D1_WVT", "MJ/m^2,Deg", "2.16,200"),
        *(LOCAL, "2024-06-15 11:00", "end", {"ghi": 600, "wind_direction": 200}),
    ),
    "toa5 with a flux beside its sum": (
        toa5("SlrTF_MJ_Tot,SlrFD_W_Avg", "MJ/m^2,W/m^2", "2.2,600"),
        *(LOCAL, "2024-06-15 11:00", "end", {"ghi": 600}),
    ),
    "daymet": (
        lines("year,yday,dayl (s),srad (W/m^2)", "2024,167,57600,375", "2024,168,57600,375"),
        *(LOCAL, "2024-06-14 23:00", "start", {"ghi": 250}),
    ),
    "dssat": (
        lines(
            "@ INSI      LAT     LONG  ELEV   TAV",
            "  SOME   50.000    8.000   100   9.0",
            "@DATE  SRAD  TMAX  WIND",
            *(f"24{day}  21.6  25.0 146.9" for day in (167, 168)),
        ),
        *({"tz": "UTC"}, "2024-06-15", "start", {"ghi": 250}),
    ),
    "a stamp named by one sentence": (
        lines(
            "Year Month Day Hours Minutes in YYYY,MM,DD,HH24,MI format in Local time,GHI",
            *(f"2024,06,15,12,0{minute},600" for minute in (1, 2)),
        ),
        *(LOCAL | {"label": "end"}, "2024-06-15 11:01", "end", {"ghi": 600}),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_dialect(name):
    content, given, stamp, label, values = CASES[name]
    station = read_format(content, **given)
    assert station.frame.index[0] == pd.Timestamp(stamp, tz="UTC")
    assert station.label == label
    assert station.frame.iloc[0].to_dict() == pytest.approx(values)
    assert (station.site.latitude, station.site.longitude) == (50, 8)


@pytest.mark.parametrize(("latitude", "azimuth"), [(50, 150), (-30, 30)])
def test_pvsyst_counts_its_azimuth_from_the_equator_to_the_west(latitude, azimuth):
    content = pvsyst("#Plane tilt;20", "#Plane Azimuth;-30", names="GPI", latitude=latitude)
    assert read_format(content).plane == sk.Plane(20, azimuth)


def test_a_blank_row_does_not_end_open_meteos_hours():
    place = ("latitude,longitude,elevation,utc_offset_seconds", "50,8,100,0", "")
    hours = ("time,shortwave_radiation (W/m²)", "2024-06-15T12:00,600", ",", "2024-06-15T13:00,610")
    assert read_format(lines(*place, *hours)).frame["ghi"].tolist() == [600, 610]


def test_rows_that_were_saved_as_single_cells():
    quoted = lines(*(f'"{line}"' for line in pvsyst().splitlines()))
    assert read_format(quoted).frame["ghi"].tolist() == [600, 600]


def test_solargis_states_its_plane():
    legend = "\n#GTI - Global tilted [W/m2] (fixed inclination: 25 deg. azimuth: 170 deg.)"
    rows = (f"15.06.2024;{hour}:30;600;700" for hour in (12, 13))
    content = solargis(legend, "W/m2", "Date;Time;GHI;GTI", *rows)
    assert read_format(content).plane == sk.Plane(25, 170)


def test_powers_hours_may_be_on_either_of_its_clocks():
    with pytest.raises(sk.InputError, match="tz="):
        read_format(power_json({"2024061512": 6, "2024061513": 6}))


def test_a_stray_quote_among_names_between_spaces():
    content = CASES["dssat"][0].replace("@DATE", '@DATE "')
    assert read_format(content, tz="UTC").frame["ghi"].tolist() == pytest.approx([250, 250])


def test_an_impossible_length_of_day_gives_no_value():
    content = CASES["daymet"][0].replace("167,57600", "167,-9999")
    assert read_format(content, **LOCAL).frame["ghi"].isna().tolist() == [True, False]
