"""A dual simplex method for: maximise the sum rate over the cost, subject to cuts.

Dividing (rates, z) by the cost turns the ratio into a linear programme (Charnes and Cooper):
maximise the rates' sum with price·z = 1 and row·x <= 0 for every cut. A vertex has eight active
cuts. Each vertex of the dual method bounds the ratio from above, and a cut stays valid when its
box is split, so a box starts from its parent's vertex.
"""

import numpy as np

from mwrc.model.regions import ONE
from mwrc.solvers.asymmetric.kernel.arithmetic import add_multiple, dot, unless_noise
from mwrc.solvers.asymmetric.kernel.records import ACTIVE, SIZE, Record, Z, compiled

_ROUNDING = 4e-15  # above the relative error of a sum of eleven products


@compiled
def start(branch: Record, box: Record, scratch: Record) -> None:
    """The vertex with every rate at its cap and z at the box's low corner."""
    cost = dot(branch.price, box.low)
    for i in range(ACTIVE):
        level = scratch.rate_cap[i] if i < Z else box.low[i - Z]
        sign = 1.0 if i < Z else -1.0
        for j in range(SIZE):
            box.rows[i, j] = 0.0
        box.rows[i, i], box.rows[i, Z + ONE] = sign, -sign * level
        box.vertex[i] = level / cost
    box.vertex[Z + ONE] = 1 / cost
    for i in range(ACTIVE):
        price = 0.0 if i < Z else branch.price[i - Z]
        for j in range(SIZE):
            box.edges[j, i] = price * box.vertex[j]
        box.edges[i, i] += 1.0 if i < Z else -1.0
    box.has_basis = 1


@compiled
def value(box: Record) -> float:
    return box.vertex[0] + box.vertex[1] + box.vertex[2]


@compiled
def multiplier(box: Record, i: int) -> float:
    return max(box.edges[0, i] + box.edges[1, i] + box.edges[2, i], 0.0)


@compiled
def pivot(box: Record, scratch: Record) -> bool:
    """Make the violated cut `scratch.row` active. False if no point meets it, or by rounding."""
    row, along = scratch.row, scratch.along
    violation, size = 0.0, 0.0
    for i in range(ACTIVE):
        along[i] = 0.0
    for j in range(SIZE):
        violation += row[j] * box.vertex[j]
        size += abs(row[j] * box.vertex[j])
        add_multiple(along, row[j], box.edges[j])
    if unless_noise(violation, size) <= 0:
        return False
    leaving, least = -1, np.inf
    for i in range(ACTIVE):
        step = multiplier(box, i) / max(0.0, along[i])
        if step < least:
            leaving, least = i, step
    if leaving < 0:  # the cut's multiplier can grow for ever; this much takes the value below 0
        scratch.ray = 2 * value(box) / violation
        return False
    scale = 1 / along[leaving]
    for j in range(SIZE):
        edge = box.edges[j, leaving] * scale
        add_multiple(box.edges[j], -edge, along)
        box.edges[j, leaving], box.rows[leaving, j] = edge, row[j]
        box.vertex[j] = unless_noise(box.vertex[j] - violation * edge, abs(box.vertex[j]))
    return True


@compiled
def certify(branch: Record, box: Record, scratch: Record) -> float:
    """A bound on the ratio in the box that holds however inexact the pivots were.

    For any multipliers >= 0, sum rate − level·cost is at most what is left of it after the
    weighted cuts are taken off. That residual is linear, so the box bounds it. A `ray` adds the
    cut that no point meets, and then a bound of 0 proves the box empty.
    """
    ray, multipliers = scratch.ray, scratch.multipliers
    level = 0.0 if ray > 0 else max(value(box), 0.0)
    for i in range(ACTIVE):
        multipliers[i] = max(multiplier(box, i) - (ray * scratch.along[i] if ray > 0 else 0.0), 0.0)
    excess = 0.0
    for j in range(SIZE):
        residual = 1.0 if j < Z else -level * branch.price[j - Z]
        size = abs(residual)
        if ray > 0:
            residual -= ray * scratch.row[j]
            size += abs(ray * scratch.row[j])
        for i in range(ACTIVE):
            residual -= multipliers[i] * box.rows[i, j]
            size += abs(multipliers[i] * box.rows[i, j])
        low = 0.0 if j < Z else box.low[j - Z]
        high = scratch.rate_cap[j] if j < Z else box.high[j - Z]
        residual += _ROUNDING * size
        excess += residual * (high if residual > 0 else low)
    bound = level + max(excess, 0.0) / dot(branch.price, box.low)
    return bound if excess == excess and bound == bound else np.inf  # NaN proves nothing
