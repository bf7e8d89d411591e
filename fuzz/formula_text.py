"""Fuzz `formula`: any text must give an InputError, or a model that works and pickles unchanged.

Run: python fuzz/formula_text.py SECONDS. It mutates sound formulas by pieces and by characters, and
writes the first text that shows each fault to the current folder.
"""

import pickle
import random
import re
import sys
import time
import traceback
import warnings
from pathlib import Path

import numpy as np

import skysplit as sk

SEEDS = [
    "1 / (1 + exp(a + b*clearness_index + 0.01*wetness))",
    "k = clearness_index; where(0.2 < k <= 0.8 and not elevation < 5, a - b*k**2, min(a, k, 1))",
    "clip(a*tanh(`wetness`/100)^b + sqrt(abs(log10(airmass))), 0, 1) * cos(radians(azimuth))",
    "a + b*arctan(ghi/ghi_clear) - arccos(sin(pi*solar_time/24)) * (persistence >= .5 | ~wetness)",
]
PIECE = re.compile(r"[\w.]+|\*\*|[<>=!]=|\s+|.", re.DOTALL)
PIECES = sorted({piece for seed in SEEDS for piece in PIECE.findall(seed)})
PIECES += [
    "0",
    "1e308",
    "5e-324",
    "1e999",
    "1e",
    "..",
    "9" * 400,
    "**-64",
    "**a",
    "/0",
    "log(",
    "``",
]
PIECES += ["\0", "\n", "\ud800", "\u202e", "é", "😀", "²", '"', "\\", "__import__", "lambda:", "#"]


def mutated(text: str, chance: random.Random) -> str:
    pieces = PIECE.findall(text) or [""]
    at = chance.randrange(len(pieces))
    match chance.randrange(8):
        case 0:
            pieces[at] = chance.choice(PIECES)
        case 1:
            pieces.insert(at, chance.choice(PIECES) * chance.choice([1, 1, 1, 63, 65, 5000]))
        case 2:
            del pieces[at : at + chance.randint(1, 4)]
        case 3:
            pieces[at] = chr(chance.randrange(chance.choice([0x80, 0x110000])))
        case 4:
            pieces[at:at] = pieces[at : at + chance.randint(2, 12)] * chance.choice([1, 2, 70])
        case _:
            # A value for a value keeps the text sound, so that the arithmetic is reached too.
            value = chance.choice(["0", "-1", "1e308", "5e-324", "a", "b", "wetness", SEEDS[0]])
            return re.sub(r"\b[ab\d]\b", lambda m: chance.choice([m[0], f"({value})"]), text)
    return "".join(pieces)


def check(text: str, station: sk.Station, chance: random.Random) -> bool:
    """Whether the text was a formula for this station."""
    kind = chance.choice(["separation", "shadowband"])
    apply = sk.separate if kind == "separation" else sk.correct
    try:
        model = sk.formula(text, {"a": 0.9, "b": 0.5}, kind=kind, bounds={"b": (-9, 9)})
        dhi = apply(station, model=model)["dhi"]
    except sk.InputError as error:
        assert len(str(error)) < 1000
        position = re.match(r"At position (\d+)", str(error))
        assert position is None or 1 <= int(position[1]) <= len(text) + 1
        return False
    assert np.isfinite(dhi).all()
    assert pickle.loads(pickle.dumps(model)) == model
    if chance.random() < 0.2:
        try:
            fitted = sk.fit(station, model).model
        except sk.InputError:
            return True
        assert np.isfinite(fitted.coefficients).all() and abs(fitted.coefficients["b"]) <= 9
    return True


def main(seconds: float) -> None:
    warnings.simplefilter("ignore")
    chance, days = random.Random(0), sk.datasets.synthetic(days=6)
    frame = days.frame.assign(wetness=np.linspace(0, 100, len(days.frame)))
    station = sk.Station(frame, days.site, label=days.label, band=days.band)
    faults, tried, sound = set(), 0, 0
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        text = chance.choice(SEEDS)
        for _ in range(chance.randint(1, 3)):
            text = mutated(text[:20_000], chance)
        tried += 1
        try:
            sound += check(text, station, chance)
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # A panic in Rust is no Exception.
            fault = f"{type(error).__name__}-{traceback.extract_tb(error.__traceback__)[1].lineno}"
            if fault not in faults:
                faults.add(fault)
                Path(f"crash-{fault}.txt").write_text(text, "utf-8", "backslashreplace")
                print(f"FAULT {fault}: {error}", flush=True)
    print(f"{tried:,} texts, of which {sound:,} were formulas; {len(faults)} faults")


if __name__ == "__main__":
    main(float(sys.argv[1]))
