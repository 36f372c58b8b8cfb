"""What a subproblem's constraints say at a point. Nothing here changes its arguments."""

from math import expm1

from mwrc.model.arrays import Floats
from mwrc.model.regions import QUANTIZES
from mwrc.model.sinrs import ADDED_NOISE, DOWNLINK_TIME, ONE, POWERS
from mwrc.solvers.asymmetric.kernel.arithmetic import ROUND_UP, dot, dot_powers, log1p
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.asymmetric.kernel.records import RATES, Coefficients, Subproblem


@compiled
def signal_at(constraint: Coefficients, z: Floats) -> float:
    return dot_powers(constraint.signal, z)


@compiled
def noise_at(constraint: Coefficients, z: Floats) -> float:
    noise = dot(constraint.noise, z)
    if constraint.has_product:
        noise += z[ADDED_NOISE] * dot_powers(constraint.noise_times_v, z)
    return noise


@compiled
def capacity_of(constraint: Coefficients, signal: float, noise: float, z: Floats) -> float:
    """time·log(1 + signal/noise), for the time at `z`. The loss is not taken off."""
    if not constraint.in_downlink_phase:
        return log1p(signal / noise)
    if z[DOWNLINK_TIME] == 0:
        return 0.0
    return z[DOWNLINK_TIME] * log1p(signal / noise)


@compiled
def capacity_at(constraint: Coefficients, z: Floats) -> float:
    return capacity_of(constraint, signal_at(constraint, z), noise_at(constraint, z), z)


@compiled
def is_concave(constraint: Coefficients) -> bool:
    """With one power in both signal and noise, a capacity is concave, and rises with z.

    log(1 + s·p/(n + d·p)) is a rising concave function of a rising concave one. In a downlink
    phase it becomes its perspective θ·log(1 + s·p/(θ + d·p)), which keeps both properties.
    """
    return constraint.only_power >= 0


@compiled
def summed_rate(constraint: Coefficients, x: Floats) -> float:
    total = 0.0
    for k in range(3):
        total += constraint.summed[k] * x[RATES + k]
    return total


@compiled
def duration_of(z: Floats) -> float:
    return 1 + z[DOWNLINK_TIME]


@compiled
def received(subproblem: Subproblem, z: Floats) -> float:
    """The users' signals and the noise at the relay's antenna, over that noise."""
    uplink = subproblem.uplink
    return 1 + uplink[0] * z[0] + uplink[1] * z[1] + uplink[2] * z[2]


@compiled
def relay_limit(subproblem: Subproblem, z: Floats) -> float:
    """The relay's entry of z at full power."""
    return z[DOWNLINK_TIME] if subproblem.chooses_split else 1.0


@compiled
def full_cost(subproblem: Subproblem) -> float:
    """No point costs more per unit of time."""
    cost = max(subproblem.price[ONE], subproblem.price[DOWNLINK_TIME])
    for j in range(POWERS):
        cost += subproblem.price[j]
    return cost


@compiled
def has_lowest_rates(subproblem: Subproblem) -> bool:
    """Whether the lowest rates of a box can be above 0."""
    return subproblem.equal_rates or subproblem.floor_sum > 0


@compiled
def quantization_loss(subproblem: Subproblem, z: Floats) -> float:
    """The rate that each downlink spends on describing the quantisation noise."""
    return log1p(1 / z[ADDED_NOISE]) if subproblem.relay == QUANTIZES else 0.0


@compiled
def floor_sinr(subproblem: Subproblem, constraint: Coefficients, z: Floats) -> float:
    """The SINR that carries the floors of a point as long as `z`, in one unit of time."""
    if subproblem.chooses_split and constraint.floor_sum > 0:
        return expm1(constraint.floor_sum * duration_of(z))
    return constraint.floor_sinr


@compiled
def sinr_with_loss(sinr: float, quantization_noise: float) -> float:
    """The SINR that carries the loss as well: log(1 + sinr) + log(1 + 1/Q) = log(1 + this)."""
    return sinr + (1 + sinr) / quantization_noise


@compiled_once
def least_quantization(subproblem: Subproblem, low: Floats, high: Floats, room: float) -> float:
    """The least Q at which every downlink can carry its floors and the loss, from `low` to `high`.

    It solves `sinr_with_loss` for Q. The loss alone gets `room` times the SINR that it needs.
    """
    least = 0.0
    for place in range(subproblem.count):
        constraint = subproblem.constraints[place]
        if constraint.has_loss:
            noise = noise_at(constraint, high if is_concave(constraint) else low)
            sinr = signal_at(constraint, high) / noise
            if constraint.in_downlink_phase:  # one that carries as much in one unit of time
                sinr = expm1(high[DOWNLINK_TIME] * log1p(sinr))
            needed = floor_sinr(subproblem, constraint, low)
            least = max(least, (1 + needed) / max(sinr * ROUND_UP - needed, 0.0), room / sinr)
    return least
