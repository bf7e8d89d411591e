"""What `evaluate` compares: outside estimates, the default list, and rows that must not count."""

import measured
import numpy as np
import pandas as pd
import pvlib
import pytest
import synthetic

import skysplit as sk

TARGETS = ["dhi", "dni", "diffuse_fraction", "beam_transmittance"]


@pytest.fixture(scope="module")
def station():
    return synthetic.station("brl:bolzano", noise=0.02, periods=1200)


def remade(station, frame):
    return sk.Station(frame, station.site, label="start")


@pytest.mark.parametrize("target", TARGETS)
def test_every_form_of_outside_estimate_scores_as_the_model_that_made_it(station, target):
    parts = sk.separate(station, model="dirint")
    forms = {
        "ours": "dirint",
        "series": parts["dhi"][::-1].tz_convert("Asia/Tokyo"),
        "frame": parts,
        "array": parts["dhi"].to_numpy(),
        "function": lambda one: sk.separate(one, model="dirint")["dhi"],
    }
    table = sk.evaluate(station, forms, target=target, by="sky")
    for label in forms:
        np.testing.assert_allclose(table.loc[label], table.loc["ours"], rtol=1e-9)


def test_an_estimate_is_taken_as_it_is_and_narrows_the_rows_of_all(station):
    test_set = (2 * station.frame["ghi"])[600:].rename("doubled")
    rows = sk.estimates(station, [test_set, "erbs"])
    assert rows.columns.tolist() == ["measured", "doubled", "erbs"]
    assert rows.index.equals(sk.estimates(station).index.intersection(test_set.index))
    assert rows["doubled"].equals(test_set[rows.index])
    assert sk.evaluate(station, test_set).index.tolist() == ["doubled"]


def test_an_array_follows_the_frames_own_order(station):
    backwards = remade(station, station.frame[::-1])
    assert sk.evaluate(backwards, backwards.frame["dhi"].to_numpy())["rmse"].iloc[0] == 0


def test_a_function_serves_several_stations_and_so_does_a_series_under_their_names(station):
    def with_pvlib(one):
        zenith = 90 - sk.predictors(one, "elevation")["elevation"]
        return pvlib.irradiance.erbs(one.frame["ghi"], zenith, one.frame.index)

    both = {"one": station, "two": synthetic.station("erbs", 0.02, periods=500, seed=4)}
    stacked = pd.concat({name: with_pvlib(one)["dhi"] for name, one in both.items()})
    table = sk.evaluate(both, [with_pvlib, stacked, "erbs"])["rmse"]
    assert table["with_pvlib"].equals(table["estimate"])
    np.testing.assert_allclose(table["with_pvlib"], table["erbs"], rtol=0.05)
    with pytest.raises(sk.InputError, match="which station"):
        sk.evaluate(both, stacked["one"])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda dhi: dhi.reset_index(drop=True), "time-zone-aware stamps"),
        (lambda dhi: dhi.shift(30, "min"), "no value on any stamp"),
        (lambda dhi: pd.concat([dhi, dhi + 1]), "several values for one stamp"),
        (lambda dhi: dhi.to_numpy()[1:], "each of its 1,200 rows"),
        (lambda dhi: dhi.to_frame("diffuse"), "no 'dhi' column"),
        (lambda dhi: dhi / dhi.max(), "looks like a diffuse fraction"),
        (lambda dhi: dhi[dhi == 0], "'mine' has no estimate for any"),
        (lambda dhi: lambda station: None, "must give a Series"),
    ],
)
def test_mistakes_in_an_estimate_are_named(station, spoil, message):
    with pytest.raises(sk.InputError, match=message):
        sk.evaluate(station, {"mine": spoil(station.frame["dhi"])})


def test_hourly_models_are_ranked_on_minutes_and_the_others_are_named():
    table = sk.evaluate(sk.datasets.synthetic(step="1min", days=2))
    assert {"erbs:original", "dirint:original", "brl:original", "barni:C"} <= set(table.index)
    assert "erbs_daily:original" in table.attrs["left_out"]
    assert sorted([*table.index, *table.attrs["left_out"]]) == sorted(sk.models().index)


def test_band_corrections_are_ranked_apart_and_on_their_own_rows():
    whole = sk.datasets.synthetic(step="1h", days=20)
    frame = whole.frame.assign(dhi_band=whole.frame["dhi_band"][:240])
    station = sk.Station(frame, whole.site, label=whole.label, band=whole.band)
    split, band = (sk.evaluate(station, kind=kind) for kind in ("separation", "shadowband"))
    assert sk.evaluate(station).index.tolist() == [*split.index, *band.index]
    assert sk.evaluate(station)["n"].iloc[0] == len(sk.estimates(station)) > band["n"].iloc[0]
    assert set(sk.models().loc[band.index, "kind"]) == {"shadowband"}
    with pytest.raises(sk.InputError, match="not both"):
        sk.evaluate(station, "erbs", kind="separation")


@pytest.mark.parametrize(
    ("column", "factor"), [("dhi", -0.5), ("dhi", 1.3), ("dni", -0.8), ("dni", 6)]
)
@pytest.mark.parametrize("target", ["dhi", "dni"])
def test_impossible_measurements_are_left_out_and_counted(station, column, factor, target):
    frame = sk.separate(station, model="brl")[["ghi", column]]
    is_high = sk.predictors(station, "elevation")["elevation"] > 25
    wrong = pd.Series(False, frame.index)
    wrong[frame.index[is_high & frame["ghi"].between(30, 100)][::4]] = True
    dirty = remade(
        station, frame.assign(**{column: frame[column].mask(wrong, factor * frame["ghi"])})
    )
    hidden = remade(station, frame).where(~wrong)
    with pytest.warns(sk.DataWarning, match=f"Left out {wrong.sum()} rows"):
        found = sk.evaluate(dirty, "erbs", target=target)
    assert found.equals(sk.evaluate(hidden, "erbs", target=target))
    with pytest.warns(sk.DataWarning, match=f"Left out {wrong.sum()} rows"):
        assert sk.fit(dirty, "boland").rows == found["n"].iloc[0]


@pytest.mark.filterwarnings("ignore::skysplit.DataWarning")
def test_impossible_rows_do_not_sway_the_score_at_cachoeira_paulista():
    station = measured.station("CPA")
    clean = station.where(sk.check(station).passed)
    table = sk.evaluate(clean, "multiscale:v1", target="diffuse_fraction")
    rows = clean.visible & (sk.predictors(station, "elevation")["elevation"] >= 3)
    observed = (station.frame["dhi"] / station.frame["ghi"])[rows & (station.frame["ghi"] > 0)]
    estimated = sk.separate(station, model="multiscale:v1")["diffuse_fraction"]
    possible, every = (
        sk.score(y, estimated) for y in (observed[observed.between(0, 1.2)], observed)
    )
    assert table["rrmse"].iloc[0] == pytest.approx(possible["rrmse"], abs=0.1)
    assert every["rrmse"] > 1.4 * possible["rrmse"]


@pytest.mark.parametrize("flag", ["MADE_DHI", "MADE_GHI"])
def test_made_values_are_neither_scored_nor_fitted(station, flag):
    made = np.arange(len(station.frame)) % 3 == 0
    flags = np.where(made, int(sk.Flag[flag]), 0).astype(np.uint32)
    flagged, hidden = remade(station, station.frame.assign(flag=flags)), station.where(~made)
    assert sk.estimates(flagged, "brl").equals(sk.estimates(hidden, "brl"))
    assert sk.evaluate(flagged, "brl").equals(sk.evaluate(hidden, "brl"))
    for call in (sk.fit, sk.cross_validate):
        assert call(flagged, "brl").model == call(hidden, "brl").model


def test_a_station_whose_diffuse_is_all_made_is_refused(station):
    frame = station.frame.assign(flag=np.uint32(int(sk.Flag.MADE_DHI)))
    for call in (sk.evaluate, sk.fit):
        with pytest.raises(sk.InputError, match="flagged as made"):
            call(remade(station, frame), "brl")
