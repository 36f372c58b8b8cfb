"""Cooperative optima: along the SNR axis, along a rate floor, and a method's way to one."""

from dataclasses import replace

import numpy as np

from mwrc.analyses.columns import optimum_columns
from mwrc.model.grids import Grid, grid_values
from mwrc.model.system import System
from mwrc.settings.typed import Solver
from mwrc.solvers.maximize import maximize_gee, maximize_rate
from mwrc.table import Table

_FLOORS = 201


def along_snr(system: System, snr_db: Grid, solver: Solver) -> Table:
    axis = grid_values(snr_db)
    best = maximize_gee(system.network_at(axis), system.scheme, **vars(solver))
    return Table({"snr_db": axis, **optimum_columns(best, system.bandwidth)})


def along_floor(systems: dict[str, System], snr_db: float) -> Table:
    """Each scheme's optimum as every user's floor rises from 0 to the most that it can carry."""
    parts = []
    for scheme, system in systems.items():
        rate = system.scheme
        top = maximize_rate(system.changed(min_rate=0.0).network_at(snr_db), rate).sum_rate / 3
        floors = np.linspace(0, top * (1 - 1e-12), _FLOORS)
        best = maximize_gee(system.changed(min_rate=floors).network_at(snr_db), rate)
        columns = optimum_columns(best, system.bandwidth)
        parts.append(Table({"scheme": scheme, "min_rate": floors, **columns}))
    return Table.stack(parts)


def convergence(system: System, snr_db: float, solver: Solver) -> Table:
    """Solve one point with ever higher work budgets, which needs no hook in any method."""
    network = system.network_at(snr_db)
    runs, budget = {}, 1
    while True:
        stopped = replace(solver, max_iterations=min(budget, solver.max_iterations))
        best = maximize_gee(network, system.scheme, **vars(stopped))
        runs[max(int(best.iterations), 1)] = best
        if best.converged or budget >= solver.max_iterations:
            break
        budget = budget + 1 if budget < 6 else 2 * budget
    rows = [(work, run.gee, run.upper_bound, run.converged) for work, run in runs.items()]
    return Table.from_rows(("iterations", "gee", "upper_bound", "within_rtol"), rows)
