"""Algorithm 1 on problem (16), with each problem (18) solved by the polyblock algorithm."""

from functools import partial
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.forms import Cascade
from mwrc.solvers.symmetric.method import SymmetricMethod
from mwrc.solvers.symmetric.problem import Problem, Solution, one_by_one, within
from mwrc.solvers.symmetric.reduction import first_box, first_point

# Projecting towards a point behind the origin keeps the vertices from jamming at the axes.
_ORIGIN = -1.0


class _Polyblock:
    """Problem (18) at one λ, with P_S, P_R and t each scaled to [0, 1] over the reduced box."""

    def __init__(self, problem: Problem[Cascade], level: Floats) -> None:
        self.problem, self.level = problem, level
        self.low, self.high = first_box(problem, level)
        costs = (self.high - self.low) * [problem.uplink_price, problem.downlink_price]
        self.t_max = level * costs.sum()
        # The feasible set is the part of the unit cube with weights·z <= 1.
        self.weights = np.append(costs / max(costs.sum(), np.finfo(float).tiny), 1)
        self.highest_cost = level * problem.cost(*self.high)
        self.vertices = np.ones((3, 1))  # a column each
        self.values = self._surplus(self.vertices)

    def _snrs(self, corners: Floats) -> Floats:
        return (self.low + corners[:2].T * (self.high - self.low)).T

    def _surplus(self, corners: Floats) -> Floats:
        """The objective of (18), shifted back by its constant to that of (17)."""
        gained = self.problem.form.rate(*self._snrs(corners)) + self.t_max * corners[2]
        return gained - self.highest_cost

    def step(self, floor: float) -> Floats:
        """Cut at the best vertex's projection, which is returned; drop vertices below `floor`."""
        top = self.vertices[:, self.values.argmax()].copy()
        ray = top - _ORIGIN
        boundary = top - ray * max(self.weights @ top - 1, 0) / (self.weights @ ray)
        above = (self.vertices > boundary[:, None]).all(axis=0)
        fresh = _children(self.vertices.compress(above, axis=1), boundary)
        values = np.concatenate([self.values, self._surplus(fresh)])
        kept = values > floor
        kept[: len(above)] &= ~above
        self.vertices = np.concatenate([self.vertices, fresh], axis=1).compress(kept, axis=1)
        self.values = values[kept]
        return self._snrs(boundary.clip(0, 1))


def _children(cut: Floats, boundary: Floats) -> Floats:
    """Each vertex, lowered to the boundary along each axis, unless another such child covers it."""
    at_least = cut[:, :, None] >= cut[:, None]
    covers = at_least[[1, 2, 0]] & at_least[[2, 0, 1]]  # by the axis that is lowered
    place = np.arange(cut.shape[1])
    # Of equal children the first stays.
    covers &= ~covers.transpose(0, 2, 1) | (place[:, None] < place)
    axis, parent = np.nonzero(~covers.any(axis=1) & (boundary >= 0)[:, None])
    children = cut[:, parent]
    children[axis, np.arange(len(axis))] = boundary[axis]
    return children


def _solve_one(
    rtol: float, max_iterations: int, problem: Problem[Cascade]
) -> tuple[Any, Any, Any, int]:
    point = first_point(problem)
    ratio = problem.ratio(*point)
    bound = problem.top_rate()
    steps = 0
    while steps < max_iterations and not within(bound, ratio, rtol):
        level, best_surplus = ratio, 0.0
        block = _Polyblock(problem, level)
        least_cost = problem.cost(*block.low)
        while steps < max_iterations and not within(bound, ratio, rtol):
            steps += 1
            candidate = block.step(best_surplus)
            candidate_ratio = problem.ratio(*candidate)
            surplus = float((candidate_ratio - level) * problem.cost(*candidate))
            best_surplus = max(best_surplus, surplus)
            if candidate_ratio > ratio:
                point, ratio = candidate, candidate_ratio
            ceiling = block.values.max(initial=best_surplus)
            bound = np.minimum(bound, level + ceiling / least_cost)
            # Solving (18) finely at a λ that is about to be replaced would waste the steps.
            if ceiling <= 1.5 * best_surplus:
                break
    return point[0], point[1], bound, steps


def solve(problem: Problem[Cascade], rtol: float, max_iterations: int) -> Solution:
    return one_by_one(partial(_solve_one, rtol, max_iterations), problem)


METHOD = SymmetricMethod(solve, block_size=4)
