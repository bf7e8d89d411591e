"""Synthetic copies of a station: its own clouds, under a hazier or a thinner atmosphere.

Few stations stand in dust or on a high plateau. A network that saw only those would take their
aerosol depth for their name. So the physical clear sky of Bird and Riordan (1986), SPECTRL2, works
out what every station would have measured under another atmosphere.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pvlib
from scipy import ndimage, signal

import skysplit as sk
from skysplit._site import aerosol

from .network import Array
from .stations import Record

# Round values of the single-scattering albedo, its fall with wavelength, the Ångström exponent and
# the asymmetry factor.
AEROSOLS = {
    "dust": (0.94, 0.0, 0.3, 0.73),
    "haze": (0.94, 0.095, 1.2, 0.66),
    "smoke": (0.89, 0.095, 1.6, 0.60),
}
# The clear sky is tabulated at even steps of the square roots of these two.
COS_ZENITHS = np.linspace(0.1, 1, 19) ** 2
DEPTHS = np.linspace(0, 2, 21) ** 2
# Diffuse light crosses the air as a beam from about 55° would.
DIFFUSE_COS_ZENITH = 0.57
WATER_CM = 1.5
WATER_SCALE_HEIGHT = 2200
# Standard deviations of the logarithm of the depth: of a day's, and of the climatology's error.
DAILY_SPREAD = 0.5
CLIMATOLOGY_ERROR = 0.35
DAY_TO_DAY_CORRELATION = 0.6


@dataclass(frozen=True)
class Air:
    kind: str
    altitude: float
    water: float

    def clear_sky(self, cos_zenith: Array, depth: Array) -> tuple[Array, Array]:
        """The beam and the diffuse on the horizontal, each over the cosine of the zenith angle."""
        cosines, depths = (axis.ravel() for axis in np.meshgrid(COS_ZENITHS, DEPTHS, indexing="ij"))
        zenith = np.degrees(np.arccos(cosines))
        albedo, variation, exponent, asymmetry = AEROSOLS[self.kind]
        spectra = pvlib.spectrum.spectrl2(
            apparent_zenith=zenith,
            aoi=zenith,
            surface_tilt=0,
            ground_albedo=0.2,
            surface_pressure=pvlib.atmosphere.alt2pres(self.altitude),
            relative_airmass=pvlib.atmosphere.get_relative_airmass(zenith),
            precipitable_water=self.water,
            ozone=0.3,
            aerosol_turbidity_500nm=depths * (550 / 500) ** exponent,
            dayofyear=95,
            scattering_albedo_400nm=albedo,
            alpha=exponent,
            wavelength_variation_factor=variation,
            aerosol_asymmetry_factor=asymmetry,
        )
        widths = np.gradient(spectra["wavelength"])
        places = np.broadcast_arrays(_place(cos_zenith, COS_ZENITHS), _place(depth, DEPTHS))

        def looked_up(values: Array) -> Array:
            table = np.log(values + 1e-6).reshape(len(COS_ZENITHS), len(DEPTHS))
            return np.exp(ndimage.map_coordinates(table, places, order=1, mode="nearest"))

        return looked_up(widths @ spectra["dni"]), looked_up(widths @ spectra["dhi"] / cosines)


def hazier(record: Record, random: np.random.Generator) -> Record:
    """With dust, haze or smoke that changes from day to day; at times on higher ground too."""
    added = np.minimum(0.25 * np.exp(random.normal(0, 0.6) + random.normal(0, 0.4, 12)), 0.7)
    kind = str(random.choice(list(AEROSOLS), p=[0.65, 0.25, 0.1]))
    rise = random.uniform(0, 1500) if random.random() < 0.3 and record.site.altitude < 1000 else 0
    return _moved(record, kind, rise, added, random)


def higher(record: Record, random: np.random.Generator) -> Record:
    """On a clean, dry plateau."""
    rise = random.uniform(0.2, 1) * max(4000 - record.site.altitude, 0)
    return _moved(record, "haze", rise, np.zeros(12), random)


def _moved(
    record: Record, kind: str, rise: float, added: Array, random: np.random.Generator
) -> Record:
    """`rise` metres higher, and with each month's mean aerosol depth raised by `added`."""
    site, ghi, measured = record.site, record.frame["ghi"], record.frame["fraction"]
    own = np.array(aerosol.monthly(site.latitude, site.longitude, site.altitude))
    thinned = own * np.exp(-rise / aerosol.SCALE_HEIGHT)
    cos_zenith = sk.predictors(record.station(), "cos_zenith")["cos_zenith"].to_numpy()
    lit = cos_zenith > 0
    cos_zenith, day_of_year = cos_zenith[lit], pd.DatetimeIndex(ghi.index[lit]).day_of_year

    def by_row(months: Array) -> Array:
        return np.interp(day_of_year, (np.arange(12) + 0.5) * 365 / 12, months, period=365)

    before = Air(kind, site.altitude, WATER_CM)
    after = Air(kind, site.altitude + rise, WATER_CM * np.exp(-rise / WATER_SCALE_HEIGHT))
    old_depth = by_row(own)
    new_depth = by_row(thinned) + by_row(added) * _weather(record.solar_days()[lit], random)
    both = np.stack([cos_zenith, np.full_like(cos_zenith, DIFFUSE_COS_ZENITH)])
    old_beam, old_diffuse = before.clear_sky(both, old_depth)
    new_beam, new_diffuse = after.clear_sky(both, new_depth)

    # Rows that are not trusted still shape their neighbours' inputs, so they change too.
    guess = np.interp(ghi[lit] / (old_beam + old_diffuse)[0] / cos_zenith, [0.4, 1], [1, 0.15])
    fraction = np.where(measured[lit].isna(), guess, measured[lit])
    diffuse = ghi[lit].to_numpy() * np.minimum(fraction, 1)
    beam = ghi[lit].to_numpy() - diffuse
    # The sunny part of a row has the clear sky's diffuse. The rest is the clouds' light, which is
    # dimmed as any diffuse light is.
    sunny = np.clip(beam / old_beam[0], 0, 1.15 * cos_zenith)
    dimming = (new_beam + new_diffuse)[1] / (old_beam + old_diffuse)[1]
    diffuse = dimming * diffuse + sunny * (new_diffuse[0] - dimming * old_diffuse[0])
    diffuse = np.maximum(diffuse, 0.7 * sunny * new_diffuse[0])
    total = diffuse + beam * new_beam[0] / old_beam[0]

    frame = record.frame[["ghi", "fraction"]].copy()
    frame.loc[lit, "ghi"] = total
    frame.loc[lit, "fraction"] = diffuse / np.where(measured[lit].isna(), np.nan, total)
    return replace(record.at_altitude(after.altitude), frame=frame, aerosol=tuple(thinned + added))


def _weather(days: Array, random: np.random.Generator) -> Array:
    """The real depth over the climatology's, at these times. Its mean is 1."""
    memory, warm_up = DAY_TO_DAY_CORRELATION, 10
    shocks = random.normal(0, DAILY_SPREAD * np.sqrt(1 - memory**2), int(days[-1]) + 2 + warm_up)
    daily = signal.lfilter([1], [1, -memory], shocks)[warm_up:]
    daily += random.normal(0, CLIMATOLOGY_ERROR, len(daily) // 30 + 1).repeat(30)[: len(daily)]
    mean = np.exp((DAILY_SPREAD**2 + CLIMATOLOGY_ERROR**2) / 2)
    return np.exp(np.interp(days, np.arange(len(daily)), daily)) / mean


def _place(values: Array, axis: Array) -> Array:
    first, last = np.sqrt(axis[[0, -1]])
    return (np.sqrt(values) - first) / (last - first) * (len(axis) - 1)
