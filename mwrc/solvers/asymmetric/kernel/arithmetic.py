"""The few operations in which the search spends its time, and its room for rounding."""

from math import log

from mwrc.model.arrays import Floats
from mwrc.model.sinrs import POINT, POWERS
from mwrc.solvers.asymmetric.kernel.compiler import compiled

_CANCELLED = 1e-12  # a sum this far below its terms is rounding noise

ROUND_UP, ROUND_DOWN = 1 + 1e-14, 1 - 1e-14  # cover the error of a few operations
OUTWARD = 1 + 1e-12  # on the sides of a box, where rounding must not cut off a point
WORTH_A_CUT = 1e-11  # a smaller relative violation gets none


@compiled
def log1p(x: float) -> float:
    """For finite x, to two units in the last place, and twice as fast as the C library's."""
    grown = 1 + x
    if grown == 1:
        return x
    return log(grown) + (x - (grown - 1)) / grown


@compiled
def dot(coefficients: Floats, z: Floats) -> float:
    total = coefficients[0] * z[0]
    for j in range(1, POINT):
        total += coefficients[j] * z[j]
    return total


@compiled
def dot_powers(coefficients: Floats, z: Floats) -> float:
    """Over the four powers alone."""
    total = coefficients[0] * z[0]
    for j in range(1, POWERS):
        total += coefficients[j] * z[j]
    return total


@compiled
def unless_cancelled(total: float, size: float) -> float:
    """A sum, or 0 if it is only the rounding error of terms of this size."""
    return total if abs(total) > _CANCELLED * size else 0.0
