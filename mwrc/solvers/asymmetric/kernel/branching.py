"""Where to split a box: at the variable with the highest score, its part in the bound's error.

These rules of thumb affect the work, never the truth of a bound. Their numbers come from trials.
"""

from math import sqrt

import numpy as np

from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, RELAY
from mwrc.solvers.asymmetric.kernel.arithmetic import dot, log1p
from mwrc.solvers.asymmetric.kernel.boxes import received, signal_and_noise, summed_rate
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.records import ACTIVE, RATES, SIZE, Box, Branch, Scratch
from mwrc.solvers.asymmetric.kernel.simplex import multiplier

_WIDEST_SPAN = 1e8  # of the added noise, highest over lowest
_IDLE_IMPORTANCE = 0.5  # a limit that does not bind yet may do so after the split
_LOW_SINR = 16  # an SINR is low at one part in so many
_PREFER_RATE = 8  # split the common rate, unless a power's range is this much wider
_PREFER_NOISE = 6  # split v, unless the relay's power spans so many times the decades
_BELOW_ZERO = 8  # a side that starts at 0 has its origin one part in so many below


@compiled
def is_ill_conditioned(box: Box) -> bool:
    """Whether the box spans so many decades that pivots in it would lose their digits."""
    return box.high[ADDED_NOISE] > _WIDEST_SPAN * box.low[ADDED_NOISE]


@compiled
def _spread(box: Box, side: int) -> float:
    return 1 - box.low[side] / box.high[side]


@compiled
def _add_score(scratch: Scratch, side: int, error: float, origin: float) -> None:
    if error > scratch.score[side]:
        scratch.origin[side] = origin
    scratch.score[side] += max(error, 0.0)


@compiled
def score_by_relaxation(branch: Branch, box: Box, scratch: Scratch) -> float:
    """Share out the rate that the relaxation overstates at its optimum. Returns the top share."""
    for j in range(SIZE):
        scratch.score[j], scratch.origin[j] = 0.0, 0.0
    for limit in range(branch.limits):
        scratch.importance[limit] = _IDLE_IMPORTANCE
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
        in_signal = _LOW_SINR * noise_width * (strongest / loudest) < signal_width < noise_width
        error /= signal_width if in_signal else noise_width
        for j in range(ONE):
            weight = branch.signal[limit, j] if in_signal else branch.noise[limit, j]
            if weight > 0:
                origin = -box.high[j] if in_signal else box.low[j] - quietest / weight
                _add_score(scratch, j, error * weight * (box.high[j] - box.low[j]), origin)
    if branch.equal_rates:  # the common rate narrows all three powers at once
        for k in range(3):
            if _spread(box, RATES) > _spread(box, k) / _PREFER_RATE:
                _add_score(scratch, RATES, scratch.score[k], -box.high[RATES])
                scratch.score[k] = 0.0
    if branch.relay == AMPLIFIES:
        missing_power = received(branch, scratch.x) / scratch.x[ADDED_NOISE] - scratch.x[RELAY]
        span = (box.high[ADDED_NOISE] / box.low[ADDED_NOISE]) ** _PREFER_NOISE
        side = RELAY if box.high[RELAY] / box.low[RELAY] > span else ADDED_NOISE
        _add_score(scratch, side, missing_power * branch.price[RELAY] * scratch.best.ratio / 2, 0.0)
    return scratch.score[branching_variable(scratch)]


@compiled
def score_by_corners(branch: Branch, box: Box, scratch: Scratch) -> None:
    """The same for the bound from the corners, which needs no linear programme."""
    cost = dot(branch.price, box.low)
    scratch.score[RATES] = 0.0
    for j in range(ONE):
        low, high = box.low[j], box.high[j]
        change = branch.price[j] / cost
        for limit in range(branch.limits):
            strongest = scratch.signal_range[limit, 1]
            if strongest > 0:
                rate = log1p(strongest / scratch.noise_range[limit, 0])
                weight = min(rate / (scratch.best.ratio * cost), 1.0)
                change += weight * branch.signal[limit, j] / strongest
                change += weight * branch.noise[limit, j] / scratch.noise_range[limit, 1]
        scratch.score[j] = change * (high - low)
        scratch.origin[j] = origin = 0.0 if low > 0 else -high / _BELOW_ZERO
        scratch.x[j] = origin + sqrt(low - origin) * sqrt(high - origin)
    if is_ill_conditioned(box):
        scratch.score[ADDED_NOISE] = np.inf


@compiled
def branching_variable(scratch: Scratch) -> int:
    side = 0
    for j in range(1, SIZE):
        if scratch.score[j] > scratch.score[side]:
            side = j
    return side


@compiled
def split(box: Box, scratch: Scratch) -> tuple[int, float]:
    """The branching variable, and a place between its middle and `scratch.x`."""
    side = branching_variable(scratch)
    origin, low, high = scratch.origin[side], box.low[side], box.high[side]
    middle = sqrt(low - origin) * sqrt(high - origin)
    place = origin + sqrt(middle) * sqrt(scratch.x[side] - origin)
    return side, place if low < place < high else (low + high) / 2
