"""What the active cuts prove about a box, however inexact the pivots were.

Any linear function of x is a weighted sum of the cuts, plus a remainder that the box bounds. The
pivots only suggest the weights.
"""

import numpy as np

from mwrc.solvers.asymmetric.kernel.arithmetic import dot
from mwrc.solvers.asymmetric.kernel.records import ACTIVE, RATES, SIZE, Record, compiled
from mwrc.solvers.asymmetric.kernel.simplex import multiplier, value

_ROUNDING = 4e-15  # above the relative error of a sum of ten products


@compiled
def _remainder(box: Record, scratch: Record) -> float:
    """The most that (target − weights·rows)·x can be in the box."""
    most = 0.0
    for j in range(SIZE):
        left, size = scratch.target[j], abs(scratch.target[j])
        for i in range(ACTIVE):
            left -= scratch.weights[i] * box.rows[i, j]
            size += abs(scratch.weights[i] * box.rows[i, j])
        left += _ROUNDING * size
        most += left * (box.high[j] if left > 0 else box.low[j])
    return most if most == most else np.inf  # NaN proves nothing


@compiled
def is_empty(box: Record, scratch: Record) -> bool:
    """Whether `scratch.row`, which no pivot could make active, contradicts the active cuts."""
    for j in range(SIZE):
        scratch.target[j] = -scratch.row[j]
    for i in range(ACTIVE):
        scratch.weights[i] = max(-scratch.along[i], 0.0)
    return _remainder(box, scratch) < 0


@compiled
def bound(branch: Record, box: Record, scratch: Record) -> float:
    """A bound on the ratio: sum rate − level·cost is at most the remainder."""
    level = value(box) if value(box) > 0 else 0.0
    for j in range(SIZE):
        scratch.target[j] = -level * branch.price[j] if j < RATES else 1.0
    for i in range(ACTIVE):
        scratch.weights[i] = multiplier(box, i)
    return level + max(_remainder(box, scratch), 0.0) / dot(branch.price, box.low)
