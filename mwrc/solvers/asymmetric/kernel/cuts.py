"""Linear inequalities that hold throughout a box. Each function writes one to `box.row`.

log(1 + signal/noise) is concave in the signal and convex in the noise. So for any slope, its
highest excess over slope·signal is convex in the noise and lies below its secant. The best slope
gives the concave envelope, whose error is quadratic in the width of the noise's range.
"""

from math import expm1

from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, RELAY
from mwrc.solvers.asymmetric.kernel.arithmetic import log1p
from mwrc.solvers.asymmetric.kernel.boxes import received, signal_and_noise
from mwrc.solvers.asymmetric.kernel.records import SIZE, Record, Z, compiled
from mwrc.solvers.asymmetric.kernel.simplex import value

_TOLERANCE = 1e-9


@compiled
def _clear_row(scratch: Record) -> None:
    for j in range(SIZE):
        scratch.row[j] = 0.0


@compiled
def cut_to_box(branch: Record, box: Record, scratch: Record) -> bool:
    """The side of the box, or the floor of a rate, that the vertex violates most, if any."""
    scale = box.vertex[Z + ONE]
    worst, place, sign, level = _TOLERANCE, -1, 0.0, 0.0
    for j in range(5):
        at, low, high = box.vertex[Z + j], box.low[j], box.high[j]
        if at > high * scale:
            violation = (at - high * scale) / (abs(at) + abs(high * scale))
            if violation > worst:
                worst, place, sign, level = violation, Z + j, 1.0, high
        elif at < low * scale:
            size = abs(at) + (low if low > 0 else 1e-3 * high) * abs(scale)
            violation = (low * scale - at) / size
            if violation > worst:
                worst, place, sign, level = violation, Z + j, -1.0, low
    for k in range(3):
        size = min(value(box), scratch.rate_cap[k] * abs(scale))
        violation = (branch.floors[k] * scale - box.vertex[k]) / size
        if violation > worst:
            worst, place, sign, level = violation, k, -1.0, branch.floors[k]
    if place < 0:
        return False
    _clear_row(scratch)
    scratch.row[place], scratch.row[Z + ONE] = sign, -sign * level
    return True


@compiled
def cut_to_equal_rates(branch: Record, box: Record, scratch: Record) -> bool:
    """No rate is above the next, if the vertex violates that."""
    for k in range(3 if branch.equal_rates else 0):
        if box.vertex[k] - box.vertex[(k + 1) % 3] > _TOLERANCE * value(box):
            _clear_row(scratch)
            scratch.row[k], scratch.row[(k + 1) % 3] = 1.0, -1.0
            return True
    return False


@compiled
def cut_to_floor(branch: Record, scratch: Record) -> bool:
    """The floor that `scratch.z` misses most, if any.

    signal >= floor_sinr·noise is linear, so this cut is exact however wide the box is, and a vertex
    that passes it meets the floor. More rate takes more signal, even at the least noise.
    """
    rates = scratch.rates
    worst, most = -1, _TOLERANCE * (rates[0] + rates[1] + rates[2])
    for limit in range(branch.limits):
        if branch.floor_sum[limit] > 0 and not branch.pays_for_quantizing[limit]:
            signal, noise = signal_and_noise(branch, limit, scratch.z)
            missing = (branch.floor_sinr[limit] * noise - signal) / (signal + noise)
            if missing > most:
                worst, most = limit, missing
    if worst < 0:
        return False
    sinr = branch.floor_sinr[worst]
    slope = (1 + sinr) * scratch.noise_range[worst, 0]
    for k in range(3):
        scratch.row[k] = slope * branch.summed[worst, k]
    for j in range(6):
        scratch.row[Z + j] = sinr * branch.noise[worst, j] - branch.signal[worst, j]
    scratch.row[Z + ONE] -= slope * branch.floor_sum[worst]
    return True


@compiled
def cut_to_amplifier(branch: Record, box: Record, scratch: Record) -> bool:
    """McCormick's two planes for received <= p·v, if `scratch.z` violates one."""
    if branch.relay != AMPLIFIES:
        return False
    z, v = scratch.z, ADDED_NOISE
    p_corner, v_corner = box.high[RELAY], box.low[v]
    if (box.high[RELAY] - z[RELAY]) * (z[v] - box.low[v]) > (z[RELAY] - box.low[RELAY]) * (
        box.high[v] - z[v]
    ):
        p_corner, v_corner = box.low[RELAY], box.high[v]
    plane = p_corner * z[v] + (z[RELAY] - p_corner) * v_corner
    if received(branch, z) <= plane + _TOLERANCE * (p_corner * z[v] + z[RELAY] * v_corner):
        return False
    _clear_row(scratch)
    for k in range(3):
        scratch.row[Z + k] = branch.uplink_max[k]
    scratch.row[Z + RELAY], scratch.row[Z + v] = -v_corner, -p_corner
    scratch.row[Z + ONE] = 1 + p_corner * v_corner
    return True


@compiled
def cut_to_power_split(branch: Record, box: Record, scratch: Record) -> float:
    """An amplifier's power p is 1/v for its own noise, and SINR·(1/v + 1/downlink) for each user.

    The other cuts imply this only in narrow boxes, yet at low SINR it is nearly the whole problem.
    Returns roughly the sum rate by which `scratch.z` violates it.
    """
    _clear_row(scratch)
    v, needed, slope = scratch.z[ADDED_NOISE], 0.0, 0.0
    for k in range(3):
        if branch.onward_max[k] > 0:
            rate = min(max(scratch.rates[k], 0.0), scratch.rate_cap[k])
            sinr, weight = expm1(rate), 1 / box.high[ADDED_NOISE] + 1 / branch.onward_max[k]
            scratch.row[k] = weight * (1 + sinr)
            needed += weight * sinr
            slope += scratch.row[k] * rate
    scratch.row[Z + RELAY], scratch.row[Z + ADDED_NOISE] = -1.0, -1 / (v * v)
    scratch.row[Z + ONE] = (2 / v + needed) * (1 - 1e-14) - slope
    excess = needed + 1 / v - scratch.z[RELAY]
    if excess <= _TOLERANCE * scratch.z[RELAY] or slope == 0:
        return 0.0
    return min(excess / slope, 1.0) * (scratch.rates[0] + scratch.rates[1] + scratch.rates[2])


@compiled
def envelope(branch: Record, scratch: Record, limit: int) -> float:
    """The concave envelope at `scratch.z`. Records its slope in the signal.

    It mixes a point at the lowest noise with one at the highest, and shares the signal between
    the two by water-filling.
    """
    signal, noise = signal_and_noise(branch, limit, scratch.z)
    weakest, strongest = scratch.signal_range[limit, 0], scratch.signal_range[limit, 1]
    quietest, loudest = scratch.noise_range[limit, 0], scratch.noise_range[limit, 1]
    width = loudest - quietest
    if noise <= quietest or noise >= loudest:
        scratch.slope[limit] = 1 / (signal + noise)
        return log1p(signal / noise)
    quiet_share, loud_share = (loudest - noise) / width, (noise - quietest) / width
    quiet = min(signal + loud_share * width, weakest + (signal - weakest) / quiet_share, strongest)
    loud = max(signal - quiet_share * width, strongest - (strongest - signal) / loud_share, weakest)
    scratch.slope[limit] = 1 / (quiet + quietest if quiet < strongest else loud + loudest)
    return quiet_share * log1p(quiet / quietest) + loud_share * log1p(loud / loudest)


@compiled
def _excess(scratch: Record, limit: int, noise: float) -> float:
    """The most that log(1 + signal/noise) exceeds slope·signal by, over the signal's range."""
    slope = scratch.slope[limit]
    signal = min(
        max(1 / slope - noise, scratch.signal_range[limit, 0]), scratch.signal_range[limit, 1]
    )
    return log1p(signal / noise) * (1 + 1e-14) - slope * signal


@compiled
def cut_to_limit(branch: Record, scratch: Record, limit: int) -> None:
    """The envelope's tangent plane at the point last given to `envelope`."""
    quietest, loudest = scratch.noise_range[limit, 0], scratch.noise_range[limit, 1]
    at_quietest, secant = _excess(scratch, limit, quietest), 0.0
    if loudest > quietest * (1 + _TOLERANCE):
        secant = (_excess(scratch, limit, loudest) - at_quietest) / (loudest - quietest)
    for k in range(3):
        scratch.row[k] = branch.summed[limit, k]
    for j in range(6):
        rise = scratch.slope[limit] * branch.signal[limit, j] + secant * branch.noise[limit, j]
        scratch.row[Z + j] = -rise
    scratch.row[Z + ONE] -= at_quietest - secant * quietest
    if branch.pays_for_quantizing[limit]:  # log(1 + 1/Q) is convex, so above its tangent
        q = scratch.z[ADDED_NOISE]
        scratch.row[Z + ADDED_NOISE] -= 1 / (q * (1 + q))
        scratch.row[Z + ONE] += (log1p(1 / q) + 1 / (1 + q)) * (1 - 1e-14)
