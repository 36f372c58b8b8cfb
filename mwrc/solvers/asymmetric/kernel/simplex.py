"""A dual simplex method for: maximise the sum rate over the cost, subject to cuts.

Dividing (rates, z) by the cost turns the ratio into a linear programme (Charnes and Cooper):
maximise the rates' sum with price·z = 1 and row·x <= 0 for every cut. A vertex has eight active
cuts. Each vertex of the dual method bounds the ratio from above, and a cut stays valid when its
box is split, so a box starts from its parent's vertex.
"""

import numpy as np

from mwrc.model.regions import ONE
from mwrc.solvers.asymmetric.kernel.records import SIZE, Record, Z, compiled

VERTEX = SIZE - 1
_CANCELLED = 1e-12  # a sum this far below its terms is rounding noise
_ROUNDING = 4e-15  # above the relative error of a sum of ten products


@compiled
def start(branch: Record, box: Record, scratch: Record) -> None:
    """The vertex with every rate at its cap and z at the box's low corner."""
    cost = dot(branch.price, box.low)
    for i in range(VERTEX):
        level = scratch.rate_cap[i] if i < Z else box.low[i - Z]
        sign = 1.0 if i < Z else -1.0
        for j in range(SIZE):
            box.rows[i, j] = 0.0
        box.rows[i, i], box.rows[i, Z + ONE] = sign, -sign * level
        box.edges[VERTEX, i] = level / cost
    box.edges[VERTEX, Z + ONE] = 1 / cost
    for i in range(VERTEX):
        price = 0.0 if i < Z else branch.price[i - Z]
        for j in range(SIZE):
            box.edges[i, j] = price * box.edges[VERTEX, j]
        box.edges[i, i] += 1.0 if i < Z else -1.0
    box.has_basis = 1


@compiled
def dot(weights: Record, z: Record) -> float:
    total = 0.0
    for j in range(6):
        total += weights[j] * z[j]
    return total


@compiled
def dual(box: Record, i: int) -> float:
    """The multiplier of active cut `i`; for `VERTEX`, the programme's value."""
    return box.edges[i, 0] + box.edges[i, 1] + box.edges[i, 2]


@compiled
def pivot(box: Record, scratch: Record) -> bool:
    """Make the violated cut `scratch.row` active. False if no point meets it, or by rounding."""
    leaving, least = -1, np.inf
    for i in range(SIZE):
        along, size = 0.0, 0.0
        for j in range(SIZE):
            term = scratch.row[j] * box.edges[i, j]
            along += term
            size += abs(term)
        scratch.along[i] = along = along if abs(along) > _CANCELLED * size else 0.0
        if i < VERTEX and along > 0:
            step = max(dual(box, i), 0.0) / along
            if step < least:
                leaving, least = i, step
    if scratch.along[VERTEX] <= 0:
        return False
    if leaving < 0:  # the cut's multiplier can grow for ever; this much takes the value below 0
        scratch.ray = 2 * dual(box, VERTEX) / scratch.along[VERTEX]
        return False
    scale = 1 / scratch.along[leaving]
    for j in range(SIZE):
        box.rows[leaving, j] = scratch.row[j]
        box.edges[leaving, j] *= scale
    for i in range(SIZE):
        along = scratch.along[i]
        if i != leaving and along != 0:
            for j in range(SIZE):
                before = box.edges[i, j]
                after = before - along * box.edges[leaving, j]
                box.edges[i, j] = after if abs(after) > _CANCELLED * abs(before) else 0.0
    return True


@compiled
def certify(branch: Record, box: Record, scratch: Record) -> float:
    """A bound on the ratio in the box that holds however inexact the pivots were.

    For any multipliers >= 0, sum rate − level·cost is at most what is left of it after the
    weighted cuts are taken off. That residual is linear, so the box bounds it.
    """
    ray, multipliers = scratch.ray, scratch.along
    for i in range(SIZE):
        multipliers[i] = max(dual(box, i) - (ray * scratch.along[i] if ray > 0 else 0.0), 0.0)
    level = multipliers[VERTEX]
    excess = 0.0
    for j in range(SIZE):
        residual = 1.0 if j < Z else -level * branch.price[j - Z]
        size = abs(residual)
        if ray > 0:
            residual -= ray * scratch.row[j]
            size += abs(ray * scratch.row[j])
        for i in range(VERTEX):
            term = multipliers[i] * box.rows[i, j]
            residual -= term
            size += abs(term)
        low = 0.0 if j < Z else box.low[j - Z]
        high = scratch.rate_cap[j] if j < Z else box.high[j - Z]
        residual += _ROUNDING * size
        excess += residual * (high if residual > 0 else low)
    bound = level + max(excess, 0.0) / dot(branch.price, box.low)
    return bound if excess == excess and bound == bound else np.inf  # NaN proves nothing
