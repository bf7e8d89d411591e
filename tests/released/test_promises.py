"""A program written against the released commit 3fda9bc keeps working."""

import functools
import json
import pickle
from pathlib import Path

import pandas as pd
import pytest
from released import snapshot

import skysplit as sk

FOLDER = Path(__file__).parent / "3fda9bc"


@functools.cache
def recorded(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def breaks(old, new):
    """The ways in which a call that suited the `old` parameters fails with the `new` ones."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
            continue
        new_place, new_kind, new_default = now.pop(name)
        if kind != "KEYWORD_ONLY" and (new_place, new_kind) != (place, kind):
            yield f"{name} has moved"
        if default is not None and new_default != default:
            yield f"{name} has another default"
    for name, (_, kind, default) in now.items():
        if default is None and not kind.startswith("VAR_"):
            yield f"{name} is new and required"


def test_every_name_and_parameter_is_still_there():
    now = snapshot.interface()
    assert [name for name in recorded("interface") if name not in now] == []
    for name, old in recorded("interface").items():
        if isinstance(old, list):
            assert list(breaks(old, now[name])) == [], name
        else:
            assert now[name] == old, name


@pytest.mark.parametrize(
    "changed",
    [
        lambda b, a=1: None,
        lambda a, b=2: None,
        lambda a, *, b=1: None,
        lambda a: None,
        lambda a, b=1, *, c: None,
    ],
)
def test_a_changed_signature_is_noticed(changed):
    assert list(breaks(snapshot.parameters(lambda a, b=1: None), snapshot.parameters(changed)))


def test_every_flag_is_still_there():
    now, old = snapshot.flags(), recorded("flags")
    assert [flag for flag in old if flag not in now] == []
    for flag, (required, count, choices) in old.items():
        is_required, new_count, new_choices = now[flag]
        assert required or not is_required, flag
        assert new_count == count or (count, new_count) == ("+", "*"), flag
        assert not new_choices or (choices and set(choices) <= set(new_choices)), flag
    commands = {flag.split()[0] for flag in old}
    added = [flag for flag in now if flag not in old and flag.split()[0] in commands]
    assert [flag for flag in added if now[flag][0]] == []


@pytest.mark.parametrize("name", recorded("results"))
def test_a_named_set_keeps_its_numbers(name):
    # The networks run in single precision, whose last bits depend on the processor.
    tolerance = 1e-5 if name.startswith("multiscale") else 1e-9
    assert snapshot.result(name) == pytest.approx(recorded("results")[name], rel=tolerance)


@pytest.mark.filterwarnings("ignore:barni.C was fitted")
def test_released_pickles_load_and_work():
    old = pickle.loads((FOLDER / "objects.pickle").read_bytes())
    hours = snapshot.station("1h", 96)
    assert old["site"].horizon.tolist() == [2, 9, 4]
    assert old["site"].with_horizon(None) == snapshot.SITE
    assert old["band"] == old["station"].band == sk.Band.cm121()
    assert old["station"].visible.tolist() == (hours.frame["ghi"] < 600).tolist()
    for model in (old["model"], old["bare_model"], old["fit"].model):
        parts, fresh = (sk.separate(one, model=model) for one in (old["station"], hours))
        assert parts["dhi"].tolist() == pytest.approx(fresh["dhi"].tolist())
    assert old["model"].coefficients.equals(sk.model("brl:bolzano").coefficients)
    assert old["bare_model"].name == "barni"
    assert old["cross_validation"].coefficients.shape == (3, 2)
    assert old["report"].clean.visible.tolist() == sk.check(hours).passed.tolist()
    assert old["diagnosis"].findings[0].kind == "clock_offset"
    assert abs(old["diagnosis"].clock_offset + pd.Timedelta("3h")) < pd.Timedelta("20min")
    assert old["flag"] == sk.Flag.NIGHT | sk.Flag.NEGATIVE
    assert isinstance(old["error"], sk.InputError)
    for name, thing in old.items():
        assert repr(pickle.loads(pickle.dumps(thing))) == repr(thing), name
