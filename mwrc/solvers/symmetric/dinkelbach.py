"""Algorithm 1 on problem (15), with cvxpy for the convex problems (13)."""

import threading
import warnings
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.forms import Bottleneck
from mwrc.solvers.symmetric.certificates import bottleneck_bound
from mwrc.solvers.symmetric.method import SymmetricMethod
from mwrc.solvers.symmetric.problem import Problem, Solution, one_by_one, within

_QUADRATIC_BELOW = 0.05
_BRACKETS = (1e-3, 1e-2, 1e-1, 1.0)
_one_thread = threading.Lock()  # cvxpy and the warning filters have global state


class _Subproblem:
    """Problem (13) for (15), with every variable a share of its value at the current point.

    The exponential cone is only reliable on data of order 1. Algorithm 1 never raises the cost
    after its first step, so from the limits on, the shares stay within [0, 1].
    """

    def __init__(self) -> None:
        self.shares, self.rate = cp.Variable(2), cp.Variable()
        log_growth = cp.Variable(2)
        self.costs, self.swing, self.linear, self.logarithmic = (cp.Parameter(2) for _ in range(4))
        self.quadratic = cp.Parameter(2, nonneg=True)
        change = self.shares - 1
        hop_rates = (
            1
            + cp.multiply(self.logarithmic, log_growth)
            + cp.multiply(self.linear, change)
            - cp.multiply(self.quadratic, cp.square(change))
        )
        constraints = [
            self.shares >= 0,
            self.shares <= 1,
            log_growth <= cp.log(1 + cp.multiply(self.swing, change)),
            log_growth >= -50,
            self.rate <= hop_rates,
        ]
        self.problem = cp.Problem(cp.Maximize(self.rate - self.costs @ self.shares), constraints)

    def solve(self, snrs: Floats, cost_shares: Floats) -> Floats | None:
        swing, nats = snrs / (1 + snrs), np.log1p(snrs)
        # At low SNR the cone cannot resolve the logarithm's curvature. Its Taylor parabola at
        # the current point has the same slope there, and so the same fixed point.
        low = snrs < _QUADRATIC_BELOW
        self.costs.value = cost_shares
        self.swing.value = np.where(low, 0, swing)
        self.logarithmic.value = np.where(low, 0, 1 / nats)
        self.linear.value = np.where(low, swing / nats, 0)
        self.quadratic.value = np.where(low, swing * swing / (2 * nats), 0)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the certificate judges the point, not the status
            try:
                self.problem.solve(
                    solver=cp.CLARABEL, warm_start=False, tol_gap_abs=1e-11, tol_gap_rel=1e-11
                )
            except cp.SolverError:
                return None
        return self.shares.value


def _solve_one(
    subproblem: _Subproblem, rtol: float, max_iterations: int, problem: Problem[Bottleneck]
) -> tuple[Any, Any, Any, int]:
    form = problem.form
    prices = np.array([problem.uplink_price, problem.downlink_price])
    rate = problem.top_rate()
    point = np.array(form.snrs_for(rate))
    bound = bottleneck_bound(problem, rate, _BRACKETS)
    iterations = 0
    while iterations < max_iterations and not within(bound, problem.ratio(*point), rtol):
        # With λ = rate/cost, λ·cost over the rate is the cost's share: Algorithm 1, line 3.
        cost_shares = prices * point / problem.cost(*point)
        shares = subproblem.solve(point * [form.alpha2, form.alpha1], cost_shares)
        iterations += 1
        if shares is None:
            break
        rate = form.rate(*(point * np.clip(shares, 1e-9, 1)))
        candidate = np.array(form.snrs_for(rate))
        bound = np.minimum(bound, bottleneck_bound(problem, rate, _BRACKETS))
        if problem.ratio(*candidate) <= problem.ratio(*point):
            break
        point = candidate  # line 4
    return point[0], point[1], bound, iterations


def solve(problem: Problem[Bottleneck], rtol: float, max_iterations: int) -> Solution:
    with _one_thread:
        return one_by_one(partial(_solve_one, _Subproblem(), rtol, max_iterations), problem)


METHOD = SymmetricMethod(solve, block_size=256)
