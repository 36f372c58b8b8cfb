"""The way from a block of an `AsymmetricNetwork` to a `Problem`, and from its `Solution` back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mwrc.model import regions
from mwrc.model.arrays import Floats, Integers
from mwrc.model.network import snrs_at_limits
from mwrc.model.power import power_drawn
from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, POINT, QUANTIZES, RELAY, Region
from mwrc.model.schemes import region_of
from mwrc.solvers.asymmetric.problem import ROUNDING_MARGIN, Problem, Solution
from mwrc.solvers.methods import Goal

_BY_USER = ("p_user", "rates", "uses_snd")


@dataclass(frozen=True)
class AsymmetricMethod:
    solve: Callable[[Problem, float, int], Solution]
    block_size: int

    def solve_block(self, goal: Goal, block: dict[str, Floats]) -> dict[str, Any]:
        order = _canonical_rotation(block)
        turned = {name: _reorder(v, order) if v.ndim == 2 else v for name, v in block.items()}
        if goal.equal_rates:
            turned["min_rate"] = turned["min_rate"].max(axis=1, keepdims=True).repeat(3, axis=1)
        problem = _without_units(goal, turned)
        best = self.solve(problem, goal.rtol, goal.max_iterations)
        results = _with_units(goal, turned, problem.region, best)
        back = order.argsort(axis=1)
        return {
            name: _reorder(values, back) if name.endswith(_BY_USER) else values
            for name, values in results.items()
        }


def _without_units(goal: Goal, block: dict[str, Floats]) -> Problem:
    switches = goal.equal_rates, goal.release_idle_receivers, goal.time_sharing
    region = regions.with_options(region_of(goal.scheme), *switches)
    p_user, p_relay = block["p_user_max"], block["p_relay_max"]
    # Prices are in circuit powers. The sum rate is the GEE of a network whose power is free.
    unit = block["p_circuit"] if goal.objective == "gee" else np.full(len(p_relay), np.inf)
    price = np.zeros((len(p_relay), POINT))
    price[:, :RELAY] = block["phi"] * p_user / unit[:, None]
    price[:, RELAY], price[:, ONE] = block["psi"] * p_relay / unit, 1
    return Problem(
        region,
        *snrs_at_limits(block),
        price=price,
        floors=block["min_rate"] * np.log(2),
        snd_price=block["p_circuit_per_snd"] / unit * region.chooses_decoders,
        saved_price=block["p_saved_when_silent"] / unit[:, None],
        decoder_price=block["p_per_decoded_rate"] / unit / np.log(2),
    )


def _with_units(
    goal: Goal, block: dict[str, Floats], region: Region, best: Solution
) -> dict[str, Any]:
    fields = {name: values[:, None] for name, values in block.items()}  # with an axis for the slots
    slots = _slots(fields, region, best)
    share, p_user, snd = slots["share"], slots["p_user"], slots["uses_snd"]
    listens = (p_user > 0) | (not goal.release_idle_receivers)
    decoded = (region.decoders(snd, listens) * slots["rates"]).sum(axis=-1)
    chosen = snd.sum(axis=-1) * region.chooses_decoders
    drawn = power_drawn(fields, p_user, slots["p_relay"], chosen, decoded)

    # The minima and maxima only mend the last digit of an average.
    rates = np.maximum(_mean(share, slots["rates"]), block["min_rate"] * best.found[:, None])
    if goal.equal_rates:
        rates = rates.min(axis=1, keepdims=True).repeat(3, axis=1)
    feasible = best.found | ~block["min_rate"].any(axis=1)
    p_drawn = np.where(feasible, _mean(share, drawn), block["p_circuit"])
    results = {"gee": rates.sum(axis=1) / p_drawn}
    upper_bound = best.bound * ((1 + ROUNDING_MARGIN) / np.log(2))
    if goal.objective == "gee":
        upper_bound /= block["p_circuit"]
    else:
        results["sum_rate"] = rates.sum(axis=1)
    if region.relay == QUANTIZES:
        noise = slots["quantization_noise"][:, 0]
        results["quantization_noise"] = np.where(share[:, 1:].any(axis=1), np.nan, noise)
    else:
        del slots["quantization_noise"]
    if region.relay == AMPLIFIES:
        results["uses_snd"] = snd.any(axis=1)
    else:
        del slots["uses_snd"]
    closed = upper_bound <= results[goal.objective] * (1 + goal.rtol)
    return results | {
        "p_user": np.minimum(_mean(share, p_user), block["p_user_max"]),
        "p_relay": np.minimum(_mean(share, slots["p_relay"]), block["p_relay_max"]),
        "rates": rates,
        "p_drawn": p_drawn,
        "upper_bound": upper_bound,
        "iterations": best.iterations,
        "converged": closed | best.at_rest,
        "feasible": feasible,
        **{f"slots.{name}": values for name, values in slots.items()},
    }


def _slots(fields: dict[str, Floats], region: Region, best: Solution) -> dict[str, Any]:
    """The fields of `Slots`. All are silent in an unused slot, and where nothing was found."""
    share = np.where(best.found[:, None], best.share, np.arange(best.share.shape[1]) == 0)
    used = (best.found[:, None] & (share > 0))[..., None]
    z, rates = np.where(used, best.z, 0), np.where(used, best.rates / np.log(2), 0)
    if not region.shares_time:
        rates = np.maximum(rates, fields["min_rate"] * used)  # for the last digit
    elif region.equal_rates:  # no user keeps more than the others have
        mean = _mean(share, rates)[:, None]
        rates *= mean.min(axis=-1, keepdims=True) / np.where(mean > 0, mean, 1)
    return {
        "share": share,
        "p_user": z[..., :RELAY] * fields["p_user_max"],
        "p_relay": z[..., RELAY] * fields["p_relay_max"],
        "rates": rates,
        "uses_snd": np.where(used, best.snd, region.snd[0]),
        "quantization_noise": np.where(used, best.z, np.inf)[..., ADDED_NOISE],
    }


def _mean(share: Floats, values: Floats) -> Floats:
    return (share * values if values.ndim == 2 else share[..., None] * values).sum(axis=1)


def _canonical_rotation(block: dict[str, Floats]) -> Integers:
    """Start the ring at the same user however it was numbered, so that the answer is the same."""
    per_user = np.array([values for values in block.values() if values.ndim == 2])
    keys = np.concatenate([np.roll(per_user, -shift, axis=2) for shift in range(3)])
    first = np.lexsort(keys[::-1], axis=-1)[:, :1]
    return (first + np.arange(3)) % 3


def _reorder(values: Any, order: Integers) -> Any:
    return np.take_along_axis(values, order if values.ndim == 2 else order[:, None], axis=-1)
