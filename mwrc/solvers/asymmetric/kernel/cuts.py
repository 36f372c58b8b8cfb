"""Linear inequalities that hold throughout a box. Each function writes one to `scratch.row`.

log(1 + signal/noise) is concave in the signal and convex in the noise. So for any slope, its
highest excess over slope·signal is convex in the noise and lies below its secant. The best slope
gives the concave envelope, whose error is quadratic in the width of the noise's range.
"""

from math import expm1

import numpy as np

from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, POINT, RELAY
from mwrc.solvers.asymmetric.kernel.arithmetic import ROUND_DOWN, ROUND_UP, log1p
from mwrc.solvers.asymmetric.kernel.boxes import is_constrained, received, signal_and_noise
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.records import RATES, SIZE, Box, Branch, Scratch
from mwrc.solvers.asymmetric.kernel.simplex import value

_TOLERANCE = 1e-11  # a smaller relative violation gets no cut
_NEAR_ZERO = 1e-3  # the share of its upper end by which a side that starts at 0 is measured


@compiled
def _clear_row(scratch: Scratch, limit: int) -> None:
    scratch.limit_of_row = limit
    for j in range(SIZE):
        scratch.row[j] = 0.0


@compiled
def cut_to_box(branch: Branch, box: Box, scratch: Scratch) -> bool:
    """The side of the box that the vertex violates most; else, that no rate is above the next."""
    scale = box.vertex[ONE]
    worst, place, sign, level = _TOLERANCE, -1, 0.0, 0.0
    for j in range(SIZE):
        at, low, high = box.vertex[j], box.low[j], box.high[j]
        if at > high * scale:
            violation = (at - high * scale) / (abs(at) + abs(high * scale))
            if violation > worst:
                worst, place, sign, level = violation, j, 1.0, high
        elif at < low * scale:
            size = abs(at) + (low if low > 0 else _NEAR_ZERO * high) * abs(scale)
            violation = (low * scale - at) / size
            if violation > worst:
                worst, place, sign, level = violation, j, -1.0, low
    if place >= 0:
        _clear_row(scratch, -1)
        scratch.row[place], scratch.row[ONE] = sign, -sign * level
        return True
    for k in range(3 if branch.equal_rates else 0):
        this, following = RATES + k, RATES + (k + 1) % 3
        if box.vertex[this] - box.vertex[following] > _TOLERANCE * value(box):
            _clear_row(scratch, -1)
            scratch.row[this], scratch.row[following] = 1.0, -1.0
            return True
    return False


@compiled
def cut_to_floor(branch: Branch, scratch: Scratch) -> bool:
    """The floor that `scratch.x` misses most, if any.

    signal >= floor_sinr·noise is linear, so this cut is exact however wide the box is, and a vertex
    that passes it meets the floor.
    """
    worst, most = -1, 1 + 8 * _TOLERANCE
    for limit in range(branch.limits):
        if branch.floor_sum[limit] > 0 and not branch.pays_for_quantizing[limit]:
            signal, noise = signal_and_noise(branch, limit, scratch.x)
            if branch.floor_sinr[limit] * noise > most * signal:
                worst, most = limit, branch.floor_sinr[limit] * noise / signal
    if worst >= 0:
        _cut_to_product(branch, scratch, worst, 0, scratch.sinr_range[worst, 0])
    return worst >= 0


@compiled
def _product_bound(branch: Branch, scratch: Scratch, limit: int) -> tuple[int, float, float]:
    """The lower of McCormick's two bounds from sinr·noise <= signal.

    Returns the end of the ranges that it uses, the SINR for a tangent, and the rate that it allows.
    """
    signal, noise = signal_and_noise(branch, limit, scratch.x)
    best_end, allowed = 0, np.inf
    for end in range(2 if branch.equal_rates else 1):
        sinr = scratch.sinr_range[limit, end]
        sinr += (signal - sinr * noise) / scratch.noise_range[limit, end]
        if sinr < allowed:
            best_end, allowed = end, sinr
    at = max(allowed, scratch.sinr_range[limit, 0])
    return best_end, at, log1p(at) + (allowed - at) / (1 + at)


@compiled
def _cut_to_product(branch: Branch, scratch: Scratch, limit: int, end: int, at: float) -> None:
    sinr, scale = scratch.sinr_range[limit, end], 1 / (scratch.noise_range[limit, end] * (1 + at))
    scratch.limit_of_row = limit
    for j in range(RATES):
        scratch.row[j] = (sinr * branch.noise[limit, j] - branch.signal[limit, j]) * scale
    for k in range(3):
        scratch.row[RATES + k] = branch.summed[limit, k]
    scratch.row[ONE] -= log1p(at) * ROUND_UP + (sinr * ROUND_UP - at) / (1 + at)


@compiled
def cut_to_amplifier(branch: Branch, box: Box, scratch: Scratch) -> bool:
    """McCormick's two planes for received <= p·v, if `scratch.x` violates one."""
    if branch.relay != AMPLIFIES:
        return False
    z, v, low, high = scratch.x, ADDED_NOISE, box.low, box.high
    p_corner, v_corner = high[RELAY], low[v]
    if (high[RELAY] - z[RELAY]) * (z[v] - low[v]) > (z[RELAY] - low[RELAY]) * (high[v] - z[v]):
        p_corner, v_corner = low[RELAY], high[v]
    plane = p_corner * z[v] + (z[RELAY] - p_corner) * v_corner
    if received(branch, z) <= plane + _TOLERANCE * (p_corner * z[v] + z[RELAY] * v_corner):
        return False
    _clear_row(scratch, -1)
    for k in range(3):
        scratch.row[k] = branch.uplink_max[k]
    scratch.row[RELAY], scratch.row[v] = -v_corner, -p_corner
    scratch.row[ONE] = 1 + p_corner * v_corner
    return True


@compiled
def cut_to_power_split(branch: Branch, box: Box, scratch: Scratch) -> float:
    """An amplifier's power p is 1/v for its own noise, and SINR·(1/v + 1/downlink) for each user.

    The other cuts imply this only in narrow boxes, yet at low SINR it is nearly the whole problem.
    Returns roughly the sum rate by which `scratch.x` violates it.
    """
    _clear_row(scratch, -1)
    v, needed, slope = scratch.x[ADDED_NOISE], 0.0, 0.0
    for k in range(3):
        if branch.onward_max[k] > 0:
            rate = scratch.x[RATES + k]
            sinr, weight = expm1(rate), 1 / box.high[ADDED_NOISE] + 1 / branch.onward_max[k]
            scratch.row[RATES + k] = weight * (1 + sinr)
            needed += weight * sinr
            slope += scratch.row[RATES + k] * rate
    scratch.row[RELAY], scratch.row[ADDED_NOISE] = -1.0, -1 / (v * v)
    scratch.row[ONE] = (2 / v + needed) * ROUND_DOWN - slope
    excess = needed + 1 / v - scratch.x[RELAY]
    if excess <= _TOLERANCE * scratch.x[RELAY] or slope == 0:
        return 0.0
    return min(excess / slope, 1.0) * value(box) / box.vertex[ONE]


@compiled
def cut_to_broadcast(branch: Branch, scratch: Scratch) -> float:
    """The same if all receivers use IAN. That power is convex, so it holds in any box.

    It is at least e^(sum rate)/v plus the power of a degraded broadcast channel: for each step up
    to the next 1/downlink, that step times the SINR for the sum of the rates from there on.
    """
    _clear_row(scratch, -1)
    x, row, v = scratch.x, scratch.row, scratch.x[ADDED_NOISE]
    rate = total = x[RATES] + x[RATES + 1] + x[RATES + 2]
    sinr, below = expm1(rate), 0.0
    needed = slope = (1 + sinr) / v
    row[RELAY], row[ADDED_NOISE], rise = -1.0, -slope / v, slope * rate
    for place in range(3):
        k = branch.by_onward[place]
        if branch.onward_max[k] > 0:
            step, below = 1 / branch.onward_max[k] - below, 1 / branch.onward_max[k]
            needed, slope = needed + step * sinr, slope + step * (1 + sinr)
            row[RATES + k], rise = slope, rise + step * (1 + sinr) * rate
            if x[RATES + k] > 0 and place < 2:
                rate = max(rate - x[RATES + k], 0.0)
                sinr = expm1(rate)
    row[ONE] = (needed - row[ADDED_NOISE] * v) * ROUND_DOWN - rise
    excess = needed - x[RELAY]
    return min(excess / rise, 1.0) * total if excess > _TOLERANCE * x[RELAY] and rise else 0.0


@compiled
def _envelope(branch: Branch, scratch: Scratch, limit: int) -> float:
    """The concave envelope at `scratch.x`. Records its slope in the signal.

    It mixes a point at the lowest noise with one at the highest, and shares the signal between
    the two by water-filling.
    """
    signal, noise = signal_and_noise(branch, limit, scratch.x)
    weakest, strongest = scratch.signal_range[limit, 0], scratch.signal_range[limit, 1]
    quietest, loudest = scratch.noise_range[limit, 0], scratch.noise_range[limit, 1]
    width = loudest - quietest
    if signal == 0 or noise <= quietest or noise >= loudest:
        scratch.slope[limit] = 1 / (signal + noise if signal > 0 else quietest)
        return log1p(signal / noise)
    quiet_share, loud_share = (loudest - noise) / width, (noise - quietest) / width
    quiet = min(signal + loud_share * width, weakest + (signal - weakest) / quiet_share, strongest)
    loud = max(signal - quiet_share * width, strongest - (strongest - signal) / loud_share, weakest)
    scratch.slope[limit] = 1 / (quiet + quietest if quiet < strongest else loud + loudest)
    return quiet_share * log1p(quiet / quietest) + loud_share * log1p(loud / loudest)


@compiled
def _has_product(branch: Branch, scratch: Scratch, limit: int) -> bool:
    return is_constrained(branch) and scratch.noise_range[limit, 1] > scratch.noise_range[limit, 0]


@compiled
def relaxed_capacity(branch: Branch, scratch: Scratch, limit: int) -> float:
    """The most that the cuts of a limit can allow at `scratch.x`, without the quantisation loss."""
    capacity = _envelope(branch, scratch, limit)
    if _has_product(branch, scratch, limit):
        capacity = min(capacity, _product_bound(branch, scratch, limit)[2])
    scratch.relaxed[limit] = capacity
    return capacity


@compiled
def _excess(scratch: Scratch, limit: int, noise: float) -> float:
    """The most that log(1 + signal/noise) exceeds slope·signal by, over the signal's range."""
    slope, signals = scratch.slope[limit], scratch.signal_range[limit]
    signal = min(max(1 / slope - noise, signals[0]), signals[1])
    return log1p(signal / noise) * ROUND_UP - slope * signal


@compiled
def cut_to_limit(branch: Branch, scratch: Scratch, limit: int) -> None:
    """The tangent plane of the bound that `relaxed_capacity` last gave."""
    if _has_product(branch, scratch, limit):
        end, at, capacity = _product_bound(branch, scratch, limit)
        if capacity <= scratch.relaxed[limit]:
            _cut_to_product(branch, scratch, limit, end, at)
            return
    scratch.limit_of_row = limit
    quietest, loudest = scratch.noise_range[limit, 0], scratch.noise_range[limit, 1]
    at_quietest, secant = _excess(scratch, limit, quietest), 0.0
    if loudest > quietest * (1 + _TOLERANCE):
        secant = (_excess(scratch, limit, loudest) - at_quietest) / (loudest - quietest)
    for k in range(3):
        scratch.row[RATES + k] = branch.summed[limit, k]
    for j in range(POINT):
        rise = scratch.slope[limit] * branch.signal[limit, j] + secant * branch.noise[limit, j]
        scratch.row[j] = -rise
    scratch.row[ONE] -= at_quietest - secant * quietest
    if branch.pays_for_quantizing[limit]:  # log(1 + 1/Q) is convex, so above its tangent
        q = scratch.x[ADDED_NOISE]
        scratch.row[ADDED_NOISE] -= 1 / (q * (1 + q))
        scratch.row[ONE] += (log1p(1 / q) + 1 / (1 + q)) * ROUND_DOWN
