"""A floor on the sum rate. By log-concavity the optimum is the free one, or lies on the floor."""

from typing import Any

import numpy as np

from mwrc.model.arrays import Flags, Floats
from mwrc.model.forms import Bottleneck, Cascade
from mwrc.solvers.symmetric.certificates import bottleneck_bound, cascade_bound
from mwrc.solvers.symmetric.problem import Problem, Solution

_ROUNDING = 2e-15  # of a rate


def can_reach(problem: Problem[Any], floor: Floats) -> Flags:
    """The rate rises with both powers, so the limits decide."""
    return floor <= problem.top_rate() * (1 + _ROUNDING)


def above_floor(problem: Problem[Any], floor: Floats, free: Solution) -> Solution:
    """Move a solution that ignores a positive, reachable `floor` to one that meets it."""
    form = problem.form
    rate = np.minimum(floor * (1 + _ROUNDING), problem.top_rate())
    if isinstance(form, Bottleneck):
        point = form.snrs_for(rate)
        bound = bottleneck_bound(problem, rate, floor=floor * (1 - _ROUNDING))
    else:
        point = _cheapest_pair(problem, np.expm1(rate / form.alpha))
        bound = cascade_bound(problem, *point, floor=floor * (1 - _ROUNDING))
    stays = form.rate(free.uplink, free.downlink) >= rate
    stays &= problem.ratio(free.uplink, free.downlink) >= problem.ratio(*point)
    uplink, downlink = np.where(stays, (free.uplink, free.downlink), point)
    return Solution(uplink, downlink, np.fmin(free.bound, bound), free.iterations)


def _cheapest_pair(problem: Problem[Cascade], sinr: Floats) -> tuple[Floats, Floats]:
    """The cost is convex along the curve of one SINR, so the limits only clip its lowest point."""
    form = problem.form
    uplink, downlink = problem.cheapest_without_limits(sinr)
    users_over, relay_over = uplink > problem.uplink_max, downlink > problem.downlink_max
    uplink = np.where(relay_over, _needed_uplink(form, sinr, problem.downlink_max), uplink)
    needed = _needed_uplink(form.mirrored(), sinr, problem.uplink_max)
    downlink = np.where(users_over, needed, downlink)
    return np.minimum(uplink, problem.uplink_max), np.minimum(downlink, problem.downlink_max)


def _needed_uplink(form: Cascade, sinr: Floats, downlink: Floats) -> Floats:
    ceiling, knee = form.along_uplink(downlink)
    with np.errstate(divide="ignore"):
        return knee * (sinr / np.maximum(ceiling - sinr, 0))
