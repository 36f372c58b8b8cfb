"""Real radios on 3,000 instances: beside ideal ones, and beside SCIP on the first three.

In SCIP's model each SINR is a variable, so that the logarithms stay concave. It has a model for
each set of senders, as receivers are released.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from time import process_time
from typing import Any

from pyscipopt import Model, log, quicksum

from benchmarks.asymmetric import DRAWS, against_peers
from benchmarks.fairness import SNRS_DB
from benchmarks.rows import RTOL, Row, first_points, rayleigh_network, timed
from benchmarks.scip import Solved, maximize_ratio
from mwrc import maximize_gee

DISTORTION, GAP, SELF_INTERFERENCE, SAMPLE = 0.01, 1.5, 0.1, 3
# The numbers of senders for which SCIP gets a model. IAN gains nothing from released receivers.
SENDERS = {"df": (1, 2, 3), "nnc": (1, 2, 3), "af_snd": (1, 2, 3), "af_ian": (3,), "tdma": (1,)}


def measure() -> Iterator[Row]:
    ideal = rayleigh_network(DRAWS, 4, SNRS_DB)
    real = replace(
        ideal,
        uplink_distortion=DISTORTION,
        downlink_distortion=DISTORTION,
        snr_gap=GAP,
        self_interference_user=SELF_INTERFERENCE,
        self_interference_relay=SELF_INTERFERENCE,
    )
    for scheme in ("outer", "df", "nnc", "af_snd", "af_ian", "af_best", "tdma"):
        solve = partial(maximize_gee, scheme=scheme, rtol=RTOL, release_idle_receivers=True)
        beside = timed(partial(solve, ideal), clock=process_time)[0]
        for duplex, is_half in (("full", False), ("half", True)):
            ours, best = timed(partial(solve, real, half_duplex=is_half), clock=process_time)
            work, size = f"Real {scheme}, {duplex} duplex", best.gee.size
            converged = bool(best.converged.all())
            yield Row(
                f"{work}, beside ideal", ours / size, beside / size, "", converged, at_most=10
            )
            if scheme in SENDERS:
                peers = [_with_scip(scheme, point, is_half) for point in first_points(real, SAMPLE)]
                yield against_peers(work, ours, best, peers, faster_by=1000)


def _with_scip(scheme: str, point: dict[str, Any], is_half: bool) -> Solved:
    groups = [group for size in SENDERS[scheme] for group in combinations(range(3), size)]
    solved = [_solve_mode(scheme, point, is_half, senders) for senders in groups]
    gee, seconds, reached = zip(*solved, strict=True)
    return Solved(max(gee), sum(seconds), all(reached))


def _solve_mode(
    scheme: str, point: dict[str, Any], is_half: bool, senders: tuple[int, ...]
) -> Solved:
    """For unit noise, and one power limit for all nodes."""
    model, limit, amplifies = Model(), point["p_relay_max"], scheme.startswith("af")
    gains = [gain if k in senders else 0 for k, gain in enumerate(point["uplink_gain"])]
    powers = [model.addVar(ub=limit if gain else 0) for gain in gains]
    relay = model.addVar(ub=limit)
    caps = [math.log1p(gain * limit) for gain in gains]
    rates = [model.addVar(ub=cap) for cap in caps]
    up: Any = 1
    down: Any = 1
    if is_half:
        up = 0.5 if amplifies else model.addVar(ub=1)
        down = 1 - up
    hears_itself = 0 if is_half else SELF_INTERFERENCE

    def sinr(signal: Any, noise: Any, highest: float) -> Any:
        found = model.addVar(ub=highest)
        model.addCons(found * noise <= signal)
        return found

    received = [gain * power for gain, power in zip(gains, powers, strict=True)]
    signals = [(1 - DISTORTION) * own for own in received]
    at_relay = 1 + hears_itself * relay + DISTORTION * quicksum(received)
    passed = model.addVar(ub=1 - 1e-9) if scheme == "nnc" else 1  # 1/(1 + Q)

    def bound_rates(users: tuple[int, ...], noise: Any) -> None:
        highest = limit * sum(gains[k] for k in users)
        reached = sinr(passed * quicksum(signals[k] for k in users), noise, highest)
        model.addCons(quicksum(rates[k] for k in users) <= up * log(1 + reached / GAP))

    for k in senders:
        receiver, other = (k + 1) % 3, (k + 2) % 3
        heard = point["downlink_gain"][receiver] * relay
        at_user = 1 + hears_itself * powers[receiver] + DISTORTION * heard
        onward = sinr((1 - DISTORTION) * heard, at_user, point["downlink_gain"][receiver] * limit)
        if amplifies:
            added = model.addVar(ub=None)
            model.addCons(added * onward >= at_relay + quicksum(signals))
            bound_rates((k,), at_relay + added + (signals[other] if scheme == "af_ian" else 0))
            if scheme == "af_snd":
                bound_rates((k, other), at_relay + added)
            continue
        downlink = down * log(1 + onward / GAP)
        if scheme == "nnc":
            downlink += up * log(1 - passed)
            bound_rates((k,), at_relay)
            bound_rates((k, other), at_relay)
        model.addCons(rates[k] + rates[other] <= downlink)
    if scheme in ("df", "tdma"):
        for size in range(1, len(senders) + 1):
            for users in combinations(senders, size):
                bound_rates(users, at_relay)
    users_cost = quicksum(phi * power for phi, power in zip(point["phi"], powers, strict=True))
    cost = up * users_cost + down * point["psi"] * relay + point["p_circuit"]
    return maximize_ratio(model, quicksum(rates), cost, sum(caps) / point["p_circuit"], RTOL)
