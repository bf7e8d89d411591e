"""Measured stations from SKYSPLIT_DATA, for tests and benches."""

import functools
import os
from pathlib import Path

import pandas as pd
import pytest

import skysplit as sk


def folder():
    """The folder of measured data; the test is skipped without one."""
    if not os.environ.get("SKYSPLIT_DATA"):
        pytest.skip("needs measured data: set SKYSPLIT_DATA")
    return Path(os.environ["SKYSPLIT_DATA"])


def listing():
    return pd.read_csv(folder() / "stations.csv", index_col="code")


@functools.cache
def station(code, **options):
    row = listing().loc[code]
    site = sk.Site(
        row.latitude, row.longitude, altitude=row.altitude, climate=row.climate, name=code
    )
    frame = pd.read_parquet(folder() / "stations" / f"{code}.parquet").set_index("time")
    return sk.Station(frame, site, label=row.label, **options)
