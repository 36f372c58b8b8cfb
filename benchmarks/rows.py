"""A row of the table, and the ways to fill it."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np

from mwrc import AsymmetricNetwork, Network
from mwrc.model.arrays import from_db
from mwrc.model.network import flat_fields

RTOL = 1e-3  # of the global search


@dataclass(frozen=True)
class Row:
    """`ours` and `beside` are in seconds. The target is a least speed-up, or a highest multiple."""

    work: str
    ours: float
    beside: float
    check: str
    agrees: bool = True
    faster_by: float | None = None
    at_most: float | None = None

    def __str__(self) -> str:
        multiple, target = self.ours / self.beside, ""
        ratio = f"{multiple:.2g}× as long" if multiple < 10 else f"{multiple:.0f}× as long"
        if self.faster_by:
            decimals = 2 if multiple > 0.1 else 0
            ratio = f"{1 / multiple:,.{decimals}f}× faster"
            target = f"{self.faster_by:g}×, {_verdict(1 / multiple >= self.faster_by)}"
        elif self.at_most:
            target = f"{self.at_most:g}×, {_verdict(multiple <= self.at_most)}"
        check = self.check if self.agrees else f"DISAGREE: {self.check}"
        cells = self.work, _duration(self.ours), _duration(self.beside), ratio, target, check
        return f"| {' | '.join(cells)} |"


def _verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def _duration(seconds: float) -> str:
    size, unit = (1, "s") if seconds >= 1 else (1e-3, "ms") if seconds >= 1e-3 else (1e-6, "µs")
    return f"{seconds / size:.3g} {unit}"


def timed(
    work: Callable[[], Any], repeats: int = 3, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, Any]:
    """The median time in seconds, and the result."""
    times = []
    for _ in range(repeats):
        started = clock()
        result = work()
        times.append(clock() - started)
    return median(times), result


def agreement(ours: Any, theirs: Any, rtol: float, also: Any = True) -> tuple[str, bool]:
    worst = float(np.max(np.abs(np.divide(theirs, ours) - 1)))
    return f"within {worst:.0e}", worst <= rtol and bool(np.all(also))


def random_network(size: int) -> Network:
    """Limits from −10 to 40 dB, so that some bind and some do not."""
    random = np.random.default_rng(0)
    noise_user, noise_relay = 10 ** random.uniform(-4, 0, (2, size))
    snrs = 10 ** random.uniform(-1, 4, (2, size))
    return Network(
        p_user_max=snrs[0] * noise_relay,
        p_relay_max=snrs[1] * noise_user,
        noise_user=noise_user,
        noise_relay=noise_relay,
        phi=random.uniform(3, 30, size),
        psi=random.uniform(1, 10, size),
        p_circuit=10 ** random.uniform(-1, 1, size),
    )


def rayleigh_network(
    draws: int, psi: float, snrs_db: range = range(-10, 51, 10), min_rate: float = 0
) -> AsymmetricNetwork:
    """Reciprocal Rayleigh channels with unit noise, each at every SNR."""
    gains = np.random.default_rng(0).exponential(size=(draws, 1, 3))
    limits = from_db(snrs_db)
    return AsymmetricNetwork(
        uplink_gain=gains,
        downlink_gain=gains,
        p_user_max=limits[:, None],
        p_relay_max=limits,
        phi=4,
        psi=psi,
        min_rate=min_rate,
    )


def first_points(network: Any, count: int | None = None) -> list[dict[str, Any]]:
    """Points as plain floats, with which a peer's loop is fastest."""
    fields = {name: v[:count].tolist() for name, v in flat_fields(network, network.shape).items()}
    return [dict(zip(fields, point, strict=True)) for point in zip(*fields.values(), strict=True)]
