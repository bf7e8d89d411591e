"""What each plot draws, against the same numbers from numpy or scipy."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import skysplit as sk

Figure = pytest.importorskip("matplotlib.figure").Figure


@pytest.fixture(scope="module")
def station():
    return sk.datasets.synthetic(start="2021-04-01", days=60)


@pytest.fixture
def ax():
    return Figure().subplots()


def cells(ax):
    return np.ma.filled(ax.images[0].get_array().astype(float), np.nan)


def drawn(ax, label):
    (line,) = [line for line in ax.lines if line.get_label() == label]
    return np.asarray(line.get_xdata()), np.asarray(line.get_ydata())


PLOTS = {
    "components": lambda s, **o: sk.plot.components(sk.separate(s), measured=s, **o),
    "density": lambda s, **o: sk.plot.density(s.frame["ghi"], s.frame["dhi"], **o),
    "diffuse_fraction": lambda s, **o: sk.plot.diffuse_fraction([s, s], ["erbs", "brl"], **o),
    "distributions": lambda s, **o: sk.plot.distributions(s, "erbs", **o),
    "estimated_vs_measured": lambda s, **o: sk.plot.estimated_vs_measured(s, "drummond", **o),
    "flags": lambda s, **o: sk.plot.flags(sk.check(s), **o),
    "horizon": lambda s, **o: sk.plot.horizon(s, **o),
    "residual_qq": lambda s, **o: sk.plot.residual_qq(s, "erbs", **o),
    "scores": lambda s, **o: sk.plot.scores(sk.evaluate(s, "erbs", by="sky"), **o),
}


@pytest.mark.parametrize(
    "name", ["diffuse_fraction", "distributions", "estimated_vs_measured", "residual_qq"]
)
def test_an_outside_estimate_is_drawn_as_the_model_that_made_it(name, station):
    def picture(model):
        ax = getattr(sk.plot, name)(station, {"mine": model}, ax=Figure().subplots())
        parts = [line.get_xydata() for line in ax.lines] + [c.get_offsets() for c in ax.collections]
        return np.concatenate([np.ravel(part) for part in parts + [cells(ax) for _ in ax.images]])

    expected = picture("brl")
    np.testing.assert_allclose(picture(sk.separate(station, model="brl")["dhi"]), expected)
    np.testing.assert_allclose(picture(lambda one: sk.separate(one, model="brl")), expected)


def test_made_values_are_not_drawn_as_measured(station, ax):
    made = station.frame.index.day == 2
    flags = np.where(made, int(sk.Flag.MADE_DHI), 0).astype(np.uint32)
    flagged = sk.Station(station.frame.assign(flag=flags), station.site, label=station.label)
    sk.plot.components(station, measured=flagged, ax=ax)
    times, values = drawn(ax, "measured diffuse")
    assert (np.isnan(values) == (pd.DatetimeIndex(times).day == 2)).all()
    rows = cells(sk.plot.diffuse_fraction(flagged, ax=Figure().subplots()))
    expected = cells(sk.plot.diffuse_fraction(station.where(~made), ax=Figure().subplots()))
    np.testing.assert_array_equal(rows, expected)


@pytest.mark.parametrize("name", sk.plot.__all__)
def test_every_plot_renders_on_the_axes_given(name, station, ax):
    assert PLOTS[name](station, ax=ax) is ax
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel() or ax.get_ylabel()
    with pytest.raises(sk.InputError, match="one matplotlib Axes"):
        PLOTS[name](station, ax=[ax])


def test_matplotlib_is_imported_on_first_use_and_named_when_missing():
    script = (
        "import sys, skysplit as sk\n"
        "assert 'matplotlib' not in sys.modules\n"
        "sys.modules['matplotlib'] = None\n"
        "sk.plot"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "'plot' extra" in done.stderr.splitlines()[-1]


def test_estimates_are_the_scored_rows_in_any_order(station):
    shuffled = station.frame.sample(frac=1, random_state=0)
    twice = sk.Station(pd.concat([shuffled, shuffled[:50]]), station.site, label="start")
    table = sk.estimates(twice.where(twice.frame["ghi"] > 200), {"mine": "brl"})
    kept = station.frame.query("ghi > 200")
    assert table.index.tolist() == kept.index.tolist()
    assert np.allclose(table["measured"], kept["dhi"])
    assert np.allclose(table["mine"], sk.separate(station, model="brl").loc[kept.index, "dhi"])


def test_density_counts_every_row_or_says_so(ax):
    x = pd.Series([0.1, 0.1, 0.9, 5, np.nan], name="dhi")
    sk.plot.density(x, pd.Series([0.9, 0.9, 0.1, 0.5, 0.5])[::-1], xlim=(0, 1), ylim=(0, 1), ax=ax)
    assert (cells(ax)[45, 5], cells(ax)[5, 45], np.nansum(cells(ax))) == (2, 1, 3)
    assert [text.get_text() for text in ax.texts] == ["1 beyond the axes"]
    assert ax.get_xlabel() == "DHI (W/m²)"


def test_density_of_values_is_their_mean(ax):
    sk.plot.density([0, 0, 1], [0, 0, 1], values=[2, 4, 7], ax=ax)
    assert (cells(ax)[0, 0], cells(ax)[-1, -1]) == (3, 7)


def test_the_fraction_shows_visible_rows_hidden_rows_and_a_curve(station, ax):
    bright = station.where(station.frame["ghi"] > 300)
    sk.plot.diffuse_fraction(bright, "orgill_hollands", hidden=True, ax=ax)
    assert np.nansum(cells(ax)) == bright.visible.sum()
    everything = sk.evaluate(station, "erbs")["n"].item()
    assert len(ax.lines[0].get_xdata()) == everything - bright.visible.sum()
    clearness, fraction = drawn(ax, "orgill_hollands")
    assert np.interp(0.5, clearness, fraction) == pytest.approx(1.557 - 1.84 * 0.5)


def test_weights_follow_their_rows(station, ax):
    dull = (sk.predictors(station)["clearness_index"] < 0.5).astype(float)
    sk.plot.diffuse_fraction(station, weights=dull[::-1], ax=ax)
    columns = cells(ax).shape[1]
    assert np.nanmin(cells(ax)[:, : columns // 3]) == 1
    assert np.nanmax(cells(ax)[:, -columns // 3 :]) == 0


def test_the_area_of_the_difference_is_the_wasserstein_distance(station, ax):
    table = sk.estimates(station, "erbs")
    dhi, gap = drawn(sk.plot.distributions(station, "erbs", difference=True, ax=ax), "erbs")
    expected = stats.wasserstein_distance(table["measured"], table["erbs"])
    assert gap.sum() * (dhi[1] - dhi[0]) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("weight", [None, 4.0])
def test_quantiles(station, ax, weight):
    table = sk.estimates(station, "erbs", target="dhi")
    weights = weight and pd.Series(weight, station.frame.index)
    x, y = drawn(sk.plot.residual_qq(station, "erbs", target="dhi", weights=weights, ax=ax), "erbs")
    residuals = (table["erbs"] - table["measured"]) * (2 if weight else 1)
    assert y == pytest.approx(np.quantile(residuals, stats.norm.cdf(x), method="hazen"))
    assert (y[0], y[-1]) == (residuals.min(), residuals.max())


def test_bars_keep_the_order_of_the_table(station, ax):
    table = sk.evaluate(station, ["erbs", "brl"], by="sky")
    sk.plot.scores(table, "rmse", ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["erbs", "brl"]
    from_the_top = sorted(ax.patches, key=lambda bar: bar.get_y())
    assert [bar.get_width() for bar in from_the_top] == table["rmse"].tolist()
    assert ax.get_xlabel() == "RMSE of DHI (W/m²)"


def test_components_leave_gaps_empty_and_share_one_clock(station, ax):
    frame = station.frame.drop(station.frame.index[34:37])
    sk.plot.components(frame, "2021-04-02", 1, measured=frame.tz_convert("Asia/Tokyo"), ax=ax)
    time, dhi = drawn(ax, "measured diffuse")
    assert time[0] == np.datetime64("2021-04-02")
    assert time[np.isnan(dhi)] == [np.datetime64("2021-04-02T10:00")]
    assert dhi[8] == frame.loc["2021-04-02 08:00", "dhi"]


@pytest.mark.parametrize("step", ["1min", "1h"])
def test_a_failure_shows_on_its_day_and_solar_hour(step, ax):
    site = sk.Site(35, 142.4)
    frame = sk.datasets.synthetic(site, step=step, start="2021-06-01", days=5).frame
    frame.loc["2021-06-03 10:00", "ghi"] = 3000
    report = sk.check(sk.Station(frame.tz_convert("UTC"), site, label="start"))
    test = report.flags.columns[report.flags.loc["2021-06-03 01:00"] == "fail"][0]
    image = cells(sk.plot.flags(report, test, ax=ax))
    ((slot, day),) = np.argwhere(image == 2)
    hour = ax.images[0].get_extent()[2] + (slot + 0.5) * 24 / len(image)
    middle = 10 + (142.4 - 135) / 15 + pd.Timedelta(step) / pd.Timedelta("2h")
    assert day == 2
    assert hour == pytest.approx(middle, abs=1 / 12)


@pytest.mark.parametrize(("latitude", "azimuth", "noon"), [(46, 180, 67.44), (-34, 0, 32.56)])
def test_the_sun_culminates_in_the_middle(latitude, azimuth, noon, ax):
    site = sk.Site(latitude, 100, horizon=pd.Series([5.0, 20.0], [0, 180]))
    x, y = drawn(sk.plot.horizon(site, ax=ax), "21 June")
    assert np.nanmax(y) == pytest.approx(noon, abs=0.02)
    assert x[np.nanargmax(y)] == pytest.approx(azimuth, abs=0.5) == np.mean(ax.get_xlim())


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda s: sk.plot.components(s, "1999-01-01"), "runs from 2021-04-01"),
        (lambda s: sk.plot.components(s, "soon"), "must be a date"),
        (lambda s: sk.plot.components(s.frame["ghi"]), "ghi and dhi"),
        (lambda s: sk.plot.density([1, 2], [1]), "same length"),
        (lambda s: sk.plot.diffuse_fraction(s, weights=[1, 2]), "weights must"),
        (lambda s: sk.plot.diffuse_fraction(s.where(s.frame["ghi"] < 0)), "No row"),
        (lambda s: sk.plot.estimated_vs_measured(s, ["erbs", "brl"]), "one model"),
        (lambda s: sk.plot.flags(s), "result of sk.check"),
        (lambda s: sk.plot.scores(sk.evaluate(s, "erbs"), "rrsme"), "Did you mean 'rrmse'"),
        (lambda s: sk.plot.scores(sk.evaluate([s, s], "erbs", by="sky")), "two levels"),
    ],
)
def test_mistakes_are_named(station, call, words):
    with pytest.raises(sk.InputError, match=words):
        call(station)
