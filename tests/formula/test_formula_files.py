"""Formulas in saved files and in pickles, and the published models that are only a formula."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest

import skysplit as sk

SAMPLE = Path(__file__).parents[1] / "formats" / "version_2_formula.toml"
CLEARNESS = np.array([0.2, 0.5, 0.8])


def edited(folder, old, new):
    text = SAMPLE.read_text(encoding="utf-8")
    assert old in text
    (folder / "model.toml").write_text(text.replace(old, new), encoding="utf-8")
    return folder / "model.toml"


def test_format_2_opens_whole_and_is_written_back_the_same(tmp_path):
    model = sk.load(SAMPLE)
    assert (model.name, model.provenance["rows"]) == ("humid:fitted", 1234)
    np.testing.assert_allclose(
        model.predict({"clearness_index": CLEARNESS, "relative_humidity": 50}),
        1 / (1 + np.exp(-4.25 + 8.125 * CLEARNESS - 0.35)),
    )
    with pytest.raises(sk.InputError, match="outside its bounds"):
        model.with_coefficients({"c": 1})
    model.save(tmp_path / "again.toml")
    assert (tmp_path / "again.toml").read_text("utf-8") == SAMPLE.read_text("utf-8")


@pytest.mark.parametrize("kind", ["separation", "shadowband"])
def test_a_new_formula_comes_back_from_a_file_and_a_pickle(tmp_path, kind):
    text = "z * `a \"b\" '''\\`\r\n\t+ `[[set]] #` * ghi_clear"
    model = sk.formula(text, {"z": 0.1, "[[set]] #": 1 / 3}, name='"é" = 1', kind=kind)
    model.save(tmp_path / "model.toml")
    for back in (sk.load(tmp_path / "model.toml"), pickle.loads(pickle.dumps(model))):
        assert back == model == copy.deepcopy(model)
        assert back.coefficients.to_dict() == {"z": 0.1, "[[set]] #": 1 / 3}
        assert (back.name, back.kind) == ('"é" = 1', kind)
        assert back.predictors == ["ghi_clear", "a \"b\" '''\\"]


def test_a_column_stays_a_column_though_a_predictor_has_its_name(tmp_path):
    """As it would be if a later release added that predictor."""
    model = sk.load(edited(tmp_path, "relative_humidity", "elevation"))
    station = sk.datasets.synthetic(days=2)
    with pytest.raises(sk.InputError, match=r"'elevation' is not .* a column of the data"):
        sk.separate(station, model=model)
    given = sk.Station(station.frame.assign(elevation=50.0), station.site, label=station.label)
    humid = sk.Station(
        station.frame.assign(relative_humidity=50.0), station.site, label=station.label
    )
    assert sk.separate(given, model=model).equals(sk.separate(humid, model=sk.load(SAMPLE)))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format_version = 2", "format_version = 1", "needs format_version = 2"),
        ("a = -4.25\n", "", "'a' is not among its coefficients"),
        ("a = -4.25", "a = -4.25\nd = 1", "'d' does not appear"),
        ("*clearness_index", "*clearnes_index", "position 50 .* Did you mean 'clearness_index'"),
        ("exp(", "eval(", "'eval' is not a function"),
        ("b = 8.125", "b = -1", '"b" is outside its bounds'),
        ("[0.0, inf]", "[0.0]", "two numbers"),
        ('"separation"', '"other"', "kind of a formula"),
    ],
)
def test_damage_to_a_formula_is_named(tmp_path, old, new, words):
    with pytest.raises(sk.InputError, match=f"Cannot load .*{words}"):
        sk.load(edited(tmp_path, old, new))


def test_a_formula_cut_short_never_loads(tmp_path):
    content = SAMPLE.read_bytes().rstrip()
    for end in range(len(content)):
        (tmp_path / "model.toml").write_bytes(content[:end])
        with pytest.raises(sk.InputError):
            sk.load(tmp_path / "model.toml")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hollands", [0.9393, 0.6640, 0.1159]),
        ("paulescu_m1", [0.8861, 0.8304, 0.4053]),
        ("paulescu_m2", [0.9918, 0.7261, 0.3744]),
    ],
)
def test_published_formulas_give_their_check_values_and_save_as_format_1(tmp_path, name, expected):
    model = sk.model(name)
    inputs = dict.fromkeys(("hourly_clearness", "daily_clearness", "persistence"), 0.5) | {
        "clearness_index": CLEARNESS,
        "clear_sky_index": CLEARNESS / 0.75,
        "ghi_clear": 800,
        "ghi_extra": 800 / 0.75,
    }
    np.testing.assert_allclose(model.predict(inputs), expected, atol=5e-5)
    changed = model.with_coefficients(model.coefficients * 0.99)
    changed.save(tmp_path / "model.toml")
    text = (tmp_path / "model.toml").read_text(encoding="utf-8")
    assert text.startswith("format_version = 1\n") and "expression" not in text
    assert sk.load(tmp_path / "model.toml") == changed


def test_hollands_is_its_printed_equation_and_has_a_value_in_the_dark():
    kt, a, b = np.linspace(0.01, 0.89, 89), 1 / 0.897, 0.982 / 2
    printed = (1 - b - np.sqrt((1 - b) ** 2 - 4 * a * b**2 * kt * (1 - a * kt))) / (2 * a * b * kt)
    model = sk.model("hollands")
    np.testing.assert_allclose(model.predict({"clearness_index": kt}), printed, rtol=1e-10)
    assert model.predict({"clearness_index": 0})[0] == pytest.approx(b / (1 - b))
