"""Feasible points. Each is judged by the limits themselves, whatever proposed it."""

from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, QUANTIZES, RELAY
from mwrc.solvers.asymmetric.kernel import boxes
from mwrc.solvers.asymmetric.kernel.arithmetic import dot, log1p
from mwrc.solvers.asymmetric.kernel.boxes import received, signal_and_noise
from mwrc.solvers.asymmetric.kernel.records import Record, compiled

# A floor is met if it is within this factor of the capacity. Boxes are cut with less room, so that
# what cannot be ruled out counts as feasible.
_ROUNDING = 1 + 4e-12


@compiled
def try_spending(branch: Record, choice: int, scratch: Record, cost: float) -> None:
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
def try_point(branch: Record, choice: int, scratch: Record) -> None:
    """Mend `scratch.x`, and keep it if it meets the floors and is the best so far."""
    z, best = scratch.trial, scratch.best
    for j in range(6):
        z[j] = scratch.x[j]
    toll = 0.0
    if branch.relay == QUANTIZES:
        # The margin is room for rates that are below the toll's rounding error.
        least = (1 + 1e-10) / branch.weakest_downlink
        z[ADDED_NOISE] = max(z[ADDED_NOISE], least, boxes.least_quantization(branch, 1.0))
        z[RELAY] = max(z[RELAY], least / z[ADDED_NOISE])
        toll = log1p(1 / z[ADDED_NOISE])
    if boxes.least_rate(branch) > 0:
        _raise_to_floors(branch, z)
    if branch.relay == AMPLIFIES:
        if branch.price[RELAY] > 0:
            z[RELAY] = min(received(branch, z) / z[ADDED_NOISE], 1.0)
        z[ADDED_NOISE] = received(branch, z) / z[RELAY]
    boxes.clear_slots(scratch)
    for limit in range(branch.limits):
        signal, noise = signal_and_noise(branch, limit, z)
        capacity, paid = log1p(signal / noise), toll * branch.pays_for_quantizing[limit]
        if not capacity * _ROUNDING >= branch.floor_sum[limit] + paid:
            return
        boxes.fill_slot(branch, scratch, limit, capacity - paid)
    ratio = boxes.sum_rate(branch, scratch) / dot(branch.price, z)
    if ratio > best.ratio:
        best.found, best.ratio, best.choice = True, ratio, choice
        for j in range(6):
            best.z[j] = z[j]


@compiled
def _raise_to_floors(branch: Record, z: Record) -> None:
    """Give each limit the signal that its floors need, as far as the powers allow."""
    for limit in range(branch.limits):
        if branch.floor_sum[limit] > 0:
            signal, noise = signal_and_noise(branch, limit, z)
            sinr = boxes.with_toll(branch, limit, branch.floor_sinr[limit], z[ADDED_NOISE])
            missing = sinr * noise - signal
            for j in range(RELAY + 1):
                if missing > 0 and branch.signal[limit, j] > 0:
                    rise = min(missing / branch.signal[limit, j], 1 - z[j])
                    z[j] += rise
                    missing -= rise * branch.signal[limit, j]
