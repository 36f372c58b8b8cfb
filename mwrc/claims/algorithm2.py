"""Algorithm 2 as the paper prints it: from any start, until the GEE stalls.

The method `alternating` stops on a proven bound instead, so it could hardly end anywhere else
than at the optimum, and is no test of what the paper says.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mwrc.claims.claim import Claim
from mwrc.claims.trials import STARTS, random_networks, relay_starts
from mwrc.game import best_response
from mwrc.model import power
from mwrc.model.arrays import Floats, Numbers
from mwrc.model.network import Network
from mwrc.model.rates import sum_rate

CASCADES = ("nnc", "af_snd", "af_ian")  # the schemes of problem (16)
_NETWORKS = 100
_STEP = 1e-5
_MAX_ROUNDS = 500


def gee_at(network: Network, scheme: str, p_user: Numbers, p_relay: Numbers) -> Floats:
    """(11), in bit/Hz/J."""
    rate = sum_rate(scheme, p_user, p_relay, network.noise_user, network.noise_relay)
    return power.gee(vars(network), rate, p_user, p_relay)


def alternate(network: Network, scheme: str, epsilon: float) -> tuple[Floats, Floats]:
    """The powers at which a round first changes the GEE by less than `epsilon` bit/Hz/J.

    They have the starts on a new first axis. A run that never stops gives its last powers.
    """
    p_relay = relay_starts(network)
    ends, gee = np.zeros((2, *p_relay.shape)), np.full(p_relay.shape, -np.inf)
    running = np.ones(p_relay.shape, dtype=bool)
    for _ in range(_MAX_ROUNDS):
        # With one power fixed, (16) is a best response that pays for that power as a circuit.
        fixed = power.equal_users_draw(vars(network), 0, p_relay) / network.phi
        p_user = best_response(network, scheme, "users", p_relay, p_circuit=fixed)
        fixed = power.equal_users_draw(vars(network), p_user, 0) / network.psi
        p_relay = best_response(network, scheme, "relay", p_user, p_circuit=fixed)
        gee, before = gee_at(network, scheme, p_user, p_relay), gee
        ends = np.where(running, [p_user, p_relay], ends)
        running &= np.abs(gee - before) >= epsilon
        if not running.any():
            break
    return ends[0], ends[1]


def _steepest_ascent(network: Network, scheme: str) -> float:
    """The largest slope of log GEE over a log power, in a direction that the limits leave open."""
    p_user, p_relay = alternate(network, scheme, epsilon=1e-13)
    up, down = np.exp(_STEP), np.exp(-_STEP)
    gee = partial(gee_at, network, scheme)
    slopes = np.log(
        [
            gee(p_user * up, p_relay) / gee(p_user * down, p_relay),
            gee(p_user, p_relay * up) / gee(p_user, p_relay * down),
        ]
    ) / (2 * _STEP)
    at_limit = [p_user >= network.p_user_max, p_relay >= network.p_relay_max]
    return np.max(np.where(at_limit, -slopes, np.abs(slopes)))


def claims() -> Iterator[Claim]:
    network = random_networks(np.random.default_rng(0), _NETWORKS)
    yield Claim(
        "proposition4_stationary",
        "Proposition 4: Algorithm 2 ends at a stationary point. The steepest ascent left, as the "
        f"slope of log GEE over a log power by finite differences, from {len(STARTS)} starts in "
        f"{_NETWORKS} random networks.",
        "0",
        lambda: np.max([_steepest_ascent(network, scheme) for scheme in CASCADES]),
        1e-5,
    )
