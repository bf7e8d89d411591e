"""The flags of a plane on the command line."""

import numpy as np
import pandas as pd
import pytest
import synthetic

import skysplit as sk
from skysplit import _cli

PLACE = ["--latitude", "46.458", "--longitude", "11.329", "--altitude", "265", "--label", "start"]
STATION = sk.Station(synthetic.ghi(), synthetic.SITE, label="start")


def run(folder, command, series, flags):
    source, output = folder / "in.csv", folder / "out.csv"
    series.rename_axis("time").to_csv(source)
    status = _cli.main([command, str(source), "-o", str(output), *PLACE, *flags.split()])
    return pd.read_csv(output, index_col="time") if status == 0 else None


@pytest.mark.parametrize(
    ("flags", "plane", "sky"),
    [
        ("--tilt 0 --azimuth 0", sk.Plane(0, 0), "perez_driesse"),
        ("--tilt 90 --azimuth 80 --albedo 0 --sky perez", sk.Plane(90, 80, albedo=0), "perez"),
        (
            "--tracker --gcr 0.4 --max-angle 45 --axis-azimuth 170 --axis-tilt 5",
            sk.Plane.tracker(gcr=0.4, max_angle=45, axis_azimuth=170, axis_tilt=5),
            "perez_driesse",
        ),
    ],
)
def test_transpose_writes_what_the_call_gives(tmp_path, flags, plane, sky):
    found = run(tmp_path, "transpose", STATION.frame["ghi"], flags)
    np.testing.assert_allclose(found, sk.transpose(STATION, plane, sky=sky), rtol=1e-5)


def test_separate_takes_a_tilted_sensor(tmp_path):
    roof = sk.Plane(30, 180)
    poa = sk.transpose(STATION, roof)["poa_global"]
    found = run(tmp_path, "separate", poa, "--tilt 30 --azimuth 180")
    expected = sk.separate(poa, STATION.site, label="start", plane=roof)
    np.testing.assert_allclose(found, expected, rtol=1e-5)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--tilt and --azimuth"),
        ("--tilt 30", "both"),
        ("--tilt 30 --azimuth 180 --gcr 0.4", "--gcr needs --tracker"),
        ("--tracker --tilt 20", "--axis-tilt"),
        ("--tilt 30 --azimuth -10", "clockwise from north"),
    ],
)
def test_mistakes_in_the_flags_are_named(tmp_path, capsys, flags, words):
    assert run(tmp_path, "transpose", STATION.frame["ghi"], flags) is None
    assert words in capsys.readouterr().err
