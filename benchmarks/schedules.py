"""Schedules with floors of 0.3 on 3,000 instances: beside no floors, and beside SCIP on three."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from time import process_time
from typing import Any

import numpy as np
from scipy.optimize import linprog

from benchmarks.asymmetric import DRAWS
from benchmarks.fairness import SNRS_DB
from benchmarks.rows import RTOL, Row, agreement, first_points, rayleigh_network, timed
from benchmarks.scip import point_above
from mwrc import maximize_gee
from mwrc.model.catalog import STUDY_SCHEMES

FLOOR, SAMPLE = 0.3, 3
PENALTY = 100  # for each nat by which a mix misses a floor


def measure() -> Iterator[Row]:
    free, floored = (rayleigh_network(DRAWS, 4, SNRS_DB, min_rate) for min_rate in (0, FLOOR))
    for scheme in STUDY_SCHEMES.with_relay.names:
        plain = partial(maximize_gee, free, scheme, rtol=RTOL, release_idle_receivers=True)
        shared = partial(maximize_gee, floored, scheme, rtol=RTOL, time_sharing=True)
        beside, (ours, best) = timed(plain, clock=process_time)[0], timed(shared, 1, process_time)
        ours, beside = ours / best.gee.size, beside / best.gee.size
        work, check = f"Schedule {scheme}", f"{best.feasible.mean() * 100:.0f} % feasible"
        converged = bool(best.converged.all())
        yield Row(f"{work} beside no floors", ours, beside, check, converged, at_most=20)
        if scheme in ("af_snd", "af_ian", "nnc"):
            rows, points = np.flatnonzero(best.feasible)[:SAMPLE], first_points(floored)
            gee, seconds = np.transpose([_with_scip(scheme, points[row]) for row in rows])
            checked = agreement(best.gee.ravel()[rows], gee, RTOL, converged)
            yield Row(f"{work} beside SCIP", ours, np.median(seconds), *checked, faster_by=1000)


def _with_scip(scheme: str, point: dict[str, Any]) -> tuple[float, float]:
    """The GEE from our loop with SCIP as its search, and the seconds of that search alone."""
    floors, point = np.multiply(point["min_rate"], np.log(2)), point | {"min_rate": [0, 0, 0]}
    full_power = point["p_circuit"] + (sum(point["phi"]) + point["psi"]) * point["p_relay_max"]
    columns: list[Any] = []  # each point's rates and time, per joule
    ratio, multipliers, seconds = 0.0, np.zeros(3), 0.0
    while True:
        known, level = len(columns), ratio * (1 + RTOL)
        shift = multipliers @ floors / level if level else 0
        for size in (1, 2, 3):
            for senders in combinations(range(3), size):
                column, took = point_above(scheme, point, senders, 1 + multipliers, shift, level)
                seconds += took
                if column:
                    columns.append(column)
            if len(columns) > known:
                break
        else:
            return ratio / np.log(2), seconds
        rates, times = np.split(np.transpose(columns), [3])
        mix = linprog(
            np.append(-rates.sum(axis=0), [PENALTY] * 3),
            A_ub=np.hstack([floors[:, None] * times - rates, -np.eye(3)]),
            b_ub=np.zeros(3),
            A_eq=[[1] * len(columns) + [0] * 3],
            b_eq=[1],
        )
        ratio, multipliers = max(-mix.fun, floors.sum() / full_power), -mix.ineqlin.marginals
