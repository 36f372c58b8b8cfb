"""The way from the states of a link to one schedule for all of them, and back."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.solvers.asymmetric.method import (
    NATS_PER_BIT,
    AsymmetricMethod,
    Block,
    share_needed,
    with_units,
    without_units,
)
from mwrc.solvers.asymmetric.problem import ROUNDING_MARGIN, Problem, Solution
from mwrc.solvers.methods import Goal

_BY_STATE = ("p_user", "p_relay", "rates", "p_drawn", "uses_snd")
# From states, and the floors and the goal of their means, to a solution and its weights.
SolveStates = Callable[[Problem, Floats, Goal], tuple[Solution, Floats]]


def of_one_state(method: AsymmetricMethod, goal: Goal, block: Block) -> dict[str, Any]:
    """That is an ordinary schedule: silence adds no rate, so only traffic has a use for it."""
    found = method.solve_block(goal, {name: own[:, 0] for name, own in block.items()})
    found |= {name: own[:, None] for name, own in found.items() if name.startswith("slots.")}
    found |= {f"states.{name}": found[name][:, None] for name in _BY_STATE if name in found}
    return found | {"influence": np.zeros((len(found["gee"]), 1))}


def of_many_states(solve: SolveStates, goal: Goal, block: Block) -> dict[str, Any]:
    links = [
        _solve_link(solve, goal, {name: values[link] for name, values in block.items()})
        for link in range(len(block["p_circuit"]))
    ]
    return {name: np.stack([link[name] for link in links]) for name in links[0]}


def _solve_link(solve: SolveStates, goal: Goal, states: Block) -> dict[str, Any]:
    floors = states["min_rate"][0]
    if goal.equal_rates:
        floors = np.full(3, floors.max())
    # The floors and equal rates hold for the means, and no state knows of them.
    states = states | {"min_rate": np.zeros_like(states["min_rate"])}
    of_a_state = replace(goal, equal_rates=False, has_traffic=False)
    unit = states["p_circuit"].mean()
    problem = without_units(of_a_state, states, np.full(len(states["p_circuit"]), unit))
    best, weights = solve(problem, floors * NATS_PER_BIT, goal)
    is_found = bool(best.found[0])
    if is_found and (goal.equal_rates or goal.has_traffic):  # no user keeps more than counts
        means = best.share[0] @ best.rates.mean(axis=0)
        wanted = floors * NATS_PER_BIT if goal.has_traffic else means.min()
        best = best._replace(rates=best.rates * share_needed(wanted, means))
    by_state = with_units(of_a_state, states, problem.region, best)

    is_feasible = is_found or not floors.any()
    rates = by_state["rates"].mean(axis=0)
    if is_found and goal.has_traffic:
        rates = floors
    elif is_found:  # for the last digit
        rates = np.maximum(np.full(3, rates.min()) if goal.equal_rates else rates, floors)
    p_drawn = by_state["p_drawn"].mean() if is_feasible else unit
    states_draw = by_state["p_drawn"] if is_feasible else np.full_like(by_state["p_drawn"], unit)
    results = {"gee": rates.sum() / p_drawn}
    upper_bound = best.bound[0] * ((1 + ROUNDING_MARGIN) / NATS_PER_BIT)
    if goal.objective == "gee":
        upper_bound /= unit
        costs = by_state["p_drawn"]
    else:
        results["sum_rate"] = rates.sum()
        costs = np.ones(len(states["p_circuit"]))
    if "quantization_noise" in by_state:
        results["quantization_noise"] = np.nan
    if "uses_snd" in by_state:
        results["uses_snd"] = by_state["uses_snd"].any(axis=0)
    value = results[goal.objective]
    return results | {
        "p_user": by_state["p_user"].mean(axis=0),
        "p_relay": by_state["p_relay"].mean(),
        "rates": rates,
        "p_drawn": p_drawn,
        "upper_bound": upper_bound,
        "iterations": best.iterations[0],
        "converged": upper_bound <= value * (1 + goal.rtol),
        "feasible": is_feasible,
        "influence": _influence(by_state["rates"] @ weights, costs, value),
        **{name: own for name, own in by_state.items() if name.startswith("slots.")},
        **{f"states.{name}": by_state[name] for name in _BY_STATE if name in by_state},
        "states.p_drawn": states_draw,
    }


def _influence(weighted_rates: Floats, costs: Floats, ratio: float) -> Floats:
    """By the envelope theorem, a state moves the optimum by its surplus over the mean cost."""
    surplus = weighted_rates - ratio * costs
    return (surplus - surplus.mean()) / costs.mean()
