"""One schedule for many equally likely states of a link, by the same search and the same mixing.

A *policy* gives each state one operating point, which may be silence. Its means over the states are
a column of `mixing`, just as a single point is in `scheduling`. So the best schedule mixes up to
four policies, and each state has up to four slots.

By the argument in `scheduling`, a schedule above `level` has a policy whose mean surplus

    Σ w_k·R_k − level·cost

is above μ·f, for the weights w = 1 + μ. In that mean the states decouple: the best policy gives
each state the point with its own highest surplus. If those are at most s_i, every schedule has

    mean sum rate − level·mean cost <= mean(s_i) − μ·f.

So its ratio is at most `level`, plus the right side over the least cost if that side is above 0.

`search` maximises a ratio, not a surplus. But a point's surplus is above s exactly if

    Σ w_k·R_k/(cost + s/level) > level.

So one search, with the circuits' price shifted by s/level, either finds a better point than the
state has, or proves that there is none. It is asked for a little more than the state has. That
keeps the shifted price above 0, and gives the proof room.

Searches are costly. Between them, each state only picks the best of the points that it already has.

The functions that take `work` and `states` change the schedule, the mix, the policies and all
working space.
"""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.sinrs import POINT
from mwrc.solvers.asymmetric.kernel import mixing, scheduling
from mwrc.solvers.asymmetric.kernel.compiler import compiled, expanded
from mwrc.solvers.asymmetric.kernel.loading import load_modes, price_time
from mwrc.solvers.asymmetric.kernel.records import (
    SILENCE,
    SLOTS,
    Coefficients,
    Instance,
    Mix,
    Point,
    Policies,
    Schedule,
)
from mwrc.solvers.asymmetric.kernel.scheduling import Work
from mwrc.solvers.asymmetric.kernel.search import INSIDE, search

# By state: its instance, its constraints, its prices by mode, and its points.
States = tuple[list[Instance], list[list[Coefficients]], Floats, list[Policies]]

_FIRST_GAP = 0.1  # of the first sweeps, whose points need not be good
_FIRST_STEP = 1.5  # by which the level first falls while the floors are not met
_WORTH_A_ROUND = 0.1  # the share of a sweep's gap that picking anew must gain
_ROOM = 0.5  # the share of a sweep's gap that each state's proof may use
_SEARCH_GAP = 0.2  # the share of that room that the search's own gap may use
_MAX_PICKS = 200  # in a row, in case rounding keeps a policy from entering the mix


@expanded
def find_policies(work: Work, states: States, rtol: float) -> None:
    """Fill the schedule, and the `slots` of each state's policies."""
    _, schedule, _, _, mix = work
    least_ratio = _first_policies(work, states)
    if scheduling.lacks_a_user(schedule, mix):
        schedule.bound = 0.0
    gap, picks = max(_FIRST_GAP, rtol), 0
    tried, step = _best_ratio(mix), _FIRST_STEP
    while schedule.bound > 0 and not schedule.is_interrupted:
        ratio = mixing.solve(mix)
        owed = scheduling.weigh_users(schedule, mix)
        if mixing.is_feasible(mix) and mixing.try_schedule(mix, schedule):
            _keep_slots(schedule, states[3])
        if mixing.is_feasible(mix):
            level, scale = ratio * (1 + INSIDE * rtol), ratio * schedule.cost
        else:
            # Lower levels give higher rates. The lowest one can prove the floors infeasible.
            level = max(min(tried, schedule.bound) / step, scheduling.BELOW_LEAST * least_ratio)
            scale = schedule.floors.sum()
        is_spent = schedule.boxes >= schedule.max_boxes or gap < scheduling.FINEST
        if is_spent or not (ratio > 0 and level < schedule.bound):
            break

        # `scale` is about the mean sum rate, against which a surplus is large or small.
        picks += 1
        if picks <= _MAX_PICKS:
            column = mixing.free_column(mix)
            surplus = _pick(schedule, mix, states, column, ratio)
            helps = _add_policy(schedule, mix, states, column)
            if helps and surplus - owed > _WORTH_A_ROUND * min(gap, rtol) * scale:
                continue
        picks, column = 0, mixing.free_column(mix)
        before = _pick(schedule, mix, states, column, level)
        surplus, proven, least_cost = _sweep(work, states, column, level, _ROOM * gap * scale)
        schedule.bound = min(schedule.bound, level + max(proven - owed, 0.0) / least_cost)
        helps = _add_policy(schedule, mix, states, column)

        # The next sweep looks for less than this one gained. In vain at `rtol`, it looks closer.
        if not mixing.is_feasible(mix) and level > scheduling.BELOW_LEAST * least_ratio:
            tried, step = level, step * step
        elif gap > rtol:
            gap = max(min(gap / 2, (surplus - before) / scale / 2), rtol)
        elif not helps or surplus == before:
            gap /= 4
    if not schedule.found and schedule.bound < least_ratio:
        schedule.bound = 0.0  # it is below every schedule that meets the floors, so there is none


@expanded
def _first_policies(work: Work, states: States) -> float:
    """A policy for each mode, from one box in each state. Returns the least ratio of a schedule.

    No mix beats its best point, so the highest bound of these searches is a first bound. They
    leave out the cost of decoding, which only raises it. A budget of 0 still opens one box.
    """
    subproblems, schedule, pool, scratch, mix = work
    instances, coefficients, prices, policies = states
    at_limits = per_nat = schedule.bound = 0.0
    for state in range(len(instances)):
        if schedule.is_interrupted:
            break
        load_modes(subproblems, instances[state], coefficients[state], prices[state])
        own_at_limits, own_per_nat = scheduling.highest_costs(subproblems)
        at_limits, per_nat = max(at_limits, own_at_limits), max(per_nat, own_per_nat)
        for mode in range(len(subproblems)):
            subproblems[mode].is_weighted = True  # for the search to give the rates
            search(subproblems[mode : mode + 1], pool, scratch, 0.0, _FIRST_GAP, 0)
            schedule.boxes += scratch.best.boxes
            schedule.bound = max(schedule.bound, scratch.best.bound)
            point = policies[state].points[mixing.FIRST_POINT + mode]
            _write_silence(point, instances[state])
            if scratch.best.found:
                scheduling.finish_point(subproblems[mode], mode, scratch.best.point)
                policies[state].points[mixing.FIRST_POINT + mode] = scratch.best.point
    least_ratio = scheduling.least_ratio(schedule.floors.sum(), at_limits, per_nat)
    mixing.start(mix, schedule, scheduling.ARTIFICIAL_SHARE * least_ratio)
    for mode in range(len(subproblems)):
        _add_policy(schedule, mix, states, mixing.FIRST_POINT + mode)
    return least_ratio


@compiled
def _best_ratio(mix: Mix) -> float:
    best = 0.0
    for column in range(mixing.FIRST_POINT, mix.count):
        best = max(best, mix.points[column].rates.sum() / mix.points[column].cost)
    return best


@compiled
def _pick(schedule: Schedule, mix: Mix, states: States, column: int, level: float) -> float:
    """Make `column` the policy of each state's best point so far. Returns the mean surplus."""
    instances, _, _, policies = states
    total = 0.0
    for state in range(len(instances)):
        points = policies[state].points
        best, highest = SILENCE, -level * instances[state].silent_cost
        for known in range(mixing.FIRST_POINT, mix.count):
            surplus = _surplus(schedule, points[known], level)
            if surplus > highest:
                best, highest = known, surplus
        if best == SILENCE:
            _write_silence(points[column], instances[state])
        elif best != column:
            points[column] = points[best]
        total += highest
    return total / len(instances)


@expanded
def _sweep(
    work: Work, states: States, column: int, level: float, room: float
) -> tuple[float, float, float]:
    """Improve the policy in `column` until no state can gain more than `room`.

    Returns the means of the surplus, of its bound, and of the least cost. The bound is infinite if
    a search could not finish its proof.

    A state's surplus only rises, so the proofs for its earlier modes still hold. It starts at no
    less than that of silence, so the shifted price of time stays above 0.
    """
    subproblems, schedule, pool, scratch, _ = work
    instances, coefficients, prices, policies = states
    best, total, least_cost, is_proven = scratch.best, 0.0, 0.0, True
    for state in range(len(instances)):
        if schedule.is_interrupted:
            break
        load_modes(subproblems, instances[state], coefficients[state], prices[state])
        points = policies[state].points
        surplus = _surplus(schedule, points[column], level)
        for mode in range(len(subproblems) - 1, -1, -1):  # few senders first: they are quick
            subproblem = subproblems[mode]
            scale = scheduling.weigh_rates(subproblem, schedule, level)[0]
            # Without a rate that pays, silence is as good. A covered mode has its bound in another.
            if scale == 0 or subproblem.is_covered:
                continue
            cost = points[column].cost
            while True:
                # The search's gap is a share of the weighted rate of a point at about this cost.
                price_time(subproblem, (surplus + room) / level)
                weighted_rate = surplus + room + level * cost
                gap = max(min(_SEARCH_GAP * room / weighted_rate, _FIRST_GAP), scheduling.FINEST)
                start = level / scale / (1 + gap) / scheduling.MARGIN**2
                boxes_left = schedule.max_boxes - schedule.boxes
                search(subproblems[mode : mode + 1], pool, scratch, start, gap, boxes_left)
                schedule.boxes += best.boxes
                can_go_on = False
                if best.found:
                    scheduling.finish_point(subproblem, mode, best.point)
                    # A dearer point makes the next gap finer, and a better one raises the price.
                    can_go_on, cost = best.point.cost > cost, max(best.point.cost, cost)
                    if _surplus(schedule, best.point, level) > surplus:
                        points[column], surplus = best.point, _surplus(schedule, best.point, level)
                        can_go_on = True
                if best.bound * scale * scheduling.MARGIN <= level:
                    break
                if not can_go_on or schedule.boxes >= schedule.max_boxes:
                    is_proven = False
                    break
        total += surplus
        least_cost += instances[state].silent_cost
    mean = total / len(instances)
    return mean, mean + room if is_proven else np.inf, least_cost / len(instances)


@compiled
def _surplus(schedule: Schedule, point: Point, level: float) -> float:
    w, rates = schedule.weights, point.rates
    return w[0] * rates[0] + w[1] * rates[1] + w[2] * rates[2] - level * point.cost


@compiled
def _write_silence(point: Point, instance: Instance) -> None:
    """Changes `point` to one at which nobody sends."""
    for j in range(POINT):
        point.z[j] = 0.0
    point.rates[0] = point.rates[1] = point.rates[2] = 0.0
    point.mode, point.cost = SILENCE, instance.silent_cost


@compiled
def _add_policy(schedule: Schedule, mix: Mix, states: States, column: int) -> bool:
    """Put the means of the policy in `column` into `mix`. True if it can improve the mix."""
    policies, mean = states[3], mix.points[column]
    mean.mode, mean.cost = column, 0.0  # in place of a mode, it names its policy
    mean.rates[0] = mean.rates[1] = mean.rates[2] = 0.0
    for state in range(len(policies)):
        point = policies[state].points[column]
        mean.cost += point.cost / len(policies)
        for k in range(3):
            mean.rates[k] += point.rates[k] / len(policies)
    return mixing.add(mix, schedule, column)


@compiled
def _keep_slots(schedule: Schedule, policies: list[Policies]) -> None:
    """Copy the policies of the schedule to each state's `slots`, as the mix may drop them."""
    for slot in range(SLOTS):
        if schedule.share[slot] > 0:
            for own in policies:
                own.slots[slot] = own.points[schedule.slots[slot].mode]
