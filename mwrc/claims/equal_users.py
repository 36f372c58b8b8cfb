"""Section V: with equal users, (27) is the problem of Section IV again."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mwrc.claims.claim import Claim
from mwrc.claims.searches import highest_in_cube
from mwrc.claims.trials import random_networks
from mwrc.model.arrays import Floats
from mwrc.model.catalog import SYMMETRIC_SCHEMES, region_of
from mwrc.model.network import Network
from mwrc.solvers.asymmetric.problem import ModeProblem, Prices
from mwrc.solvers.maximize import maximize_gee

_NETWORKS = 12
_SEARCH_ERROR = 1e-4


def _searched_gee(network: Network, scheme: str) -> Floats:
    """The best of (27) that a search finds, with each user's power free."""
    uplink = network.p_user_max / network.noise_relay
    downlink = network.p_relay_max / network.noise_user
    user, relay = network.phi / 3 * network.p_user_max, network.psi * network.p_relay_max
    problem = ModeProblem.ideal(
        region_of(scheme),
        np.column_stack([uplink] * 3),
        np.column_stack([downlink] * 3),
        Prices.of_powers(np.column_stack([user] * 3), relay, network.p_circuit),
    )

    def gee(place: Floats) -> Floats:
        # The users split a level linearly: on a log scale, a silent one would never come back.
        split, (level, p_relay, noise) = place[..., :3], 1e-7 ** place[..., 3:].transpose(2, 0, 1)
        shares = np.dstack([split * level[..., None], p_relay])
        q = 1 / (noise * downlink * p_relay)  # a lower Q lets nothing through
        return problem.ratio(problem.point(shares, q))

    return highest_in_cube(gee, _NETWORKS, dimensions=6) / np.log(2)


def _largest_difference(*schemes: str) -> float:
    network, differences = random_networks(np.random.default_rng(0), _NETWORKS), []
    for scheme in schemes:
        symmetric = maximize_gee(network, scheme)
        excess = _searched_gee(network, scheme) / symmetric.gee - 1
        needs_time_sharing = (scheme == "af_ian") & (3 * symmetric.p_user > 2 * network.p_user_max)
        differences.append(np.where(needs_time_sharing, excess, np.abs(excess)))
    return np.max(differences)


def claims() -> Iterator[Claim]:
    how = (
        f"Largest relative difference in {_NETWORKS} random networks, by an evolutionary search "
        "that leaves each node's power free."
    )
    yield Claim(
        "section5_equal_users",
        "Section V: with equal users, (27) has the optimum of Section IV for the outer bound, DF, "
        f"NNC and AF-SND. {how}",
        "0",
        partial(
            _largest_difference,
            *(scheme for scheme in SYMMETRIC_SCHEMES.names if scheme != "af_ian"),
        ),
        _SEARCH_ERROR,
    )
    yield Claim(
        "section5_equal_users_af_ian",
        "Section V: for AF-IAN the same holds where two users' limits allow the 3·P_S of that "
        "optimum. Elsewhere it need not, as (3) lacks the time sharing of (2); there we check only "
        f"that (27) is no higher. {how}",
        "0",
        partial(_largest_difference, "af_ian"),
        _SEARCH_ERROR,
    )
