"""Most tables here try a layout with a few made-up numbers, which no real sun would give."""

import pytest

from skysplit._read.assembly import station

UNDER_A_REAL_SUN = ("test_components", "test_measured", "test_timing")


@pytest.fixture(autouse=True)
def gate_only_under_a_real_sun(request, monkeypatch):
    if request.path.stem not in UNDER_A_REAL_SUN:
        monkeypatch.setattr(station, "pass_the_gate", lambda record, readings: None)
