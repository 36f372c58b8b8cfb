"""The SNR at the users' own distances, where the axis refers to the reference distance."""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.geometry import mean_gain, relay_distances
from mwrc.model.parameters import shared_key
from mwrc.model.setup import Setup
from mwrc.settings.typed import Variation
from mwrc.wording.numbers import listed, number, quantity

_MOVE_THE_USERS_SNR = {
    "channels.distances",
    "channels.relay_x",
    "channels.relay_y",
    "channels.path_loss_exponent",
    "channels.absorption_db_per_km",
}


def describe_users_snr(setup: Setup, snr_db: float) -> str:
    """What the point `snr_db` of the axis comes to on each user's link."""
    if relay_distances(setup) is None:
        return ""
    each = listed(map(_whole, _at_users(setup, snr_db)))
    return (
        f"The SNR refers to a distance of {_reference(setup)}. At the distances of users 1, 2 and "
        f"3, {quantity(snr_db, 'dB')} comes to {each} dB."
    )


def beside_the_axis(setup: Setup, snr_db: float) -> str:
    """For a headline. With a frequency, the axis refers to a distance at which nobody need be."""
    if setup["link.frequency"] is None or relay_distances(setup) is None:
        return ""
    at_users = _at_users(setup, snr_db)
    ends = dict.fromkeys(map(_whole, (at_users.min(), at_users.max())))
    return f" ({' to '.join(ends)} dB at the users' distances)"


def describe_swept_snr(variation: Variation) -> str:
    setup, vary = variation.setup, variation.vary
    if relay_distances(setup) is None or setup.has_fixed_limits:
        return ""
    if _MOVE_THE_USERS_SNR & {*map(shared_key, vary)}:
        return f"The SNR refers to a distance of {_reference(setup)}, and not to the users' own."
    snr_db = variation.at_corners()["snr_db"] if variation.snr_db is None else variation.snr_db
    return describe_users_snr(variation.at({}), float(np.max(snr_db)))


def _at_users(setup: Setup, snr_db: float) -> Floats:
    with np.errstate(divide="ignore"):  # the air can absorb all
        return snr_db + 10 * np.log10(mean_gain(setup) / setup.gain)


def _whole(decibels: float) -> str:
    return number(np.round(decibels) + 0.0, 4)  # adding 0 turns −0 into 0


def _reference(setup: Setup) -> str:
    return quantity(setup["channels.reference_distance"], "m")
