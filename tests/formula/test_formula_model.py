"""A formula in every call that takes a model, on a synthetic station with planted coefficients."""

import gc
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.optimize

import skysplit as sk
from skysplit._cli import main

HUMID = "1 / (1 + exp(a + b*clearness_index + c*wetness))"
PLANTED = {"a": -4.0, "b": 8.5, "c": -0.015}
START = {"a": -5, "b": 8, "c": 0}
BRL = (
    "1 / (1 + exp(a + b*clearness_index + c*solar_time + d*elevation + e*daily_clearness"
    " + f*persistence))"
)


def with_columns(station, **columns):
    frame = station.frame.assign(**columns)
    return sk.Station(frame, station.site, label=station.label, band=station.band)


def humid_fraction(coefficients, kt, wetness):
    a, b, c = coefficients
    return 1 / (1 + np.exp(a + b * kt + c * wetness))


@pytest.fixture(scope="module")
def station():
    base, random = sk.datasets.synthetic(days=90), np.random.default_rng(3)
    ghi, kt = base.frame["ghi"], sk.predictors(base)["clearness_index"]
    wetness = random.integers(20, 100, len(ghi))
    fraction = humid_fraction(PLANTED.values(), kt, wetness) + random.normal(0, 0.01, len(ghi))
    frame = pd.DataFrame({"ghi": ghi, "dhi": ghi * fraction, "wetness": wetness})
    return sk.Station(frame, base.site, label=base.label)


@pytest.fixture(scope="module")
def mine():
    return sk.formula(HUMID, START, name="mine")


def test_brl_as_a_formula_splits_and_fits_as_the_built_in_does():
    station = sk.datasets.synthetic(days=90)
    written = sk.formula(BRL, dict(zip("abcdef", sk.model("brl").coefficients, strict=True)))
    pd.testing.assert_frame_equal(
        sk.separate(station, model=written), sk.separate(station, model="brl"), rtol=1e-11
    )
    for options in ({}, {"loss": "logistic", "unbiased": True}):
        ours, built_in = (sk.fit(station, model, **options) for model in (written, "brl"))
        np.testing.assert_allclose(ours.model.coefficients, built_in.model.coefficients, atol=1e-4)
        np.testing.assert_allclose(ours.standard_errors, built_in.standard_errors, rtol=1e-3)


@pytest.mark.parametrize("loss", ["linear", "logistic", "bisquare", "huber", "cauchy"])
def test_every_loss_finds_the_planted_coefficients_with_zero_bias(station, mine, loss):
    fit = sk.fit(station, mine, loss=loss, unbiased=True)
    assert fit.converged and fit.model.name == "mine:fitted"
    np.testing.assert_allclose(fit.model.coefficients, list(PLANTED.values()), rtol=0.02)
    assert sk.evaluate(station, fit.model)["mbe"].item() == pytest.approx(0, abs=1e-3)


def test_bounds_hold_and_give_what_scipy_gives(station):
    bounded = sk.formula(HUMID, {**START, "b": 6}, bounds={"b": (None, 7.5), "c": (-0.01, 0)})
    fit = sk.fit(station, bounded)
    rows = sk.predictors(station, model=bounded)[fit.weights.notna()]
    measured = (station.frame["dhi"] / station.frame["ghi"])[rows.index]
    expected = scipy.optimize.least_squares(
        lambda c: humid_fraction(c, rows["clearness_index"], rows["wetness"]) - measured,
        [-5, 6, -0.005],
        bounds=([-np.inf, -np.inf, -0.01], [np.inf, 7.5, 0]),
    ).x
    np.testing.assert_allclose(fit.model.coefficients, expected, rtol=1e-3)
    assert fit.model.coefficients["b"] == 7.5
    validated = sk.cross_validate(station, bounded, repeats=4, loss="huber", unbiased=True)
    assert (validated.coefficients["b"] <= 7.5).all()


def test_a_formula_that_has_no_value_in_some_rows_is_not_fitted(station):
    with pytest.raises(sk.InputError, match="no finite value"):
        sk.fit(station, sk.formula("a * sqrt(0.5 - clearness_index)", {"a": 1}))


def test_cross_validation_pooling_and_adaptation(station, mine):
    validated = sk.cross_validate(station, mine, repeats=4)
    np.testing.assert_allclose(validated.model.coefficients, list(PLANTED.values()), rtol=0.02)
    other = mine.with_coefficients({"b": 9})
    assert sk.pool([mine, other]).coefficients["b"] == 8.5
    with pytest.raises(sk.InputError, match="cannot be pooled"):
        sk.pool([mine, sk.formula(HUMID.replace("+ c", "- c"), START, name="mine")])

    adapted = sk.fit(station, mine, adapt=True).model
    inputs = sk.predictors(station, model=adapted)
    slope, intercept = adapted.coefficients.iloc[3:]
    expected = (slope * mine.predict(inputs) + intercept / inputs["ghi"]).clip(0, 1)
    parts = sk.separate(station, model=adapted).query("flag == 0")
    np.testing.assert_allclose(parts["diffuse_fraction"], expected[parts.index])


def test_a_constant_is_a_model(station):
    fit = sk.fit(station, sk.formula("a", {"a": 0.5}))
    measured = sk.estimates(station, target="diffuse_fraction")["measured"]
    assert fit.model.coefficients["a"] == pytest.approx(measured.mean(), rel=1e-3)


@pytest.mark.parametrize("gap", [np.nan, np.inf])
@pytest.mark.parametrize("text", [HUMID, "where(wetness > 50, a, b + c)"])
def test_a_gap_in_a_column_is_flagged_in_that_row_only(station, text, gap):
    model = sk.formula(text, {"a": 0.4, "b": 0.6, "c": 0})
    whole = sk.separate(station, model=model)
    day, night = (whole.index[whole["flag"] == flag][5] for flag in (0, sk.Flag.NIGHT))
    holed = with_columns(
        station, wetness=station.frame["wetness"].mask(whole.index.isin([day, night]), gap)
    )
    parts = sk.separate(holed, model=model)
    assert parts.loc[day, ["dhi", "dni", "diffuse_fraction"]].isna().all()
    assert parts.loc[day, ["flag", "ghi"]].tolist() == [sk.Flag.MISSING, whole.loc[day, "ghi"]]
    assert parts.drop(day).equals(whole.drop(day))
    scored = sk.estimates(holed, model).index
    assert scored.equals(sk.estimates(station, model).index.drop(day))


def test_a_code_in_a_weather_column_is_a_gap(station):
    model = sk.formula(HUMID.replace("wetness", "relative_humidity"), PLANTED)
    humidity = station.frame["wetness"].astype(float)
    is_lost = np.arange(len(humidity)) % 24 == 17
    holed = sk.separate(
        with_columns(station, relative_humidity=humidity.mask(is_lost)), model=model
    )
    coded = with_columns(station, relative_humidity=humidity.mask(is_lost, -999))
    with pytest.warns(sk.DataWarning, match="relative_humidity, such as -999"):
        assert sk.separate(coded, model=model).equals(holed)


def test_a_tilted_sensor_is_split_by_a_formula_and_its_gaps_are_flagged(station, mine):
    model, plane = mine.with_coefficients(PLANTED), sk.Plane(30, 180)
    horizontal = sk.separate(station, model=model)
    noon = horizontal.index[12]
    frame = station.frame[["wetness"]].drop(noon).reindex(horizontal.index)
    frame["poa_global"] = sk.transpose(station, plane)["poa_global"]
    parts = sk.separate(frame, station.site, model, label=station.label, plane=plane)
    assert parts["ghi"].sum() == pytest.approx(horizontal["ghi"].drop(noon).sum(), rel=0.01)
    assert parts.index[parts["dhi"].isna()].tolist() == [noon]
    assert parts.loc[noon, "flag"] & sk.Flag.MISSING


def test_a_fit_leaves_out_the_rows_with_a_gap(station, mine):
    gaps = np.arange(len(station.frame)) % 5 == 0
    holed = with_columns(station, wetness=station.frame["wetness"].mask(gaps))
    found, expected = sk.fit(holed, mine), sk.fit(station.where(~gaps), mine)
    assert found.rows == expected.rows
    assert found.model.coefficients.equals(expected.model.coefficients)


def test_a_value_that_is_no_number_is_flagged_and_the_parts_stay_finite(station):
    parts = sk.separate(station, model=sk.formula("a * sqrt(wetness - 50)", {"a": 0.1}))
    asked = (sk.separate(station, model="boland")["flag"] == 0) & (parts["ghi"] > 0)
    undefined = parts[asked & (station.frame["wetness"] < 50)]
    assert len(undefined) and (undefined["flag"] == sk.Flag.CLIPPED).all()
    assert np.isfinite(parts[["dhi", "dni"]].to_numpy()).all()


def test_the_order_of_the_rows_does_not_matter(station, mine):
    model = mine.with_coefficients(PLANTED)
    shuffled = station.frame.sample(frac=1, random_state=0)
    parts = sk.separate(shuffled, station.site, model, label=station.label)
    assert parts.sort_index().equals(sk.separate(station, model=model))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a * clearnes_index", "position 5 .*Did you mean 'clearness_index'"),
        ("a * kt", "Did you mean 'clearness_index'"),
        ("a + 0*Wetness", "position 7 .*Did you mean 'wetness'"),
        ("a * empty", "'empty', which has no value"),
        ("a * isotropic_factor", "band"),
        ("a * precipitable_water", "'precipitable_water' or 'temp_dew'"),
    ],
)
@pytest.mark.parametrize("call", [sk.separate, sk.fit, sk.evaluate])
def test_what_the_station_lacks_is_named(station, call, text, words):
    model = sk.formula(text, {"a": 1})
    with pytest.raises(sk.InputError, match=words):
        call(
            with_columns(station, empty=np.nan),
            **{"models" if call is sk.evaluate else "model": model},
        )


def test_a_shadow_band_formula_is_fitted_and_applied():
    base = sk.datasets.synthetic(days=30)
    soiling = pd.Series(np.random.default_rng(0).uniform(0, 1, len(base.frame)), base.frame.index)
    inputs = sk.predictors(base, ["isotropic_factor", "clear_sky_index"])
    factor = inputs["isotropic_factor"] * (1 + 0.08 * inputs["clear_sky_index"]) + 0.05 * soiling
    soiling.iloc[12::48] = np.nan
    station = with_columns(base, dhi_band=base.frame["dhi"] / factor, soiling=soiling)
    text = "isotropic_factor * (a + b*clear_sky_index) + c*soiling"
    fitted = sk.fit(station, sk.formula(text, {"a": 1.2, "b": 0, "c": 0}, kind="shadowband")).model
    np.testing.assert_allclose(fitted.coefficients, [1, 0.08, 0.05], atol=1e-6)

    corrected = sk.correct(station, fitted)
    plain = corrected["flag"] == 0
    np.testing.assert_allclose(corrected["dhi"][plain], base.frame["dhi"][plain], rtol=1e-6)
    assert (corrected["flag"][soiling.isna()] == sk.Flag.MISSING).all()
    assert corrected["dhi"].isna().equals(soiling.isna())
    alone = station.frame[["dhi_band", "soiling"]]
    with pytest.raises(sk.InputError, match="clear_sky_index, which needs a column named 'ghi'"):
        sk.correct(sk.Station(alone, base.site, label=base.label, band=base.band), fitted)


def test_the_command_fits_a_formula_and_applies_its_file(station, mine, tmp_path, capsys):
    table, saved, parts = (str(tmp_path / name) for name in ("in.csv", "mine.toml", "out.csv"))
    station.frame.rename_axis("time").to_csv(table)
    site = station.site
    read = [table, f"--latitude={site.latitude}", f"--longitude={site.longitude}"]
    read += [f"--altitude={site.altitude}", "--label", station.label]
    flags = ["--formula", HUMID, "--start", "a=-5,b=8", "--start", "c=0", "--name", "mine"]
    assert main(["fit", *read, *flags, "--bounds", "b=0:,c=-1:1", "-o", saved]) == 0
    expected = sk.fit(station, mine).model
    np.testing.assert_allclose(sk.load(saved).coefficients, expected.coefficients, rtol=1e-4)
    assert "b = [0.0, inf]" in Path(saved).read_text(encoding="utf-8")

    assert main(["separate", *read, "--model", saved, "-o", parts]) == 0
    dhi = sk.separate(station, model=saved)["dhi"]
    np.testing.assert_allclose(pd.read_csv(parts)["dhi"], dhi, atol=0.01)
    assert main(["evaluate", *read, "--model", f"erbs,{saved}"]) == 0

    capsys.readouterr()
    for mistake, words in [
        (["--formula", "a*wetnes", "--start", "a=1"], "    a*wetnes\n      ^^^^^^"),
        (["--formula", "a", "--start", "a=one"], "--start takes"),
        (["--formula", "a", "--start", "a=1,a=2"], "twice"),
        (["--formula", "a", "--start", "a=1", "--bounds", "a=1"], "--bounds takes"),
        (["--formula", "a", "--start", "a=1", "--model", "brl"], "not both"),
        (["--start", "a=1"], "goes with --formula"),
    ]:
        assert main(["fit", *read, *mistake]) == 1
        assert words in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process's size from /proc")
def test_formulas_that_are_dropped_leave_no_memory_behind():
    def resident_bytes_after(formulas):
        for number in formulas:
            sk.formula(f"a * column_{number}_{'x' * 9000}", {"a": 1})
        gc.collect()
        return int(Path("/proc/self/statm").read_text().split()[1]) * 4096

    before = resident_bytes_after(range(50))
    # One kept copy of each name would be 9 MB.
    assert resident_bytes_after(range(50, 1050)) - before < 3e6
