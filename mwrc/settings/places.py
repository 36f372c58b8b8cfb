"""The places that a study or a sweep refuses, and the air that it may have forgotten."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mwrc.model.geometry import direct_distances, relay_distances
from mwrc.model.places import distances_between, distances_to
from mwrc.model.quantities import COORDINATE
from mwrc.model.schemes import Lineup
from mwrc.model.setup import Setup
from mwrc.settings.typed import Slip

_ABSORBS_ABOVE_HZ, _ABSORBS_BEYOND_M = 50e9, 100


def parse_positions(given: Any) -> list[list[float]]:
    is_three = isinstance(given, list) and len(given) == 3
    if not (is_three and all(isinstance(place, list) and len(place) == 2 for place in given)):
        raise ValueError("needs an [x, y] for each user, such as [[0, 20], [-50, 0], [90, 80 m]].")
    return [[COORDINATE(coordinate) for coordinate in place] for place in given]


def users_at_relay(setup: Setup) -> list[int]:
    """Those within the reference distance of it, counted from 1."""
    place = setup["channels.relay_x"], setup["channels.relay_y"]
    return _too_near(setup, distances_to(setup["channels.positions"], *place))


def users_at_receiver(setup: Setup) -> list[int]:
    return _too_near(setup, distances_between(setup["channels.positions"]))


def _too_near(setup: Setup, distances: Any) -> list[int]:
    return (np.flatnonzero(distances < setup["channels.reference_distance"]) + 1).tolist()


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
