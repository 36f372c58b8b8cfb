"""A dual simplex method for: maximise the weighted sum rate over the cost, subject to cuts.

Dividing x by its cost turns the ratio into a linear programme (Charnes and Cooper): maximise that
sum with price·z = 1 and row·x <= 0 for every cut. At a vertex, `ACTIVE` cuts hold with equality.
Column i of `box.edges` is how the vertex moves if the right side of cut i rises by 1. The
objective's slope along it is that cut's multiplier.

The dual method keeps all multipliers at 0 or above, so each of its vertices bounds the ratio from
above. A cut stays valid when its box is split, so a box starts from its parent's vertex.
"""

import numpy as np

from mwrc.model.sinrs import ONE
from mwrc.solvers.asymmetric.kernel.arithmetic import dot, unless_cancelled
from mwrc.solvers.asymmetric.kernel.compiler import compiled, expanded
from mwrc.solvers.asymmetric.kernel.records import (
    ACTIVE,
    NO_CONSTRAINT,
    RATES,
    SIZE,
    Box,
    Scratch,
    Subproblem,
)

_IN_VECTORS = 8  # the highest power of two within `ACTIVE`


@compiled
def start(subproblem: Subproblem, box: Box) -> None:
    """Changes the basis of `box` to the vertex with the highest rates and the lowest z."""
    cost = dot(subproblem.price, box.low)
    for j in range(SIZE):
        box.vertex[j] = (box.low[j] if j < RATES else box.high[j]) / cost
    for i in range(ACTIVE):
        side = i if i < ONE else i + 1
        if side < RATES:
            sign, end, price = -1.0, box.low[side], subproblem.price[side]
        else:
            sign, end, price = 1.0, box.high[side], 0.0
        for j in range(SIZE):
            box.rows[i, j], box.edges[j, i] = 0.0, price * box.vertex[j]
        box.rows[i, side], box.rows[i, ONE], box.cut_for[i] = sign, -sign * end, NO_CONSTRAINT
        box.edges[side, i] += sign
    box.has_basis, box.edge_count = True, ACTIVE


@compiled
def value(box: Box) -> float:
    """The ratio at the vertex."""
    w, vertex = box.weights, box.vertex
    return w[0] * vertex[RATES] + w[1] * vertex[RATES + 1] + w[2] * vertex[RATES + 2]


@compiled
def multiplier(box: Box, i: int) -> float:
    w, edges = box.weights, box.edges
    gain = w[0] * edges[RATES, i] + w[1] * edges[RATES + 1, i] + w[2] * edges[RATES + 2, i]
    return max(gain, 0.0)


@compiled
def pivot(box: Box, scratch: Scratch) -> bool:
    """Make the violated cut `scratch.row` active. False if no point meets it, or by rounding.

    Changes the basis of `box`, and `box.along`. The cut that leaves is the one along whose
    edge the violation can be mended for the least loss of the objective.
    """
    row, along = scratch.row, box.along
    violation, size = 0.0, 0.0
    for i in range(ACTIVE):
        along[i] = 0.0
    for j in range(SIZE):
        if row[j] != 0:
            violation += row[j] * box.vertex[j]
            size += abs(row[j] * box.vertex[j])
            for i in range(ACTIVE):
                along[i] = _plus(along[i], row[j] * box.edges[j, i])
    if unless_cancelled(violation, size) <= 0:
        return False
    leaving, least = -1, np.inf
    for i in range(ACTIVE):
        loss = multiplier(box, i) / max(0.0, along[i])
        if loss < least:
            leaving, least = i, loss
    if leaving < 0:
        return False

    scale, box.cut_for[leaving] = 1 / along[leaving], scratch.cut_for
    for j in range(SIZE):
        edge = box.edges[j, leaving] * scale
        box.rows[leaving, j] = row[j]
        if edge != 0:
            _turn_edges(box, j, edge)
            box.edges[j, leaving] = edge
            box.vertex[j] = _plus(box.vertex[j], -violation * edge)
    return True


@expanded
def _turn_edges(box: Box, j: int, edge: float) -> None:
    """Changes entry j of each edge, so that the new cut stays active along it.

    The compiler unrolls a loop whose length it knows, and then finds no vector instructions for it.
    So it must look up the length of the first loop, which makes the whole search 5 % faster.
    """
    for i in range(box.edge_count & _IN_VECTORS):
        box.edges[j, i] = _plus(box.edges[j, i], -edge * box.along[i])
    for i in range(_IN_VECTORS, ACTIVE):
        box.edges[j, i] = _plus(box.edges[j, i], -edge * box.along[i])


@compiled
def _plus(value: float, change: float) -> float:
    return unless_cancelled(value + change, abs(value))
