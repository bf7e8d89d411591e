import faults
import pytest

import skysplit as sk

HOSTILE = '<script>document.title="x"</script><img src=x onerror=alert(1)> {{ 7*7 }} $\\frac$ &'


@pytest.fixture(scope="session")
def hostile():
    return HOSTILE


@pytest.fixture(scope="session")
def sound():
    made = sk.datasets.synthetic(sk.Site(45, 10, altitude=200), start="2021-05-01", days=61)
    return faults.only(made, "ghi", "dhi", "dni")


@pytest.fixture(scope="session")
def spoilt(sound):
    """With a stalled tracker, nonsense, a weak sensor and a wrong clock; and an awkward name."""
    station = faults.stalled(sound, faults.days(sound, 10, 12))
    station = faults.nonsense(station, faults.days(sound, 30, 2), ["ghi"])
    station = faults.late(faults.scaled(station, "dni", faults.days(sound, 40, 15), 0.7), 180)
    site = sk.Site(45, 10, altitude=200, name=HOSTILE + "W" * 80)
    return sk.Station(station.frame, site, label="start")


@pytest.fixture(scope="session")
def page(spoilt):
    return sk.report(spoilt)
