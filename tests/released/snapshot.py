"""What a release offers its users: names, parameters, flags, results and pickles.

The files beside this one were written at commit 3fda9bc, and never change. To record a later
release, install it with the oldest dependencies and run: python tests/released/snapshot.py FOLDER
"""

import argparse
import contextlib
import dataclasses
import enum
import inspect
import io
import json
import pickle
import sys
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import skysplit as sk
from skysplit._cli import main

SITE = sk.Site(-31.27, -57.88, altitude=56, climate="C", name="synthetic")


def parameters(function):
    """Each parameter's name, kind and default, in order."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(cls):
    if issubclass(cls, enum.Enum):
        return {name: member.value for name, member in cls.__members__.items()}
    if issubclass(cls, Exception):
        return {base.__name__: None for base in cls.__mro__}
    found = {}
    if dataclasses.is_dataclass(cls):
        found = {field.name: None for field in dataclasses.fields(cls)}
    for name in dir(cls):
        if not name.startswith("_"):
            member = getattr(cls, name)
            found[name] = parameters(member) if callable(member) else None
    if cls in (sk.Site, sk.Station, sk.Band):
        found["__init__"] = parameters(cls)
    return found


def interface():
    """Every public name, with its parameters if it can be called."""
    found = {}
    for prefix, module in {"": sk, "plot.": sk.plot, "datasets.": sk.datasets}.items():
        for name in module.__all__:
            thing = getattr(module, name)
            found[prefix + name] = parameters(thing) if inspect.isfunction(thing) else None
            if inspect.isclass(thing):
                found.update({f"{name}.{key}": value for key, value in members(thing).items()})
    return found


def flags():
    """For each command and flag: whether it is required, its count of values and its choices."""
    parse = argparse.ArgumentParser.parse_args
    with (
        mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parsing,
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.suppress(SystemExit),
    ):
        parsing.side_effect = parse
        main(["--version"])
    parser = parsing.call_args.args[0]
    commands = next(action.choices for action in parser._actions if action.choices)
    return {
        f"{command} {flag}".strip(): [action.required, action.nargs, list(action.choices or [])]
        for command, own in {"": parser, **commands}.items()
        for action in own._actions
        for flag in action.option_strings or [action.metavar]
    }


def station(step, rows):
    """A synthetic station in closed form, so that no generator of random numbers can move it."""
    stamps = pd.date_range("2021-03-01 03:00", periods=rows, freq=step, tz="UTC")
    dark = sk.Station(pd.Series(0.0, stamps), SITE, label="start")
    extra = sk.predictors(dark, "ghi_extra")["ghi_extra"]
    row = np.arange(rows)
    clearness = 0.47 + 0.27 * np.sin(row * 29 / rows) + 0.1 * np.sin(row * 1.7)
    ghi = extra * clearness
    dhi = ghi / (1 + np.exp(8 * clearness - 4.6))
    frame = pd.DataFrame({"ghi": ghi, "dhi": dhi, "dhi_band": dhi / 1.12})
    return sk.Station(frame, SITE, label="start", band="cm121")


def result(name):
    """The DHI of a named set on the station nearest its step, as 12 means over spread rows."""
    step = sk.models().loc[name, "step"]
    if step == "1MS":
        rows = station("MS", 24)
    elif step == "1D":
        rows = station("1D", 365)
    else:
        rows = station("1min", 4320) if "min" in step else station("1h", 1440)
    call = sk.separate if sk.model(name).kind == "separation" else sk.correct
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sk.SkysplitWarning)
        dhi = call(rows, model=name)["dhi"].to_numpy()
    return [float(f"{part.mean():.12g}") for part in np.array_split(dhi, 12)]


def objects():
    """One of each kind of thing that users pickle."""
    hours = station("1h", 96)
    late = sk.Station(hours.frame.shift(3, freq="h"), SITE, label="start")
    return {
        "site": SITE.with_horizon(pd.Series([2.0, 9.0, 4.0], [0, 120, 240])),
        "band": sk.Band.cm121(),
        "station": hours.where(hours.frame["ghi"] < 600),
        "model": sk.model("brl:bolzano"),
        "bare_model": sk.model("barni"),
        "fit": sk.fit(hours, "boland"),
        "cross_validation": sk.cross_validate(hours, "boland", repeats=3),
        "report": sk.check(hours),
        "diagnosis": sk.diagnose(late),
        "flag": sk.Flag.NIGHT | sk.Flag.NEGATIVE,
        "error": sk.InputError("a mistake"),
    }


def write_json(path, entries):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    write_json(folder / "interface.json", interface())
    write_json(folder / "flags.json", flags())
    write_json(folder / "results.json", {name: result(name) for name in sk.models().index})
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects(), protocol=4))
