"""Fuzz `read`: any bytes must give a Station of finite numbers or NaN, or an InputError.

Needs atheris (pip install atheris). Run: python fuzz/table_reader.py -max_total_time=300
It starts from the tests' synthetic files, goes on after a fault, and writes the first input that
shows each fault to the current folder.
"""

import contextlib
import io
import random
import re
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

import atheris
import numpy as np

with atheris.instrument_imports(include=["skysplit"]):
    import skysplit as sk

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

SITE = sk.Site(46.5, 11.3)
# An input's first byte chooses the arguments.
ARGUMENTS = (
    {"tz": "UTC", "label": "end"},
    {},
    {"tz": "Europe/Rome", "label": "start", "dayfirst": True, "bad_rows": "skip"},
    {"tz": "UTC", "label": "end", "columns": {"time": 0, "ghi": 1}, "bad_rows": "skip"},
    {"tz": "UTC", "label": "center", "units": "kJ/m2", "decimal": ",", "step": "1h"},
    {"tz": "UTC", "keep": True, "accumulated": "sum"},
)
TOKENS = ["", " ", "nan", "inf", "1e999", "1e308", "-1e308", "9" * 30, "0", "-1", "24:00", "²", "٣"]
TOKENS += ['"', "#", "\n", ",", ";", "\t", ".", "1,234", "0001-01-01", "9999-12-31", "PM", "+14:00"]
TOKENS += [
    "ghi",
    "dhi",
    "time",
    "date",
    "year",
    "hour",
    "kJ/m2",
    "2024-06",
    "12:00",
    "45000.5",
    "Z",
]
BETWEEN_CELLS, BETWEEN_WORDS, BETWEEN_LINES = rb"([,;\t\n])", rb"([^\w.])", rb"(\n)"
faults = set()


def seeds():
    from read import tables, test_dialects, test_formats, test_layouts, test_providers, test_stamps

    yield from (case[0] for case in test_formats.FORMATS.values())
    yield from (case[0] for case in (test_providers.MODELLED | test_providers.OTHERS).values())
    yield from (case[0] for case in test_dialects.CASES.values())
    yield from (content[:400] for content in test_layouts.SAME.values())
    for head, stamp in test_stamps.SPELLINGS:
        yield tables.text(test_stamps.MINUTES[140:146], f"{head},ghi,dhi", stamp)


def mutate(data, max_size, seed):
    """Half the time, change whole cells or lines, which byte mutations seldom do."""
    chance = random.Random(seed)
    if chance.random() < 0.5 or len(data) < 2:
        return atheris.Mutate(data, max_size)
    pieces = re.split(chance.choice([BETWEEN_CELLS, BETWEEN_WORDS, BETWEEN_LINES]), data[1:])
    for _ in range(chance.randint(1, 3)):
        new = chance.choice([chance.choice(TOKENS).encode(), chance.choice(pieces)])
        pieces[chance.randrange(0, len(pieces), 2)] = new
    return (bytes([chance.randrange(len(ARGUMENTS))]) + b"".join(pieces))[:max_size]


def check(data):
    arguments = ARGUMENTS[data[0] % len(ARGUMENTS)] if data else {}
    with contextlib.suppress(sk.InputError), warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("ignore", sk.SkysplitWarning)
        station = sk.read(io.BytesIO(data[1:]), site=SITE, **arguments)
        assert len(station.frame) and station.frame.index.is_unique
        assert not np.isinf(station.frame.to_numpy(float)).any()
        repr(station)


def check_and_go_on(data):
    try:
        check(data)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if "skysplit" in frame.filename] or frames
        fault = f"{type(error).__name__}-{Path(ours[-1].filename).stem}-{ours[-1].lineno}"
        if fault not in faults:
            faults.add(fault)
            Path(f"crash-{fault}").write_bytes(data)
            print(f"FAULT {fault}: {error}", flush=True)


def main():
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds()):
            content = seed.encode() if isinstance(seed, str) else seed
            for choice in (0, 2):
                Path(corpus, f"{number}-{choice}").write_bytes(bytes([choice]) + content)
        atheris.Setup(
            [*sys.argv, "-max_len=2000", "-timeout=20", "-len_control=0", corpus],
            check_and_go_on,
            custom_mutator=mutate,
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main()
