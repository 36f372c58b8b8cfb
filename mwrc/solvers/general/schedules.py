"""The kernel's schedules, with their units."""

from typing import Any

import numpy as np

from mwrc.formulas.bound import DECODED
from mwrc.formulas.reading import DELIVERED
from mwrc.formulas.slots import activity_of, asleep_where, decoders_of, slots_of
from mwrc.formulas.unrolling import Phase, Unrolled
from mwrc.model.activity import Activity
from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.power import power_drawn
from mwrc.model.regions import NEXT, PREVIOUS
from mwrc.model.sinrs import Links
from mwrc.solvers.asymmetric.method import Block, share_needed
from mwrc.solvers.asymmetric.problem import ROUNDING_MARGIN
from mwrc.solvers.general.kernel.records import NONE
from mwrc.solvers.general.plan import POWERS, UPLINK_SHARE, Plan
from mwrc.solvers.methods import Goal

_BEYOND_ROUNDING = 1 + 1e-6


def decoders_in(goal: Goal, scheme: Unrolled, phase: Phase, flow: str) -> list[bool]:
    """A bound pays only for what every scheme decodes: each message, once, at its user."""
    if goal.scheme.is_bound and flow in DELIVERED:
        return [node == NEXT[DELIVERED.index(flow)] for node in range(4)]
    if goal.scheme.is_bound and not flow.startswith(DECODED):
        return [False] * 4
    return decoders_of(phase, flow, scheme.relay)


def results_of(
    goal: Goal,
    block: Block,
    scheme: Unrolled,
    plans: list[tuple[Plan, Integers]],
    schedules: Any,
    links: Links,
) -> dict[str, Any]:
    """The fields of the result. `plans` has the rows that were solved by each."""
    written = slots_of(scheme, goal.half_duplex)
    size = len(scheme.flows) + 4  # the unknowns of the programme that mixes them
    feasible = schedules["found"] | ~block["min_rate"].any(axis=1)
    used = np.arange(size) < schedules["count"][:, None]
    is_silent = used & (schedules["columns"]["slot"][:, :size] == len(written))
    which = np.where(used & ~is_silent, schedules["columns"]["slot"][:, :size], 0)
    share = np.where(used, schedules["share"][:, :size], 0.0)
    share[~used[:, 0], 0] = 1.0  # where nothing was found, all are silent
    values, delivered, decoded = _in_slots(goal, scheme, plans, schedules, used)

    fields = {name: own[:, None] for name, own in block.items()}
    sent = np.nan_to_num(np.stack([values[symbol.key] for symbol in POWERS], axis=-1))
    p_user, p_relay = sent[..., :3] * fields["p_user_max"], sent[..., 3] * fields["p_relay_max"]
    slots = {"share": share, "p_user": p_user, "p_relay": p_relay, "rates": delivered}
    if goal.has_traffic:  # no user sends more than it has
        carried = np.sum(share[..., None] * delivered, axis=1, keepdims=True)
        slots |= {
            "silent": is_silent,
            "rates": delivered * share_needed(fields["min_rate"], carried),
        }
    if goal.half_duplex:
        phases = [slot.phases[0] for slot in written]
        fixed = np.array([0.5 if own.has_both_hops else float(any(own.sends)) for own in phases])
        chosen = values[UPLINK_SHARE.key]
        slots["uplink_share"] = np.where(np.isnan(chosen), fixed[which], chosen)
    powers, uplink_share = (p_user, p_relay), slots.get("uplink_share")
    activity = activity_of(written, which, fields, powers, uplink_share, goal.scheme)
    activity = asleep_where(activity, slots.get("silent"))._replace(
        decoded_by_users=decoded[..., :3], decoded_by_relay=decoded[..., 3]
    )
    drawn = np.where(used, power_drawn(fields, activity).total, fields["p_circuit"])
    names = np.where(used & ~is_silent, np.array([slot.name for slot in written])[which], "")
    slots |= {"p_drawn": drawn, "phase": names, "decoded": decoded}

    rates = block["min_rate"] if goal.has_traffic else schedules["rates"]
    rates = np.where(schedules["found"][:, None], rates, 0.0)
    p_drawn = np.sum(share * drawn, axis=1)
    results = {"gee": rates.sum(axis=1) / p_drawn}
    upper_bound = schedules["bound"] * (1 + ROUNDING_MARGIN)
    if goal.objective == "gee":
        upper_bound = upper_bound / block["p_circuit"]
    else:
        results["sum_rate"] = rates.sum(axis=1)
    on_air = np.sum(share[..., None] * activity.sent_by_users, axis=1)
    for at, route in enumerate(scheme.routes):
        results[f"routes.{route.name}"] = schedules["route_rate"][:, at].copy()
    for symbol in (symbol for phase in scheme.phases for symbol in phase.chosen):
        results[f"chosen.{symbol.key}"] = values[symbol.key]
    return results | {
        "p_user": np.minimum(on_air, block["p_user_max"]),
        "p_relay": np.minimum(np.sum(share * activity.sent_by_relay, axis=1), block["p_relay_max"]),
        "rates": rates,
        "p_drawn": p_drawn,
        "upper_bound": upper_bound,
        "iterations": schedules["boxes"].copy(),
        "converged": upper_bound <= results[goal.objective] * (1 + goal.rtol),
        "feasible": feasible,
        "beats_cut_set": _beats_cut_set(rates, share, sent, activity, links),
        **{f"slots.{name}": own for name, own in slots.items()},
    }


def _in_slots(
    goal: Goal, scheme: Unrolled, plans: list[tuple[Plan, Integers]], schedules: Any, used: Flags
) -> tuple[dict[str, Floats], Floats, Floats]:
    """By instance and slot: each variable or NaN, the messages delivered, and what nodes decode."""
    symbols = [*POWERS, UPLINK_SHARE, *(own for phase in scheme.phases for own in phase.chosen)]
    values = {symbol.key: np.full(used.shape, np.nan) for symbol in symbols}
    delivered, decoded = np.zeros((*used.shape, 3)), np.zeros((*used.shape, 4))
    for plan, rows in plans:
        row, slot = np.nonzero(used[rows])
        row = rows[row]
        columns = schedules["columns"][row, slot]
        pieces = plan.slot_records["pieces"][columns["slot"]]
        for at in np.unique(pieces[pieces != NONE]):
            piece, (column, part) = plan.pieces[at], np.nonzero(pieces == at)
            points, place = columns["points"][column, part], (row[column], slot[column])
            for j, symbol in enumerate(piece.variables):
                values[symbol.key][place] = points["z"][:, j]
            for j, (phase, flow) in enumerate(piece.flows):
                rate = points["flows"][:, j, None]
                decoded[place] += rate * decoders_in(goal, scheme, phase, flow)
                delivered[place] += rate * (np.arange(3) == scheme.flows.index(flow))
    return values, delivered, decoded


def _beats_cut_set(
    rates: Floats, share: Floats, sent: Floats, activity: Activity, links: Links
) -> Flags:
    """Whether the rates pass what ideal codes could carry over the schedule's own hops."""

    def mean(time: Floats, snr: Floats) -> Floats:
        return np.sum(share[..., None] * time * np.log1p(snr), axis=1) / np.log(2)

    up = mean(activity.user_transmitters, links.uplink[:, None] * sent[..., :3])
    heard = links.downlink[:, None] * sent[..., 3:] * (activity.user_receivers > 0)
    down_time = activity.relay_transmitter[..., None]
    to_one = mean(down_time, heard[..., NEXT])
    to_two = mean(down_time, np.maximum(heard[..., NEXT], heard[..., PREVIOUS]))
    is_too_fast = rates > np.minimum(up, to_one) * _BEYOND_ROUNDING
    is_too_fast |= rates + rates[:, NEXT] > to_two * _BEYOND_ROUNDING
    return np.logical_or.reduce(is_too_fast, axis=1)
