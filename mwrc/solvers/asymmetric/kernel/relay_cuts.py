"""Cuts to the power p of a relay that amplifies.

Its added noise v is tied to p by p·v = 1 + Σx_k, where x_k = uplink_k·u_k. The first cut relaxes
that product, and is all that the search needs. The other two hold only where a mode declares them,
and hold in a box of any width, which saves many splits.

Both start from the SINR γ_k = e^(R_k) − 1 that user k needs. By `loading._describe_amplifier`,

    x_k >= γ_k·(1 + extra_noise + v/onward_k) >= γ_k·(1 + v·c_k),

with c_k = 1/onward_k + extra_noise/(the box's highest v).

Each function changes `scratch.row` and `scratch.cut_for`, and nothing else.
"""

from math import expm1

from mwrc.model.sinrs import ADDED_NOISE, ONE, RELAY
from mwrc.solvers.asymmetric.kernel.arithmetic import ROUND_DOWN, WORTH_A_CUT
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.constraints import received
from mwrc.solvers.asymmetric.kernel.cuts import clear_row
from mwrc.solvers.asymmetric.kernel.records import NO_CONSTRAINT, RATES, Box, Scratch, Subproblem
from mwrc.solvers.asymmetric.kernel.simplex import value


@compiled
def cut_to_amplifier(subproblem: Subproblem, box: Box, scratch: Scratch) -> bool:
    """1 + Σx_k <= p₀·v + (p − p₀)·v₀. True if `scratch.x` violates it.

    At a corner where one of p₀ and v₀ is lowest and the other highest, (p − p₀)·(v − v₀) <= 0. So
    p·v lies below that plane. Of the two such corners, this takes the one that is lower at x.
    """
    x, v, low, high = scratch.x, ADDED_NOISE, box.low, box.high
    p_corner, v_corner = high[RELAY], low[v]
    if (high[RELAY] - x[RELAY]) * (x[v] - low[v]) > (x[RELAY] - low[RELAY]) * (high[v] - x[v]):
        p_corner, v_corner = low[RELAY], high[v]
    plane = p_corner * x[v] + (x[RELAY] - p_corner) * v_corner
    if received(subproblem, x) <= plane + WORTH_A_CUT * (p_corner * x[v] + x[RELAY] * v_corner):
        return False
    clear_row(scratch, NO_CONSTRAINT)
    for k in range(3):
        scratch.row[k] = subproblem.uplink[k]
    scratch.row[RELAY], scratch.row[v] = -v_corner, -p_corner
    scratch.row[ONE] = 1 + p_corner * v_corner
    return True


@compiled
def cut_to_power_split(subproblem: Subproblem, box: Box, scratch: Scratch) -> float:
    """The power is split between the relay's own noise and the users' signals:

        p = (1 + Σx_k)/v >= 1/v + Σ γ_k·(1/(the highest v) + c_k).

    The right side is convex in v and the rates, so it lies above its tangent at `scratch.x`. The
    other cuts imply this only in narrow boxes, yet at low SINR it is nearly the whole problem.

    Returns roughly the sum rate by which `scratch.x` violates it.
    """
    clear_row(scratch, NO_CONSTRAINT)
    x, row, v = scratch.x, scratch.row, scratch.x[ADDED_NOISE]
    for_relay_noise = (1 + subproblem.extra_noise) / box.high[ADDED_NOISE]
    for_signals = 0.0  # the sum, at x
    rise = 0.0  # the tangent's terms in the rates, at x
    for k in range(3):
        if subproblem.onward[k] > 0:
            sinr, weight = expm1(x[RATES + k]), for_relay_noise + 1 / subproblem.onward[k]
            row[RATES + k] = weight * (1 + sinr)
            for_signals += weight * sinr
            rise += row[RATES + k] * x[RATES + k]
    row[RELAY], row[ADDED_NOISE] = -1.0, -1 / (v * v)
    row[ONE] = (2 / v + for_signals) * ROUND_DOWN - rise
    missing = for_signals + 1 / v - x[RELAY]
    if missing <= WORTH_A_CUT * x[RELAY] or rise == 0:
        return 0.0
    return min(missing / rise, 1.0) * value(box) / box.vertex[ONE]


@compiled
def cut_to_broadcast(subproblem: Subproblem, box: Box, scratch: Scratch) -> float:
    """Where each receiver takes the other message as noise, x_k >= γ_k·(n_k + x_other).

    Here n_k = 1 + v·c_k. That holds for real radios too: the other message arrives in full, as
    signal or as distortion. Number the users from the lowest c_k, with c₀ = 0, and let S_k be the
    sum of the rates from user k on.

    1. Let all noises be 1. Then Π(1 + γ_k) <= 1 + Σx_k, because multiplying out gives
       (1 + Σx)·Π(1 + x_k) − Π(1 + x_k + x_other) = x₁·x₂·x₃·(2 + Σx) >= 0. So the users need at
       least e^(their sum rate) − 1 together, and so does any subset of them.
    2. The least x solves a linear system whose right side is the noises, so it is linear in them.
    3. The noises are a sum of layers: 1 for all users, and v·(c_k − c_(k−1)) for those from k on.

    Each layer needs the power of step 1 for its users, times its thickness. That is the power of a
    degraded broadcast channel:

        Σx_k >= (e^(S₁) − 1) + v·Σ (c_k − c_(k−1))·(e^(S_k) − 1),
        p = (1 + Σx_k)/v >= e^(S₁)/v + Σ (c_k − c_(k−1))·(e^(S_k) − 1).

    Every term is convex in v and the rates, so the sum lies above its tangent at `scratch.x`.

    Returns roughly the sum rate by which `scratch.x` violates it.
    """
    clear_row(scratch, NO_CONSTRAINT)
    x, row, v = scratch.x, scratch.row, scratch.x[ADDED_NOISE]
    sum_rate = x[RATES] + x[RATES + 1] + x[RATES + 2]
    rate, sinr = sum_rate, expm1(sum_rate)  # S_k, and e^(S_k) − 1
    needed = (1 + sinr) / v  # the terms so far, at x
    slope = needed  # theirs in the rate of user k
    rise = slope * rate  # their tangent's terms in the rates, at x
    row[RELAY], row[ADDED_NOISE] = -1.0, -needed / v
    previous = 0.0  # c_(k−1)
    for place in range(3):
        k = subproblem.by_onward[place]
        if subproblem.onward[k] > 0:
            c = 1 / subproblem.onward[k] + subproblem.extra_noise / box.high[ADDED_NOISE]
            step, previous = c - previous, c
            needed += step * sinr
            slope += step * (1 + sinr)
            rise += step * (1 + sinr) * rate
            row[RATES + k] = slope
            if x[RATES + k] > 0 and place < 2:
                rate = max(rate - x[RATES + k], 0.0)
                sinr = expm1(rate)
    row[ONE] = (needed - row[ADDED_NOISE] * v) * ROUND_DOWN - rise
    missing = needed - x[RELAY]
    if missing <= WORTH_A_CUT * x[RELAY] or rise == 0:
        return 0.0
    return min(missing / rise, 1.0) * sum_rate
