"""Train the networks of multiscale's version 2, and test them on groups that they have not seen."""

from __future__ import annotations

import argparse
import os
from pathlib import Path

from . import modelled, report, validation
from .months import monthly_sums
from .stations import checksums, read_all

SETS = {"v2": False, "v2_realtime": True}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m training.multiscale", description=__doc__)
    add = parser.add_argument
    add("--output", type=Path, default=Path("target/multiscale"), help="a folder")
    add("--months", type=Path, metavar="CSV", help="write the left-out monthly sums here")
    add("--seed", type=int, default=1)
    add("--steps", type=int, default=6000, help="of descent, for each teacher")
    add("--folds", type=int, default=validation.FOLDS, help="besides the groups set aside")
    options = parser.parse_args(arguments)
    if not os.environ.get("SKYSPLIT_DATA"):
        parser.error("set SKYSPLIT_DATA to the folder that holds stations.csv")

    def write(name: str, text: str) -> None:
        options.output.mkdir(parents=True, exist_ok=True)
        (options.output / name).write_text(text, encoding="utf-8")

    folder = Path(os.environ["SKYSPLIT_DATA"])
    records = read_all(folder)
    write("data.sha256", checksums(folder, records))
    heading = (
        f"Written by `python -m training.multiscale --seed {options.seed} --steps {options.steps}`."
        "\nReleased numbers never change. docs/reference/stations.md credits the measurements."
    )
    splits = [data.split_by_name(modelled.MODEL) for data in modelled.validation_sets(records)]
    write("modelled.toml", modelled.Spreads.of(splits).to_toml(heading))
    splits = modelled.left_out(splits)

    sets, outcomes = validation.validation_sets(records), {}
    for name, realtime in SETS.items():
        outcome = outcomes[name] = validation.train(
            records, sets, realtime, options.steps, options.seed, options.folds
        )
        write(f"{name}.toml", outcome.released.to_toml(heading))
        if options.months and not realtime:
            monthly_sums(outcome.trials + splits).to_csv(options.months, index=False)
    write("report.md", report.tables(outcomes["v2"], outcomes["v2_realtime"], splits))
    print(f"The weights and the tables of their errors are in {options.output}.")


if __name__ == "__main__":
    main()
