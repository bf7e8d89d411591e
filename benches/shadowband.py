"""The shadow-band corrections on a year of 5-minute rows, beside pvlib's SPA and a numpy twin."""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
from timing import SITE, best, duration, machine, print_table, synthetic_ghi

import skysplit as sk

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import shadowband_twin as twin

warnings.simplefilter("ignore", sk.ModelWarning)
warnings.simplefilter("ignore", sk.FitWarning)
ghi = synthetic_ghi(365, "5min")
dhi = sk.separate(ghi, SITE, "erbs", label="instant")["dhi"]
noise = np.random.default_rng(0).normal(1, 0.03, len(dhi))
frame = pd.DataFrame({"ghi": ghi, "dhi": dhi * noise, "dhi_band": dhi / 1.13})
station = sk.Station(frame, SITE, label="instant", band="cm121")

# The twin is handed the sun's position, and only the rows that need no fall-back.
plain = sk.correct(station, "vartiainen_perez").query("flag == 0")
names = ["declination", "solar_time", "clearness_index", "band_clearness"]
declination, time, kt, kd = sk.predictors(station, names).loc[plain.index].to_numpy().T
place = np.radians(SITE.latitude), np.radians(declination), np.radians(15 * (time - 12))
gap = (plain["factor"] - twin.vartiainen_perez(0.185, *place, kt, kd)).abs().max()

spa = best(lambda: pvlib.solarposition.spa_python(ghi.index, SITE.latitude, SITE.longitude), 3)
times = {
    "pvlib's SPA, positions alone": spa,
    "numpy twin of `vartiainen_perez`, positions given": best(
        lambda: twin.vartiainen_perez(0.185, *place, kt, kd), 3
    ),
}
for name in dict.fromkeys(sk.models().query("kind == 'shadowband'").index.str.split(":").str[0]):
    times[f"`sk.correct`, `{name}`"] = best(lambda name=name: sk.correct(station, name))
for name in ("vartiainen_perez", "kasten", "lebaron", "rodriguez_munoz"):
    times[f"`sk.cross_validate`, `{name}`, 100 × 60/40"] = best(
        lambda name=name: sk.cross_validate(station, name, repeats=100, train=0.6, progress=False),
        2,
    )

print(f"{len(frame):,} synthetic rows. {machine()}\n")
print_table(
    ["Work", "Time", "Over SPA's"],
    [(work, duration(seconds), f"{seconds / spa:.3f}") for work, seconds in times.items()],
)
print(f"\nThe twin's factors differ by at most {gap:.1e}.")
