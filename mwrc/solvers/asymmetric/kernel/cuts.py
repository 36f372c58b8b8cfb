"""Cuts to the constraints: linear inequalities row·x <= 0 that all feasible points of a box meet.

Each `cut_to_…` function changes `scratch.row` and `scratch.cut_for`, and nothing else. Below, R is
the sum of a constraint's rates and its loss, s its signal and n its noise. Three cuts bound R.

The tangent
    If the capacity is concave (`constraints.is_concave`), it lies below each of its tangents.

The envelope
    log(1 + s/n) is concave in s, but convex in n. For any slope σ, write

        log(1 + s/n) <= σ·s + h(n),    h(n) = the highest log(1 + s′/n) − σ·s′ over the box's s′.

    As a maximum of convex functions, h is convex. So over the box's range of n it lies below its
    secant, and R <= σ·s + secant(n) is linear. The best σ gives the concave envelope, whose error
    is quadratic in the width of that range.

The lowest SINR
    The rates need the SINR γ = e^R − 1, and γ·n <= s. At a corner (γ₀, n₀) of the box where both
    are lowest, or both are highest, (γ − γ₀)·(n − n₀) >= 0. Together these give

        γ <= γ₀ + (s − γ₀·n)/n₀,

    and R = log(1 + γ) lies below its tangent at any γ. At R = log(1 + γ₀) this is s >= γ₀·n. So it
    holds a floor exactly, however wide the box is.

In the last two, more noise allows less rate. So they still hold with anything that lies below n in
its place. That is how a product v·z_j in n becomes linear: it lies above both of McCormick's planes
v₀·z_j + z₀·v − v₀·z₀, for the corners (v₀, z₀) at which both are lowest, or both are highest.
"""

from mwrc.model.sinrs import ADDED_NOISE, DOWNLINK_TIME, ONE, POINT, POWERS, RELAY
from mwrc.solvers.asymmetric.kernel.arithmetic import (
    ROUND_DOWN,
    ROUND_UP,
    WORTH_A_CUT,
    dot,
    dot_powers,
    log1p,
)
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.constraints import (
    capacity_of,
    duration_of,
    has_lowest_rates,
    is_concave,
    signal_at,
)
from mwrc.solvers.asymmetric.kernel.records import (
    NO_CONSTRAINT,
    RATES,
    SIZE,
    Box,
    Coefficients,
    Relaxation,
    Scratch,
    Subproblem,
)
from mwrc.solvers.asymmetric.kernel.simplex import value

_NEAR_ZERO = 1e-3  # the share of its upper end by which a side that starts at 0 is measured


@compiled
def clear_row(scratch: Scratch, cut_for: int) -> None:
    """Changes `scratch.row` to zeros, and sets `scratch.cut_for`."""
    scratch.cut_for = cut_for
    for j in range(SIZE):
        scratch.row[j] = 0.0


@compiled
def cut_to_box(box: Box, scratch: Scratch) -> bool:
    """The side of the box that the vertex violates most, if any."""
    scale = box.vertex[ONE]
    worst, side, sign, end = WORTH_A_CUT, -1, 0.0, 0.0
    for j in range(SIZE):
        at, low, high = box.vertex[j], box.low[j], box.high[j]
        if at > high * scale:
            violation = (at - high * scale) / (abs(at) + abs(high * scale))
            if violation > worst:
                worst, side, sign, end = violation, j, 1.0, high
        elif at < low * scale:
            size = abs(at) + (low if low > 0 else _NEAR_ZERO * high) * abs(scale)
            violation = (low * scale - at) / size
            if violation > worst:
                worst, side, sign, end = violation, j, -1.0, low
    if side < 0:
        return False
    clear_row(scratch, NO_CONSTRAINT)
    scratch.row[side], scratch.row[ONE] = sign, -sign * end
    return True


@compiled
def cut_to_equal_rates(box: Box, scratch: Scratch) -> bool:
    """No rate is above the next one round the ring. True if the vertex violates that."""
    for k in range(3):
        this, following = RATES + k, RATES + (k + 1) % 3
        if box.vertex[this] - box.vertex[following] > WORTH_A_CUT * value(box):
            clear_row(scratch, NO_CONSTRAINT)
            scratch.row[this], scratch.row[following] = 1.0, -1.0
            return True
    return False


@compiled
def cut_to_split(subproblem: Subproblem, scratch: Scratch) -> bool:
    """p <= θ, or p = θ at the limit, and rate_k >= floor_k·(1 + θ). True if x violates one."""
    x = scratch.x
    if x[RELAY] > x[DOWNLINK_TIME] * (1 + WORTH_A_CUT):
        clear_row(scratch, NO_CONSTRAINT)
        scratch.row[RELAY], scratch.row[DOWNLINK_TIME] = 1.0, -1.0
        return True
    if subproblem.at_limits and x[DOWNLINK_TIME] > x[RELAY] * (1 + WORTH_A_CUT):
        clear_row(scratch, NO_CONSTRAINT)
        scratch.row[RELAY], scratch.row[DOWNLINK_TIME] = -1.0, 1.0
        return True
    for k in range(3):
        floor = subproblem.floors[k]
        if floor * duration_of(x) > x[RATES + k] * (1 + WORTH_A_CUT):
            clear_row(scratch, NO_CONSTRAINT)
            scratch.row[ONE] = scratch.row[DOWNLINK_TIME] = floor
            scratch.row[RATES + k] = -1.0
            return True
    return False


@compiled
def measure_vertex(subproblem: Subproblem, box: Box, scratch: Scratch) -> None:
    """Changes `signal` and `noise` of each relaxation, and the products' planes, to those at x."""
    x, v = scratch.x, ADDED_NOISE
    if subproblem.has_products:
        for j in range(POWERS):
            below_lowest = (x[v] - box.low[v]) * (x[j] - box.low[j])  # each plane's error
            below_highest = (box.high[v] - x[v]) * (box.high[j] - x[j])
            if below_lowest <= below_highest:
                corner_v, corner_power = box.low[v], box.low[j]
            else:
                corner_v, corner_power = box.high[v], box.high[j]
            scratch.corner_v[j], scratch.corner_power[j] = corner_v, corner_power
            scratch.products[j] = corner_v * (x[j] - corner_power) + corner_power * x[v]
    for place in range(subproblem.count):
        constraint, relaxation = subproblem.constraints[place], scratch.relaxations[place]
        relaxation.signal, relaxation.noise = signal_at(constraint, x), dot(constraint.noise, x)
        if constraint.has_product:
            relaxation.noise += dot_powers(constraint.noise_times_v, scratch.products)


@compiled
def cut_to_floor(subproblem: Subproblem, scratch: Scratch) -> bool:
    """The lowest SINR of the constraint whose floors `scratch.x` misses most, if any."""
    worst, most = -1, 1 + 8 * WORTH_A_CUT
    for place in range(subproblem.count):
        constraint, relaxation = subproblem.constraints[place], scratch.relaxations[place]
        if constraint.has_loss or constraint.in_downlink_phase:
            continue
        needed = constraint.floor_sinr * relaxation.noise
        if needed > most * relaxation.signal:
            worst, most = place, needed / relaxation.signal
    if worst < 0:
        return False
    relaxation = scratch.relaxations[worst]
    sinr = relaxation.least_sinr
    _cut_to_lowest_sinr(subproblem, scratch, worst, sinr, relaxation.quietest, sinr)
    return True


@compiled
def relaxed_capacity(subproblem: Subproblem, scratch: Scratch, place: int) -> float:
    """The most that the cuts to a constraint allow at `scratch.x`, without the loss.

    Changes `capacity` and `slope` of its relaxation.
    """
    constraint, relaxation = subproblem.constraints[place], scratch.relaxations[place]
    if is_concave(constraint):
        capacity = capacity_of(constraint, relaxation.signal, relaxation.noise, scratch.x)
    else:
        capacity = _envelope(relaxation)
        if _has_lowest_sinr(subproblem, relaxation):
            capacity = min(capacity, _lowest_sinr_bound(subproblem, constraint, relaxation)[0])
    relaxation.capacity = capacity
    return capacity


@compiled
def cut_to_constraint(subproblem: Subproblem, scratch: Scratch, place: int) -> None:
    """The cut that allows at `scratch.x` what `relaxed_capacity` last gave."""
    constraint = subproblem.constraints[place]
    if is_concave(constraint):
        _cut_to_tangent(constraint, scratch, place)
    else:
        _cut_to_tighter(subproblem, scratch, place)
    if constraint.has_loss:  # log(1 + 1/Q) is convex, so it lies above its tangent
        q = scratch.x[ADDED_NOISE]
        scratch.row[ADDED_NOISE] -= 1 / (q * (1 + q))
        scratch.row[ONE] += (log1p(1 / q) + 1 / (1 + q)) * ROUND_DOWN


@compiled
def _cut_to_tighter(subproblem: Subproblem, scratch: Scratch, place: int) -> None:
    """The lowest SINR if that gave `relaxed_capacity` its value, and otherwise the envelope."""
    constraint, relaxation = subproblem.constraints[place], scratch.relaxations[place]
    if _has_lowest_sinr(subproblem, relaxation):
        capacity, sinr, noise, touching = _lowest_sinr_bound(subproblem, constraint, relaxation)
        if capacity <= relaxation.capacity:
            _cut_to_lowest_sinr(subproblem, scratch, place, sinr, noise, touching)
            return
    _cut_to_envelope(constraint, scratch, place)


@compiled
def _cut_to_tangent(constraint: Coefficients, scratch: Scratch, place: int) -> None:
    """With f(p) = log(1 + s·p/(n + d·p)): R <= f′(p₀)·p + (f(p₀) − f′(p₀)·p₀)·time.

    In a downlink phase the capacity is θ·f(p/θ). That is the tangent at p₀ = p/θ, times θ.
    """
    j, time = constraint.only_power, DOWNLINK_TIME if constraint.in_downlink_phase else ONE
    s, d, n = constraint.signal[j], constraint.noise[j], constraint.noise[time]
    power = scratch.x[j] / scratch.x[time] if scratch.x[j] < scratch.x[time] else 1.0
    noise = n + d * power
    slope = s / (noise + s * power) * (n / noise)
    _start_row(constraint, scratch, place, 0.0, 0.0)
    scratch.row[j] = -slope
    scratch.row[time] = slope * power - log1p(s * power / noise) * ROUND_UP


@compiled
def _envelope(relaxation: Relaxation) -> float:
    """The concave envelope at the vertex. Changes `relaxation.slope` to its slope σ in the signal.

    It mixes a point at the lowest noise with one at the highest, in the shares that give the
    vertex's noise. The best split of the signal between them is water-filling: both get the same
    signal + noise, as far as the range of the signal allows. σ is 1 over that sum.
    """
    signal, noise = relaxation.signal, relaxation.noise
    weakest, strongest = relaxation.weakest, relaxation.strongest
    quietest, loudest = relaxation.quietest, relaxation.loudest
    if signal == 0:
        relaxation.slope = 1 / quietest
        return 0.0
    if noise <= quietest or noise >= loudest:
        relaxation.slope = 1 / (signal + noise)
        return log1p(signal / noise)
    width = loudest - quietest
    quiet_share, loud_share = (loudest - noise) / width, (noise - quietest) / width
    quiet = min(signal + loud_share * width, weakest + (signal - weakest) / quiet_share, strongest)
    loud = max(signal - quiet_share * width, strongest - (strongest - signal) / loud_share, weakest)
    relaxation.slope = 1 / (quiet + quietest if quiet < strongest else loud + loudest)
    return quiet_share * log1p(quiet / quietest) + loud_share * log1p(loud / loudest)


@compiled
def _excess(relaxation: Relaxation, noise: float) -> float:
    """h(noise). The highest value is where signal + noise = 1/σ, or at an end of the range."""
    signal = min(max(1 / relaxation.slope - noise, relaxation.weakest), relaxation.strongest)
    return log1p(signal / noise) * ROUND_UP - relaxation.slope * signal


@compiled
def _cut_to_envelope(constraint: Coefficients, scratch: Scratch, place: int) -> None:
    """R <= σ·s + h(quietest) − fall·(n − quietest)."""
    relaxation = scratch.relaxations[place]
    quietest, loudest = relaxation.quietest, relaxation.loudest
    at_quietest, fall = _excess(relaxation, quietest), 0.0
    if loudest > quietest * (1 + WORTH_A_CUT):
        fall = max(at_quietest - _excess(relaxation, loudest), 0.0) / (loudest - quietest)
    _start_row(constraint, scratch, place, relaxation.slope, fall)
    scratch.row[ONE] -= at_quietest + fall * quietest


@compiled
def _has_lowest_sinr(subproblem: Subproblem, relaxation: Relaxation) -> bool:
    """Whether that cut can be tighter than the envelope."""
    return has_lowest_rates(subproblem) and relaxation.loudest > relaxation.quietest


@compiled
def _lowest_sinr_bound(
    subproblem: Subproblem, constraint: Coefficients, relaxation: Relaxation
) -> tuple[float, float, float, float]:
    """The rate that this cut allows at the vertex, its corner γ₀ and n₀, and its tangent's γ."""
    sinr, noise = relaxation.least_sinr, relaxation.quietest
    allowed = sinr + (relaxation.signal - sinr * relaxation.noise) / noise
    # Only equal rates are split, so that the highest corner comes near. With the loss on top of
    # the rates, γ can lie beyond that corner.
    if subproblem.equal_rates and not constraint.has_loss:
        most, loudest = relaxation.most_sinr, relaxation.loudest
        from_above = most + (relaxation.signal - most * relaxation.noise) / loudest
        if from_above < allowed:
            allowed, sinr, noise = from_above, most, loudest
    touching = max(allowed, relaxation.least_sinr)
    return log1p(touching) + (allowed - touching) / (1 + touching), sinr, noise, touching


@compiled
def _cut_to_lowest_sinr(
    subproblem: Subproblem, scratch: Scratch, place: int, sinr: float, noise: float, touching: float
) -> None:
    """R <= log(1 + touching) + (sinr + (s − sinr·n)/noise − touching)/(1 + touching)."""
    scale = 1 / (noise * (1 + touching))
    _start_row(subproblem.constraints[place], scratch, place, scale, sinr * scale)
    scratch.row[ONE] -= log1p(touching) * ROUND_UP + (sinr * ROUND_UP - touching) / (1 + touching)


@compiled
def _start_row(
    constraint: Coefficients, scratch: Scratch, place: int, per_signal: float, per_noise: float
) -> None:
    """Changes the row to R − per_signal·s + per_noise·n, with each product on its plane."""
    row = scratch.row
    scratch.cut_for = place
    for k in range(3):
        row[RATES + k] = constraint.summed[k]
    for j in range(POINT):
        row[j] = per_noise * constraint.noise[j]
    for j in range(POWERS):
        row[j] -= per_signal * constraint.signal[j]
    if constraint.has_product:
        for j in range(POWERS):
            weight = per_noise * constraint.noise_times_v[j]
            row[j] += weight * scratch.corner_v[j]
            row[ADDED_NOISE] += weight * scratch.corner_power[j]
            row[ONE] -= weight * scratch.corner_v[j] * scratch.corner_power[j] * ROUND_UP
