"""A bound on the surplus of a piece over one box.

Each constraint lies under a plane, and the cost above one. So every point of the box, with its
flows, meets the rows of a linear programme. All its unknowns run from 0 to 1. For any multipliers
m >= 0 of the rows, its objective is at most

    m·right + Σ max(objective − m·rows, 0).

That is the bound, so an error in the simplex method can only make it looser.
"""

import numpy as np

from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.general.kernel import simplex
from mwrc.solvers.general.kernel.records import CONSTANT, LOWER, UPPER, Piece, Progress, Scratch
from mwrc.solvers.general.kernel.relaxation import relax

_ROUNDING = 1e-13


@compiled_once
def bound_box(
    piece: Piece, known: Progress, scratch: Scratch, is_new: bool, enough: float
) -> float:
    """With planes at `scratch.focus`, beside the earlier ones unless the box `is_new`.

    It may stop once the bound falls to `enough`. The programme's vertex is left as a point to try.
    """
    relax(piece, known, scratch, is_new)
    programme = scratch.programme
    if is_new:
        for limit in range(piece.limits):
            if scratch.nodes[piece.limit_entry[limit]].high < 0:
                return -np.inf
        if not _start_programme(piece, known, scratch):
            return np.inf
    _add_rows(piece, scratch)
    simplex.solve(programme, enough + scratch.base_cost, simplex.PLENTY)

    bound, size = -scratch.base_cost, abs(scratch.base_cost)
    for j in range(programme.size):
        scratch.slope[j] = programme.objective[j]
        size += abs(programme.objective[j])
    for row in range(programme.count):
        multiplier = programme.multiplier[row]
        if multiplier > 0:
            bound += multiplier * programme.right[row]
            size += multiplier * abs(programme.right[row])
            for j in range(programme.size):
                scratch.slope[j] -= multiplier * programme.rows[row, j]
                size += multiplier * abs(programme.rows[row, j])
    for j in range(programme.size):
        bound += max(scratch.slope[j], 0.0)
    return bound + _ROUNDING * size if size < np.inf else np.inf


@compiled
def _start_programme(piece: Piece, known: Progress, scratch: Scratch) -> bool:
    """Its unknowns are the variables, and then the flows. False if a flow has no bound."""
    programme, n, cost = scratch.programme, piece.variables, scratch.nodes[piece.cost_entry]
    programme.size, programme.count = n + piece.flows, 0
    scratch.base_cost = known.level * cost.plane[LOWER, CONSTANT]
    is_bounded = True
    for j in range(n):
        programme.objective[j] = -known.level * cost.plane[LOWER, j]
    for flow in range(piece.flows):
        most = np.inf if known.weight[flow] > 0 else 0.0  # one without worth is best left at 0
        for limit in range(piece.limits):
            if piece.factor[limit, flow] > 0:
                capacity = scratch.nodes[piece.limit_entry[limit]].high
                most = min(most, capacity / piece.factor[limit, flow] * (1 + _ROUNDING))
        is_bounded &= most < np.inf
        scratch.most[flow], programme.objective[n + flow] = most, known.weight[flow] * most
    for j in range(programme.size):
        programme.low[j], programme.high[j], scratch.slope[j] = 0.0, 1.0, 0.0
    simplex.start(programme)
    return is_bounded


@compiled
def _add_rows(piece: Piece, scratch: Scratch) -> None:
    programme, n = scratch.programme, piece.variables
    for limit in range(piece.limits):
        capacity, row = scratch.nodes[piece.limit_entry[limit]], programme.count
        if capacity.plane[UPPER, CONSTANT] < np.inf:
            programme.right[row], scratch.row_limit[row] = capacity.plane[UPPER, CONSTANT], limit
            for j in range(n):
                programme.rows[row, j] = -capacity.plane[UPPER, j]
            for flow in range(piece.flows):
                programme.rows[row, n + flow] = piece.factor[limit, flow] * scratch.most[flow]
            programme.count += 1


@compiled
def narrow(piece: Piece, scratch: Scratch, room: float) -> None:
    """Cut off the parts of the box in which the last bound falls by more than `room`."""
    for j in range(piece.variables):
        slope, low, high = scratch.slope[j], scratch.low[j], scratch.high[j]
        if abs(slope) > room:
            kept = (high - low) * (room / abs(slope)) * (1 + _ROUNDING)
            if slope < 0:
                scratch.high[j] = min(low + kept + _ROUNDING * abs(low), high)
            else:
                scratch.low[j] = max(high - kept - _ROUNDING * abs(high), low)


@compiled
def move_to_vertex(piece: Piece, scratch: Scratch) -> None:
    """Make the programme's vertex the focus, and the point to try."""
    for j in range(piece.variables):
        vertex = scratch.programme.vertex[j]
        scratch.focus[j] = min(vertex, 1.0) if vertex > 0 else 0.0
    move_to_focus(piece, scratch)


@compiled
def move_to_focus(piece: Piece, scratch: Scratch) -> None:
    for j in range(piece.variables):
        low, high = scratch.low[j], scratch.high[j]
        scratch.trial.z[j] = min(low + (high - low) * scratch.focus[j], high)
