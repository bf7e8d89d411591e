"""Work in parallel processes, of which one may die and take only its own task with it."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from .running import handling

Task = TypeVar("Task")
Result = TypeVar("Result")


def cores() -> int:
    """Those that this process may use, which a batch queue may have limited."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_parallel(
    work: Callable[[Task], Result], tasks: Sequence[Task], jobs: int
) -> Generator[tuple[int, Result | None], None, None]:
    """Each task's position and result, as they finish. The result is None if its process died."""
    waiting = list(enumerate(tasks))[::-1]
    running: dict[Future[Result], tuple[int, ProcessPoolExecutor]] = {}
    pools: list[ProcessPoolExecutor] = []
    strangers = set(multiprocessing.active_children())

    def new_pool() -> ProcessPoolExecutor:
        # A pool for each process, since a death fails all the tasks of a pool.
        context, threads = multiprocessing.get_context("spawn"), max(cores() // jobs, 1)
        pools.append(ProcessPoolExecutor(1, context, _prepare, (threads,)))
        return pools[-1]

    def start(pool: ProcessPoolExecutor) -> None:
        place, task = waiting.pop()
        # A process that starts now inherits this, and so is deaf even during its imports.
        with handling(signal.SIGINT, signal.SIG_IGN):
            running[pool.submit(work, task)] = place, pool

    try:
        while waiting and len(running) < jobs:
            start(new_pool())
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                place, pool = running.pop(future)
                has_died = isinstance(future.exception(), BrokenProcessPool | SystemExit)
                if waiting:
                    start(new_pool() if has_died else pool)
                yield place, None if has_died else future.result()
    finally:
        if running:
            for child in set(multiprocessing.active_children()) - strangers:
                child.terminate()
        for pool in pools:
            pool.shutdown()


def _prepare(threads: int) -> None:
    # Ctrl-C reaches every process. The first one answers it, and ends the others.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.setdefault("RAYON_NUM_THREADS", str(threads))
