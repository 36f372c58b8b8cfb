"""The slots that a written scheme can run, and what its nodes do in them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from mwrc.formulas.reading import Y
from mwrc.formulas.unrolling import Phase, Unrolled
from mwrc.model.activity import Activity
from mwrc.model.arrays import Flags, Floats, Integers, Numbers
from mwrc.model.regions import USERS
from mwrc.model.schemes import Scheme


@dataclass(frozen=True)
class WrittenSlot:
    """One phase. In full duplex, it may be one that only sends beside one that only listens."""

    phases: tuple[Phase, ...]

    @property
    def name(self) -> str:
        return " + ".join(phase.name for phase in self.phases)

    @property
    def sends(self) -> list[bool]:
        return [any(phase.sends[k] for phase in self.phases) for k in USERS]

    @property
    def listens(self) -> list[bool]:
        return [any(phase.listens[k] for phase in self.phases) for k in USERS]

    @property
    def more_decoders(self) -> float:
        return sum(phase.more_decoders for phase in self.phases)


@lru_cache(maxsize=64)
def slots_of(scheme: Unrolled, half_duplex: bool) -> list[WrittenSlot]:
    slots = [WrittenSlot((phase,)) for phase in scheme.phases]
    if not half_duplex:
        only_send = [phase for phase in scheme.phases if not any(phase.listens)]
        only_listen = [phase for phase in scheme.phases if not any(phase.sends)]
        slots += map(WrittenSlot, product(only_send, only_listen))
    return slots


def decoders_of(phase: Phase, flow: str, relay: str) -> list[bool]:
    """Whether each user, and then the relay, decodes that flow of the phase."""
    on_it = phase.symbols_on(flow)
    by_users = [any(Y[k] in symbols for symbols in on_it) for k in USERS]
    has_uplink = any(phase.sends) and any(symbols.isdisjoint(Y) for symbols in on_it)
    return [*by_users, relay == "decodes" and has_uplink]


def asleep_where(activity: Activity, is_silent: Flags | None) -> Activity:
    """Silence runs no phase, so it has the activity of any slot that sends and decodes nothing."""
    if is_silent is None:
        return activity
    chose_snd = np.where(is_silent[..., None], 0.0, activity.chose_snd)
    return activity._replace(chose_snd=chose_snd, is_silent=is_silent)


def activity_of(
    slots: list[WrittenSlot],
    which: Integers,
    network: Mapping[str, Numbers],
    powers: tuple[Floats, Floats],
    uplink_share: Floats | None,
    scheme: Scheme,
) -> Activity:
    """In the slots at the places `which`. A chain is awake exactly while its phase needs it.

    The `powers` are the users' and the relay's while they send. Nothing is decoded yet.
    """
    sends = np.array([slot.sends for slot in slots])[which]
    listens = np.array([slot.listens for slot in slots])[which]
    more_decoders = np.array([slot.more_decoders for slot in slots])[which]
    busy = np.where(listens.any(axis=-1, keepdims=True), listens, sends)
    activity = Activity.of_nodes(sends, listens, *powers, uplink_share)
    if not scheme.region:  # in a region, the idle messages are those of the silent users
        idle = _idle_messages(sends, listens, network, scheme.is_bound)
        activity = activity._replace(idle_messages=idle)
    return activity._replace(chose_snd=busy * (more_decoders / busy.sum(axis=-1))[..., None])


def _idle_messages(
    sends: Floats, listens: Floats, network: Mapping[str, Numbers], is_bound: bool
) -> Floats:
    """The decoders of as many messages sleep as there are neither senders nor listeners for.

    Where the messages' decoders differ, each saves as little as the smallest. For a bound, the
    largest sleep.
    """
    count = 3 - np.maximum(sends.sum(axis=-1), listens.sum(axis=-1))[..., None]
    unheard = np.roll(1.0 - listens, -1, axis=-1)  # user k sends to k + 1
    evenly = unheard * count / np.maximum(unheard.sum(axis=-1, keepdims=True), 1)
    with_chains, ones = network["p_saved_when_silent"] * np.ones(3), np.ones(3)
    receivers = np.roll(network["p_saved_receiver_user"] * ones, -1, axis=-1)
    decoders = with_chains - network["p_saved_transmitter_user"] - receivers
    rank = np.argsort(np.argsort(decoders, axis=-1), axis=-1)
    unequal = 1.0 * (rank >= 3 - count) if is_bound else count * (rank == 0)
    are_alike = np.ptp(decoders, axis=-1, keepdims=True) == 0
    return np.where(are_alike, evenly, unequal)
