"""The rate regions of the asymmetric network (Section V), as data.

Users are numbered 0, 1, 2 here. User k sends to q(k), who is disturbed by l(k). Every limit of
every region has the form

    sum of some rates <= log(1 + signal/noise),

where signal and noise are affine in the point z = (u0, u1, u2, p, v, 1). The u and p are the
users' and the relay's powers as shares of their limits. v is the noise that the relay adds:
(1 + sum of the uplink SNRs)/p if it amplifies, the quantisation noise Q if it quantises. A
quantising relay takes the quantisation loss log(1 + 1/Q) off each downlink limit. Rates are in
nat/s/Hz.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers

USERS = range(3)
RELAY, ADDED_NOISE, ONE, POINT = 3, 4, 5, 6  # places in z, and its length
SUBSETS = 7  # of the users, without the empty one
DECODES, AMPLIFIES, QUANTIZES = range(3)


@dataclass(frozen=True)
class Limit:
    users: tuple[int, ...]  # whose rates add up
    receivers: tuple[int, ...] = ()  # the strongest of these downlinks counts; none: the uplink
    interferer: int | None = None
    snd: bool | None = None  # the limit holds only if its receivers decode by SND, or only if not

    @property
    def decodes_two(self) -> bool:
        """Whether one receiver decodes another message beside its own, that of `users[0]`."""
        return len(self.receivers) == 1 and len(self.users) == 2

    @property
    def subset(self) -> int:
        """0 to 2: that user alone. 3 to 5: the pair without user subset − 3. 6: all three."""
        return (self.users[0], 6 - sum(self.users), 6)[len(self.users) - 1]


class Branch(NamedTuple):
    """One of the parts whose union is a region."""

    snd: tuple[bool, ...] = (False,) * 3  # which receivers decode by SND
    sends: tuple[bool, ...] = (True,) * 3  # the others are silent, and their receivers released

    def holds(self, limit: Limit) -> bool:
        if limit.decodes_two and not self.sends[limit.users[0]]:
            return False
        return limit.snd is None or all(self.snd[k] == limit.snd for k in limit.receivers)


@dataclass(frozen=True)
class Region:
    relay: int
    limits: tuple[Limit, ...]
    branches: tuple[Branch, ...] = (Branch(),)
    implied: tuple[Limit, ...] = ()  # these follow from the limits, and only help a search
    equal_rates: bool = False
    shares_time: bool = False  # then floors and equal rates hold only for the averages
    relay_decodes: bool = False
    always_takes_turns: bool = False

    @property
    def chooses_decoders(self) -> bool:
        return len({branch.snd for branch in self.branches}) > 1

    def with_silent_users(self) -> "Region":
        """The union over the sets of senders. SND is a choice only where two messages arrive."""
        if not all(all(branch.sends) for branch in self.branches):
            return self
        fewer = (
            Branch(snd, sends)
            for sends in _ALL_OR_SOME[1:-1]
            for snd, _ in self.branches
            if not self.chooses_decoders
            or all(sends[k] and sends[other] for k, q, other in _ROLES if snd[q])
        )
        return replace(self, branches=(*self.branches, *fewer))

    def decoders(self, snd: Flags, listens: Flags) -> Integers:
        """How many decode each message. `listens`: each sender's receiver is not released."""
        both = listens & any(limit.decodes_two for limit in self.limits)
        if self.relay == AMPLIFIES:
            both &= np.roll(snd, -1, axis=-1)
        return 1 + self.relay_decodes + np.roll(both, -1, axis=-1)

    @cached_property
    def snd(self) -> Flags:
        return np.array([branch.snd for branch in self.branches])

    @cached_property
    def in_force(self) -> Flags:
        """For each branch, which limits hold."""
        return np.array([list(map(branch.holds, self.limits)) for branch in self.branches])

    @cached_property
    def summed(self) -> Flags:
        """For each limit, whose rates add up."""
        return np.array([[k in limit.users for k in USERS] for limit in self.limits])

    @cached_property
    def pays_for_quantizing(self) -> Flags:
        return np.array([self.relay == QUANTIZES and bool(lim.receivers) for lim in self.limits])

    def affine_forms(self, uplink_max: Floats, downlink_max: Floats) -> tuple[Floats, Floats]:
        """The coefficients of signal and noise, (batch, limit, 6), from the SNRs at full power."""
        signal, noise = np.zeros((2, len(uplink_max), len(self.limits), POINT))
        for row, limit in enumerate(self.limits):
            users = list(limit.users)
            downlink = downlink_max[:, list(limit.receivers)].max(axis=1, initial=0)
            if self.relay == AMPLIFIES:
                # Signal and noise times this factor stay finite on a dead downlink.
                passed = downlink / (1 + downlink)
                signal[:, row, users] = passed[:, None] * uplink_max[:, users]
                noise[:, row, ONE], noise[:, row, ADDED_NOISE] = passed, 1 / (1 + downlink)
                if limit.interferer is not None:
                    noise[:, row, limit.interferer] = passed * uplink_max[:, limit.interferer]
            elif limit.receivers:
                signal[:, row, RELAY], noise[:, row, ONE] = downlink, 1
            else:
                signal[:, row, users] = uplink_max[:, users]
                noise[:, row, ONE], noise[:, row, ADDED_NOISE] = 1, self.relay == QUANTIZES
        return signal, noise

    def best_rates(self, capacities: Floats) -> Floats:
        """The three rates with the highest sum, given each limit's right side on the last axis.

        The sum is the least of a few sums of the limits. Where several tuples reach it, each user
        gets the same share of the range that is open to it, so equal users get equal rates.
        """
        if self.equal_rates:
            return (capacities / self.summed.sum(axis=1)).min(axis=-1, keepdims=True).repeat(3, -1)
        tightest = np.full((SUBSETS, *capacities.shape[:-1]), np.inf)
        for row, limit in enumerate(self.limits):
            tightest[limit.subset] = np.minimum(tightest[limit.subset], capacities[..., row])
        alone, without, together = tightest[:3], tightest[3:6], tightest[6]
        most = np.minimum(alone, np.minimum(without[[1, 2, 0]], without[[2, 0, 1]]))
        total = np.minimum.reduce(
            [most.sum(axis=0), *(most + without), without.sum(axis=0) / 2, together]
        )
        least = np.clip(total - without, 0, most)
        room = (most - least).sum(axis=0)
        share = np.clip((total - least.sum(axis=0)) / np.where(room > 0, room, 1), 0, 1)
        return np.moveaxis(least + share * (most - least), 0, -1)


_ROLES = [(k, (k + 1) % 3, (k + 2) % 3) for k in USERS]  # k, q(k), l(k)
_SINGLES = tuple(Limit((k,)) for k in USERS)
_PAIRS = tuple(Limit((k, other)) for k, _, other in _ROLES)
_ONWARD = tuple(Limit((k,), (q,)) for k, q, _ in _ROLES)
_SIDE_INFORMATION = tuple(Limit((k, q), (q, other)) for k, q, other in _ROLES)
_BROADCAST = tuple(Limit((k, other), (q,)) for k, q, other in _ROLES)
_SND = tuple(
    Limit(users, (q,), snd=True) for k, q, other in _ROLES for users in ((k,), (k, other))
)  # (28)
_IAN = tuple(Limit((k,), (q,), interferer=other, snd=False) for k, q, other in _ROLES)  # (3)
# With one noise d for all, IAN's product of (d + x_k + x_l)/(d + x_l) is at most 1 + Σx/d.
_IAN_TOGETHER = (Limit((0, 1, 2), (0, 1, 2), snd=False),)
_ALL_OR_SOME = tuple(product((True, False), repeat=3))
_ONE_SENDER = tuple(Branch(sends=sends) for sends in _ALL_OR_SOME if sum(sends) == 1)
_ANY_DECODERS = tuple(map(Branch, _ALL_OR_SOME[::-1]))

CUT_SET = Region(DECODES, _SINGLES + _ONWARD + _SIDE_INFORMATION)
DECODE_AND_FORWARD = Region(
    DECODES, (*_SINGLES, *_PAIRS, Limit((0, 1, 2)), *_BROADCAST), relay_decodes=True
)
NOISY_NETWORK_CODING = Region(QUANTIZES, _SINGLES + _PAIRS + _BROADCAST)  # Lemma 5
AMPLIFY_WITH_SND = Region(AMPLIFIES, _SND, (Branch(snd=(True,) * 3),))
AMPLIFY_WITH_IAN = Region(AMPLIFIES, _IAN, implied=_IAN_TOGETHER)
AMPLIFY_WITH_EITHER = Region(AMPLIFIES, _SND + _IAN, _ANY_DECODERS, _IAN_TOGETHER)
ONE_AT_A_TIME = Region(
    DECODES, _SINGLES + _ONWARD, _ONE_SENDER, relay_decodes=True, always_takes_turns=True
)


def with_options(
    region: Region, equal_rates: bool, release_idle_receivers: bool, time_sharing: bool
) -> Region:
    region = replace(region, equal_rates=equal_rates, shares_time=time_sharing)
    if equal_rates and not time_sharing:  # then no receiver is idle, and no implied limit binds
        return replace(region, implied=())
    # An idle receiver holds others back only if it has to decode them.
    must_decode = any(lim.decodes_two for lim in region.limits) and not region.chooses_decoders
    return region.with_silent_users() if release_idle_receivers and must_decode else region
