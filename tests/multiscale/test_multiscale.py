"""multiscale: its inputs and networks against numpy, its interval, and its real-time set."""

import pickle
from pathlib import Path

import measured
import multiscale_twin
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from training.multiscale.network import Network, width
from training.multiscale.samples import BASE, base_fraction

import skysplit as sk
from skysplit import _core
from skysplit._cli import main
from skysplit._model.model import core_set
from skysplit._station.station import record_of

SITE = sk.Site(44.0, 10.0, altitude=100, climate="C")
WEIGHTS = Path(__file__).parents[2] / "src" / "separation" / "multiscale"
# Each set's version, and whether it looks only backward.
SETS = {"v1": (1, False), "v1_realtime": (1, True), "v2": (2, False), "v2_realtime": (2, True)}
ENDS = ["dhi_low", "dhi_high", "dni_low", "dni_high"]

each_set = pytest.mark.parametrize("name", SETS)


def synthetic(step="1min", days=4, gaps=0.05):
    """Spells of clear sky, broken cloud and overcast, labelled by centre."""
    stamps = pd.date_range("2021-05-03", f"2021-05-{3 + days:02}", freq=step, tz="UTC")
    clear = sk.clear_sky(sk.Station(pd.Series(0.0, stamps), SITE, label="center"))["ghi"]
    hours = (stamps - stamps[0]) / pd.Timedelta("1h")
    cover = np.sin(hours / 3.1) + 0.5 * np.sin(hours * 9.7) + 0.3 * np.sin(hours * 61.3)
    ghi = clear * np.interp(cover, [-0.2, 0.1, 0.3, 1.8], [1.0, 1.1, 0.5, 0.15])
    return ghi.mask(np.random.default_rng(0).random(len(ghi)) < gaps)


def station_of(ghi):
    return sk.Station(ghi, SITE, label="center")


def network_inputs(station, name):
    return _core.multiscale_inputs(record_of(station).rows(), *SETS[name])


def trainers_answer(station, name):
    network = Network.from_toml((WEIGHTS / f"{name}.toml").read_text())
    names, rows, inputs = network_inputs(station, name)
    assert names == network.names
    return network, rows, network.answer(inputs, base_fraction(station)[rows])


@each_set
@pytest.mark.parametrize(("step", "days"), [("1min", 22), ("10min", 22), ("1h", 9)])
def test_inputs_match_pandas(name, step, days):
    station = station_of(synthetic(step, days))
    names, rows, inputs = network_inputs(station, name)
    expected = multiscale_twin.inputs(station, *SETS[name])
    assert names == list(expected.columns)
    assert station.frame.index[rows].equals(expected.index)
    # The twin takes the middle of an hour, not of its sunlit part; and it does not round the small
    # weights of the envelope.
    loose = expected.columns.str.contains("afternoon|_sun_")
    np.testing.assert_allclose(inputs[:, loose], expected.loc[:, loose], atol=5e-3)
    np.testing.assert_allclose(inputs[:, ~loose], expected.loc[:, ~loose], atol=3e-4)


@each_set
@pytest.mark.parametrize("step", ["1min", "15min", "1h"])
def test_rust_gives_the_trainers_answer(name, step):
    ghi = synthetic(step)
    # Possible, but beyond the training data, so that the base takes part.
    ghi[(ghi.index.hour == 11) & (ghi.index.day == 4)] = 1700
    station = station_of(ghi)
    network, rows, answer = trainers_answer(station, name)
    assert answer.trust.min() < 0.9
    parts = sk.separate(station, model=f"multiscale:{name}", interval=0.9).iloc[rows]
    least = np.maximum(0, 1 - 1 / parts["clearness_index"])
    for column, fraction in {
        "dhi": answer.fraction,
        "dhi_low": answer.fraction - width(network.widths, 0.9) * answer.below,
        "dhi_high": answer.fraction + width(network.widths, 0.9) * answer.above,
    }.items():
        expected = np.clip(fraction, least, 1)
        np.testing.assert_allclose(parts[column] / parts["ghi"], expected, atol=1e-5)


@pytest.mark.parametrize(
    ("name", "dhi"),
    [
        ("v1", [290.70, 336.96, 316.59, 297.30, 223.83, 280.57, 161.42]),
        ("v1_realtime", [341.42, 400.25, 350.91, 299.33, 192.15, 280.38, 165.63]),
        ("v2", [312.60, 337.34, 307.58, 306.27, 235.80, 270.28, 174.74]),
        ("v2_realtime", [341.75, 410.34, 333.06, 317.69, 225.51, 277.90, 172.96]),
    ],
)
def test_a_released_set_never_changes(name, dhi):
    """The values are from the pandas inputs and the numpy networks, as released."""
    stamps = pd.date_range("2021-05-03 08:30Z", periods=7, freq="h")
    station = station_of(pd.Series([420, 610, 380, 840, 870, 500, 655], stamps))
    parts = sk.separate(station, model=f"multiscale:{name}")
    np.testing.assert_allclose(parts["dhi"], dhi, atol=0.01)


def test_the_weights_are_small():
    assert sum((WEIGHTS / f"{name}.toml").stat().st_size for name in SETS) < 200_000


@pytest.mark.parametrize("predictor", ["multiscale_v1", "multiscale_v2"])
def test_far_from_the_training_data_it_moves_smoothly_to_the_base(predictor):
    ghi, noon = synthetic("15min", gaps=0), pd.Timestamp("2021-05-04 11:00Z")
    fallback, ours, base = sk.model(BASE), [], []
    for value in np.geomspace(900, 6000, 150):
        ghi[noon] = value
        # Straight from the core, since the public calls take such readings for impossible.
        rows, place = record_of(station_of(ghi)).rows(), ghi.index.get_loc(noon)
        ours.append(_core.predictors(rows, [predictor], None)[0, place])
        columns = _core.predictors(rows, fallback.predictors, core_set(fallback))[:, [place]]
        base.append(fallback.predict(dict(zip(fallback.predictors, columns, strict=True)))[0])
    assert abs(ours[0] - base[0]) > 0.01
    assert ours[-1] == pytest.approx(base[-1], abs=1e-3)
    assert np.abs(np.diff(ours)).max() < 0.15


@pytest.mark.parametrize("step", ["1min", "1h"])
@pytest.mark.parametrize("name", ["multiscale:v1", "multiscale:v2"])
def test_the_real_time_set_never_revises_a_row(name, step):
    ghi = synthetic(step)
    so_far = ghi[:"2021-05-05 10:17"]

    def revision(model):
        whole, part = (sk.separate(station_of(x), model=model, interval=0.8) for x in (ghi, so_far))
        return (whole - part).abs().max().max()

    assert revision(f"{name}_realtime") < 1e-3
    assert revision(name) > 1
    real_time = sk.models()["real_time"]
    assert real_time[f"{name}_realtime"]
    assert not real_time[name]


@each_set
def test_a_row_depends_on_nothing_beyond_39_hours(name):
    ghi = synthetic(days=25)
    whole = sk.separate(station_of(ghi), model=f"multiscale:{name}")
    part = sk.separate(
        station_of(ghi["2021-05-18 09:00":"2021-05-24 15:00"]), model=whole.attrs["model"]
    )
    days = slice("2021-05-20", "2021-05-22")
    np.testing.assert_allclose(part[days], whole[days], atol=1e-3)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    values=st.lists(st.floats(-5, 2500) | st.just(np.nan), min_size=1, max_size=40),
    minutes=st.sampled_from([1, 5, 60]),
    name=st.sampled_from(list(SETS)),
    level=st.floats(0.01, 0.99),
)
@pytest.mark.filterwarnings("ignore::skysplit.DataWarning")
def test_intervals_hold_the_estimate_nest_and_add_up(values, minutes, name, level):
    stamps = pd.date_range("2021-05-03 04:20Z", periods=len(values), freq=f"{minutes}min")
    station = sk.Station(pd.Series(values, stamps), SITE, label="end", step=f"{minutes}min")
    inner, outer = (
        sk.separate(station, model=f"multiscale:{name}", interval=share)
        for share in (level, 0.9999)
    )
    assert inner.drop(columns=ENDS).equals(sk.separate(station, model=f"multiscale:{name}"))
    unusable = np.isnan(values) | (inner["flag"] & sk.Flag.IMPOSSIBLE > 0).to_numpy()
    assert (unusable == inner[ENDS].isna().to_numpy().T).all()
    for part in ("dhi", "dni"):
        low, high = f"{part}_low", f"{part}_high"
        ladder = [0 * inner[part], outer[low], inner[low], inner[part], inner[high], outer[high]]
        assert not (np.diff(ladder, axis=0) < 0).any()
    cos_zenith = sk.predictors(station, "cos_zenith")["cos_zenith"]
    for dhi, dni in [("dhi_low", "dni_high"), ("dhi_high", "dni_low")]:
        np.testing.assert_allclose(outer[dhi] + outer[dni] * cos_zenith, outer["ghi"], atol=1e-9)


@pytest.mark.parametrize("share", [0, 1, 80, -0.5, np.nan, "0.8", True, (0.1, 0.9)])
def test_a_bad_interval_is_named(share):
    with pytest.raises(sk.InputError, match=r"interval.*0\.8"):
        sk.separate(station_of(synthetic("1h")), interval=share)


def test_other_models_refuse_an_interval():
    with pytest.raises(sk.InputError, match=r"erbs:original gives no interval.*multiscale"):
        sk.separate(station_of(synthetic("1h")), model="erbs", interval=0.8)


@pytest.mark.parametrize("step", ["1min", "10min", "1h"])
def test_auto_and_the_bare_name_mean_v2(step):
    for model in ("auto", "multiscale"):
        assert (
            sk.separate(station_of(synthetic(step)), model=model).attrs["model"] == "multiscale:v2"
        )


@each_set
def test_a_saved_set_keeps_its_own_networks(name, tmp_path):
    model, station = sk.model(f"multiscale:{name}"), station_of(synthetic("1h"))
    model.save(tmp_path / "saved.toml")
    for copy in (sk.load(tmp_path / "saved.toml"), pickle.loads(pickle.dumps(model))):
        assert copy.predictors[0] == f"multiscale_{name}"
        assert sk.separate(station, model=copy).equals(sk.separate(station, model=model))


@each_set
def test_a_fit_recovers_a_known_correction_and_moves_the_interval(name, tmp_path):
    ghi = synthetic("10min", days=12)
    before = sk.separate(station_of(ghi), model=f"multiscale:{name}", interval=0.8)
    odds = (1 / before["diffuse_fraction"] - 1) ** 0.9
    dhi = ghi / (1 + odds * np.exp(0.3 - 1.1 * before["clearness_index"].clip(upper=1.2)))
    station = station_of(pd.DataFrame({"ghi": ghi, "dhi": dhi}))
    fit = sk.fit(station.where(before["flag"] == 0), f"multiscale:{name}", shrink=False)
    assert fit.scores.name == "dhi"
    np.testing.assert_allclose(fit.model.coefficients, [0.3, 0.9, -1.1], atol=1e-4)
    fit.model.save(tmp_path / "local.toml")
    after = sk.separate(station, model=sk.load(tmp_path / "local.toml"), interval=0.8)
    inside = (before["flag"] == 0) & (before["clearness_index"] < 0.8)
    np.testing.assert_allclose(after["dhi"][inside], dhi[inside], atol=0.05)
    assert (after["dhi_low"] - before["dhi_low"]).mean() > 1


def test_a_set_of_an_unknown_version_is_refused(tmp_path):
    path = tmp_path / "saved.toml"
    sk.model("multiscale:v1").save(path)
    path.write_text(path.read_text().replace("\nversion = 1.0", "\nversion = 7.0"))
    with pytest.raises(sk.InputError, match="version of multiscale"):
        sk.load(path)


def test_the_command_line_writes_an_interval(tmp_path):
    ghi = synthetic("1h", gaps=0)
    ghi.rename_axis("time").rename("ghi").to_csv(tmp_path / "in.csv")
    place = ["--latitude", "44", "--longitude", "10", "--altitude", "100", "--label", "center"]
    paths = [str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv")]
    main(["separate", *paths, *place, "--interval", "0.8"])
    expected = sk.separate(station_of(ghi), interval=0.8)
    np.testing.assert_allclose(pd.read_csv(tmp_path / "out.csv")[ENDS], expected[ENDS], atol=0.01)


def test_it_wins_at_the_one_station_that_it_was_not_trained_on():
    station = measured.station("TSA")
    dhi = station.frame["dhi"][sk.predictors(station, "elevation")["elevation"] > 7]

    def error(model):
        return np.sqrt(((sk.separate(station, model=model)["dhi"] - dhi) ** 2).mean())

    published = min(map(error, ["barni", "engerer2", "yang4", "dirint", "brl"]))
    assert max(error("multiscale:v1"), error("multiscale:v2")) < published
