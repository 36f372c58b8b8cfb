"""What the active cuts prove about a box, however inexact the pivots were.

Take any linear function target·x, and any multipliers y >= 0. Every feasible point of the box has
row_i·x <= 0 for each cut, and so

    target·x <= (target − Σ y_i·row_i)·x.

The right side is linear, so its highest value over the box is at a corner: the remainder. That
holds for any y. The pivots only suggest one for which the remainder is small.

The functions here change `scratch.target` and `scratch.multipliers`.
"""

import numpy as np

from mwrc.model.sinrs import ONE
from mwrc.solvers.asymmetric.kernel.arithmetic import dot
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.asymmetric.kernel.records import ACTIVE, RATES, SIZE, Box, Scratch, Subproblem
from mwrc.solvers.asymmetric.kernel.simplex import multiplier, value

_SUM_ERROR = 4e-15  # above the relative error of a sum of a dozen products
_WORTH_A_PROOF = 20  # a side moves only by more than one part in so many


@compiled_once
def _remainder(box: Box, scratch: Scratch) -> float:
    most = 0.0
    for j in range(SIZE):
        if box.high[j] == 0:  # a variable that this mode does not use
            continue
        left, size = scratch.target[j], abs(scratch.target[j])
        for i in range(ACTIVE):
            left -= scratch.multipliers[i] * box.rows[i, j]
            size += abs(scratch.multipliers[i] * box.rows[i, j])
        left += _SUM_ERROR * size  # no entry of x is negative, so this errs upwards
        most += left * (box.high[j] if left > 0 else box.low[j])
    return np.inf if np.isnan(most) else most


@compiled
def _aim_at_surplus(subproblem: Subproblem, scratch: Scratch, level: float, factor: float) -> None:
    """Make the target factor·(sum rate − level·cost)."""
    for j in range(RATES):
        scratch.target[j] = factor * (-level * subproblem.price[j])
    for k in range(3):
        scratch.target[RATES + k] = factor * subproblem.weights[k]


@compiled
def is_empty(box: Box, scratch: Scratch) -> bool:
    """Whether `scratch.row`, which no pivot could make active, contradicts the active cuts.

    A feasible point has −row·x >= 0. So there is none if the remainder of −row is below 0.
    """
    for j in range(SIZE):
        scratch.target[j] = -scratch.row[j]
    for i in range(ACTIVE):
        scratch.multipliers[i] = max(-box.along[i], 0.0)
    return _remainder(box, scratch) < 0


@compiled
def bound(subproblem: Subproblem, box: Box, scratch: Scratch) -> float:
    """A bound on the ratio: as sum rate − level·cost <= remainder, it is level + remainder/cost."""
    level = value(box) if value(box) > 0 else 0.0
    _aim_at_surplus(subproblem, scratch, level, 1.0)
    for i in range(ACTIVE):
        scratch.multipliers[i] = multiplier(box, i)
    return level + max(_remainder(box, scratch), 0.0) / dot(subproblem.price, box.low)


@compiled
def shrink(subproblem: Subproblem, box: Box, scratch: Scratch, level: float) -> None:
    """Cut off points whose ratio is below `level`, which is below the programme's value.

    Changes the sides of `box`, and `scratch.edge_length`. Along each edge from the vertex the ratio
    falls, and at some length it meets `level`. Those ends span all better points, so they suggest
    how far each entry can move. `_farthest` then proves it.
    """
    gap, lowest_scale = value(box) - level, 1 / dot(subproblem.price, box.high)
    for i in range(ACTIVE):
        fall = multiplier(box, i)
        scale = max(fall * box.vertex[ONE] - gap * box.edges[ONE, i], fall * lowest_scale)
        scratch.edge_length[i] = gap / scale
    for side in range(ONE):
        low, high = box.low[side], box.high[side]
        if low == high:
            continue
        at, down, up = scratch.x[side], 0.0, 0.0
        for i in range(ACTIVE):
            move = (at * box.edges[ONE, i] - box.edges[side, i]) * scratch.edge_length[i]
            down, up = min(down, move), max(up, move)
        worthwhile = (high - low) / _WORTH_A_PROOF
        if at + up < high - worthwhile:
            box.high[side] = min(high, _farthest(subproblem, box, scratch, level, side, 1.0, up))
        if at + down > low + worthwhile:
            box.low[side] = max(low, -_farthest(subproblem, box, scratch, level, side, -1.0, down))


@compiled
def _farthest(
    subproblem: Subproblem,
    box: Box,
    scratch: Scratch,
    level: float,
    side: int,
    sign: float,
    move: float,
) -> float:
    """A bound on sign·x[side] where the ratio reaches `level`, about `move` from the vertex.

    There, sum rate − level·cost >= 0. Adding it, times any pull >= 0, cannot lower sign·x[side].
    So the remainder of that sum is a bound.
    """
    pull = abs(move) * box.vertex[ONE] / (value(box) - level)
    _aim_at_surplus(subproblem, scratch, level, pull)
    scratch.target[side] += sign
    for i in range(ACTIVE):
        slope = sign * (box.edges[side, i] - (scratch.x[side] + move) * box.edges[ONE, i])
        scratch.multipliers[i] = max(slope + pull * multiplier(box, i), 0.0)
    return max(_remainder(box, scratch) + _SUM_ERROR * box.high[side], sign * scratch.x[side])
