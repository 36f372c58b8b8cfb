"""Means over channels, their 95 % intervals, and the schemes that are among the best."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from mwrc.contest.outcomes import (
    CAN_SEND,
    DRAWN,
    IF_MISSING,
    POWERS,
    RATES,
    SENDING,
    WHERE_SERVED,
    Outcomes,
    gee_by_channel,
)
from mwrc.contest.sums import Covariance, add_up, outer
from mwrc.contest.winners import among_best, leader, solver_reach
from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.horizons import Horizon, horizon_column
from mwrc.model.schemes import Lineup
from mwrc.table import Column, Table

STARVED_BELOW = 0.01  # of the sum rate


def summarise(runs: Iterable[Outcomes], schemes: Lineup, rtol: float, horizon: Horizon) -> Table:
    """A row for each point and scheme, with the columns that results/README.md gives for means.

    It goes through the runs once, and its bytes do not depend on where they were cut.
    """
    sums: dict[str, Floats] = {}
    of_gee, of_bits_and_power, count = Covariance(), Covariance(), 0
    for run in runs:
        summands = _summands(run, schemes, rtol)
        count += len(run["gee"])
        for name, values in summands.items():
            sums[name] = add_up(sums.get(name, 0.0), values)
        of_gee.add(np.asarray(gee_by_channel(run, horizon), dtype=np.float64))
        of_bits_and_power.add(np.concatenate([summands["sum_rate"], summands["p_drawn"]], axis=-1))
    means = {name: total / count for name, total in sums.items()}
    # Formulas that beat the cut-set bound on one channel are not to be believed on any.
    is_wrong = sums["beats_cut_set"] > 0
    for name in ("gee", "upper_bound", "sum_rate", "win_share"):
        means[name] = np.where(is_wrong, 0.0, means[name])

    # So many independent channels would give a mean that is as certain.
    independent = max(count / np.max(summands["correlation_length"]), min(count, 2))
    half_width_95 = partial(_half_width_95, count=count, independent=independent)
    gee, covariance = means["gee"], of_gee.of_means()
    first = leader(schemes, gee)
    behind_half_width = half_width_95(_variance_of_difference(covariance, first))
    reach = solver_reach(gee, means["upper_bound"], rtol)
    overall, best_overall = _judge_overall(
        schemes, means, reach, of_bits_and_power, count, half_width_95
    )
    sum_rate = np.where(sums["sum_rate"] > 0, sums["sum_rate"], np.nan)
    squares = np.where(sums["sum_rate_squared"] > 0, sums["sum_rate_squared"], np.nan)
    served = np.where(sums["feasible"] > 0, sums["feasible"], np.nan)
    columns = {
        "scheme": np.array(schemes.names),
        "gee": gee,
        "gee_half_width_95": half_width_95(_diagonal(covariance)),
        **{f"share_{k}": sums[f"rate_{k}"] / sum_rate for k in (1, 2, 3)},
        "not_converged": sums["not_converged"].astype(np.int64),
        **{name: means[name] for name in ("outage", "win_share", "starved")},
        "channels": np.array(count),
        "gee_overall": overall,
        "behind": np.take_along_axis(gee, first, axis=-1) - gee,
        "behind_half_width_95": behind_half_width,
        "upper_bound": means["upper_bound"],
        "among_best": among_best(schemes, gee, _widened(reach, behind_half_width)),
        **{name: sums[name] / served for name in (*POWERS, *RATES)},
        "among_best_overall": best_overall,
        "served": sums["feasible"].astype(np.int64),
        **{name: means[name] for name in ("starved_though_able", *CAN_SEND)},
        # Over the channels on which the node sends, so that its silence elsewhere hides nothing.
        **{name: sums[name] / np.maximum(sums[f"has_{name}"], np.sign(served)) for name in SENDING},
        **{name: sums[name] / served for name in DRAWN},
        **{name: means[name] for name in ("sum_rate", "p_drawn")},
    }
    columns |= {
        **horizon_column(horizon),
        "independent_channels": np.array(float(independent)),
        # It is n if n channels have the same rate, and the others none.
        "carrying_channels": np.nan_to_num(sum_rate**2 / squares),
        "iterations": np.round(sums["iterations"]).astype(np.int64),
        **{name: sums[name] / served for name in ("p_drawn_served", "awake", "p_drawn_class_b")},
    }
    if schemes.written:
        columns["beats_cut_set"] = is_wrong
    if horizon.lets_traffic_wait:
        columns |= _of_one_schedule(columns)
    return Table({name: np.broadcast_to(own, gee.shape).ravel() for name, own in columns.items()})


def _of_one_schedule(columns: Mapping[str, Column]) -> dict[str, Column]:
    """Then no channel has a winner or a starved user, and there is one efficiency."""
    is_starved = np.array([columns[f"share_{k}"] < STARVED_BELOW for k in (1, 2, 3)])
    can_send = np.array([columns[name] > 0 for name in CAN_SEND])
    return {
        "not_converged": np.minimum(columns["not_converged"], 1),
        "iterations": columns["iterations"] // columns["channels"],  # each row has those of all
        "win_share": np.array(np.nan),
        "starved": np.where(is_starved.any(axis=0), 1.0, 0.0),
        "starved_though_able": np.where((is_starved & can_send).any(axis=0), 1.0, 0.0),
        "gee_overall": columns["gee"],
        "among_best_overall": columns["among_best"],
    }


def _summands(run: Outcomes, schemes: Lineup, rtol: float) -> dict[str, Column]:
    """All that is added up over the channels."""
    gee = np.asarray(run["gee"], dtype=np.float64)
    known = {name: np.broadcast_to(run.get(name, v), gee.shape) for name, v in IF_MISSING.items()}
    best = among_best(schemes, gee, solver_reach(gee, known["upper_bound"], rtol))
    rates, can_send = (np.array([known[name] for name in names]) for names in (RATES, CAN_SEND))
    sum_rate = rates[0] + rates[1] + rates[2]
    is_starved = rates < STARVED_BELOW * sum_rate
    return known | {
        "gee": gee,
        **{f"has_{name}": known[name] > 0 for name in SENDING},
        **{name: np.where(known["feasible"], known[name], 0) for name in WHERE_SERVED},
        "p_drawn_served": np.where(known["feasible"], known["p_drawn"], 0),
        "sum_rate": sum_rate,
        "sum_rate_squared": sum_rate**2,
        "not_converged": ~known["converged"],
        "outage": known["converged"] & ~known["feasible"],
        "win_share": best / np.maximum(best.sum(axis=-1, keepdims=True), 1),
        "starved": is_starved.any(axis=0),
        "starved_though_able": (is_starved & can_send).any(axis=0),
    }


def _judge_overall(
    schemes: Lineup,
    means: Mapping[str, Floats],
    gee_reach: Floats,
    of_bits_and_power: Covariance,
    count: int,
    half_width_95: Callable[[Floats], Floats],
) -> tuple[Floats, Flags]:
    """All bits over all energy, and the schemes that are among the best by it.

    It is the mean of the channels' GEEs, each weighted by the power drawn. The solver proves each
    GEE to within a gap, but not the power: an optimum is flat, so a point within the gap can draw
    about √gap more or less. Those weights then move the overall GEE by up to √gap times the spread
    of the channels' GEEs. This drift is an estimate, and no proof.
    """
    gee, power = means["gee"], means["p_drawn"]
    overall = means["sum_rate"] / power
    covariance = _covariance_of_ratios(of_bits_and_power.of_means(), overall, power)
    first = leader(schemes, overall)
    gap = np.divide(gee_reach - gee, gee, out=np.zeros_like(gee), where=gee > 0)
    gap = np.clip(gap, 0, None)
    spread = np.sqrt(count * _diagonal(covariance))
    drift = np.sqrt(np.minimum(gap, 1)) * spread
    reach = np.where(gee > 0, overall * (1 + gap), gee_reach)
    sampling = np.nan_to_num(half_width_95(_variance_of_difference(covariance, first)))
    error = sampling + drift + np.take_along_axis(drift, first, axis=-1)
    return overall, among_best(schemes, overall, _widened(reach, error))


def _covariance_of_ratios(covariance: Floats, ratio: Floats, power: Floats) -> Floats:
    """To first order, a ratio's error is (that of the bits − ratio · that of the power) / power.

    `covariance` is that of the means of each scheme's bits, and then of each one's power.
    """
    of_bits, of_power = np.split(covariance, 2, axis=-2)
    rows = of_bits - ratio[..., :, None] * of_power
    with_bits, with_power = np.split(rows, 2, axis=-1)
    return (with_bits - ratio[..., None, :] * with_power) / outer(power, power)


def _variance_of_difference(covariance: Floats, first: Integers) -> Floats:
    """Of the leader's mean minus each scheme's. What they share on a channel cancels."""
    variance = _diagonal(covariance)
    with_leader = np.take_along_axis(covariance, first[..., None], axis=-2)[..., 0, :]
    return np.maximum(variance + np.take_along_axis(variance, first, axis=-1) - 2 * with_leader, 0)


def _diagonal(covariance: Floats) -> Floats:
    return np.maximum(np.diagonal(covariance, axis1=-2, axis2=-1), 0)


def _half_width_95(variance: Floats, count: int, independent: float) -> Floats:
    """Of Student's interval. `variance` is that of a mean of `count` independent channels.

    One channel has none.
    """
    if count == 1:
        return np.full(variance.shape, np.nan)
    from scipy.special import stdtrit  # slow to load

    widening = (count - 1) / (independent - 1)
    return np.sqrt(variance * widening) * stdtrit(independent - 1, 0.975)


def interval_of_share(share: Floats, independent: Floats) -> tuple[Floats, Floats]:
    """Wilson's 95 % interval of a share of the channels. It stays between 0 and 1."""
    weight = 1.959964**2 / independent
    middle = share + weight / 2
    half_width = np.sqrt(weight * share * (1 - share) + weight**2 / 4)
    low = np.where(share > 0, (middle - half_width) / (1 + weight), 0.0)
    return low, np.minimum((middle + half_width) / (1 + weight), 1)


def _widened(reach: Floats, error: Floats) -> Floats:
    """A scheme that is proven to serve no channel is behind, however few the channels are."""
    return np.where(reach > 0, reach + np.nan_to_num(error), reach)
