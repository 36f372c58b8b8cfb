"""Solve a batch block by block, which bounds the memory and keeps the arrays in the cache."""

import logging
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from math import prod
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.solvers.progress import progress

PROGRESS_SECONDS = 5.0
_log = logging.getLogger("mwrc")


def in_blocks(
    solve: Callable[[dict[str, Floats]], dict[str, Any]],
    fields: Mapping[str, Floats],
    shape: tuple[int, ...],
    block_size: int,
    workers: int = 1,
) -> dict[str, Any]:
    """Apply `solve` to the rows of `fields`, and give each of its results the batch's `shape`."""
    size = prod(shape)
    results: dict[str, Any] = {}
    last_report = time.monotonic()

    def solve_rows(rows: slice) -> tuple[slice, dict[str, Any]]:
        # Contiguous copies: numpy may round a strided array differently in the last digit.
        return rows, solve({name: np.ascontiguousarray(v[rows]) for name, v in fields.items()})

    if workers > 1:  # several blocks for each, as their times differ
        block_size = min(block_size, size // (4 * workers) + 1)
    # An empty batch still takes one pass, which gives the results their types.
    blocks = (slice(at, min(at + block_size, size)) for at in range(0, max(size, 1), block_size))
    solved = map(solve_rows, blocks) if workers == 1 else _in_threads(solve_rows, blocks, workers)
    with progress(size) as advance:
        for rows, found in solved:
            for name, values in found.items():
                if name not in results:
                    results[name] = np.empty((size, *values.shape[1:]), values.dtype)
                results[name][rows] = values
            advance(rows.stop - rows.start)
            if time.monotonic() - last_report >= PROGRESS_SECONDS:
                last_report = time.monotonic()
                share = 100 * rows.stop / max(size, 1)
                _log.info("solved %d of %d (%.0f %%)", rows.stop, size, share)
    return {name: values.reshape(shape + values.shape[1:])[()] for name, values in results.items()}


def _in_threads(work: Callable[[Any], Any], items: Iterable[Any], workers: int) -> Iterator[Any]:
    """`map`, a few items ahead only: that bounds the memory, and the wait after an interrupt."""
    from concurrent.futures import Future, ThreadPoolExecutor

    pool = ThreadPoolExecutor(workers)
    ahead: deque[Future[Any]] = deque()
    try:
        for item in items:
            ahead.append(pool.submit(work, item))
            if len(ahead) > 4 * workers:
                yield ahead.popleft().result()
        yield from (future.result() for future in ahead)
    finally:
        pool.shutdown(cancel_futures=True)
