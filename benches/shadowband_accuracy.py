"""Each correction against a tracker, for docs/reference/shadow-bands.md. Needs SKYSPLIT_DATA."""

import sys
import warnings
from pathlib import Path

from timing import print_table

import skysplit as sk

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import measured

warnings.simplefilter("ignore", sk.SkysplitWarning)
station = measured.aligned_band()
shown = station.frame[station.visible]
scores = sk.evaluate(station, sk.models().query("kind == 'shadowband'").index)


def cell(row):
    return f"{row['rmbe']:+.1f}, {row['rrmse']:.1f}"


rows = [("uncorrected", cell(sk.score(shown["dhi"], shown["dhi_band"])), "", "", "")]
for name in dict.fromkeys(scores.index.str.split(":").str[0]):
    sets = [f"{name}:{which}" for which in ("original", "as_printed", "salto")]
    published = [cell(scores.loc[one]) if one in scores.index else "" for one in sets]
    local = sk.cross_validate(station, name, repeats=100, train=0.6, progress=False)
    rows.append((f"`{name}`", *published, cell(local.scores.mean())))
print(f"{len(shown):,} hours\n")
print_table(["Model", "`original`", "`as_printed`", "`salto`", "Local fit"], rows)
