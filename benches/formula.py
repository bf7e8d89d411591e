"""BRL written as a formula, against the built-in model and against scipy, on synthetic rows.

Our times include the gate, the predictors, the standard errors and the scores. scipy is handed the
predictors, but for one case in which pvlib and pandas compute them.
"""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
import pvlib
import scipy.optimize
from fit import rows_of, synthetic_station, with_scipy
from timing import SITE, best, duration, machine, print_table

import skysplit as sk

TEXT = (
    "1 / (1 + exp(a + b*clearness_index + c*solar_time + d*elevation + e*daily_clearness"
    " + f*persistence))"
)
START = sk.model("brl").coefficients.to_numpy()
WRITTEN = sk.formula(TEXT, dict(zip("abcdef", START, strict=True)))


def as_a_formula(
    x: np.ndarray, y: np.ndarray, start: np.ndarray = START, root_weights: np.ndarray | float = 1.0
) -> np.ndarray:
    """scipy on the formula alone, as ours is given it: with no derivatives worked out by hand."""
    return scipy.optimize.least_squares(
        lambda c: root_weights * (1 / (1 + np.exp(x @ c)) - y), start
    ).x


def by_pvlib(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """BRL's design matrix and the diffuse fraction, from minutes that are labelled by start."""
    middles = frame.index + pd.Timedelta("30s")
    sun = pvlib.solarposition.ephemeris(middles, SITE.latitude, SITE.longitude)
    elevation, solar_time = sun["elevation"].to_numpy(), sun["solar_time"].to_numpy()
    normal = pvlib.irradiance.get_extra_radiation(np.arange(1, 367))[middles.day_of_year - 1]
    extra = normal * np.sin(np.radians(elevation.clip(0)))
    ghi, dhi = frame["ghi"].to_numpy(), frame["dhi"].to_numpy()
    day = np.cumsum(np.diff(solar_time, prepend=solar_time[0]) < 0)
    with np.errstate(all="ignore"):
        kt, daily = ghi / extra, np.bincount(day, ghi) / np.bincount(day, extra)
    persistence = (np.roll(kt, 1) + np.roll(kt, -1)) / 2
    used = (elevation >= 3) & (ghi > 0)
    columns = [np.ones(len(kt)), kt, solar_time, elevation, daily[day], persistence]
    return np.column_stack([column[used] for column in columns]), dhi[used] / ghi[used]


def reweighted(
    x: np.ndarray, y: np.ndarray, solve: Callable[[np.ndarray, np.ndarray], np.ndarray]
) -> None:
    """The logistic loss as we fit it: weighted least squares until the weights settle."""
    found = solve(START, np.ones(len(y)))
    for _ in range(50):
        sizes = np.abs(1 / (1 + np.exp(x @ found)) - y).clip(1e-12)
        scaled = sizes / (1.205 * np.median(sizes) / 0.6745)
        found, last = solve(found, np.sqrt(np.tanh(scaled) / scaled)), found
        if np.allclose(found, last, rtol=1e-4, atol=1e-6):
            return


def row(
    case: str, ours: Callable[[sk.Model | str], object], *peers: Callable[[], object]
) -> list[str]:
    written, built_in = (best(lambda model=model: ours(model), 5) for model in (WRITTEN, "brl"))
    ratios = [f"{best(peer, 1) / written:.1f}× faster" for peer in peers] or ["", ""]
    return [case, duration(written), f"{written / built_in:.2f}× its time", *ratios]


def main() -> None:
    warnings.simplefilter("ignore", sk.ModelWarning)  # brl was published for hours
    print(machine(), end="\n\n")
    minutes = synthetic_station(365, "1min", "brl:bolzano")
    hours = synthetic_station(365, "1h", "brl:bolzano")
    (x, y), (hourly_x, hourly_y) = rows_of(minutes, "brl"), rows_of(hours, "brl")

    def splits(solve: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> None:
        random = np.random.default_rng(0)
        for _ in range(200):
            train, test = np.split(random.permutation(len(hourly_y)), [round(0.8 * len(hourly_y))])
            found = solve(hourly_x[train], hourly_y[train])
            np.sqrt(np.mean((1 / (1 + np.exp(hourly_x[test] @ found)) - hourly_y[test]) ** 2))

    rows = [
        row(
            f"`fit`, a year of minutes ({len(y):,} rows)",
            lambda model: sk.fit(minutes, model),
            lambda: as_a_formula(x, y),
            lambda: with_scipy(x, y, START, method="lm"),
        ),
        row(
            "The same, where scipy's side computes its predictors too",
            lambda model: sk.fit(minutes, model),
            lambda: as_a_formula(*by_pvlib(minutes.frame)),
            lambda: with_scipy(*by_pvlib(minutes.frame), START, method="lm"),
        ),
        row(
            "`fit` with the logistic loss, a year of minutes",
            lambda model: sk.fit(minutes, model, loss="logistic"),
            lambda: reweighted(x, y, lambda *rest: as_a_formula(x, y, *rest)),
            lambda: reweighted(x, y, lambda *rest: with_scipy(x, y, *rest, method="lm")),
        ),
        row(
            f"`cross_validate`, 200 × 80/20, a year of hours ({len(hourly_y):,} rows)",
            lambda model: sk.cross_validate(hours, model, repeats=200, train=0.8),
            lambda: splits(as_a_formula),
            lambda: splits(lambda x, y: with_scipy(x, y, START, method="lm")),
        ),
        row("`separate`, a year of minutes", lambda model: sk.separate(minutes, model=model)),
    ]
    peers = ["scipy's `least_squares` as it comes", "scipy's `lm` with a Jacobian by hand"]
    print_table(["Case", "Formula", "Against the built-in", *peers], rows)

    written, built_in = (sk.fit(minutes, m).model.coefficients.to_numpy() for m in (WRITTEN, "brl"))
    print(
        f"\nThe formula's coefficients differ from the built-in's by at most "
        f"{np.abs(written - built_in).max():.0e}, and from scipy's by at most "
        f"{np.abs(written - as_a_formula(x, y)).max():.0e}. With pvlib's predictors, they differ "
        f"by at most {np.abs(written - as_a_formula(*by_pvlib(minutes.frame))).max():.0e}."
    )


if __name__ == "__main__":
    main()
