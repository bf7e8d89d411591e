"""The quality protocols in plain numpy, written from the papers. 0 is pass, 1 fail, 2 untested."""

import numpy as np
import pandas as pd
import pvlib

import skysplit as sk


def verdict(*demands, where=True):
    """Each demand is a margin: positive where it is met, and NaN where an input is missing."""
    margins = np.array(demands)
    codes = np.where((margins < 0).any(0), 1, np.where(np.isnan(margins).any(0), 2, 0))
    return np.where(where, codes, 2)


def strictly(margin):
    return np.where(margin == 0, -1, margin)


class Twin:
    def __init__(self, station):
        self.station = station
        frame = station.frame.reindex(columns=["ghi", "dhi", "dni", "dhi_band"])
        self.g, self.d, self.b, self.band = frame.where(np.isfinite(frame)).to_numpy().T
        names = ["elevation", "cos_zenith", "ghi_extra", "clearness_index"]
        self.h, self.mu, self.extra, kt = sk.predictors(station, names).to_numpy().T
        noons = frame.index.floor("h")
        distinct = noons.unique()
        e0 = pvlib.irradiance.get_extra_radiation(distinct, 1367, "nrel")
        self.e0 = pd.Series(np.asarray(e0), distinct)[noons].to_numpy()
        self.day = self.extra > 0
        self.kt = self.by_day(kt)
        self.fd = self.by_day(self.d / np.where(self.g > 0, self.g, np.nan))
        self.sum = self.d + self.b * self.mu

    def by_day(self, values):
        return np.where(self.day, values, np.nan)

    def top(self, factor, exponent, offset):
        return factor * self.e0 * self.mu**exponent + offset

    def sky(self, part, model, **atmosphere):
        return self.by_day(sk.clear_sky(self.station, model, **atmosphere)[part].to_numpy())

    def diffuse_ratios(self):
        return {
            "diffuse_ratio_high_sun": verdict(1.05 - self.fd, where=(self.h > 15) & (self.g > 50)),
            "diffuse_ratio_low_sun": verdict(1.10 - self.fd, where=(self.h <= 15) & (self.g > 50)),
        }

    def comparisons(self):
        error = abs(self.g / np.maximum(self.sum, 1e-9) - 1)
        bright, h = (self.g > 50) | (self.sum > 50), self.h
        return {
            "closure_high_sun": verdict(0.08 - error, where=bright & (h > 15)),
            "closure_low_sun": verdict(0.15 - error, where=bright & (h > -3) & (h <= 15)),
            **self.diffuse_ratios(),
        }

    def overcast(self):
        return verdict(self.kt - 1e-4 * (self.h - 10), where=self.h > 10)

    def closure_error(self):
        return abs(self.sum - self.g) / np.where(self.g > 0, self.g, np.nan)

    def bsrn(self):
        g, d, b = self.g, self.d, self.b
        return {
            "ghi_possible": verdict(g + 4, self.top(1.5, 1.2, 100) - g),
            "dhi_possible": verdict(d + 4, self.top(0.95, 1.2, 50) - d),
            "dni_possible": verdict(b + 4, self.e0 - b),
            "ghi_rare": verdict(g + 2, self.top(1.2, 1.2, 50) - g),
            "dhi_rare": verdict(d + 2, self.top(0.75, 1.2, 30) - d),
            "dni_rare": verdict(b + 2, self.top(0.95, 0.2, 10) - b),
            **self.comparisons(),
        }

    def barni(self):
        g, d, b, mu = self.g, self.d, self.b, self.mu
        altitude = self.station.site.altitude
        hectopascals = pvlib.atmosphere.alt2pres(altitude) / 100
        rayleigh = np.polyval([287.85, -911.2, 1128.7, -708.3, 209.3, 0], mu)
        rayleigh += 0.046725 * mu * hectopascals
        return {
            "elevation": verdict(self.h - 5),
            "ghi_positive": verdict(strictly(g)),
            "dhi_positive": verdict(strictly(d)),
            "dni_positive": verdict(b),
            "dni_altitude": verdict(1100 + 0.03 * altitude - b),
            "ghi_possible": verdict(self.top(1.5, 1.2, 100) - g),
            "dhi_possible": verdict(self.top(0.95, 1.2, 50) - d),
            "dni_possible": verdict(self.e0 - b),
            "closure": verdict(0.05 - self.closure_error()),
            **self.diffuse_ratios(),
            "rayleigh": verdict(d - rayleigh + 1, where=(g > 50) & (self.fd < 0.8)),
            "overcast": self.overcast(),
        }

    def abal(self):
        g, d, kt, fd = self.g, self.d, self.kt, self.fd
        tests = {
            "F0": verdict(self.h, strictly(g), strictly(d)),
            "F1": verdict(self.h - 7),
            "F2": verdict(self.sky("ghi", "esra", linke_turbidity=2) - g),
            "F3": verdict(d - self.sky("dhi", "esra", linke_turbidity=1.5), where=kt > 0.1),
            "F4": verdict(600 * np.radians(self.h) - d, where=self.day),
            "F5": verdict(fd - 0.85, where=kt <= 0.1),
            "F6": verdict(0.85 - kt, fd - 0.05, 1.03 - fd),
        }
        left = (np.array(list(tests.values())) != 1).all(0) & np.isfinite(fd)
        residuals = np.full(len(g), np.nan)
        if left.any():
            residuals[left] = p5_residuals(kt[left], fd[left])
            residuals /= np.sqrt(np.nanmean(residuals**2))
        return {**tests, "F7": verdict(3 - abs(residuals))}

    def abal_poster(self):
        g, d = self.g, self.d
        clean = {"aod700": 0.01, "precipitable_water": 0.5}
        page = self.by_day(600 * np.radians(self.h))
        has_pairs = np.isfinite(self.kt) & np.isfinite(d).any()
        return {
            "F0": verdict(self.h, strictly(g)),
            "F1": verdict(self.h - 7),
            "F2": verdict(strictly(g), self.sky("ghi", "solis", **clean) - g),
            "F3": verdict(d - self.sky("dhi", "solis", **clean), page - d),
            "F4": verdict(1.07 - self.fd),
            "F5": verdict(np.where(np.isnan(self.fd), -1, 1), where=has_pairs),
        }

    def laiti(self):
        """For instants at a regular step near longitude 0, where solar days are those of UTC."""
        g, h, kt, index = self.g, self.h, self.kt, self.station.frame.index
        up = h > 2

        def step(values):
            return abs(values - np.r_[np.nan, np.where(up, values, np.nan)[:-1]])

        steady = pd.Series(np.minimum(kt, np.where(h < 3, 1, 2)), index).groupby(index.date)
        mean, deviation = (steady.transform(name).to_numpy() for name in ("mean", "std"))
        sunset, shade = sk.predictors(self.station, ["sunset_angle", "shaded_fraction"]).T.values
        daylight = sunset / 180 * (pd.Timedelta(days=1) / self.station.step)
        whole = np.isfinite(kt) & (steady.transform("count").to_numpy() / daylight >= 0.9)
        clear = self.sky("ghi", "esra", linke_turbidity=1.5, terrain=True)
        bsrn, has_horizon = self.bsrn(), self.station.site.horizon is not None
        return {
            "ghi_possible": verdict(g, 1 - kt, where=up),
            "ghi_clear_sky": verdict(1.1 * clear - g, where=up),
            "dhi_possible": bsrn["dhi_possible"],
            "dni_possible": bsrn["dni_possible"],
            "overcast": self.overcast(),
            "daily_overcast": verdict(mean - 0.03, where=whole),
            "ghi_step": verdict(0.75 - step(kt), where=up),
            "dhi_step": verdict(0.35 - step(self.d / self.by_day(self.extra)), where=up),
            "dni_step": verdict(0.65 - step(self.b / self.e0), where=up),
            "persistence": verdict(deviation - mean / 8, 0.35 - deviation, where=whole),
            **self.comparisons(),
            "elevation": verdict(h - 7),
            "terrain_shadow": verdict(-shade, where=np.isfinite(kt) & has_horizon),
        }

    def rodriguez_munoz(self):
        g, d, b, kt, fd = self.g, self.d, self.b, self.kt, self.fd
        f0 = sk.predictors(self.station, ["isotropic_factor"]).to_numpy()[:, 0]
        corrected = f0 * self.band
        fraction = self.by_day(corrected / np.where(g > 0, g, np.nan))
        factor = np.where(np.isfinite(kt), d / np.maximum(self.band, 1e-9), np.nan)
        return {
            "F1": verdict(g + 4, self.top(1.2, 1.2, 50) - g),
            "F2": verdict(d + 4, self.top(0.75, 1.2, 30) - d),
            "F2B": verdict(self.top(0.75, 1.2, 30) - corrected),
            "F3": verdict(self.top(0.95, 0.2, 10) - b),
            "F4": verdict(self.h - 10),
            "F5": verdict(0.08 - self.closure_error(), where=g > 50),
            "F6": verdict(1.03 - fd),
            "F6B": verdict(1.03 - fraction),
            "F7": verdict(fd - 0.8, where=kt < 0.2),
            "F7B": verdict(fraction - 0.8, where=kt < 0.2),
            "F8": verdict(1 - kt),
            "F9": verdict(factor - 1, 1.5 * f0 - factor),
            "F10": verdict(kt - 0.06 - b / self.e0),
        }


def p5_residuals(kt, fd):
    """Abal's Eq. 2: a quintic that leaves 1 flat at 0.20, and is flat again at 0.85."""
    x = np.clip(kt, 0.20, 0.85) - 0.20
    # Each term is x^n less the multiple of x² that cancels its slope at the upper edge.
    basis = np.array([x**n - n / 2 * 0.65 ** (n - 2) * x**2 for n in (3, 4, 5)]).T
    return np.clip(1 + basis @ np.linalg.lstsq(basis, fd - 1, rcond=None)[0], 0, 1) - fd
