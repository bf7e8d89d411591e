"""Checking a year of minutes, beside `separate` with barni. The target is a ratio under 5."""

import warnings
from functools import partial

from timing import SITE, best, duration, machine, print_table, synthetic_ghi

import skysplit as sk


def main() -> None:
    warnings.simplefilter("ignore", sk.SkysplitWarning)
    parts = sk.separate(synthetic_ghi(365), SITE, "brl", label="start")
    frame = parts[["ghi", "dhi", "dni"]].assign(dhi_band=parts["dhi"] / 1.12)
    station = sk.Station(frame, SITE, label="start", band="cm121")
    clean = sk.check(station).clean
    calls = {
        f"check, {protocol}": partial(sk.check, station, protocol)
        for protocol in sk.protocols().index.unique("protocol")
    }
    calls |= {f"resample to {step}": partial(clean.resample, step) for step in ("1h", "1MS")}

    def line(name: str) -> tuple[str, ...]:
        own, peer = best(calls[name]), best(partial(sk.separate, station, model="barni"))
        return name, duration(own), duration(peer), f"{own / peer:.1f}"

    print(f"A synthetic year of minutes, with four columns. {machine()}\n")
    print_table(["Call", "Time", "separate, barni", "Ratio"], [line(name) for name in calls])


if __name__ == "__main__":
    main()
