"""The best schedule of the points found so far: a linear programme, by the primal simplex method.

Point j gets the share t_j of the energy, and so a share of the time in proportion to t_j/cost_j:

    maximise Σ t_j·(sum rate)_j/cost_j
    subject to Σ t_j·(floor_k − rate_jk)/cost_j + slack_k = 0 for each user k, and Σ t_j = 1.

Its four rows are why four slots are enough. With equal rates a user's own slack is thrown away, and
only a slack common to all three counts. An artificial point meets the floors at a ratio below that
of any schedule, so the programme is always feasible.
"""

import numpy as np

from mwrc.solvers.asymmetric.kernel.arithmetic import unless_noise
from mwrc.solvers.asymmetric.kernel.compiler import compiled
from mwrc.solvers.asymmetric.kernel.records import COLUMNS, SLOTS, Mix, Point, Schedule

_ARTIFICIAL, _COMMON_SLACK, FIRST_POINT = 3, 4, 5  # columns; each user's slack comes before
_ENERGY = 3  # the last row
_MAX_PIVOTS = 100
_PERTURBATION = 1e-30  # of the floors' rows, against cycling: at the start all are degenerate
_ROUNDING = 1 + 1e-12  # an average within this factor of its floor meets it


@compiled
def start(mix: Mix, schedule: Schedule, artificial_ratio: float) -> None:
    for column in range(FIRST_POINT):
        for row in range(SLOTS):
            mix.columns[column, row] = row == column
        mix.gain[column] = -1.0 if schedule.equal_rates else 0.0
    for k in range(3):
        mix.columns[_COMMON_SLACK, k] = schedule.equal_rates
    mix.gain[_ARTIFICIAL], mix.gain[_COMMON_SLACK] = artificial_ratio, 0.0
    mix.count = FIRST_POINT
    _restart(mix)


@compiled
def add(mix: Mix, schedule: Schedule, point: Point) -> bool:
    """Add a column, if need be in place of the least useful. True if it can improve the mix."""
    column = mix.count
    if column < COLUMNS:
        mix.count += 1
    else:
        least = np.inf
        for other in range(FIRST_POINT, COLUMNS):
            if _reduced_gain(mix, other) < least and not _is_basic(mix, other):
                column, least = other, _reduced_gain(mix, other)
    mix.points[column] = point
    for k in range(3):
        has_row = schedule.equal_rates or schedule.floors[k] > 0
        mix.columns[column, k] = has_row * (schedule.floors[k] - point.rates[k]) / point.cost
    mix.columns[column, _ENERGY] = 1.0
    mix.gain[column] = (point.rates[0] + point.rates[1] + point.rates[2]) / point.cost
    return _reduced_gain(mix, column) > 0


@compiled
def solve(mix: Mix) -> float:
    """Returns the highest ratio. It starts afresh each time, so that no error piles up."""
    _restart(mix)
    for _ in range(_MAX_PIVOTS):
        entering, most = -1, 0.0
        for column in range(mix.count):
            if _reduced_gain(mix, column) > most:
                entering, most = column, _reduced_gain(mix, column)
        if entering < 0 or not _pivot(mix, entering):
            break
    return mix.duals[_ENERGY]


@compiled
def _restart(mix: Mix) -> None:
    for i in range(SLOTS):
        mix.basis[i], mix.duals[i] = i, mix.gain[i]
        for row in range(SLOTS):
            mix.inverse[i, row] = i == row


@compiled
def _is_basic(mix: Mix, column: int) -> bool:
    basis = mix.basis
    return column == basis[0] or column == basis[1] or column == basis[2] or column == basis[3]


@compiled
def _reduced_gain(mix: Mix, column: int) -> float:
    total = size = mix.gain[column]
    for row in range(SLOTS):
        total -= mix.duals[row] * mix.columns[column, row]
        size += abs(mix.duals[row] * mix.columns[column, row])
    return unless_noise(total, abs(size))


@compiled
def _pivot(mix: Mix, entering: int) -> bool:
    inverse, along = mix.inverse, mix.along
    leaving, least = -1, np.inf
    for i in range(SLOTS):
        total, size = 0.0, 0.0
        for row in range(SLOTS):
            total += inverse[i, row] * mix.columns[entering, row]
            size += abs(inverse[i, row] * mix.columns[entering, row])
        along[i] = unless_noise(total, size)
        at = inverse[i, _ENERGY] + _PERTURBATION * (inverse[i, 0] + inverse[i, 1] + inverse[i, 2])
        if along[i] > 0 and max(at, 0.0) / along[i] < least:
            leaving, least = i, max(at, 0.0) / along[i]
    if leaving < 0:
        return False
    mix.basis[leaving] = entering
    for row in range(SLOTS):
        step, mix.duals[row] = inverse[leaving, row] / along[leaving], 0.0
        for i in range(SLOTS):
            moved = unless_noise(inverse[i, row] - along[i] * step, abs(inverse[i, row]))
            inverse[i, row] = step if i == leaving else moved
            mix.duals[row] += mix.gain[mix.basis[i]] * inverse[i, row]
    return True


@compiled
def try_schedule(mix: Mix, schedule: Schedule) -> None:
    """Keep the basis as the schedule if it is the best so far. Its own averages decide."""
    _share_time(mix)
    share, rates, cost = mix.share, mix.rates, 0.0
    for k in range(3):
        rates[k] = 0.0
        for i in range(SLOTS):
            rates[k] += share[i] * mix.points[mix.basis[i]].rates[k]
        if not rates[k] * _ROUNDING >= schedule.floors[k]:
            return
    for i in range(SLOTS):
        cost += share[i] * mix.points[mix.basis[i]].cost
    total = 3 * min(rates[0], rates[1], rates[2]) if schedule.equal_rates else rates.sum()
    if total > schedule.ratio * cost:
        schedule.found, schedule.ratio = True, total / cost
        for i in range(SLOTS):
            schedule.share[i], schedule.slots[i] = share[i], mix.points[mix.basis[i]]


@compiled
def _share_time(mix: Mix) -> None:
    """Solve for the basic variables with iterative refinement, as a floor may be tiny."""
    share, residual, total = mix.share, mix.along, 0.0
    for i in range(SLOTS):
        share[i] = 0.0
    for _ in range(3):
        for row in range(SLOTS):
            residual[row] = row == _ENERGY
            for i in range(SLOTS):
                residual[row] -= mix.columns[mix.basis[i], row] * share[i]
        for i in range(SLOTS):
            for row in range(SLOTS):
                share[i] += mix.inverse[i, row] * residual[row]
    for i in range(SLOTS):
        is_slot = mix.basis[i] >= FIRST_POINT and share[i] > 0
        share[i] = share[i] / mix.points[mix.basis[i]].cost if is_slot else 0.0
        total += share[i]
    for i in range(SLOTS):
        share[i] /= total  # NaN without any slot, which meets no floor
