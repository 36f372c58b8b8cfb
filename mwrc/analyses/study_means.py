"""A study's means over its channels, by method, SNR and scheme."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mwrc.analyses.columns import per_joule
from mwrc.analyses.contest import leaders
from mwrc.model.arrays import Floats, Numbers
from mwrc.model.grids import Grid, grid_values
from mwrc.settings.typed import Solver
from mwrc.table import Batches, Column, Table

STARVED_BELOW = 0.01  # of the sum rate
_USED = ("gee", "upper_bound", "rate_1", "rate_2", "rate_3", "converged", "feasible")


def average(
    optima: list[Batches],
    solvers: list[Solver],
    snr_db: Grid,
    schemes: list[str],
    bandwidth: Numbers,
) -> Table:
    """`optima` holds the instances of each of the `solvers`."""
    by_method = {solver.method: own for solver, own in zip(solvers, optima, strict=True)}
    parts = [
        _means(own, by_method.get("global"), solver, grid_values(snr_db), schemes, bandwidth)
        for solver, own in zip(solvers, optima, strict=True)
    ]
    return Table.stack(parts)


def _means(
    optima: Batches,
    certified: Batches | None,
    solver: Solver,
    snr_db: Floats,
    schemes: list[str],
    bandwidth: Numbers,
) -> Table:
    from scipy.special import stdtrit  # slow to load, and notebooks seldom need it

    shape = len(snr_db), len(schemes)
    sums: defaultdict[str, Floats] = defaultdict(lambda: np.zeros(shape))
    count = 0
    for draws in _by_channel(optima, shape):
        count += len(draws["gee"])
        for name, values in _summands(draws, schemes, solver.rtol).items():
            sums[name] += values.sum(axis=0)
    gee, squares = sums["gee"] / count, np.zeros(shape)
    worst = np.full(shape, np.nan if certified is None else 1.0)
    pairs = zip(_by_channel(optima, shape), _by_channel(certified or optima, shape), strict=True)
    for draws, best in pairs:
        squares += ((draws["gee"] - gee) ** 2).sum(axis=0)
        ratio = np.divide(
            draws["gee"], best["gee"], np.ones_like(best["gee"]), where=best["gee"] > 0
        )
        worst = np.minimum(worst, ratio.min(axis=0))
    error = np.sqrt(squares / (count - 1) / count) if count > 1 else np.full(shape, np.nan)
    rates = np.array([sums[f"rate_{k}"] for k in (1, 2, 3)])
    shares = rates / np.where(rates.any(axis=0), rates.sum(axis=0), np.nan)
    columns = {
        "method": solver.method,
        "snr_db": snr_db[:, None],
        "scheme": schemes,
        "gee": gee,
        "gee_half_width_95": error * stdtrit(max(count - 1, 1), 0.975),
        **{f"share_{k + 1}": shares[k] for k in range(3)},
        "worst_ratio_to_global": worst,
        "not_converged": sums["not_converged"].astype(np.int64),
        **per_joule(gee, bandwidth),
        **{name: sums[name] / count for name in ("outage", "win_share", "starved")},
        "channels": count,
    }
    return Table({name: np.broadcast_to(value, shape).ravel() for name, value in columns.items()})


def _summands(draws: dict[str, Column], schemes: list[str], rtol: float) -> dict[str, Column]:
    rates = {f"rate_{k}": draws[f"rate_{k}"] for k in (1, 2, 3)}
    each = np.array(list(rates.values()))
    best = leaders(schemes, draws["gee"], draws["upper_bound"], rtol)
    return rates | {
        "gee": draws["gee"],
        "not_converged": ~draws["converged"],
        "outage": draws["converged"] & ~draws["feasible"],
        "win_share": best / np.maximum(best.sum(axis=-1, keepdims=True), 1),
        "starved": each.min(axis=0) < STARVED_BELOW * each.sum(axis=0),
    }


def _by_channel(optima: Batches, shape: tuple[int, int]) -> Iterator[dict[str, Column]]:
    """Runs of whole channels, as arrays by channel, SNR and scheme."""
    size, waiting = shape[0] * shape[1], []
    for batch in optima:
        waiting.append(Table({name: batch[name] for name in _USED}))
        rows = Table.stack(waiting)
        whole = len(rows) // size * size
        waiting = [rows.take(slice(whole, None))]
        if whole:
            yield {name: rows[name][:whole].reshape(-1, *shape) for name in _USED}
