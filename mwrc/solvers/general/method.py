"""The way from a block of an `AsymmetricNetwork` to the general search, and back."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mwrc.formulas.reading import GAP
from mwrc.formulas.slots import activity_of, slots_of
from mwrc.formulas.unrolling import Unrolled, unroll
from mwrc.model.activity import Activity
from mwrc.model.arrays import Floats, Numbers
from mwrc.model.network import AsymmetricNetwork
from mwrc.model.power import power_drawn, rolloffs
from mwrc.model.sinrs import Links
from mwrc.solvers.asymmetric.kernel.compiler import cached
from mwrc.solvers.asymmetric.kernel.records import dtype_of
from mwrc.solvers.asymmetric.method import Block, links_of
from mwrc.solvers.general.kernel import records, scheduling
from mwrc.solvers.general.plan import Plan, Radios, plan_of
from mwrc.solvers.general.schedules import decoders_in, results_of
from mwrc.solvers.methods import Goal

_MOST_OPEN_BOXES = 200_000
_FIRST_SHARE = 0.1  # of the circuit power, that each node spends at the first point tried
_PROGRESS, _SCHEDULE = dtype_of(records.Progress), dtype_of(records.Schedule)
_MIX, _SCRATCH = dtype_of(records.Mix), dtype_of(records.Scratch)
_find_schedule = cached(scheduling.find_schedule)


@dataclass(frozen=True)
class GeneralMethod:
    block_size: int = 64

    def solve_block(self, goal: Goal, block: Block) -> dict[str, Any]:
        assert goal.scheme.formulas is not None
        scheme, links = unroll(goal.scheme.formulas), links_of(goal, block)
        floors = block["min_rate"]
        if goal.equal_rates:
            floors = floors.max(axis=1, keepdims=True).repeat(3, axis=1)
        schedules = np.zeros(len(floors), _SCHEDULE)
        schedules["flows"], schedules["floors"] = len(scheme.flows), floors
        schedules["equal_rates"], schedules["rtol"] = goal.equal_rates, goal.rtol
        schedules["has_traffic"] = goal.has_traffic
        schedules["max_boxes"] = min(goal.max_iterations, 2**62)

        # Ideal radios have simpler formulas, so each row gets the plan for its own.
        values, plans = _values(goal, block, scheme, links), []
        distort = (links.uplink_distortion + links.downlink_distortion).any(axis=1)
        hear_themselves = links.user_self_interference.any(axis=1) | (
            links.relay_self_interference > 0
        )
        roll_off = np.any(rolloffs(block), axis=0) & (goal.objective == "gee")
        kinds = np.column_stack([distort, hear_themselves & (not goal.half_duplex), roll_off])
        for kind in sorted(set(map(tuple, kinds.tolist()))):
            plan = plan_of(scheme, Radios(goal.half_duplex, *kind))
            rows = np.flatnonzero((kinds == kind).all(axis=1))
            _solve(goal, plan, plan.constants.rows(values, len(floors)), schedules, rows)
            plans.append((plan, rows))
        return results_of(goal, block, scheme, plans, schedules, links)


METHOD = GeneralMethod()


def _solve(goal: Goal, plan: Plan, numbers: Floats, schedules: Any, rows: Any) -> None:
    # Copies, as the kernel writes each instance's exponents and costs into them.
    pieces = plan.piece_records.view(np.uint8).copy().view(plan.piece_records.dtype)
    slots = plan.slot_records[: None if goal.has_traffic else -1].copy()
    known = np.zeros(len(plan.pieces), _PROGRESS)
    mix, scratch = np.zeros(1, _MIX), np.zeros(1, _SCRATCH)
    pool = np.empty((_MOST_OPEN_BOXES, 2, records.VARIABLES))
    for row in rows:  # one at a time, so that Ctrl-C need not wait for the block
        problem = pieces, known, slots, plan.route_records, numbers[row]
        _find_schedule(*problem, schedules[row : row + 1], mix, scratch, pool)


def _values(goal: Goal, block: Block, scheme: Unrolled, links: Links) -> dict[str, Numbers]:
    """Each number that a plan is `given`. Costs are in units of the circuit power."""
    of_users, of_relay = rolloffs(block)
    by_node = {
        "exponent": 1 - np.column_stack([of_users, of_users, of_users, of_relay]),
        "uplink": links.uplink * (1 - links.uplink_distortion),
        "downlink": links.downlink * (1 - links.downlink_distortion),
        "distorted_uplink": links.uplink * links.uplink_distortion,
        "distorted_downlink": links.downlink * links.downlink_distortion,
        "own_signal": np.column_stack(
            [links.user_self_interference, links.relay_self_interference]
        ),
        "knee": 1 / np.maximum(np.column_stack([links.uplink, links.downlink.max(axis=1)]), 1),
    }
    values = _costs(goal, block, scheme)
    by_node["price"] = values.pop("price")
    by_node["start"] = _FIRST_SHARE / np.maximum(by_node["price"], _FIRST_SHARE)
    for name, columns in by_node.items():
        values |= {f"{name}{node}": column for node, column in enumerate(columns.T)}
    return values | {GAP.key: links.snr_gap}


def _costs(goal: Goal, block: Block, scheme: Unrolled) -> dict[str, Numbers]:
    """The sum rate is the GEE of a network in which only time has a price."""
    slots, is_gee = slots_of(scheme, goal.half_duplex), goal.objective == "gee"
    per_watt = is_gee / block["p_circuit"]
    fields = {name: values[:, None, None] for name, values in block.items()}

    # Each slot without a transmit power: while only its uplink runs, and while its downlink does.
    shares = np.array([[1.0], [0.0]]) if goal.half_duplex else None
    which = np.tile(np.arange(len(slots)), (2, 1))
    silent = np.zeros(3), np.zeros(())
    activity = activity_of(slots, which, fields, silent, shares, goal.scheme)
    drawn = power_drawn(fields, activity).total * per_watt[:, None, None] + (not is_gee)
    costs = {"silent_cost": block["p_silent"] * per_watt if goal.has_traffic else np.nan}
    for at, slot in enumerate(slots):
        phase, (in_uplink, in_downlink) = slot.phases[0], drawn[:, :, at].T
        least = (in_uplink + in_downlink) / 2
        if not phase.has_both_hops:
            least = in_uplink if any(phase.sends) else in_downlink
        elif phase.splits_time:
            least = np.minimum(in_uplink, in_downlink)
            costs[f"uplink_cost{phase.name}"] = in_uplink - least
            costs[f"downlink_cost{phase.name}"] = in_downlink - least
        if np.any(least <= 0):  # a bound divides by it
            raise ValueError(f"the p_saved_… fields leave no circuit power in the slot {slot.name}")
        costs[f"slot_cost{at}"] = least

    # Each node at its limit, and decoding one bit/s/Hz.
    at_limits = Activity.of_senders(
        np.ones(3, dtype=bool), block["p_user_max"], block["p_relay_max"], None
    )
    parts = power_drawn(
        block, at_limits._replace(decoded_by_users=np.ones(3), decoded_by_relay=1.0)
    ).parts
    amplifiers = np.column_stack([parts["users"].users, parts["relay"].relay])
    per_bit = np.column_stack(parts["decoder"]) * per_watt[:, None]
    for phase in scheme.phases:
        for flow in phase.flows:
            decoders = decoders_in(goal, scheme, phase, flow)
            costs[f"flow_price{phase.name}.{flow}"] = per_bit[:, decoders].sum(axis=1)
    return costs | {"price": amplifiers * per_watt[:, None]}


def precompile() -> None:
    from mwrc.solvers.maximize import maximize_gee

    maximize_gee(
        AsymmetricNetwork(uplink_gain=1, downlink_gain=1, p_user_max=1, p_relay_max=1), "xor"
    )
