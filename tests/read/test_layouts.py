"""A table saved in any usual way gives the same station as the clean one."""

import codecs

import numpy as np
import pytest
from read.tables import CLEAN, assert_same, clean, read, says, text, with_line

import skysplit as sk

PLAIN = text()
BODY = text(head=None)
WITH_UNITS = text(head="time,GHI [W/m²],Diffuse [W/m²]")


def comma(value):
    return str(value).replace(".", ",")


SAME = {
    "utf-8 mark": WITH_UNITS.encode("utf-8-sig"),
    "utf-16": WITH_UNITS.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + WITH_UNITS.encode("utf-16-be"),
    "utf-16 without a mark": WITH_UNITS.encode("utf-16-le"),
    "utf-32": WITH_UNITS.encode("utf-32"),
    "windows-1252": WITH_UNITS.encode("cp1252"),
    "dos code page": WITH_UNITS.encode("cp850"),
    "encoded twice": WITH_UNITS.encode().decode("cp1252").encode(),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "cr cr lf": PLAIN.replace("\n", "\r\r\n"),
    "no final line end": PLAIN.rstrip(),
    "dos end of file": PLAIN + "\x1a",
    "semicolons": PLAIN.replace(",", ";"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", " | "),
    "spaces": PLAIN.replace(",", "   "),
    "spaces and units": WITH_UNITS.replace(",", "  "),
    "spaces, date and time named": text(head="date time ghi dhi", sep=" "),
    "spaces and a commented header": text(head="# time ghi dhi", stamp="%Y-%m-%dT%H:%M", sep=" "),
    "spaces and AM": text(head="date time ghi dhi", stamp="%m/%d/%Y %I:%M %p", sep=" "),
    "units above the names": ",kJ/m2,kJ/m2\n" + text(CLEAN * 3.6),
    "units in the titles": "# GHI: global (kJ/m2)\n# DHI: diffuse (kJ/m2)\n" + text(CLEAN * 3.6),
    "a title that opens a quote": 'Note,"unfinished\n' + PLAIN,
    "a null in a note": text(head="time,ghi,dhi,n\0te").replace("\n2", ",\n2")[:-1] + ",\n",
    "padded": PLAIN.replace(",", " , "),
    "decimal commas": text(head="time;ghi;dhi", number=comma, sep=";"),
    "decimal commas and tabs": text(head="time\tghi\tdhi", number=comma, sep="\t"),
    "decimal commas and spaces": text(head="time ghi dhi", number=comma, sep=" "),
    "decimal commas in quotes": text(number=lambda v: f'"{comma(v)}"'),
    "thousands in quotes": text(number='"{:,}"'.format),
    "thousands with points": text(
        head="time;ghi;dhi", number=lambda v: comma(f"{v:_}").replace("_", "."), sep=";"
    ),
    "thousands with spaces": text(number=lambda v: f"{v:_}".replace("_", "\u202f")),
    "exponents": text(number="{:.6E}".format),
    "units in the cells": text(number="{} W/m²".format),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in PLAIN.splitlines()),
    "trailing separators": PLAIN.replace("\n", ",,\n"),
    "trailing separators in the data": "time,ghi,dhi\n" + BODY.replace("\n", ",\n"),
    "trailing separators in the header": "time,ghi,dhi,,\n" + BODY,
    "leading empty column": "".join(f",{line}\n" for line in PLAIN.splitlines()),
    "blank rows": PLAIN.replace("\n", "\n\n  \n,,\n"),
    "titles": "Global radiation, Bolzano\n\nExported,2024-07-01\nSensor,Global\nId,12345\n" + PLAIN,
    "a title with a stray quote": 'Rain gauge 8" wide\n' + PLAIN,
    "excel's separator line": "sep=;\n" + PLAIN.replace(",", ";"),
    "commented header": "# made by hand\n#" + PLAIN,
    "units row": "time,ghi,dhi\n-,W/m2,W/m2\n,avg,avg\n" + BODY,
    "group names": ",Irradiance,\n" + PLAIN,
    "names over two lines": 'time,"GHI\n(W/m²)","DHI\n(W/m²)"\n' + BODY,
    "a note over two lines": with_line(
        "time,ghi,dhi,note\n" + BODY.replace("\n", ",\n"), 2, '2024-06-12 01:00,0,0,"dome\nwiped"'
    ),
    "an unnamed index": text(head=",ghi,dhi"),
    "r's row names": text(head="ghi,dhi"),
    "a legend": PLAIN + "\nghi: global, horizontal\nSource: synthetic\n",
    "a code fence": f"```csv\n{PLAIN}```\n",
    "files run together": text(CLEAN[:20]) + "# second part\n" + text(CLEAN[20:]),
    "reversed columns": "".join(",".join(x.split(",")[::-1]) + "\n" for x in PLAIN.splitlines()),
}


@pytest.mark.parametrize("name", SAME)
def test_same_as_the_clean_file(name):
    assert_same(read(SAME[name]))


@pytest.mark.parametrize("noted", [[0], [2, 3, 4], [130], range(60), range(0, 144, 2)], ids=str)
def test_rows_without_a_remark_may_end_early(noted):
    frame = clean(periods=144)
    frame.iloc[71, 1] = np.nan
    rows = text(frame, head=None).splitlines()
    for row in noted:
        rows[row] += ",,dome wiped"
    assert_same(read("\n".join(["time,ghi,dhi,,remark", *rows])), frame)


@pytest.mark.parametrize("last", ["good", "12.5"])
def test_a_row_cut_before_a_column_that_the_others_fill_is_named(last):
    full = "time,ghi,dhi,spare\n" + BODY.replace("\n", f",{last}\n")
    with pytest.raises(sk.InputError, match="Line 12 has 3 cells"):
        read(with_line(full, 12, "2024-06-12 11:00,1004.9,25"))


@pytest.mark.parametrize("separator", ", ")
@pytest.mark.parametrize("flags", [["good"], ["good", "checked"]])
def test_rows_that_lost_a_middle_cell_do_not_pass_for_rows_without_a_remark(separator, flags):
    rows = [["time", "temp", "ghi", "wind", *(f"flag{i}" for i in range(len(flags)))]]
    for hour in range(24):
        rows.append([f"2024-06-12T{hour:02}:00", *["15"] * (hour % 2), "900", "3", *flags])
    with pytest.raises(sk.InputError, match=r"Line 2 has . cells"):
        read("\n".join(map(separator.join, rows)))


def test_whole_numbers_among_decimal_commas_are_not_taken_for_short_rows():
    rows = [f"2024-06-12 {hour:02}:00,{'0' if hour < 12 else '900,5'}" for hour in range(24)]
    with pytest.raises(sk.InputError, match="decimal mark"):
        read("\n".join(["time,ghi,temp", *rows]))


@pytest.mark.parametrize(
    "head",
    [
        "TIME,GHI,DHI",
        "Timestamp ,Global ,Diffuse ",
        "Date/Time,Global Horizontal Irradiance (W/m^2),Diffuse Horizontal Irradiance (W/m^2)",
        "Zeit,Globalstrahlung,Diffusstrahlung",
        "Fecha,Radiación global,Radiación difusa",
        "t,ghi_wm2,dif_wm2",
        "stamp,GlobHor,DiffHor",
        "time,shortwave_radiation (W/m²),diffuse_radiation (W/m²)",
        "time,GHI 60 min [W m-2],DHI_60min",
        "time,G(h),Gd(h)",
        'time,"Solar Radiation, W/m² (LGR S/N: 1)",dhi',
        "time,pyranometer_1,dhi",
        "time,ＧＨＩ,ＤＨＩ",
    ],
)
def test_usual_names(head):
    assert_same(read(text(head=head)))


@pytest.mark.parametrize(
    "decoy",
    [
        "GHI std",
        "GHI_Max",
        "GHI flag",
        "Diffuse fraction",
        "Direct horizontal",
        "Wind Dir",
        "Dir [deg]",
        "BHI",
        "UV irradiance",
        "Solar radiation",
        "GHI uncert (%)",
    ],
)
def test_lookalike_columns_are_not_taken(decoy):
    frame = CLEAN.assign(decoy=7.0)[["decoy", "ghi", "dhi"]]
    assert_same(read(text(frame, head=f"time,{decoy},ghi,dhi")))


def test_a_direct_column_that_is_horizontal_is_not_dni():
    frame = CLEAN.assign(direct=(CLEAN.ghi - CLEAN.dhi).round(1))
    with pytest.warns(sk.DataWarning, match="beam on the horizontal"):
        assert_same(read(text(frame, head="time,Global,Diffuse,Direct")))
    normal = CLEAN.assign(dni=CLEAN.ghi)
    assert_same(read(text(normal, head="time,Global,Diffuse,Direct")), normal)


@pytest.mark.parametrize(
    "columns",
    [
        {"ghi": "Pyr 1", "dhi": "pyr 2"},
        {"Pyr 1": "ghi", "Pyr 2 [W/m2]": "dhi"},
        {"time": 0, "ghi": 1, "dhi": 2},
        ["time", "ghi", "dhi"],
    ],
)
def test_columns_argument(columns):
    assert_same(read(text(head="when,Pyr 1,Pyr 2 [W/m2]"), columns=columns))


def test_columns_can_leave_one_out_or_rename_it():
    assert_same(read(PLAIN, columns={"dhi": None}), CLEAN[["ghi"]])
    banded = CLEAN.rename(columns={"dhi": "dhi_band"})
    assert_same(read(PLAIN, columns={"dhi_band": "dhi"}), banded)


@pytest.mark.parametrize("footer", ["", "A note at the end, in 25 °C\n"])
def test_a_file_large_enough_for_two_threads(footer):
    frame = clean(periods=45_000, freq="1min")
    content = frame.tz_localize(None).to_csv(index_label="time") + footer
    assert len(content) > 2**20
    assert_same(read(content), frame)


def test_without_a_header():
    assert_same(read(BODY, columns={"ghi": 1, "dhi": 2}))
    assert_same(read(text(CLEAN[["ghi"]], head=None)), CLEAN[["ghi"]])
    assert_same(read(text(CLEAN[["ghi"]], head=",0")), CLEAN[["ghi"]])


def test_names_in_another_code_page():
    content = text(head="время,суммарная,dhi").encode("cp1251")
    assert_same(read(content, encoding="cp1251", columns={"ghi": "суммарная"}))


@pytest.mark.parametrize(
    "code",
    [
        "-9999",
        "-999.9",
        "-99",
        "-7999",
        "9999",
        "NAN",
        "n/a",
        "#N/A",
        "",
        " ",
        "-",
        "#DIV/0!",
        "INF",
    ],
)
def test_missing_values(code):
    expected = CLEAN.copy()
    expected.iloc[10, 0] = np.nan
    assert_same(read(with_line(PLAIN, 12, f"2024-06-12 11:00,{code},251.2")), expected)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("fill", ["1e308", "-1e308", "9.96921e36"])
def test_huge_fill_values_are_missing(fill):
    assert read(with_line(PLAIN, 12, f"2024-06-12 11:00,{fill},1")).frame["ghi"].isna().sum() == 1


def test_missing_argument_and_a_true_999():
    content = with_line(
        with_line(PLAIN, 12, "2024-06-12 11:00,err,-1"), 13, "2024-06-12 12:00,999.9,999"
    )
    frame = read(content, missing=["ERR", -1]).frame
    assert frame.iloc[10].isna().all()
    assert frame.iloc[11].tolist() == [999.9, 999]


@pytest.mark.parametrize(
    ("unit", "per_watt"),
    [
        ("kW/m²", 1e-3),
        ("Wh/m2", 1 / 6),
        ("kWh/m^2", 1 / 6000),
        ("J m-2", 600),
        ("KJ/M2", 0.6),
        ("MJ/m²", 6e-4),
        ("mj/m2", 6e-4),
        ("0.01 MJ/m2", 6e-2),
        ("J/cm²", 0.06),
        ("mW/cm2", 0.1),
        ("langley", 600 / 41840),
        ("kWh/m2/day", 0.024),
    ],
)
def test_units_are_converted_by_the_step(unit, per_watt):
    frame = clean(periods=100, freq="10min")
    body = text(frame * per_watt, head=None)
    assert_same(read(f"time,ghi ({unit}),dhi [{unit}]\n{body}"), frame)
    assert_same(read(f"time,ghi,dhi\n,{unit},{unit}\n{body}"), frame)
    assert_same(read(f"time,ghi,dhi\n{body}", units=unit), frame)


def test_sums_over_days_and_months():
    days = read("date,ghi [MJ/m2]\n2024-06-01,21.6\n2024-06-02,25.92\n", label=None)
    assert days.frame["ghi"].tolist() == pytest.approx([250, 300])
    months = "month,ghi [kWh/m2]\n2024-01,37.2\n2024-02,69.6\n2024-03,111.6\n"
    assert read(months, label=None).frame["ghi"].tolist() == pytest.approx([50, 100, 150])


def test_units_argument_wins_with_a_warning():
    with pytest.warns(sk.DataWarning, match="kW/m2, but units= says W/m2"):
        assert_same(read(text(head="time,ghi [kW/m2],dhi"), units="W/m2"))


def test_helping_quantities_come_in_pvlibs_units():
    frame = CLEAN.assign(a=985.0, b=12.5, c=30.0)
    head = "time,ghi,dhi,Pressure,Dew point (°C),Sunshine [min]"
    row = read(text(frame, head=head)).frame.iloc[12]
    assert row[["pressure", "temp_dew", "sunshine_fraction"]].tolist() == [98500, 12.5, 0.5]


def test_the_station_shows_what_was_assumed():
    station = read("A title\n" + with_line(PLAIN, 12, "2024-06-12 11:00,-9999,1") + "The end\n")
    for words in ("taken to be in W/m²", "1 of ghi written as -9999", "line 2", "line 51"):
        assert says(station, words), words
