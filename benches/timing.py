"""Shared by the benches: the best of several runs, synthetic input, and Markdown tables."""

import os
import platform
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

import skysplit as sk

SITE = sk.Site(44.0, 10.0, altitude=100, climate="C")


def best(work: Callable[[], object], runs: int = 7) -> float:
    """Seconds for the fastest of `runs`, after one run to warm up."""
    work()
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def synthetic_ghi(days: int, step: str = "1min") -> pd.Series:
    """Seeded synthetic GHI at `SITE`, labelled by start, with spells of cloud."""
    rows = pd.Timedelta(days=days) // pd.Timedelta(step)
    stamps = pd.date_range("2015-01-01", periods=rows, freq=step, tz="UTC")
    empty = sk.Station(pd.Series(0.0, stamps), SITE, label="start")
    noise = np.random.default_rng(0).standard_normal(len(stamps))
    cloud = pd.Series(noise).ewm(alpha=0.02).mean().to_numpy() * 10
    return sk.clear_sky(empty)["ghi"] * np.clip(0.75 + 0.35 * cloud + 0.05 * noise, 0.05, 1.15)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def machine() -> str:
    """The hardware and versions, for the head of a table."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return (
        f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores, {sk._core.SIMD}; "
        f"Python {platform.python_version()}, numpy {np.__version__}, pandas {pd.__version__}, "
        f"pvlib {pvlib.__version__}"
    )


def peak_bytes(work: Callable[[], object]) -> int:
    """How far the process's resident memory rises during `work`. Needs Linux."""

    def status(field: str) -> int:
        lines = Path("/proc/self/status").read_text().splitlines()
        return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field))

    Path("/proc/self/clear_refs").write_text("5")
    before = status("VmRSS")
    work()
    return status("VmHWM") - before
