"""Each known format, from a few synthetic rows laid out as its publisher lays them out."""

import json

import numpy as np
import pandas as pd
import pytest
from read.tables import read_format, says

import skysplit as sk

SITE = sk.Site(50.0, 8.0, altitude=100)
ALL = {"ghi": 600, "dhi": 150, "dni": 500}
AIR = {"temp_air": 20, "relative_humidity": 60, "pressure": 1e5}
WIND = {"wind_speed": 3, "wind_direction": 230}


def lines(*rows):
    return "\n".join(rows) + "\n"


def bsrn(*minutes):
    return lines(
        "*U0001",
        " 99  6 2024  1",
        "         2         3         4        -1        -1        -1        -1        -1",
        "*U0004",
        " -1 -1 -1",
        " 12  2",
        "A synthetic station",
        f"{'XXX':<20} XXX",
        f"{'XXX':<15} XXX",
        " 140.000 188.000  100 XXXXX",
        " -1 -1 -1",
        "   0  0  -1 -1",
        "*U0100",
        *minutes,
    )


BSRN_MINUTES = (
    " 15  720    600   1.0  599  601    500   1.0  499  501",
    "            150   1.0  149  151    300   0.4  299  301     20.0  60.0 1000",
    " 15  721   -999 -99.9 -999 -999    500   1.0  499  501",
    "            150   1.0  149  151    300   0.4  299  301     20.0  60.0 -999",
)


def noaa(place, values):
    rows = (f" 2024 167  6 15 {19} {minute:2} 19.000  20.00 {values}" for minute in (0, 1))
    return lines(" Some Place", f"   {place} version 1", *rows)


def epw(hours, comment="", per_hour=1):
    rows = (
        f"2024,6,15,{h},{m},?9?9,20,99.9,60,100000,0,0,300,600,500,150,0,0,0,0" for h, m in hours
    )
    return lines(
        "LOCATION,Some Place,-,DEU,Synthetic,000000,50.0,8.0,1.0,100.0",
        "DESIGN CONDITIONS,0",
        "TYPICAL/EXTREME PERIODS,0",
        "GROUND TEMPERATURES,0",
        "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0",
        "COMMENTS 1,Synthetic",
        f"COMMENTS 2,{comment}",
        f"DATA PERIODS,1,{per_hour},Data,Sunday, 1/ 1,12/31",
        *rows,
    )


def pvgis(offset):
    return lines(
        "Latitude (decimal degrees): 50.000",
        "Longitude (decimal degrees): 8.000",
        "Elevation (m): 100.0",
        f"Irradiance Time Offset (h): {offset}",
        "month,year",
        "6,2024",
        "time(UTC),T2m,G(h),Gb(n),Gd(h),IR(h),SP",
        "20240615:1200,20.0,600.0,500.0,150.0,300.0,100000.0",
        "20240615:1300,20.0,600.0,-0.0,150.0,300.0,100000.0",
        "",
        "G(h): Global irradiance on the horizontal plane (W/m2)",
    )


def tmy2_row(hour):
    return (
        f" 840615{hour}11001300"
        + "0600A70500A70150A7".ljust(50, "0")
        + "0200A70125A7060A71000A7230A7030".ljust(56, "0")
        + "020".ljust(19, "0")
    )


CAMS = lines(
    "# Coding: utf-8",
    "# Latitude (positive North, ISO 19115): 50.0000",
    "# Longitude (positive East, ISO 19115): 8.0000",
    "# Altitude (m): 100.00",
    "# Elevation of CAMS cell (m): 28.00",
    "# Time reference: Universal time (UT)",
    "# Observation period;TOA;Clear sky GHI;Clear sky BNI;GHI;BHI;DHI;BNI",
    "2024-06-15T12:00:00.0/2024-06-15T12:15:00.0;290.0;200.0;210.0;150.0;112.5;37.5;125.0",
    "2024-06-15T12:15:00.0/2024-06-15T12:30:00.0;290.0;200.0;210.0;nan;nan;nan;nan",
)
DWD_TEN = lines(
    "STATIONS_ID;MESS_DATUM;  QN;DS_10;GS_10;SD_10;LS_10;eor",
    "       1;202406151200;    3;   9.0;  36.0;   0.167;-999;eor",
    "       1;202406151210;    3;  -999;  -999;   0.000;-999;eor",
)
KNMI_TITLES = (
    "# SOURCE: ROYAL NETHERLANDS METEOROLOGICAL INSTITUTE (KNMI)",
    "# STN         LON(east)   LAT(north)  ALT(m)      NAME",
    "# 999         8.000       50.000      100.00      Some Place",
    "# Q         : Globale straling (in J/cm2), per uurvak",
)
INMET_TITLES = ("ESTAÇÃO:;ALGURES", "LATITUDE:;50,0", "LONGITUDE:;8,0", "ALTITUDE:;100")
SAURAN_SITE = "Latitude: -30.0{0}Longitude: 25.0{0}Elevation: 100 m"
PVGIS_VALUES = {**ALL, "temp_air": 20, "pressure": 1e5}
WEST, SOUTH = (40.0, -105.0), (-30.0, 25.0)

# The content, what the format lacks, then the first row's stamp in UTC, the label and the values.
FORMATS = {
    "bsrn": (bsrn(*BSRN_MINUTES), "", "12:00", "start", {**ALL, **AIR}),
    "pangaea": (
        lines(
            "/* DATA DESCRIPTION:",
            "Project(s):\tBaseline Surface Radiation Network (BSRN)",
            "Event(s):\tXYZ * LATITUDE: 50.000000 * LONGITUDE: 8.000000 * ELEVATION: 100.0 m",
            "*/",
            "Date/Time\tSWD max [W/m**2]\tSWD [W/m**2]\tDIR [W/m**2]\tDIF [W/m**2]\tSWU [W/m**2]",
            "2024-06-15T12:00\t700\t600\t500\t150\t90",
            "2024-06-15T12:01\t\t\t\t\t",
        ),
        *("", "12:00", "start", ALL),
    ),
    "surfrad": (
        noaa(
            "40.0 105.0 100 m",
            f"600.0 0 90.0 0 500.0 0 150.0 0{' 1.0 0' * 11} 20.0 0 60.0 0 3.0 0 230.0 0 1000.0 0",
        ),
        *(WEST, "19:00", "end", {**ALL, **AIR, **WIND}),
    ),
    "solrad": (
        noaa("40.0 -105.0 100 -7", "600.0 0 500.0 1 150.0 0 5.9 0 43.6 0 0.3 2.2 0.4 0.1"),
        *(WEST, "19:00", "end", {**ALL, "dni": np.nan}),
    ),
    "midc": (
        lines(
            "DATE (MM/DD/YYYY),EST,Global (Accumulated) [kWhr/m^2],Global PSP [W/m^2]",
            "06/15/2024,07:00,1.5,600",
            "06/15/2024,07:01,1.6,600",
        ),
        *("site", "12:00", "end", {"ghi": 600}),
    ),
    "midc raw": (
        lines(
            "Id,Year,DOY,EST,Global Horiz (tracker) [W/m^2],Global Horiz (platform) [W/m^2]",
            "0,2024,167,5,1,2,unnamed",
            "0,2024,167,6,1,2,unnamed",
        ),
        *("site", "05:05", "end", {"ghi": 2}),
    ),
    "srml": (
        lines(
            "99999\t2024\t1000\t0\t2010\t0\t2011\t0\t3001\t0",
            "167\t400\t600\t12\t500\t12\t1\t12\t150\t99",
            "167\t405\t600\t12\t500\t12\t1\t12\t150\t12",
        ),
        *("site", "12:00", "end", {**ALL, "dhi": np.nan}),
    ),
    "sonda": (
        lines(*(f"99;2024;167;{m};600;N/S;150;390;0;0;20;60;1000;0;3;230" for m in (720, 721))),
        *("site", "12:00", "start", {**ALL, "dni": np.nan, **AIR, **WIND}),
    ),
    "sonda with names": (
        lines(
            "acronym,timestamp,year,day,min,glo_avg,glo_std,dif_avg,dir_avg",
            ",,,,,W/m2,W/m2,W/m2,W/m2",
            *(f"XYZ,2024-06-15 12:0{m}:00,2024,167,72{m},600,1,150,500" for m in (0, 1)),
        ),
        *("site", "12:00", "start", ALL),
    ),
    "toa5": (
        lines(
            '"TOA5","Some Place","CR1000","1","Std.1","CPU:a.CR1","1","Table"',
            '"TIMESTAMP","RECORD","I_glo_inc_Avg","I_glo_Avg","I_dir_Avg","I_dif_Avg","WindDir"',
            '"TS","RN","W/m2","W/m2","W/m2","W/m2","degrees"',
            '"","","Avg","Avg","Avg","Avg","Smp"',
            '"2024-06-15 13:00:00",0,700,600,500,150,10',
            '"2024-06-15 13:10:00",1,"NAN","NAN",500,150,10',
        ),
        *("site tz", "12:00", "end", {**ALL, "poa_global": 700, "wind_direction": 10}),
    ),
    "sauran": (
        lines(
            f'"TOA5","XYZ - Some Place",{SAURAN_SITE.format(",")},,,SAURAN',
            '"Date","RecNum","GHI_CMP11","DNI_CHP1","DHI_CMP11","DNICalc_Avg","GHI_Max","DIF_Min"',
            '"TS","RN","W/m^2","W/m^2","W/m^2","","W/m^2","W/m^2"',
            '"","","Avg","Avg","Avg","Avg","Max","Min"',
            "2024-06-15 14:00,1,600,500,150",
            "2024-06-15 15:00,2,400,500,150,1,1,1",
        ),
        *(SOUTH, "12:00", "end", ALL),
    ),
    "sauran download": (
        lines(
            f"XYZ - Some Place;{SAURAN_SITE.format(';')};;",
            "TmStamp;TrackerWM_Avg;ShadowWM_Avg;SunWM_Avg;ShadowbandWM_Avg;DNICalc_Avg;",
            ";kW/m^2;kW/m^2;W/m^2;W/m^2;;",
            "TmStamp;Avg;Avg;Avg;Avg;Avg;",
            "15/06/2024 14:00:00;500;150;600;140;1;",
            "15/06/2024 15:00:00;NA;NA;NA;NA;NA;",
        ),
        *(SOUTH, "12:00", "end", {**ALL, "dhi_band": 140}),
    ),
    "epw": (epw([(13, 60), (14, 60)]), "", "12:00", "end", {**ALL, **AIR}),
    "epw in quarters": (
        epw([(13, 45), (13, 60), (14, 15)], per_hour=4),
        *("", "11:45", "end", {**ALL, **AIR}),
    ),
    "epw from pvgis": (
        epw([(13, 0), (14, 0)], "Irradiance Time Offset (h):-0.5"),
        *("", "12:00", "start", {**ALL, **AIR}),
    ),
    "tmy3": (
        lines(
            '999999,"SOME PLACE",XX,1.0,50.000,8.000,100',
            "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),GHI source,DNI (W/m^2),"
            "DHI (W/m^2),GH illum (lx),Dew-point (C),Pwat (cm)",
            "06/15/2024,13:00,1100,600,1,500,150,9,12.5,2.0",
            "07/01/1999,24:00,0,0,1,0,0,0,-9900,2.0",
        ),
        *("", "12:00", "end", {**ALL, "temp_dew": 12.5, "precipitable_water": 2}),
    ),
    "tmy2": (
        lines(
            " 99999 SOME PLACE             XX   1 N 50  0 E   8  0   100", *map(tmy2_row, (13, 14))
        ),
        *("", "1984-06-15 12:00", "end"),
        {**ALL, **AIR, **WIND, "temp_dew": 12.5, "precipitable_water": 2},
    ),
    "nsrdb": (
        lines(
            "Source,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,GHI Units",
            "NSRDB,50.0,8.0,0,100,1,w/m2",
            "Year,Month,Day,Hour,Minute,Clearsky DHI,Clearsky GHI,DHI,DNI,GHI,Pressure",
            *(f"2024,6,15,12,{minute},90,800,150,500,600,1000" for minute in (0, 30)),
        ),
        *("", "12:00", "instant", {**ALL, "ghi_clear": 800, "pressure": 1e5}),
    ),
    "pvgis": (pvgis(0.1761), "", "12:00", "instant", PVGIS_VALUES),
    "pvgis from reanalysis": (pvgis(0.5), "", "12:00", "start", PVGIS_VALUES),
    "pvgis json": (
        json.dumps(
            {
                "inputs": {"location": {"latitude": 50, "longitude": 8, "elevation": 100}},
                "outputs": {
                    "months_selected": [{"month": 6, "year": 2024}],
                    "tmy_hourly": [
                        {"time(UTC)": f"20240615:{h}00", "G(h)": 600, "Gb(n)": 500, "Gd(h)": 150}
                        for h in (12, 13)
                    ],
                },
                "meta": {"inputs": {}},
            }
        ),
        *("", "12:00", "instant", ALL),
    ),
    "cams": (CAMS, "", "12:00", "start", {**ALL, "ghi_clear": 800, "dni_clear": 840}),
    "dwd hours": (
        lines(
            "STATIONS_ID;MESS_DATUM;QN_592;ATMO_LBERG;FD_LBERG;FG_LBERG;SD_LBERG;MESS_DATUM_WOZ;eor",
            "   1;2024061511:29;    1;  116.0;   54.0;  216.0;  30;2024061512:00;eor",
            "   1;2024061512:28;    1;  116.0;   -999;   -999;-999;2024061513:00;eor",
        ),
        *("site", "11:29", "end", {"ghi": 600, "dhi": 150, "sunshine_fraction": 0.5}),
    ),
    "dwd ten minutes": (
        *(DWD_TEN, "site", "12:00", "end"),
        {"ghi": 600, "dhi": 150, "sunshine_fraction": 1},
    ),
    "dwd ten minutes before 2000": (
        *(DWD_TEN.replace("2024", "1999"), "site", "1999-06-15 11:00", "end"),
        {"ghi": 600, "dhi": 150, "sunshine_fraction": 1},
    ),
    "dwd days": (
        lines(
            "STATIONS_ID;MESS_DATUM;QN_592;ATMO_STRAHL;FD_STRAHL;FG_STRAHL;SD_STRAHL;eor",
            *(f"   1;202406{day};    1;   -999;  864.00; 2160.00;  9.7;eor" for day in (15, 16)),
        ),
        *("site", "00:00", "start", {"ghi": 250, "dhi": 100}),
    ),
    "meteoswiss": (
        lines(
            "station_abbr;reference_timestamp;gre000z0;oli000z0;ods000z0;sre000z0",
            "XYZ;15.06.2024 12:00;600;300;150;5",
            "XYZ;15.06.2024 12:10;;;;",
        ),
        *("site", "12:00", "end", {"ghi": 600, "dhi": 150, "sunshine_fraction": 0.5}),
    ),
    "knmi hours": (
        lines(
            *KNMI_TITLES,
            "# STN,YYYYMMDD,   HH,   DD,   TD,   SQ,    Q",
            "",
            "  999,20240615,   12,  230,  125,   -1,  216",
            "  999,20240615,   13,  230,     ,     ,     ",
            "  999,20240615,   24,  230,  125,    0,    0",
        ),
        *("", "12:00", "end"),
        {"ghi": 600, "temp_dew": 12.5, "wind_direction": 230, "sunshine_fraction": 0},
    ),
    "knmi days": (
        lines(
            *KNMI_TITLES,
            "# STN,YYYYMMDD,   SQ,    Q",
            *(f"  999,202406{d},   97, 2160" for d in (15, 16)),
        ),
        *("", "00:00", "start", {"ghi": 250}),
    ),
    "inmet": (
        lines(
            *INMET_TITLES,
            "DATA DE FUNDACAO:;07/05/00",
            "Data;Hora UTC;PRECIPITAÇÃO TOTAL, HORÁRIO (mm);RADIACAO GLOBAL (Kj/m²);",
            "2024/06/15;1200 UTC;,2;2160;",
            "2024/06/15;1300 UTC;0;,9;",
        ).encode("latin-1"),
        *("", "12:00", "end", {"ghi": 600}),
    ),
    "inmet before 2019": (
        lines(
            *INMET_TITLES,
            "DATA (YYYY-MM-DD);HORA (UTC);RADIACAO GLOBAL (KJ/m²);",
            "2024-06-15;12:00;2160,0;",
            "2024-06-15;13:00;-9999;",
        ),
        *("", "12:00", "end", {"ghi": 600}),
    ),
}


def arguments(lacks):
    return {key: {"site": SITE, "tz": "UTC+1"}[key] for key in ("site", "tz") if key in lacks}


@pytest.mark.parametrize("name", FORMATS)
def test_format(name):
    content, lacks, stamp, label, values = FORMATS[name]
    station = read_format(content, **arguments(lacks))
    assert station.frame.index[0] == pd.Timestamp(
        stamp if " " in stamp else f"2024-06-15 {stamp}", tz="UTC"
    )
    assert station.label == label
    assert station.frame.iloc[0].to_dict() == pytest.approx(values, nan_ok=True)
    assert not (station.frame < 0).any(axis=None)
    place = lacks if isinstance(lacks, tuple) else (50, 8)
    assert (station.site.latitude, station.site.longitude, station.site.altitude) == (*place, 100)


@pytest.mark.parametrize(
    "name", ["cams", "epw", "nsrdb", "sauran download", "srml", "tmy3", "toa5"]
)
def test_lines_added_on_top_hide_no_format(name):
    content, lacks = FORMATS[name][:2]
    edited = "My copy\n\n" + content.replace("\n", "\n\n")
    plain, station = (read_format(c, **arguments(lacks)) for c in (content, edited))
    pd.testing.assert_frame_equal(station.frame, plain.frame)
    assert (station.site, station.label) == (plain.site, plain.label)


def test_a_formats_order_of_dates_is_not_forced_on_a_file_saved_anew():
    head = FORMATS["sauran download"][0].partition("15/06")[0]
    rows = (f"06/0{day}/2024 {hour}:00;1;1;1;1;1;" for day in (1, 2) for hour in (10, 11, 12))
    with pytest.raises(sk.InputError, match="dayfirst="):
        read_format(head + lines(*rows))


@pytest.mark.parametrize("name", [name for name, case in FORMATS.items() if "site" in case[1]])
def test_only_what_is_lacking_is_asked_for(name):
    content, lacks = FORMATS[name][:2]
    with pytest.raises(sk.InputError, match="site=") as error:
        read_format(content)
    assert ("tz=" in str(error.value)) == ("tz" in lacks)
    assert "label=" not in str(error.value)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"tz": "UTC+2"}, "but tz="),
        ({"label": "center"}, "but label="),
        ({"site": sk.Site(48, 8)}, "but site="),
        ({"step": "30min"}, "but step="),
    ],
)
def test_arguments_win_with_a_warning(given, words):
    with pytest.warns(sk.DataWarning, match=words):
        station = read_format(FORMATS["epw"][0], **given)
    assert station.frame.index[0] == pd.Timestamp(f"2024-06-15 13:00+0{1 + ('tz' in given)}")
    assert station.label == given.get("label", "end")
    assert station.site.latitude == (48 if "site" in given else 50)
    assert station.step == pd.Timedelta(given.get("step", "1h"))


def test_pvgis_has_the_sun_of_its_offset_whether_or_not_its_stamps_are_moved():
    assert says(read_format(pvgis(0.1761)), "shift='634s'")
    moved = read_format(pvgis(0.1761), shift="634s")
    assert moved.frame.index[0] == pd.Timestamp("2024-06-15 12:10:34Z")
    kept, expected = read_format(pvgis(0.1761)), sk.separate(moved, model="erbs").to_numpy()
    assert kept.frame.index[0] == pd.Timestamp("2024-06-15 12:00Z")
    assert (sk.separate(kept, model="erbs").to_numpy() == expected).all()
    assert (sk.separate(kept, model="erbs", label="instant").to_numpy() == expected).all()


def test_a_latitude_without_its_leading_zero():
    content = FORMATS["inmet before 2019"][0].replace("50,0", "-,25")
    assert read_format(content).site.latitude == -0.25


def test_a_loggers_array_is_not_taken_for_sonda():
    clocks = [*range(1100, 1160), 1200]
    array = lines(*(f"101;2024;167;{hhmm}" + ";1.5" * 12 for hhmm in clocks))
    with pytest.raises(sk.InputError, match="columns="):
        read_format(array, site=SITE)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (bsrn(*BSRN_MINUTES[:1], *BSRN_MINUTES[2:]), "Line 15 "),
        (bsrn(*BSRN_MINUTES[:3]), "Line 17 "),
        (bsrn(*BSRN_MINUTES).replace(" 600", " 6x0"), "Line 14 "),
        (bsrn(), "no record 0100"),
        (CAMS.replace("Universal time (UT)", "True solar time (TST)"), "universal time"),
        (DWD_TEN.replace("   1;202406151210", "   2;202406151210"), "2 stations"),
        (FORMATS["sauran"][0] + "2024-06-15 16:00,3,2", "Line 7 "),
        (epw([(13, 60)]).replace("50.0", "north"), "latitude"),
        (epw([(13, 60), (14, 60)])[:-19], "Line 10 "),
    ],
    ids=range(9),
)
def test_damaged_files(content, words):
    with pytest.raises(sk.InputError, match=words):
        read_format(content, site=SITE)
