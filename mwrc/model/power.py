"""The power drawn and the GEE."""

from collections.abc import Mapping

from mwrc.model.arrays import Floats, Numbers

Fields = Mapping[str, Numbers]  # of a network, as `vars` gives them


def amplifier_powers(network: Fields, p_user: Numbers, p_relay: Numbers) -> tuple[Floats, Floats]:
    """What the users' amplifiers draw together, and what the relay's does, in W."""
    users = network["phi"] * p_user  # the `phi` of equal users counts all three
    return users.sum(axis=-1) if "uplink_gain" in network else users, network["psi"] * p_relay


def power_drawn(
    network: Fields, p_user: Numbers, p_relay: Numbers, snd: Numbers = 0, decoded: Numbers = 0
) -> Floats:
    """What all four nodes draw at one operating point, in W.

    `snd` receivers of `af_best` choose SND, and all decoders together decode `decoded` bit/s/Hz.
    """
    users, relay = amplifier_powers(network, p_user, p_relay)
    drawn = users + relay + network["p_circuit"]
    if "uplink_gain" in network:
        drawn = drawn + network["p_circuit_per_snd"] * snd + network["p_per_decoded_rate"] * decoded
        drawn -= (network["p_saved_when_silent"] * (p_user == 0)).sum(axis=-1)
    return drawn


def gee(network: Fields, sum_rate: Numbers, p_user: Numbers, p_relay: Numbers) -> Floats:
    """(11), in bit/Hz/J."""
    return sum_rate / power_drawn(network, p_user, p_relay)
