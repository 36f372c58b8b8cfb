"""A closer look at a study, on some of its channels and at the top of its SNR axis."""

from typing import NamedTuple

import numpy as np

from mwrc.analyses.case import Case, solve, systems_of
from mwrc.analyses.channels import as_gains
from mwrc.analyses.operating_point import nodes, power_budget, typical_schedule
from mwrc.analyses.shortfall import shortfall
from mwrc.analyses.studies import optima_and_slots
from mwrc.analyses.what_if import rank_components, summary_of, what_if
from mwrc.model.grids import evenly_spread
from mwrc.model.system import Setup
from mwrc.settings.typed import Solver, Switches
from mwrc.table import Batches, Table, rows_at

MOST_CHANNELS = 100


class Examined(NamedTuple):
    """The tables, by the names of their files."""

    what_if: Table
    ranking: Table
    budget: Table
    schedule: Table
    nodes: Table
    common_rates: Table


def examine(
    channels: Batches,
    setup: Setup,
    schemes: list[str],
    snr_db: float,
    solver: Solver,
    switches: Switches,
    modelled: bool,
) -> Examined:
    """`modelled` is whether the gains follow from the link."""
    chosen = evenly_spread(sum(map(len, channels)), MOST_CHANNELS)
    gains = as_gains(rows_at(channels, chosen))
    as_given = solve(Case(systems_of(setup, schemes), gains, snr_db, solver, switches))
    optima, slots = optima_and_slots(as_given, chosen, float(snr_db))
    typical_gains = np.tile(setup.mean_gain, 2) if modelled else np.median(gains, axis=0)
    return Examined(
        what_if(setup, as_given),
        rank_components(setup, as_given),
        power_budget(as_given.case, optima, slots),
        typical_schedule(optima, slots, summary_of(as_given)),
        nodes(setup, setup.system(schemes[0]).relayed().network_over(typical_gains, snr_db)),
        shortfall(setup, as_given),
    )
