"""Grids of parameter values. A long regular one is held as its ends, never as a list."""

from collections.abc import Mapping
from math import prod
from typing import TypeAlias, TypedDict

import numpy as np

from mwrc.model.arrays import Floats, Integers


class Range(TypedDict):
    start: float
    stop: float
    num: int
    spacing: str  # linear or log


Grid: TypeAlias = list[float] | Range  # ascending


def grid_size(grid: Grid) -> int:
    return len(grid) if isinstance(grid, list) else int(grid["num"])


def grid_values(grid: Grid, places: Integers | list[int] | None = None) -> Floats:
    """The values at `places`, or all of them."""
    places = np.arange(grid_size(grid)) if places is None else np.asarray(places)
    if isinstance(grid, list):
        return np.array(grid, dtype=np.float64)[places]
    start, stop, share = grid["start"], grid["stop"], places / max(grid["num"] - 1, 1)
    if grid["spacing"] == "log":
        return np.clip(start * (stop / start) ** share, start, stop)
    return np.clip(start + (stop - start) * share, start, stop)


def evenly_spread(size: int, most: int) -> Integers:
    """At most `most` of `size` places, with the first and the last."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(np.int64)


def product_size(grids: Mapping[str, Grid]) -> int:
    return prod(map(grid_size, grids.values()))


def product_values(grids: Mapping[str, Grid], rows: Integers) -> dict[str, Floats]:
    """Some rows of all combinations, in which the last grid changes fastest."""
    places = np.unravel_index(rows, [grid_size(grid) for grid in grids.values()])
    return {name: grid_values(grids[name], at) for name, at in zip(grids, places, strict=True)}
