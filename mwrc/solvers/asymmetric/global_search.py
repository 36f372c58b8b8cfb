"""The global method for problem (27): hands each instance to the compiled search."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwrc.model.arrays import Flags
from mwrc.model.regions import AMPLIFIES, DECODES, ONE
from mwrc.solvers.asymmetric.kernel.compiler import cached
from mwrc.solvers.asymmetric.kernel.records import Box, Branch, Mix, Schedule, Scratch, dtype_of
from mwrc.solvers.asymmetric.kernel.scheduling import find_schedule
from mwrc.solvers.asymmetric.kernel.search import search
from mwrc.solvers.asymmetric.method import AsymmetricMethod
from mwrc.solvers.asymmetric.problem import ROUNDING_MARGIN, Problem, Solution

Records = NDArray[np.void]
BOX, BRANCH, MIX, SCHEDULE, SCRATCH = map(dtype_of, (Box, Branch, Mix, Schedule, Scratch))
MAX_OPEN_BOXES = 50_000  # 72 MB, touched only as far as a search fills it


def solve(problem: Problem, rtol: float, max_iterations: int) -> Solution:
    """Each row gets no more machinery than it needs, whatever else is in its batch."""
    region = replace(problem.region, limits=problem.region.limits + problem.region.implied)
    problem, schedules = replace(problem, region=region), np.zeros(len(problem), SCHEDULE)
    schedules["max_boxes"] = min(max_iterations, 2**62)
    rests, gap = _may_rest(problem), max(rtol - 3 * ROUNDING_MARGIN, rtol / 2)
    if rests.all() or not rests.any():
        _solve_rows(problem, schedules, bool(rests.any()), gap)
    else:
        for rows, silent_users in ((~rests, False), (rests, True)):
            schedules[rows] = _solve_rows(problem[rows], schedules[rows], silent_users, gap)
    found, share, points = schedules["found"], schedules["share"][:, :1], schedules["slots"][:, :1]
    if region.shares_time:
        longest_first = np.arange(len(found))[:, None], np.argsort(-schedules["share"], stable=True)
        share, points = schedules["share"][longest_first], schedules["slots"][longest_first]
    snd = region.with_silent_users().snd[points["choice"]]
    work = schedules["bound"], schedules["boxes"], np.zeros_like(found)
    return Solution(found, share, points["z"], snd, points["rates"], *work)


def _may_rest(problem: Problem) -> Flags:
    """Where silence may pay: by sleep, or by turns to meet floors or equal rates."""
    region = problem.region
    sleeps = problem.saved_price.any(axis=1) & (region.shares_time or not region.equal_rates)
    is_convex = region.relay == DECODES and len(region.branches) == 1  # turns gain nothing
    takes_turns = region.shares_time and not is_convex
    return np.logical_or(sleeps, takes_turns & (region.equal_rates | problem.floors.any(axis=1)))


def _solve_rows(problem: Problem, schedules: Records, silent_users: bool, rtol: float) -> Records:
    """With `silent_users`, each set of senders is a branch, and they take turns if they may."""
    own = problem.region
    region = own.with_silent_users() if silent_users else own
    if silent_users and region.shares_time:  # these hold for the averages, and not for each point
        schedules["floors"], schedules["equal_rates"] = problem.floors, region.equal_rates
        region = replace(region, equal_rates=False)
        problem = replace(problem, floors=np.zeros_like(problem.floors))
    problem = replace(problem, region=region)
    branches = np.zeros((len(problem), len(region.branches)), BRANCH)
    for index in range(len(region.branches)):
        _describe(problem, index, branches[:, index])
    branches["is_covered"][:, len(own.branches) :] = ~problem.saved_price.any(axis=1, keepdims=True)
    loops = schedules["floors"].any(axis=1) | schedules["equal_rates"] | (problem.decoder_price > 0)
    space = np.empty(MAX_OPEN_BOXES, BOX), np.zeros(1, SCRATCH), np.zeros(1, MIX)
    _search_all(branches, schedules, loops, *space, rtol)
    point, plain = schedules["slots"][:, 0], schedules["found"] & ~loops
    point["rates"][plain] = problem.best_rates(plain, point["z"], point["choice"])[plain]
    return schedules


def precompile() -> None:
    """Fill the cache of compiled code, which otherwise takes the first solve some seconds."""
    empty = (np.zeros(0, kind) for kind in (SCHEDULE, bool, BOX, SCRATCH, MIX))
    _search_all(np.zeros((0, 1), BRANCH), *empty, 0.1)


def _describe(problem: Problem, index: int, records: Records) -> None:
    """Fill `records` with one branch of the region, and only the limits that hold in it."""
    region = problem.region
    branch = region.branches[index]
    decoders = region.decoders(np.array(branch.snd), np.array(branch.sends))
    limits = tuple(filter(branch.holds, region.limits))
    region, count = replace(region, limits=limits), len(limits)
    problem = replace(problem.on_branch(np.full(len(problem), index)), region=region)
    records["signal"][:, :count], records["noise"][:, :count] = problem.forms
    records["summed"][:, :count] = region.summed
    records["subset"][:, :count] = [limit.subset for limit in limits]
    records["pays_for_quantizing"][:, :count] = region.pays_for_quantizing
    records["floor_sum"][:, :count], records["floors"] = problem.floor_sums, problem.floors
    with np.errstate(over="ignore"):  # an infinite SINR is simply out of reach
        records["floor_sinr"][:, :count] = np.expm1(problem.floor_sums)
    records["limits"], records["equal_rates"] = count, region.equal_rates
    records["relay"], records["price"] = region.relay, problem.price
    records["weights"], records["circuits"] = 1, problem.price[:, ONE]
    records["rate_price"] = problem.decoder_price[:, None] * decoders
    records["senders"] = sum(branch.sends)
    records["all_ian"] = region.relay == AMPLIFIES and not any(branch.snd)
    records["uplink_max"] = problem.uplink_max
    records["onward_max"] = np.roll(problem.downlink_max, -1, axis=1)
    records["by_onward"] = np.argsort(-records["onward_max"], kind="stable")
    records["weakest_downlink"] = problem.downlink_max.min(axis=1)
    records["strongest_downlink"] = problem.downlink_max.max(axis=1)


@cached
def _search_all(
    branches: Any, schedules: Any, loops: Any, pool: Any, scratch: Any, mix: Any, rtol: float
) -> None:
    for row, schedule in enumerate(schedules):
        if loops[row]:
            find_schedule((branches[row], schedule, pool, scratch[0], mix[0]), rtol)
        else:
            search(branches[row], pool, scratch[0], 0.0, rtol, schedule.max_boxes)
            best = scratch[0].best
            schedule.found, schedule.bound, schedule.boxes = best.found, best.bound, best.boxes
            schedule.share[0], schedule.slots[0] = 1.0, best.point


METHOD = AsymmetricMethod(solve, block_size=1024)
