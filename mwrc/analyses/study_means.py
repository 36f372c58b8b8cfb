"""A study's means over its channels, by method, SNR and scheme."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mwrc.analyses.columns import per_joule
from mwrc.model.arrays import Flags, Floats, Numbers
from mwrc.model.contest import competing, leaders
from mwrc.model.grids import Grid, grid_values
from mwrc.settings.typed import Solver
from mwrc.table import Batches, Column, Table

STARVED_BELOW = 0.01  # of the sum rate
RATES, POWERS = ("rate_1", "rate_2", "rate_3"), ("p_user_1", "p_user_2", "p_user_3", "p_relay")
_USED = ("gee", "upper_bound", "converged", "feasible", "p_drawn", *RATES, *POWERS)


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
    shape = len(snr_db), len(schemes)
    sums: defaultdict[str, Floats] = defaultdict(lambda: np.zeros(shape))
    count = 0
    for draws in _by_channel(optima, shape):
        count += len(draws["gee"])
        for name, values in _summands(draws, schemes, solver.rtol).items():
            sums[name] += values.sum(axis=0)
    gee = sums["gee"] / count
    winner = (gee * competing(schemes)).argmax(axis=1, keepdims=True)
    behind = np.take_along_axis(gee, winner, axis=1) - gee

    squares, worst = np.zeros((2, *shape)), np.full(shape, np.nan if certified is None else 1.0)
    pairs = zip(_by_channel(optima, shape), _by_channel(certified or optima, shape), strict=True)
    for draws, best in pairs:
        own = draws["gee"]
        squares[0] += ((own - gee) ** 2).sum(axis=0)
        ahead = np.take_along_axis(own, winner[None], axis=2) - own
        squares[1] += ((ahead - behind) ** 2).sum(axis=0)
        ratio = np.divide(own, best["gee"], np.ones_like(own), where=best["gee"] > 0)
        worst = np.minimum(worst, ratio.min(axis=0))
    half_width, behind_half_width = _half_width_95(squares, count)

    rates = np.array([sums[name] for name in RATES])
    shares = rates / np.where(rates.any(axis=0), rates.sum(axis=0), np.nan)
    served = np.where(sums["feasible"] > 0, sums["feasible"], np.nan)
    upper_bound = sums["upper_bound"] / count
    reach = np.where(np.isnan(upper_bound), gee * (1 + solver.rtol), upper_bound)
    # Neither the solver's gap nor the luck of the draw may be what sets a scheme behind. One
    # that is proven to serve no channel needs no interval.
    reach += np.nan_to_num(behind_half_width) * (reach > 0)
    columns = {
        "method": solver.method,
        "snr_db": snr_db[:, None],
        "scheme": schemes,
        "gee": gee,
        "gee_half_width_95": half_width,
        **{f"share_{k + 1}": shares[k] for k in range(3)},
        "worst_ratio_to_global": worst,
        "not_converged": sums["not_converged"].astype(np.int64),
        **per_joule(gee, bandwidth),
        **{name: sums[name] / count for name in ("outage", "win_share", "starved")},
        "channels": count,
        "gee_overall": rates.sum(axis=0) / sums["p_drawn"],
        "behind": behind,
        "behind_half_width_95": behind_half_width,
        "upper_bound": upper_bound,
        "among_best": leaders(schemes, gee, reach, solver.rtol),
        **{name: sums[name] / served for name in (*POWERS, *RATES)},
    }
    return Table({name: np.broadcast_to(value, shape).ravel() for name, value in columns.items()})


def _half_width_95(squares: Floats, count: int) -> Floats:
    """Of Student's interval of a mean, from the sum of the squared deviations."""
    if count == 1:
        return np.full(squares.shape, np.nan)
    from scipy.special import stdtrit  # slow to load

    return np.sqrt(squares / (count - 1) / count) * stdtrit(count - 1, 0.975)


def starves(rates: Floats) -> Flags:
    """Whether some user, along the last axis, gets next to nothing."""
    return rates.min(axis=-1) < STARVED_BELOW * rates.sum(axis=-1)


def _summands(draws: dict[str, Column], schemes: list[str], rtol: float) -> dict[str, Column]:
    best = leaders(schemes, draws["gee"], draws["upper_bound"], rtol)
    return draws | {
        "not_converged": ~draws["converged"],
        "outage": draws["converged"] & ~draws["feasible"],
        "win_share": best / np.maximum(best.sum(axis=-1, keepdims=True), 1),
        "starved": starves(np.stack([draws[name] for name in RATES], axis=-1)),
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
