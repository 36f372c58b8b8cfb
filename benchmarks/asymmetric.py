"""`global` on 7,000 instances, beside SCIP at the same gap on the first 35 of them.

SCIP stalls on some instances. The ratio sets its median against our mean, in its favour.
"""

from collections.abc import Iterator
from functools import partial
from time import process_time
from typing import Any

import numpy as np

from benchmarks.rows import RTOL, Row, first_points, rayleigh_network, timed
from benchmarks.scip import OVERSHOOT, Solved, solve_asymmetric
from mwrc import AsymmetricNetwork, maximize_gee
from mwrc.solvers.results import Optimum

DRAWS, SAMPLE = 1000, 35


def measure() -> Iterator[Row]:
    for setting, psi in (("free relay", 0), ("paid relay", 4)):
        yield from beside_scip(setting, rayleigh_network(DRAWS, psi), SAMPLE, faster_by=1000)


def beside_scip(
    setting: str, network: AsymmetricNetwork, sample: int, faster_by: float, **options: Any
) -> Iterator[Row]:
    for scheme in ("af_snd", "af_ian", "nnc"):
        ours, best = timed(
            partial(maximize_gee, network, scheme, rtol=RTOL, **options), clock=process_time
        )
        peers = [
            solve_asymmetric(scheme, p, RTOL, **options) for p in first_points(network, sample)
        ]
        yield against_peers(f"`global` {scheme}, {setting}", ours, best, peers, faster_by)


def against_peers(
    work: str, seconds: float, best: Optimum, peers: list[Solved], faster_by: float
) -> Row:
    """`seconds` is for all of `best`, and `peers` are SCIP's answers for its first instances."""
    gee, beside, reached = np.array(peers).T
    own = best.gee.ravel()[: len(peers)]
    gee -= np.clip(gee - own, 0, OVERSHOOT)
    gee = np.where(reached, gee, np.maximum(gee, own))  # SCIP, cut short, may fall below
    worst = np.max(np.abs(gee - own) / np.where(own > 0, own, 1))
    check = f"within {worst:.0e}; SCIP's mean {beside.mean():.2g} s"
    if not reached.all():
        check += f", {np.sum(reached == 0)} timed out"
    agrees = bool(worst <= RTOL and best.converged.all())
    ours = seconds / best.gee.size
    return Row(
        f"{work}, beside SCIP, per instance", ours, np.median(beside), check, agrees, faster_by
    )
