"""The low-complexity method of Section V: the rates, the users' powers and the relay's in turn.

Each step solves its block exactly. With the rates fixed, the two power steps can only shed power
that those rates do not need, so the method often stops short of the optimum. With IAN every
constraint is tight, and it never leaves its start.

The result depends on two things that the paper leaves open. The start is the best of a ladder of
power levels, common to all nodes. Of equally good rate tuples, `ModeProblem.rates` picks one.
"""

from itertools import combinations

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.regions import AMPLIFIES, QUANTIZES
from mwrc.model.sinrs import ADDED_NOISE, ONE, POINT, POWERS, RELAY
from mwrc.solvers.asymmetric.method import AsymmetricMethod
from mwrc.solvers.asymmetric.problem import ModeProblem, Problem, Solution

# What each node spends, in circuit powers. The last rung is full power.
_LADDER = np.append(10.0 ** np.arange(-6, 6.1, 0.25), np.inf)
_SLACK = 1e-10


def solve(problem: Problem, rtol: float, max_iterations: int) -> Solution:
    size = len(problem)
    z, rates, highest = np.zeros((size, POINT)), np.zeros((size, 3)), np.zeros(size)
    best_mode, rounds = np.zeros((2, size), dtype=np.int64)
    at_rest = np.ones(size, dtype=bool)
    for place, mode in enumerate(problem.region.modes):
        whole = problem.in_mode(mode)
        rows = _live_rows(whole)
        live = whole[rows]
        points, used, rested = _alternate(live, rtol, max_iterations)
        ratio = live.ratio(points)
        wins = ratio > highest[rows]
        rows = rows[wins]
        z[rows], rates[rows], highest[rows] = points[wins], live.rates(points)[wins], ratio[wins]
        best_mode[rows], rounds[rows], at_rest[rows] = place, used[wins], rested[wins]
    return Solution(
        found=highest > 0,
        share=np.ones((size, 1)),
        z=z[:, None],
        mode=best_mode[:, None],
        rates=rates[:, None],
        bound=np.full(size, np.nan),
        iterations=rounds,
        at_rest=at_rest,
    )


def _live_rows(problem: ModeProblem) -> Integers:
    """Where any data can flow. With a dead downlink, no finite Q is feasible."""
    rows = np.flatnonzero(problem.weakest_downlink > 0)
    part = problem[rows]
    return rows[part.ratio(part.point(np.ones(POWERS))) > 0]


def _alternate(
    problem: ModeProblem, rtol: float, max_iterations: int
) -> tuple[Floats, Integers, Flags]:
    z = _best_of(problem, problem.point(problem.spending(_LADDER)))
    rounds = np.zeros(len(problem), dtype=np.int64)
    rows = np.arange(len(problem))
    at_rest = np.zeros(len(problem), dtype=bool)
    for _ in range(max_iterations):
        if not rows.size:
            break
        part, before = problem[rows], z[rows]
        after = _best_quantization(part, before)
        needed = _needed_sinr(part, after)
        after = _cheapest_relay(part, needed, _cheapest_users(part, needed, after))
        z[rows] = after = _best_of(part, np.array([before, after]))
        rounds[rows] += 1
        at_rest[rows] = part.ratio(after) <= part.ratio(before) * (1 + rtol)
        rows = rows[~at_rest[rows]]
    return z, rounds, at_rest


def _best_of(problem: ModeProblem, points: Floats) -> Floats:
    return points[problem.ratio(points).argmax(axis=0), np.arange(len(problem))]


def _best_quantization(problem: ModeProblem, z: Floats) -> Floats:
    """Q belongs to the block of the rates. Zoom a grid in on it."""
    steps = np.linspace(-1, 1, 17)[:, None]
    shares = np.broadcast_to(z[:, :POWERS], (len(steps), len(z), POWERS))
    reach = 32.0
    while problem.relay == QUANTIZES and reach > 1e-6:
        grid = problem.point(shares, z[:, ADDED_NOISE] * np.exp(steps * reach))
        z, reach = _best_of(problem, grid), reach / 8
    return z


def _needed_sinr(problem: ModeProblem, z: Floats) -> Floats:
    """The signal/noise that each constraint must keep for the best rates at `z`."""
    sums = (problem.rates(z)[:, None] * problem.summed).sum(axis=2)
    if problem.relay == QUANTIZES:
        sums += np.where(problem.sinrs.has_loss, np.log1p(1 / z[:, [ADDED_NOISE]]), 0)
    return np.expm1(sums)


def _cheapest_users(problem: ModeProblem, needed: Floats, z: Floats) -> Floats:
    """A linear programme in three powers, solved by trying every vertex."""
    signal, noise = problem.sinrs.signal, problem.sinrs.noise
    surplus = signal - needed[..., None] * noise  # times z, this must stay at least 0
    if problem.relay == AMPLIFIES:
        per_received = surplus[..., ADDED_NOISE] / z[:, [RELAY]]
        surplus[..., :RELAY] += per_received[..., None] * problem.links.uplink[:, None]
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


def _cheapest_relay(problem: ModeProblem, needed: Floats, z: Floats) -> Floats:
    signal, noise = problem.sinrs.signal, problem.sinrs.noise
    with np.errstate(divide="ignore", invalid="ignore"):
        if problem.relay == AMPLIFIES:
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
