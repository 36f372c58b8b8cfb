"""The limits of a branch, and what they say at the corners of a box."""

from math import expm1

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, POINT, QUANTIZES, RELAY, SUBSETS
from mwrc.solvers.asymmetric.kernel.arithmetic import ROUND_UP, dot, log1p
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.asymmetric.kernel.records import RATES, Box, Branch, Scratch

_OUTWARD = 1 + 1e-12  # rounding must not cut off a point
_MAX_PASSES, _WORTH_A_PASS = 100, 1.5  # go on while a side shrinks by this factor


@compiled
def signal_and_noise(branch: Branch, limit: int, z: Floats) -> tuple[float, float]:
    signal, noise = 0.0, 0.0
    for j in range(POINT):
        signal += branch.signal[limit, j] * z[j]
        noise += branch.noise[limit, j] * z[j]
    return signal, noise


@compiled
def received(branch: Branch, z: Floats) -> float:
    """The power at the relay's antenna, over its noise."""
    gain = branch.uplink_max
    return 1 + gain[0] * z[0] + gain[1] * z[1] + gain[2] * z[2]


@compiled
def summed_rate(branch: Branch, scratch: Scratch, limit: int) -> float:
    total = 0.0
    for k in range(3):
        total += branch.summed[limit, k] * scratch.x[RATES + k]
    return total


@compiled
def clear_capacities(scratch: Scratch) -> None:
    for subset in range(SUBSETS):
        scratch.capacity[subset] = np.inf


@compiled
def limit_capacity(branch: Branch, scratch: Scratch, limit: int, capacity: float) -> None:
    subset, spare = branch.subset[limit], max(capacity - branch.floor_sum[limit], 0.0)
    scratch.capacity[subset] = min(scratch.capacity[subset], spare)


@compiled
def sum_rate(branch: Branch, scratch: Scratch) -> float:
    """The highest weighted sum of the rates. Leaves each user's highest in `capacity[:3]`."""
    capacity = scratch.capacity
    total = min(capacity[6], (capacity[3] + capacity[4] + capacity[5]) / 2)
    if branch.equal_rates:
        for k in range(3):
            total = min(total, 3 * capacity[k], 1.5 * capacity[3 + k])
        capacity[0] = capacity[1] = capacity[2] = total / 3
    else:
        for k in range(3):
            capacity[k] = min(capacity[k], capacity[3 + (k + 1) % 3], capacity[3 + (k + 2) % 3])
            total = min(total, capacity[k] + capacity[3 + k])
        total = min(total, capacity[0] + capacity[1] + capacity[2])
    total = _weighted_rates(branch, scratch) if branch.is_weighted else total + least_rate(branch)
    for k in range(3):
        capacity[k] += branch.floors[k]
    return total


@compiled_once
def _weighted_rates(branch: Branch, scratch: Scratch) -> float:
    """Serve the users i, j, k in the order of their weights, into `scratch.rates`.

    User i holds back only as far as both others gain what it gives up, and if they outweigh it.
    """
    weights, capacity, rates = branch.weights, scratch.capacity, scratch.rates
    i, j, k = (0, 1, 2) if weights[0] >= weights[1] else (1, 0, 2)
    if weights[k] > weights[j]:
        i, j, k = (k, i, j) if weights[k] > weights[i] else (i, k, j)
    together = capacity[6]
    for user in range(3):
        rates[user] = min(capacity[user], together) if weights[user] > 0 else 0.0
    jk = min(capacity[3 + i], rates[j] + rates[k])
    ik = min(capacity[3 + j], rates[i] + rates[k])
    ij = min(capacity[3 + k], rates[i] + rates[j])
    if weights[i] < weights[j] + weights[k]:
        enough = max(ij - rates[j], ik - rates[k], (ij + ik - jk) / 2, ij + ik - together, 0.0)
        rates[i] = min(rates[i], enough)
    left = together - rates[i]
    rates[j] = min(rates[j], capacity[3 + k] - rates[i], left)
    rates[k] = min(rates[k], capacity[3 + j] - rates[i], min(capacity[3 + i], left) - rates[j])
    total = 0.0
    for user in range(3):
        rates[user] += branch.floors[user]
        total += weights[user] * rates[user]
    return total


@compiled
def full_cost(branch: Branch) -> float:
    cost = branch.price[ONE]
    for j in range(RELAY + 1):
        cost += branch.price[j]
    return cost


@compiled
def least_rate(branch: Branch) -> float:
    """The sum of the floors."""
    return branch.floors[0] + branch.floors[1] + branch.floors[2]


@compiled
def is_constrained(branch: Branch) -> bool:
    """Whether the lowest rates of a box can be above 0."""
    return branch.equal_rates or least_rate(branch) > 0


@compiled
def quantization_loss(branch: Branch, z: Floats) -> float:
    """The rate that each downlink spends on describing the quantisation noise."""
    return log1p(1 / z[ADDED_NOISE]) if branch.relay == QUANTIZES else 0.0


@compiled
def sinr_with_loss(branch: Branch, limit: int, sinr: float, added_noise: float) -> float:
    """The signal/noise that carries as much as `sinr`, and the quantisation loss as well."""
    return sinr + (1 + sinr) / added_noise if branch.pays_for_quantizing[limit] else sinr


@compiled
def least_quantization(branch: Branch, relay_share: float) -> float:
    """The least Q at which every downlink carries its floors, and the quantisation loss."""
    least = 0.0
    for limit in range(branch.limits):
        if branch.pays_for_quantizing[limit]:
            sinr, downlink = branch.floor_sinr[limit], branch.signal[limit, RELAY] * relay_share
            least = max(least, (1 + sinr) / max(downlink * ROUND_UP - sinr, 0.0))
    return least


@compiled
def whole_box(branch: Branch, box: Box, choice: int, scratch: Scratch) -> None:
    """A box around every point that beats the best so far."""
    for j in range(POINT):
        box.low[j], box.high[j] = 0.0, 0.0
    for k in range(3):
        box.low[RATES + k], box.high[RATES + k] = branch.floors[k], np.inf
        box.weights[k] = branch.weights[k]
        box.high[k] = 1.0 if branch.uplink_max[k] > 0 else 0.0
    box.high[RELAY] = box.low[ONE] = box.high[ONE] = 1.0
    if branch.price[RELAY] == 0:
        box.low[RELAY] = 1.0
    elif branch.relay == AMPLIFIES:  # the SINRs add up to less than the best downlink's SNR
        rate = max(scratch.best.ratio * branch.price[ONE], least_rate(branch))
        box.low[RELAY] = rate / branch.strongest_downlink / _OUTWARD
    if branch.relay == AMPLIFIES or branch.relay == QUANTIZES:
        box.high[ADDED_NOISE] = np.inf
    for j in range(ONE if scratch.reach else 0):
        box.low[j] = max(box.low[j], scratch.near[j] / scratch.reach)
        box.high[j] = min(box.high[j], scratch.near[j] * scratch.reach)
    box.choice, box.has_basis = choice, 0


@compiled
def tighten(branch: Branch, box: Box, scratch: Scratch) -> float:
    """Cut off what cannot beat the best point. Returns a bound from the corners; 0 if empty."""
    low, high = box.low, box.high
    least_cost = dot(branch.price, low)
    for _ in range(_MAX_PASSES):
        if not _couple_added_noise(branch, box, scratch.best.ratio * least_cost):
            return 0.0
        if is_constrained(branch) and not _carry_lowest_rates(branch, box, scratch):
            return 0.0
        least_cost = dot(branch.price, low)
        rate = _highest_rate(branch, box, scratch)
        spare = rate / scratch.best.ratio * _OUTWARD - least_cost
        if spare < 0:
            return 0.0
        shrunk = False
        for j in range(RELAY + 1):
            if branch.price[j] * (high[j] - low[j]) > spare:
                shrunk |= branch.price[j] * (high[j] - low[j]) > _WORTH_A_PASS * spare
                high[j] = low[j] + spare / branch.price[j]
        if not shrunk:
            break
    return rate / least_cost


@compiled
def _couple_added_noise(branch: Branch, box: Box, needed_rate: float) -> bool:
    low, high, v = box.low, box.high, ADDED_NOISE
    least, most = received(branch, low) / _OUTWARD, received(branch, high) * _OUTWARD
    if branch.relay == AMPLIFIES:  # p·v = received
        low[v] = max(low[v], least / high[RELAY])
        high[v] = min(high[v], most / low[RELAY])
        low[RELAY] = max(low[RELAY], least / high[v])
        high[RELAY] = min(high[RELAY], most / low[v])
        spare = high[RELAY] * high[v] * _OUTWARD - least
        for k in range(3):
            if branch.uplink_max[k] * (high[k] - low[k]) > spare:
                high[k] = low[k] + spare / branch.uplink_max[k]
    elif branch.relay == QUANTIZES:  # p·Q·weakest downlink >= 1, and sum rate <= received/Q
        low[v] = max(low[v], least_quantization(branch, high[RELAY]))
        high[v] = min(high[v], (most - 1) / needed_rate)
        low[RELAY] = max(low[RELAY], 1 / (branch.weakest_downlink * high[v] * _OUTWARD))
    empty = False
    for j in range(ONE):
        empty |= low[j] > high[j]
    return not empty


@compiled
def _carry_lowest_rates(branch: Branch, box: Box, scratch: Scratch) -> bool:
    """Cut off where a limit's signal is too weak for the box's rates. False if it is everywhere."""
    low, high = box.low, box.high
    if branch.equal_rates:
        least = max(low[RATES], low[RATES + 1], low[RATES + 2])
        most = min(high[RATES], high[RATES + 1], high[RATES + 2])
        for j in range(RATES, RATES + 3):
            low[j], high[j] = least, most
    for end, rates in enumerate((low, high)):
        sinrs = expm1(rates[RATES]), expm1(rates[RATES + 1]), expm1(rates[RATES + 2])
        for limit in range(branch.limits):
            sinr = 0.0
            for k in range(3):
                if branch.summed[limit, k]:
                    sinr += sinrs[k] * (1 + sinr)
            scratch.sinr_range[limit, end] = sinr
    for limit in range(branch.limits):
        sinr = sinr_with_loss(branch, limit, scratch.sinr_range[limit, 0], high[ADDED_NOISE])
        spare = dot(branch.signal[limit], high) * _OUTWARD - sinr * dot(branch.noise[limit], low)
        if not spare >= 0:
            return False
        for j in range(ONE):
            signal, noise = branch.signal[limit, j], sinr * branch.noise[limit, j]
            if signal * (high[j] - low[j]) > spare:
                low[j] = high[j] - spare / signal
            elif noise * (high[j] - low[j]) > spare:
                high[j] = low[j] + spare / noise
    return True


@compiled
def _highest_rate(branch: Branch, box: Box, scratch: Scratch) -> float:
    """Also records the range of each limit's signal and noise, and lowers the highest rates."""
    loss = quantization_loss(branch, box.high)
    clear_capacities(scratch)
    for limit in range(branch.limits):
        weakest, quietest = signal_and_noise(branch, limit, box.low)
        strongest, loudest = signal_and_noise(branch, limit, box.high)
        scratch.signal_range[limit, 0], scratch.signal_range[limit, 1] = weakest, strongest
        scratch.noise_range[limit, 0], scratch.noise_range[limit, 1] = quietest, loudest
        capacity = log1p(strongest / quietest) * _OUTWARD
        limit_capacity(branch, scratch, limit, capacity - loss * branch.pays_for_quantizing[limit])
    for k in range(3):
        scratch.capacity[k] = min(scratch.capacity[k], box.high[RATES + k] - branch.floors[k])
    total = sum_rate(branch, scratch)
    for k in range(3):
        box.high[RATES + k] = scratch.capacity[k]
        if box.low[RATES + k] > scratch.capacity[k] * _OUTWARD:
            return 0.0
    return total
