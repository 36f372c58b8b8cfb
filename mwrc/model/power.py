"""The power drawn, by node and part. Prices, totals and budgets all come from `power_drawn`."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mwrc.model.activity import Activity, at_receivers
from mwrc.model.arrays import Floats, Numbers, require
from mwrc.model.circuits import Circuits

Fields = Mapping[str, Numbers]  # of a network, as `vars` gives them
CLASS_B = 0.5  # as a roll-off
_ROUNDING = 1e-13
_SAVINGS = (
    "p_saved_when_silent",
    "p_saved_transmitter_user",
    "p_saved_receiver_user",
    "p_saved_transmitter_relay",
    "p_saved_receiver_relay",
)


class ByNode(NamedTuple):
    """In W."""

    users: Numbers  # with a last axis of 3
    relay: Numbers

    @property
    def total(self) -> Floats:
        return _of_three(self.users) + self.relay


class Drawn(NamedTuple):
    """In W, as a mean over a slot."""

    parts: dict[str, ByNode]  # `users` and `relay` are their amplifiers
    unassigned: Floats  # the circuit power that no known part accounts for

    @property
    def total(self) -> Floats:
        return sum(part.total for part in self.parts.values()) + self.unassigned


def power_drawn(network: Fields, activity: Activity, circuits: Circuits | None = None) -> Drawn:
    """For unequal users. `circuits` only tells which parts draw the network's circuit power."""
    parts = {} if circuits is None else _of_circuits(circuits, activity)
    per_bit = np.asarray(network["p_per_decoded_rate"])[..., None]
    per_snd = np.asarray(network["p_circuit_per_snd"])[..., None]
    of_decoders = parts.get("decoder", ByNode(0.0, 0.0))
    parts["decoder"] = ByNode(
        of_decoders.users + per_bit * activity.decoded_by_users + per_snd * activity.chose_snd,
        of_decoders.relay
        + per_bit[..., 0] * network["relay_decoding_share"] * activity.decoded_by_relay,
    )
    of_users, of_relay = _amplifiers(network, activity)
    parts["users"], parts["relay"] = ByNode(of_users, 0.0), ByNode(0.0, of_relay)

    rest = network
    if circuits is not None:
        assigned = circuits.savings() | {"p_circuit": circuits.total}
        rest = {name: network[name] - power for name, power in assigned.items()}
    unassigned = rest["p_circuit"] - _saved_by_sleep(rest, activity)
    if activity.is_silent is not None:
        in_silence = network["p_silent"] - (0.0 if circuits is None else circuits.in_silence)
        unassigned = np.where(activity.is_silent, in_silence, unassigned)
    return Drawn(parts, unassigned)


def silent_power(network: Fields, half_duplex: bool) -> Floats:
    """The network's `p_silent`, or else what it draws while only its users' messages sleep."""
    nobody = np.zeros(3, dtype=bool)
    # In half duplex, the relay stays in the phase that saves it more.
    phases = (np.array(1.0), np.array(0.0)) if half_duplex else (None,)
    idle = [Activity.of_senders(nobody, np.zeros(3), 0.0, phase) for phase in phases]
    most = network["p_circuit"] - np.max([_saved_by_sleep(network, own) for own in idle], axis=0)
    if (given := network.get("p_silent")) is None:
        return most
    wanted = "at most what the network draws while no user sends"
    require("p_silent", given, given <= most + _ROUNDING * network["p_circuit"], wanted)
    return given


def rolloffs(network: Fields) -> tuple[Numbers, Numbers]:
    """Of the users' amplifiers, and of the relay's."""
    of_users, of_relay = network["pa_rolloff"], network.get("pa_rolloff_relay")
    return of_users, of_users if of_relay is None else of_relay


def rolls_off(network: Fields) -> bool:
    return any(np.count_nonzero(own) for own in rolloffs(network))


def loss_by_back_off(p_sent: Numbers, limit: Numbers, rolloff: Numbers) -> Floats:
    """The factor by which an amplifier that sends `p_sent` is less efficient than at its limit."""
    sends = p_sent > 0
    return np.float_power(np.where(sends, limit, 1.0) / np.where(sends, p_sent, 1.0), rolloff)


def _amplifiers(network: Fields, activity: Activity) -> tuple[Numbers, Numbers]:
    users, relay = activity.sent_by_users, activity.sent_by_relay
    if rolls_off(network):
        of_users, of_relay = rolloffs(network)
        # The mean power over the mean limit is the power over the limit while a node sends.
        users_limit = activity.user_transmitters * network["p_user_max"]
        relay_limit = activity.relay_transmitter * network["p_relay_max"]
        users = users * loss_by_back_off(users, users_limit, np.asarray(of_users)[..., None])
        relay = relay * loss_by_back_off(relay, relay_limit, of_relay)
    return network["phi"] * users, network["psi"] * relay


def _of_circuits(circuits: Circuits, activity: Activity) -> dict[str, ByNode]:
    def share_of_power(time_awake: Numbers) -> Floats:
        return circuits.sleep_share + (1 - circuits.sleep_share) * time_awake

    user = circuits.user.drawn(
        transmitter=share_of_power(activity.user_transmitters),
        receiver=share_of_power(activity.user_receivers),
        decoders=share_of_power(1 - at_receivers(activity.idle_messages)),
    )
    idle_decoders = circuits.relay_decoders_per_message * _of_three(activity.idle_messages)
    relay = circuits.relay.drawn(
        transmitter=share_of_power(activity.relay_transmitter),
        receiver=share_of_power(activity.relay_receiver),
        decoders=share_of_power(1 - idle_decoders / (circuits.relay.decoders or 1)),
    )
    if (is_silent := activity.is_silent) is not None:
        share = circuits.share_in_silence
        for node, parts, where in (
            (circuits.user, user, is_silent[..., None].repeat(3, axis=-1)),
            (circuits.relay, relay, is_silent),
        ):
            for part, awake in node.drawn().items():
                parts[part] = np.where(where, share * awake, parts[part])
    return {part: ByNode(user[part], relay[part]) for part in (*circuits.parts, "canceller")}


def _saved_by_sleep(network: Fields, activity: Activity) -> Numbers:
    if not any(np.count_nonzero(network[name]) for name in _SAVINGS):
        return 0.0
    # `p_saved_when_silent` is all that sleeps with a message: two chains, and its decoders.
    idle = activity.idle_messages
    by_users = (
        network["p_saved_when_silent"] * idle
        + network["p_saved_transmitter_user"] * (1 - activity.user_transmitters - idle)
        + network["p_saved_receiver_user"] * (1 - activity.user_receivers - at_receivers(idle))
    )
    by_transmitter = network["p_saved_transmitter_relay"] * (1 - activity.relay_transmitter)
    by_receiver = network["p_saved_receiver_relay"] * (1 - activity.relay_receiver)
    return _of_three(by_users) + by_transmitter + by_receiver


def _of_three(per_user: Numbers) -> Floats:
    """The sum over the users, which may all have the same number."""
    if not np.ndim(per_user):
        return 3 * per_user
    return per_user[..., 0] + per_user[..., 1] + per_user[..., 2]


def equal_users_draw(network: Fields, p_user: Numbers, p_relay: Numbers) -> Floats:
    """The paper's case, in which nothing sleeps and `phi` counts all three users."""
    return network["phi"] * p_user + network["psi"] * p_relay + network["p_circuit"]


def gee(network: Fields, sum_rate: Numbers, p_user: Numbers, p_relay: Numbers) -> Floats:
    """Of three equal users, in bit/Hz/J: (11)."""
    return sum_rate / equal_users_draw(network, p_user, p_relay)
