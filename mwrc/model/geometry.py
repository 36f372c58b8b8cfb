"""The lengths and the mean gains of the links of a `Setup`. Users are on the last axis."""

import numpy as np

from mwrc.model.arrays import Floats, from_db
from mwrc.model.places import RELAY_COORDINATES, distances_between, distances_to, path_gain
from mwrc.model.setup import Setup

_MOST_OF_THE_LEAST_M = 1.0


def relay_distances(setup: Setup) -> Floats | None:
    """Each user's distance to the relay, if it is known."""
    if setup.has_positions:
        return _not_too_short(setup, true_relay_distances(setup))
    given = setup["channels.distances"]
    return None if given is None else np.array(given)


def least_distance(setup: Setup) -> float:
    """Between two positions. A far `reference_distance`, such as 1 km, only anchors the law."""
    return min(setup["channels.reference_distance"], _MOST_OF_THE_LEAST_M)


def true_relay_distances(setup: Setup) -> Floats:
    """However short they are. It needs positions."""
    return distances_to(setup["channels.positions"], *(setup[key] for key in RELAY_COORDINATES))


def ground_distances(setup: Setup) -> Floats:
    """From each user to the relay as a map shows them, without the heights."""
    on_the_map = [place[:2] for place in setup["channels.positions"]]
    return distances_to(on_the_map, setup["channels.relay_x"], setup["channels.relay_y"], 0.0)


def direct_distances(setup: Setup) -> Floats:
    """From each user to the next. It needs positions."""
    return _not_too_short(setup, distances_between(setup["channels.positions"]))


def mean_gain(setup: Setup) -> Floats:
    """Of each user's link to the relay, where channels are drawn or follow from distances."""
    distances, of_antenna = relay_distances(setup), from_db(setup["relay.antenna_gain_db"])
    if distances is None:
        return setup.gain * of_antenna * np.ones(3)
    return _gain_over(setup, distances) * of_antenna


def direct_gain(setup: Setup) -> Floats | None:
    """The mean gain from each user to the next, if there are positions."""
    if not setup.has_positions:
        return None
    return _gain_over(setup, direct_distances(setup)) * from_db(-setup["channels.direct_loss_db"])


def _gain_over(setup: Setup, distances: Floats) -> Floats:
    keys = ("reference_distance", "path_loss_exponent", "absorption_db_per_km")
    return setup.gain * path_gain(distances, *(setup[f"channels.{key}"] for key in keys))


def _not_too_short(setup: Setup, distances: Floats) -> Floats:
    """A sweep may move the relay onto a user, where the law of path loss has no bound."""
    return np.maximum(distances, least_distance(setup))
