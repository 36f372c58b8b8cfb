"""The optima of a study. Rows run by channel, then SNR, then scheme."""

import numpy as np

from mwrc.analyses.channels import as_gains
from mwrc.analyses.columns import optimum_columns
from mwrc.model.grids import Grid, grid_size, grid_values
from mwrc.model.system import System
from mwrc.settings.typed import Fairness, Solver
from mwrc.solvers.maximize import maximize_gee
from mwrc.table import Batches, Table, rows_at


def solve_instances(
    channels: Batches,
    systems: dict[str, System],
    snr_db: Grid,
    solver: Solver,
    fairness: Fairness,
    rows: list[int],
) -> Table:
    """Every scheme at the pairs of a channel and an SNR from `rows[0]` up to `rows[1]`."""
    channel, place = np.divmod(np.arange(*rows), grid_size(snr_db))
    # The last chunk may reach past the last channel, so that no chunk need know their number.
    found = rows_at(channels, channel)
    axis = grid_values(snr_db, place[: len(found)])
    gains, parts = as_gains(found), []
    for scheme, system in systems.items():
        network = system.network_over(gains, axis[:, None])
        best = maximize_gee(network, scheme, **vars(solver), **vars(fairness))
        columns = optimum_columns(best, system.bandwidth)
        parts.append(Table({"channel": found.channel, "snr_db": axis, "scheme": scheme, **columns}))
    by_instance = np.arange(len(parts) * len(found)).reshape(len(parts), -1).T.ravel()
    return Table.stack(parts).take(by_instance)
