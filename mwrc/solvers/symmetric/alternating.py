"""Algorithm 2 on problem (16): each power in turn, by Algorithm 1."""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.forms import Cascade
from mwrc.solvers.symmetric.certificates import cascade_bound
from mwrc.solvers.symmetric.method import SymmetricMethod
from mwrc.solvers.symmetric.problem import Problem, Solution, within

_MAX_DINKELBACH_STEPS = 200


def solve(problem: Problem[Cascade], rtol: float, max_iterations: int) -> Solution:
    uplink, downlink = problem.uplink_max.copy(), problem.downlink_max.copy()
    bound = np.full(len(problem), np.inf)
    rounds = np.zeros(len(problem), dtype=np.int64)
    rows = np.arange(len(problem))
    for _ in range(max_iterations):
        part, up, down = problem[rows], uplink[rows], downlink[rows]
        price = part.uplink_price / (1 + part.downlink_price * down)
        up = _dinkelbach(part.form, up, down, price, part.uplink_max)
        price = part.downlink_price / (1 + part.uplink_price * up)
        down = _dinkelbach(part.form.mirrored(), down, up, price, part.downlink_max)
        uplink[rows], downlink[rows] = up, down
        rounds[rows] += 1
        # The paper stops when the objective stalls. The tangent bound proves that it may.
        bound[rows] = np.minimum(bound[rows], cascade_bound(part, up, down))
        rows = rows[~within(bound[rows], part.ratio(up, down), rtol)]
        if not rows.size:
            break
    return Solution(uplink, downlink, bound, rounds)


def _dinkelbach(
    form: Cascade, uplink: Floats, downlink: Floats, price: Floats, limit: Floats
) -> Floats:
    """Algorithm 1 for rate/(1 + price·uplink) at a fixed downlink."""
    ceiling, knee = form.along_uplink(downlink)
    level = form.rate(uplink, downlink) / (1 + price * uplink)
    rising = np.ones(len(uplink), dtype=bool)
    for _ in range(_MAX_DINKELBACH_STEPS):
        # (13): the rate's derivative equals level·price where a quadratic is 0.
        with np.errstate(divide="ignore", over="ignore"):
            surplus = form.alpha * (ceiling / knee) / (level * price) - 1
        surplus = np.clip(surplus, 0, 1e300) / (2 + ceiling)
        root = 2 * surplus / (1 + np.sqrt(1 + 4 * surplus * ((1 + ceiling) / (2 + ceiling))))
        best = np.minimum(root, limit / knee) * knee
        best = np.where(root >= limit / knee, limit, best)
        uplink = np.where(rising & (best > 0), best, uplink)
        level, before = form.rate(uplink, downlink) / (1 + price * uplink), level
        rising &= level > before * (1 + 1e-14)
        if not rising.any():
            break
    return uplink


METHOD = SymmetricMethod(solve, block_size=65536)
