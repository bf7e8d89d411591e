"""Draw the README's picture. It needs the measured station ABS in SKYSPLIT_DATA."""

from pathlib import Path

from matplotlib.figure import Figure

import skysplit as sk

station = sk.datasets.measured("ABS")
# The default model was trained on this station; this one was not.
parts = sk.separate(station, model="barni").tz_convert("Asia/Tokyo")

figure = Figure(figsize=(10, 3.5), layout="constrained")
ax = sk.plot.components(parts, "2023-05-26", days=3, measured=station, ax=figure.subplots())
ax.set_title("One-minute GHI, split by skysplit", loc="left")
ax.spines[["top", "right"]].set_visible(False)
ax.set_xlabel(f"{sk.datasets.credit('ABS')} Model: {parts.attrs['model']}.", size="small")
figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "components.png", dpi=140)
