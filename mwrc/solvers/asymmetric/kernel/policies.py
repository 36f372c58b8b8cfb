"""One schedule for many equally likely states of a link, by the same search and the same mixing.

A *policy* gives each state one operating point, which may be silence. Its means over the states are
a column of `mixing`, just as a single point is in `scheduling`. So the best schedule mixes up to
four policies, and each state has up to four slots.

`policy_proofs` bounds all schedules, at any level and with any room. So no choice here or in
`pacing` can make a bound false.

Searches are costly. Between them, each state only picks the best of the points that it already has.

The functions that take `work` and `states` change the schedule, the mix, the policies and all
working space.
"""

from mwrc.solvers.asymmetric.kernel import mixing, pacing, scheduling
from mwrc.solvers.asymmetric.kernel.compiler import compiled, expanded
from mwrc.solvers.asymmetric.kernel.loading import load_modes
from mwrc.solvers.asymmetric.kernel.policy_proofs import States, lower_the_bound, surplus_of
from mwrc.solvers.asymmetric.kernel.records import (
    SILENCE,
    SLOTS,
    Mix,
    Policies,
    Schedule,
)
from mwrc.solvers.asymmetric.kernel.scheduling import Work
from mwrc.solvers.asymmetric.kernel.search import INSIDE, search

_MAX_PICKS = 200  # in a row, in case rounding keeps a policy from entering the mix


@expanded
def find_policies(work: Work, states: States, rtol: float) -> None:
    """Fill the schedule, and the `slots` of each state's policies."""
    _, schedule, _, _, mix = work
    least_ratio = _first_policies(work, states)
    if scheduling.lacks_a_user(schedule, mix):
        schedule.bound = 0.0
    gap, picks = max(pacing.FIRST_GAP, rtol), 0
    tried, step = _best_ratio(mix), pacing.FIRST_STEP
    lowest_level = scheduling.BELOW_LEAST * least_ratio  # it can prove the floors infeasible
    while schedule.bound > 0 and not schedule.is_interrupted:
        # The best mix of the policies so far, and the weights of the users in it.
        ratio = mixing.solve(mix)
        owed = scheduling.weigh_users(schedule, mix)
        if mixing.is_feasible(mix) and mixing.try_schedule(mix, schedule):
            _keep_slots(schedule, states[3])

        # `scale` is about the mean sum rate, against which a surplus is large or small.
        if mixing.is_feasible(mix):
            level, scale = ratio * (1 + INSIDE * rtol), ratio * schedule.cost
        else:  # lower levels give higher rates
            level = max(min(tried, schedule.bound) / step, lowest_level)
            scale = sum(schedule.floors)
        is_spent = schedule.boxes >= schedule.max_boxes or gap < scheduling.FINEST
        if is_spent or not (ratio > 0 and level < schedule.bound):
            break

        # A better policy, from the points that the states already have.
        picks += 1
        if picks <= _MAX_PICKS:
            column = mixing.free_column(mix)
            surplus = _pick(schedule, mix, states, column, ratio)
            helps = _add_policy(schedule, mix, states, column)
            if helps and pacing.is_worth_a_round(surplus - owed, min(gap, rtol), scale):
                continue

        # Or else a search in every state, which finds one or lowers the bound.
        picks, column = 0, mixing.free_column(mix)
        before = _pick(schedule, mix, states, column, level)
        surplus = lower_the_bound(work, states, column, level, pacing.room(gap, scale), owed)
        helps = _add_policy(schedule, mix, states, column)

        if not mixing.is_feasible(mix) and level > lowest_level:
            tried, step = level, step * step
        else:
            gap = pacing.next_gap(gap, rtol, (surplus - before) / scale, helps)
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
            search(subproblems[mode : mode + 1], pool, scratch, 0.0, pacing.FIRST_GAP, 0)
            schedule.boxes += scratch.best.boxes
            schedule.bound = max(schedule.bound, scratch.best.bound)
            point = policies[state].points[mixing.FIRST_POINT + mode]
            scheduling.write_silence(point, instances[state])
            if scratch.best.found:
                scheduling.finish_point(subproblems[mode], mode, scratch.best.point)
                policies[state].points[mixing.FIRST_POINT + mode] = scratch.best.point
    least_ratio = scheduling.least_ratio(sum(schedule.floors), at_limits, per_nat)
    mixing.start(mix, schedule, scheduling.ARTIFICIAL_SHARE * least_ratio)
    for mode in range(len(subproblems)):
        _add_policy(schedule, mix, states, mixing.FIRST_POINT + mode)
    return least_ratio


@compiled
def _best_ratio(mix: Mix) -> float:
    best = 0.0
    for column in range(mixing.FIRST_POINT, mix.count):
        best = max(best, sum(mix.points[column].rates) / mix.points[column].cost)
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
            surplus = surplus_of(schedule, points[known], level)
            if surplus > highest:
                best, highest = known, surplus
        if best == SILENCE:
            scheduling.write_silence(points[column], instances[state])
        elif best != column:
            points[column] = points[best]
        total += highest
    return total / len(instances)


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
