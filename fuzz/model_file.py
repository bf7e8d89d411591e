"""Fuzz `load`: any bytes must give an InputError, or a model that works and saves again unchanged.

Run: python fuzz/model_file.py SECONDS. It mutates the files of every model in the catalogue and of
some formulas, by bytes, values and lines. It writes the first input that shows each fault to the
current folder.
"""

import pickle
import random
import re
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import skysplit as sk

VALUES = [
    "nan",
    "inf",
    "-inf",
    "0",
    "-0.0",
    "-1",
    "1e308",
    "-1e308",
    "5e-324",
    "9" * 30,
    "2",
    "0.5",
]
VALUES += [
    '""',
    '"1MS"',
    '"0s"',
    '"1e400h"',
    '"nanD"',
    '"\\u0000"',
    '"erbs"',
    '"drummond"',
    '"solis"',
]
VALUES += ["true", "[]", "{}", "[[1]]", "{a = {b = 1}}", "1979-05-27", "07:32:00", '["Z"]', "0x10"]
LINES = ["[set.adaptation]\nslope = 1e300\nintercept = -1e300", "[[set]]", "[set.provenance]"]
VALUES += ["[0, 1]", "[nan, 1]", "[1, -inf]", '["ghi"]', '"shadowband"', '"a*b"', '"a/0 + log(-b)"']
LINES += ["[set.formula]", "[set.formula.bounds]", "format_version = 2"]
LINES += [
    f"{key} = {value}" for key in ("sites", "clear_sky", "climates", "default") for value in VALUES
]


def mutated(content: bytes, others: list[bytes], chance: random.Random) -> bytes:
    lines = content.split(b"\n")
    at = chance.randrange(len(lines))
    match chance.randrange(6):
        case 0 | 1 | 2:
            lines[at] = re.sub(rb"(?<== ).*", lambda _: chance.choice(VALUES).encode(), lines[at])
        case 3:
            lines[at] = chance.choice([b"", chance.choice(chance.choice(others).split(b"\n"))])
        case 4:
            lines.insert(at, chance.choice(LINES).encode())
        case _:
            cut = chance.randrange(len(content) + 1)
            return (
                content[:cut]
                + chance.randbytes(chance.randrange(3))
                + content[cut + chance.randrange(3) :]
            )
    return b"\n".join(lines)


def check(path: Path, station: sk.Station) -> bool:
    """Whether the file loaded."""
    try:
        model = sk.load(path)
    except sk.InputError:
        return False
    assert pickle.loads(pickle.dumps(model)) == model
    assert repr(model) and model._repr_html_()
    apply = sk.separate if model.kind == "separation" else sk.correct
    try:
        assert np.isfinite(apply(station, model=model)["dhi"]).all()
    except sk.InputError as error:
        assert "column of the data" in str(error)
    assert sk.pool([model, model]).coefficients.equals(model.coefficients)
    return True


def main(seconds: float) -> None:
    warnings.simplefilter("ignore")
    chance, station = random.Random(0), sk.datasets.synthetic(days=20)
    day = sk.Station(
        station.frame[:24].assign(wetness=50), station.site, label=station.label, band=station.band
    )
    names = sk.models().index
    models = [*map(sk.model, names[~names.str.split(":").str[0].duplicated()])]
    models += [sk.fit(station, name).model for name in ("barni", "dirint", "kasten")]
    text, start = "k = clearness_index; a - b*k + wetness/1000", {"a": 1, "b": 0.5}
    kinds = ("separation", "shadowband")
    models += [sk.formula(text, start, kind=kind, bounds={"b": (0, None)}) for kind in kinds] * 8
    faults, tried, loaded = set(), 0, 0
    with tempfile.TemporaryDirectory() as folder:
        path, seeds = Path(folder, "model.toml"), []
        for model in models:
            model.save(path)
            seeds.append(path.read_bytes())
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            content = chance.choice(seeds)
            for _ in range(chance.randint(1, 3)):
                content = mutated(content, seeds, chance)
            path.write_bytes(content)
            tried += 1
            try:
                loaded += check(path, day)
            except KeyboardInterrupt:
                raise
            except BaseException as error:  # A panic in Rust is no Exception.
                fault = f"{type(error).__name__}-{error.__traceback__.tb_next.tb_lineno}"
                if fault not in faults:
                    faults.add(fault)
                    Path(f"crash-{fault}.toml").write_bytes(content)
                    print(f"FAULT {fault}: {error}", flush=True)
    print(f"{tried:,} files, of which {loaded:,} loaded; {len(faults)} faults")


if __name__ == "__main__":
    main(float(sys.argv[1]))
