"""The way from a block of a `Network` to a `Problem`, and from its `Solution` back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mwrc.model.arrays import Flags, Floats
from mwrc.model.forms import Bottleneck
from mwrc.model.power import gee
from mwrc.solvers.methods import Goal
from mwrc.solvers.symmetric.floors import above_floor, can_reach
from mwrc.solvers.symmetric.problem import ROUNDING_MARGIN, Problem, Solution


@dataclass(frozen=True)
class SymmetricMethod:
    solve: Callable[[Problem[Any], float, int], Solution]
    block_size: int

    def solve_block(self, goal: Goal, block: dict[str, Floats]) -> dict[str, Any]:
        form: Any = goal.scheme.form
        noise_user, noise_relay = block["noise_user"], block["noise_relay"]
        p_user_max, p_relay_max = block["p_user_max"], block["p_relay_max"]
        problem = Problem(
            form,
            uplink_max=p_user_max / noise_relay,
            downlink_max=p_relay_max / noise_user,
            uplink_price=block["phi"] * noise_relay / block["p_circuit"],
            downlink_price=block["psi"] * noise_user / block["p_circuit"],
        )
        found, feasible = self._solve_any(goal, problem, block["min_rate"] * (3 * np.log(2)))
        p_user = p_user_max * _share(found.uplink, problem.uplink_max)
        p_relay = p_relay_max * _share(found.downlink, problem.downlink_max)
        rate = form.rate(p_user / noise_relay, p_relay / noise_user) / np.log(2)
        results = {"gee": gee(block, rate, p_user, p_relay)}
        upper_bound = found.bound * ((1 + ROUNDING_MARGIN) / np.log(2))
        if goal.objective == "gee":
            upper_bound /= block["p_circuit"]
        else:
            results["sum_rate"] = rate
        return results | {
            "p_user": p_user,
            "p_relay": p_relay,
            "upper_bound": upper_bound,
            "iterations": found.iterations,
            "converged": upper_bound <= results[goal.objective] * (1 + goal.rtol),
            "feasible": feasible,
        }

    def _solve_any(
        self, goal: Goal, problem: Problem[Any], floor: Floats
    ) -> tuple[Solution, Flags]:
        """Solve where data can flow and the floor is in reach. Elsewhere all stay silent."""
        feasible = can_reach(problem, floor) if floor.any() else np.ones(len(floor), dtype=bool)
        live = feasible & (problem.uplink_max > 0) & (problem.downlink_max > 0)
        if live.size and live.all():
            return self._solve_live(goal, problem, floor), feasible
        uplink, downlink, bound = np.zeros((3, len(problem)))
        whole = Solution(uplink, downlink, bound, np.zeros(len(problem), dtype=np.int64))
        if live.any():
            whole.put(live, self._solve_live(goal, problem[live], floor[live]))
        return whole, feasible

    def _solve_live(self, goal: Goal, problem: Problem[Any], floor: Floats) -> Solution:
        if goal.objective == "sum_rate":
            top, uplink, downlink = problem.top_rate(), problem.uplink_max, problem.downlink_max
            if isinstance(problem.form, Bottleneck):  # the faster hop has power to spare
                uplink, downlink = problem.form.snrs_for(top)
            return Solution(uplink, downlink, top, np.zeros(len(top), dtype=np.int64))
        found = self.solve(problem, goal.rtol, goal.max_iterations)
        if floor.any():
            rows = floor > 0
            found.put(rows, above_floor(problem[rows], floor[rows], found.at(rows)))
        return found


def _share(snr: Floats, limit: Floats) -> Floats:
    return np.minimum(snr / np.where(limit > 0, limit, 1), 1)
