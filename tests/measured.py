"""Measured stations from SKYSPLIT_DATA, for tests and benches."""

import functools

import pytest

import skysplit as sk


def folder():
    """The folder of measured data; the test is skipped without one."""
    return sk.datasets.folder() or pytest.skip("needs measured data: set SKYSPLIT_DATA")


def listing():
    folder()
    return sk.datasets.listing()


@functools.cache
def station(code, **options):
    folder()
    return sk.datasets.measured(code, **options)


def aligned_band():
    """SUN, showing the hours above 10° in which its band and its tracker were both in order."""
    whole = station("SUN", band="cm121")
    x = sk.predictors(whole, ["elevation", "cos_zenith", "isotropic_factor"])
    ghi, dhi, dni, reading = (whole.frame[name] for name in ("ghi", "dhi", "dni", "dhi_band"))
    closes = (dhi + dni * x["cos_zenith"] - ghi).abs() < 0.08 * ghi
    is_aligned = (reading <= dhi) & (dhi < 1.5 * x["isotropic_factor"] * reading)
    return whole.where((x["elevation"] > 10) & closes & is_aligned)
