"""A study's means over its channels, by method, SNR and scheme."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mwrc.analyses.columns import per_joule
from mwrc.contest.outcomes import DRAWN, LIFETIMES, OUTCOME_COLUMNS, Outcomes
from mwrc.contest.summary import summarise
from mwrc.model.arrays import Floats, Numbers
from mwrc.model.grids import Grid, grid_values
from mwrc.model.horizons import Horizon
from mwrc.model.schemes import Lineup
from mwrc.settings.typed import Solver
from mwrc.table import Batches, Table


def average(
    optima: list[Batches],
    solvers: list[Solver],
    snr_db: Grid,
    schemes: Lineup,
    horizon: Horizon,
    bandwidth: Numbers,
    batteries: Sequence[float | None] = (),
) -> Table:
    """`optima` holds the instances of each of the `solvers`. `batteries` are in J, by node."""
    axis = grid_values(snr_db)
    shape = len(axis), len(schemes)
    by_method = {solver.method: own for solver, own in zip(solvers, optima, strict=True)}
    parts = []
    for solver, own in zip(solvers, optima, strict=True):
        summary = summarise(_in_runs(own, shape), schemes, solver.rtol, horizon)
        first = summary.select(
            "scheme", "gee", "gee_half_width_95", "share_1", "share_2", "share_3"
        )
        # In the order of the released files, to which `summary` adds the rest.
        columns: dict[str, ArrayLike] = {
            "method": solver.method,
            "snr_db": axis.repeat(len(schemes)),
            **first.columns,
            "worst_ratio_to_global": _worst_ratio(own, by_method.get("global"), shape).ravel(),
            "not_converged": summary.not_converged,
            **per_joule(summary.gee, bandwidth),
        }
        parts.append(Table(columns).with_columns(**summary.columns))
    means = Table.stack(parts)
    return means.with_columns(**_lifetimes(means, batteries)) if any(batteries) else means


def _lifetimes(means: Table, batteries: Sequence[float | None]) -> dict[str, Floats]:
    """NaN for a node that has no battery, or no part in the scheme."""
    return {
        lifetime: (battery or np.nan) / np.where(means[drawn] > 0, means[drawn], np.nan)
        for lifetime, drawn, battery in zip(LIFETIMES, DRAWN, batteries, strict=True)
    }


def _worst_ratio(optima: Batches, certified: Batches | None, shape: tuple[int, int]) -> Floats:
    """The least share of the certified GEE that `optima` reach on any channel."""
    if certified is None:
        return np.full(shape, np.nan)
    worst = np.ones(shape)
    if optima is certified:
        return worst
    for own, best in zip(_in_runs(optima, shape), _in_runs(certified, shape), strict=True):
        ratio = np.divide(own["gee"], best["gee"], np.ones_like(own["gee"]), where=best["gee"] > 0)
        worst = np.minimum(worst, ratio.min(axis=0))
    return worst


def _in_runs(optima: Batches, shape: tuple[int, int]) -> Iterator[Outcomes]:
    """Runs of whole channels, as arrays by channel, SNR and scheme."""
    rows_per_channel, waiting = shape[0] * shape[1], []
    for batch in optima:
        waiting.append(batch.select(*(name for name in OUTCOME_COLUMNS if name in batch)))
        rows = Table.stack(waiting)
        whole = len(rows) // rows_per_channel * rows_per_channel
        waiting = [rows.take(slice(whole, None))]
        if whole:
            yield {name: own[:whole].reshape(-1, *shape) for name, own in rows.columns.items()}
