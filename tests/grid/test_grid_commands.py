"""Grids on the command line."""

import numpy as np
import pytest
import xarray as xr
from grids import synthetic

import skysplit as sk
from skysplit._cli import main
from skysplit._irradiance.grid.job import Job

GHI = synthetic(72, "1h", [52.0, 44.5], [11.3, 100.0, 300.0]).astype("f4")
PARTS = sk.separate(GHI, label="end")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    GHI.rename("rsds").to_netcdf("in.nc")
    return tmp_path


def run(line):
    return main(line.split())


def load(name):
    options = {"engine": "zarr", "consolidated": False} if name.endswith("zarr") else {}
    return xr.load_dataset(name, **options)


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_netcdf_to_zarr_and_back(capsys):
    assert run("separate in.nc -o out.zarr --label end") == 0
    assert "split 432 values" in capsys.readouterr().err
    xr.testing.assert_equal(load("out.zarr"), PARTS)
    assert run("separate out.zarr -o again.nc --label end") == 0
    xr.testing.assert_allclose(load("again.nc").dni, PARTS.dni)
    assert run("transpose out.zarr -o poa.nc --tilt 30 --azimuth 180") == 0
    xr.testing.assert_allclose(load("poa.nc"), sk.transpose(PARTS, sk.Plane(30, 180)))


def test_several_files_of_running_sums_under_another_name():
    truth = synthetic(72, "1h", [52.0, 44.5], [140.0], start="2023-06-01 01:00").fillna(0).clip(0)
    sums = truth.copy(data=truth.data.reshape(3, 24, 2).cumsum(1).reshape(72, 2, 1)).rename("sun")
    sums[:30].to_netcdf("part1.nc")
    sums[30:].to_netcdf("part2.nc")
    flags = "--columns ghi=sun --units Wh/m2 --accumulated sum"
    assert run(f"separate part*.nc -o out.nc {flags}") == 0
    np.testing.assert_allclose(load("out.nc").dni, sk.separate(truth, label="end").dni, 1e-6, 1e-6)


@pytest.mark.parametrize("output", ["out.zarr", "out.nc"])
def test_a_failed_write_leaves_the_old_one_whole(output, folder, monkeypatch):
    assert run(f"separate in.nc -o {output} --label end --model erbs") == 0
    before, work = contents(folder), Job.run

    def fail(job, ghi, *arguments, **options):
        if ghi.size:
            raise OSError("No space left on device")
        return work(job, ghi, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Job, "run", fail)
        assert run(f"separate in.nc -o {output} --label end") == 1
    assert contents(folder) == before
    assert run(f"separate in.nc -o {output} --label end") == 0
    xr.testing.assert_equal(load(output), PARTS)
    assert sorted(path.name for path in folder.iterdir()) == ["in.nc", output]


def test_a_single_station_is_read_as_a_station():
    GHI.isel(lat=[0], lon=[0]).to_netcdf("one.nc")
    assert run("separate one.nc -o out.csv --label end --tz UTC") == 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("in.nc -o out.csv --label end", "Name a .nc file or a .zarr store"),
        ("in.nc -o out.nc", "--label"),
        ("in.nc -o out.nc --label end --altitude 9", "--altitude is for a station"),
        ("in.nc -o out.nc --columns ghi=sun", "no variable 'sun'"),
        ("in.nc -o notes.zarr --label end", "no Zarr store"),
        ("notes.zarr -o notes.zarr/out.zarr", "overlaps the input"),
        ("notes.zarr -o out.zarr", "Cannot open"),
        ("absent.zarr -o out.zarr", "no file"),
        ("notes.zarr/a.csv -o out.zarr", "Cannot write .zarr"),
    ],
)
def test_mistakes_are_named_and_change_nothing(line, words, folder, capsys):
    (folder / "notes.zarr").mkdir()
    (folder / "notes.zarr" / "a.csv").write_text("mine")
    before = contents(folder)
    assert run(f"separate {line}") == 1
    assert words in capsys.readouterr().err
    assert contents(folder) == before
