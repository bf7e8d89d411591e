"""`fit` and `cross_validate` against scipy with analytic gradients, on the same synthetic rows.

Our times include the predictors; scipy is handed them.
"""

import numpy as np
import scipy.optimize
from timing import SITE, best, duration, machine, peak_bytes, print_table, synthetic_ghi

import skysplit as sk


def synthetic_station(days: int, step: str, model: str) -> sk.Station:
    """Diffuse from another set than the one that fits start from, with heavy-tailed noise."""
    ghi = synthetic_ghi(days, step)
    parts = sk.separate(ghi, SITE, model, label="start")
    fraction = parts["diffuse_fraction"]
    noise = np.random.default_rng(1).standard_t(3, len(ghi)) * (
        0.01 + 0.2 * fraction * (1 - fraction)
    )
    frame = parts[["ghi"]].assign(dhi=parts["ghi"] * (fraction + noise).clip(0, 1.05))
    return sk.Station(frame, SITE, label="start")


def rows_of(station: sk.Station, model: str) -> tuple[np.ndarray, np.ndarray]:
    """The design matrix and the diffuse fraction of the rows that a fit uses."""
    used = sk.fit(station, model).weights.notna()
    columns = sk.predictors(station, model=model)[used].to_numpy()
    fraction = (station.frame["dhi"] / station.frame["ghi"])[used].to_numpy()
    return np.c_[np.ones(len(columns)), columns], fraction


def with_scipy(
    x: np.ndarray,
    y: np.ndarray,
    start: np.ndarray,
    root_weights: np.ndarray | float = 1.0,
    **options: object,
) -> np.ndarray:
    def residuals(c: np.ndarray) -> np.ndarray:
        return root_weights * (1 / (1 + np.exp(x @ c)) - y)

    def jacobian(c: np.ndarray) -> np.ndarray:
        value = 1 / (1 + np.exp(x @ c))
        return x * (root_weights * value * (value - 1))[:, None]

    return scipy.optimize.least_squares(residuals, start, jacobian, **options).x


def robust_barni() -> list[list[str]]:
    station = synthetic_station(365, "1min", "barni:D")
    x, y = rows_of(station, "barni")
    enhanced = (x[:, -1] >= 1.05) & (x[:, 1] > 0.65)
    starts = sk.model("barni:C").coefficients.to_numpy().reshape(2, 8)
    branches = [
        (x[rows, :-1], y[rows], c) for rows, c in zip((enhanced, ~enhanced), starts, strict=True)
    ]

    def residuals(x: np.ndarray, y: np.ndarray, c: np.ndarray) -> np.ndarray:
        return np.abs(1 / (1 + np.exp(x @ c)) - y)

    def reweighted(method: str) -> None:
        """Barni's estimator, as ours is: least squares again and again until the weights settle."""
        for x, y, start in branches:
            found = with_scipy(x, y, start, method=method)
            for _ in range(50):
                sizes = residuals(x, y, found).clip(1e-12)
                scaled = sizes / (1.205 * np.median(sizes) / 0.6745)
                root = np.sqrt(np.tanh(scaled) / scaled)
                found, last = with_scipy(x, y, found, root, method=method), found
                if np.allclose(found, last, rtol=1e-4, atol=1e-6):
                    break

    def with_fixed_scale() -> None:
        """A cheaper estimator: scipy's own smooth loss, at the scale of the plain fit."""
        for x, y, start in branches:
            plain = with_scipy(x, y, start, method="lm")
            scale = np.median(residuals(x, y, plain)) / 0.6745
            with_scipy(x, y, plain, loss="soft_l1", f_scale=1.205 * scale, x_scale="jac")

    ours = best(lambda: sk.fit(station, "barni", loss="logistic"))
    peers = {
        f"Robust `barni`, a year of minutes ({len(y):,} rows)": lambda: reweighted("lm"),
        "The same, against scipy's default method, `trf`": lambda: reweighted("trf"),
        "The same, against one `soft_l1` fit at a fixed scale": with_fixed_scale,
    }
    return [row(case, ours, best(peer, 2)) for case, peer in peers.items()]


def repeated_brl() -> list[str]:
    station = synthetic_station(365, "1h", "brl:bolzano")
    x, y = rows_of(station, "brl")
    start = sk.model("brl").coefficients.to_numpy()

    def theirs() -> None:
        random = np.random.default_rng(0)
        for _ in range(1000):
            train, test = np.split(random.permutation(len(y)), [round(0.8 * len(y))])
            found = with_scipy(x[train], y[train], start, method="lm")
            np.sqrt(np.mean((1 / (1 + np.exp(x[test] @ found)) - y[test]) ** 2))

    ours = best(lambda: sk.cross_validate(station, "brl", repeats=1000, train=0.8))
    return row(f"1000 × 80/20 of `brl`, a year of hours ({len(y):,} rows)", ours, best(theirs, 1))


def row(case: str, ours: float, theirs: float) -> list[str]:
    return [case, duration(ours), duration(theirs), f"{theirs / ours:.0f}× faster"]


def main() -> None:
    print(machine(), end="\n\n")
    print_table(["Case", "skysplit", "scipy", "Ratio"], [*robust_barni(), repeated_brl()])
    large = synthetic_station(6945, "1min", "barni:D")
    peak = peak_bytes(lambda: sk.fit(large, "barni", loss="logistic"))
    held = large.frame.memory_usage().sum()
    print(
        f"\nA robust `barni` fit on {len(large.frame):,} rows takes {peak / 1e9:.2f} GB at its "
        f"peak, beside the station's own {held / 1e9:.2f} GB."
    )


if __name__ == "__main__":
    main()
