"""Where to split a box: at the variable with the highest score, its part in the bound's error.

These rules of thumb affect the work, never the truth of a bound. Their numbers come from trials.
The `score_…` functions change `score`, `origin` and `focus` of the scratch.
"""

from math import sqrt

import numpy as np

from mwrc.model.regions import AMPLIFIES
from mwrc.model.sinrs import ADDED_NOISE, ONE, POWERS, RELAY
from mwrc.solvers.asymmetric.kernel.arithmetic import dot, log1p
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.constraints import (
    is_concave,
    noise_at,
    quantization_loss,
    received,
    summed_rate,
)
from mwrc.solvers.asymmetric.kernel.records import (
    ACTIVE,
    NO_CONSTRAINT,
    RATES,
    SIZE,
    Box,
    Coefficients,
    Relaxation,
    Scratch,
    Subproblem,
)
from mwrc.solvers.asymmetric.kernel.simplex import multiplier

_WIDEST_SPAN = 1e8  # of the added noise, highest over lowest
_IDLE_IMPORTANCE = 0.5  # a constraint that does not bind yet may do so after the split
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
def _noise_slope(constraint: Coefficients, box: Box, j: int) -> float:
    """In the middle of the box. These slopes times the sides add up to the noise's range."""
    slope = constraint.noise[j]
    if constraint.has_product and j < POWERS:
        slope += constraint.noise_times_v[j] * (box.low[ADDED_NOISE] + box.high[ADDED_NOISE]) / 2
    elif constraint.has_product and j == ADDED_NOISE:
        for power in range(POWERS):
            slope += constraint.noise_times_v[power] * (box.low[power] + box.high[power]) / 2
    return slope


@compiled
def score_by_relaxation(subproblem: Subproblem, box: Box, scratch: Scratch) -> float:
    """Share out the rate that the relaxation overstates at its optimum. Returns the top share.

    It also changes the `importance` of each relaxation.
    """
    x = scratch.x
    for j in range(SIZE):
        scratch.score[j], scratch.origin[j], scratch.focus[j] = 0.0, 0.0, x[j]
    for place in range(subproblem.count):
        scratch.relaxations[place].importance = _IDLE_IMPORTANCE
    for i in range(ACTIVE):
        if box.cut_for[i] != NO_CONSTRAINT:
            scratch.relaxations[box.cut_for[i]].importance += multiplier(box, i)

    rate_per_relay_power = subproblem.price[RELAY] * scratch.best.ratio / 2
    for place in range(subproblem.count):
        constraint, relaxation = subproblem.constraints[place], scratch.relaxations[place]
        if is_concave(constraint) or relaxation.loudest <= relaxation.quietest:
            continue  # its cuts are exact
        claimed = summed_rate(constraint, x)
        if constraint.has_loss:
            claimed += quantization_loss(subproblem, x)
        claimed = min(claimed, relaxation.capacity)
        if claimed > 0:
            signal = relaxation.signal
            noise = noise_at(constraint, x) if constraint.has_product else relaxation.noise
            error = relaxation.importance * (claimed - log1p(signal / noise))
            _share_out(constraint, relaxation, box, scratch, error)
            if constraint.noise[RELAY] > 0:
                harm = constraint.noise[RELAY] * signal / (noise * (signal + noise))
                rate_per_relay_power += relaxation.importance * harm / 2

    if subproblem.equal_rates:  # the common rate narrows all three powers at once
        for k in range(3):
            if _spread(box, RATES) > _spread(box, k) / _PREFER_RATE:
                _add_score(scratch, RATES, scratch.score[k], -box.high[RATES])
                scratch.score[k] = 0.0
    if subproblem.relay == AMPLIFIES:  # the vertex has less power than its v needs
        missing_power = received(subproblem, x) / x[ADDED_NOISE] - x[RELAY]
        span = (box.high[ADDED_NOISE] / box.low[ADDED_NOISE]) ** _PREFER_NOISE
        side = RELAY if box.high[RELAY] / box.low[RELAY] > span else ADDED_NOISE
        _add_score(scratch, side, missing_power * rate_per_relay_power, 0.0)
    return scratch.score[branching_variable(scratch)]


@compiled
def _share_out(
    constraint: Coefficients, relaxation: Relaxation, box: Box, scratch: Scratch, error: float
) -> None:
    """Among the variables, by their parts in the range of the noise, or in that of the signal."""
    signal_width = relaxation.strongest - relaxation.weakest
    noise_width = relaxation.loudest - relaxation.quietest
    # At low SINR the error is the product of the two widths, so both have to shrink.
    low_sinr_width = _LOW_SINR * noise_width * (relaxation.strongest / relaxation.loudest)
    if low_sinr_width < signal_width < noise_width:
        for j in range(POWERS):
            if constraint.signal[j] > 0:
                part = constraint.signal[j] * (box.high[j] - box.low[j]) / signal_width
                _add_score(scratch, j, error * part, -box.high[j])
        return
    error_per_noise = error / noise_width
    for j in range(ADDED_NOISE + 1):
        slope = _noise_slope(constraint, box, j)
        if slope > 0:
            origin = box.low[j] - relaxation.quietest / slope  # where the noise would be 0
            _add_score(scratch, j, error_per_noise * slope * (box.high[j] - box.low[j]), origin)


@compiled
def score_by_corners(subproblem: Subproblem, box: Box, scratch: Scratch) -> None:
    """The same for the bound from the corners, which needs no linear programme."""
    cost = dot(subproblem.price, box.low)
    for j in range(SIZE):
        scratch.score[j] = 0.0
    for place in range(subproblem.count):
        constraint, relaxation = subproblem.constraints[place], scratch.relaxations[place]
        if relaxation.strongest > 0:
            rate = log1p(relaxation.strongest / relaxation.quietest)
            weight = 1.0 if constraint.in_downlink_phase else rate / (scratch.best.ratio * cost)
            weight = min(weight, 1.0)
            for j in range(POWERS):
                scratch.score[j] += weight * constraint.signal[j] / relaxation.strongest
            for j in range(ONE):
                scratch.score[j] += weight * _noise_slope(constraint, box, j) / relaxation.loudest
    for j in range(ONE):
        low, high = box.low[j], box.high[j]
        scratch.score[j] = (scratch.score[j] + subproblem.price[j] / cost) * (high - low)
        origin = 0.0 if low > 0 else -high / _BELOW_ZERO
        scratch.origin[j] = origin
        scratch.focus[j] = origin + sqrt(low - origin) * sqrt(high - origin)
    if is_ill_conditioned(box):
        scratch.score[ADDED_NOISE] = np.inf


@compiled
def branching_variable(scratch: Scratch) -> int:
    side, highest = 0, scratch.score[0]
    for j in range(1, SIZE):
        if scratch.score[j] > highest:
            side, highest = j, scratch.score[j]
    return side


@compiled
def split(box: Box, scratch: Scratch) -> tuple[int, float]:
    """The branching variable, and a place between its middle and its focus."""
    side = branching_variable(scratch)
    origin, low, high = scratch.origin[side], box.low[side], box.high[side]
    middle = sqrt(low - origin) * sqrt(high - origin)
    place = origin + sqrt(middle) * sqrt(scratch.focus[side] - origin)
    return side, place if low < place < high else (low + high) / 2
