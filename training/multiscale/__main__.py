"""Train the multiscale networks, and test them by leaving out each site in turn."""

from __future__ import annotations

import argparse
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

from . import report
from .network import Network
from .pool import Pool
from .stations import Record, read_all
from .trial import Exam, calibrated_widths, pooled_quantiles

SETS = {"v1": False, "v1_realtime": True}


def train(
    records: list[Record], realtime: bool, steps: int, seed: int
) -> tuple[Network, dict[str, Network]]:
    """The network of all sites, and one without each. The latter calibrate the intervals of all."""
    random = np.random.default_rng([seed, realtime])
    pool = Pool(records, realtime, random)
    exams = [Exam(record, realtime) for record in records]
    base_misses = [np.abs(exam.base - exam.sample.fraction) for exam in exams]
    base_spread = float(pooled_quantiles(base_misses, 0.8))
    whole = pool.train(None, steps, base_spread, random)
    places = tqdm(sorted({record.place for record in records}), "Leaving out sites")
    without = {place: pool.train(place, steps, base_spread, random) for place in places}
    widths = calibrated_widths([exam.sit(without[exam.sample.record.place]) for exam in exams])
    calibrated = {place: replace(network, widths=widths) for place, network in without.items()}
    return replace(whole, widths=widths), calibrated


def main() -> None:
    parser = argparse.ArgumentParser("python -m training.multiscale", description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("target/multiscale"), help="a folder")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, default=6000, help="of descent, for each network")
    options = parser.parse_args()
    if not os.environ.get("SKYSPLIT_DATA"):
        parser.error("set SKYSPLIT_DATA to the folder that holds stations.csv")

    records = read_all(Path(os.environ["SKYSPLIT_DATA"]))
    options.output.mkdir(parents=True, exist_ok=True)
    heading = (
        f"Written by `python -m training.multiscale --seed {options.seed} --steps "
        f"{options.steps}`.\nReleased weights never change. docs/multiscale.md credits the "
        "stations."
    )
    left_out = {}
    for name, realtime in SETS.items():
        network, left_out[realtime] = train(records, realtime, options.steps, options.seed)
        (options.output / f"{name}.toml").write_text(network.to_toml(heading), encoding="utf-8")
    text = report.tables(records, left_out)
    (options.output / "report.md").write_text(text, encoding="utf-8")
    print(f"{text}\nThe weights and these tables are in {options.output}.")


if __name__ == "__main__":
    main()
