"""The best schedule, by column generation around `search`.

`mixing` gives the best ratio of the points so far, and a multiplier μ_k for each floor. A better
schedule, one above some `level`, must have a point with

    Σ (1 + μ_k − level·rate_price_k)·R_k − μ·floors > level·price·z.

That is a ratio above `level` with weights on the rates, and μ·floors/level added to the cost. So
the search either finds the next point, or proves that `level` bounds all schedules.

Without time sharing the floors are the branches' own, and μ is 0. The loop is then Dinkelbach's
algorithm for the cost of decoding.
"""

import numpy as np

from mwrc.model.regions import ONE, RELAY
from mwrc.solvers.asymmetric.kernel import boxes, mixing
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.records import Box, Branch, Mix, Schedule, Scratch
from mwrc.solvers.asymmetric.kernel.search import search

_CLOSE = 0.1  # the search's own gap, as a share of `rtol`
_CLOSEST = 1e-12  # rounding allows it no smaller gap
_MARGIN = 1 + 1e-11  # on its bounds, for the rounding of the weights


@compiled
def find_schedule(
    branches: list[Branch],
    schedule: Schedule,
    pool: list[Box],
    scratch: Scratch,
    mix: Mix,
    rtol: float,
    max_boxes: int,
) -> None:
    """Fill `schedule`. The first round has no level, and takes one box of each branch."""
    least_ratio, cost = _least_ratio(branches, schedule)
    mixing.start(mix, schedule, least_ratio / 2)
    schedule.bound, level, close = np.inf, 0.0, _CLOSE * rtol
    while True:
        bound, improves = level, False
        for choice in range(len(branches)):
            branch, best = branches[choice], scratch.best
            scale, shift = _weigh(branch, schedule, mix, level)
            if scale == 0:
                continue
            gap = max(close * cost / (cost + shift), _CLOSEST)
            budget = max_boxes - schedule.boxes if level else 0
            start = level / scale / (1 + gap) / _MARGIN**2
            search(branches[choice : choice + 1], pool, scratch, start, gap, budget)
            schedule.boxes += best.boxes
            excess = max(best.bound * scale * _MARGIN - level, 0.0)
            bound = max(bound, level + excess * (1 + shift / branch.circuits))
            # A search that was cut short offers no point, so more work never gives less.
            if best.found and (best.boxes < budget or not level):
                _price(branch, choice, scratch)
                improves |= mixing.add(mix, schedule, best.point)
        schedule.bound = min(schedule.bound, bound)
        close *= 1.0 if improves else _CLOSE
        level = mixing.solve(mix) * (1 + rtol)
        mixing.try_schedule(mix, schedule)
        if schedule.found:
            cost = _mean_cost(schedule)
        if not level or schedule.bound <= level or schedule.boxes >= max_boxes or close < _CLOSEST:
            break
    if not schedule.found and (
        schedule.bound < least_ratio or (not level and _lacks_a_user(schedule, mix))
    ):
        schedule.bound = 0.0


@compiled
def _least_ratio(branches: list[Branch], schedule: Schedule) -> tuple[float, float]:
    """No schedule that meets the floors has a lower ratio than they have at the highest cost."""
    rate, cost = schedule.floors.sum() + boxes.least_rate(branches[0]), 0.0
    for branch in branches:
        decoding = rate * max(branch.rate_price[0], branch.rate_price[1], branch.rate_price[2])
        cost = max(cost, boxes.full_cost(branch) + decoding)
    return rate / cost, cost


@compiled
def _weigh(branch: Branch, schedule: Schedule, mix: Mix, level: float) -> tuple[float, float]:
    """Pose the search for a point above `level`, with weights up to 1.

    Returns by how much the weights were scaled down, and what was added to the cost.
    """
    weights, duals, shift = branch.weights, mix.duals, 0.0
    # The bound needs multipliers that are not negative; with equal rates, only their sum.
    lift = max(-(duals[0] + duals[1] + duals[2]) / 3, 0.0)
    for k in range(3):
        multiplier = duals[k] + lift if schedule.equal_rates else max(duals[k], 0.0)
        weights[k] = 1 + multiplier - level * branch.rate_price[k]
        shift += multiplier * schedule.floors[k]
    if branch.equal_rates:
        weights[0] = weights[1] = weights[2] = weights.sum() / 3
    scale = max(weights[0], weights[1], weights[2], 0.0)
    for k in range(3):  # a rate that costs more than it brings stays at its floor
        shift += max(-weights[k], 0.0) * branch.floors[k]
        weights[k] = max(weights[k], 0.0) / scale
    shift = shift / level if shift > 0 else 0.0
    branch.is_weighted, branch.price[ONE] = True, branch.circuits + shift
    return scale, shift


@compiled
def _price(branch: Branch, choice: int, scratch: Scratch) -> None:
    """Give the search's point its branch and its true cost."""
    point = scratch.best.point
    point.choice, point.cost = choice, branch.circuits
    for j in range(RELAY + 1):
        point.cost += branch.price[j] * point.z[j]
    for k in range(3):
        point.cost += branch.rate_price[k] * point.rates[k]


@compiled
def _mean_cost(schedule: Schedule) -> float:
    cost = 0.0
    for i in range(len(schedule.share)):
        cost += schedule.share[i] * schedule.slots[i].cost
    return cost


@compiled
def _lacks_a_user(schedule: Schedule, mix: Mix) -> bool:
    """Whether equal rates must be 0. The first round gave each user with a link some rate."""
    lacks = False
    for k in range(3 if schedule.equal_rates else 0):
        most = 0.0
        for column in range(mixing.FIRST_POINT, mix.count):
            most = max(most, mix.points[column].rates[k])
        lacks |= most == 0
    return lacks
