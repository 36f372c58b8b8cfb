"""Feasible points. Each is judged by the constraints themselves, whatever proposed it.

The repairs here affect how soon a good point is found, never whether it is feasible. They change
`scratch.trial`, which they call z.
"""

from math import exp, expm1

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.regions import AMPLIFIES, QUANTIZES
from mwrc.model.sinrs import ADDED_NOISE, DOWNLINK_TIME, ONE, POINT, POWERS, RELAY
from mwrc.solvers.asymmetric.kernel import constraints, rates
from mwrc.solvers.asymmetric.kernel.arithmetic import dot, log1p
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.asymmetric.kernel.constraints import (
    capacity_at,
    duration_of,
    noise_at,
    received,
    relay_limit,
    signal_at,
)
from mwrc.solvers.asymmetric.kernel.records import (
    NO_CONSTRAINT,
    Coefficients,
    Scratch,
    Subproblem,
)

# A floor is met if it is within this factor of the capacity. Boxes are cut with less room, so that
# what cannot be ruled out counts as feasible.
_FLOOR_TOLERANCE = 1 + 4e-12
_GOOD_ENOUGH = 0.1  # a point that beats a given start may miss the best by this share of its lead
_ABOVE_LOSS = 1 + 1e-10  # room for rates below the rounding error of the quantisation loss
_MAX_STEPS, _OVERSHOOT, _LONGEST_STEP, _PROBE = 12, 1.5, 0.5, 1e-6  # see `_step_towards`


@compiled
def try_spending(subproblem: Subproblem, mode: int, scratch: Scratch, cost: float) -> None:
    """Try the point where each node spends `cost`, or reaches its limit. It changes as `try_point`.

    If any point of the subproblem carries data, this one does.
    """
    z = scratch.trial
    # The least Q is the best for the weakest uplink, and so for floors. Try that one first.
    tries_least_q = subproblem.relay == QUANTIZES and constraints.has_lowest_rates(subproblem)
    for attempt in range(0 if tries_least_q else 1, 2):
        for j in range(POWERS):
            can_send = j == RELAY or subproblem.uplink[j] > 0
            z[j] = min(cost / subproblem.price[j], 1.0) if can_send else 0.0
        z[ADDED_NOISE], z[ONE] = 0.0, 1.0
        z[DOWNLINK_TIME] = min(subproblem.most_downlink_time, 1.0)
        _keep_to_limits(subproblem, z)
        if subproblem.relay == AMPLIFIES:
            z[ADDED_NOISE] = received(subproblem, z) / z[RELAY]
        elif subproblem.relay == QUANTIZES and attempt == 1:
            z[ADDED_NOISE] = (1 + received(subproblem, z)) / _weakest_downlink(subproblem, z)
        try_point(subproblem, mode, scratch)


@compiled
def _weakest_downlink(subproblem: Subproblem, z: Floats) -> float:
    weakest = np.inf
    for place in range(subproblem.count):
        constraint = subproblem.constraints[place]
        if constraint.has_loss:
            weakest = min(weakest, signal_at(constraint, z) / noise_at(constraint, z))
    return weakest


@compiled_once
def try_point(subproblem: Subproblem, mode: int, scratch: Scratch) -> None:
    """Repair `scratch.trial`, and keep it if it meets the floors and is the best so far.

    Changes `scratch.best`, and the working space of `points` and `rates`.
    """
    z, best = scratch.trial, scratch.best
    _repair(subproblem, z)
    missed = _first_missed(subproblem, scratch)
    # The cuts hold other floors exactly, and then `_repair` is enough.
    if subproblem.has_products or subproblem.chooses_split:
        for _ in range(_MAX_STEPS):
            if missed == NO_CONSTRAINT or not _step_towards(subproblem, scratch, missed):
                break
            missed = _first_missed(subproblem, scratch)
    if missed != NO_CONSTRAINT:
        return
    duration = duration_of(z)
    ratio = rates.best_sum(subproblem, scratch, duration) / dot(subproblem.price, z)
    if ratio > best.ratio:
        best.found, best.ratio, best.point.mode = True, ratio, mode
        if best.start > 0:
            best.rtol = max(best.rtol, _GOOD_ENOUGH * (ratio / best.start - 1))
        for j in range(POINT):
            best.point.z[j] = z[j]
        for k in range(3):
            best.point.rates[k] = scratch.rates[k] / duration


@compiled
def _first_missed(subproblem: Subproblem, scratch: Scratch) -> int:
    """The first constraint whose floors z misses. If none, it changes `scratch.spare` to z's."""
    z = scratch.trial
    loss, duration = constraints.quantization_loss(subproblem, z), duration_of(z)
    rates.clear(subproblem, scratch)
    for place in range(subproblem.count):
        constraint = subproblem.constraints[place]
        capacity, paid = capacity_at(constraint, z), loss if constraint.has_loss else 0.0
        if not capacity * _FLOOR_TOLERANCE >= constraint.floor_sum * duration + paid:
            return place
        rates.restrict(scratch, constraint, capacity - paid, duration)
    return NO_CONSTRAINT


@compiled
def _repair(subproblem: Subproblem, z: Floats) -> None:
    """Meet what the relaxation left open: the relay's limit, its tie to v, the loss, the floors."""
    _keep_to_limits(subproblem, z)
    if subproblem.relay == QUANTIZES:  # the loss must fit at least at the relay's limit
        power, z[RELAY] = z[RELAY], relay_limit(subproblem, z)
        least = constraints.least_quantization(subproblem, z, z, _ABOVE_LOSS)
        z[ADDED_NOISE], z[RELAY] = max(z[ADDED_NOISE], least), power
    for place in range(subproblem.count):
        constraint = subproblem.constraints[place]
        if constraint.floor_sum > 0 or constraint.has_loss:
            _raise_signal(subproblem, constraint, z)
    if subproblem.relay == AMPLIFIES:
        if not subproblem.pins_relay:
            z[RELAY] = min(received(subproblem, z) / z[ADDED_NOISE], 1.0)
        z[ADDED_NOISE] = received(subproblem, z) / z[RELAY]


@compiled
def _keep_to_limits(subproblem: Subproblem, z: Floats) -> None:
    z[RELAY] = min(z[RELAY], relay_limit(subproblem, z))
    if subproblem.at_limits:
        z[RELAY] = relay_limit(subproblem, z)
        for k in range(3):
            z[k] = subproblem.sends[k]


@compiled
def _raise_signal(subproblem: Subproblem, constraint: Coefficients, z: Floats) -> None:
    """Give a constraint the signal that its floors and its loss need, within the power limits."""
    sinr, q = constraints.floor_sinr(subproblem, constraint, z), z[ADDED_NOISE]
    if constraint.has_loss:
        sinr = max(constraints.sinr_with_loss(sinr, q), _ABOVE_LOSS / q)
    if constraint.in_downlink_phase:
        sinr = expm1(log1p(sinr) / z[DOWNLINK_TIME])
    missing = sinr * noise_at(constraint, z) - signal_at(constraint, z)
    for j in range(POWERS):
        if missing > 0 and constraint.signal[j] > 0:
            # A part of each watt more turns into noise.
            own_noise = constraint.noise[j] + q * constraint.noise_times_v[j]
            gain = constraint.signal[j] - sinr * own_noise
            if gain > 0:
                limit = relay_limit(subproblem, z) if j == RELAY else 1.0
                raised = min(z[j] + missing / gain, limit)
                missing -= (raised - z[j]) * gain
                z[j] = raised


@compiled_once
def _step_towards(subproblem: Subproblem, scratch: Scratch, missed: int) -> bool:
    """Move z along the gradient of a constraint that it misses, a little past its boundary.

    Such steps, on one constraint after another, end inside any feasible set that has an inside
    nearby (the relaxation method of Agmon and Motzkin). They are taken in the logarithms of the
    entries, with differences as the gradient. False if the boundary is too far.
    """
    z, probe, gradient = scratch.trial, scratch.probe, scratch.gradient
    constraint = subproblem.constraints[missed]
    slack, squared_length = _slack(subproblem, constraint, z), 0.0
    for j in range(ONE):
        for entry in range(POINT):
            probe[entry] = z[entry]
        _scale(subproblem, probe, j, 1 - _PROBE)
        gradient[j] = (slack - _slack(subproblem, constraint, probe)) / _PROBE
        is_at_limit = j < POWERS and z[j] >= (relay_limit(subproblem, z) if j == RELAY else 1.0)
        if is_at_limit and gradient[j] > 0:
            gradient[j] = 0.0
        squared_length += gradient[j] * gradient[j]
    if not slack * slack < _LONGEST_STEP**2 * squared_length:
        return False
    for j in range(ONE):
        _scale(subproblem, z, j, exp(-_OVERSHOOT * slack * gradient[j] / squared_length))
    return True


@compiled_once
def _slack(subproblem: Subproblem, constraint: Coefficients, z: Floats) -> float:
    slack = capacity_at(constraint, z) - constraint.floor_sum * duration_of(z)
    if constraint.has_loss:
        slack -= constraints.quantization_loss(subproblem, z)
    return slack


@compiled_once
def _scale(subproblem: Subproblem, z: Floats, j: int, factor: float) -> None:
    """Multiply entry j of `z`, if it is free. The limits and an amplifier's tie stay met."""
    if j == DOWNLINK_TIME:
        if subproblem.chooses_split:  # at the same power
            z[DOWNLINK_TIME], z[RELAY] = z[DOWNLINK_TIME] * factor, z[RELAY] * factor
    elif j == ADDED_NOISE:
        z[j] *= factor
    elif not subproblem.at_limits:
        z[j] = min(z[j] * factor, relay_limit(subproblem, z) if j == RELAY else 1.0)
    if subproblem.relay == AMPLIFIES:
        z[ADDED_NOISE] = received(subproblem, z) / z[RELAY]
