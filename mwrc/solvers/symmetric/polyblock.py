"""Algorithm 1 on problem (16), with each problem (18) solved by the polyblock algorithm."""

from functools import partial
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.schemes import Cascade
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
        self.vertices = np.ones((1, 3))
        self.values = self._surplus(self.vertices)

    def _snrs(self, corners: Floats) -> Floats:
        return (self.low + corners[..., :2] * (self.high - self.low)).T

    def _surplus(self, corners: Floats) -> Floats:
        """The objective of (18), shifted back by its constant to that of (17)."""
        gained = self.problem.form.rate(*self._snrs(corners)) + self.t_max * corners[..., 2]
        return gained - self.level * self.problem.cost(*self.high)

    def step(self, floor: float) -> Floats:
        """Cut at the best vertex's projection, which is returned; drop vertices below `floor`."""
        top = self.vertices[self.values.argmax()]
        ray = top - _ORIGIN
        boundary = top - ray * max(self.weights @ top - 1, 0) / (self.weights @ ray)
        above = (self.vertices > boundary).all(axis=1)
        cut = self.vertices[above]
        children = []
        for axis in np.flatnonzero(boundary >= 0):
            child = cut.copy()
            child[:, axis] = boundary[axis]
            covers = (child[:, None] >= child).all(axis=2)
            # Of equal vertices the first stays.
            children.append(child[~(covers & ~np.tril(covers.T)).any(axis=0)])
        fresh = np.concatenate([np.empty((0, 3)), *children])
        values = np.concatenate([self.values[~above], self._surplus(fresh)])
        kept = values > floor
        self.vertices = np.concatenate([self.vertices[~above], fresh])[kept]
        self.values = values[kept]
        return self._snrs(np.clip(boundary, 0, 1))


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
