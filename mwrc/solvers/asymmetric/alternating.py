"""The low-complexity method of Section V: the rates, the users' powers and the relay's in turn.

Each step solves its block exactly. With the rates fixed, the two power steps can only shed power
that those rates do not need, so the method often stops short of the optimum. With IAN every limit
is tight, and it never leaves its start.

The result depends on two things that the paper leaves open. The start is the best of a ladder of
power levels, common to all nodes. Of equally good rate tuples, `Region.best_rates` picks one.
"""

from itertools import combinations

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, POINT, QUANTIZES, RELAY
from mwrc.solvers.asymmetric.method import AsymmetricMethod
from mwrc.solvers.asymmetric.problem import Problem, Solution

# What each node spends, in circuit powers. The last rung is full power.
_LADDER = np.append(10.0 ** np.arange(-6, 6.1, 0.25), np.inf)
_SLACK = 1e-10


def solve(problem: Problem, rtol: float, max_iterations: int) -> Solution:
    size = len(problem)
    z, highest = np.zeros((size, POINT)), np.zeros(size)
    choice, rounds = np.zeros((2, size), dtype=np.int64)
    at_rest = np.ones(size, dtype=bool)
    for index in range(len(problem.region.branches)):
        picked = np.full(size, index)
        branch = problem.on_branch(picked)
        rows = _live_rows(branch, picked)
        part, picked = branch[rows], picked[rows]
        points, used, rested = _alternate(part, picked, rtol, max_iterations)
        ratio = part.ratio(points, picked)
        wins = ratio > highest[rows]
        rows = rows[wins]
        z[rows], highest[rows], choice[rows] = points[wins], ratio[wins], index
        rounds[rows], at_rest[rows] = used[wins], rested[wins]
    found = highest > 0
    snd, rates = problem.region.snd[choice], problem.best_rates(found, z, choice)
    slot = np.ones((size, 1)), z[:, None], snd[:, None], rates[:, None]
    return Solution(found, *slot, np.full(size, np.nan), rounds, at_rest)


def _live_rows(problem: Problem, choice: Integers) -> Integers:
    """Where any data can flow. With a dead downlink, no finite Q is feasible."""
    rows = np.flatnonzero(problem.downlink_max.all(axis=1) | (problem.region.relay != QUANTIZES))
    part = problem[rows]
    return rows[part.ratio(part.point(np.ones(4)), choice[rows]) > 0]


def _alternate(
    problem: Problem, choice: Integers, rtol: float, max_iterations: int
) -> tuple[Floats, Integers, Flags]:
    ladder = problem.spending(_LADDER)
    ladder[..., :RELAY] *= np.array([branch.sends for branch in problem.region.branches])[choice]
    z = _best_of(problem, choice, problem.point(ladder))
    rounds = np.zeros(len(problem), dtype=np.int64)
    rows = np.arange(len(problem))
    at_rest = np.zeros(len(problem), dtype=bool)
    for _ in range(max_iterations):
        if not rows.size:
            break
        part, picked, before = problem[rows], choice[rows], z[rows]
        after = _best_quantization(part, picked, before)
        needed = _needed_sinr(part, picked, after)
        after = _cheapest_relay(part, needed, _cheapest_users(part, picked, needed, after))
        z[rows] = after = _best_of(part, picked, np.array([before, after]))
        rounds[rows] += 1
        at_rest[rows] = part.ratio(after, picked) <= part.ratio(before, picked) * (1 + rtol)
        rows = rows[~at_rest[rows]]
    return z, rounds, at_rest


def _best_of(problem: Problem, choice: Integers, points: Floats) -> Floats:
    return points[problem.ratio(points, choice).argmax(axis=0), np.arange(len(problem))]


def _best_quantization(problem: Problem, choice: Integers, z: Floats) -> Floats:
    """Q belongs to the block of the rates. Zoom a grid in on it."""
    steps = np.linspace(-1, 1, 17)[:, None]
    shares = np.broadcast_to(z[:, : RELAY + 1], (len(steps), len(z), RELAY + 1))
    reach = 32.0
    while problem.region.relay == QUANTIZES and reach > 1e-6:
        grid = problem.point(shares, z[:, ADDED_NOISE] * np.exp(steps * reach))
        z, reach = _best_of(problem, choice, grid), reach / 8
    return z


def _needed_sinr(problem: Problem, choice: Integers, z: Floats) -> Floats:
    """The signal/noise that each limit must keep for the best rates at `z`."""
    region, rates = problem.region, problem.rates(z, choice)
    sums = np.stack([rates[:, list(limit.users)].sum(axis=1) for limit in region.limits], axis=1)
    if region.relay == QUANTIZES:
        sums += np.log1p(1 / z[:, [ADDED_NOISE]]) * region.pays_for_quantizing
    return np.expm1(sums) * region.in_force[choice]


def _cheapest_users(problem: Problem, choice: Integers, needed: Floats, z: Floats) -> Floats:
    """A linear programme in three powers, solved by trying every vertex."""
    signal, noise = problem.forms
    surplus = signal - needed[..., None] * noise  # times z, this must stay at least 0
    surplus *= problem.region.in_force[choice][..., None]
    if problem.region.relay == AMPLIFIES:
        per_received = surplus[..., ADDED_NOISE] / z[:, [RELAY]]
        surplus[..., :RELAY] += per_received[..., None] * problem.uplink_max[:, None]
        surplus[..., ONE] += per_received
        surplus[..., ADDED_NOISE] = 0
    box = np.broadcast_to(np.vstack([np.eye(3), -np.eye(3)]), (len(z), 6, 3))
    slopes = np.concatenate([surplus[..., :RELAY], box], axis=1)
    offsets = (surplus[..., RELAY:] * z[:, None, RELAY:]).sum(axis=2)
    offsets = np.hstack([offsets, np.tile([0.0, 0, 0, 1, 1, 1], (len(z), 1))])
    binding = np.flatnonzero(slopes.any(axis=(0, 2)))  # the others hold whatever the users do
    slopes, offsets = slopes[:, binding], offsets[:, binding]

    i, j, k = np.array(list(combinations(range(len(binding)), 3))).T
    slopes, offsets = slopes.transpose(2, 1, 0).copy(), offsets.T.copy()  # the batch runs fastest
    crossed = np.cross(slopes[:, :, None], slopes[:, None], axis=0)
    normals = crossed[:, j, k], crossed[:, k, i], crossed[:, i, j]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):  # parallel planes
        vertices = -(offsets[i] * normals[0] + offsets[j] * normals[1] + offsets[k] * normals[2])
        vertices = np.clip(vertices / (slopes[:, i] * normals[0]).sum(axis=0), 0, 1)
        # The vertices are not negative, so the slack on each plane's terms is linear too.
        slopes, offsets = (side + _SLACK * np.abs(side) for side in (slopes, offsets))
        feasible = (vertices.T @ slopes.transpose(2, 0, 1) + offsets.T[:, None] >= 0).all(axis=2)
    costs = np.where(feasible, (vertices * problem.price.T[:RELAY, None]).sum(axis=0).T, np.inf)
    users = vertices[:, costs.argmin(axis=1), np.arange(len(z))].T
    users = np.where(feasible.any(axis=1, keepdims=True), users, z[:, :RELAY])
    return problem.point(np.hstack([users, z[:, [RELAY]]]), z[:, ADDED_NOISE])


def _cheapest_relay(problem: Problem, needed: Floats, z: Floats) -> Floats:
    signal, noise = problem.forms
    with np.errstate(divide="ignore", invalid="ignore"):
        if problem.region.relay == AMPLIFIES:
            fixed = z.copy()
            fixed[:, ADDED_NOISE] = 0
            surplus = ((signal - needed[..., None] * noise) * fixed[:, None]).sum(axis=2)
            received = z[:, [ADDED_NOISE]] * z[:, [RELAY]]
            shares = np.where(needed > 0, received * needed * noise[..., ADDED_NOISE] / surplus, 0)
        else:
            shares = np.where(signal[..., RELAY] > 0, needed / signal[..., RELAY], 0)
    least = shares.max(axis=1)
    lowered = (least > 0) & (least < z[:, RELAY]) & (problem.price[:, RELAY] > 0)
    relay = np.where(lowered, least, z[:, RELAY])
    return problem.point(np.hstack([z[:, :RELAY], relay[:, None]]), z[:, ADDED_NOISE])


METHOD = AsymmetricMethod(solve, block_size=512)
