"""The global method for problem (27): hands each instance to the compiled search."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwrc.solvers.asymmetric.kernel.compiler import cached
from mwrc.solvers.asymmetric.kernel.records import Answer, Box, Branch, Scratch, dtype_of
from mwrc.solvers.asymmetric.kernel.search import search
from mwrc.solvers.asymmetric.method import AsymmetricMethod
from mwrc.solvers.asymmetric.problem import ROUNDING_MARGIN, Problem, Solution

ANSWER, BOX, BRANCH, SCRATCH = map(dtype_of, (Answer, Box, Branch, Scratch))
MAX_OPEN_BOXES = 50_000  # 72 MB, touched only as far as a search fills it


def solve(problem: Problem, rtol: float, max_iterations: int) -> Solution:
    region = problem.region
    problem = replace(problem, region=replace(region, limits=region.limits + region.implied))
    branches = np.zeros((len(problem), len(region.branches)), BRANCH)
    for index in range(len(region.branches)):
        _describe(problem, index, branches[:, index])
    answers = np.zeros(len(problem), ANSWER)
    gap = max(rtol - 3 * ROUNDING_MARGIN, rtol / 2)
    pool, scratch = np.empty(MAX_OPEN_BOXES, BOX), np.zeros(1, SCRATCH)
    _search_all(branches, answers, pool, scratch, gap, min(max_iterations, 2**62))
    found, z, choice = answers["found"], answers["z"], answers["choice"]
    return Solution(found, z, choice, answers["bound"], answers["boxes"], np.zeros_like(found))


def precompile() -> None:
    """Fill the cache of compiled code, which otherwise takes the first solve some seconds."""
    empty = (np.zeros(0, kind) for kind in (ANSWER, BOX, SCRATCH))
    _search_all(np.zeros((0, 1), BRANCH), *empty, 0.1, 1)


def _describe(problem: Problem, index: int, records: NDArray[np.void]) -> None:
    """Fill `records` with one branch of the region, and only the limits that hold in it."""
    region = problem.region
    limits = tuple(filter(region.branches[index].holds, region.limits))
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
    records["uplink_max"] = problem.uplink_max
    records["onward_max"] = np.roll(problem.downlink_max, -1, axis=1)
    records["weakest_downlink"] = problem.downlink_max.min(axis=1)
    records["strongest_downlink"] = problem.downlink_max.max(axis=1)


@cached
def _search_all(
    branches: Any, answers: Any, pool: Any, scratch: Any, rtol: float, max_boxes: int
) -> None:
    for row in range(len(answers)):
        search(branches[row], pool, scratch[0], rtol, max_boxes)
        answers[row] = scratch[0].best


METHOD = AsymmetricMethod(solve, block_size=512)
