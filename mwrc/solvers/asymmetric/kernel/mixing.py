"""The best schedule of the points found so far: a linear programme, by the primal simplex method.

Point j gets the share t_j of the energy, and so a share of the time in proportion to t_j/cost_j:

    maximise Σ t_j·(sum rate)_j/cost_j
    subject to Σ t_j·(floor_k − rate_jk)/cost_j + slack_k = 0 for each user k, and Σ t_j = 1.

Its four rows are why four slots are enough. With equal rates, only the floors and a slack common to
all three users count as rate. With traffic, only the floors do. An artificial point meets the
floors at a ratio below that of any schedule, so the programme is always feasible.
"""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.solvers.asymmetric.kernel.arithmetic import unless_cancelled
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.asymmetric.kernel.records import COLUMNS, SILENCE, SLOTS, Mix, Schedule

ENERGY, USER = 0, 1  # rows: the users' follow that of the energy
_ARTIFICIAL, _COMMON_SLACK, FIRST_POINT = 0, 4, 5  # columns; a user's slack has its row's number
_MAX_PIVOTS = 100
_PERTURBATION = 1e-100  # of the users' rows, against cycling: at the start all are degenerate
_FLOOR_TOLERANCE = 1 + 3e-12  # an average within this factor of its floor meets it


@compiled
def start(mix: Mix, schedule: Schedule, artificial_ratio: float) -> None:
    """Changes `mix` to the artificial point and the slacks alone."""
    for row in range(SLOTS):
        for column in range(SLOTS):
            mix.columns[column, row] = 1.0 if row == column else 0.0
        mix.columns[_COMMON_SLACK, row] = 1.0 if schedule.equal_rates and row != ENERGY else 0.0
        mix.basis[row], mix.gain[row], mix.duals[row] = row, 0.0, 0.0
        mix.sides[row] = 1.0 if row == ENERGY else _PERTURBATION
    mix.gain[_ARTIFICIAL] = artificial_ratio
    mix.gain[_COMMON_SLACK] = 3.0 if schedule.equal_rates else 0.0
    mix.count = FIRST_POINT


@compiled
def free_column(mix: Mix) -> int:
    """The place for a new point: the next unused one, or else that of the least useful.

    Silence stays, as no search would find it again.
    """
    column, least = mix.count, np.inf
    if column == COLUMNS:
        for other in range(FIRST_POINT, COLUMNS):
            gain = _reduced_gain(mix, other)
            stays = _is_basic(mix, other) or mix.points[other].mode == SILENCE
            if (gain < least or column == COLUMNS) and not stays:
                column, least = other, gain
    return column


@compiled
def add(mix: Mix, schedule: Schedule, column: int) -> bool:
    """Changes `column` of `mix` to the point in that place. True if it can improve the mix."""
    point, mix.count = mix.points[column], max(mix.count, column + 1)
    mix.columns[column, ENERGY], mix.gain[column] = 1.0, 0.0
    for k in range(3):
        floor, rate = schedule.floors[k] / point.cost, point.rates[k] / point.cost
        mix.columns[column, USER + k] = floor - rate if schedule.equal_rates or floor > 0 else 0.0
        mix.gain[column] += floor if schedule.equal_rates or schedule.has_traffic else rate
    return _reduced_gain(mix, column) > 0


@compiled_once
def solve(mix: Mix) -> float:
    """Pivot on from the last basis. Returns the highest ratio, or NaN if rounding spoils it.

    Changes all of `mix` but its columns.
    """
    for pivots in range(_MAX_PIVOTS + 1):
        _invert(mix)
        _solve(mix.matrix.T, mix.inverse.T, mix.basic_gain, mix.duals, mix)
        _solve(mix.matrix, mix.inverse, mix.sides, mix.values, mix)
        entering, most = -1, 0.0
        for column in range(mix.count):
            if _reduced_gain(mix, column) > most and not _is_basic(mix, column):
                entering, most = column, _reduced_gain(mix, column)
        if entering < 0 or pivots == _MAX_PIVOTS:
            break
        _solve(mix.matrix, mix.inverse, mix.columns[entering], mix.along, mix)
        leaving, least = -1, np.inf
        for i in range(SLOTS):
            if mix.along[i] > 0 and max(mix.values[i], 0.0) / mix.along[i] < least:
                leaving, least = i, max(mix.values[i], 0.0) / mix.along[i]
        if leaving < 0:
            break
        mix.basis[leaving] = entering
    return mix.duals[ENERGY] if np.isfinite(sum(mix.duals)) else np.nan


@compiled
def is_feasible(mix: Mix) -> bool:
    return mix.basis[0] != _ARTIFICIAL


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
    return unless_cancelled(total, size)


@compiled
def _invert(mix: Mix) -> None:
    """Changes `matrix`, `basic_gain` and `inverse` to those of the basis, by Gauss-Jordan.

    An update would lose its digits, as rates differ by decades.
    """
    work, inverse = mix.eliminated, mix.inverse
    for i in range(SLOTS):
        mix.basic_gain[i] = mix.gain[mix.basis[i]]
        for row in range(SLOTS):
            work[row, i] = mix.matrix[row, i] = mix.columns[mix.basis[i], row]
            inverse[row, i] = 1.0 if row == i else 0.0
    for i in range(SLOTS):
        pivot = i
        for row in range(i + 1, SLOTS):
            pivot = row if abs(work[row, i]) > abs(work[pivot, i]) else pivot
        scale = 1 / work[pivot, i]
        for j in range(SLOTS):
            work[pivot, j], work[i, j] = work[i, j], work[pivot, j] * scale
            inverse[pivot, j], inverse[i, j] = inverse[i, j], inverse[pivot, j] * scale
        for row in range(SLOTS):
            factor = work[row, i] if row != i else 0.0
            for j in range(SLOTS):
                work[row, j] -= factor * work[i, j]
                inverse[row, j] -= factor * inverse[i, j]


@compiled_once
def _solve(matrix: Floats, inverse: Floats, sides: Floats, x: Floats, mix: Mix) -> None:
    """Changes `x` to the solution of matrix·x = sides, with iterative refinement.

    What only rounding keeps from 0 becomes 0. It works in `mix.residual` and `mix.term_sizes`.
    """
    residual, size = mix.residual, mix.term_sizes
    for i in range(SLOTS):
        x[i] = 0.0
    for _ in range(3):
        for row in range(SLOTS):
            residual[row] = sides[row]
            for i in range(SLOTS):
                residual[row] -= matrix[row, i] * x[i]
        for i in range(SLOTS):
            for row in range(SLOTS):
                x[i] += inverse[i, row] * residual[row]
    for row in range(SLOTS):
        size[row] = abs(sides[row])
        for i in range(SLOTS):
            size[row] += abs(matrix[row, i] * x[i])
    for i in range(SLOTS):
        matters = False
        for row in range(SLOTS):
            matters |= unless_cancelled(matrix[row, i] * x[i], size[row]) != 0
        if not matters:
            x[i] = 0.0


@compiled
def try_schedule(mix: Mix, schedule: Schedule) -> bool:
    """Changes `schedule` to the basis, if by its own averages that is the best so far."""
    times, time, cost = mix.times, 0.0, 0.0
    for i in range(SLOTS):
        times[i] = 0.0
        if mix.basis[i] >= FIRST_POINT and mix.values[i] > 0:
            times[i] = mix.values[i] / mix.points[mix.basis[i]].cost
            time, cost = time + times[i], cost + mix.values[i]
    total, lowest = 0.0, np.inf
    for k in range(3):
        rate = 0.0
        for i in range(SLOTS):
            rate += times[i] * mix.points[mix.basis[i]].rates[k]
        if not rate * _FLOOR_TOLERANCE >= schedule.floors[k] * time:
            return False
        total, lowest = total + rate, min(lowest, rate)
    if schedule.has_traffic:
        total = sum(schedule.floors) * time
    ratio = (3 * lowest if schedule.equal_rates else total) / cost
    if not ratio > schedule.ratio:
        return False
    schedule.found, schedule.ratio, schedule.cost = True, ratio, cost / time
    for i in range(SLOTS):
        schedule.share[i], schedule.slots[i] = times[i] / time, mix.points[mix.basis[i]]
    return True
