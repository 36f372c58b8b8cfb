"""A scheme of the tuned search as formulas, so that it can be printed and extended."""

from dataclasses import replace
from functools import lru_cache
from itertools import count

from mwrc.model.regions import AMPLIFIES, DECODES, QUANTIZES, USERS, Constraint, Mode, Region
from mwrc.model.schemes import Scheme
from mwrc.model.written import Formulas, WrittenPhase

RELAYS = {DECODES: "decodes", QUANTIZES: "quantizes", AMPLIFIES: "amplifies"}
_BY_SENDERS = {1: "one", 2: "two", 3: "three"}


def as_written(scheme: Scheme) -> Scheme:
    """For the general search. One that had a region keeps it."""
    if scheme.formulas:
        return scheme
    assert scheme.region is not None
    return replace(scheme, formulas=formulas_of(scheme.region))


@lru_cache(maxsize=64)
def formulas_of(region: Region) -> Formulas:
    """Its receivers are released, as the users of a written scheme take turns."""
    modes = sorted(
        region.with_silent_users.modes, key=lambda mode: (sum(mode.sends), sum(mode.snd))
    )
    phases: list[WrittenPhase] = []
    covered: set[object] = set()
    for mode in modes:
        if mode.turned(0) in covered:
            continue
        turns = {mode.turned(steps) for steps in USERS}
        has_k = region.treats_users_alike and len(turns) > 1
        covered |= turns if has_k else {mode.turned(0)}
        phases.append(_phase(region, mode, _free_name(region, mode, phases), has_k))
    return Formulas(RELAYS[region.relay], tuple(phases))


def _free_name(region: Region, mode: Mode, phases: list[WrittenPhase]) -> str:
    name = _BY_SENDERS[sum(mode.sends)]
    if region.chooses_decoders and any(mode.snd):
        name += f"_with_{sum(mode.snd)}_snd"
    names = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(own for own in names if own not in {phase.name for phase in phases})


def _phase(region: Region, mode: Mode, name: str, has_k: bool) -> WrittenPhase:
    senders = [k for k in USERS if mode.sends[k]]
    first = next((k for k in senders if not mode.sends[k - 1]), 0) if has_k else 0
    senders.sort(key=lambda user: (user - first) % 3)
    constraints = list(mode.constraints)
    # Where all users are alike, one constraint with k stands for three.
    is_alike = mode.turned(0) == mode.turned(1)
    if is_alike:
        constraints = [
            each
            for at, each in enumerate(constraints)
            if not {each.turned(1), each.turned(2)} & {*constraints[:at]}
        ]

    def index(user: int, with_k: bool = has_k or is_alike) -> str:
        return ("k", "k+1", "k+2")[(user - first) % 3] if with_k else str(user + 1)

    def added(symbol: str, users: tuple[int, ...] | list[int]) -> str:
        in_order = sorted(users, key=lambda user: (user - first) % 3)
        return " + ".join(f"{symbol}[{index(user)}]" for user in in_order)

    def capacity(each: Constraint) -> str:
        signal = added("x", each.users)
        factor = f"({signal})" if len(each.users) > 1 else signal
        downlinks = [f"y[{index(user)}]" for user in each.receivers if mode.sends[user - 1]]
        downlink = f"max({', '.join(downlinks)})" if len(downlinks) > 1 else "".join(downlinks)
        if region.relay == AMPLIFIES:
            other = "" if each.interferer is None else f" + x[{index(each.interferer)}]"
            return f"C({factor} / (1 + heard/{downlink}{other}))"
        if region.relay == QUANTIZES:
            if each.receivers:
                return f"t_down*C({downlink}) + t_up*log2(1 - kept)"
            return f"t_up*C(kept*{factor})"
        return f"t_down*C({downlink})" if each.receivers else f"t_up*C({signal})"

    listeners = [(user + 1) % 3 for user in senders]
    return WrittenPhase(
        name,
        send=tuple(index(user, has_k) for user in senders),
        listen=tuple(index(user, has_k) for user in (listeners if has_k else sorted(listeners))),
        constraints=tuple(f"{added('R', each.users)} <= {capacity(each)}" for each in constraints),
        # Quantising keeps the share 1/(1 + Q) of each SINR.
        choose=(("kept", 0.0, 1.0),) if region.relay == QUANTIZES else (),
        where=(("heard", f"1 + {added('x', senders)}"),) if region.relay == AMPLIFIES else (),
        more_decoders=sum(mode.snd) if region.chooses_decoders else 0,
    )
