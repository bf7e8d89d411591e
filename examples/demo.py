"""Split a year of global irradiance, and write it as a table and a plot: demo.py FOLDER"""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

import skysplit as sk

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path, nargs="?", default="demo", help="where to write")
folder = parser.parse_args().folder
folder.mkdir(parents=True, exist_ok=True)

station = sk.datasets.greensboro()
parts = sk.separate(station.frame["ghi"], station.site, label="end")

table, picture = folder / "greensboro.csv", folder / "greensboro.png"
parts.round(3).to_csv(table)
figure = Figure(figsize=(9, 3.6), layout="constrained")
ax = sk.plot.components(parts, "1989-06-13", days=5, ax=figure.subplots())
ax.set_title("Greensboro, typical year", loc="left")
figure.savefig(picture, dpi=120)

ours, theirs = parts.sum() / 1000, station.frame.sum() / 1000
print(
    f"Split {len(parts):,} hours of GHI at Greensboro, North Carolina, with "
    f"{parts.attrs['model']}.\n"
)
print(f"{'kWh/m2 a year':<15}{'skysplit':>10}{'the file':>10}")
for name in ("ghi", "dhi", "dni"):
    print(f"{name.upper():<15}{ours[name]:>10,.0f}{theirs[name]:>10,.0f}")
print(
    "\nThis is the typical year (NREL's TMY3) that pvlib ships. Its own diffuse is largely\n"
    "modelled, so the two columns compare one model with another, not with measurements.\n"
)
print(f"Wrote {table} and {picture}.")
