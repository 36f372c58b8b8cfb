"""What the two monotonic methods share: a first point, and the reduction of a box.

A box is a pair of corners `low` and `high`, each with the rows uplink and downlink.
"""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.forms import Cascade
from mwrc.solvers.symmetric.problem import Problem

_FIRST_REDUCTIONS = 6


def first_point(problem: Problem[Cascade]) -> Floats:
    """Each side spends one circuit power, or reaches 0 dB if that takes more."""
    with np.errstate(divide="ignore"):
        wanted = np.maximum(1 / np.array([problem.uplink_price, problem.downlink_price]), 1)
    return np.minimum(wanted, [problem.uplink_max, problem.downlink_max])


def first_box(problem: Problem[Cascade], level: Floats) -> tuple[Floats, Floats]:
    """A box around every point whose ratio is at least `level`, however high the limits are."""
    high = np.array([problem.uplink_max, problem.downlink_max])
    low = np.zeros_like(high)
    for _ in range(_FIRST_REDUCTIONS):
        low, high = reduce(problem, level, low, high)
    return low, np.maximum(low, high)


def reduce(
    problem: Problem[Cascade], level: Floats, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """Cut off the points with a ratio below `level`. The box is empty if low passes high."""
    form = problem.form
    level = level * (1 - 1e-12)  # rounding must not cut off a point at the level
    prices = np.array([problem.uplink_price, problem.downlink_price])
    least_cost = problem.cost(*low)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # No point can draw more than the highest rate pays for ...
        spare = form.rate(*high) / level - least_cost
        high = np.fmin(high, low + spare / prices)
        # ... and each needs the SINR that pays for the least cost.
        sinr = np.expm1(level * least_cost / form.alpha)
        room = high[::-1] - np.multiply.outer([form.a, form.b], sinr)
        needed = sinr * ((np.array([form.b * high[1], form.a * high[0]]) + form.c) / room)
    return np.maximum(low, np.where(room > 0, needed, np.inf)), high
