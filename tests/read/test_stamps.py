"""Time stamps in every usual spelling."""

import pandas as pd
import pytest
from read.tables import CLEAN, SITE, assert_same, clean, read, read_format, says, text

import skysplit as sk

TEN = pd.Timedelta(minutes=10)
MINUTES = clean("2024-06-12 00:10", 2 * 144, "10min")


def serial(time):
    return (time.tz_localize(None) - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)


def hour_24(pattern):
    def spell(time):
        day = time - pd.Timedelta(seconds=1)
        return pattern.format(day, time.hour or 24 * (time.minute == 0), time.minute)

    return spell


SPELLINGS = [
    ("time", "%Y-%m-%dT%H:%M:%S"),
    ("time", "%Y-%m-%d %H:%M:%S.%f"),
    ("time", "%Y/%m/%d %H:%M"),
    ("time", "%d/%m/%Y %H:%M"),
    ("time", "%m/%d/%Y %H:%M"),
    ("time", "%d.%m.%Y  %H.%M"),
    ("time", "%d-%m-%y %H:%M"),
    ("time", "%m/%d/%Y %I:%M:%S %p"),
    ("time", "%d %b %Y %H:%M"),
    ("time", "%d-%b-%y %Hh%M"),
    ("time", '"%A, %B %d, %Y %I:%M%p"'),
    ("time", "%d. Juni %Y %H:%M"),
    ("time", "%Y%m%d%H%M"),
    ("YYYYMMDDHHMM", "%Y%m%d%H%M"),
    ("AAAAMMJJHHMN", "%Y%m%d%H%M"),
    ("time", "%Y%m%dT%H%M%S"),
    ("time", "%Y%m%d:%H%M"),
    ("time", lambda t: f"{t.month}/{t.day}/{t.year} {t.hour}:{t.minute:02}"),
    ("time", lambda t: f"{t:%Y-%m-%d %H:%M}".removesuffix(" 00:00")),
    ("time", lambda t: f"{t:%d/%m/%Y %I:%M}\u202f{'ap'[t.hour // 12]}. m."),
    ("time", hour_24("{:%Y-%m-%d} {:02}:{:02}")),
    ("time", lambda t: f"{serial(t):.5f}"),
    ("time", lambda t: str(int(t.timestamp()))),
    ("time", lambda t: str(int(t.timestamp()) * 1000)),
    ("time", "%H:%M %d/%m/%Y"),
    ("time", lambda t: f"{t.day}.{t.month}.{t.year} {t.hour}:{t.minute}:0"),
    ("time", "%Y-%m-%dT%H:%M+01:00[Africa/Lagos]"),
    ("time", lambda t: f"{t.year}年{t.month}月{t.day}日{t.hour}時{t.minute}分"),
    ("Date,Time", lambda t: f"{t:%m/%d/%y,%I:%M}{'ap'[t.hour // 12]}"),
    ("Year,Month,Day,Time", "%Y,%b,%d,%H:%M"),
    ("time", "%Y%m%d%H%M.0"),
    ("Year,DoY,HRMIN", "%Y,%j,%H%M"),
    ("Date,Time,Half", "%Y-%m-%d,%I:%M,%p"),
    ("Date,Hour", lambda t: f"{t - TEN:%Y-%m-%d,%H:%M}-{t:%H:%M}"),
    ("Date,Time", "%d/%m/%Y,%H:%M"),
    ("Time,Date", "%I:%M %p,%m/%d/%Y"),
    ("a,b", "%Y-%m-%d,%H:%M:%S"),
    ("Date,Time", "%Y-%m-%d 00:00:00,%H:%M"),
    ("Date,Time", "%Y%m%d,%H%M"),
    ("Date,Time", "%Y%m%d,%H.%M"),
    ("Date,Time", hour_24("{:%d.%m.%Y},{}:{:02}")),
    ("Date,Time", hour_24("{:%Y-%m-%d},{}{:02}")),
    ("Date,Time", lambda t: f"{serial(t) // 1:.0f},{serial(t) % 1}"),
    ("Date,Hour", lambda t: f"{t:%Y-%m-%d},{t.hour + t.minute / 60:.3f}"),
    ("Date,Hour,Minute", "%Y-%m-%d,%H,%M"),
    ("Year,Month,Day,Hour,Minute", "%Y,%m,%d,%H,%M"),
    ("YYYY,MM,DD,hh,mm", "%Y,%m,%d,%H,%M"),
    ("Year,Month,Day,Time", "%Y,%m,%d,%H:%M"),
    ("Year,Day of year,HHMM", "%Y,%j,%H%M"),
    ("time,Date,Hour", "%Y-%m-%d %H:%M,%Y-%m-%d,%H"),
]


@pytest.mark.parametrize(("head", "stamp"), SPELLINGS)
def test_spellings(head, stamp):
    assert_same(read(text(MINUTES, f"{head},ghi,dhi", stamp)), MINUTES)


def test_hours_from_1_to_24():
    assert_same(read(text(head="date,hour,ghi,dhi", stamp=hour_24("{:%Y%m%d},{}"))))
    parts = hour_24("{0.year},{0.month},{0.day},{1}")
    assert_same(read(text(head="y,m,dm,dy,h,G_Gh,G_Dh", stamp="%Y,%m,%d,%j,%H")))
    assert_same(read(text(head="YEAR,MO,DY,HR,ghi,dhi", stamp=parts)))


@pytest.mark.parametrize(
    ("zone", "stamp"),
    [
        ("UTC", "%Y-%m-%dT%H:%M:%SZ"),
        ("UTC", "%Y-%m-%d %H:%M UTC"),
        ("Asia/Kolkata", "%Y-%m-%d %H:%M%z"),
        ("America/St_Johns", pd.Timestamp.isoformat),
        ("Europe/Rome", "%d/%m/%Y %H:%M %Z"),
        ("Etc/GMT+3", "%Y-%m-%d %H:%M-03"),
    ],
)
def test_offsets_in_the_stamps_need_no_zone(zone, stamp):
    content = text(CLEAN.tz_convert(zone), stamp=stamp)
    assert_same(read(content, tz=None))
    assert_same(read(content, tz="Asia/Tokyo"))


@pytest.mark.parametrize("start", ["2024-03-30 01:00", "2024-10-26 01:00"])
@pytest.mark.parametrize("freq", ["1h", "15min"])
def test_both_clock_changes(start, freq):
    frame = clean(start, 200, freq).tz_convert("Europe/Rome")
    assert_same(read(text(frame), tz="Europe/Rome"), frame)
    assert_same(read(text(frame, stamp=str), tz=None), frame)


@pytest.mark.parametrize("bad_rows", ["raise", "skip"])
@pytest.mark.parametrize("freq", ["1h", "15min"])
def test_autumns_hour_written_once_is_taken_as_summer_time(freq, bad_rows):
    frame = clean("2024-10-26 01:00", 200, freq).tz_convert("Europe/Rome")
    frame = frame[~frame.index.tz_localize(None).duplicated()]
    with pytest.warns(sk.DataWarning, match="2024-10-27 02:00:00 twice"):
        assert_same(read(text(frame), tz="Europe/Rome", bad_rows=bad_rows), frame)


def test_stamps_without_a_year():
    assert_same(read(text(head="month,day,hour,ghi,dhi", stamp="%m,%d,%H"), year=2024))
    assert_same(read(text(head="day,time,ghi,dhi", stamp="%j,%H:%M"), year=2024))


def test_a_name_for_many_zones_is_asked_about():
    content = text(stamp="%Y-%m-%d %H:%M BST")
    with pytest.raises(sk.InputError, match=r"BST.*tz="):
        read(content, tz=None)
    assert_same(read(content, tz="UTC+1"))


def test_a_column_of_zones():
    content = text(CLEAN.tz_convert("UTC"), "time,Time zone,ghi,dhi", "%Y-%m-%d %H:%M,UTC")
    assert_same(read(content, tz=None))


def test_zone_and_label_from_the_name():
    assert_same(station := read_format(text(head="period_end (UTC+01:00),ghi,dhi"), site=SITE))
    assert station.label == "end"


@pytest.mark.parametrize("label", ["start", "end"])
@pytest.mark.parametrize(("head", "joint"), [("start,end", ","), ("period", "/")])
def test_a_pair_of_stamps_gives_the_one_that_is_asked_for(label, head, joint):
    hour = pd.Timedelta(hours=1)
    pair = text(
        head=f"{head},ghi,dhi",
        stamp=lambda t: f"{t - hour:%Y-%m-%dT%H:%M}{joint}{t:%Y-%m-%dT%H:%M}",
    )
    assert_same(read(pair, label=label), CLEAN.shift(-(label == "start"), hour))


def test_of_two_clocks_the_one_with_a_zone_is_used():
    both = text(
        head="local,time (UTC),ghi,dhi",
        stamp=lambda t: f"{t:%Y-%m-%d %H:%M},{t.tz_convert('UTC'):%Y-%m-%d %H:%M}",
    )
    assert_same(read(both, tz=None))


@pytest.mark.parametrize(
    ("stamp", "dayfirst"), [("%d/%m/%Y %H:%M", True), ("%m/%d/%Y %H:%M", False)]
)
def test_day_and_month_that_fit_both_ways(stamp, dayfirst):
    frame = clean("2024-06-05 01:00")
    with pytest.raises(sk.InputError, match=r"line 2.*dayfirst="):
        read(text(frame, stamp=stamp))
    assert_same(read(text(frame, stamp=stamp), dayfirst=dayfirst), frame)
    named = f"time ({'DD/MM' if dayfirst else 'MM/DD'}/YYYY),ghi,dhi"
    assert_same(read(text(frame, named, stamp)), frame)


def test_dates_with_dots_have_the_day_first():
    frame = clean("2024-06-05 01:00")
    assert_same(station := read(text(frame, stamp="%d.%m.%Y %H:%M")), frame)
    assert says(station, "day first")


def test_a_short_year_in_front_is_not_taken_for_a_day():
    content = text(stamp="%y/%m/%d %H:%M")
    with pytest.raises(sk.InputError, match="time_format="):
        read(content)
    assert_same(read(content, time_format="%y/%m/%d %H:%M"))


def test_time_format():
    content = text(head="date,time,ghi,dhi", stamp="day %j of %Y,%H o'clock")
    assert_same(read(content, time_format="day %j of %Y %H o'clock"))


def test_the_time_of_sunrise_is_not_the_stamp():
    days = read("date,sunrise,ghi\n2024-06-01,05:25,300\n2024-06-02,05:24,310\n", label=None)
    assert (days.frame.index.hour == 0).all()


def test_shift():
    assert_same(read(text(), shift="-10min"), CLEAN.shift(-10, "min"))


def test_rows_keep_their_order():
    assert_same(read(text(CLEAN[::-1])), CLEAN[::-1])
