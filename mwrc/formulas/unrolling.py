"""A scheme's phases and routes, with each k written out."""

import ast
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from graphlib import CycleError, TopologicalSorter
from itertools import product

from mwrc.formulas.algebra import Call, Sum, Symbol, alone, called, number, total
from mwrc.formulas.reading import DELIVERED, T_DOWN, T_UP, Scope, flows_in, user_in
from mwrc.formulas.syntax import SchemeError, Text
from mwrc.model.regions import USERS, PerUser
from mwrc.model.schemes import Lineup
from mwrc.model.written import Formulas, WrittenPhase

_MOST_PARTS = 16  # into which a minimum is split


@dataclass(frozen=True)
class Limit:
    """One constraint, for one k."""

    flows: dict[str, float]  # the factor of each
    capacity: Sum  # in bit/s/Hz


@dataclass(frozen=True, eq=False)
class Phase:
    name: str  # with its k, such as alone[2]
    place: str  # of its keys
    sends: PerUser
    listens: PerUser
    limits: tuple[Limit, ...]
    chosen: tuple[Symbol, ...]  # those that its formulas use
    more_decoders: float

    @property
    def has_both_hops(self) -> bool:
        return any(self.sends) and any(self.listens)

    @cached_property
    def splits_time(self) -> bool:
        """Whether it optimises the shares of its hops in half duplex."""
        return any(limit.capacity.symbols & {T_UP, T_DOWN} for limit in self.limits)

    @cached_property
    def flows(self) -> list[str]:
        return list(dict.fromkeys(flow for limit in self.limits for flow in limit.flows))

    def symbols_on(self, flow: str) -> list[frozenset[Symbol]]:
        """Those of each constraint on that flow."""
        return [limit.capacity.symbols for limit in self.limits if flow in limit.flows]


@dataclass(frozen=True)
class Route:
    name: str  # with its k
    text: Text
    takes: dict[str, float]
    gives: dict[str, float]


@dataclass(frozen=True, eq=False)
class Unrolled:
    relay: str
    phases: tuple[Phase, ...]
    routes: tuple[Route, ...]  # each after those that give what it takes

    @cached_property
    def flows(self) -> list[str]:
        """The three messages come first."""
        of_phases = (flow for phase in self.phases for flow in phase.flows)
        of_routes = (flow for route in self.routes for flow in route.gives)
        return list(dict.fromkeys([*DELIVERED, *of_phases, *of_routes]))


@lru_cache(maxsize=64)
def unroll(formulas: Formulas) -> Unrolled:
    phases = tuple(phase for written in formulas.phases for phase in _phases_of(written))
    routes = [route for name, written in formulas.routes for route in _routes_of(name, written)]
    return Unrolled(formulas.relay, phases, _in_order(routes))


def route_names(schemes: Lineup) -> list[str]:
    """Those of all their routes, each once."""
    unrolled = (unroll(scheme.formulas) for scheme in schemes if scheme.formulas)
    return list(dict.fromkeys(route.name for scheme in unrolled for route in scheme.routes))


def _has_k(written: str) -> bool:
    return bool(re.search(r"\bk\b", written))


def _phases_of(written: WrittenPhase) -> list[Phase]:
    place = f"phases.{written.name}"
    have_k = {_has_k(user) for user in (*written.send, *written.listen)}
    if not have_k:
        raise SchemeError(place, "needs send, listen or both, such as send: [k].")
    if len(have_k) > 1:
        problem = "has both k and numbers in send and listen. Write all users with k, or none."
        raise SchemeError(place, problem)
    if True in have_k:
        return [_phase(written, f"{written.name}[{k + 1}]", [k]) for k in USERS]
    return [_phase(written, written.name, list(USERS))]


def _phase(written: WrittenPhase, name: str, ks: list[int]) -> Phase:
    place = f"phases.{written.name}"
    sends = _users(written.send, ks[0], f"{place}.send")
    listens = _users(written.listen, ks[0], f"{place}.listen")
    chosen = {}
    for variable, low, high in written.choose:
        for own in {variable.replace("[k]", f"[{k + 1}]") for k in USERS}:
            chosen[own] = Symbol(f"{name}.{own}", low, high)
    where = {own: Text(f"{place}.where.{own}", formula) for own, formula in written.where}

    limits: list[Limit] = []
    for k in ks:
        scope = Scope(k, sends, listens, chosen, where)
        for own in where:  # a fault in one that is not used is a fault too
            scope.named(own)
        for constraint in written.constraints:
            found = _limits(Text(f"{place}.constraints", constraint), scope)
            limits += [limit for limit in found if limit not in limits]
    used = frozenset().union(*(limit.capacity.symbols for limit in limits))
    in_use = tuple(symbol for _, symbol in sorted(chosen.items()) if symbol in used)
    return Phase(name, place, sends, listens, tuple(limits), in_use, written.more_decoders)


def _users(written: tuple[str, ...], k: int, place: str) -> PerUser:
    texts = [Text(place, user) for user in written]
    users = [user_in(text.tree(), k, text) for text in texts]
    if len(set(users)) < len(users):
        raise SchemeError(place, "names a user twice.")
    return tuple(user in users for user in USERS)


def _limits(text: Text, scope: Scope) -> list[Limit]:
    match text.tree():
        case ast.Compare(left, [ast.LtE()], [right]):
            flows = flows_in(left, scope.k, text)
            if taken := {flow.partition("[")[0] for flow in flows} & _names_of(scope):
                raise text.fault(f"{min(taken)} is no flow, as where or choose defines it.", left)
            parts = _parts(scope.meaning(right, text), of_minimum=True)
            return [Limit(flows, part) for part in parts]
        case ast.Compare(_, [ast.GtE() | ast.Gt()], _):
            raise text.fault(
                "needs its flows on the left of <=. No phase can use up a flow.",
                text.written.index(">"),
            )
    raise text.fault("needs one <=, with flows on its left, such as R[k] <= C(x[k]).")


def _names_of(scope: Scope) -> set[str]:
    return {name.partition("[")[0] for name in (*scope.where, *scope.chosen)}


def _parts(formula: Sum, of_minimum: bool) -> list[Sum]:
    """Formulas whose minimum it is, or else whose maximum. It looks into monotone parts."""
    by_term = []
    for factors, coefficient in formula.terms:
        by_factor = []
        for at, (factor, exponent) in enumerate(factors):
            others = (other for place, (other, _) in enumerate(factors) if place != at)
            is_monotone = all(other.range[0] >= 0 for other in others)
            is_monotone &= exponent == 1 or factor.range[0] >= 0
            rises = (coefficient > 0) == (exponent > 0)
            parts = _parts_of_factor(factor, of_minimum == rises) if is_monotone else []
            # A part must keep the sign on which its power, or another factor's split, relies.
            if factor.range[0] >= 0 and not all(part.is_never_negative for part in parts):
                parts = []
            if exponent < 0 and not all(part.terms for part in parts):
                parts = []
            by_factor.append([part**exponent for part in parts or [alone(factor)]])
        terms = [number(coefficient)]
        for parts in by_factor:
            terms = [term * part for term in terms for part in parts]
            if len(terms) > _MOST_PARTS:
                return [formula]
        by_term.append(terms)
    count = 1
    for terms in by_term:
        count *= len(terms)
    if not 1 < count <= _MOST_PARTS:
        return [formula]
    return [total(terms) for terms in product(*by_term)]


def _parts_of_factor(factor: Symbol | Call | Sum, of_minimum: bool) -> list[Sum]:
    if isinstance(factor, Symbol):
        return []
    if isinstance(factor, Sum):
        return _parts(factor, of_minimum)
    if factor.function == "max":
        parts = [part for each in factor.arguments for part in _parts(each, of_minimum=False)]
        return [] if of_minimum else parts
    parts, least = _parts(factor.arguments[0], of_minimum), -1 if factor.function == "log1p" else 0
    if not all(part.range[0] >= least and part.range[1] > least for part in parts):
        return []
    return [called(factor.function, [part]) for part in parts]


def _routes_of(name: str, written: str) -> list[Route]:
    text = Text(f"routes.{name}", written)
    left, arrow, right = written.partition("->")
    if not arrow or "->" in right:
        raise text.fault("needs one ->, as in up[k] + down[k] -> R[k].")
    if not left.strip():
        raise text.fault("makes bits from nothing. Put the flows that it takes on its left.", 0)
    match text.tree(f"{left}<={right}"):
        case ast.Compare(takes, [ast.LtE()], [gives]):
            names = {k: f"{name}[{k + 1}]" for k in USERS} if _has_k(written) else {0: name}
            return [
                Route(own, text, flows_in(takes, k, text), flows_in(gives, k, text))
                for k, own in names.items()
            ]
    raise text.fault("needs a sum of flows on each side of ->.")


def _in_order(routes: list[Route]) -> tuple[Route, ...]:
    givers = {
        at: [place for place, other in enumerate(routes) if other.gives.keys() & route.takes]
        for at, route in enumerate(routes)
    }
    try:
        return tuple(routes[at] for at in TopologicalSorter(givers).static_order())
    except CycleError as error:
        circle = [routes[at] for at in error.args[1]]
        way = " → ".join(route.name for route in circle)
        raise circle[0].text.fault(
            f"takes what it gives ({way}), so it could make bits from nothing."
        ) from None
