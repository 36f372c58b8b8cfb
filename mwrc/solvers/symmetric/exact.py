"""The exact method: at the cheapest powers for a rate or an SINR, one variable is left."""

from typing import Any

import numpy as np

from mwrc.model.arrays import Floats, Integers
from mwrc.model.forms import Bottleneck, Cascade
from mwrc.solvers.stationary import best_uplink, excess, newton
from mwrc.solvers.symmetric.certificates import bottleneck_bound, cascade_bound
from mwrc.solvers.symmetric.method import SymmetricMethod
from mwrc.solvers.symmetric.problem import Problem, Solution


def solve(problem: Problem[Any], rtol: float, max_iterations: int) -> Solution:
    """Solve to machine precision; `rtol` only decides what counts as converged."""
    if isinstance(problem.form, Bottleneck):
        return _solve_bottleneck(problem, max_iterations)
    found = _solve_cascade(problem, max_iterations)
    # Here Newton's steps can overshoot. If they were cut short, an earlier point may be better.
    rows = np.flatnonzero(found.iterations >= max_iterations)
    if rows.size and max_iterations > 1:
        part, last = problem[rows], found.at(rows)
        earlier = solve(part, rtol, max_iterations - 1)
        better = part.ratio(*earlier[:2]) > part.ratio(*last[:2])
        found.uplink[rows], found.downlink[rows] = np.where(better, earlier[:2], last[:2])
        found.bound[rows] = np.minimum(earlier.bound, last.bound)
    return found


def _solve_bottleneck(problem: Problem[Bottleneck], max_steps: int) -> Solution:
    form = problem.form
    prices = problem.uplink_price / form.alpha2, problem.downlink_price / form.alpha1
    hops = list(zip(prices, (form.a2, form.a1), strict=True))

    def balance(rate: Floats) -> tuple[Floats, Floats]:
        value: Any = 0.0
        derivative: Any = 0.0
        for price, prelog in hops:
            nats = rate / prelog
            snr = np.expm1(nats)
            value += price * excess(snr, nats)
            derivative += price * nats * nats * (1 + snr)
        return value, derivative / value

    # Each hop alone would stop below this rate. From above, Newton's steps never overshoot.
    with np.errstate(divide="ignore"):
        start = np.minimum(*(prelog * np.log1p(_snr_above(price)) for price, prelog in hops))
    top = problem.top_rate()
    rate, steps = newton(balance, start, top, max_steps)
    return Solution(*form.snrs_for(rate), bottleneck_bound(problem, rate), steps)


def _snr_above(price: Floats) -> Floats:
    """Above the root of price·excess(snr) = 1, by less than a factor of 2."""
    return np.sqrt(2 / price) + 2 / (price * np.log(np.e**2 + np.minimum(1 / price, 1e300)))


def _solve_cascade(problem: Problem[Cascade], max_steps: int) -> Solution:
    form = problem.form
    uplink, downlink, steps = _without_limits(problem, max_steps)
    users_over, relay_over = uplink > problem.uplink_max, downlink > problem.downlink_max
    uplink = np.minimum(uplink, problem.uplink_max)
    downlink = np.minimum(downlink, problem.downlink_max)

    # By log-concavity, the optimum then lies on one of the limits that were passed.
    rows = np.flatnonzero(relay_over)
    edge = problem[rows]
    price = edge.uplink_price / (1 + edge.downlink_price * edge.downlink_max)
    uplink[rows], more = best_uplink(
        form, edge.downlink_max, price, edge.uplink_max, max_steps - steps[rows]
    )
    steps[rows] += more

    # Where both were passed, it lies on the edge along which the corner can be improved.
    rows = np.flatnonzero(users_over)
    edge = problem[rows]
    price = edge.downlink_price / (1 + edge.uplink_price * edge.uplink_max)
    response, more = best_uplink(
        form.mirrored(), edge.uplink_max, price, edge.downlink_max, max_steps - steps[rows]
    )
    steps[rows] += more
    wins = ~relay_over[rows] | (response < edge.downlink_max)
    uplink[rows[wins]], downlink[rows[wins]] = edge.uplink_max[wins], response[wins]
    return Solution(uplink, downlink, cascade_bound(problem, uplink, downlink), steps)


def _without_limits(problem: Problem[Cascade], max_steps: int) -> tuple[Floats, Floats, Integers]:
    """The optimum if no limit held: an SINR γ then costs linear·γ + root·√(γ(γ + offset))."""
    form, uplink_price, downlink_price = problem.form, problem.uplink_price, problem.downlink_price
    offset = form.c / (form.a * form.b)
    linear = uplink_price * form.b + downlink_price * form.a
    root = 2 * np.sqrt(uplink_price * downlink_price * (form.a * form.b))

    def balance(sinr: Floats) -> tuple[Floats, Floats]:
        rate = np.log1p(sinr)
        gain = excess(sinr, rate)
        shifted = sinr + offset
        bend = root / 2 * np.sqrt(sinr / shifted)
        marginal = linear + bend * (2 + offset / sinr)
        fixed = 1 + bend * offset
        curvature = bend * (offset * offset / 2) / shifted
        slope = sinr * rate / gain - curvature / (sinr * marginal) - curvature / fixed
        return gain * marginal / fixed, slope

    inverse_price = 1 / (linear + root)
    start = np.sqrt(2 * inverse_price + root * offset * inverse_price)
    start += inverse_price / (1 + np.log1p(inverse_price))
    sinr, steps = newton(balance, start, np.full_like(start, np.inf), max_steps)
    return *problem.cheapest_without_limits(sinr), steps


# In smaller blocks, threads would spend their time waiting for the GIL.
METHOD = SymmetricMethod(solve, block_size=65536)
