"""How near `mend` brings the totals of spoilt stations to the truth: docs/reference/mending.md.

The faults are planted in the sound stations of SKYSPLIT_DATA that have most of a year of DHI.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from timing import print_table

import skysplit as sk

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import faults
import measured

CODES = ["ABS", "GOL", "GOH", "POT", "WUE", "GRT", "SNL", "MHM", "FRA", "GIE", "CGN", "HEB", "HEG"]
PARTS = ["ghi", "dhi", "dni"]


def errors(frame, truth):
    """Of each total, in percent. A gap counts as no light."""
    return 100 * (frame.reindex(columns=PARTS).sum() / truth[PARTS].sum() - 1)


def spoilt(station, first):
    """A clock two hours out, a tracker stalled for a month, and three days of noise."""
    stalled = faults.stalled(station, faults.days(station, first, 30))
    return faults.late(faults.nonsense(stalled, faults.days(station, first + 45, 3)), 120)


def planted_faults(stations):
    rows = []
    for code, station in stations.items():
        # The truth is the station's own readings, with its few gaps closed in the same way.
        mended = sk.mend(station)
        cases = [spoilt(station, first) for first in (20, 110, 200, 290)]
        before = pd.DataFrame([errors(case.frame, mended.frame) for case in cases])
        results = [sk.mend(case).frame for case in cases]
        after = pd.DataFrame([errors(frame, mended.frame) for frame in results])
        outside_gaps = [
            errors(frame, mended.frame[frame["dhi"].reindex(mended.frame.index).notna()])["dhi"]
            for frame in results
        ]
        own = station.frame.reindex(columns=PARTS)
        kept = (mended.frame[PARTS].reindex(own.index) == own).sum().sum() / own.count().sum()
        columns = (before["dhi"], *after[PARTS].to_numpy().T, outside_gaps)
        worst = [max(values, key=abs) for values in columns]
        rows.append([code, f"{kept:.2%}", *(f"{error:+.1f}" for error in worst)])
    header = ["Station", "Readings kept", "DHI as spoilt", "GHI", "DHI", "DNI"]
    print_table([*header, "DHI outside the gap"], rows)


def filled_gaps(stations):
    """Gaps of 2 hours, a day apart and at every hour in turn, against a straight line."""
    rows = []
    for code, station in stations.items():
        hours = (station.frame.index - station.frame.index[0]) / pd.Timedelta("1h")
        gap, ghi = np.asarray(np.round(hours, 1) % 25 < 1.95), station.frame["ghi"]
        holed = ghi.mask(gap)
        ours = sk.mend(faults.remade(station, holed)).frame["ghi"].reindex(ghi.index)
        scored = gap & (ghi > 0) & ours.notna()
        misses = [
            (guess - ghi)[scored] / ghi[scored].mean() for guess in (ours, holed.interpolate())
        ]
        scores = [
            100 * score for miss in misses for score in (miss.mean(), (miss**2).mean() ** 0.5)
        ]
        rows.append([code, *(f"{score:.1f}" for score in scores)])
    print_table(["Station", "Bias", "RMSE", "Bias of a line", "RMSE of a line"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", sk.DataWarning)
    stations = {code: faults.bed(measured.station(code)) for code in CODES}
    planted_faults(stations)
    print()
    filled_gaps(stations)
