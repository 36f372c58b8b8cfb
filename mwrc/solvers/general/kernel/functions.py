"""The functions of one argument that a tape has. Each is monotone, and convex or concave."""

from math import log, log1p, sqrt

import numpy as np

from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.general.kernel.records import LOG, LOG1P, POWER, Entry


@compiled
def in_domain(entry: Entry, x: float) -> float:
    """Every argument was shown to lie in it, so only rounding or a loose bound can leave it."""
    least = -1.0 if entry.operation == LOG1P else 0.0
    return least if x <= least else x


@compiled
def value_of(entry: Entry, x: float) -> float:
    if entry.operation == LOG1P:
        return log1p(x) if x != -1 else -np.inf
    if entry.operation == LOG:
        return log(x) if x != 0 else -np.inf
    if entry.exponent == -1:
        return 1 / x
    return sqrt(x) if entry.exponent == 0.5 else x**entry.exponent


@compiled
def slope_of(entry: Entry, x: float, value: float) -> float:
    if entry.operation == POWER:
        return entry.exponent * value / x if x > 0 or entry.exponent < 1 else 0.0
    return 1 / (1 + x) if entry.operation == LOG1P else 1 / x


@compiled
def rises(entry: Entry) -> bool:
    return entry.operation != POWER or entry.exponent > 0


@compiled
def is_concave(entry: Entry) -> bool:
    return entry.operation != POWER or 0 < entry.exponent < 1
