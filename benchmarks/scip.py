"""The two problems as a careful user would hand them to SCIP.

Every variable has tight bounds, each SINR is a variable of its own so that the logarithms stay
concave, a free relay sends at its limit, and building the model is not timed.
"""

import math
import time
from itertools import combinations
from typing import Any, NamedTuple

from pyscipopt import Model, log, quicksum

from mwrc.model.forms import Cascade

TIME_LIMIT = 3  # seconds per model
_SEARCH_GAP = 1e-3  # within the loop for a schedule
OVERSHOOT = 2e-6  # in bit/Hz/J: SCIP lets each constraint be violated by 1e-6


class Solved(NamedTuple):
    gee: float
    seconds: float
    reached_gap: bool


def maximize_ratio(
    model: Any, rate: Any, cost: Any, highest: float, rtol: float, above: float = 0
) -> Solved:
    ratio = model.addVar(ub=highest)
    model.addCons(ratio * cost <= rate)
    model.setObjective(ratio, "maximize")
    if above:
        model.setObjlimit(above)
    model.hideOutput()
    model.setParams({"limits/gap": rtol, "limits/time": TIME_LIMIT})
    started = time.process_time()
    model.optimize()
    seconds = time.process_time() - started
    gee = model.getObjVal() / math.log(2) if model.getNSols() else 0.0
    return Solved(gee, seconds, model.getStatus() != "timelimit")


def solve_symmetric(form: Cascade, point: dict[str, float], rtol: float) -> Solved:
    model = Model()
    limits = point["p_user_max"] / point["noise_relay"], point["p_relay_max"] / point["noise_user"]
    up, down = (model.addVar(ub=limit) for limit in limits)
    best_sinr = math.prod(limits) / (form.a * limits[0] + form.b * limits[1] + form.c)
    sinr = model.addVar(ub=best_sinr)
    model.addCons(sinr * (form.a * up + form.b * down + form.c) <= up * down)
    cost = point["phi"] * point["noise_relay"] * up + point["psi"] * point["noise_user"] * down
    highest = form.alpha * math.log1p(best_sinr) / point["p_circuit"]
    rate = form.alpha * log(1 + sinr)
    return maximize_ratio(model, rate, cost + point["p_circuit"], highest, rtol)


def solve_asymmetric(
    scheme: str,
    point: dict[str, Any],
    rtol: float,
    equal_rates: bool = False,
    release_idle_receivers: bool = False,
) -> Solved:
    """For unit noise, and one power limit for all nodes. Each set of senders is a model."""
    sizes = (1, 2, 3) if release_idle_receivers and scheme != "af_ian" else (3,)
    gee, seconds, reached = zip(
        *(
            _solve_branch(scheme, point, rtol, senders, equal_rates)
            for size in sizes
            for senders in combinations(range(3), size)
        ),
        strict=True,
    )
    return Solved(max(gee), sum(seconds), all(reached))


def _solve_branch(
    scheme: str, point: dict[str, Any], rtol: float, senders: tuple[int, ...], equal_rates: bool
) -> Solved:
    model, rates, cost, highest = _branch(scheme, point, senders, equal_rates)
    return maximize_ratio(model, quicksum(rates), cost, highest / point["p_circuit"], rtol)


def point_above(
    scheme: str,
    point: dict[str, Any],
    senders: tuple[int, ...],
    weights: Any,
    shift: float,
    level: float,
) -> tuple[list[float], float]:
    """The rates and time per joule of a point with weights·rates/(cost + shift) above `level`.

    Without one, the list is empty. Also returns the seconds that SCIP took.
    """
    model, rates, cost, highest = _branch(scheme, point, senders, False)
    weighted = quicksum(weight * rate for weight, rate in zip(weights, rates, strict=True))
    highest *= max(weights) / (point["p_circuit"] + shift)
    solved = maximize_ratio(model, weighted, cost + shift, highest, _SEARCH_GAP, level)
    if solved.gee * math.log(2) <= level:
        return [], solved.seconds
    return [x / model.getVal(cost) for x in (*map(model.getVal, rates), 1)], solved.seconds


def _branch(
    scheme: str, point: dict[str, Any], senders: tuple[int, ...], equal_rates: bool
) -> tuple[Any, list[Any], Any, float]:
    """The model, its rates and cost, and a bound on the sum rate."""
    model, limit = Model(), point["p_relay_max"]
    gains = [gain * (k in senders) for k, gain in enumerate(point["uplink_gain"])]
    powers = [model.addVar(ub=limit * (gain > 0)) for gain in gains]
    relay = model.addVar(ub=limit) if point["psi"] else limit
    caps = [math.log1p(gain * limit) for gain in gains]
    floors = [floor * math.log(2) for floor in point["min_rate"]]
    if equal_rates:
        rates = [model.addVar(lb=max(floors), ub=min(caps))] * 3
    else:
        rates = [model.addVar(lb=floor, ub=cap) for floor, cap in zip(floors, caps, strict=True)]
    x = [gain * power for gain, power in zip(gains, powers, strict=True)]
    if scheme == "nnc":
        passed = model.addVar(ub=1 - 1e-9)  # 1/(1 + Q)
    elif point["psi"]:
        added_noise = model.addVar(lb=1 / limit, ub=None)
        model.addCons(added_noise * relay >= 1 + quicksum(x))
    else:
        added_noise = (1 + quicksum(x)) / limit

    def limit_rates(users: tuple[int, ...], downlink_gain: float, interference: Any = 0) -> None:
        sinr = model.addVar(ub=limit * sum(gains[k] for k in users))
        signal = quicksum(x[k] for k in users)
        if scheme == "nnc":
            model.addCons(sinr <= signal * passed)
        else:
            model.addCons(sinr * (1 + interference + added_noise / downlink_gain) <= signal)
        model.addCons(quicksum(rates[k] for k in users) <= log(1 + sinr))

    for k in senders:
        gain, other = point["downlink_gain"][(k + 1) % 3], (k + 2) % 3
        limit_rates((k,), gain, x[other] if scheme == "af_ian" else 0)
        if scheme != "af_ian":
            limit_rates((k, other), gain)
        if scheme == "nnc":
            downlink = log(1 + gain * relay) if point["psi"] else math.log1p(gain * relay)
            model.addCons(rates[k] + rates[other] <= downlink + log(1 - passed))
    cost = quicksum(phi * power for phi, power in zip(point["phi"], powers, strict=True))
    cost += point["psi"] * relay + point["p_circuit"]
    return model, rates, cost, sum(caps)
