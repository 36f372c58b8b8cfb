"""The first box of a subproblem, and what the corners of a box prove.

Each step keeps every feasible point that could beat the incumbent.
"""

from math import expm1

import numpy as np

from mwrc.model.regions import AMPLIFIES, DECODES, QUANTIZES
from mwrc.model.sinrs import ADDED_NOISE, DOWNLINK_TIME, ONE, POINT, POWERS, RELAY
from mwrc.solvers.asymmetric.kernel import constraints, rates
from mwrc.solvers.asymmetric.kernel.arithmetic import OUTWARD, dot, dot_powers, log1p
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.constraints import duration_of, noise_at, received, signal_at
from mwrc.solvers.asymmetric.kernel.records import RATES, Box, Coefficients, Scratch, Subproblem

_MAX_PASSES, _WORTH_A_PASS = 100, 1.5  # go on while a side shrinks by this factor
# Raising a smaller Q to this costs a smaller share of the rate than every bound has as its margin.
_LEAST_QUANTIZATION = 1e-13


@compiled
def whole_box(subproblem: Subproblem, box: Box, mode: int, scratch: Scratch) -> None:
    """Changes `box` to one around every point that beats the incumbent, whose ratio is above 0.

    The highest v and rates are infinite until `tighten` has run.
    """
    low, high, ratio = box.low, box.high, scratch.best.ratio
    box.mode, box.has_basis = mode, False
    for j in range(POINT):
        low[j], high[j] = 0.0, 0.0
    for k in range(3):
        if subproblem.at_limits and subproblem.sends[k]:
            low[k] = high[k] = 1.0
        elif subproblem.uplink[k] > 0:
            high[k] = 1.0
        low[RATES + k] = subproblem.floors[k] * (1 + subproblem.least_downlink_time)
        high[RATES + k] = np.inf
        box.weights[k] = subproblem.weights[k]
    high[RELAY] = low[ONE] = high[ONE] = 1.0
    low[DOWNLINK_TIME] = subproblem.least_downlink_time
    high[DOWNLINK_TIME] = subproblem.most_downlink_time

    if subproblem.chooses_split:  # the uplink must carry enough to pay for the downlink's time
        most_rate = 0.0
        for k in range(3):
            if subproblem.sends[k]:
                own = subproblem.constraints[subproblem.own[k]]
                most_rate += log1p(own.signal[k] / own.noise[ONE])
        high[DOWNLINK_TIME] = most_rate / (ratio * subproblem.price[DOWNLINK_TIME]) * OUTWARD
        high[RELAY] = high[DOWNLINK_TIME]
    if subproblem.relay != DECODES:
        high[ADDED_NOISE] = np.inf
    if subproblem.relay == QUANTIZES:
        low[ADDED_NOISE] = _LEAST_QUANTIZATION

    if subproblem.pins_relay:
        low[RELAY] = 1.0
    elif subproblem.relay == AMPLIFIES:
        # R_k <= SINR_k <= x_k·onward_k/v, and Σx_k < p·v. So the sum rate is below p·max(onward).
        needed_rate = max(ratio * dot(subproblem.price, low), subproblem.floor_sum)
        onward = subproblem.onward
        low[RELAY] = needed_rate / max(onward[0], onward[1], onward[2]) / OUTWARD
    if scratch.radius > 0:
        for j in range(ONE):
            low[j] = max(low[j], scratch.near[j] / scratch.radius)
            high[j] = min(high[j], scratch.near[j] * scratch.radius)


@compiled
def tighten(subproblem: Subproblem, box: Box, scratch: Scratch) -> float:
    """A bound on the ratio from the corners; 0 if nothing in the box beats the incumbent.

    Changes the sides of `box`, the ranges in `scratch.relaxations`, and the working space of
    `rates`. A point can beat the incumbent only if it costs at most the box's highest rate over
    the incumbent's ratio. That caps each entry with a price, which in turn lowers the highest rate.
    """
    low, high, price = box.low, box.high, subproblem.price
    for _ in range(_MAX_PASSES):
        if subproblem.chooses_split:
            _tie_split(subproblem, box)
        if subproblem.relay == AMPLIFIES:
            _tie_amplifier(subproblem, box)
        elif subproblem.relay == QUANTIZES:
            _tie_quantizer(subproblem, box, scratch.best.ratio * dot(price, low))
        if _is_empty(box):
            return 0.0
        if constraints.has_lowest_rates(subproblem):
            _find_needed_sinrs(subproblem, box, scratch)
            if not _carry_lowest_rates(subproblem, box, scratch):
                return 0.0
        least_cost = dot(price, low)
        rate = _highest_rate(subproblem, box, scratch)
        cost_slack = rate / scratch.best.ratio * OUTWARD - least_cost
        if cost_slack < 0:
            return 0.0
        shrunk = False
        for j in range(ONE):
            span = price[j] * (high[j] - low[j])
            if span > cost_slack:
                shrunk |= span > _WORTH_A_PASS * cost_slack
                high[j] = low[j] + cost_slack / price[j]
        if not shrunk:
            break
    return rate / least_cost


@compiled
def _is_empty(box: Box) -> bool:
    empty = False
    for j in range(ONE):
        empty |= box.low[j] > box.high[j]
    return empty


@compiled
def _tie_split(subproblem: Subproblem, box: Box) -> None:
    """Changes the sides of `box`, by p <= θ and by rate_k >= floor_k·(1 + θ)."""
    low, high = box.low, box.high
    low[DOWNLINK_TIME] = max(low[DOWNLINK_TIME], low[RELAY])
    for k in range(3):
        if subproblem.floors[k] > 0:
            low[RATES + k] = max(low[RATES + k], subproblem.floors[k] * duration_of(low))
            longest = high[RATES + k] / subproblem.floors[k] * OUTWARD
            high[DOWNLINK_TIME] = min(high[DOWNLINK_TIME], longest - 1)
    high[RELAY] = min(high[RELAY], high[DOWNLINK_TIME])


@compiled
def _tie_amplifier(subproblem: Subproblem, box: Box) -> None:
    """Changes the sides of `box`, by p·v = `received`."""
    low, high, v = box.low, box.high, ADDED_NOISE
    least, most = received(subproblem, low) / OUTWARD, received(subproblem, high) * OUTWARD
    low[v] = max(low[v], least / high[RELAY])
    high[v] = min(high[v], most / low[RELAY])
    low[RELAY] = max(low[RELAY], least / high[v])
    high[RELAY] = min(high[RELAY], most / low[v])
    slack = high[RELAY] * high[v] * OUTWARD - least
    for k in range(3):
        if subproblem.uplink[k] * (high[k] - low[k]) > slack:
            high[k] = low[k] + slack / subproblem.uplink[k]


@compiled
def _tie_quantizer(subproblem: Subproblem, box: Box, needed_rate: float) -> None:
    """Changes the sides of `box`: Q must let the loss fit, and `needed_rate` through."""
    low, high, v = box.low, box.high, ADDED_NOISE
    most_signal = 0.0  # each rate is at most its own SINR, which falls with Q
    for k in range(3):
        if subproblem.sends[k]:
            own = subproblem.constraints[subproblem.own[k]]
            most_signal += own.signal[k] * high[k] / own.noise[v]
    high[v] = min(high[v], most_signal * OUTWARD / needed_rate)
    low[v] = max(low[v], constraints.least_quantization(subproblem, low, high, 0.0) / OUTWARD)
    # The weakest downlink has the SNR Y·p. In full duplex that must reach 1/Q. In a phase of any
    # length, loss <= θ·log(1 + Y·p/θ) <= Y·p.
    needed_snr = log1p(1 / high[v]) if subproblem.chooses_split else 1 / high[v]
    low[RELAY] = max(low[RELAY], needed_snr / (subproblem.weakest_downlink * OUTWARD))


@compiled
def _find_needed_sinrs(subproblem: Subproblem, box: Box, scratch: Scratch) -> None:
    """Changes `least_sinr` and `most_sinr` of each relaxation, and aligns equal rates."""
    low, high = box.low, box.high
    if subproblem.equal_rates:
        least = max(low[RATES], low[RATES + 1], low[RATES + 2])
        most = min(high[RATES], high[RATES + 1], high[RATES + 2])
        for j in range(RATES, RATES + 3):
            low[j], high[j] = least, most
    lowest = expm1(low[RATES]), expm1(low[RATES + 1]), expm1(low[RATES + 2])
    highest = expm1(high[RATES]) if subproblem.equal_rates else np.inf  # only they use it
    for place in range(subproblem.count):
        least_sinr, most_sinr = 0.0, 0.0
        for k in range(3):  # rates add up where 1 + SINR multiplies
            if subproblem.constraints[place].summed[k]:
                least_sinr += lowest[k] * (1 + least_sinr)
                most_sinr += highest * (1 + most_sinr)
        relaxation = scratch.relaxations[place]
        relaxation.least_sinr, relaxation.most_sinr = least_sinr, most_sinr


@compiled
def _carry_lowest_rates(subproblem: Subproblem, box: Box, scratch: Scratch) -> bool:
    """Changes the sides of `box`, to where each signal carries its lowest rates. False if none."""
    for place in range(subproblem.count):
        constraint, sinr = subproblem.constraints[place], scratch.relaxations[place].least_sinr
        if constraint.in_downlink_phase:  # its SINR depends on θ; the cuts see to it
            continue
        if constraint.has_loss:
            sinr = constraints.sinr_with_loss(sinr, box.high[ADDED_NOISE])
        if not _keep_sinr(constraint, box, sinr):
            return False
    return True


@compiled
def _keep_sinr(constraint: Coefficients, box: Box, sinr: float) -> bool:
    """Changes the sides of `box`, by signal − sinr·noise >= 0. False if that holds nowhere.

    With the products at their lowest, the left side is linear. At its best corner it has some
    `slack`, and no entry can move further from that corner than uses up all of it.
    """
    low, high, v = box.low, box.high, ADDED_NOISE
    slack = signal_at(constraint, high) * (OUTWARD - 1)  # for the rounding of the largest terms
    slack -= sinr * (constraint.noise[ONE] + constraint.noise[v] * low[v])
    if constraint.has_product:
        slack -= sinr * low[v] * dot_powers(constraint.noise_times_v, low)
    for j in range(POWERS):
        slope = constraint.signal[j] - sinr * constraint.noise[j]
        slack += slope * (high[j] if slope > 0 else low[j])
    if not slack >= 0:
        return False
    for j in range(POWERS):
        slope = constraint.signal[j] - sinr * constraint.noise[j]
        if abs(slope) * (high[j] - low[j]) > slack:
            if slope > 0:
                low[j] = high[j] - slack / slope
            else:
                high[j] = low[j] - slack / slope
    if sinr * constraint.noise[v] * (high[v] - low[v]) > slack:
        high[v] = low[v] + slack / (sinr * constraint.noise[v])
    return True


@compiled
def _highest_rate(subproblem: Subproblem, box: Box, scratch: Scratch) -> float:
    """The weighted sum rate if each constraint had its best corner; 0 if the box is empty.

    Changes the highest rates of `box`, the ranges of signal and noise in `scratch.relaxations`,
    and the working space of `rates`.
    """
    low, high = box.low, box.high
    loss, duration = constraints.quantization_loss(subproblem, high), duration_of(low)
    rates.clear(subproblem, scratch)
    for place in range(subproblem.count):
        constraint, relaxation = subproblem.constraints[place], scratch.relaxations[place]
        relaxation.weakest = signal_at(constraint, low)
        relaxation.strongest = signal_at(constraint, high)
        relaxation.quietest = noise_at(constraint, low)
        relaxation.loudest = noise_at(constraint, high)
        noise = relaxation.loudest if constraints.is_concave(constraint) else relaxation.quietest
        capacity = constraints.capacity_of(constraint, relaxation.strongest, noise, high) * OUTWARD
        if constraint.has_loss:
            capacity -= loss
        rates.restrict(scratch, constraint, capacity, duration)
    for k in range(3):
        scratch.spare[k] = min(scratch.spare[k], high[RATES + k] - subproblem.floors[k] * duration)
    total = rates.best_sum(subproblem, scratch, duration)
    for k in range(3):
        high[RATES + k] = subproblem.floors[k] * duration + scratch.most_spare[k]
        if low[RATES + k] > high[RATES + k] * OUTWARD:
            return 0.0
    return total
