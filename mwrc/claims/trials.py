"""Random parameters, on which statements about all parameters are tried."""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.network import Network

STARTS = (1e-6, 1e-3, 0.1, 1.0)  # shares of the relay's limit
_RANGES = {
    "p_user_max": (1e-2, 1e2),
    "p_relay_max": (1e-2, 1e2),
    "noise_user": (1e-4, 1),
    "noise_relay": (1e-4, 1),
    "phi": (3, 60),
    "psi": (1, 20),
    "p_circuit": (0.1, 10),
}


def log_uniform(random: np.random.Generator, low: float, high: float, count: int) -> Floats:
    return low * (high / low) ** random.random(count)


def random_networks(random: np.random.Generator, count: int) -> Network:
    return Network(**{name: log_uniform(random, *ends, count) for name, ends in _RANGES.items()})


def relay_starts(network: Network) -> Floats:
    """`STARTS` in W, on a new first axis."""
    return np.multiply.outer(STARTS, np.broadcast_to(network.p_relay_max, network.shape))
