"""What is said of the relay's place, and of doing without the relay."""

import numpy as np

from mwrc.contest.spots import NEARLY, Spot
from mwrc.model.geometry import least_distance
from mwrc.model.grids import grid_size, grid_values
from mwrc.model.places import RELAY_COORDINATES, RELAY_PLACE, distances_to, in_space
from mwrc.model.schemes import Lineup
from mwrc.settings.places import users_at_relay
from mwrc.settings.typed import Variation
from mwrc.wording.numbers import counted, efficiency, listed, percent, quantity
from mwrc.wording.schemes import all_named


def caveats_of_direct(schemes: Lineup) -> list[str]:
    if not (direct := schemes.without_relay):
        return []
    sentences = []
    if len(direct) < len(schemes):
        sentences.append("The relaying schemes ignore the direct links.")
    if schemes.has_bound:
        sentences.append(
            f"The outer bound is one for relaying, so it does not hold for {all_named(direct)}."
        )
    return sentences


def describe_places(variation: Variation) -> list[str]:
    """Of a sweep of a study with positions: where the relay stays, and where it is too near."""
    setup = variation.setup
    if not setup.has_positions:
        return []
    fixed = {key: setup[key] for key in RELAY_PLACE if key not in variation.vary}
    if "channels.relay_z" not in variation.vary and setup["channels.relay_z"]:
        fixed["channels.relay_z"] = setup["channels.relay_z"]
    sentences = [f"The relay stands at {_coordinates(fixed)}."] if fixed else []
    if _comes_too_near(variation):
        least = quantity(least_distance(setup), "m")
        sentences.append(f"Where the relay is within {least} of a user, it counts as {least} away.")
    return sentences


def _comes_too_near(variation: Variation) -> bool:
    setup, nearest = variation.setup, []
    positions = setup["channels.positions"]
    for key, of_users in zip(RELAY_COORDINATES, in_space(positions).T, strict=True):
        values = grid_values(variation.vary.get(key, [setup[key]]))
        nearest.append([values[np.abs(values - own).argmin()] for own in of_users])
    return bool(np.any(distances_to(positions, *nearest) < least_distance(setup)))


def describe_best_spot(spot: Spot | None, variation: Variation, measure: str) -> list[str]:
    """`measure` names the GEE by which it is best."""
    if spot is None:
        return ["No relaying scheme was found to work at any of these spots."]
    bandwidth, sentences = variation.setup.bandwidth, []
    if direct := spot.beaten_by:
        gee = efficiency(spot.without_relay[direct], bandwidth)
        sentences += [
            f"None of these spots for the relay beats {direct.named}, which needs no relay.",
            f"The {measure} of {direct.named} is {gee}.",
        ]
    sentences.append(f"The best of these spots for the relay is {_coordinates(spot.place)}.")
    for user in users_at_relay(variation.at(spot.place)):
        least = quantity(least_distance(variation.setup), "m")
        sentences.append(f"That is within {least} of user {user}.")
    gee = efficiency(spot.gee, bandwidth)
    sentences.append(f"There the {measure} of {spot.scheme.named} is {gee}.")
    others = [scheme for scheme in spot.winners if scheme != spot.scheme]
    if spot.scheme in spot.winners and others:
        sentences.append(f"It cannot be told apart from {all_named(others)} there.")
    if spot.nearly_as_good:
        verb = "comes" if spot.nearly_as_good == 1 else "come"
        spots = counted(spot.nearly_as_good, "other spot")
        sentences.append(f"{spots} {verb} within {percent(NEARLY)} of that.")
    if _is_on_the_edge(spot, variation):
        sentences.append("That spot is on the edge of the grid, so a better one may lie beyond.")
    return sentences


def _is_on_the_edge(spot: Spot, variation: Variation) -> bool:
    grids = ((variation.vary[key], value) for key, value in spot.place.items())
    return any(value in grid_values(grid, [0, grid_size(grid) - 1]) for grid, value in grids)


def _coordinates(place: dict[str, float]) -> str:
    names = dict(zip(RELAY_COORDINATES, "xyz", strict=True))
    return listed(f"{names[key]} = {quantity(value, 'm')}" for key, value in place.items())
