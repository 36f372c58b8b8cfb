"""The power drawn and the GEE."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mwrc.model.arrays import Floats, Numbers

Fields = Mapping[str, Numbers]  # of a network, as `vars` gives them


def amplifier_powers(network: Fields, p_user: Numbers, p_relay: Numbers) -> tuple[Floats, Floats]:
    """What the users' amplifiers draw together, and what the relay's does, in W."""
    users = network["phi"] * p_user  # the `phi` of equal users counts all three
    return users.sum(axis=-1) if "uplink_gain" in network else users, network["psi"] * p_relay


class PhaseSaving(NamedTuple):
    """What sleeps in one phase of half duplex, in W."""

    by_relay: Floats
    by_message: Floats  # by sender: its transmitter or its receiver, unless it is silent anyway


def saved_in_phases(network: Fields) -> tuple[PhaseSaving, PhaseSaving]:
    """While the users send, and while the relay does."""
    receivers = np.roll(network["p_saved_receiver_user"], -1, axis=-1)  # user k sends to k + 1
    return (
        PhaseSaving(network["p_saved_transmitter_relay"], receivers),
        PhaseSaving(network["p_saved_receiver_relay"], network["p_saved_transmitter_user"]),
    )


def power_drawn(
    network: Fields,
    p_user: Numbers,
    p_relay: Numbers,
    snd: Numbers = 0,
    decoded: Numbers = 0,
    uplink_share: Floats | None = None,
) -> Floats:
    """What all four nodes draw at one operating point, in W.

    `snd` receivers choose SND, and all decoders together decode `decoded` bit/s/Hz. In half duplex
    the users send for `uplink_share` of the time, and the powers are those while sending.
    """
    users, relay = amplifier_powers(network, p_user, p_relay)
    if uplink_share is not None:
        users, relay = uplink_share * users, (1 - uplink_share) * relay
    drawn = users + relay + network["p_circuit"]
    if "uplink_gain" not in network:
        return drawn
    is_silent = p_user == 0
    drawn = drawn + network["p_circuit_per_snd"] * snd + network["p_per_decoded_rate"] * decoded
    drawn -= np.where(is_silent, network["p_saved_when_silent"], 0).sum(axis=-1)
    if uplink_share is not None:
        shares = uplink_share, 1 - uplink_share
        for share, saved in zip(shares, saved_in_phases(network), strict=True):
            drawn -= share * (
                saved.by_relay + np.where(is_silent, 0, saved.by_message).sum(axis=-1)
            )
    return drawn


def gee(network: Fields, sum_rate: Numbers, p_user: Numbers, p_relay: Numbers) -> Floats:
    """The sum rate over the power drawn, in bit/Hz/J: (11)."""
    return sum_rate / power_drawn(network, p_user, p_relay)
