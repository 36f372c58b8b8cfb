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
from mwrc.solvers.asymmetric.kernel.search import INSIDE, search

_FINER = 0.1  # the search's gap as a share of `rtol`, and its factor after a round in vain
_FINEST = 1e-12  # rounding allows the search no smaller gap
_FIRST_GAP = 0.05  # the first points need not be good
_MARGIN = 1 + 1e-11  # on the search's bounds, for the rounding of the weights
# Until the floors are met, the level stays just below the least ratio that they imply. The
# multipliers are doubled then, which gives a proof of infeasibility room for rounding.
_ARTIFICIAL, _BELOW_LEAST, _OVERSTATE = 0.4, 0.9, 2.0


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
    least_ratio = _least_ratio(branches, schedule)
    mixing.start(mix, schedule, _ARTIFICIAL * least_ratio)
    schedule.bound, level, gap = np.inf, 0.0, _FINER * rtol
    while True:
        improves = _add_points(branches, schedule, pool, scratch, mix, level, gap, max_boxes)
        if not level and _lacks_a_user(schedule, mix):
            schedule.bound = 0.0
            break
        gap *= 1.0 if improves else _FINER
        level = mixing.solve(mix) * (1 + INSIDE * rtol)
        if mixing.is_feasible(mix):
            mixing.try_schedule(mix, schedule)
        elif level > 0:
            level = _BELOW_LEAST * least_ratio
        if not 0 < level < schedule.bound or schedule.boxes >= max_boxes or gap < _FINEST / 100:
            break
    if not schedule.found and schedule.bound < least_ratio:
        schedule.bound = 0.0


@compiled
def _add_points(
    branches: list[Branch],
    schedule: Schedule,
    pool: list[Box],
    scratch: Scratch,
    mix: Mix,
    level: float,
    rtol: float,
    max_boxes: int,
) -> bool:
    """One round: search each branch for a point above `level`. True if one improves the mix."""
    bound, improves, best = level, False, scratch.best
    for choice in range(len(branches) - 1, -1, -1):
        branch = branches[choice]
        if improves and level and branch.all_send:  # the costly ones wait for better multipliers
            return True
        scale, shift = _weigh(branch, schedule, mix, level)
        if scale == 0:
            continue
        gap = rtol * schedule.cost / (schedule.cost + shift) if schedule.found else rtol
        gap, budget = (max(gap, _FINEST), max_boxes - schedule.boxes) if level else (_FIRST_GAP, 0)
        start = level / scale / (1 + gap) / _MARGIN**2
        search(branches[choice : choice + 1], pool, scratch, start, gap, budget)
        schedule.boxes += best.boxes
        excess = max(best.bound * scale * _MARGIN - level, 0.0)
        bound = max(bound, level + excess * (1 + shift / branch.circuits))
        # A search that was cut short offers no point, so that more work never gives less.
        if best.found and (best.boxes < budget or not level):
            _price(branch, choice, scratch)
            improves |= mixing.add(mix, schedule, best.point)
    schedule.bound = min(schedule.bound, bound)
    return improves


@compiled
def _least_ratio(branches: list[Branch], schedule: Schedule) -> float:
    """No schedule that meets the floors has a lower ratio than they have at the highest cost."""
    rate, cost = schedule.floors.sum() + boxes.least_rate(branches[0]), 0.0
    for branch in branches:
        decoding = rate * max(branch.rate_price[0], branch.rate_price[1], branch.rate_price[2])
        cost = max(cost, boxes.full_cost(branch) + decoding)
    return rate / cost


@compiled
def _weigh(branch: Branch, schedule: Schedule, mix: Mix, level: float) -> tuple[float, float]:
    """Pose the search for a point above `level`, with weights up to 1.

    Returns by how much the weights were scaled down, and what was added to the cost.
    """
    weights, shift, factor = branch.weights, 0.0, 1.0 if mixing.is_feasible(mix) else _OVERSTATE
    for k in range(3):  # the bound needs multipliers that are not negative
        weights[k] = factor * max(mix.duals[mixing.USER + k], 0.0)
    # With equal rates the duals are the weights 1 + μ, and the μ must not sum to less than 0.
    base = max(1 - weights.sum() / 3, 0.0) if schedule.equal_rates else 1.0
    for k in range(3):
        shift += (weights[k] + (base - 1)) * schedule.floors[k]
        weights[k] += base - level * branch.rate_price[k]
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
def _lacks_a_user(schedule: Schedule, mix: Mix) -> bool:
    """Whether a user who needs a rate has no link. The first round gave all others some."""
    lacks = False
    for k in range(3):
        most = 0.0
        for column in range(mixing.FIRST_POINT, mix.count):
            most = max(most, mix.points[column].rates[k])
        lacks |= most == 0 and (schedule.equal_rates or schedule.floors[k] > 0)
    return lacks
