"""Components that follow from others, tilted sensors and running values, against pvlib's sky."""

import numpy as np
import pandas as pd
import pytest
from read.tables import SITE, clear_sky, read, says, text

import skysplit as sk

SKY = clear_sky(pd.date_range("2024-06-12", periods=48, freq="h", tz="Etc/GMT-1"))
SKY["bhi"] = SKY["ghi"] - SKY["dhi"]
HIGH = SKY["ghi"] > 150


def table(head, *columns, **arguments):
    return read(text(SKY[[*columns]].round(2), head=f"time,{head}"), label="instant", **arguments)


@pytest.mark.parametrize(
    ("head", "beam"), [("DNI", "dni"), ("Direct", "dni"), ("Direct horizontal", "bhi")]
)
def test_global_by_closure_is_flagged_as_made(head, beam):
    frame = table(f"{head},Diffuse", beam, "dhi").frame
    np.testing.assert_allclose(
        frame.loc[HIGH, ["ghi", "dni"]], SKY.loc[HIGH, ["ghi", "dni"]], rtol=0.01
    )
    assert (frame["ghi"][SKY["ghi"] == 0] == 0).all()
    assert frame["flag"].dtype == np.uint32
    assert (frame["flag"] & sk.Flag.MADE_GHI).all()
    assert not (frame["flag"] & (sk.Flag.MADE_DHI | sk.Flag.MADE_DNI)).any()


def test_a_bare_direct_that_may_be_horizontal_is_asked_about():
    with pytest.raises(sk.InputError, match="'dni' or as 'bhi'"):
        table("Direct,Diffuse", "bhi", "dhi")
    frame = table("Direct,Diffuse", "bhi", "dhi", columns={"bhi": "Direct"}).frame
    np.testing.assert_allclose(frame["ghi"], SKY["ghi"], atol=0.02)


def test_a_horizontal_beam_beside_global_becomes_dni():
    frame = table("GHI,BHI", "ghi", "bhi").frame
    assert list(frame) == ["ghi", "dni"]
    np.testing.assert_allclose(frame["dni"][HIGH], SKY["dni"][HIGH], rtol=0.01)


def test_a_normal_beam_that_is_called_horizontal_brings_a_warning():
    with pytest.warns(sk.DataWarning) as caught:
        table("GHI,BHI", "ghi", "dni")
    assert "if it is DNI" in str(caught[0].message)


@pytest.mark.parametrize(
    "name", ["POA", "GTI [W/m2]", "Global tilted", "Plane of array", "I_glo_inc_Avg", "GlobInc"]
)
def test_a_tilted_sensor_is_never_ghi(name):
    station = table(name, "ghi", plane=sk.Plane(5, 180))
    assert list(station.frame) == ["poa_global"]
    assert station.plane == sk.Plane(5, 180)


def test_tilted_sensors_beside_ghi_never_stop_the_reading():
    station = table("GHI,POA 1,POA 2", "ghi", "ghi", "dhi")
    assert list(station.frame) == ["ghi", "poa_global"]
    assert says(station, "'POA 1' was preferred")
    assert list(table("GHI,POA [kW/m2]", "ghi", "ghi").frame) == ["ghi"]
    with pytest.raises(sk.InputError, match="poa_global could be"):
        table("POA 1,POA 2", "ghi", "ghi")


def test_running_sums_lose_no_hour():
    ends = pd.date_range("2024-06-12 01:00", periods=48, freq="h", tz="UTC")
    means = clear_sky(ends - pd.Timedelta("30min"))["ghi"].to_numpy()
    running = pd.DataFrame(3600 * means.reshape(2, 24).cumsum(axis=1).ravel(), ends)
    content = text(running, "valid_time,ssrd (J m**-2)")
    station = read(content, site=SITE, tz="UTC", label=None, accumulated="sum")
    assert station.label == "end"
    np.testing.assert_allclose(station.frame["ghi"], means, atol=1e-6)
    np.testing.assert_allclose(sk.separate(station, model="erbs")["ghi"], means, atol=1e-6)
    with pytest.raises(sk.InputError, match="accumulated="):
        read(content, tz="UTC")


def test_only_our_own_flags_are_kept():
    ours = SKY[["ghi", "dhi", "dni"]].assign(flag=int(sk.Flag.MADE_DHI))
    frame = read(text(ours, "time,ghi,dhi,dni,flag"), label="instant").frame
    assert frame["flag"].dtype == np.uint32
    assert (frame["flag"] == sk.Flag.MADE_DHI).all()
    theirs = text(ours.assign(flag=-1), "time,ghi,dhi,dni,flag")
    assert "flag" not in read(theirs, label="instant").frame
