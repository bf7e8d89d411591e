"""Fuzz `read`: any bytes must give a Station of finite numbers or NaN, or an InputError.

Needs atheris (pip install atheris). Run: python fuzz/table_reader.py -max_total_time=300
It starts from the tests' synthetic files, goes on after a fault, and writes the first input that
shows each fault to the current folder.
"""

import contextlib
import io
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
)
faults = set()


def seeds():
    from read import tables, test_formats, test_layouts, test_stamps

    yield from (case[0] for case in test_formats.FORMATS.values())
    yield from (content[:400] for content in test_layouts.SAME.values())
    for head, stamp in test_stamps.SPELLINGS:
        yield tables.text(test_stamps.MINUTES[140:146], f"{head},ghi,dhi", stamp)


def check(data):
    arguments = ARGUMENTS[data[0] % len(ARGUMENTS)] if data else {}
    with contextlib.suppress(sk.InputError), warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("ignore", sk.SkysplitWarning)
        station = sk.read(io.BytesIO(data[1:]), site=SITE, **arguments)
        assert len(station.frame) and station.frame.index.is_unique
        assert not np.isinf(station.frame.to_numpy()).any()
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
        atheris.Setup([*sys.argv, "-max_len=2000", "-timeout=20", corpus], check_and_go_on)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
