"""The best schedule of the columns found so far, and the worth of each flow in it.

A schedule gives each column a share of the time and each route a rate, so that no flow is used more
than it is made. We solve the dual programme, in which a new column is a new row:

    minimise the level λ, over worths w >= 0 and multipliers μ >= 0 of the floors f, so that
    no route gains worth:       w·(what it gives − what it takes) <= 0,
    a message is worth its bit: w_k >= 1 + μ_k; with equal rates, only in the sum over k,
    no column has a surplus:    w·flows − λ·cost <= μ·f.

The multipliers of these rows are the schedule. While the columns cannot meet the floors, λ is 0.

With traffic, a bit has no worth of its own: w_k >= μ_k. Every column delivers Σf in its place, so
its row is w·flows − λ·cost <= μ·f − Σf. The first column is silence.
"""

import numpy as np

from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.general.kernel import simplex
from mwrc.solvers.general.kernel.points import copy_point
from mwrc.solvers.general.kernel.records import (
    NONE,
    ROWS,
    Mix,
    Piece,
    Progress,
    Route,
    Schedule,
    Slot,
)

_PERTURBATION = 1e-200  # the price of each worth, against cycling: most rows are degenerate
_NEGLIGIBLE = 1e50 * _PERTURBATION
_SHARE_FOR_ROUNDING = 1e-4  # of the tolerance
_PIVOTS_IN_A_ROW, _MOST_REFRESHES = 12, 50
_ROUND_UP = 1 + 1e-13


@compiled
def start(mix: Mix, schedule: Schedule, routes: list[Route]) -> None:
    """The unknowns are w, μ and λ, in this order."""
    programme, flows = mix.programme, schedule.flows
    programme.size, programme.count = flows + 4, len(routes) + (1 if schedule.equal_rates else 3)
    mix.first_column = mix.next_column = programme.count
    for j in range(programme.size):
        programme.objective[j] = -_PERTURBATION * (1 + (0.618034 * j) % 1)
        programme.low[j], programme.high[j] = 0.0, np.inf
    programme.objective[flows + 3] = -1.0
    for row in range(programme.count):
        programme.right[row] = 0.0
        for j in range(programme.size):
            is_of_route = row < len(routes) and j < flows
            programme.rows[row, j] = routes[row].change[j] if is_of_route else 0.0
    for k in range(3):
        row = len(routes) + (0 if schedule.equal_rates else k)
        programme.rows[row, k], programme.rows[row, flows + k] = -1.0, 1.0
        programme.right[row] -= _worth_of_a_bit(schedule)
    simplex.start(programme)


@compiled
def _above_floors(schedule: Schedule) -> float:
    """The factor by which the rows ask for more, so that rounding cannot miss the floors."""
    return 1 + _SHARE_FOR_ROUNDING * schedule.rtol


@compiled
def _worth_of_a_bit(schedule: Schedule) -> float:
    return 0.0 if schedule.has_traffic else 1.0


@compiled
def _delivered_anyway(schedule: Schedule) -> float:
    return sum(schedule.floors) if schedule.has_traffic else 0.0


@compiled
def add(
    mix: Mix,
    schedule: Schedule,
    slots: list[Slot],
    at: int,
    pieces: list[Piece],
    known: list[Progress],
) -> None:
    """A column for this slot, with each of its pieces at its best point."""
    programme, flows, row = mix.programme, schedule.flows, _free_row(mix, schedule)
    column = mix.columns[row]
    column.slot, column.cost = at, slots[at].cost
    for j in range(flows):
        programme.rows[row, j] = 0.0
    for part in range(2):
        own = slots[at].pieces[part]
        if own != NONE:
            piece, point = pieces[own], known[own].best
            copy_point(piece, point, column.points[part])
            column.cost += point.cost
            for flow in range(piece.flows):
                programme.rows[row, piece.flow[flow]] += point.flows[flow]
    for k in range(3):
        programme.rows[row, flows + k] = -schedule.floors[k] * _above_floors(schedule)
    programme.rows[row, flows + 3], programme.right[row] = (
        -column.cost,
        -_delivered_anyway(schedule),
    )


@compiled
def _free_row(mix: Mix, schedule: Schedule) -> int:
    """A new one, or else the oldest that is not active. Silence stays."""
    programme, oldest = mix.programme, mix.first_column + schedule.has_traffic
    while True:
        row = mix.next_column
        mix.next_column = row + 1 if row + 1 < ROWS else oldest
        programme.count = max(programme.count, row + 1)
        is_active = False
        for i in range(programme.size):
            is_active |= programme.active[i] == row
        if not is_active:
            return row


@compiled_once
def solve(mix: Mix, from_scratch: bool) -> None:
    """Columns that are almost alike magnify rounding, so the vertex is often computed anew."""
    programme = mix.programme
    if from_scratch:
        simplex.start(programme)
    for _ in range(_MOST_REFRESHES):
        simplex.solve(programme, -np.inf, _PIVOTS_IN_A_ROW)
        if not simplex.refresh(programme):
            simplex.start(programme)
        elif simplex.solve(programme, -np.inf, 1):  # it needs no further pivot
            return


@compiled
def take_worths(mix: Mix, schedule: Schedule, routes: list[Route]) -> None:
    """From the programme's vertex, raised until they truly meet its first two kinds of row."""
    vertex, worth, flows = mix.programme.vertex, mix.worth, schedule.flows
    # The rows ask for more than the floors. With the true ones, silence would be left a surplus.
    raised = _above_floors(schedule) ** 2 if schedule.has_traffic else 1.0
    for j in range(flows):
        worth[j] = raised * vertex[j] if vertex[j] > 0 else 0.0
    mix.level = vertex[flows + 3] if vertex[flows + 3] > 0 else 0.0
    mix.owed, lacking = -_delivered_anyway(schedule) * _ROUND_UP, 0.0
    for k in range(3):
        multiplier = raised * vertex[flows + k] if vertex[flows + k] > 0 else 0.0
        mix.owed += multiplier * schedule.floors[k] / _ROUND_UP
        least = (_worth_of_a_bit(schedule) + multiplier) * _ROUND_UP
        lacking += least - worth[k]
        if not schedule.equal_rates:
            worth[k] = max(worth[k], least)
    if schedule.equal_rates and lacking > 0:
        dearest = 0
        for k in (1, 2):
            if worth[k] > worth[dearest]:
                dearest = k
        worth[dearest] += lacking

    # What a route takes comes from earlier routes only, so they are mended from the last.
    for at in range(len(routes) - 1, -1, -1):
        change, gives, takes, dearest = routes[at].change, 0.0, 0.0, NONE
        for j in range(flows):
            gives += max(change[j], 0.0) * worth[j]
            takes -= min(change[j], 0.0) * worth[j]
            if change[j] < 0 and (dearest == NONE or worth[j] > worth[dearest]):
                dearest = j
        if gives * _ROUND_UP > takes:
            worth[dearest] += (gives * _ROUND_UP - takes) / -change[dearest]


@compiled
def try_schedule(mix: Mix, schedule: Schedule, routes: list[Route]) -> None:
    """Keep the programme's schedule if it is better.

    The multipliers are rounded, so each route is slowed until no flow is overdrawn.
    """
    programme, made, used = mix.programme, mix.made, mix.used
    amounts, time, cost = programme.multiplier, 0.0, 0.0
    for j in range(schedule.flows):
        made[j] = used[j] = 0.0
    for row in range(programme.count):
        if amounts[row] < _NEGLIGIBLE:
            amounts[row] = 0.0
        elif row < len(routes):
            for j in range(schedule.flows):
                used[j] -= amounts[row] * min(routes[row].change[j], 0.0)
        elif row >= mix.first_column:
            time, cost = time + amounts[row], cost + amounts[row] * mix.columns[row].cost
            for j in range(schedule.flows):
                made[j] += amounts[row] * programme.rows[row, j]
    if not cost > 0:
        return
    for row in range(len(routes)):  # all that gives what it takes has come before it
        change, pace = routes[row].change, 1.0
        for j in range(schedule.flows):
            if change[j] < 0 and used[j] > made[j]:
                pace = min(pace, made[j] / used[j])
        amounts[row] *= pace
        for j in range(schedule.flows):
            made[j] += amounts[row] * max(change[j], 0.0)
    if schedule.equal_rates:
        made[0] = made[1] = made[2] = min(made[0], made[1], made[2])
    for k in range(3):
        if not made[k] >= schedule.floors[k] * time:
            return
        if schedule.has_traffic:
            made[k] = schedule.floors[k] * time

    ratio = (made[0] + made[1] + made[2]) / cost
    if ratio > schedule.ratio or not schedule.found:
        schedule.found, schedule.ratio, schedule.count = True, ratio, 0
        for k in range(3):
            schedule.rates[k] = made[k] / time
        for row in range(programme.count):
            amount = amounts[row]
            if row < len(routes):
                schedule.route_rate[row] = amount / time
            elif row >= mix.first_column and amount > 0:
                schedule.columns[schedule.count] = mix.columns[row]
                schedule.share[schedule.count] = amount / time
                schedule.count += 1
