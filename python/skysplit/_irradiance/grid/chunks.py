"""The dask graph of a job: chunks with their overlap in time, each on one of dask's threads."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping, Sequence
from typing import Any

import dask.array as da
import numpy as np
from numpy.typing import NDArray

from skysplit._base.arrays import Floats

from .job import Job

# In shorter chunks, the cost of starting on a cell outweighs that of its rows.
_FEWEST_ROWS = 48
_MOST_VALUES_JOINED = 8_000_000
# The gate needs weeks to tell a clock that is half an hour off, so small chunks are joined further.
_ROWS_TO_EXAMINE = 744
_SMALL_CHUNK = 2_000_000


def lazily(
    job: Job,
    ghi: Any,
    stamps: NDArray[np.int64],
    coordinates: Sequence[Any],
    columns: Mapping[str, Any],
) -> list[Any]:
    """A dask array for each of the job's names, with the chunks of `ghi`."""
    dtypes = job.dtypes(ghi.dtype)
    if ghi.size == 0:
        return [da.empty(ghi.shape, dtype=dtype) for dtype in dtypes]
    depth = job.overlap(stamps)
    affordable = min(_ROWS_TO_EXAMINE, _SMALL_CHUNK // math.prod(ghi.chunksize[1:]))
    joined = _with_long_chunks(ghi, max(2 * depth, _FEWEST_ROWS, affordable))
    spans = joined.chunks[0]
    depth = depth if len(spans) > 1 else 0

    def overlapping(array: Any) -> Any:
        return da.overlap.overlap(array, {0: depth}, "none") if depth else array

    ticks = overlapping(da.from_array(stamps, (spans,)))
    # A dry run on no rows, so that what the core refuses is refused now.
    job.run(np.empty((0, 0)), job.rows.ticks, (0, 0), np.empty((4, 0)), {}, parallel=False)
    results = da.map_blocks(
        _separate_chunk,
        overlapping(joined),
        ticks[(slice(None), *[None] * (ghi.ndim - 1))],
        _places(job, coordinates, joined.chunks[1:]),
        *(overlapping(_chunked(values, joined.chunks)) for values in columns.values()),
        names=list(columns),
        job=job,
        depth=depth,
        spans=len(spans),
        chunks=joined.chunks,
        meta=np.empty((0,) * ghi.ndim, object),
    )
    maps = [
        results.map_blocks(operator.getitem, index, meta=np.empty((0,) * ghi.ndim, dtype))
        for index, dtype in enumerate(dtypes)
    ]
    return [values.rechunk(ghi.chunks, method="tasks") for values in maps]


def _chunked(values: Any, chunks: tuple[tuple[int, ...], ...]) -> Any:
    if isinstance(values, da.Array):
        return values.rechunk(chunks, method="tasks")
    # A map or a series that was broadcast over the grid must not be copied at its full size.
    own = values[tuple(slice(None if stride else 1) for stride in values.strides)]
    sizes = [size if length > 1 else 1 for size, length in zip(chunks, own.shape, strict=True)]
    return da.broadcast_to(da.from_array(own, tuple(sizes)), values.shape, chunks)


def _with_long_chunks(ghi: Any, fewest: int) -> Any:
    """Joins neighbours in time to at least `fewest` rows, and cuts the map if they grow large."""
    spans = [0]
    for rows in ghi.chunks[0]:
        if spans[-1] >= fewest:
            spans.append(0)
        spans[-1] += rows
    if len(spans) > 1 and spans[-1] < fewest / 2:
        spans[-2:] = [sum(spans[-2:])]
    chunks = [tuple(spans), *(tuple(filter(None, sizes)) for sizes in ghi.chunks[1:])]

    most = max(_MOST_VALUES_JOINED, 2 * math.prod(ghi.chunksize))
    for axis in range(1, ghi.ndim):
        pieces = math.ceil(math.prod(map(max, chunks)) / most)
        widest = math.ceil(max(chunks[axis]) / pieces)
        chunks[axis] = tuple(
            min(widest, size - start) for size in chunks[axis] for start in range(0, size, widest)
        )
    return ghi.rechunk(tuple(chunks), method="tasks")


def _places(job: Job, coordinates: Sequence[Any], chunks: Sequence[tuple[int, ...]]) -> Any:
    """Looked up once for each piece of the map, and shared by all its chunks in time."""

    def cut(shape: Sequence[int]) -> tuple[tuple[int, ...], ...]:
        return tuple((1,) if size == 1 else own for size, own in zip(shape, chunks, strict=True))

    arrays = [da.asarray(values).rechunk(cut(values.shape))[None] for values in coordinates]
    shape = np.broadcast_shapes(*(values.shape for values in coordinates))
    return da.map_blocks(
        _look_up,
        *arrays,
        job=job,
        chunks=((job.facts_per_place,), *cut(shape)),
        meta=np.empty((0,) * (1 + len(shape))),
    )


def _look_up(*coordinates: NDArray[Any], job: Job) -> Floats:
    return job.look_up(*(values[0] for values in coordinates))


def _separate_chunk(
    ghi: NDArray[Any],
    ticks: NDArray[np.int64],
    places: Floats,
    *columns: Floats,
    names: Sequence[str],
    job: Job,
    depth: int,
    spans: int,
    block_id: tuple[int, ...],
) -> list[NDArray[Any]]:
    own = (depth * (block_id[0] > 0), len(ghi) - depth * (block_id[0] < spans - 1))
    by_name = dict(zip(names, columns, strict=True))
    return job.run(ghi, ticks.ravel(), own, places, by_name, parallel=False)
