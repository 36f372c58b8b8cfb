"""Where a box is split. Speed depends on this, and no bound does."""

from math import sqrt

import numpy as np

from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.general.kernel.records import LOWER, NONE, UPPER, Piece, Progress, Scratch

_BELOW_ZERO = 16  # a side that starts at 0 is measured from one part in so many below
_UNDER_THE_KNEE = 1e-3  # a power matters on a logarithmic scale down to this SNR
_FOR_WIDTH_ALONE = 0.05  # the share of a box's excess that is put down to each side's width


@compiled
def middle_of(piece: Piece, known: Progress, scratch: Scratch, j: int) -> float:
    low, high = scratch.low[j], scratch.high[j]
    if j >= piece.powers:
        return (low + high) / 2
    origin = min(high / _BELOW_ZERO, known.knee[j])
    return min(max(sqrt(low + origin) * sqrt(high + origin) - origin, low), high)


@compiled
def focus_on_middle(piece: Piece, known: Progress, scratch: Scratch) -> None:
    for j in range(piece.variables):
        width = scratch.high[j] - scratch.low[j]
        offset = middle_of(piece, known, scratch, j) - scratch.low[j]
        scratch.focus[j] = offset / width if width > 0 else 0.0


@compiled
def score_sides(piece: Piece, known: Progress, scratch: Scratch) -> None:
    """How much the constraints that bind, and the cost, change along each side."""
    programme, cost = scratch.programme, scratch.nodes[piece.cost_entry]
    for j in range(piece.variables):
        scratch.score[j] = known.level * abs(cost.plane[LOWER, j])
    for row in range(programme.count):
        if programme.multiplier[row] > 0:
            capacity = scratch.nodes[piece.limit_entry[scratch.row_limit[row]]]
            for j in range(piece.variables):
                change = abs(capacity.plane[UPPER, j]) + abs(capacity.plane[LOWER, j])
                scratch.score[j] += programme.multiplier[row] * change


@compiled
def side_to_split(piece: Piece, known: Progress, scratch: Scratch, excess: float) -> int:
    """A plane's error is about its change times the side's spread. NONE if no side has room."""
    chosen, highest = NONE, 0.0
    for j in range(piece.variables):
        low, high = scratch.low[j], scratch.high[j]
        if not low < middle_of(piece, known, scratch, j) < high:
            continue
        if j < piece.powers:
            spread = (high - low) / (high + _UNDER_THE_KNEE * known.knee[j])
        else:  # a formula may be steep at either end of its range
            to_an_end = min(high - piece.low[j], piece.high[j] - low)
            spread = (high - low) / (to_an_end + 1e-6 * (piece.high[j] - piece.low[j]))
        score = spread
        if excess < np.inf:
            score *= scratch.score[j] + _FOR_WIDTH_ALONE * excess
        if chosen == NONE or score > highest:
            chosen, highest = j, score
    return chosen
