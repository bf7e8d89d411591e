"""The same bits on any number of threads, and the same numbers on every instruction set."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
import synthetic

import skysplit as sk

SCRIPT = """
import pickle, sys, warnings
import skysplit as sk

warnings.simplefilter("ignore")
station = pickle.load(sys.stdin.buffer)
names = sk.models().query("kind == 'separation'").index
names = names[~names.str.split(":").str[0].duplicated()]
results = {name: sk.separate(station, model=name)["dhi"].to_numpy() for name in names}
for sky in ("ineichen", "esra", "solis", "threlkeld_jordan"):
    results[sky] = sk.clear_sky(station, sky).to_numpy()
fit = sk.fit(station, "barni", loss="logistic", unbiased=True)
results["fit"] = fit.model.coefficients.to_numpy()
results["splits"] = sk.cross_validate(station, "brl", repeats=6, seed=3).coefficients.to_numpy()
pickle.dump((sk._core.SIMD, results), sys.stdout.buffer)
"""


@pytest.fixture(scope="module")
def run():
    station = pickle.dumps(synthetic.station("barni", 0.03, step="1min", periods=20 * 1440))

    def run(**environment):
        command, environment = [sys.executable, "-c", SCRIPT], os.environ | environment
        done = subprocess.run(command, input=station, env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return pickle.loads(done.stdout)

    return run


@pytest.fixture(scope="module")
def reference(run):
    return run(RAYON_NUM_THREADS="1")[1]


def test_threads_change_no_bit(run, reference):
    for name, values in run(RAYON_NUM_THREADS="5")[1].items():
        assert values.tobytes() == reference[name].tobytes(), name


@pytest.mark.parametrize("level", ["portable", "avx2"])
def test_instruction_sets_agree(run, reference, level):
    if level == sk._core.SIMD:
        pytest.skip(f"{level} is this processor's best level, which the others are compared with")
    used, results = run(SKYSPLIT_SIMD=level)
    if used != level and level != "portable":
        pytest.skip(f"this processor has no {level}")
    assert used == level
    for name, values in results.items():
        # The network of multiscale runs in single precision.
        tolerance = 1e-3 if name.startswith("multiscale") else 1e-6
        np.testing.assert_allclose(
            values, reference[name], rtol=tolerance, atol=tolerance, err_msg=name
        )
