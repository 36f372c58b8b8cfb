"""Plain searches on ever finer grids. They share no code with the solvers that they check."""

import math
from collections.abc import Callable

import numpy as np

from mwrc.model.arrays import Floats, Numbers


def crossing_db(difference: Callable[[Floats], Floats]) -> float:
    """The first SNR from −20 to 60 dB at which `difference` changes sign, or NaN."""
    low, high = -20.0, 60.0
    while high - low > 1e-10:
        grid = np.linspace(low, high, 129)
        above = difference(grid) > 0
        change = np.argmax(above != above[0])
        if not change:
            return math.nan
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
