"""Each formula against the check values of its sources, and the catalogue's own promises."""

import pickle

import measured
import numpy as np
import pandas as pd
import pytest
import synthetic

import skysplit as sk

KT = {"clearness_index": [0.2, 0.5, 0.8]}
AT_30 = {**KT, "elevation": 30.0, "airmass": 2.0}
BRL = {
    "clearness_index": 0.5,
    "solar_time": 10,
    "elevation": 30,
    "daily_clearness": 0.55,
    "persistence": 0.6,
}
MINUTE = {
    **BRL,
    "clearness_index": [0.5, 0.9],
    "clear_sky_index": [500 / 750, 900 / 750],
    "elevation": 45,
    "ghi_extra": 1000,
    "ghi_clear": 750,
    "hourly_clearness": 0.6,
    "hourly_diffuse_fraction": 0.5,
}
HOURS_1998 = {"clearness_index": [0.40, 0.72, 0.80], "elevation": 30}
SEASONS = {"clearness_index": 0.5, "sunset_angle": [80, 100]}
DISC = 1 - np.array([0, 0.19628, 0.66531]) / KT["clearness_index"]
MIDDLING = {"clearness_index": 0.5, "airmass": 2, "elevation": 30}

CHECK_VALUES = [
    ("orgill_hollands", KT, [0.9502, 0.6370, 0.1770]),
    ("erbs", KT, [0.98200, 0.65915, 0.16527]),
    ("erbs_driesse", KT, [0.98200, 0.65908, 0.16500]),
    ("reindl1", KT, [0.9704, 0.6150, 0.1470]),
    ("reindl2", AT_30, [0.97535, 0.61400, 0.29780]),
    ("louche", KT, [0.95295, 0.61006, 0.10814]),
    ("torres", KT, [0.97100, 0.58267, 0.18000]),
    ("boland:15min", KT, [0.97263, 0.72649, 0.16567]),
    ("boland:hourly", KT, [0.95635, 0.66546, 0.15299]),
    ("boland", KT, [0.96383, 0.66864, 0.13254]),
    ("brl", BRL, [0.61456]),
    ("brl:lauret", BRL, [0.62878]),
    ("brl:lemos", BRL, [0.50837]),
    (
        "skartveit_olseth",
        {**AT_30, "clearness_index": [0.5, 0.8, 0.9]},
        [0.68666, 0.22575, 0.30782],
    ),
    ("skartveit_1998", {**HOURS_1998, "variability": 0}, [0.87167, 0.15589, 0.10021]),
    ("skartveit_1998", {**HOURS_1998, "variability": 0.2}, [0.81749, 0.32378, 0.26283]),
    ("ruiz_arias1", KT, [0.93081, 0.54951, 0.12643]),
    ("ruiz_arias2s", AT_30, [0.96951, 0.55469, 0.11536]),
    ("ruiz_arias2", AT_30, [0.93012, 0.54496, 0.08496]),
    ("disc", AT_30, DISC),
    ("dirint", MIDDLING, [1 - 0.82922 * 0.19628 / 0.5]),
    (
        "dirint",
        {**MIDDLING, "clearness_change": 0.1, "precipitable_water": 1.5},
        [1 - 0.87278 * 0.19628 / 0.5],
    ),
    ("erbs_daily", SEASONS, [0.56884, 0.60828]),
    ("erbs_monthly", SEASONS, [0.39112, 0.42913]),
    ("cpr_daily", {"clearness_index": [0.3, 0.5, 0.75]}, [0.88751, 0.60375, 0.22678]),
    ("cpr_monthly", {**SEASONS, "sunset_angle": [80, 90, 100]}, [0.39434, 0.42316, 0.45199]),
    ("engerer2:2015", MINUTE, [0.79564, 0.34703]),
    ("engerer2", MINUTE, [0.77597, 0.19307]),
    ("engerer2:60min", MINUTE, [0.79277, 0.12149]),
    ("starke2018", MINUTE, [0.74321, 0.38918]),
    ("starke2018:brazil", MINUTE, [0.66838, 0.34435]),
    ("starke2021:A", MINUTE, [0.67801, 0.38129]),
    ("starke2021:C", MINUTE, [0.78060, 0.35535]),
    ("starke2021:E", MINUTE, [0.97540, 0.52037]),
    ("yang4", MINUTE, [0.74581, 0.34183]),
    ("yang5:1", MINUTE, [0.60919, 0.28367]),
    ("yang5:5", MINUTE, [0.70825, 0.33095]),
    ("abreu:tropical", KT, [0.96014, 0.69027, 0.19594]),
    ("abreu:arid", KT, [0.95969, 0.68890, 0.14778]),
    ("abreu:D", KT, [0.97748, 0.73386, 0.20731]),
    ("abreu:high_albedo", KT, [0.99220, 0.80793, 0.32506]),
    ("paulescu_blaga", {**KT, "daily_clearness": 0.55}, [0.91419, 0.68437, 0.30316]),
]


@pytest.mark.filterwarnings("ignore:torres")
@pytest.mark.parametrize(("name", "inputs", "expected"), CHECK_VALUES)
def test_check_values(name, inputs, expected):
    np.testing.assert_allclose(sk.model(name).predict(inputs), expected, atol=1e-5, rtol=0)


def test_every_set_that_the_five_papers_print():
    path = measured.folder().parent / "papers" / "check-values.csv"
    if not path.exists():
        pytest.skip("needs papers/check-values.csv beside the measured data")
    by_set = pd.read_csv(path).groupby("model")
    assert len(by_set) == 79
    for name, rows in by_set:
        found = sk.model(name).predict(rows)
        np.testing.assert_allclose(found, rows["diffuse_fraction"], atol=1e-5, rtol=0, err_msg=name)


def test_the_uruguay_skartveit_olseth_has_its_labels_swapped_back_and_a_flat_tail():
    low_sun = np.exp(-np.radians(30) / 0.291)
    edge, clear = 0.90 - 0.55 * low_sun, 0.04 + 0.47 * low_sun
    shape = 0.5 * (1 + np.sin(np.pi * ((1.09 * edge - 0.15) / (edge - 0.15) - 0.5)))
    expected = 1 - (1 - clear) * (0.21 * np.sqrt(shape) + 0.79 * shape**2)
    found = sk.model("skartveit_olseth:uruguay").predict(
        {"clearness_index": [0.9, 1.2], "elevation": 30}
    )
    np.testing.assert_allclose(found, expected)


def test_the_uruguay_monthly_cosine_takes_the_index_first():
    found = sk.model("cpr_monthly:uruguay").predict({"clearness_index": 0.5, "sunset_angle": 90})
    assert found[0] == pytest.approx(0.38, abs=0.005)


@pytest.mark.parametrize("name", ["ruiz_arias2s", "ruiz_arias2", "ruiz_arias2:bolzano", "disc"])
def test_air_mass_is_held_at_the_edge_of_the_fitted_range(name):
    found = sk.model(name).predict({"clearness_index": 0.7, "airmass": [12, 20, 38]})
    assert found[0] == found[1] == found[2] < 0.6


def test_dirindex_gives_the_clear_beam_under_the_clear_sky():
    station = sk.Station(synthetic.ghi(), synthetic.SITE, label="start")
    sky = sk.clear_sky(station)
    parts = sk.separate(sky["ghi"], synthetic.SITE, "dirindex", label="start")
    high = sk.predictors(station)["elevation"] > 10
    np.testing.assert_allclose(parts["dni"][high], sky["dni"][high], rtol=1e-9)


def test_the_catalogue_says_what_runs_in_real_time_and_what_is_unconfirmed():
    catalogue = sk.models()
    family = catalogue.index.str.split(":").str[0]
    assert catalogue["real_time"][family.isin(["erbs", "disc", "engerer2", "abreu"])].all()
    assert not catalogue["real_time"][family.isin(["brl", "dirint", "barni", "yang4"])].any()
    assert catalogue.loc["torres:original", "unconfirmed"]
    assert not catalogue.loc["erbs:original", "unconfirmed"]
    assert (catalogue["reference"] != "").all()
    with pytest.warns(sk.ModelWarning, match="unconfirmed"):
        sk.separate(synthetic.ghi(), synthetic.SITE, "torres", label="start")


@pytest.mark.parametrize(
    ("name", "step", "climate", "expected"),
    [
        ("erbs", "1h", "C", "erbs:original"),
        ("p5", "1h", "C", "p5:uruguay"),
        ("starke2018", "1min", "A", "starke2018:australia"),
        ("barni", "1min", "Dfb", "barni:D"),
        ("abreu", "1min", "D", "abreu:temperate"),
        ("engerer2", "10min", "C", "engerer2:10min"),
        ("engerer2", "1s", "C", "engerer2:1min"),
        ("engerer2", "1D", "C", "engerer2:1440min"),
    ],
)
def test_a_bare_name_means_the_set_for_the_climate_or_the_step(name, step, climate, expected):
    site = sk.Site(46, 11, climate=climate)
    for model in (name, pickle.loads(pickle.dumps(sk.model(name)))):
        parts = sk.separate(synthetic.ghi(step, 30), site, model, label="start")
        assert parts.attrs["model"] == expected


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("erbz", "Did you mean 'erbs'"),
        ("brl:bolsano", "Did you mean 'brl:bolzano'"),
        ("yang5", "no default set.*yang5:1"),
        (3, "name or a Model"),
    ],
)
def test_a_wrong_name_is_named(name, message):
    with pytest.raises(sk.InputError, match=message):
        sk.model(name)


def test_a_model_cannot_be_changed():
    model = sk.model("brl")
    coefficients = model.coefficients
    coefficients["kt"] = 0.0
    model.predictors.clear()
    with pytest.raises(AttributeError):
        model.name = "other"
    assert sk.model("brl").coefficients["kt"] == 6.63
    assert model.with_coefficients({"kt": 7}).coefficients["kt"] == 7
    assert len(model.predictors) == 5


def test_predict_keeps_nan_and_names_what_it_lacks():
    assert np.isnan(sk.model("erbs").predict({"clearness_index": [np.nan, np.inf]})).all()
    with pytest.raises(sk.InputError, match="solar_time"):
        sk.model("brl").predict(KT)
    with pytest.raises(sk.InputError, match="one length"):
        sk.model("reindl2").predict({**KT, "elevation": [1, 2]})
    with pytest.raises(sk.InputError, match="barni:A"):
        sk.model("barni").predict(MINUTE)


@pytest.mark.parametrize(
    ("step", "climate", "expected"),
    [
        ("1min", "B", "multiscale:v2"),
        ("1h", "D", "multiscale:v2"),
        ("6h", "C", "erbs:original"),
        ("1D", "Cfb", "erbs_daily:uruguay"),
        ("1D", "B", "erbs_daily:original"),
        ("MS", "C", "erbs_monthly:original"),
    ],
)
def test_auto_picks_by_step_and_climate(step, climate, expected):
    site = sk.Site(46.458, 11.329, climate=climate)
    assert sk.separate(synthetic.ghi(step, 30), site, label="start").attrs["model"] == expected
