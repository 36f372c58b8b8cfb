"""What a scheme must be to describe a relay: above all, every bit crosses both hops."""

from mwrc.formulas.algebra import Symbol
from mwrc.formulas.reading import DELIVERED, T_DOWN, T_UP, X, Y
from mwrc.formulas.syntax import SchemeError
from mwrc.formulas.unrolling import Phase, Unrolled
from mwrc.model.regions import USERS
from mwrc.user_input import did_you_mean

# With each k written out. The compiled search has room for these.
MAX_PHASES, MAX_FLOWS, MAX_ROUTES = 40, 40, 40
MAX_LIMITS, MAX_CHOSEN = 24, 4  # of one phase


def check(scheme: Unrolled) -> None:
    _check_size("phases", len(scheme.phases), MAX_PHASES, "phases")
    _check_size("phases", len(scheme.flows), MAX_FLOWS, "flows")
    _check_size("routes", len(scheme.routes), MAX_ROUTES, "routes")
    for phase in scheme.phases:
        _check_phase(phase, scheme.relay)
    made = {flow for phase in scheme.phases for flow in phase.flows}
    made |= {flow for route in scheme.routes for flow in route.gives}
    for route in scheme.routes:
        for flow in route.takes:
            if flow in DELIVERED:
                raise route.text.fault(f"takes {flow}, which is already delivered.")
            if flow not in made:
                hint = did_you_mean(flow, sorted(made))
                raise route.text.fault(f"takes {flow}, which no phase or route gives.{hint}")
    if not made & {*DELIVERED}:
        raise SchemeError("phases", "deliver nothing. Some constraint or route must give R[k].")
    for k in USERS:
        _check_hop(scheme, DELIVERED[k], X[k], f"while user {k + 1} sends")
        receiver = (k + 1) % 3
        _check_hop(scheme, DELIVERED[k], Y[receiver], f"while user {receiver + 1} listens")


def unused_flows(scheme: Unrolled) -> list[str]:
    taken = {flow for route in scheme.routes for flow in route.takes}
    return [flow for flow in scheme.flows if flow not in taken and flow not in DELIVERED]


def _check_size(place: str, count: int, most: int, what: str) -> None:
    if count > most:
        raise SchemeError(
            place, f"has {count} {what} with each k written out; the maximum is {most}."
        )


def _check_phase(phase: Phase, relay: str) -> None:
    _check_size(phase.place, len(phase.limits), MAX_LIMITS, "constraints")
    _check_size(phase.place, len(phase.chosen), MAX_CHOSEN, "chosen variables")
    if relay == "amplifies" and not phase.has_both_hops:
        problem = "needs both send and listen, as a relay that amplifies passes on what it hears."
        raise SchemeError(phase.place, problem)
    have_a_share = (limit.capacity.symbols & {T_UP, T_DOWN} for limit in phase.limits)
    if phase.splits_time and not all(have_a_share):
        problem = "names t_up or t_down in some constraints only. Give each one its share."
        raise SchemeError(phase.place, problem)


def _check_hop(scheme: Unrolled, message: str, sinr: Symbol, when: str) -> None:
    """For each flow in turn, one way to it that passes no constraint with `sinr`, if it has one."""
    ways: dict[str, list[str]] = {}
    for phase in scheme.phases:
        for flow in phase.flows:
            if not any(sinr in symbols for symbols in phase.symbols_on(flow)):
                ways.setdefault(flow, [f"phase {phase.name} carries {flow}"])
    for route in scheme.routes:
        if all(flow in ways for flow in route.takes):
            before = dict.fromkeys(step for flow in route.takes for step in ways[flow])
            for flow in route.gives:
                ways.setdefault(flow, [*before, f"route {route.name} gives {flow}"])
    if message in ways:
        raise SchemeError(
            "phases",
            f"a bit of {message} does not cross both hops. On this way, it passes no constraint "
            f"with {sinr} {when}:\n    " + "\n    ".join(ways[message]) + "\n"
            "Check the indices. If the hops are in different phases, give each its own flow, and "
            "join them by a route.",
        )
