"""Plain searches. They share no code with the solvers that they check."""

import math
from collections.abc import Callable

import numpy as np

from mwrc.model.arrays import Floats, Numbers


def crossing_db(difference: Callable[[Floats], Floats]) -> float:
    """The first SNR in dB at which `difference` changes sign; NaN if both ends have one sign."""
    low, high = -20.0, 60.0
    while high - low > 1e-10:
        grid = np.linspace(low, high, 129)
        above = difference(grid) > 0
        if above[0] == above[-1]:
            return math.nan
        change = np.argmax(above != above[0])
        low, high = grid[change - 1 : change + 1]
    return low


def peak(function: Callable[[Floats], Floats], limit: Numbers) -> Floats:
    """Where `function` has its one peak, in the 17 decades up to each `limit`.

    `function` gets the points to try on a new first axis.
    """
    best, reach = limit * np.exp(-20.0), 20.0
    while reach > 1e-9:
        tried = np.minimum(np.multiply.outer(np.exp(np.linspace(-reach, reach, 9)), best), limit)
        best = np.take_along_axis(tried, function(tried).argmax(axis=0)[None], axis=0)[0]
        reach /= 4
    return best


def highest_in_cube(function: Callable[[Floats], Floats], batch: int, dimensions: int) -> Floats:
    """The highest values that differential evolution finds in the unit cube. It proves no bound.

    `function` maps points of the shape (population, batch, dimensions) to their values.
    """
    random, population = np.random.default_rng(0), 60
    points = random.random((population, batch, dimensions))
    values = function(points)
    for _ in range(150):
        # Each follows one of the better third: all behind the best would stall on a ridge.
        leaders = values.argsort(axis=0)[-1 - random.integers(population // 3, size=population)]
        lead = points[leaders, np.arange(batch)]
        spread = random.permutation(points) - random.permutation(points)
        step = random.uniform(0.5, 1, (population, batch, 1))
        tried = np.clip(points + step * (lead - points + spread), 0, 1)
        found = function(tried)
        points = np.where((found > values)[..., None], tried, points)
        values = np.maximum(found, values)
    return values.max(axis=0)
