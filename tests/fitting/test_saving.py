"""Model files: exact round trips, older formats, damage, and writes that fail."""

import os
import random
import re
from pathlib import Path

import numpy as np
import pytest
import synthetic

import skysplit as sk

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture(scope="module")
def minutes():
    site = sk.Site(46.458, 11.329, climate="C", name='Bozen "Süd"\n[[set]]\nmodel = "erbs"')
    return synthetic.station("barni", noise=0.02, site=site, step="1min", periods=8 * 1440)


def test_every_published_set_comes_back_the_same(tmp_path):
    for name in sk.models().index:
        sk.model(name).save(tmp_path / "model.toml")
        assert sk.load(tmp_path / "model.toml") == sk.model(name)


def test_a_fit_comes_back_bit_for_bit_with_its_provenance_and_clear_sky(minutes, tmp_path):
    on_esra = sk.Station(minutes.frame, minutes.site, label="start", clear_sky="esra")
    result = sk.fit(on_esra, "barni", loss="logistic")
    result.model.save(tmp_path / "model.toml")
    loaded = sk.load(tmp_path / "model.toml")
    assert (
        loaded.coefficients.to_numpy().tobytes() == result.model.coefficients.to_numpy().tobytes()
    )
    assert sk.separate(minutes, model=loaded).equals(sk.separate(on_esra, model=result.model))
    provenance = loaded.provenance
    assert (provenance["rows"], provenance["loss"], provenance["clear_sky"]) == (
        result.rows,
        "logistic",
        "esra",
    )
    assert provenance["sites"] == [repr(minutes.site)]
    assert provenance["period"] == ["2021-05-10T00:00:00+00:00", "2021-05-17T23:59:00+00:00"]
    with pytest.warns(sk.ModelWarning, match="clear sky of esra"):
        sk.separate(minutes, model=loaded, clear_sky="solis")


def test_format_1_still_opens_whole():
    barni = sk.load(FORMATS / "version_1_barni.toml")
    assert barni.name == "barni:fitted"
    assert barni.provenance["rows"] == 1234
    assert barni.provenance["branch_rows"] == {"enhanced": 234, "other": 1000}
    inputs = dict.fromkeys(barni.predictors, 0.5) | {
        "clearness_index": 0.7,
        "clear_sky_index": [1.1, 0.9],
    }
    exponents = [
        c.iloc[0] + 0.7 * c.iloc[1] + 0.5 * c.iloc[2:].sum()
        for c in (barni.coefficients[:8], barni.coefficients[8:])
    ]
    np.testing.assert_allclose(barni.predict(inputs), 1 / (1 + np.exp(exponents)))
    assert barni.coefficients["other_kt"] == 6.802080000000001

    adapted = sk.load(FORMATS / "version_1_adapted.toml")
    assert adapted.predict({"clearness_index": 0.9, "ghi": 500})[0] == pytest.approx(
        0.9 * 0.165 + 5 / 500
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version = 1", "format_version = 3", "newer.*upgrade skysplit"),
        ("format_version = 1", "", "not a skysplit model"),
        ('model = "brl"', 'model = "__import__"', "does not have"),
        ("kt = 6.63", "kt = nan", '"kt" is not a finite number'),
        ("kt = 6.63", 'kt = "6.63"', '"kt" is not a finite number'),
        ("kt = 6.63", "", 'lacks the coefficient "kt"'),
        ("kt = 6.63", "kt = 6.63\nkt2 = 1", "does not take"),
        ("kt = 6.63", "kt = 6,63", "damaged at line 1"),
        ('step = "1h"', 'step = "soon"', "its step"),
        ("[set.source]", "[set.sauce]", "damaged"),
    ],
)
def test_damage_is_named(tmp_path, old, new, message):
    path = tmp_path / "model.toml"
    sk.model("brl").save(path)
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(sk.InputError, match=f"model.toml.*{message}"):
        sk.load(path)


@pytest.mark.parametrize(
    "content", [b"", b"\x89PNG\r\n\xff", b"a = " + b"[" * 10_000, b"format_version = 1\nset = []"]
)
def test_what_is_no_model_is_refused(tmp_path, content):
    (tmp_path / "model.toml").write_bytes(content)
    with pytest.raises(sk.InputError, match="Cannot load"):
        sk.load(tmp_path / "model.toml")


def test_a_provenance_edited_by_hand_does_no_harm(tmp_path):
    text = (FORMATS / "version_1_barni.toml").read_text(encoding="utf-8")
    (tmp_path / "m.toml").write_text(re.sub("sites = .*", "sites = 5", text), encoding="utf-8")
    assert "sites" not in sk.pool([sk.load(tmp_path / "m.toml"), "barni:C"]).provenance


def test_random_damage_is_refused_or_gives_a_working_model(tmp_path):
    original, generator = (FORMATS / "version_1_barni.toml").read_bytes(), random.Random(9)
    outcomes = set()
    for _ in range(300):
        at = generator.randrange(len(original))
        (tmp_path / "m.toml").write_bytes(
            original[:at] + generator.randbytes(1) + original[at + 1 :]
        )
        try:
            model = sk.load(tmp_path / "m.toml")
            outcomes.add(len(model.predict(dict.fromkeys(model.predictors, 0.5))))
        except sk.InputError:
            outcomes.add("refused")
    assert outcomes == {1, "refused"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_on_windows_opens(tmp_path, encoding):
    text = (FORMATS / "version_1_barni.toml").read_text(encoding="utf-8")
    (tmp_path / "m.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert sk.load(tmp_path / "m.toml") == sk.load(FORMATS / "version_1_barni.toml")


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "model.toml"
    sk.model("brl").save(path)

    def disk_full(_):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        sk.model("erbs").save(path)
    assert sk.load(path).name == "brl:original"
    assert list(tmp_path.iterdir()) == [path]


def test_a_missing_file_or_folder_is_named(tmp_path):
    with pytest.raises(sk.InputError, match="Check the path"):
        sk.load(tmp_path / "absent.toml")
    with pytest.raises(sk.InputError, match="folder that exists"):
        sk.model("brl").save(tmp_path / "absent" / "model.toml")
