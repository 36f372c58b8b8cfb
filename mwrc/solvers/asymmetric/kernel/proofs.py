"""What the active cuts prove about a box, however inexact the pivots were.

Any linear function of x is a weighted sum of the cuts, plus a remainder that the box bounds. The
pivots only suggest the multipliers.
"""

import numpy as np

from mwrc.model.regions import ONE
from mwrc.solvers.asymmetric.kernel.arithmetic import dot
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.records import ACTIVE, RATES, SIZE, Box, Branch, Scratch
from mwrc.solvers.asymmetric.kernel.simplex import multiplier, value

_ROUNDING = 4e-15  # above the relative error of a sum of ten products
_WORTH_A_PROOF = 20  # a side moves only by more than one part in so many


@compiled
def _remainder(box: Box, scratch: Scratch) -> float:
    """The most that (target − multipliers·rows)·x can be in the box."""
    most = 0.0
    for j in range(SIZE):
        left, size = scratch.target[j], abs(scratch.target[j])
        for i in range(ACTIVE):
            left -= scratch.multipliers[i] * box.rows[i, j]
            size += abs(scratch.multipliers[i] * box.rows[i, j])
        left += _ROUNDING * size
        most += left * (box.high[j] if left > 0 else box.low[j])
    return most if most == most else np.inf  # NaN proves nothing


@compiled
def _aim_at_surplus(branch: Branch, scratch: Scratch, level: float, factor: float) -> None:
    """Make the target factor·(sum rate − level·cost)."""
    for j in range(SIZE):
        gain = -level * branch.price[j] if j < RATES else branch.weights[j - RATES]
        scratch.target[j] = factor * gain


@compiled
def is_empty(box: Box, scratch: Scratch) -> bool:
    """Whether `scratch.row`, which no pivot could make active, contradicts the active cuts."""
    for j in range(SIZE):
        scratch.target[j] = -scratch.row[j]
    for i in range(ACTIVE):
        scratch.multipliers[i] = max(-scratch.along[i], 0.0)
    return _remainder(box, scratch) < 0


@compiled
def bound(branch: Branch, box: Box, scratch: Scratch) -> float:
    """A bound on the ratio: sum rate − level·cost is at most the remainder."""
    level = value(box) if value(box) > 0 else 0.0
    _aim_at_surplus(branch, scratch, level, 1.0)
    for i in range(ACTIVE):
        scratch.multipliers[i] = multiplier(box, i)
    return level + max(_remainder(box, scratch), 0.0) / dot(branch.price, box.low)


@compiled
def shrink(branch: Branch, box: Box, scratch: Scratch, level: float) -> None:
    """Cut off points whose ratio is below `level`, which is below the programme's value.

    The active cuts and that level enclose a simplex, whose corners suggest new sides for the box.
    """
    gap, lowest_scale = value(box) - level, 1 / dot(branch.price, box.high)
    for i in range(ACTIVE):  # how far along each edge its corner lies
        weight = multiplier(box, i)
        scale = max(weight * box.vertex[ONE] - gap * box.edges[ONE, i], weight * lowest_scale)
        scratch.along[i] = gap / scale
    for side in range(ONE):
        at, down, up = scratch.x[side], 0.0, 0.0
        for i in range(ACTIVE):
            move = (at * box.edges[ONE, i] - box.edges[side, i]) * scratch.along[i]
            down, up = min(down, move), max(up, move)
        low, high = box.low[side], box.high[side]
        worthwhile = (high - low) / _WORTH_A_PROOF
        if at + up < high - worthwhile:
            box.high[side] = min(high, _farthest(branch, box, scratch, level, side, 1.0, up))
        if at + down > low + worthwhile:
            box.low[side] = max(low, -_farthest(branch, box, scratch, level, side, -1.0, down))


@compiled
def _farthest(
    branch: Branch, box: Box, scratch: Scratch, level: float, side: int, sign: float, move: float
) -> float:
    """A bound on sign·x[side] where the ratio reaches `level`, about `move` from the vertex."""
    pull = abs(move) * box.vertex[ONE] / (value(box) - level)
    _aim_at_surplus(branch, scratch, level, pull)
    scratch.target[side] += sign
    for i in range(ACTIVE):
        weight = sign * (box.edges[side, i] - (scratch.x[side] + move) * box.edges[ONE, i])
        scratch.multipliers[i] = max(weight + pull * multiplier(box, i), 0.0)
    return max(_remainder(box, scratch) + _ROUNDING * box.high[side], sign * scratch.x[side])
