"""Satellite products, farm networks and simulation programs, from synthetic rows."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from read.tables import read_format, says
from read.test_formats import ALL, FORMATS, SITE, epw, lines

import skysplit as sk

HOURS = (12, 13, 14)
DAYS = (15, 16, 17)
LOCAL = {"site": SITE, "tz": "UTC+1"}


def power(standard, legend, *table):
    return lines(
        "-BEGIN HEADER-",
        "NASA/POWER Source Native Resolution Data",
        f"Dates (month/day/year): 06/15/2024 through 06/17/2024 in {standard}",
        "Location: Latitude  50.0   Longitude 8.0",
        "Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 100.0 meters",
        "Parameter(s):",
        f"ALLSKY_SFC_SW_DWN     CERES SYN1deg All Sky Shortwave Irradiance {legend}",
        "T2M                   MERRA-2 Temperature at 2 Meters (C)",
        "-END HEADER-",
        *table,
    )


def solargis(time, unit, *table):
    return lines(
        "#File type: Solargis_TS",
        "#Latitude: 50.000000",
        "#Longitude: 8.000000",
        "#Elevation: 100.0 m a.s.l.",
        "#Columns:",
        "#Date - Date of measurement, format DD.MM.YYYY",
        f"#Time - Time of measurement, time reference UTC+1, {time}",
        f"#GHI - Global horizontal irradiation [{unit}], no data value -9",
        f"#DIF - Diffuse horizontal irradiation [{unit}], no data value -9",
        "#TEMP - Air temperature at 2 m [deg. C], no data value -99",
        "#PWAT - Precipitable water [kg/m2]",
        "#Data:",
        *table,
    )


def pvgis_series(slope, names, values):
    return lines(
        "Latitude (decimal degrees):\t50.000",
        "Longitude (decimal degrees):\t8.000",
        "Elevation (m):\t100",
        "Radiation database:\tPVGIS-SARAH3",
        "",
        f"Slope: {slope} deg. ",
        "Azimuth: -10 deg. ",
        f"time,{names},H_sun,Int",
        *(f"20240615:{hour}10,{values},60.0,0.0" for hour in HOURS),
    )


def jma(names, *rows):
    head = (
        "ダウンロードした時刻：2024/07/01 10:00:00",
        "",
        ",某所,某所,某所",
        names,
        ",,品質情報,",
    )
    return lines(*head, *rows).encode("cp932")


def midas(*rows):
    return lines(
        "Conventions,G,BADC-CSV,1",
        "location,G,50.0,8.0",
        "height,G,100,m",
        "long_name,glbl_irad_amt,Global solar irradiation amount,KJ/m2",
        "data",
        "ob_end_time,ob_hour_count,glbl_irad_amt,glbl_irad_amt_q,difu_irad_amt,direct_irad",
        *rows,
        "end data",
    )


METEO_TITLES = (
    "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation",
    "50.0,8.0,100.0,7200,Europe/Berlin,GMT+2",
    "",
)
SOLARANYWHERE = '0,Some Place,NA,1,50.0,8.0,100,"Type: Timeseries / Averaging Method: {} of Period"'
DAVIS = (
    "\t\tTemp\tHi\tOut\tWind\tWind\tSolar\tSolar\tHi Solar\tIn",
    "Date\tTime\tOut\tTemp\tHum\tSpeed\tDir\tRad.\tEnergy\tRad.\tHum",
    *(f"6/15/24\t{hour}:00 p\t20.0\t21.0\t60\t9.7\tSW\t600\t51.60\t700\t40" for hour in (1, 2, 3)),
)
DAVIS_VALUES = {"ghi": 600, "temp_air": 20, "relative_humidity": 60, "wind_direction": 225}

# The content, the arguments, then the first row's stamp in UTC, the label and the values.
MODELLED = {
    "power hours": (
        power(
            "LST",
            "(MJ/hr)",
            "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,T2M",
            *(f"2024,6,15,{h},2.16,20" for h in HOURS),
        ),
        *({}, "2024-06-15 11:00", "start", {"ghi": 600, "temp_air": 20}),
    ),
    "power days": (
        power(
            "UTC", "(kW-hr/m^2/day)", "YEAR,DOY,ALLSKY_SFC_SW_DWN", "2024,167,6.0", "2024,168,-999"
        ),
        *({}, "2024-06-15", "start", {"ghi": 250}),
    ),
    "power months": (
        power(
            *(
                "UTC",
                "(MJ/m^2/day)",
                "PARAMETER,YEAR,JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN",
            ),
            "ALLSKY_SFC_SW_DWN,2024,2.592,5,9,14,18,20,19,16,11,6,3,2,10",
            "T2M,2024,1,2,5,9,14,17,19,18,14,10,5,2,10",
        ),
        *({}, "2024-01-01", "start", {"ghi": 30, "temp_air": 1}),
    ),
    "power json": (
        json.dumps(
            {
                "geometry": {"type": "Point", "coordinates": [8.0, 50.0, 100.0]},
                "properties": {
                    "parameter": {
                        "ALLSKY_SFC_SW_DWN": {"202311": 0.72, "202312": 0.6, "202313": 3.0}
                    }
                },
                "header": {"time_standard": "UTC"},
                "parameters": {"ALLSKY_SFC_SW_DWN": {"units": "kW-hr/m^2/day"}},
            }
        ),
        *({}, "2023-11-01", "start", {"ghi": 30}),
    ),
    "open-meteo with hours and days": (
        lines(
            *METEO_TITLES,
            "time,temperature_2m (°F),wind_speed_10m (km/h),shortwave_radiation (W/m²)",
            *(f"2024-06-15T{hour}:00,68,36,600" for hour in HOURS),
            "",
            "time,shortwave_radiation_sum (MJ/m²)",
            "2024-06-15,21.6",
        ),
        *({}, "2024-06-15 10:00", "end", {"ghi": 600, "temp_air": 20, "wind_speed": 10}),
    ),
    "open-meteo days": (
        lines(
            *METEO_TITLES,
            "time,shortwave_radiation_sum (MJ/m²)",
            *(f"2024-06-{d},21.6" for d in DAYS),
        ),
        *({}, "2024-06-14 22:00", "start", {"ghi": 250}),
    ),
    "open-meteo json": (
        json.dumps(
            {
                **{"latitude": 50.0, "longitude": 8.0, "utc_offset_seconds": 7200},
                **{"timezone": "Europe/Berlin", "elevation": 100.0},
                "hourly_units": {"time": "iso8601", "shortwave_radiation_instant": "W/m²"},
                "hourly": {
                    "time": [f"2024-01-15T{hour}:00" for hour in HOURS],
                    "shortwave_radiation_instant": [200, None, 200],
                },
            }
        ),
        *({}, "2024-01-15 10:00", "instant", {"ghi": 200}),
    ),
    "solargis": (
        solargis(
            *("time step 60 min", "Wh/m2", "Date;Time;GHI;DIF;flagR;TEMP;PWAT"),
            *(f"05.06.2024;{hour}:30;600;-9;1;-9;20" for hour in HOURS),
        ),
        *({}, "2024-06-05 11:30", "center"),
        {"ghi": 600, "dhi": np.nan, "temp_air": -9, "precipitable_water": 2},
    ),
    "solargis typical year": (
        solargis("time format HH:MM", "Wh/m2", "Day;Time;GHI", *(f"166;{h}:30;600" for h in HOURS)),
        *({}, "1990-06-15 11:30", "center", {"ghi": 600}),
    ),
    "solaranywhere": (
        lines(
            SOLARANYWHERE.format("Middle"),
            "ObservationTime(LST),Global Horizontal Irradiance (GHI) W/m2,ObservationTime(GMT)",
            *(f"06/05/2024 {hour}:30,600,06/05/2024 {hour - 1}:30" for hour in HOURS),
        ),
        *({}, "2024-06-05 11:30", "center", {"ghi": 600}),
    ),
    "solcast": (
        lines(
            "PeriodEnd,PeriodStart,Period,Dhi,Dni,Ebh,Ghi,PrecipitableWater,SurfacePressure",
            *(
                f"2024-06-15T{h + 1}:00:00Z,2024-06-15T{h}:00:00Z,PT60M,150,500,450,600,8,1000"
                for h in HOURS
            ),
        ),
        *({"site": SITE}, "2024-06-15 12:00", "start"),
        {**ALL, "precipitable_water": 0.8, "pressure": 1e5},
    ),
    "solcast json": (
        json.dumps(
            {
                "estimated_actuals": [
                    {"ghi": 600, "period_end": f"2024-06-15T{h}:00:00.0000000Z", "period": "PT60M"}
                    for h in HOURS
                ]
            }
        ),
        *({"site": SITE}, "2024-06-15 12:00", "end", {"ghi": 600}),
    ),
    "pvgis on a plane": (
        pvgis_series(30, "Gb(i),Gd(i),Gr(i)", "500.0,150.0,10.0"),
        *({}, "2024-06-15 12:10", "instant", {"poa_global": 660}),
    ),
    "pvgis on the horizontal": (
        pvgis_series(0, "G(i)", "600.0"),
        *({}, "2024-06-15 12:10", "instant", {"ghi": 600}),
    ),
    "pvgis months": (
        lines(
            "Latitude (decimal degrees):\t50.000",
            "Longitude (decimal degrees):\t8.000",
            "Elevation (m):\t100",
            "",
            "year\t\tmonth\t\tH(h)_m",
            *(f"2024\t\t{month}\t\t144.0" for month in ("Jun", "Jul", "Aug")),
        ),
        *({}, "2024-06-01", "start", {"ghi": 200}),
    ),
    "nsrdb with an empty zone": (
        FORMATS["nsrdb"][0].replace("8.0,0,", "8.0,,"),
        *({"tz": "UTC"}, "2024-06-15 12:00", "instant", {**ALL, "ghi_clear": 800, "pressure": 1e5}),
    ),
}
OTHERS = {
    "sam": (
        lines(
            "lat,lon,tz,elev",
            "50,8,1,100",
            "year,month,day,hour,gh,dn,df,tdry,wspd",
            *(f"2024,6,15,{h},600,500,150,36,14" for h in HOURS),
        ),
        *({}, "2024-06-15 11:00", "start", {**ALL, "temp_air": 36, "wind_speed": 14}),
    ),
    "pvsyst": (
        lines(
            *(
                "#TMY hourly data",
                "#Site;Some Place",
                "#Latitude;50",
                "#Longitude;8",
                "#Altitude;100",
            ),
            *("#Time Zone;1", "Month;Day;Hour;Minute;GHI;Tamb", ";;;;W/m2;deg.C"),
            *(f"6;15;{hour};30;600;20" for hour in HOURS),
        ),
        *({}, "1990-06-15 11:30", "center", {"ghi": 600, "temp_air": 20}),
    ),
    "pvsyst results": (
        lines(
            "PVSYST V7.4",
            "",
            "date;GlobHor;GlobInc",
            ";W/m²;W/m²",
            "",
            *(f"05/06/90 {h}:00;600;700" for h in HOURS),
        ),
        *(LOCAL, "1990-06-05 11:00", "start", {"ghi": 600, "poa_global": 700}),
    ),
    "tmy3 with a remark, in quarters": (
        lines(
            '0,Some Place,NA,1,50.0,8.0,100,"a remark"',
            "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),Alb (unitless)",
            *(f"06/15/2024,13:{minute},,600,0.00" for minute in (15, 30, 45)),
        ),
        *({}, "2024-06-15 12:15", "end", {"ghi": 600}),
    ),
    "ameriflux": (
        lines(
            "# Site: XX-Xxx",
            "TIMESTAMP_START,TIMESTAMP_END,SW_IN_PI_F,SW_IN_1_1_1,SW_IN_1_2_1,SW_DIF,TA,PA",
            *(f"20240615{h}00,20240615{h + 1}00,1,600,2,150,36,100" for h in HOURS),
        ),
        *(
            LOCAL,
            "2024-06-15 11:00",
            "start",
            {"ghi": 600, "dhi": 150, "temp_air": 36, "pressure": 1e5},
        ),
    ),
    "fluxnet hours": (
        lines(
            "TIMESTAMP_START,TIMESTAMP_END,SW_IN_POT,SW_IN_F,SW_IN_F_QC",
            *(f"20240615{h}00,20240615{h + 1}00,1100,600,2" for h in HOURS),
        ),
        *(LOCAL, "2024-06-15 11:00", "start", {"ghi": 600, "flag": int(sk.Flag.MADE_GHI)}),
    ),
    "fluxnet months": (
        lines(
            "TIMESTAMP,SW_IN_POT,SW_IN_F,SW_IN_F_QC", *(f"20240{m},480,250,1" for m in (6, 7, 8))
        ),
        *(LOCAL, "2024-05-31 23:00", "start", {"ghi": 250}),
    ),
    "cimis": (
        lines(
            "Stn Id,Stn Name,CIMIS Region,Date,Hour (PST),Sol Rad (W/sq.m),qc,Air Temp (C),qc",
            *(f"1,Some Place,Valley,6/5/2024,{hour},600, ,20, " for hour in (300, 400, 500)),
        ),
        *({"site": SITE}, "2024-06-05 11:00", "end", {"ghi": 600, "temp_air": 20}),
    ),
    "davis": (lines(*DAVIS), LOCAL | {"dayfirst": False}, "2024-06-15 12:00", "end", DAVIS_VALUES),
    "davis with spaces": (
        lines(*DAVIS[:2], "-" * 60, *DAVIS[2:]).replace("\t", "   "),
        *(LOCAL | {"dayfirst": False}, "2024-06-15 12:00", "end", DAVIS_VALUES),
    ),
    "smhi": (
        lines(
            "Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd (meter över havet);"
            "Latitud (decimalgrader);Longitud (decimalgrader)",
            "2008-01-01 00:00:00;2024-07-01 00:00:00;100.0;50.0000;8.0000",
            "",
            "Datum;Tid (UTC);Global Irradians (svenska stationer);Kvalitet;;Tidsutsnitt:",
            "2024-06-15;12:00:00;600.00;G;;Kvalitetskontrollerade historiska data",
            "2024-06-15;13:00:00;600.00;G",
        ),
        *({}, "2024-06-15 12:00", "end", {"ghi": 600}),
    ),
    "jma hours": (
        jma(
            "年月日時,日射量(MJ/㎡),日射量(MJ/㎡),気温(℃)",
            *(f"2024/6/15 {h}:00:00,2.16,8,20" for h in (20, 21)),
        ),
        *({"site": SITE}, "2024-06-15 11:00", "end", {"ghi": 600, "temp_air": 20}),
    ),
    "jma months": (
        jma(
            "年月,平均全天日射量(MJ/㎡),平均全天日射量(MJ/㎡),平均気温(℃)",
            "2024/6,21.6,8,20",
            "2024/7,20,8,22",
        ),
        *({"site": SITE}, "2024-05-31 15:00", "start", {"ghi": 250, "temp_air": 20}),
    ),
    "midas hours among totals": (
        midas(
            "2024-06-14 23:59:00,24,21600,6,NA,NA",
            *(f"2024-06-15 {h}:00:00,1,2160,6,540,4" for h in HOURS),
        ),
        *({}, "2024-06-15 12:00", "end", {"ghi": 600, "dhi": 150}),
    ),
    "midas days": (
        midas(*(f"2024-06-{day} 23:59:00,24,21600,6,8640,NA" for day in DAYS)),
        *({}, "2024-06-15", "start", {"ghi": 250, "dhi": 100}),
    ),
    "epw with a comma and a remark": (
        epw([(13, 60), (14, 60)])
        .replace("Some Place", "Place, Some")
        .replace("100.0\n", "100.0,ok\n"),
        *({}, "2024-06-15 12:00", "end", FORMATS["epw"][4]),
    ),
}


@pytest.mark.parametrize("name", [*MODELLED, *OTHERS])
def test_format(name):
    content, given, stamp, label, values = (MODELLED | OTHERS)[name]
    station = read_format(content, **given)
    assert station.frame.index[0] == pd.Timestamp(stamp, tz="UTC")
    assert station.label == label
    assert station.frame.iloc[0].to_dict() == pytest.approx(values, nan_ok=True)
    assert (station.site.latitude, station.site.longitude, station.site.altitude) == (50, 8, 100)
    assert station.modelled == (name in MODELLED) == says(station, "modelled=")


def test_the_user_may_say_that_ghi_is_not_modelled():
    assert not read_format(MODELLED["power days"][0], modelled=False).modelled


def test_pvgis_counts_its_azimuth_from_the_south():
    station = read_format(MODELLED["pvgis on a plane"][0])
    assert station.plane == sk.Plane(30, 170)
    assert says(station, "tilt of 30° and an azimuth of 170°")


def test_a_pvgis_year_on_one_line_of_json():
    stamps = pd.date_range("2019-01-01", periods=8760, freq="h")
    rows = [{"time(UTC)": f"{t:%Y%m%d:%H%M}", "G(h)": None, "spare": "x" * 100} for t in stamps]
    place = {"latitude": 50, "longitude": 8, "elevation": 100, "irradiance_time_offset": 0.17}
    content = json.dumps({"inputs": {"location": place}, "outputs": {"tmy_hourly": rows}})
    assert len(content) > 2**20
    assert len(read_format(content).frame) == 8760


@pytest.mark.parametrize(
    ("row", "stamp", "ghi"),
    [
        (
            "20240615 {}00 20240615 0000 3 8.00 50.00 20.0 0.0 600 0 "
            "4.4 C 0 60 0 -99.000 -9999.0 24 0 3.00 0",
            "12:00",
            600,
        ),
        (
            "20240615 {}00 20240615 0000 3 8.00 50.00 21.0 20.0 22 19 0.0 600 0"
            + " 0" * 11
            + " 60"
            + " 0" * 11,
            "12:00",
            600,
        ),
        (
            "202406{} 2.6 8.00 50.00 25 15 21 20.0 0.0 21.60 C 30 10 20 90 30 60" + " -99.0" * 10,
            "",
            250,
        ),
    ],
    ids=["five minutes", "hours", "days"],
)
def test_uscrn(row, stamp, ghi):
    rows = [f"99999 {row.format(number)}" for number in HOURS]
    station = read_format(lines(rows[0], "\0" * 40 + rows[1], rows[2]), tz=None if stamp else "UTC")
    assert station.frame.index[0] == pd.Timestamp(
        f"2024-06-15 {stamp}" if stamp else "2024-06-12", tz="UTC"
    )
    assert station.frame.iloc[1][
        ["ghi", "temp_air", "relative_humidity"]
    ].tolist() == pytest.approx([ghi, 20, 60])
    assert station.site == sk.Site(50, 8)
    if stamp:
        flagged = lines(*rows).replace("600 0", "600 3", 1)
        assert read_format(flagged).frame["ghi"].isna().tolist() == [True, False, False]


@pytest.mark.parametrize("minutes", [(0, 20, 40), (20, 40, 60), (20, 40, 0), (60, 60, 60)], ids=str)
@pytest.mark.parametrize("per_hour", [1, 3])
def test_the_records_of_an_epw_hour_come_in_order(minutes, per_hour):
    content = epw([(hour, minute) for hour in (12, 13) for minute in minutes], per_hour=per_hour)
    ends = pd.date_range("2024-06-15 11:20+01:00", periods=6, freq="20min")
    assert (read_format(content).frame.index == ends).all()


@pytest.mark.parametrize(
    ("names", "kinds", "label"),
    [(["CMP11"], ["Smp"], "instant"), (["CMP11_Avg", "SlrW"], ["Avg", "Smp"], "end")],
)
def test_a_toa5_label_is_that_of_the_chosen_column(names, kinds, label):
    rows = [["TIMESTAMP", *names], ["TS", *["W/m2"] * len(names)], ["", *kinds]]
    rows += [[f"2024-06-15 {hour}:00:00", *["600"] * len(names)] for hour in HOURS]
    content = lines("TOA5,Some Place,CR1000", *map(",".join, rows))
    assert read_format(content, **LOCAL, columns={"ghi": names[0]}).label == label


def test_an_arm_file():
    watts = {"units": "W/m^2", "missing_value": -9999.0}
    seconds = {"units": "seconds since 2024-06-15 12:00:00 0:00"}
    variables = {
        "down_short_hemisp": ("time", [600.0, -9999.0], watts),
        "qc_down_short_hemisp": ("time", [0, 1]),
        "up_short_hemisp": ("time", [90.0, 90.0], watts),
        "short_direct_normal": ("time", [500.0, 500.0], watts),
        **{"lat": 50.0, "lon": 8.0, "alt": 100.0},
    }
    dataset = xr.Dataset(variables, {"time": ("time", [0.0, 60.0], seconds)}, {"datastream": "x"})
    station = read_format(bytes(dataset.to_netcdf(engine="scipy")))
    assert (station.site, station.label) == (SITE, "end")
    assert station.frame.index[0] == pd.Timestamp("2024-06-15 12:00Z")
    np.testing.assert_array_equal(station.frame, [[600, 500], [np.nan, 500]])


def test_a_grid_is_sent_to_separate():
    times = pd.date_range("2024-06-15", periods=3, freq="h")
    grid = xr.Dataset({"ssrd": (("time", "lat"), np.zeros((3, 2)))}, {"time": times, "lat": [1, 2]})
    with pytest.raises(sk.InputError, match="xarray"):
        read_format(bytes(grid.to_netcdf(engine="scipy")))
