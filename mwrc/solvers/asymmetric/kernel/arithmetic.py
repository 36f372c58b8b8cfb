"""The few operations in which the search spends its time."""

from math import log

from mwrc.model.arrays import Floats
from mwrc.model.regions import POINT
from mwrc.solvers.asymmetric.kernel.compiler import CANCELLED, compiled

ROUND_UP, ROUND_DOWN = 1 + 1e-14, 1 - 1e-14  # cover the error of a few operations


@compiled
def log1p(x: float) -> float:
    """For finite x, to two units in the last place, and twice as fast as the C library's."""
    grown = 1 + x
    return x if grown == 1 else log(grown) + (x - (grown - 1)) / grown


@compiled
def dot(form: Floats, z: Floats) -> float:
    total = 0.0
    for j in range(POINT):
        total += form[j] * z[j]
    return total


@compiled
def unless_noise(total: float, size: float) -> float:
    return total if abs(total) > CANCELLED * size else 0.0
