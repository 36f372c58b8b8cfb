"""Where to split a box. These choices affect the work, never the truth of a bound.

`scratch.doubt` holds each side's part in the bound's error. `scratch.origin` holds the value from
which that side is measured on a logarithmic scale.
"""

from math import sqrt

import numpy as np

from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, RELAY
from mwrc.solvers.asymmetric.kernel.arithmetic import dot, log1p
from mwrc.solvers.asymmetric.kernel.boxes import received, signal_and_noise, summed_rate
from mwrc.solvers.asymmetric.kernel.records import ACTIVE, RATES, SIZE, Record, compiled
from mwrc.solvers.asymmetric.kernel.simplex import multiplier


@compiled
def is_lopsided(box: Record) -> bool:
    """Whether the box spans so many decades that pivots in it would lose their digits."""
    return box.high[ADDED_NOISE] > 1e8 * box.low[ADDED_NOISE]


@compiled
def _spread(box: Record, side: int) -> float:
    return 1 - box.low[side] / box.high[side]


@compiled
def _blame(scratch: Record, side: int, error: float, origin: float) -> None:
    if error > scratch.doubt[side]:
        scratch.origin[side] = origin
    scratch.doubt[side] += max(error, 0.0)


@compiled
def doubt_in_relaxation(branch: Record, box: Record, scratch: Record) -> float:
    """Share out the rate that the relaxation overstates at its optimum. Returns the top share."""
    for j in range(SIZE):
        scratch.doubt[j], scratch.origin[j] = 0.0, 0.0
    for limit in range(branch.limits):
        scratch.importance[limit] = 0.5  # a limit that does not bind yet may do so after the split
    for i in range(ACTIVE):
        if box.limit_of[i] >= 0:
            scratch.importance[box.limit_of[i]] += multiplier(box, i)
    for limit in range(branch.limits):
        quietest, loudest = scratch.noise_range[limit, 0], scratch.noise_range[limit, 1]
        claimed = min(summed_rate(branch, scratch, limit), scratch.relaxed[limit])
        if not (loudest > quietest and claimed > 0):
            continue
        signal, noise = signal_and_noise(branch, limit, scratch.x)
        error = scratch.importance[limit] * (claimed - log1p(signal / noise))
        strongest = scratch.signal_range[limit, 1]
        signal_width, noise_width = strongest - scratch.signal_range[limit, 0], loudest - quietest
        # At low SINR the error is the product of the two widths, so both have to shrink.
        in_signal = 16 * noise_width * (strongest / loudest) < signal_width < noise_width
        error /= signal_width if in_signal else noise_width
        for j in range(5):
            weight = branch.signal[limit, j] if in_signal else branch.noise[limit, j]
            if weight > 0:
                origin = -box.high[j] if in_signal else box.low[j] - quietest / weight
                _blame(scratch, j, error * weight * (box.high[j] - box.low[j]), origin)
    if branch.equal_rates:  # the common rate narrows all three powers at once
        for k in range(3):
            if _spread(box, RATES) > _spread(box, k) / 8:
                _blame(scratch, RATES, scratch.doubt[k], -box.high[RATES])
                scratch.doubt[k] = 0.0
    if branch.relay == AMPLIFIES:
        unpaid = received(branch, scratch.x) / scratch.x[ADDED_NOISE] - scratch.x[RELAY]
        p_span, v_span = (
            box.high[RELAY] / box.low[RELAY],
            box.high[ADDED_NOISE] / box.low[ADDED_NOISE],
        )
        side = RELAY if p_span > v_span**6 else ADDED_NOISE
        _blame(scratch, side, unpaid * branch.price[RELAY] * scratch.best.ratio / 2, 0.0)
    return scratch.doubt[most_doubted(scratch)]


@compiled
def doubt_in_corners(branch: Record, box: Record, scratch: Record) -> None:
    """The same for the bound from the corners, which needs no linear programme."""
    cost = dot(branch.price, box.low)
    scratch.doubt[RATES] = 0.0
    for j in range(5):
        low, high = box.low[j], box.high[j]
        change = branch.price[j] / cost
        for limit in range(branch.limits):
            strongest = scratch.signal_range[limit, 1]
            if strongest > 0:
                rate = log1p(strongest / scratch.noise_range[limit, 0])
                weight = min(rate / (scratch.best.ratio * cost), 1.0)
                change += weight * branch.signal[limit, j] / strongest
                change += weight * branch.noise[limit, j] / scratch.noise_range[limit, 1]
        scratch.doubt[j] = change * (high - low)
        scratch.origin[j] = origin = 0.0 if low > 0 else -high / 8
        scratch.x[j] = origin + sqrt(low - origin) * sqrt(high - origin)
    if is_lopsided(box):
        scratch.doubt[ADDED_NOISE] = np.inf


@compiled
def most_doubted(scratch: Record) -> int:
    side = 0
    for j in range(1, SIZE):
        if scratch.doubt[j] > scratch.doubt[side]:
            side = j
    return side


@compiled
def split(box: Record, scratch: Record) -> tuple[int, float]:
    """The side in most doubt, and a place between its middle and `scratch.x`."""
    side = most_doubted(scratch)
    origin, low, high = scratch.origin[side], box.low[side], box.high[side]
    middle = sqrt(low - origin) * sqrt(high - origin)
    place = origin + sqrt(middle) * sqrt(scratch.x[side] - origin)
    return side, place if low < place < high else (low + high) / 2
