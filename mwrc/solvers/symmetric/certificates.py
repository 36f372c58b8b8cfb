"""Upper bounds from any feasible point.

In logarithmic variables the log of the objective is concave (docs/methods.md), so it lies below
its tangent. The bound is the tangent's highest value over the range that can hold an optimum.
"""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.forms import Bottleneck, Cascade
from mwrc.solvers.stationary import excess
from mwrc.solvers.symmetric.problem import Problem


def cascade_bound(
    problem: Problem[Cascade], uplink: Floats, downlink: Floats, floor: Floats | None = None
) -> Floats:
    """The bound from this point, over all points whose rate is at least `floor`."""
    form = problem.form
    sinr, cost = form.sinr(uplink, downlink), problem.cost(uplink, downlink)
    log1p_sinr = np.log1p(sinr)
    ratio = form.alpha * log1p_sinr / cost
    gain = sinr / ((1 + sinr) * log1p_sinr)
    denominator = form.a * uplink + form.b * downlink + form.c
    elasticities = [(term + form.c) / denominator for term in (form.b * downlink, form.a * uplink)]
    shares = problem.uplink_price * uplink / cost, problem.downlink_price * downlink / cost
    rise = np.zeros_like(ratio)
    if floor is not None:
        # Above the floor, adding multiplier·log(sinr/the floor's) only raises the objective, and
        # keeps it concave. This multiplier levels the tangent at an optimum on the floor.
        multiplier = np.maximum(np.divide(shares, elasticities).max(axis=0) - gain, 0)
        rise += multiplier * np.log(sinr / np.expm1(floor / form.alpha))
        gain += multiplier
    # A better point has rate >= ratio, as cost >= 1; and sinr <= min(uplink/b, downlink/a).
    least_sinr = ratio / form.alpha
    for snr, limit, least, elasticity, share in (
        (uplink, problem.uplink_max, form.b, elasticities[0], shares[0]),
        (downlink, problem.downlink_max, form.a, elasticities[1], shares[1]),
    ):
        slope = gain * elasticity - share
        rise += slope * np.log(np.where(slope > 0, limit, least * least_sinr) / snr)
    return _raised(ratio, rise, problem.top_rate())


def bottleneck_bound(
    problem: Problem[Bottleneck],
    rate: Floats,
    brackets: tuple[float, ...] = (),
    floor: Floats | float = 0.0,
) -> Floats:
    """The bound from the cheapest powers that carry `rate`, over all rates from `floor` up.

    Each of `brackets` is a distance in log rate. Where the slope has changed sign at that
    distance, the optimum is no further away, which tightens the bound of an inexact point.
    """
    ratio, slope = _ratio_and_slope(problem, rate)
    top = problem.top_rate()
    distance = np.abs(np.log(np.where(slope > 0, top, np.maximum(ratio, floor)) / rate))
    for bracket in brackets:
        probe = np.minimum(rate * np.exp(np.sign(slope) * bracket), top)
        passed = slope * _ratio_and_slope(problem, probe)[1] <= 0
        distance = np.where(passed, np.minimum(distance, bracket), distance)
    return _raised(ratio, np.abs(slope) * distance, top)


def _ratio_and_slope(problem: Problem[Bottleneck], rate: Floats) -> tuple[Floats, Floats]:
    form = problem.form
    uplink, downlink = form.snrs_for(rate)
    spent = problem.uplink_price / form.alpha2 * excess(form.alpha2 * uplink, rate / form.a2)
    spent += problem.downlink_price / form.alpha1 * excess(form.alpha1 * downlink, rate / form.a1)
    cost = problem.cost(uplink, downlink)
    return rate / cost, (1 - spent) / cost


def _raised(ratio: Floats, rise: Floats, full_rate: Floats) -> Floats:
    # Far from the optimum the tangent is useless, and the full rate at no cost is lower.
    with np.errstate(over="ignore"):
        tangent = ratio * np.exp(np.maximum(rise, 0))
    return np.minimum(tangent, full_rate)
