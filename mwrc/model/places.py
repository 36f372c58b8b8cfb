"""Where the nodes stand, and what a link of some length loses. Users are on the last axis."""

import numpy as np

from mwrc.model.arrays import Floats, Numbers, from_db

RELAY_PLACE = ("channels.relay_x", "channels.relay_y")  # on a map
RELAY_COORDINATES = (*RELAY_PLACE, "channels.relay_z")
# A sweep that moves the relay keeps the users' places, so that its table alone gives its map.
POSITION_COLUMNS = [f"position_{axis}_{user}" for user in (1, 2, 3) for axis in "xy"]
_METRES_PER_KM = 1000


def in_space(positions: Numbers) -> Floats:
    """A row [x, y, z] for each user. One that has no height stands at z = 0."""
    return np.array([[*place, 0.0][:3] for place in positions])


def distances_to(positions: Numbers, x: Numbers, y: Numbers, z: Numbers) -> Floats:
    """From each user to one place."""
    user_x, user_y, user_z = in_space(positions).T
    # Unlike hypot, these round alike on every processor.
    return np.sqrt(np.square(user_x - x) + np.square(user_y - y) + np.square(user_z - z))


def distances_between(positions: Numbers) -> Floats:
    """From each user to the next, which receives its message.

    >>> distances_between([[0, 0], [3, 0], [3, -4]])
    array([3., 4., 5.])
    """
    return distances_to(positions, *np.roll(in_space(positions), -1, axis=0).T)


def path_gain(
    distance: Numbers, reference: Numbers, exponent: Numbers, absorption_db_per_km: Numbers
) -> Floats:
    """Over the link's gain at the `reference` distance. The air absorbs along the whole path."""
    absorbed_db = absorption_db_per_km * distance / _METRES_PER_KM
    return np.float_power(reference / distance, exponent) * from_db(-absorbed_db)
