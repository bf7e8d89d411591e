"""The shadow-band equations in plain numpy, which check and time the core. Angles are in radians.

Equation numbers are those of Rodríguez-Muñoz et al.
"""

import re
from pathlib import Path

import numpy as np

PEREZ_EDGES = [1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2]


def _table(file, name, shape):
    """The published tables stand once, in the core's source; check values pin them."""
    source = (Path(__file__).parents[1] / "src" / "shadowband" / file).read_text(encoding="utf-8")
    body = re.search(rf"const {name}: .*? = \[\n(.*?)\n\];", source, re.DOTALL)[1]
    return np.array(re.findall(r"-?[\d.]+", body), float).reshape(shape)


PEREZ = _table("radiance/perez.rs", "TERMS", (8, 5, 4))
BRUNGER = _table("radiance/brunger.rs", "CELLS", (48, 6))


def band_angle(width_ratio, profile, declination):
    return width_ratio * np.cos(declination) ** (2 if profile == "flat" else 0)


def sunset(latitude, declination):
    return np.arccos(np.clip(-np.tan(latitude) * np.tan(declination), -1, 1))


def cos_zenith(latitude, declination, hour_angle):
    level = np.sin(latitude) * np.sin(declination)
    return level + np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)


def drummond(angle, latitude, declination):
    """Eq. 9."""
    end = sunset(latitude, declination)
    path = np.cos(latitude) * np.cos(declination) * np.sin(end)
    path += end * np.sin(latitude) * np.sin(declination)
    return 1 / (1 - 2 * angle / np.pi * np.cos(declination) * path)


def transfer(factor, angle, to_angle):
    """Eq. 11."""
    return factor * angle / (factor * angle + (1 - factor) * to_angle)


def perez_clearness(zenith, fraction):
    """Eq. 20."""
    return 1 + (1 / fraction - 1) / (np.cos(zenith) * (1 + 1.041 * zenith**3))


def perez_shape(zenith, clearness, brightness):
    """a to e, by Eqs. 21 to 23."""
    index = np.digitize(clearness, PEREZ_EDGES)
    x1, x2, x3, x4 = PEREZ[index].T
    a, b, c, d, e = x1 + x2 * zenith + (x3 + x4 * zenith) * brightness
    (c1, c2, c3, c4), (d1, d2, d3, d4) = PEREZ[0, 2:4]
    c = np.where(index == 0, np.exp(((c1 + c2 * zenith) * brightness) ** c3) - c4, c)
    d = np.where(index == 0, d3 + d4 * brightness - np.exp((d1 + d2 * zenith) * brightness), d)
    return a, b, c, d, e


def perez_sky(shape, up, to_sun):
    """Eq. 18 without its scale, from the cosines of the angles from the zenith and from the sun."""
    a, b, c, d, e = shape
    gradation = 1 + a * np.exp(b / np.maximum(up, 1e-9))
    return gradation * (1 + c * np.exp(d * np.arccos(np.minimum(to_sun, 1))) + e * to_sun**2)


def brunger_sky(cell, zenith, up, to_sun):
    """Eqs. 16 and 17, corrected."""
    a0, a1, a2, a3 = cell
    far = 1 + np.exp(-a3 * np.pi / 2)
    loss = 1 - 2 * (1 - np.exp(-a3 * np.pi)) / (np.pi * a3 * far)
    tilt = 2 * zenith * np.sin(zenith) - 0.02 * np.pi * np.sin(2 * zenith)
    total = np.pi * (a0 + 2 * a1 / 3) + 2 * a2 * far / (4 + a3**2) * (np.pi - loss * tilt)
    return (a0 + a1 * up + a2 * np.exp(-a3 * np.arccos(np.minimum(to_sun, 1)))) / total


def _gauss(order):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes[:, None] + 1) / 2, weights[:, None] / 2


def vartiainen_perez(angle, latitude, declination, hour_angle, kt, kd):
    """The factor for sunlit rows with a possible sky, on as many nodes as the core takes."""
    zenith = np.arccos(cos_zenith(latitude, declination, hour_angle))
    fraction = np.minimum(drummond(angle, latitude, declination) * kd / kt, 1)
    shape = perez_shape(zenith, perez_clearness(zenith, fraction), kt * fraction)

    dome, (azimuths, around) = 0, _gauss(14)
    for span in (-zenith, np.pi / 2 - zenith):
        for node, weight in zip(*_gauss(12), strict=True):
            up, out = np.cos(zenith + span * node), np.sin(zenith + span * node)
            to_sun = up * np.cos(zenith) + out * np.sin(zenith) * np.cos(np.pi * azimuths)
            ring = 2 * np.pi * (around * perez_sky(shape, up, to_sun)).sum(axis=0)
            dome += ring * up * out * abs(span) * weight

    along, (nodes, weights), end = 0, _gauss(24), sunset(latitude, declination)
    for span in (-end - hour_angle, end - hour_angle):
        up = cos_zenith(latitude, declination, hour_angle + span * nodes)
        to_sun = np.sin(declination) ** 2 + np.cos(declination) ** 2 * np.cos(span * nodes)
        along += abs(span) * (weights * perez_sky(shape, up, to_sun) * up).sum(axis=0)
    return 1 / (1 - angle * np.cos(declination) * along / dome)
