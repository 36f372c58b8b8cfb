"""The way from a block of an `AsymmetricNetwork` to a `Problem`, and from its `Solution` back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats, Integers
from mwrc.model.power import power_drawn
from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, POINT, QUANTIZES, RELAY, region_of
from mwrc.solvers.asymmetric.problem import ROUNDING_MARGIN, Problem, Solution
from mwrc.solvers.methods import Goal


@dataclass(frozen=True)
class AsymmetricMethod:
    solve: Callable[[Problem, float, int], Solution]
    block_size: int

    def solve_block(self, goal: Goal, block: dict[str, Floats]) -> dict[str, Any]:
        order = _canonical_rotation(block)
        turned = {name: _reorder(values, order) for name, values in block.items()}
        if goal.equal_rates:
            turned["min_rate"] = turned["min_rate"].max(axis=1, keepdims=True).repeat(3, axis=1)
        problem = _without_units(goal, turned)
        best = self.solve(problem, goal.rtol, goal.max_iterations)
        results = _with_units(goal, turned, problem, best)
        back = order.argsort(axis=1)
        return {name: _reorder(values, back) for name, values in results.items()}


def _without_units(goal: Goal, block: dict[str, Floats]) -> Problem:
    region = region_of(goal.scheme, goal.equal_rates, goal.release_idle_receivers)
    p_user, p_relay, p_circuit = block["p_user_max"], block["p_relay_max"], block["p_circuit"]
    price, snd_price = np.zeros((len(p_relay), POINT)), np.zeros(len(p_relay))
    price[:, ONE] = 1
    if goal.objective == "gee":  # the sum rate is the GEE of a network whose power is free
        price[:, :RELAY] = block["phi"] * p_user / p_circuit[:, None]
        price[:, RELAY] = block["psi"] * p_relay / p_circuit
        snd_price = block["p_circuit_per_snd"] / p_circuit * region.chooses_decoders
    return Problem(
        region,
        uplink_max=block["uplink_gain"] * p_user / block["noise_relay"][:, None],
        downlink_max=block["downlink_gain"] * p_relay[:, None] / block["noise_user"],
        price=price,
        floors=block["min_rate"] * np.log(2),
        snd_price=snd_price,
    )


def _with_units(
    goal: Goal, block: dict[str, Floats], problem: Problem, best: Solution
) -> dict[str, Any]:
    region, found = problem.region, best.found
    # Where no point was found, all stay silent.
    z, rates = np.zeros((len(problem), POINT)), np.zeros((len(problem), 3))
    z[:, ADDED_NOISE] = np.inf
    z[found], choice = best.z[found], best.choice * found
    nats = problem[found].on_branch(choice[found]).rates(z[found], choice[found])
    rates[found] = np.maximum(nats / np.log(2), block["min_rate"][found])  # for the last digit
    uses_snd = np.array([branch.snd for branch in region.branches])[choice]

    p_user, p_relay = z[:, :RELAY] * block["p_user_max"], z[:, RELAY] * block["p_relay_max"]
    drawn = power_drawn(block, p_user, p_relay, uses_snd.sum(axis=1) * region.chooses_decoders)
    results = {"gee": rates.sum(axis=1) / drawn}
    upper_bound = best.bound * ((1 + ROUNDING_MARGIN) / np.log(2))
    if goal.objective == "gee":
        upper_bound /= block["p_circuit"]
    else:
        results["sum_rate"] = rates.sum(axis=1)
    if region.relay == QUANTIZES:
        results["quantization_noise"] = z[:, ADDED_NOISE]
    if region.relay == AMPLIFIES:
        results["uses_snd"] = uses_snd
    closed = upper_bound <= results[goal.objective] * (1 + goal.rtol)
    return results | {
        "p_user": p_user,
        "p_relay": p_relay,
        "rates": rates,
        "upper_bound": upper_bound,
        "iterations": best.iterations,
        "converged": closed | best.at_rest,
        "feasible": found | ~block["min_rate"].any(axis=1),
    }


def _canonical_rotation(block: dict[str, Floats]) -> Integers:
    """Start the ring at the same user however it was numbered, so that the answer is the same."""
    per_user = [values for values in block.values() if values.ndim == 2]
    keys = [np.roll(values, -shift, axis=1) for shift in range(3) for values in per_user]
    first = np.lexsort(keys[::-1], axis=-1)[:, :1]
    return (first + np.arange(3)) % 3


def _reorder(values: Any, order: Integers) -> Any:
    return np.take_along_axis(values, order, axis=1) if values.ndim == 2 else values
