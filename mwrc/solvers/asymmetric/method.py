"""The way from a block of an `AsymmetricNetwork` to a `Problem`, and from its `Solution` back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from mwrc.model.activity import Activity
from mwrc.model.arrays import Floats, Integers
from mwrc.model.network import direct_snrs, snrs_at_limits
from mwrc.model.power import power_drawn
from mwrc.model.regions import AMPLIFIES, QUANTIZES, Region
from mwrc.model.sinrs import ADDED_NOISE, DOWNLINK_TIME, ONE, POINT, RELAY, Links
from mwrc.solvers.asymmetric.problem import ROUNDING_MARGIN, Prices, Problem, Solution
from mwrc.solvers.methods import Goal
from mwrc.solvers.results import Slots, activity_in

Block = dict[str, Floats]  # the fields of a network, with a row per instance
_BY_USER = ("p_user", "rates", "uses_snd")
NATS_PER_BIT = np.log(2)
DEAD_SNR = 1e-10  # at the power limit


@dataclass(frozen=True)
class AsymmetricMethod:
    solve: Callable[[Problem, float, int], Solution]
    block_size: int

    def solve_block(self, goal: Goal, block: Block) -> dict[str, Any]:
        differing = _differing_by_user(block)
        order = np.tile(np.arange(3), (len(block["p_circuit"]), 1))
        if differing and goal.region.treats_users_alike:
            order = _canonical_rotation(np.array([block[name] for name in differing]))
        turned = dict(block)
        for name in differing:
            turned[name] = _reorder(block[name], order)
        if goal.equal_rates:
            turned["min_rate"] = turned["min_rate"].max(axis=1, keepdims=True).repeat(3, axis=1)
        problem = without_units(goal, turned, turned["p_circuit"])
        problem, most_of_dead = _without_dead_links(problem)
        best = self.solve(problem, goal.rtol, goal.max_iterations)
        is_dead = most_of_dead > 0
        best = best._replace(bound=np.where(is_dead, most_of_dead, best.bound))
        results = with_units(goal, turned, problem.region, best)
        results["converged"] |= is_dead  # no relative gap can close on a value of 0
        back = order.argsort(axis=1)
        return {
            name: _reorder(values, back) if name.endswith(_BY_USER) else values
            for name, values in results.items()
        }


def _without_dead_links(problem: Problem) -> tuple[Problem, Floats]:
    """Under equal rates, a link below `DEAD_SNR` stops all users, and is not worth a search.

    The second value bounds the objective of such rows, and is 0 for the others. No message beats
    its weaker hop, and no schedule costs less than idle circuits.
    """
    if not (problem.equal_rates and problem.shares_time):
        return problem, np.zeros(len(problem))
    links = problem.links
    weakest = np.minimum(links.uplink, links.downlink).min(axis=1)
    is_dead = (weakest < DEAD_SNR) & ~problem.floors.any(axis=1)
    silenced = replace(links, uplink=np.where(is_dead[:, None], 0.0, links.uplink))
    most = 3 * np.log1p(weakest) / problem.prices.of_idle_circuits()
    return replace(problem, links=silenced), np.where(is_dead, most, 0.0)


def without_units(goal: Goal, block: Block, unit: Floats) -> Problem:
    """`unit` is the power in which the prices are."""
    region = goal.region
    nobody_idles = goal.equal_rates and not goal.time_sharing
    if goal.release_idle_receivers and not nobody_idles:
        region = region.with_released_receivers
    return Problem(
        region,
        links_of(goal, block),
        _prices(goal, block, region, unit),
        floors=block["min_rate"] * NATS_PER_BIT,
        equal_rates=goal.equal_rates,
        shares_time=goal.time_sharing,
        has_traffic=goal.has_traffic,
        sends_at_limit=block["p_user_max"] > 0 if goal.at_limits else None,
    )


def links_of(goal: Goal, block: Block) -> Links:
    snrs = snrs_at_limits if goal.scheme.uses_relay else direct_snrs
    uplink, downlink = snrs(block)
    # The rates of real radios are achievable, but are no converse. So a bound keeps ideal ones.
    if goal.scheme.is_bound:
        return Links.ideal(uplink, downlink, goal.half_duplex)
    at_users = block["self_interference_user"] * block["p_user_max"] / block["noise_user"]
    at_relay = block["self_interference_relay"] * block["p_relay_max"] / block["noise_relay"]
    distortions = block["uplink_distortion"], block["downlink_distortion"]
    return Links(
        uplink, downlink, *distortions, at_users, at_relay, block["snr_gap"], goal.half_duplex
    )


def _prices(goal: Goal, block: Block, region: Region, unit: Floats) -> Prices:
    """The sum rate is the GEE of a network in which only time has a price."""
    size = len(unit)
    if goal.objective != "gee":
        unit = np.full(size, np.inf)
    fields = {name: values[:, None] for name, values in block.items()}  # an axis for the probes
    probes = _probes(goal.half_duplex, region.chooses_decoders, region.relay_decodes)
    at_limits = probes._replace(
        sent_by_users=fields["p_user_max"], sent_by_relay=fields["p_relay_max"]
    )
    parts, of_circuits = power_drawn(fields, at_limits)
    of_circuits = np.broadcast_to(of_circuits / unit[:, None], (size, 8))
    of_circuits = of_circuits.reshape(size, 2, 4)  # by phase and silent user

    of_point = np.zeros((size, POINT))
    of_point[:, :RELAY] = parts["users"].users[:, 0] / unit[:, None]
    of_point[:, RELAY] = parts["relay"].relay[:, 0] / unit
    of_point[:, [ONE, DOWNLINK_TIME]] = of_circuits[..., 0] if goal.objective == "gee" else 1
    decoders, of_silence = parts["decoder"], np.full(size, np.nan)
    if goal.may_be_silent:
        of_silence = block["p_silent"] / unit if goal.objective == "gee" else np.ones(size)
    return Prices(
        of_point,
        per_snd=decoders.users[:, 0, 0] / unit,
        per_decoded_nat=decoders.users[:, 0, 1] / unit / NATS_PER_BIT,
        per_nat_at_relay=decoders.relay[:, 0] / unit / NATS_PER_BIT,
        saved_when_silent=of_circuits[..., :1] - of_circuits[..., 1:],
        of_silence=of_silence,
    )


@cache
def _probes(half_duplex: bool, chooses_decoders: bool, relay_decodes: bool) -> Activity:
    """The power is linear in an activity, so a few of them give every price.

    In each of the two phases, first all users send, and then each in turn is silent. Meanwhile the
    first user chooses SND, and the second user and the relay decode one bit/s/Hz.
    """
    sends = np.tile(~np.eye(4, 3, k=-1, dtype=bool), (2, 1))
    uplink_share = np.repeat([1.0, 0.0], 4) if half_duplex else None
    return Activity.of_senders(sends, np.zeros(3), 0.0, uplink_share)._replace(
        chose_snd=np.array([chooses_decoders, 0.0, 0.0]),
        decoded_by_users=np.array([0.0, 1.0, 0.0]),
        decoded_by_relay=float(relay_decodes),
    )


def with_units(goal: Goal, block: Block, region: Region, best: Solution) -> dict[str, Any]:
    fields = {name: values[:, None] for name, values in block.items()}  # with an axis for the slots
    slots = _slots(goal, fields, region, best)
    share, snd = slots["share"], slots["uses_snd"]
    activity = activity_in(Slots(**slots), goal.region, goal.release_idle_receivers)
    drawn = slots["p_drawn"] = power_drawn(fields, activity).total

    # The minima and maxima only mend the last digit of an average.
    floors = np.where(best.found[:, None], block["min_rate"], 0)
    rates = floors if goal.has_traffic else np.maximum(_mean(share, slots["rates"]), floors)
    if goal.equal_rates:
        rates = rates.min(axis=1, keepdims=True).repeat(3, axis=1)
    users_on_air = relay_on_air = share
    if goal.half_duplex:
        users_on_air = share * slots["uplink_share"]
        relay_on_air = share * (1 - slots["uplink_share"])
    feasible = best.found | ~block["min_rate"].any(axis=1)
    p_drawn = np.where(feasible, _mean(share, drawn), block["p_circuit"])
    results = {"gee": rates.sum(axis=1) / p_drawn}
    upper_bound = best.bound * ((1 + ROUNDING_MARGIN) / NATS_PER_BIT)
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
    is_within_gap = upper_bound <= results[goal.objective] * (1 + goal.rtol)
    return results | {
        "p_user": np.minimum(_mean(users_on_air, slots["p_user"]), block["p_user_max"]),
        "p_relay": np.minimum(_mean(relay_on_air, slots["p_relay"]), block["p_relay_max"]),
        "rates": rates,
        "p_drawn": p_drawn,
        "upper_bound": upper_bound,
        "iterations": best.iterations,
        "converged": is_within_gap | best.at_rest,
        "feasible": feasible,
        **{f"slots.{name}": values for name, values in slots.items()},
    }


def _slots(goal: Goal, fields: Block, region: Region, best: Solution) -> dict[str, Any]:
    """The fields of `Slots`. All are silent in an unused slot, and where nothing was found."""
    share = np.where(best.found[:, None], best.share, np.arange(best.share.shape[1]) == 0)
    used = best.found[:, None] & (share > 0)
    z = np.where(used[..., None], best.z, 0)
    rates = np.where(used[..., None], best.rates / NATS_PER_BIT, 0)
    if not goal.time_sharing:  # for the last digit
        rates = np.maximum(rates, np.where(used[..., None], fields["min_rate"], 0))
    elif goal.has_traffic:  # no user sends more than it has
        rates *= share_needed(fields["min_rate"], _mean(share, rates)[:, None])
    elif goal.equal_rates:  # no user keeps more than the others have
        mean = _mean(share, rates)[:, None]
        rates *= mean.min(axis=-1, keepdims=True) / np.where(mean > 0, mean, 1)
    snd_by_mode = np.array([mode.snd for mode in region.with_silent_users.modes])
    slots = {
        "share": share,
        "p_user": z[..., :RELAY] * fields["p_user_max"],
        "p_relay": z[..., RELAY] * fields["p_relay_max"],
        "rates": rates,
        "uses_snd": snd_by_mode[np.where(used, best.mode, 0)],
        "quantization_noise": np.where(z[..., ADDED_NOISE] > 0, z[..., ADDED_NOISE], np.inf),
    }
    is_silent = used & (z[..., ONE] == 0)
    if goal.may_be_silent:
        slots["silent"] = is_silent
    if goal.half_duplex:
        downlink_time = np.where(z[..., DOWNLINK_TIME] > 0, z[..., DOWNLINK_TIME], 1)
        slots["uplink_share"] = 1 / (1 + downlink_time)
        slots["p_relay"] = z[..., RELAY] / downlink_time * fields["p_relay_max"]
        # While nobody sends, the relay stays in the phase that saves it more.
        stays_in_uplink = fields["p_saved_transmitter_relay"] >= fields["p_saved_receiver_relay"]
        slots["uplink_share"] = np.where(is_silent, stays_in_uplink, slots["uplink_share"])
    return slots


def share_needed(traffic: Floats, carried: Floats) -> Floats:
    """The factor that brings mean rates down to the traffic."""
    return np.minimum(traffic / np.where(carried > 0, carried, 1), 1)


def _mean(share: Floats, values: Floats) -> Floats:
    return (share * values if values.ndim == 2 else share[..., None] * values).sum(axis=1)


def _differing_by_user(block: Block) -> list[str]:
    per_user = {name: values for name, values in block.items() if values.ndim == 2}
    return [name for name, values in per_user.items() if (values != values[:, :1]).any()]


def _canonical_rotation(per_user: Floats) -> Integers:
    """Start the ring at the same user however it was numbered, so that the answer is the same."""
    keys = np.concatenate([np.roll(per_user, -shift, axis=2) for shift in range(3)])
    first = np.lexsort(keys[::-1], axis=-1)[:, :1]
    return (first + np.arange(3)) % 3


def _reorder(values: Any, order: Integers) -> Any:
    """As `np.take_along_axis` over the users, in a third of its time."""
    first_places = np.arange(0, values.size, 3).reshape(*values.shape[:-1], 1)
    return values.take(first_places + (order if values.ndim == 2 else order[:, None]))
