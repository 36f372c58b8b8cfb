"""The global method for three different users: hands each instance to the compiled search."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.regions import USERS, Constraint, Mode, Region, Shortcut
from mwrc.model.sinrs import POINT, POWERS, downlink_times, sinrs_of
from mwrc.solvers.asymmetric import states
from mwrc.solvers.asymmetric.kernel import records
from mwrc.solvers.asymmetric.kernel.compiler import cached
from mwrc.solvers.asymmetric.kernel.loading import load_modes
from mwrc.solvers.asymmetric.kernel.mixing import FIRST_POINT
from mwrc.solvers.asymmetric.kernel.policies import find_policies
from mwrc.solvers.asymmetric.kernel.scheduling import find_schedule
from mwrc.solvers.asymmetric.kernel.search import search
from mwrc.solvers.asymmetric.method import AsymmetricMethod, Block
from mwrc.solvers.asymmetric.problem import ROUNDING_MARGIN, Problem, Solution, summed_rates
from mwrc.solvers.methods import Goal

Records = NDArray[np.void]
BOX = records.dtype_of(records.Box)
COEFFICIENTS = records.dtype_of(records.Coefficients)
INSTANCE = records.dtype_of(records.Instance)
MIX = records.dtype_of(records.Mix)
POLICIES = records.dtype_of(records.Policies)
SCHEDULE = records.dtype_of(records.Schedule)
SCRATCH = records.dtype_of(records.Scratch)
SUBPROBLEM = records.dtype_of(records.Subproblem)
MAX_OPEN_BOXES = 50_000  # 90 MB, touched only as far as a search fills it
_WORTH_A_THREAD = 50  # instances; fewer end soon anyway


def solve(problem: Problem, rtol: float, max_iterations: int) -> Solution:
    """Each row gets no more machinery than it needs, whatever else is in its batch."""
    schedules = np.zeros(len(problem), SCHEDULE)
    schedules["max_boxes"] = min(max_iterations, 2**62)
    gap = _gap(rtol)
    may_rest = _may_rest(problem)
    for silent_users, rows in ((False, ~may_rest), (True, may_rest)):
        if rows.all():  # the usual case, without the copies
            _solve_rows(problem, schedules, silent_users, gap)
        elif rows.any():
            schedules[rows] = _solve_rows(problem[rows], schedules[rows], silent_users, gap)

    found, share, slots = schedules["found"], schedules["share"][:, :1], schedules["slots"][:, :1]
    if problem.shares_time:
        longest_first = np.arange(len(found))[:, None], np.argsort(-schedules["share"], stable=True)
        share, slots = schedules["share"][longest_first], schedules["slots"][longest_first]
    return Solution(
        found=found,
        share=share,
        z=slots["z"],
        mode=_modes_of(slots),
        rates=slots["rates"],
        bound=schedules["bound"],
        iterations=schedules["boxes"],
        at_rest=np.zeros_like(found),
    )


def _modes_of(slots: Records) -> Integers:
    """Silence has z = 0, so that any mode may stand for it."""
    return np.where(slots["mode"] == records.SILENCE, 0, slots["mode"])


def _sleeps(problem: Problem) -> Flags:
    return np.asarray(problem.prices.saved_when_silent.any(axis=(1, 2)))


def _may_rest(problem: Problem) -> Flags:
    """Where silence may pay: by sleep, or by turns to meet floors or equal rates."""
    if not problem.shares_time:
        return _sleeps(problem) & (not problem.equal_rates)
    if problem.has_traffic:
        return np.full(len(problem), True)
    needs_all = problem.floors.any(axis=1) | problem.equal_rates
    first, *others = problem.region.modes
    if Shortcut.CONVEX in first.shortcuts and not others:
        needs_all &= problem.links.noise_follows_power
    return _sleeps(problem) | needs_all


def _solve_rows(problem: Problem, schedules: Records, silent_users: bool, rtol: float) -> Records:
    """Fill `schedules`. With `silent_users`, each set of senders is a mode."""
    if silent_users and problem.shares_time:  # these hold for the averages, and not for each point
        schedules["floors"], schedules["equal_rates"] = problem.floors, problem.equal_rates
        schedules["has_traffic"] = problem.has_traffic
        problem = replace(problem, floors=np.zeros_like(problem.floors), equal_rates=False)
    instances = _instances(problem)
    takes_turns = schedules["floors"].any(axis=1) | schedules["equal_rates"]
    instances["needs_rounds"] = takes_turns | (problem.prices.per_decoded_nat > 0)
    modes = (problem.region.with_silent_users if silent_users else problem.region).modes
    _run(problem, modes, instances, schedules, np.zeros(0, POLICIES), rtol)

    # A single search leaves the rates to us, who give equal users equal ones.
    point, lacks_rates = schedules["slots"][:, 0], schedules["found"] & ~instances["needs_rounds"]
    for place in set(point["mode"][lacks_rates].tolist()):
        rows = lacks_rates & (point["mode"] == place)
        in_mode = problem.in_mode(modes[place])
        if not rows.all():
            in_mode = in_mode[rows]
        point["rates"][rows] = in_mode.rates(point["z"][rows])
    return schedules


def solve_links(goal: Goal, block: Block) -> dict[str, Any]:
    """One schedule for each link. Each field of `block` has a row per link, and then the states."""
    if block["p_circuit"].shape[1] == 1:
        return states.of_one_state(METHOD, goal, block)
    return states.of_many_states(_solve_states, goal, block)


def _solve_states(problem: Problem, floors: Floats, goal: Goal) -> tuple[Solution, Floats]:
    """One schedule for all rows, which are the states of a link. `floors` hold for the means.

    Each row of the solution has the link's `found`, `share`, `bound` and `iterations`. The second
    value is the weight of each user's rate at the optimum: 1 plus the multiplier of its floor.
    """
    size, modes = len(problem), problem.region.with_silent_users.modes
    if len(modes) > records.COLUMNS - FIRST_POINT:
        raise ValueError(f"a schedule for many states cannot take a region of {len(modes)} modes")
    schedules, policies = np.zeros(1, SCHEDULE), np.zeros(size, POLICIES)
    schedules["floors"], schedules["equal_rates"] = floors, goal.equal_rates
    schedules["has_traffic"] = goal.has_traffic
    schedules["max_boxes"] = min(goal.max_iterations * size, 2**62)
    _run(problem, modes, _instances(problem), schedules, policies, _gap(goal.rtol))

    (schedule,) = schedules
    longest_first = np.argsort(-schedule["share"], stable=True)
    slots = policies["slots"][:, longest_first]
    best = Solution(
        found=np.full(size, schedule["found"]),
        share=np.tile(schedule["share"][longest_first], (size, 1)),
        z=slots["z"],
        mode=_modes_of(slots),
        rates=slots["rates"],
        bound=np.full(size, schedule["bound"]),
        iterations=np.full(size, schedule["boxes"]),
        at_rest=np.zeros(size, dtype=bool),
    )
    return best, schedule["weights"]


def _gap(rtol: float) -> float:
    """What is left for the search, beside the margin for rounding."""
    return max(rtol - 3 * ROUNDING_MARGIN, rtol / 2)


def _instances(problem: Problem) -> Records:
    instances = np.zeros(len(problem), INSTANCE)
    instances["uplink"], instances["floors"] = problem.links.uplink, problem.floors
    instances["decoder_price"] = problem.prices.per_decoded_nat
    instances["relay_decoder_price"] = problem.prices.per_nat_at_relay
    instances["silent_cost"] = problem.prices.of_silence
    instances["sleeps"], instances["must_send"] = _sleeps(problem), problem.floors > 0
    if problem.sends_at_limit is not None:
        instances["must_send"] |= problem.sends_at_limit
    return instances


def _run(
    problem: Problem,
    modes: tuple[Mode, ...],
    instances: Records,
    schedules: Records,
    policies: Records,
    rtol: float,
) -> None:
    """Fill `schedules` and `policies`. `modes` starts with the region's own."""
    constraints = _all_constraints(modes, problem.equal_rates)
    subproblems = np.zeros(len(modes), SUBPROBLEM)
    for place, mode in enumerate(modes):
        _describe_mode(problem, mode, constraints, subproblems[place])
    subproblems["is_redundant"][len(problem.region.modes) :] = True
    prices = np.stack([problem.prices.in_mode(mode) for mode in modes], axis=1)
    by_instance = instances, _coefficients(problem, constraints), prices, policies
    space = np.empty(MAX_OPEN_BOXES, BOX), np.zeros(1, SCRATCH), np.zeros(1, MIX)
    work = partial(_search_all, *by_instance, schedules, subproblems, *space, rtol)
    # A link's states are one long call. Any other batch can stop between its blocks.
    if len(policies) and len(problem) >= _WORTH_A_THREAD:
        _run_interruptibly(work, schedules)
    else:
        work()


def _run_interruptibly(work: Callable[[], None], schedules: Records) -> None:
    """Compiled code never sees a Ctrl-C. So it runs in a thread, and this one tells it to stop."""
    precompile()  # here, where a Ctrl-C ends it
    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(work).result()
        except KeyboardInterrupt:
            schedules["is_interrupted"] = True
            raise


def _searched(mode: Mode, equal_rates: bool) -> tuple[Constraint, ...]:
    """With equal rates, the implied constraints cost time and do not bind."""
    if equal_rates:
        return mode.constraints
    return tuple(dict.fromkeys(mode.constraints + mode.implied))


@lru_cache
def _all_constraints(modes: tuple[Mode, ...], equal_rates: bool) -> dict[Constraint, int]:
    """Each constraint of any mode, once, with its place."""
    found = dict.fromkeys(each for mode in modes for each in _searched(mode, equal_rates))
    return {constraint: place for place, constraint in enumerate(found)}


def _coefficients(problem: Problem, constraints: dict[Constraint, int]) -> Records:
    """By instance and constraint."""
    sinrs = sinrs_of(problem.region.relay, tuple(constraints), problem.links)
    found = np.zeros((len(problem), len(constraints)), COEFFICIENTS)
    found["signal"], found["noise"] = sinrs.signal[..., :POWERS], sinrs.noise
    found["noise_times_v"] = sinrs.noise_times_v[..., :POWERS]
    found["in_downlink_phase"], found["has_loss"] = sinrs.in_downlink_phase, sinrs.has_loss
    found["summed"] = summed_rates(tuple(constraints))
    found["subset"] = [constraint.subset for constraint in constraints]
    return found


def _describe_mode(
    problem: Problem, mode: Mode, constraints: dict[Constraint, int], record: np.void
) -> None:
    """Fill the fields of a subproblem's `record` that are the same for every instance."""
    region: Region = problem.region
    searched = _searched(mode, problem.equal_rates)
    record["count"] = len(searched)
    record["in_table"][: len(searched)] = [constraints[constraint] for constraint in searched]
    for k in USERS:
        if mode.sends[k]:
            record["own"][k] = searched.index(mode.own_constraint(k))
    record["sends"], record["senders"] = mode.sends, sum(mode.sends)
    record["decoders"] = np.add(1, mode.overheard)
    record["relay"], record["equal_rates"] = region.relay, problem.equal_rates
    least, most = downlink_times(region.relay, problem.links.half_duplex)
    record["least_downlink_time"], record["most_downlink_time"] = least, most
    record["at_limits"] = problem.sends_at_limit is not None
    record["chooses_split"] = least < most
    record["declares_full_power_relay"] = Shortcut.FULL_POWER_RELAY in mode.shortcuts
    record["declares_power_split"] = Shortcut.POWER_SPLIT in mode.shortcuts
    record["declares_broadcast"] = Shortcut.BROADCAST in mode.shortcuts


@cache
def precompile() -> None:
    """Fill the cache of compiled code, which otherwise takes the first solve some seconds."""
    by_instance = np.zeros(0, INSTANCE), np.zeros((0, 1), COEFFICIENTS), np.zeros((0, 1, POINT))
    others = (np.zeros(0, kind) for kind in (POLICIES, SCHEDULE, SUBPROBLEM, BOX, SCRATCH, MIX))
    _search_all(*by_instance, *others, 0.1)


@cached
def _search_all(
    instances: Any,
    coefficients: Any,
    prices: Any,
    policies: Any,
    schedules: Any,
    subproblems: Any,
    pool: Any,
    scratch: Any,
    mix: Any,
    rtol: float,
) -> None:
    """Fill a schedule for each instance. With `policies` they are states, and share one."""
    if len(policies) > 0:
        work = subproblems, schedules[0], pool, scratch[0], mix[0]
        find_policies(work, (instances, coefficients, prices, policies), rtol)
        return
    for row, schedule in enumerate(schedules):
        if schedule.is_interrupted:
            return
        load_modes(subproblems, instances[row], coefficients[row], prices[row])
        if instances[row].needs_rounds:
            find_schedule((subproblems, schedule, pool, scratch[0], mix[0]), instances[row], rtol)
        else:
            search(subproblems, pool, scratch[0], 0.0, rtol, schedule.max_boxes)
            best = scratch[0].best
            schedule.found, schedule.bound, schedule.boxes = best.found, best.bound, best.boxes
            schedule.share[0], schedule.slots[0] = 1.0, best.point


METHOD = AsymmetricMethod(solve, block_size=1024)
