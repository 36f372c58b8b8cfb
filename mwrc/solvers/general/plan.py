"""A scheme's slots and their pieces, as the kernel takes them, for one kind of radio.

A *piece* is one phase, or two that disturb each other. Its variables are the shares of their limits
at which its nodes send, and what its phases choose.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from mwrc.formulas.algebra import Sum, Symbol, alone, number, substituted, total
from mwrc.formulas.reading import T_DOWN, T_UP, X, Y
from mwrc.formulas.slots import slots_of
from mwrc.formulas.syntax import SchemeError
from mwrc.formulas.unrolling import Phase, Unrolled
from mwrc.model.regions import USERS
from mwrc.solvers.asymmetric.kernel.records import dtype_of
from mwrc.solvers.general.kernel import records
from mwrc.solvers.general.tape import Constants, Tape

POWERS = (*(Symbol(f"p_user[{k + 1}]", high=1.0) for k in USERS), Symbol("p_relay", high=1.0))
UPLINK_SHARE = Symbol("uplink_share", high=1.0)
_RELAY = 3


class Radios(NamedTuple):
    half_duplex: bool
    distort: bool
    hear_themselves: bool
    roll_off: bool


@dataclass(frozen=True)
class Piece:
    variables: list[Symbol]
    flows: list[tuple[Phase, str]]


@dataclass(frozen=True)
class Plan:
    pieces: list[Piece]
    constants: Constants
    # As records:
    piece_records: Any
    slot_records: Any  # the last is silence
    route_records: Any


def given(name: str, of: object = "") -> Sum:
    """A number of the instance, which `method` supplies under this key."""
    return alone(Symbol(f"{name}{of}"))


@lru_cache(maxsize=32)
def plan_of(scheme: Unrolled, radios: Radios) -> Plan:
    slots, constants = slots_of(scheme, radios.half_duplex), Constants()
    slot_records = np.zeros(len(slots) + 1, dtype_of(records.Slot))
    slot_records[-1] = (records.NONE,) * 2, constants.place_of(given("silent_cost")), 0.0
    groups: dict[tuple[Phase, ...], int] = {}
    for at, slot in enumerate(slots):
        own = [slot.phases] if radios.hear_themselves else [(phase,) for phase in slot.phases]
        places = [groups.setdefault(group, len(groups)) for group in own]
        slot_records[at]["pieces"] = (*places, records.NONE)[:2]
        slot_records[at]["cost_place"] = constants.place_of(given("slot_cost", at))

    piece_records = np.zeros(len(groups), dtype_of(records.Piece))
    pieces = [
        _write_piece(piece_records[at], group, scheme, radios, constants)
        for group, at in groups.items()
    ]
    route_records = np.zeros(len(scheme.routes), dtype_of(records.Route))
    for record, route in zip(route_records, scheme.routes, strict=True):
        for at, flow in enumerate(scheme.flows):
            record["change"][at] = route.gives.get(flow, 0) - route.takes.get(flow, 0)
    return Plan(pieces, constants, piece_records, slot_records, route_records)


def _write_piece(
    record: Any, phases: tuple[Phase, ...], scheme: Unrolled, radios: Radios, constants: Constants
) -> Piece:
    nodes = [k for k in USERS if any(phase.sends[k] for phase in phases)]
    nodes += [_RELAY] if any(any(phase.listens) for phase in phases) else []
    variables = [POWERS[node] for node in nodes]
    variables += [symbol for phase in phases for symbol in phase.chosen]

    # The shares of the slot for which the users and the relay send.
    up = down = scale = number(1)
    cost = number(0)
    if radios.half_duplex and phases[0].splits_time:
        variables.append(UPLINK_SHARE)
        up, down = alone(UPLINK_SHARE), number(1) - alone(UPLINK_SHARE)
        cost = up * given("uplink_cost", phases[0].name) + down * given(
            "downlink_cost", phases[0].name
        )
    elif radios.half_duplex and phases[0].has_both_hops:
        up = down = scale = number(0.5)
    tape = Tape(variables, constants)
    for node in nodes:
        drawn = POWERS[node]  # by its amplifier, as a share of that at the limit
        if radios.roll_off:
            drawn = Symbol(f"amplifier{node}", high=1.0)
            tape.define_power(drawn, POWERS[node], given("exponent", node))
        cost += (down if node == _RELAY else up) * given("price", node) * alone(drawn)
    meanings = _sinrs(tuple(nodes), radios) | {T_UP: up, T_DOWN: down}

    flows = [(own, flow) for own in phases for flow in own.flows]
    limits = [(phase, limit) for phase in phases for limit in phase.limits]
    capacities = (_in_variables(limit.capacity, meanings) * scale for _, limit in limits)
    outputs = list(map(tape.entry_of, capacities))
    record["cost_entry"] = cost_entry = tape.entry_of(cost)
    too_many = len(tape.operations) > records.ENTRIES or len(tape.terms) > records.TERMS
    if too_many or len(flows) > records.FLOWS:
        names = " beside ".join(phase.name for phase in phases)
        raise SchemeError(
            phases[0].place,
            f"{names} is too large. The maxima are {records.ENTRIES} operations and "
            f"{records.FLOWS} flows in one slot.",
        )

    def fill(field: str, values: list[Any]) -> int:
        record[field][: len(values)] = values
        return len(values)

    record["variables"] = fill("low", [symbol.low for symbol in variables])
    fill("high", [symbol.high for symbol in variables])
    record["powers"] = fill("knee_place", [constants.place_of(given("knee", at)) for at in nodes])
    fill("start_place", [constants.place_of(given("start", node)) for node in nodes])
    has_planes = tape.with_planes([*outputs, cost_entry])
    record["length"] = fill(
        "tape", [(*own, has_planes[at]) for at, own in enumerate(tape.operations)]
    )
    record["terms"] = fill("term_entry", [entry for entry, _ in tape.terms])
    fill("term_place", [place for _, place in tape.terms])
    record["limits"] = fill("limit_entry", outputs)
    record["flows"] = fill("flow", [scheme.flows.index(flow) for _, flow in flows])
    prices = [given("flow_price", f"{phase.name}.{flow}") for phase, flow in flows]
    fill("flow_price_place", list(map(constants.place_of, prices)))
    for row, (phase, limit) in enumerate(limits):
        for flow, factor in limit.flows.items():
            record["factor"][row, flows.index((phase, flow))] = factor
    return Piece(variables, flows)


def _in_variables(capacity: Sum, meanings: dict[Symbol, Sum]) -> Sum:
    return _substituted(
        capacity, frozenset((own, meanings[own]) for own in capacity.symbols & meanings.keys())
    )


@lru_cache(maxsize=4096)  # many slots share a phase
def _substituted(capacity: Sum, meanings: frozenset[tuple[Symbol, Sum]]) -> Sum:
    return substituted(capacity, dict(meanings))


@cache
def _sinrs(nodes: tuple[int, ...], radios: Radios) -> dict[Symbol, Sum]:
    """x and y, while these nodes send. `mwrc.model.sinrs` has the same model."""
    sent = [alone(POWERS[node]) if node in nodes else number(0) for node in range(4)]
    at_relay, at_users = number(1), [number(1)] * 3
    if radios.distort:
        at_relay += total(given("distorted_uplink", k) * sent[k] for k in USERS)
        at_users = [at_users[k] + given("distorted_downlink", k) * sent[_RELAY] for k in USERS]
    if radios.hear_themselves:
        at_relay += given("own_signal", _RELAY) * sent[_RELAY]
        at_users = [at_users[k] + given("own_signal", k) * sent[k] for k in USERS]
    x = {X[k]: given("uplink", k) * sent[k] / at_relay for k in USERS}
    return x | {Y[k]: given("downlink", k) * sent[_RELAY] / at_users[k] for k in USERS}
