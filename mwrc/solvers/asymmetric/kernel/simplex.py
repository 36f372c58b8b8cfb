"""A dual simplex method for: maximise the weighted sum rate over the cost, subject to cuts.

Dividing (rates, z) by the cost turns the ratio into a linear programme (Charnes and Cooper):
maximise that sum with price·z = 1 and row·x <= 0 for every cut. A vertex has eight active
cuts. Each vertex of the dual method bounds the ratio from above, and a cut stays valid when its
box is split, so a box starts from its parent's vertex.
"""

import numpy as np

from mwrc.model.regions import ONE
from mwrc.solvers.asymmetric.kernel.arithmetic import dot, unless_noise
from mwrc.solvers.asymmetric.kernel.compiler import add_multiple, compiled
from mwrc.solvers.asymmetric.kernel.records import ACTIVE, RATES, SIZE, Box, Branch, Scratch


@compiled
def start(branch: Branch, box: Box) -> None:
    """The vertex with every rate at its highest and z at its lowest."""
    cost = dot(branch.price, box.low)
    for j in range(SIZE):
        box.vertex[j] = (box.low[j] if j < RATES else box.high[j]) / cost
    for i in range(ACTIVE):
        side = i if i < ONE else i + 1
        sign, level, price = 1.0, box.high[side], 0.0
        if side < RATES:
            sign, level, price = -1.0, box.low[side], branch.price[side]
        for j in range(SIZE):
            box.rows[i, j], box.edges[j, i] = 0.0, price * box.vertex[j]
        box.rows[i, side], box.rows[i, ONE], box.limit_of[i] = sign, -sign * level, -1
        box.edges[side, i] += sign
    box.has_basis = 1


@compiled
def value(box: Box) -> float:
    w, vertex = box.weights, box.vertex
    return w[0] * vertex[RATES] + w[1] * vertex[RATES + 1] + w[2] * vertex[RATES + 2]


@compiled
def multiplier(box: Box, i: int) -> float:
    w, edges = box.weights, box.edges
    gain = w[0] * edges[RATES, i] + w[1] * edges[RATES + 1, i] + w[2] * edges[RATES + 2, i]
    return max(gain, 0.0)


@compiled
def pivot(box: Box, scratch: Scratch) -> bool:
    """Make the violated cut `scratch.row` active. False if no point meets it, or by rounding."""
    row, along = scratch.row, scratch.along
    violation, size = 0.0, 0.0
    for i in range(ACTIVE):
        along[i] = 0.0
    for j in range(SIZE):
        if row[j] != 0:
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
    if leaving < 0:
        return False
    scale, box.limit_of[leaving] = 1 / along[leaving], scratch.limit_of_row
    for j in range(SIZE):
        edge = box.edges[j, leaving] * scale
        add_multiple(box.edges[j], -edge, along)
        box.edges[j, leaving], box.rows[leaving, j] = edge, row[j]
        box.vertex[j] = unless_noise(box.vertex[j] - violation * edge, abs(box.vertex[j]))
    return True
