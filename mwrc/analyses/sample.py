"""A closer look at a study, on some of its channels and at the top of its SNR axis."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mwrc.analyses.break_even import break_even, duplex_row, full_against_half
from mwrc.analyses.case import Case, Solved, solve, systems_of
from mwrc.analyses.channels import as_gains
from mwrc.analyses.operating_point import nodes, policy, power_budget, typical_schedule
from mwrc.analyses.shortfall import shortfall
from mwrc.analyses.studies import optima_and_slots
from mwrc.analyses.what_if import rank_components, solve_changes, summary_of, what_if
from mwrc.contest.outcomes import gee_by_channel
from mwrc.contest.winners import leader
from mwrc.model.arrays import Integers
from mwrc.model.grids import evenly_spread
from mwrc.model.system import Setup
from mwrc.settings.typed import Solver, Switches
from mwrc.table import Batches, Table, rows_at

MOST_CHANNELS = 100
# The search for break-even values solves each of its channels about this often.
SOLVES_OF_A_SEARCH = 200
_FEWEST_SEARCHED = 6
_FEWEST_STATES = 20  # with long_term, where fewer would leave too little to wait for


class Examined(NamedTuple):
    """The tables, by the names of their files."""

    what_if: Table
    ranking: Table
    budget: Table
    schedule: Table
    nodes: Table
    common_rates: Table
    break_even: Table
    duplex: Table


def examine(
    channels: Batches,
    setup: Setup,
    schemes: list[str],
    snr_db: float,
    solver: Solver,
    switches: Switches,
    modelled: bool,
    uncertain: list[str],
) -> Examined:
    """`modelled` is whether the gains follow from the link. `uncertain` has the keys to search."""
    chosen, as_given = solve_sample(channels, setup, schemes, snr_db, solver, switches)
    optima, slots = optima_and_slots(as_given, chosen, float(snr_db))
    if switches.long_term:
        schedule = policy(as_given.case, optima, slots)
    else:
        schedule = typical_schedule(optima, slots, summary_of(as_given))
    return Examined(
        ranking=rank_components(setup, as_given),
        budget=power_budget(as_given.case, optima, slots),
        schedule=schedule,
        **for_the_answer(setup, as_given, chosen, modelled, uncertain),
    )


def solve_sample(
    channels: Batches,
    setup: Setup,
    schemes: list[str],
    snr_db: float,
    solver: Solver,
    switches: Switches,
) -> tuple[Integers, Solved]:
    """The numbers of the sample's channels, and the study on them."""
    chosen = evenly_spread(sum(map(len, channels)), MOST_CHANNELS)
    gains = as_gains(rows_at(channels, chosen))
    return chosen, solve(Case(systems_of(setup, schemes), gains, snr_db, solver, switches))


def for_the_answer(
    setup: Setup, as_given: Solved, chosen: Integers, modelled: bool, uncertain: list[str]
) -> dict[str, Table]:
    """Those of the tables that the answer's words need."""
    case, changes = as_given.case, solve_changes(setup, as_given)
    typical_gains = np.tile(setup.mean_gain, 2) if modelled else np.median(case.gains, axis=0)
    count = searched_channels(int(chosen[-1]) + 1, case.switches.long_term)
    searched = _typical_channels(changes.values(), count)
    small = replace(case, gains=case.gains[searched])
    keys = [key for key in uncertain if key != "duplex"]
    return {
        "what_if": what_if(setup, changes),
        "nodes": nodes(
            setup, setup.system(case.schemes[0]).relayed().network_over(typical_gains, case.snr_db)
        ),
        "common_rates": shortfall(setup, as_given),
        "break_even": break_even(setup, small, chosen[searched], keys),
        "duplex": full_against_half(setup, small) if "duplex" in uncertain else duplex_row(),
    }


def searched_channels(count: int, long_term: bool) -> int:
    """How many of a study's channels the search can take, in about the time of all else."""
    fewest = _FEWEST_STATES if long_term else _FEWEST_SEARCHED
    return min(count, fewest + count // SOLVES_OF_A_SEARCH, MOST_CHANNELS)


def _typical_channels(changes: Iterable[Solved], count: int) -> Integers:
    """The places of so many channels, on which the leads are most like those on all.

    So few would say little if they were taken blindly. This takes one at a time, each to bring
    their mean leads, with every change and without, closest to the whole sample's.
    """
    leads = []
    for solved in changes:
        gee = gee_by_channel(solved.outcomes)
        leads.append(gee[:, leader(solved.case.schemes, gee.mean(axis=0))] - gee)
    deviations = np.hstack(leads) - np.hstack(leads).mean(axis=0)
    taken: list[int] = []
    for _ in range(count):
        error = np.square(deviations[taken].sum(axis=0) + deviations).sum(axis=1)
        error[taken] = np.inf
        taken.append(int(error.argmin()))
    return np.sort(taken)
