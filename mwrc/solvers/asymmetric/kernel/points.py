"""Feasible points. Each is judged by the limits themselves, whatever proposed it."""

from mwrc.model.arrays import Floats
from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, POINT, QUANTIZES, RELAY
from mwrc.solvers.asymmetric.kernel import boxes
from mwrc.solvers.asymmetric.kernel.arithmetic import dot, log1p
from mwrc.solvers.asymmetric.kernel.boxes import received, signal_and_noise
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.records import Branch, Scratch

# A floor is met if it is within this factor of the capacity. Boxes are cut with less room, so that
# what cannot be ruled out counts as feasible.
_ROUNDING = 1 + 4e-12
_GOOD_ENOUGH = 0.1  # a point that beats a given start may miss the best by this share of its lead
_ABOVE_LOSS = 1 + 1e-10  # room for rates below the rounding error of the quantisation loss


@compiled
def try_spending(branch: Branch, choice: int, scratch: Scratch, cost: float) -> None:
    """Try the point where each node spends `cost`, or reaches its limit."""
    z = scratch.x
    for j in range(RELAY + 1):
        z[j] = min(cost / branch.price[j], 1.0) if j == RELAY or branch.uplink_max[j] > 0 else 0.0
    z[ADDED_NOISE], z[ONE] = 0.0, 1.0
    if branch.relay == AMPLIFIES:
        z[ADDED_NOISE] = received(branch, z) / z[RELAY]
    elif branch.relay == QUANTIZES:
        if boxes.is_constrained(branch):  # the least Q is the best for the weakest uplink
            try_point(branch, choice, scratch)
        z[ADDED_NOISE] = (1 + received(branch, z)) / (branch.weakest_downlink * z[RELAY])
    try_point(branch, choice, scratch)


@compiled
def try_point(branch: Branch, choice: int, scratch: Scratch) -> None:
    """Repair `scratch.x`, and keep it if it meets the floors and is the best so far."""
    z, best = scratch.trial, scratch.best
    for j in range(POINT):
        z[j] = scratch.x[j]
    if branch.relay == QUANTIZES:
        least = _ABOVE_LOSS / branch.weakest_downlink
        z[ADDED_NOISE] = max(z[ADDED_NOISE], least, boxes.least_quantization(branch, 1.0))
        z[RELAY] = max(z[RELAY], least / z[ADDED_NOISE])
    if boxes.least_rate(branch) > 0:
        _raise_to_floors(branch, z)
    if branch.relay == AMPLIFIES:
        if branch.price[RELAY] > 0:
            z[RELAY] = min(received(branch, z) / z[ADDED_NOISE], 1.0)
        z[ADDED_NOISE] = received(branch, z) / z[RELAY]
    loss = boxes.quantization_loss(branch, z)
    boxes.clear_capacities(scratch)
    for limit in range(branch.limits):
        signal, noise = signal_and_noise(branch, limit, z)
        capacity, paid = log1p(signal / noise), loss * branch.pays_for_quantizing[limit]
        if not capacity * _ROUNDING >= branch.floor_sum[limit] + paid:
            return
        boxes.limit_capacity(branch, scratch, limit, capacity - paid)
    ratio = boxes.sum_rate(branch, scratch) / dot(branch.price, z)
    if ratio > best.ratio:
        best.found, best.ratio, best.point.choice = True, ratio, choice
        if best.start:
            best.rtol = max(best.rtol, _GOOD_ENOUGH * (ratio / best.start - 1))
        for j in range(POINT):
            best.point.z[j] = z[j]
        for k in range(3):
            best.point.rates[k] = scratch.rates[k]


@compiled
def _raise_to_floors(branch: Branch, z: Floats) -> None:
    """Give each limit the signal that its floors need, as far as the powers allow."""
    for limit in range(branch.limits):
        if branch.floor_sum[limit] > 0:
            signal, noise = signal_and_noise(branch, limit, z)
            sinr = boxes.sinr_with_loss(branch, limit, branch.floor_sinr[limit], z[ADDED_NOISE])
            missing = sinr * noise - signal
            for j in range(RELAY + 1):
                if missing > 0 and branch.signal[limit, j] > 0:
                    rise = min(missing / branch.signal[limit, j], 1 - z[j])
                    z[j] += rise
                    missing -= rise * branch.signal[limit, j]
