"""What each node draws, and on what, in the slots of a study's schedules."""

import numpy as np

from mwrc.model.arrays import Flags, Floats
from mwrc.model.catalog import region_of
from mwrc.model.circuits import Circuits
from mwrc.model.regions import Region
from mwrc.model.system import System
from mwrc.table import Table

# Arrays here have a row per slot, and a column per node: the three users, then the relay.
_USERS, _RELAY = slice(3), 3
_TRANSMIT_POWERS = ("p_user_1", "p_user_2", "p_user_3", "p_relay")


def transmit_powers(slots: Table) -> Floats:
    """While each node sends."""
    return np.stack([slots[name] for name in _TRANSMIT_POWERS], axis=1)


def drawn_in_slots(system: System, slots: Table, released: bool) -> dict[str, Floats]:
    """In W, by part. Without hardware, the circuits are missing: `unexplained` has them."""
    region, powers = region_of(system.scheme), transmit_powers(slots)
    sends = powers[:, _USERS] > 0
    # The shares of a slot for which the users and the relay send.
    up = np.nan_to_num(slots.uplink_share, nan=1.0)[:, None]
    down = np.nan_to_num(1 - slots.uplink_share, nan=1.0)[:, None]

    parts = {} if system.circuits is None else _circuits(system.circuits, sends, up, down)
    decoding = _decoding(region, system, slots, sends if released else np.ones_like(sends))
    parts["decoder"] = parts.get("decoder", 0.0) + decoding
    parts["users"] = _by_node(up * system.phi * powers[:, _USERS], 0.0, len(slots))
    parts["relay"] = _by_node(0.0, down * system.psi * powers[:, _RELAY:], len(slots))
    return parts


def unexplained(system: System, slots: Table) -> Floats:
    """The circuit power in each slot that no part of the hardware accounts for."""
    circuits, saved = system.p_circuit, system.p_saved_when_silent
    if system.circuits is not None:
        circuits = circuits - system.circuits.total
        saved = saved - system.circuits.savings()["p_saved_when_silent"]
    is_silent = transmit_powers(slots)[:, _USERS] == 0
    return circuits - np.where(is_silent, saved, 0).sum(axis=1)


def _circuits(circuits: Circuits, sends: Flags, up: Floats, down: Floats) -> dict[str, Floats]:
    """A user's transmitter works while it sends, and its receiver while its message comes down."""

    def share_of_power(time_awake: Floats | Flags) -> Floats:
        return circuits.sleep_share + (1 - circuits.sleep_share) * time_awake

    listens = np.roll(sends, 1, axis=1)  # user k sends to k + 1
    user = circuits.user.drawn(
        transmitter=share_of_power(np.where(sends, up, 0)),
        receiver=share_of_power(np.where(listens, down, 0)),
        decoders=share_of_power(listens),
    )
    idle_decoders = circuits.relay_decoders_per_message * (~sends).sum(axis=1, keepdims=True)
    relay = circuits.relay.drawn(
        transmitter=share_of_power(down),
        receiver=share_of_power(up),
        decoders=share_of_power(1 - idle_decoders / (circuits.relay.decoders or 1)),
    )
    return {part: _by_node(user[part], relay[part], len(sends)) for part in user}


def _decoding(region: Region, system: System, slots: Table, is_heard: Flags) -> Floats:
    """What the chosen SND decoders and the energy per bit add. `is_heard` is by sender."""
    rates = np.stack([slots[f"rate_{k}"] for k in (1, 2, 3)], axis=1)
    uses_snd = np.stack([slots[f"decoder_{k}"] == "snd" for k in (1, 2, 3)], axis=1)
    overheard = np.zeros(rates.shape, dtype=bool)  # by message
    for mode in region.modes:
        overheard[(uses_snd == mode.snd).all(axis=1)] = mode.overheard
    # User k decodes the message of k − 1, and may overhear that of k + 1.
    own, other = np.roll(rates, 1, axis=1), np.roll(np.where(overheard, rates, 0), -1, axis=1)
    decoded = own + np.where(np.roll(is_heard, 1, axis=1), other, 0)
    at_users = system.p_per_decoded_rate * decoded + np.where(uses_snd, system.p_circuit_per_snd, 0)
    at_relay = 0.0
    if region.relay_decodes:
        at_relay = system.p_per_decoded_rate * system.relay_decoding_share * rates.sum(axis=1)
    return _by_node(at_users, np.reshape(at_relay, (-1, 1)), len(slots))


def _by_node(users: Floats | float, relay: Floats | float, count: int) -> Floats:
    return np.hstack([np.broadcast_to(users, (count, 3)), np.broadcast_to(relay, (count, 1))])
