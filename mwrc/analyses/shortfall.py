"""Where no scheme can serve a study's floors: what could be served in their place."""

from dataclasses import replace

import numpy as np

from mwrc.analyses.case import Case, Solved, solve
from mwrc.contest.winners import competing
from mwrc.model.arrays import Floats
from mwrc.model.system import Setup
from mwrc.solvers.maximize import maximize_rate
from mwrc.table import Table

_SMALLEST_SHARE = 1e-9
_HALVINGS = 14  # of the logarithm's range, which leaves a step of 0.13 %
# Any point that meets the floors will do, and a long proof that there is none adds nothing.
_LOOSE_RTOL, _WORK_BUDGET = 0.5, 20_000


def shortfall(setup: Setup, as_given: Solved) -> Table:
    """A row for each scheme, with the least and the most over the channels of two things.

    These are the rate that all users can have at once, and the share of their floors that they
    can. Both are NaN unless there are floors, and no scheme serves them on any channel.
    """
    case = as_given.case
    rates = shares = np.full((1, len(case.schemes)), np.nan)
    converged = np.full(len(case.schemes), True)
    is_served = as_given.outcomes["feasible"][:, competing(case.schemes)].any()
    if setup.has_floor and not is_served:
        no_floors = _with_floors_times(case, np.zeros((1, len(case.schemes))))
        equal = replace(no_floors, switches=replace(case.switches, equal_rates=True))
        optima = [maximize_rate(equal.network(s), s, **equal.options) for s in case.schemes]
        rates = np.stack([np.atleast_1d(best.sum_rate) / 3 for best in optima], axis=1)
        converged = np.array([best.converged.all() for best in optima])
        shares = _served_share(case)
    return Table(
        {
            "scheme": case.schemes,
            "rate_lowest": rates.min(axis=0),
            "rate_highest": rates.max(axis=0),
            "converged": converged,
            "floor_share_lowest": shares.min(axis=0),
            "floor_share_highest": shares.max(axis=0),
        }
    )


def _served_share(case: Case) -> Floats:
    """By channel and scheme, the highest share of the floors at which the solver served them.

    It bisects. A share counts only once a point was found for it, so it errs on the low side.
    """
    budget = min(case.solver.max_iterations, _WORK_BUDGET)
    quick = replace(case, solver=replace(case.solver, rtol=_LOOSE_RTOL, max_iterations=budget))
    shape = len(case.gains), len(case.schemes)
    low, high, served = np.full(shape, _SMALLEST_SHARE), np.ones(shape), np.zeros(shape)
    for _ in range(_HALVINGS):
        share = np.sqrt(low * high)
        fits = solve(_with_floors_times(quick, share)).outcomes["feasible"]
        served = np.where(fits, share, served)
        low, high = np.where(fits, share, low), np.where(fits, high, share)
    return served


def _with_floors_times(case: Case, shares: Floats) -> Case:
    """`shares` is by channel and scheme."""
    systems = {
        scheme: system.changed(min_rate=shares[:, [at]] * system.min_rate)
        for at, (scheme, system) in enumerate(case.systems.items())
    }
    return replace(case, systems=systems)
