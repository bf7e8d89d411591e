"""`read` on a synthetic year of minutes, against a hand-tuned `pandas.read_csv`.

The peer is told the separator, the columns, their types and the stamps' format; `read` finds them,
checks every row, builds the Station and tests it against the sun.
Run: python benches/read.py
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import SITE, best, duration, machine, print_table, synthetic_ghi

import skysplit as sk

ISO = "%Y-%m-%d %H:%M:%S"
# The stamps' format, the separator, the decimal mark, the spare columns and the days.
CASES = {
    "ISO stamps": (ISO, ",", ".", 0, 365),
    "ISO stamps, 12 spare columns": (ISO, ",", ".", 12, 365),
    "day first, decimal commas": ("%d.%m.%Y %H:%M", ";", ",", 0, 365),
    "ISO stamps, a quarter": (ISO, ",", ".", 0, 91),
    "ISO stamps, four years": (ISO, ",", ".", 0, 1461),
}


def table(days, spare):
    ghi = synthetic_ghi(days)
    parts = sk.separate(ghi, SITE, label="start")
    random = np.random.default_rng(0)
    columns = {"ghi": ghi, "dhi": parts["dhi"], "dni": parts["dni"]}
    columns |= {f"spare{i}": random.uniform(0, 100, len(ghi)) for i in range(spare)}
    return pd.DataFrame(columns).round(1).tz_localize(None).rename_axis("time")


def compare(path, stamp, separator, decimal):
    def peer():
        frame = pd.read_csv(
            path,
            sep=separator,
            decimal=decimal,
            usecols=["time", "ghi", "dhi", "dni"],
            dtype={"time": object, "ghi": "f8", "dhi": "f8", "dni": "f8"},
        )
        stamps = pd.to_datetime(frame.pop("time"), format=stamp, cache=False)
        return frame.set_axis(pd.DatetimeIndex(stamps).tz_localize("UTC"))

    def ours():
        return sk.read(path, site=SITE, tz="UTC").frame

    assert np.array_equal(peer(), ours()) and (peer().index == ours().index).all()
    return best(ours), best(peer)


def rows():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "station.csv")
        for name, (stamp, separator, decimal, spare, days) in CASES.items():
            frame = table(days, spare)
            written = None if stamp == ISO else stamp
            frame.to_csv(path, sep=separator, decimal=decimal, date_format=written)
            ours, peer = compare(path, stamp, separator, decimal)
            each = f"{ours / len(frame) * 1e9:.0f} ns"
            yield (
                name,
                f"{len(frame):,}",
                duration(ours),
                each,
                duration(peer),
                f"{ours / peer:.2f}",
            )


if __name__ == "__main__":
    print(machine(), end="\n\n")
    print_table(["Synthetic CSV", "Rows", "`read`", "A row", "`read_csv`", "Ratio"], rows())
