"""Draw the README's picture. It needs the measured station ABS in SKYSPLIT_DATA."""

from pathlib import Path

from matplotlib.figure import Figure

import skysplit as sk

station = sk.datasets.measured("ABS")
parts = sk.separate(station).tz_convert("Asia/Tokyo")

figure = Figure(figsize=(10, 3.5), layout="constrained")
ax = sk.plot.components(parts, "2023-05-26", days=3, measured=station, ax=figure.subplots())
ax.set_title("One-minute GHI, split by skysplit", loc="left")
ax.spines[["top", "right"]].set_visible(False)
model = f"Model: {parts.attrs['model']}, whose training included this station."
ax.set_xlabel(f"{sk.datasets.credit('ABS')}\n{model}", size="small")
figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "components.png", dpi=140)
