"""Algorithm 1 on problem (16), with each problem (18) solved by branch-reduce-and-bound.

At an optimum of (18) the variable t is on its constraint, so the boxes span the two powers only
and the objective is the surplus rate − λ·cost of (17). The boxes of a whole batch advance
together, one level of the search tree at a time. Nothing here relies on log-concavity.
"""

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.forms import Cascade
from mwrc.solvers.symmetric.method import SymmetricMethod
from mwrc.solvers.symmetric.problem import Problem, Solution, within
from mwrc.solvers.symmetric.reduction import first_box, first_point, reduce


def solve(problem: Problem[Cascade], rtol: float, max_iterations: int) -> Solution:
    point = first_point(problem)
    level = problem.ratio(*point)
    bound, boxes = np.full(len(problem), np.inf), np.zeros(len(problem), np.int64)
    best = Solution(point[0].copy(), point[1].copy(), bound, boxes)
    rows = np.arange(len(problem))
    while rows.size:
        part, so_far = problem[rows], best.at(rows)
        point[:, rows], cut_short = _maximize_surplus(
            part, point[:, rows], rtol / 2, max_iterations, so_far
        )  # Algorithm 1, line 3
        before, level[rows] = level[rows], part.ratio(*point[:, rows])  # line 4
        best.put(rows, so_far)
        going = ~cut_short & (so_far.iterations < max_iterations) & (level[rows] > before)
        rows = rows[going & ~within(so_far.bound, level[rows], rtol)]
    return best


def _maximize_surplus(
    problem: Problem[Cascade], point: Floats, tolerance: float, max_boxes: int, best: Solution
) -> tuple[Floats, Flags]:
    """Solve (18) at the λ of `point`. Returns the maximiser, and where `max_boxes` cut it short.

    Updates `best` on the way, since the highest surplus need not be the highest ratio.
    """
    level, best_ratio = problem.ratio(*point), problem.ratio(best.uplink, best.downlink)
    maximizer, best_surplus = point.copy(), np.zeros(len(problem))
    ratio_bound = level.copy()
    boxes, cut_short = best.iterations, np.zeros(len(problem), dtype=bool)
    owner = np.arange(len(problem))
    low, high = first_box(problem, level)
    while owner.size:
        boxes += np.bincount(owner, minlength=len(problem))
        low, high = reduce(problem[owner], level[owner], low, high)
        kept = (low <= high).all(axis=0)
        owner, low, high = owner[kept], low[:, kept], high[:, kept]

        part = problem[owner]
        probe, surplus, ceiling, error = _bound_boxes(part, level[owner], low, high)
        raised = _new_records(best_surplus, owner, surplus)
        maximizer[:, owner[raised]] = probe[:, raised]
        raised = _new_records(best_ratio, owner, level[owner] + surplus / part.cost(*probe))
        best.uplink[owner[raised]], best.downlink[owner[raised]] = probe[:, raised]

        least_cost = part.cost(*low)
        split = ceiling > best_surplus[owner] + tolerance * level[owner] * least_cost
        cut_short |= boxes + 2 * np.bincount(owner[split], minlength=len(problem)) > max_boxes
        split &= ~cut_short[owner]
        np.maximum.at(ratio_bound, owner[~split], (level[owner] + ceiling / least_cost)[~split])
        owner, low, high = _bisect(owner[split], low[:, split], high[:, split], error[:, split])
    np.minimum(best.bound, ratio_bound, out=best.bound)
    return maximizer, cut_short


def _new_records(records: Floats, owner: Integers, values: Floats) -> Integers:
    """Raise each owner's record to the highest of its values. Returns where those are."""
    rows = np.flatnonzero(values >= records[owner])
    np.maximum.at(records, owner[rows], values[rows])
    return rows[values[rows] == records[owner[rows]]]


def _bound_boxes(
    problem: Problem[Cascade], level: Floats, low: Floats, high: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """For each box: a point, its surplus, a ceiling on the surplus, and each side's share in it.

    The rate's slope in one SNR falls with that SNR and rises with the other, so two corners
    enclose it. The mean value theorem then gives a ceiling whose error is quadratic in the
    box's size, where that of rate(high) − λ·cost(low) is linear.
    """
    form = problem.form
    prices = level * np.array([problem.uplink_price, problem.downlink_price])
    left, right = _slopes(form, low[0], high[1]), _slopes(form, high[0], low[1])
    steepest = np.array([left[0], right[1]]) - prices
    flattest = np.array([right[0], left[1]]) - prices
    middle = np.clip(np.sqrt(low) * np.sqrt(high), low, high)
    probe = np.where(flattest >= 0, high, np.where(steepest <= 0, low, middle))
    surplus = form.rate(*probe) - level * problem.cost(*probe)
    rise = np.maximum(steepest * (high - probe), flattest * (low - probe)).sum(axis=0)
    ceiling = np.minimum(surplus + rise, form.rate(*high) - level * problem.cost(*low))
    return probe, surplus, ceiling, (steepest - flattest) * (high - low)


def _slopes(form: Cascade, uplink: Floats, downlink: Floats) -> tuple[Floats, Floats]:
    denominator = form.a * uplink + form.b * downlink + form.c
    sinr = form.sinr(uplink, downlink)
    common = form.alpha * sinr / (1 + sinr) / denominator
    along_uplink = common * (form.b * downlink + form.c) / uplink
    return along_uplink, common * (form.a * uplink + form.c) / downlink


def _bisect(
    owner: Integers, low: Floats, high: Floats, error: Floats
) -> tuple[Integers, Floats, Floats]:
    cut = np.array([error[0] >= error[1], error[0] < error[1]])
    middle = np.sqrt(low) * np.sqrt(high)
    lows, highs = (low, np.where(cut, middle, low)), (np.where(cut, middle, high), high)
    return np.tile(owner, 2), np.hstack(lows), np.hstack(highs)


METHOD = SymmetricMethod(solve, block_size=128)
