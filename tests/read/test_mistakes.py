"""What cannot be read is refused with its cause, its line and the argument that settles it."""

import gzip
import io

import pandas as pd
import pytest
from read.tables import CLEAN, assert_same, clean, read, read_format, says, text, with_line

import skysplit as sk
from skysplit._read.cells import limits

PLAIN = text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("2024-06-12 11:00,about 900,1", "'about 900' in 'ghi'"),
        ("2024-06-12 11:00,900,(5)", "in 'dhi'"),
        ("2024-06-12 11:00,1_0,1", "not a number"),
        ("2024-06-12 11:00,9\x000,1", "not a number"),
        ("2024-06-12 11:00,0.9 kW/m2,1", "not a number"),
        ('2024-06-12 11:00,"900,5",1', "decimal="),
        ("2024-06-12 11:00,1,004.9,251.2", "4 cells"),
        ("2024-06-12 11:00,100", "2 cells"),
        ("2024-06-31 11:00,900,1", "not in the calendar"),
        ("2024-06-12 25:00,900,1", "not on the clock"),
        ("2024-06-12 24:10,900,1", "not on the clock"),
        ("2024-06-12 13:00 PM,900,1", "not on the clock"),
        ("2024-06-12 11:00Z,900,1", "offset"),
        ("noon,900,1", "'noon' for a time stamp"),
        ("logger restarted", "for a time stamp"),
        (",900,1", "nothing for a time stamp"),
    ],
)
def test_a_bad_row_is_named_or_skipped(line, cause):
    content = "A title\n\n" + with_line(PLAIN, 12, line)
    with pytest.raises(sk.InputError, match=r"Line 14 .*bad_rows=") as error:
        read(content)
    assert cause in str(error.value)
    with pytest.warns(sk.DataWarning, match="1 row .* Line 14"):
        station = read(content, bad_rows="skip")
    assert_same(station, CLEAN.drop(CLEAN.index[10]))
    assert says(station, "Line 14")


@pytest.mark.parametrize("number", [2, 49])
@pytest.mark.parametrize("line", ["2024-06-1x 01:00,0,0", "2024-06-12 01:00,oops,oops", "2024-0"])
def test_a_bad_first_or_last_row_is_not_taken_for_a_title_or_a_legend(number, line):
    with pytest.raises(sk.InputError, match=f"Line {number} "):
        read(with_line(PLAIN, number, line))


def test_a_row_of_totals_is_left_out_with_a_warning():
    with pytest.warns(sk.DataWarning, match="line 50"):
        assert_same(read(PLAIN + "Total,15803.4,3951.0\n"))


def test_a_stray_quote_does_not_swallow_rows():
    noted = "time,ghi,dhi,note\n" + text(head=None).replace("\n", ",\n")
    content = with_line(
        with_line(noted, 3, '2024-06-12 02:00,0,0,"a'), 5, '2024-06-12 04:00,0,0,b"'
    )
    assert_same(read(content))


def test_repeated_rows():
    again = read(PLAIN + PLAIN.splitlines()[11] + "\n")
    assert_same(again)
    assert says(again, "repeat another exactly: 1")
    clash = PLAIN + "2024-06-12 11:00,5,1\n"
    with pytest.raises(sk.InputError, match=r"line 12 and .* line 50 have the same stamp"):
        read(clash)
    with pytest.warns(sk.DataWarning, match="2 rows"):
        assert_same(read(clash, bad_rows="skip"), CLEAN.drop(CLEAN.index[10]))


TWO_STEPS = pd.concat([clean(periods=100, freq="10min"), clean("2024-06-13 01:00", 30)])
WHOLE = "time;ghi\n2024-06-12 11:00;987\n2024-06-12 12:00;1{}023\n2024-06-12 13:00;995\n"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("time,ghi\n", "no rows"),
        ("Dear colleague,\nthe data follows next week.\n", "No table"),
        (bytes(range(256)) * 4, "not text"),
        (b"\x89HDF\r\n", "damaged"),
        ('{"hourly": {"time": [', "cut short"),
        ('{"error": true}', "without a list"),
        ('{"outputs": {"horizon_profile": []}}', "horizon="),
        (text(head="time,a,b"), r"columns=.*1 'a', 2 'b'"),
        (text(head=None), r"no names.*columns="),
        (text(head="time,GHI 1,GHI 2"), r"'GHI 1' or 'GHI 2'.*columns="),
        (text(head="time,ghi,ghi"), r"columns=\{'ghi': 1\}"),
        (text(head="n,ghi,dhi", stamp="%H"), "No time stamps.*columns="),
        (text(head="month,day,hour,ghi,dhi", stamp="%m,%d,%H"), "with a year"),
        (text(head="time,ghi [kW/m2],dhi [kW/m2]"), r"would then reach.*units="),
        (text(head="time,ghi [kJ/m2],dhi"), r"'dhi' has no unit.*units="),
        (PLAIN + text(clean("2024-06-20"), head="time,dhi,ghi"), "Line 50"),
        ("time,ghi\n2024-12-06 12:00,1\n13/06/2024 12:00,2\n", "swapped"),
        (text(head="time,ghi [erg/cm2],dhi"), r"erg/cm2.*units="),
        (text(head="time,ghi (MJ),dhi"), "units="),
        (text(head="time,ghi_kW,dhi"), "units="),
        ("Annual total: 4,100,000 kJ/m2\n" + PLAIN, "units='kJ/m2'"),
        ("time,ghi\n2024-06-12 11:00,True\n2024-06-12 12:00,False\n", "not a number"),
        ("date,time,ghi\n2024-06-12,11:00,1\n,12:00,2\n", "Line 3 has nothing"),
        (PLAIN + "garbled,1,2\n", "Line 50"),
        (text(stamp="%H hours of %Y/%j"), "Line 2 .*time_format="),
        (text(number=lambda v: str(v).replace(".", ",")), "Line 2 has 5 cells"),
        ("time,ghi [Wh/m2]\n2024-06-12 12:00,900\n", "step="),
        (text(TWO_STEPS / 6, head="time,ghi [Wh/m2],dhi [Wh/m2]"), "line 102"),
        (WHOLE.format(","), "decimal="),
        (WHOLE.format("."), "decimal="),
        ("time,ghi\n13/06/2024 12:00,1\n06/14/2024 12:00,2\n", r"line 2.*line 3.*dayfirst="),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-30], "damaged"),
        (PLAIN.encode("utf-16")[:-1], "cut short"),
        (b"PK\x03\x04 nothing more", "damaged"),
        (b"PAR1 nothing more", "damaged"),
        (b"\xd0\xcf\x11\xe0 nothing more", "workbook"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_causes(content, words):
    with pytest.raises(sk.InputError, match=words):
        read(content)


def test_decimal_argument():
    assert read(WHOLE.format(","), decimal=".").frame["ghi"].tolist() == [987, 1023, 995]
    assert read(WHOLE.format("."), decimal=",").frame["ghi"].tolist() == [987, 1023, 995]


def test_a_change_of_step_in_means_is_a_warning():
    with pytest.warns(sk.DataWarning, match="line 102"):
        read(text(TWO_STEPS))


def test_all_that_is_lacking_is_asked_for_at_once():
    with pytest.raises(sk.InputError, match=r"site=.*tz=.*label="):
        read_format(PLAIN)
    with pytest.raises(sk.InputError, match="label="):
        read(PLAIN, label=None)


def test_the_questions_on_columns_and_dates_come_with_the_rest():
    content = text(clean("2024-06-05 01:00"), "time,GHI 1,GHI 2", "%d/%m/%Y %H:%M")
    with pytest.raises(sk.InputError, match=r"columns=.*dayfirst=.*site=.*tz=.*label="):
        read_format(content)
    with pytest.raises(sk.InputError, match=r"columns=.*year=.*tz=") as error:
        read(text(head="month,day,hour,a,b", stamp="%m,%d,%H"), tz=None)
    assert "site=" not in str(error.value)
    with pytest.raises(sk.InputError, match=r"site=.*tz=.*units="):
        read_format("date,solar\n2024-06-01,21.6\n2024-06-02,25.9\n")


def test_the_columns_are_listed_by_their_most_telling_row():
    with pytest.raises(sk.InputError, match="1 'Sun', 2 'Sun2'"):
        read(text(head=",Plant,Plant\nStamp of row,Sun,Sun2"))


def test_an_hour_that_the_clock_skips_is_named():
    with pytest.raises(sk.InputError, match="Line 27"):
        read(text(clean("2024-03-30 01:00")), tz="Europe/Rome")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"columns": {"ghi": "gih"}}, "no column 'gih'"),
        ({"columns": {"ghi": 9}}, "no column 9"),
        ({"columns": {"gih": "a"}}, "Did you mean 'ghi'"),
        ({"columns": "ghi"}, "mapping"),
        ({"columns": {"time": ["a", "b"]}}, "by its parts"),
        ({"units": "furlongs"}, "units="),
        ({"units": "W/m2 or so"}, "units="),
        ({"dayfirst": "yes"}, "dayfirst="),
        ({"decimal": ";"}, "decimal"),
        ({"encoding": "runes"}, "encoding="),
        ({"label": "middle"}, "label"),
        ({"bad_rows": "ignore"}, "bad_rows="),
        ({"shift": 10}, "shift="),
        ({"time_format": "%Q"}, "time_format="),
        ({"missing": [None]}, "missing="),
        ({"keep": "uv"}, "no column 'uv', which keep="),
        ({"keep": [1.5]}, "keep="),
        ({"year": 24}, "year="),
        ({"year": 2024}, "their own year"),
        ({"units": {"pressure": "bars"}}, "inHg"),
        ({"plane": sk.Plane(30, 180)}, "poa_global"),
        ({"restart": "6h"}, "accumulated="),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(sk.InputError, match=words):
        read(PLAIN, **arguments)


def test_limits(monkeypatch):
    with pytest.raises(sk.InputError, match="limit is 10,000"):
        read("time,ghi" + ",x" * 10_000 + "\n2024-06-12 12:00,1" + ",1" * 10_000 + "\n")
    with pytest.raises(sk.InputError, match="Line 50 is longer"):
        read(PLAIN + "x" * 2**21)
    monkeypatch.setattr(limits, "BYTES", 100_000)
    with pytest.raises(sk.InputError, match="unpacked"):
        read(gzip.compress(PLAIN.encode() * 1000, mtime=0))


def test_a_bomb_is_refused_from_its_start():
    member = gzip.compress(b"2024-06-12 12:00,900\n" * 2**18, 1, mtime=0)
    with pytest.raises(sk.InputError, match="4 GB"):
        sk.read(io.BytesIO(member * 1000))
