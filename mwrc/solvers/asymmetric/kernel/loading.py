"""Put one instance into a subproblem, and read off its coefficients what the search may use."""

from math import expm1

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.regions import AMPLIFIES
from mwrc.model.sinrs import ADDED_NOISE, DOWNLINK_TIME, ONE, POINT, POWERS, RELAY
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.asymmetric.kernel.records import Coefficients, Instance, Subproblem


@compiled_once
def load_modes(
    subproblems: list[Subproblem],
    instance: Instance,
    constraints: list[Coefficients],
    prices: Floats,
) -> None:
    """Changes all fields of each subproblem but those of its mode. `prices` is by mode."""
    for mode in range(len(subproblems)):
        _load(subproblems[mode], instance, constraints, prices[mode])


@compiled
def _load(
    subproblem: Subproblem, instance: Instance, constraints: list[Coefficients], price: Floats
) -> None:
    subproblem.floor_sum, subproblem.is_weighted = 0.0, False
    subproblem.has_all_senders = True
    for k in range(3):
        if instance.must_send[k] and not subproblem.sends[k]:
            subproblem.has_all_senders = False
        subproblem.uplink[k] = instance.uplink[k] if subproblem.sends[k] else 0.0
        subproblem.floors[k] = instance.floors[k]
        subproblem.floor_sum += instance.floors[k]
        at_users = instance.decoder_price * subproblem.decoders[k]
        subproblem.rate_price[k] = at_users + instance.relay_decoder_price
        subproblem.weights[k] = 1.0
    for j in range(POINT):
        subproblem.price[j] = price[j]
    subproblem.circuits, subproblem.downlink_circuits = price[ONE], price[DOWNLINK_TIME]
    price_time(subproblem, 0.0)
    subproblem.is_covered = subproblem.is_redundant and not instance.sleeps

    subproblem.has_products, subproblem.weakest_downlink = False, np.inf
    relay_disturbs = False
    for place in range(subproblem.count):
        subproblem.constraints[place] = constraints[subproblem.in_table[place]]
        constraint = subproblem.constraints[place]
        _describe_constraint(subproblem, constraint)
        subproblem.has_products |= constraint.has_product
        if constraint.has_loss:
            subproblem.weakest_downlink = min(subproblem.weakest_downlink, constraint.signal[RELAY])
        if constraint.signal[RELAY] == 0:
            relay_disturbs |= constraint.noise[RELAY] + constraint.noise_times_v[RELAY] > 0

    # With a free split the relay's entry is an energy, which has no fixed highest value.
    gains_by_it = subproblem.declares_full_power_relay and price[RELAY] == 0 and not relay_disturbs
    subproblem.pins_relay = (gains_by_it or subproblem.at_limits) and not subproblem.chooses_split
    if subproblem.relay == AMPLIFIES:
        _describe_amplifier(subproblem)


@compiled
def price_time(subproblem: Subproblem, shift: float) -> None:
    """Changes the prices of both phases' time to their circuits' plus `shift`."""
    subproblem.price[ONE] = subproblem.circuits + shift
    subproblem.price[DOWNLINK_TIME] = subproblem.downlink_circuits + shift
    if subproblem.most_downlink_time == 0:  # without a price, the simplex method leaves θ alone
        subproblem.price[DOWNLINK_TIME] = 0.0


@compiled
def _describe_constraint(subproblem: Subproblem, constraint: Coefficients) -> None:
    """Changes the derived fields of `constraint`, and drops the silent users from its noise."""
    constraint.floor_sum = 0.0
    for k in range(3):
        constraint.floor_sum += constraint.summed[k] * subproblem.floors[k]
        if not subproblem.sends[k]:
            constraint.noise[k] = constraint.noise_times_v[k] = 0.0
    constraint.floor_sinr = 0.0
    if constraint.floor_sum > 0:  # an infinite SINR is simply out of reach
        constraint.floor_sinr = expm1(constraint.floor_sum * (1 + subproblem.least_downlink_time))

    constraint.has_product, power, powers = False, RELAY, 0
    for j in range(POWERS):
        constraint.has_product |= constraint.noise_times_v[j] > 0
        if constraint.signal[j] + constraint.noise[j] > 0:
            power, powers = j, powers + 1
    has_one = powers <= 1 and constraint.noise[ADDED_NOISE] == 0 and not constraint.has_product
    constraint.only_power = power if has_one else -1


@compiled
def _describe_amplifier(subproblem: Subproblem) -> None:
    """Bound each sender's SINR as that of ideal radios, for the cuts to an amplifier's power.

    Let x_k = uplink_k·u_k. Without the noise that rises with the powers, k's own constraint gives

        SINR_k <= x_k/(1 + extra_noise + v/onward_k).

    With ideal radios `extra_noise` is 0, and `onward` is the SNR of the downlink to k's receiver.
    Changes these two, and `by_onward`: the users, from the highest `onward`.
    """
    onward, order = subproblem.onward, subproblem.by_onward
    subproblem.extra_noise = np.inf
    for k in range(3):
        onward[k], order[k] = 0.0, k
        own = subproblem.constraints[subproblem.own[k]]
        if subproblem.uplink[k] > 0 and own.signal[k] > 0:
            per_snr = own.signal[k] / subproblem.uplink[k]
            onward[k] = per_snr / own.noise[ADDED_NOISE]
            subproblem.extra_noise = min(subproblem.extra_noise, own.noise[ONE] / per_snr - 1)
    if subproblem.extra_noise == np.inf:  # no message gets through
        subproblem.extra_noise = 0.0
    for place in (0, 1, 0):
        if onward[order[place]] < onward[order[place + 1]]:
            order[place], order[place + 1] = order[place + 1], order[place]
