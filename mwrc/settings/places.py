"""The places that a study or a sweep refuses, and the air that it may have forgotten."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mwrc.model.geometry import direct_distances, relay_distances, true_relay_distances
from mwrc.model.places import distances_between, in_space
from mwrc.model.quantities import COORDINATE
from mwrc.model.schemes import Lineup
from mwrc.model.setup import Setup
from mwrc.settings.typed import Slip

_ABSORBS_ABOVE_HZ, _ABSORBS_BEYOND_M = 50e9, 100


def parse_positions(given: Any) -> list[list[float]]:
    """If one user has a height, all get one."""
    is_three = isinstance(given, list) and len(given) == 3
    if not (is_three and all(isinstance(place, list) and len(place) in (2, 3) for place in given)):
        raise ValueError(
            "needs an [x, y] or an [x, y, z] for each user, such as [[0, 20], [-50, 0], [9, 8 m]]."
        )
    positions = [[COORDINATE(coordinate) for coordinate in place] for place in given]
    return in_space(positions).tolist() if max(map(len, positions)) == 3 else positions


def users_at_relay(setup: Setup) -> list[int]:
    """Those within the reference distance of it, counted from 1."""
    return _too_near(setup, true_relay_distances(setup))


def users_at_receiver(setup: Setup) -> list[int]:
    return _too_near(setup, distances_between(setup["channels.positions"]))


def _too_near(setup: Setup, distances: Any) -> list[int]:
    is_near = np.reshape(distances < setup["channels.reference_distance"], (-1, 3)).any(axis=0)
    return (np.flatnonzero(is_near) + 1).tolist()


def absorption_slips(setup: Setup, schemes: Lineup) -> Iterator[Slip]:
    """For a sweep, `setup` holds its corners. An absorption that is given as 0 is meant."""
    if "channels.absorption_db_per_km" in setup.given or setup["link.frequency"] is None:
        return
    distances = relay_distances(setup)
    if distances is None:
        return
    frequency, longest = np.max(setup["link.frequency"]), np.max(distances)
    if schemes.without_relay:
        longest = max(longest, np.max(direct_distances(setup)))
    if frequency > _ABSORBS_ABOVE_HZ and longest > _ABSORBS_BEYOND_M:
        yield Slip(
            "channels.absorption_db_per_km",
            f"is missing, with links of up to {longest:.4g} m at up to {frequency / 1e9:g} GHz. "
            "The air can change the winner there: it takes 15 dB/km at 60 GHz, and 0.9 at 140 GHz. "
            "Give it, or give 0 to leave it out.",
        )
