"""The rules on time, gaps, edges and errors, for every shadow-band set."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from shadowband_cases import SALTO, SETS, has, quietly, remade, synthetic

import skysplit as sk
from skysplit._cli import main

pytestmark = pytest.mark.filterwarnings("ignore:The corrected DHI is over")
STATION = synthetic()
FRAME = STATION.frame
NOON = FRAME.index[32]
every_set = pytest.mark.parametrize("name", SETS)
unwarned = pytest.mark.filterwarnings("ignore::skysplit.DataWarning")


def corrected(frame, name, **changes):
    return quietly(sk.correct, remade(STATION, frame, **changes), name)


def with_noon(**values):
    frame = FRAME.copy()
    frame.loc[NOON, list(values)] = list(values.values())
    return frame


def needs_ghi(name):
    return "clearness_index" in sk.model(name).predictors


@every_set
def test_the_same_instants_give_the_same_answer(name):
    expected, before = corrected(FRAME, name), FRAME.copy()
    assert list(expected.columns) == ["dhi", "factor", "flag", "ghi", "dni"]
    assert expected.attrs["model"] == name
    half = pd.Timedelta("15min")
    for result in [
        corrected(FRAME.tz_convert("Pacific/Chatham"), name),
        corrected(FRAME.tz_convert("Etc/GMT+3").tz_localize(None), name, tz="UTC-3"),
        corrected(FRAME.set_axis(FRAME.index.as_unit("s")), name),
        corrected(FRAME.set_axis(FRAME.index + half), name, label="center"),
        corrected(FRAME.set_axis(FRAME.index + 2 * half), name, label="end"),
    ]:
        np.testing.assert_allclose(result, expected, rtol=1e-9)
    shuffled = pd.concat([FRAME, FRAME[:5]]).sample(frac=1, random_state=0)
    assert_frame_equal(corrected(shuffled, name), expected.loc[shuffled.index])
    assert_frame_equal(FRAME, before)


@every_set
def test_any_dtype_gives_the_same_answer(name):
    whole = FRAME.round()
    for dtype in ("int32", "float32", "Int64", "Float64", "object"):
        assert_frame_equal(corrected(whole.astype(dtype), name), corrected(whole, name))


@every_set
def test_a_missing_row_is_a_nan_row_and_touches_no_other(name):
    gap = corrected(with_noon(ghi=np.nan, dhi_band=np.nan), name)
    assert gap.loc[NOON, "flag"] == sk.Flag.MISSING
    assert (
        gap.index[gap["dhi"].isna()].tolist() == [NOON] == gap.index[gap["factor"].isna()].tolist()
    )
    assert_frame_equal(gap.drop(NOON), corrected(FRAME.drop(NOON), name))
    if not name.startswith("steven"):
        assert_frame_equal(gap.drop(NOON), corrected(FRAME, name).drop(NOON))


@every_set
def test_missing_ghi_stops_only_the_models_that_need_it(name):
    row = corrected(with_noon(ghi=np.nan), name).loc[NOON]
    assert np.isnan(row["dhi"]) == needs_ghi(name) == (row["flag"] == sk.Flag.MISSING)
    if name.startswith("drummond"):
        whole = corrected(FRAME, name).drop(columns=["ghi", "dni"])
        assert_frame_equal(corrected(FRAME[["dhi_band"]], name), whole)
    else:
        with pytest.raises(sk.InputError, match=r"'ghi' column.* use 'drummond'"):
            corrected(FRAME[["dhi_band"]], name)


@every_set
def test_no_row_and_a_lone_row(name):
    assert corrected(FRAME[:0], name).shape == (0, 5)
    assert 0.5 < corrected(FRAME.loc[[NOON]], name)["factor"].item() < 1.5


@every_set
def test_night_and_low_sun_are_isotropic(name):
    result = corrected(FRAME + 1, name)
    x = sk.predictors(STATION, ["elevation", "ghi_extra", "isotropic_factor"])
    assert has(result, sk.Flag.NIGHT).equals(x["ghi_extra"] == 0)
    assert has(result, sk.Flag.LOW_SUN).equals((x["ghi_extra"] > 0) & (x["elevation"] < 3))
    low = x["elevation"] < 3
    np.testing.assert_array_equal(result["factor"][low], x["isotropic_factor"][low])


@every_set
def test_impossible_skies_are_held_and_flagged(name):
    extra = sk.predictors(STATION, "ghi_extra").loc[NOON, "ghi_extra"]
    for flag, impossible, held in [
        (sk.Flag.ABOVE_GLOBAL, {"ghi": 150, "dhi_band": 200}, {"ghi": 200, "dhi_band": 200}),
        (sk.Flag.ABOVE_EXTRATERRESTRIAL, {"ghi": 1.3 * extra}, {"ghi": extra}),
        (sk.Flag.NEGATIVE, {"dhi_band": -3}, {"dhi_band": 0}),
    ]:
        result, expected = (corrected(with_noon(**row), name) for row in (impossible, held))
        assert has(result, flag)[NOON]
        assert not has(expected, flag).any()
        assert result.loc[NOON, "dhi"] == pytest.approx(expected.loc[NOON, "dhi"], rel=1e-9)


@every_set
@pytest.mark.parametrize("latitude", [90, 78.2, -78.2, -90])
def test_polar_day_and_night(name, latitude):
    station = synthetic(sk.Site(latitude, 15), start="2023-06-20", days=2, step="1h")
    result = quietly(sk.correct, remade(station, station.frame + 1), name)
    assert has(result, sk.Flag.POLAR).all()
    assert result["factor"].between(0.01, 2).all()
    assert latitude > 0 or (result["factor"] == 1).all()


@unwarned
@settings(derandomize=True, max_examples=15, deadline=None)
@given(
    st.floats(-90, 90),
    st.integers(0, 364),
    st.floats(0.001, 1),
    st.lists(st.floats(-50, 2000) | st.floats(-1e30, 1e30), min_size=48, max_size=48),
)
def test_finite_readings_get_a_finite_factor(latitude, day, width_ratio, values):
    hours = pd.date_range("2023-01-01", periods=24, freq="h", tz="UTC") + pd.Timedelta(days=day)
    frame = pd.DataFrame(np.reshape(values, (24, 2)), hours, ["ghi", "dhi_band"])
    band = quietly(sk.Band, width_ratio)
    station = sk.Station(frame, sk.Site(latitude, 0), label="end", band=band)
    for name in SETS:
        result = quietly(sk.correct, station, name)
        result = result[(result["flag"] & sk.Flag.IMPOSSIBLE) == 0]
        assert result["factor"].between(0, 8, inclusive="neither").all()
        reading = frame["dhi_band"][result.index].clip(0)
        np.testing.assert_array_equal(result["dhi"], result["factor"] * reading)


def test_a_factor_below_zero_gives_way_to_the_isotropic_one():
    frame = with_noon(ghi=1, dhi_band=1)
    row = corrected(frame, "batlles_a").loc[NOON]
    assert row["flag"] == sk.Flag.ISOTROPIC
    assert row["factor"] == corrected(frame, "drummond").loc[NOON, "factor"]


@pytest.mark.parametrize(
    ("name", "ghi", "reading"),
    [("vartiainen_brunger", 1000, 60), ("vartiainen_perez", 60, 35), ("lebaron", 1250, 410)],
)
def test_an_empty_cell_is_flagged(name, ghi, reading):
    result = corrected(with_noon(ghi=ghi, dhi_band=reading), name)
    assert result.loc[NOON, "flag"] == sk.Flag.EMPTY_CELL
    assert (result["flag"] == 0).sum() > (result["flag"] == sk.Flag.EMPTY_CELL).sum()


@every_set
def test_a_set_survives_saving_and_pickling(name, tmp_path):
    sk.model(name).save(tmp_path / "set.toml")
    assert_frame_equal(corrected(FRAME, tmp_path / "set.toml"), corrected(FRAME, name))
    copy = pickle.loads(pickle.dumps(STATION))
    assert_frame_equal(quietly(sk.correct, copy, name), corrected(FRAME, name))


def test_daily_means_take_the_days_factor():
    days = FRAME.resample("D").mean()
    station = sk.Station(days, SALTO, band="cm121")
    expected = sk.correct(STATION)["factor"].resample("D").mean()
    np.testing.assert_allclose(sk.correct(station)["factor"], expected, rtol=1e-6)
    with pytest.warns(sk.ModelWarning, match="'drummond' and 'steven' serve any step"):
        sk.correct(station, "kasten")


def test_bands():
    assert sk.Band.cm121() == sk.Band(width_ratio=0.185, profile="U") == STATION.band
    with pytest.warns(sk.ModelWarning, match="too wide for the line-integral"):
        assert (sk.Band.eppley().width_ratio, sk.Band.eppley().profile) == (0.24, "flat")
    with pytest.raises(AttributeError):
        STATION.band.width_ratio = 0.1


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: sk.Band(0), "width_ratio must be"),
        (lambda: sk.Band(55), "width over its radius"),
        (lambda: sk.Band(np.nan), "width_ratio must be"),
        (lambda: sk.Band(0.1, "flatt"), "Did you mean 'flat'"),
        (lambda: remade(STATION, FRAME, band=0.185), "sk.Band"),
        (lambda: remade(STATION, FRAME, band="cm12"), "Did you mean 'cm121'"),
        (lambda: corrected(FRAME, "drummond", band=None), "band="),
        (lambda: sk.predictors(remade(STATION, FRAME, band=None), "isotropic_factor"), "band="),
        (lambda: corrected(FRAME[["ghi"]], "drummond"), "no 'dhi_band' column"),
        (lambda: sk.correct(FRAME), "A Station is needed"),
        (lambda: sk.correct(STATION, "drumond"), "Did you mean 'drummond'"),
        (lambda: sk.correct(STATION, "erbs"), "sk.separate"),
        (lambda: sk.correct(STATION, "auto"), "no automatic choice"),
        (lambda: sk.separate(STATION, model="kasten"), "sk.correct"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(sk.InputError, match=message):
        mistake()


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FRAME.assign(dhi_band=FRAME["dhi_band"] / 1000), "dhi_band never passes .* kW"),
        (with_noon(dhi_band=-9999), "1 dhi_band values are below"),
        (with_noon(dhi_band=np.inf), "1 dhi_band values are infinite"),
        (FRAME[["dhi_band"]].shift(8, "h"), "light at night"),
        (FRAME.shift(8, "h"), "light at night"),
    ],
)
def test_suspicious_readings_get_one_warning(frame, message):
    with pytest.warns(sk.DataWarning, match=message) as caught:
        sk.correct(remade(STATION, frame))
    assert len(caught) == 1


def test_doubtful_sets_warn():
    sk.correct(STATION, "rodriguez_munoz")
    with pytest.warns(sk.ModelWarning, match="needs a local fit in other climates"):
        sk.correct(synthetic(sk.Site(46.5, 11.3)), "rodriguez_munoz")
    with pytest.warns(sk.ModelWarning, match="too high"):
        sk.correct(STATION, "muneer_zhang:salto")


class TestCommand:
    def run(self, folder, frame, *flags):
        frame.rename_axis("time").to_csv(folder / "in.csv")
        place = ["--latitude", "-31.27", "--longitude", "-57.88", "--altitude", "59"]
        files = [str(folder / "in.csv"), "-o", str(folder / "out.csv")]
        return main(["correct", *files, *place, "--label", "start", *flags])

    @pytest.mark.parametrize(
        ("columns", "flags", "name", "band"),
        [
            (["dhi_band"], "--band cm121", "drummond", "cm121"),
            (
                FRAME.columns,
                "--band .1 --profile flat --model kasten",
                "kasten",
                sk.Band(0.1, "flat"),
            ),
        ],
    )
    def test_it_writes_what_correct_gives(self, tmp_path, columns, flags, name, band):
        assert self.run(tmp_path, FRAME[columns], *flags.split()) == 0
        written = pd.read_csv(tmp_path / "out.csv", index_col="time")
        np.testing.assert_allclose(written, corrected(FRAME[columns], name, band=band))

    @pytest.mark.parametrize(
        ("flags", "message"),
        [("", "--band"), ("--band 0.2", "--profile u"), ("--band cm121 --profile u", "a number")],
    )
    def test_it_asks_for_the_band(self, tmp_path, capsys, flags, message):
        assert self.run(tmp_path, FRAME, *flags.split()) == 1
        assert message in capsys.readouterr().err
        assert not (tmp_path / "out.csv").exists()
