"""`separate` against pvlib with its fastest solar position, from Series to DataFrame."""

import subprocess
import sys
import warnings

import pandas as pd
import pvlib
from timing import SITE, best, duration, machine, peak_bytes, print_table, synthetic_ghi

import skysplit as sk

IMPORT = (
    "import time, pandas; t = time.perf_counter(); import skysplit; print(time.perf_counter() - t)"
)


def with_pvlib(ghi: pd.Series, model: str) -> object:
    zenith = pvlib.solarposition.ephemeris(ghi.index, SITE.latitude, SITE.longitude)["zenith"]
    return getattr(pvlib.irradiance, model)(ghi, zenith, ghi.index)


def ours_once(ghi: pd.Series, model: str) -> pd.DataFrame:
    return sk.separate(ghi, SITE, model, label="start")


def ours(ghi: pd.Series, model: str, runs: int = 25) -> float:
    return best(lambda: ours_once(ghi, model), runs)


def compared(case: str, seconds: float, peer: str, peer_seconds: float) -> list[str]:
    ratio = peer_seconds / seconds
    words = f"{ratio:.0f}× faster" if ratio > 3 else f"{1 / ratio:.2f}× the time"
    return [case, duration(seconds), f"{peer}: {duration(peer_seconds)}", words]


def main() -> None:
    warnings.simplefilter("ignore")
    year, decade, day = synthetic_ghi(365), synthetic_ghi(3650), synthetic_ghi(1, "1h")
    rows = []
    for model in ("erbs", "dirint"):
        theirs = best(lambda model=model: with_pvlib(year, model), 5)
        rows.append(compared(f"`{model}`, a year of minutes", ours(year, model), "pvlib", theirs))
    rows.append(
        compared(
            "`barni`, a year of minutes", ours(year, "barni"), "our `erbs`", ours(year, "erbs")
        )
    )
    theirs = best(lambda: with_pvlib(day, "erbs"), 200)
    rows.append(compared("`erbs`, a day of hours", ours(day, "erbs", 200), "pvlib", theirs))
    for model in ("erbs", "barni"):
        # Ten calls in a row take as long as the decade, and so meet as much of the machine's noise.
        short = best(lambda model=model: [ours_once(year, model).shape for _ in range(10)]) / 10
        long = ours(decade, model, 7)
        rows.append(compared(f"`{model}`, ten years of minutes", long, "one year", short))
    print(machine(), end="\n\n")
    print_table(["Case", "skysplit", "Against", "Ratio"], rows)

    peak = peak_bytes(lambda: ours_once(decade, "barni"))
    print(
        f"\nPeak memory of `barni` on ten years, beyond its input: {peak / len(decade):.0f} bytes "
        "a row."
    )
    imports = [float(subprocess.check_output([sys.executable, "-c", IMPORT])) for _ in range(5)]
    print(f"`import skysplit` after pandas: {duration(min(imports))}.")


if __name__ == "__main__":
    main()
