"""The places that a study or a sweep refuses, and the air that it may have forgotten."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from mwrc.model.arrays import Numbers
from mwrc.model.geometry import (
    direct_distances,
    least_distance,
    relay_distances,
    true_relay_distances,
)
from mwrc.model.places import distances_between, in_space
from mwrc.model.quantities import COORDINATE
from mwrc.model.schemes import Lineup
from mwrc.model.setup import Setup
from mwrc.settings.typed import Slip

# The most that the air takes in a band, in dB/km, by the band's start in GHz. From ITU-R P.676,
# at sea level with 7.5 g/m³ of water vapour.
_MOST_ABSORPTION = {50: 15, 70: 2, 165: 28, 200: 7, 310: 38, 340: 350, 500: 17_000}
_ABSORBS_BEYOND_M, _MATTERS_DB = 100, 0.5
_SPREAD_OF_DEGREES, _HUDDLED = 1.0, 0.01  # in m; and as a share of the way to the relay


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
    """Those within the least distance of it, counted from 1."""
    return _too_near(setup, true_relay_distances(setup))


def users_at_receiver(setup: Setup) -> list[int]:
    return _too_near(setup, distances_between(setup["channels.positions"]))


def _too_near(setup: Setup, distances: Any) -> list[int]:
    is_near = np.reshape(distances < least_distance(setup), (-1, 3)).any(axis=0)
    return (np.flatnonzero(is_near) + 1).tolist()


def position_slips(setup: Setup) -> Iterator[Slip]:
    if not setup.has_positions:
        return
    spread = distances_between([place[:2] for place in setup["channels.positions"]]).max()
    if 0 < spread < min(_SPREAD_OF_DEGREES, _HUDDLED * true_relay_distances(setup).min()):
        yield Slip(
            "channels.positions",
            f"puts all users within {1000 * spread:.3g} mm of each other. Positions are in metres, "
            "and not in degrees of latitude and longitude.",
        )


def _most_absorption(frequencies: Numbers) -> float:
    """In dB/km, anywhere between the lowest and the highest."""
    lowest, highest = np.min(frequencies) / 1e9, np.max(frequencies) / 1e9
    bands = pairwise([*_MOST_ABSORPTION, np.inf])
    met = (start for start, end in bands if start < highest and lowest <= end)
    return max((_MOST_ABSORPTION[int(start)] for start in met), default=0.0)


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
    per_km = _most_absorption(setup["link.frequency"])
    if per_km and (longest > _ABSORBS_BEYOND_M or per_km * longest / 1000 > _MATTERS_DB):
        yield Slip(
            "channels.absorption_db_per_km",
            f"is missing, with links of up to {longest:.4g} m at up to {frequency / 1e9:g} GHz. "
            f"The air can change the winner there: in that band it takes up to {per_km:,} dB/km. "
            "Give it, or give 0 to leave it out.",
        )
