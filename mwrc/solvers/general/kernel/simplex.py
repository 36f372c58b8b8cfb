"""The dual simplex method, for small dense programmes that gain rows.

No bound trusts its arithmetic. It only proposes multipliers, and any that are not negative give a
valid bound.
"""

import numpy as np

from mwrc.solvers.asymmetric.kernel.arithmetic import unless_cancelled
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.general.kernel.records import NONE, Programme

PLENTY = 200  # of pivots, for the programme of one box or one point
_VIOLATED = 1e-12  # a side is violated beyond this share of its terms
# Most multipliers are next to 0, so a slope that is only rounding noise would win the ratio test.
_LEAST_PIVOT = 1e-9  # as a share of the terms of a sum


@compiled
def start(programme: Programme) -> None:
    """Go to the best corner of the ranges, which must be finite there."""
    for i in range(programme.size):
        rises = programme.objective[i] > 0
        programme.vertex[i] = programme.high[i] if rises else programme.low[i]
        programme.active[i], programme.dual[i] = -1 - i, abs(programme.objective[i])
        for j in range(programme.size):
            programme.edges[i, j] = 0.0
        programme.edges[i, i] = 1.0 if rises else -1.0


@compiled_once
def solve(programme: Programme, enough: float, most_pivots: int) -> bool:
    """Pivot to the optimum, or until the objective falls to `enough`. False if it did neither.

    Where no point meets the rows, the multipliers show an objective below a finite `enough`.
    """
    size, step, entering, is_done = programme.size, 0.0, NONE, False
    for _ in range(most_pivots):
        value = 0.0
        for j in range(size):
            value += programme.objective[j] * programme.vertex[j]
        row, side, violation = _most_violated(programme)
        if value <= enough or violation == 0:
            is_done = True
            break
        leaving = _leaving(programme, row, side, violation)
        if leaving == NONE:
            is_done = enough > -np.inf
            if is_done:
                step, entering = 2 * (value - enough) / abs(violation), row
            break
        _pivot(programme, leaving, row if row != NONE else -1 - side, abs(violation))

    for row in range(programme.count):
        programme.multiplier[row] = 0.0
    for i in range(size):
        if programme.active[i] >= 0:
            along = programme.along[i] if step > 0 else 0.0
            programme.multiplier[programme.active[i]] = max(programme.dual[i] - step * along, 0.0)
    if entering != NONE:
        programme.multiplier[entering] += step
    return is_done


@compiled
def refresh(programme: Programme) -> bool:
    """Compute the vertex anew from its active sides, which sheds the rounding of earlier pivots.

    It is for unknowns that run from 0 upwards. False if the sides are no start for `solve`.
    """
    size, edges, active = programme.size, programme.edges, programme.active
    rows, is_taken = active[:size].copy(), np.zeros(size, dtype=np.bool_)
    start(programme)
    for row in rows:
        if row < 0:
            is_taken[-1 - row] = True
    for row in rows[rows >= 0]:
        _leaving(programme, row, NONE, 1.0)
        place = NONE
        for i in range(size):
            if not is_taken[i] and (
                place == NONE or abs(programme.along[i]) > abs(programme.along[place])
            ):
                place = i
        if place == NONE or programme.along[place] == 0:
            return False
        _pivot(programme, place, row, 0.0)
        is_taken[place] = True

    highest = lowest = 0.0
    for i in range(size):
        dual = 0.0
        for j in range(size):
            dual += edges[i, j] * programme.objective[j]
            if active[i] >= 0:
                programme.vertex[j] += edges[i, j] * programme.right[active[i]]
        programme.dual[i], highest, lowest = max(dual, 0.0), max(highest, dual), min(lowest, dual)
    return -lowest <= _LEAST_PIVOT * highest


@compiled
def _most_violated(programme: Programme) -> tuple[int, int, float]:
    """A row, or else the unknown that has left its range, and by how much; below it is negative."""
    vertex, size = programme.vertex, programme.size
    for j in range(size):
        room = _VIOLATED * programme.high[j] if programme.high[j] < np.inf else 0.0
        if vertex[j] > programme.high[j] + room:
            return NONE, j, vertex[j] - programme.high[j]
        if vertex[j] < programme.low[j] - room:
            return NONE, j, vertex[j] - programme.low[j]
    worst, share, violation = NONE, _VIOLATED, 0.0
    for row in range(programme.count):
        excess = -programme.right[row]
        for j in range(size):
            excess += programme.rows[row, j] * vertex[j]
        if excess > 0:
            terms = abs(programme.right[row])
            for j in range(size):
                terms += abs(programme.rows[row, j] * vertex[j])
            if excess > share * terms:
                worst, share, violation = row, excess / terms, excess
    return worst, NONE, violation


@compiled
def _leaving(programme: Programme, row: int, side: int, violation: float) -> int:
    """The active side whose multiplier first falls to 0. It changes `along`."""
    leaving, least = NONE, np.inf
    for i in range(programme.size):
        if row == NONE:
            along = programme.edges[i, side] if violation > 0 else -programme.edges[i, side]
        else:
            along = terms = 0.0
            for j in range(programme.size):
                term = programme.rows[row, j] * programme.edges[i, j]
                along, terms = along + term, terms + abs(term)
            along = along if abs(along) > _LEAST_PIVOT * terms else 0.0
        programme.along[i] = along
        if along > 0 and programme.dual[i] < least * along:
            leaving, least = i, programme.dual[i] / along
    return leaving


@compiled
def _pivot(programme: Programme, leaving: int, row: int, violation: float) -> None:
    edges, size, scale = programme.edges, programme.size, 1 / programme.along[leaving]
    step = programme.dual[leaving] * scale
    for j in range(size):
        edges[leaving, j] *= scale
        moved = programme.vertex[j] - violation * edges[leaving, j]
        programme.vertex[j] = unless_cancelled(moved, abs(programme.vertex[j]))
    for i in range(size):
        along, dual = programme.along[i], programme.dual[i]
        if i != leaving and along != 0:
            programme.dual[i] = max(unless_cancelled(dual - step * along, dual), 0.0)
            for j in range(size):
                moved = edges[i, j] - along * edges[leaving, j]
                edges[i, j] = unless_cancelled(moved, abs(edges[i, j]))
    programme.active[leaving], programme.dual[leaving] = row, step
