"""The main job, as a new user runs it: skysplit installed without extras, in an empty folder."""

import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

import skysplit as sk

package = Path(sk.__file__).parent
assert package.is_relative_to(sys.prefix), f"skysplit was imported from {package}"
assert (package / "py.typed").exists() and (package / "_core.pyi").exists()

place = pvlib.location.Location(46.458, 11.329, altitude=265)
stamps = pd.date_range("2024-06-21 06:00", "2024-06-21 16:00", freq="min", tz="UTC")
clouds = np.random.default_rng(0).uniform(0.3, 1, len(stamps))
ghi = (place.get_clearsky(stamps)["ghi"] * clouds).rename("ghi")
zenith = place.get_solarposition(stamps)["zenith"]

# Between them, these use the Köppen map, the turbidity and the models built into the core.
for model in ("barni", "auto"):
    parts = sk.separate(ghi, place, model)
    np.testing.assert_allclose(
        parts["dhi"] + parts["dni"] * np.cos(np.radians(zenith)), ghi, atol=0.1
    )
    assert 0.2 < parts["diffuse_fraction"].mean() < 0.9

ghi.to_csv("in.csv", index_label="time")
command = Path(sysconfig.get_path("scripts"), "skysplit")
flags = "separate in.csv -o out.csv --latitude 46.458 --longitude 11.329 --altitude 265"
subprocess.run([command, *flags.split()], check=True)
np.testing.assert_allclose(pd.read_csv("out.csv")["dni"], parts["dni"], atol=0.01)

Path("in.parquet").write_bytes(b"PAR1" + bytes(20) + b"PAR1")
calls = {
    "files": lambda: sk.read("in.parquet", site=place),
    "plot": lambda: sk.plot.components(parts),
}
for extra, call in calls.items():
    try:
        call()
    except ImportError as error:
        assert f"[{extra}]" in str(error), error
    else:
        raise AssertionError(f"a call that needs the {extra} extra ran without it")
print(f"skysplit {sk.__version__} works from {package}")
