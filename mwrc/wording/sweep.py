"""What the captions of a sweep say of its conditions and of its winners."""

import numpy as np

from mwrc.model.parameters import FLOOR_KEYS, OF_ONE_USER, PARAMETERS, shared_key
from mwrc.model.switches import Switches
from mwrc.settings.typed import Handicap, Variation
from mwrc.wording.conditions import (
    FOR_THESE_CHANNELS,
    caveats_of_waiting,
    describe_floor_of,
    describe_sleep,
    describe_switches,
)
from mwrc.wording.numbers import counted, quantity, rate
from mwrc.wording.places import caveats_of_direct, describe_places
from mwrc.wording.radios import caveats_of_radios, describe_radios
from mwrc.wording.snr_axis import describe_swept_snr
from mwrc.wording.written import caveats_of_written

_VARIED_FLOORS = {
    "min_rate": "min_rate is every user's guaranteed rate.",
    "traffic": "traffic is all that each user has to send. It counts as a floor.",
}


def describe_fixed(variation: Variation, handicap: Handicap | None, channels: int) -> list[str]:
    """What is the same at all points."""
    setup, vary = variation.setup, variation.vary
    limits = {"p_user_max": setup.p_user_max, "p_relay_max": setup.p_relay_max}
    fixed = {key: limit for key, limit in limits.items() if limit is not None and key not in vary}
    by_user = {shared_key(key) for key in (*vary, *variation.of_one_user) if key in OF_ONE_USER}
    sentences = [
        f"{key} is {quantity(limit, 'W')}." for key, limit in fixed.items() if key not in by_user
    ]
    if variation.snr_db is not None and not limits.keys() <= {*fixed, *vary}:
        sentences.append(
            f"The SNR limit is {quantity(variation.snr_db, 'dB')}, so a power limit that is not "
            "set follows the noise and the gain."
        )
    sentences.append(describe_swept_snr(variation))
    if setup.hardware and "p_circuit" in setup.given:
        sentences.append("All schemes have the same circuit power, and not that of their hardware.")
    for key in sorted(by_user):
        sentences += _describe_other_users(variation, key)
    if (key := setup.floor_key) not in by_user:
        sentences.append(_VARIED_FLOORS[key] if key in vary else describe_floor_of(setup))
    if variation.switches:
        sentences += _of_a_study(variation, variation.switches, handicap, channels)
    return [words for words in sentences if words]


def _describe_other_users(variation: Variation, key: str) -> list[str]:
    """Where some user has a value of its own for `key`: those of the users that are not varied."""
    setup, sentences = variation.setup, []
    for user in (1, 2, 3):
        own = f"{key}.{user}"
        if own in variation.of_one_user:
            value = _value_of(variation, key, variation.of_one_user[own])
        elif own in variation.vary or key in variation.vary or key not in setup.given:
            continue
        elif key in FLOOR_KEYS and (bit_rate := np.broadcast_to(setup.min_bit_rate, 3)[user - 1]):
            value = quantity(bit_rate, "bit/s")
        else:
            value = _value_of(variation, key, np.broadcast_to(setup[key], 3)[user - 1])
        sentences.append(f"{own} is {value}.")
    return sentences


def _value_of(variation: Variation, key: str, value: float) -> str:
    if key in FLOOR_KEYS and "link.bandwidth" not in variation.vary:
        return quantity(*rate(value, variation.setup.bandwidth))
    return quantity(value, PARAMETERS[key].quantity.unit)


def _of_a_study(
    variation: Variation, switches: Switches, handicap: Handicap | None, channels: int
) -> list[str]:
    sentences = [f"Each point is solved on {counted(channels, 'channel')}."]
    has_floor = bool(variation.varied_floors) or variation.at_corners().has_floor
    if has_floor and switches.horizon.lets_traffic_wait:
        sentences.append(FOR_THESE_CHANNELS)
    elif has_floor and channels > 1:
        sentences.append(
            "A channel in outage counts as a GEE of 0, so a scheme is infeasible only where all "
            "channels are."
        )
    if not (has_floor or switches.equal_rates):
        sentences.append("No min_rate is set, so an optimum may switch users off.")
    if variation.solver.method != "global":
        sentences.append(
            f"These are the points of the {variation.solver.method} method, which can stop far "
            "below the optimum, and so name another winner than the global method."
        )
    sentences += describe_radios(variation.setup, variation.schemes, variation.vary)
    sentences += caveats_of_radios(variation.at_corners(), variation.schemes)
    if switches.horizon.lets_traffic_wait:
        sentences += caveats_of_waiting(variation.at_corners())
    sentences += describe_places(variation)
    sentences += caveats_of_direct(variation.schemes)
    sentences += caveats_of_written(variation.at_corners(), variation.schemes)
    swept = (*variation.vary, *variation.of_one_user)
    sentences.append(describe_sleep(variation.setup, [*map(shared_key, swept)]))
    sentences.append(describe_switches(switches, variation.schemes, handicap, has_floor))
    return sentences


def describe_close_races(close: int, points: int, channels: int) -> str:
    if close == 0:
        return ""
    error = "the solver's error"
    if channels > 1:
        error += " and the 95 % interval over the channels"
    return (
        f"It is too close to call at {close:,} of the {counted(points, 'point')}. "
        f"There the lead over some scheme lies within {error}."
    )


def describe_other_winners(differing: int, points: int) -> str:
    if differing == 0:
        return ""
    return (
        "By all bits over all energy, another scheme wins clearly at "
        f"{differing:,} of the {counted(points, 'point')}. An outage consumes only the circuit "
        "power, so that measure can favour a scheme that fails on the costly channels."
    )


def describe_rare_channels(rare: int, points: int) -> str:
    if rare == 0:
        return ""
    return (
        f"WARNING: The channels are too few at {rare:,} of the {counted(points, 'point')}. There "
        "the leader's efficiency rests on a few of them, and others can give another winner."
    )
