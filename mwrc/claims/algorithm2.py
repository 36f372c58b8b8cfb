"""Algorithm 2 as the paper prints it: from any start, until the GEE stalls.

The method `alternating` stops on a proven bound instead, so it could hardly end anywhere else
than at the optimum, and is no test of what the paper says.
"""

import numpy as np

from mwrc.game import best_response
from mwrc.model.arrays import Floats, Numbers
from mwrc.model.network import Network
from mwrc.model.rates import sum_rate

CASCADES = ("nnc", "af_snd", "af_ian")  # the schemes of problem (16)
STARTS = (1e-6, 1e-3, 0.1, 1.0)  # shares of the relay's limit
_MAX_ROUNDS = 500


def gee_at(network: Network, scheme: str, p_user: Numbers, p_relay: Numbers) -> Floats:
    """(11), in bit/Hz/J."""
    rate = sum_rate(scheme, p_user, p_relay, network.noise_user, network.noise_relay)
    return rate / (network.phi * p_user + network.psi * p_relay + network.p_circuit)


def alternate(network: Network, scheme: str, epsilon: float) -> tuple[Floats, Floats]:
    """The powers at which a round first changes the GEE by less than `epsilon` bit/Hz/J.

    They have `STARTS` on a new first axis, and are NaN if that never happens.
    """
    phi, psi, p_circuit = network.phi, network.psi, network.p_circuit
    p_relay = np.multiply.outer(STARTS, np.broadcast_to(network.p_relay_max, network.shape))
    ends, gee = np.full((2, *p_relay.shape), np.nan), np.full(p_relay.shape, -np.inf)
    for _ in range(_MAX_ROUNDS):
        # With one power fixed, (16) is a best response that pays for that power as a circuit.
        fixed = (p_circuit + psi * p_relay) / phi
        p_user = best_response(network, scheme, "users", p_relay, p_circuit=fixed)
        fixed = (p_circuit + phi * p_user) / psi
        p_relay = best_response(network, scheme, "relay", p_user, p_circuit=fixed)
        gee, before = gee_at(network, scheme, p_user, p_relay), gee
        stops = np.isnan(ends) & (np.abs(gee - before) < epsilon)
        ends = np.where(stops, [p_user, p_relay], ends)
        if not np.isnan(ends).any():
            break
    return ends[0], ends[1]
