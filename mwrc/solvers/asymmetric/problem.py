"""The problem of three different users, without units: the most sum rate for its cost."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.regions import AMPLIFIES, QUANTIZES, SUBSETS, USERS, Constraint, Mode, Region
from mwrc.model.sinrs import (
    ADDED_NOISE,
    DOWNLINK_TIME,
    ONE,
    POINT,
    POWERS,
    RELAY,
    Links,
    Sinrs,
    sinrs_of,
)

ROUNDING_MARGIN = 1e-10  # added to every bound, for the rounding in the cuts themselves


@dataclass(frozen=True)
class Prices:
    """What each instance of a flat batch draws, in some unit of power."""

    of_point: Floats  # for each entry of z, while all users send and no receiver chooses SND
    per_snd: Floats  # for each receiver that chooses SND
    per_decoded_nat: Floats  # at a user
    per_nat_at_relay: Floats
    # What a silent user saves beyond that: in the uplink's time, and in the downlink's.
    saved_when_silent: Floats  # by instance, phase and user
    of_silence: Floats  # while nobody sends; NaN where that is no choice

    @classmethod
    def of_powers(cls, users: Floats, relay: Floats, circuits: Floats) -> "Prices":
        """Of each node at its power limit, and of circuits that always draw the same."""
        none = np.zeros(len(circuits))
        of_point = np.column_stack([users, relay, none, circuits, circuits])
        return cls(of_point, none, none, none, np.zeros((len(circuits), 2, 3)), none + np.nan)

    def __getitem__(self, rows: Flags | Integers) -> "Prices":
        return Prices(*(getattr(self, field.name)[rows] for field in fields(self)))

    def in_mode(self, mode: Mode) -> Floats:
        """The price of each entry of z."""
        price = self.of_point.copy()
        for phase, entry in enumerate((ONE, DOWNLINK_TIME)):
            price[:, entry] += self.per_snd * sum(mode.snd)
            for k in USERS:
                if not mode.sends[k]:
                    price[:, entry] -= self.saved_when_silent[:, phase, k]
        return price

    def of_idle_circuits(self) -> Floats:
        """The least of any mode, per unit of time. In half duplex, that is in the cheaper phase."""
        price = self.in_mode(Mode((), sends=(False,) * 3))
        return np.minimum(price[:, ONE], price[:, DOWNLINK_TIME])


@dataclass(frozen=True)
class Problem:
    """Maximise the sum rate over the cost, at the points z of `mwrc.model.sinrs`, for a flat batch.

    Rates are in nat/s/Hz. Each must reach its floor: on average if it `shares_time`.
    """

    region: Region
    links: Links
    prices: Prices
    floors: Floats
    equal_rates: bool = False
    shares_time: bool = False
    has_traffic: bool = False  # no rate counts beyond its floor, and silence may take turns too
    sends_at_limit: Flags | None = None  # by user: if given, these and the relay have no choice

    def __len__(self) -> int:
        return len(self.floors)

    def __getitem__(self, rows: Flags | Integers) -> "Problem":
        at_limit = None if self.sends_at_limit is None else self.sends_at_limit[rows]
        return replace(
            self,
            links=self.links[rows],
            prices=self.prices[rows],
            floors=self.floors[rows],
            sends_at_limit=at_limit,
        )

    def in_mode(self, mode: Mode) -> "ModeProblem":
        price = self.prices.in_mode(mode)
        return ModeProblem(
            self.region.relay, mode, self.links, price, self.floors, self.equal_rates
        )


@dataclass(frozen=True)
class ModeProblem:
    """A `Problem` in one mode, as plain formulas.

    Points may have further leading axes, to try several at once.
    """

    relay: int
    mode: Mode
    links: Links
    price: Floats
    floors: Floats
    equal_rates: bool = False

    @classmethod
    def ideal(
        cls, region: Region, uplink: Floats, downlink: Floats, prices: Prices | None = None
    ) -> "ModeProblem":
        """In the first mode of `region`, with ideal radios at these SNRs, and no floors."""
        price = np.ones((len(uplink), POINT)) if prices is None else prices.of_point
        links, floors = Links.ideal(uplink, downlink), np.zeros(uplink.shape)
        return cls(region.relay, region.modes[0], links, price, floors)

    def __len__(self) -> int:
        return len(self.floors)

    def __getitem__(self, rows: Flags | Integers) -> "ModeProblem":
        return replace(
            self, links=self.links[rows], price=self.price[rows], floors=self.floors[rows]
        )

    @cached_property
    def sinrs(self) -> Sinrs:
        return sinrs_of(self.relay, self.mode.constraints, self.links)

    @cached_property
    def summed(self) -> Flags:
        return summed_rates(self.mode.constraints)

    @cached_property
    def weakest_downlink(self) -> Floats:
        """The least SNR at full power, of the downlinks that carry the quantisation loss."""
        return self.sinrs.signal[:, self.sinrs.has_loss, RELAY].min(axis=1, initial=np.inf)

    def point(self, shares: Floats, quantization_noise: Floats | None = None) -> Floats:
        """The point z of four power shares, for ideal radios in full duplex.

        Q defaults to one that lets every user through.
        """
        z = np.zeros((*np.broadcast_shapes(shares.shape[:-1], (len(self),)), POINT))
        z[..., :POWERS], z[..., ONE] = shares, 1
        z[..., :RELAY] *= self.mode.sends
        received = 1 + (self.links.uplink * z[..., :RELAY]).sum(axis=-1)
        if self.relay == AMPLIFIES:
            z[..., ADDED_NOISE] = received / z[..., RELAY]
        elif self.relay == QUANTIZES:
            least = 1 / (self.weakest_downlink * z[..., RELAY])
            wanted = (1 + received) * least if quantization_noise is None else quantization_noise
            z[..., ADDED_NOISE] = np.maximum(wanted, least)
        return z

    def spending(self, cost: Floats | float) -> Floats:
        """The shares at which each of the four nodes spends `cost`, or reaches its limit."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.minimum(np.divide.outer(cost, self.price[:, :POWERS]), 1)

    def rates(self, z: Floats) -> Floats:
        """The rates with the highest sum, per unit of time, at points where the floors fit."""
        capacities = self.sinrs.capacities(z) / (1 + z[..., [DOWNLINK_TIME]])
        floor_sums = (self.floors[:, None] * self.summed).sum(axis=2)
        spare = np.maximum(capacities - floor_sums, 0)
        return self.floors + self._best_rates(spare)

    def ratio(self, z: Floats) -> Floats:
        cost = (self.price * z).sum(axis=-1) / (1 + z[..., DOWNLINK_TIME])
        return self.rates(z).sum(axis=-1) / cost

    def _best_rates(self, capacities: Floats) -> Floats:
        """The three rates with the highest sum, given each constraint's capacity on the last axis.

        `kernel.rates` derives that sum. Where several tuples reach it, each user gets the same
        share of the range that is open to it, so equal users get equal rates.
        """
        tightest = np.full((SUBSETS, *capacities.shape[:-1]), np.inf)
        tightest[[k for k in USERS if not self.mode.sends[k]]] = 0
        for place, constraint in enumerate(self.mode.constraints):
            subset = constraint.subset
            tightest[subset] = np.minimum(tightest[subset], capacities[..., place])
        alone, without, together = tightest[:3], tightest[3:6], tightest[6]
        if self.equal_rates:
            common = np.minimum.reduce([*alone, *(without / 2), together / 3])
            return np.stack([common] * 3, axis=-1)
        most = np.minimum(alone, np.minimum(without[[1, 2, 0]], without[[2, 0, 1]]))
        total = np.minimum.reduce(
            [most.sum(axis=0), *(most + without), without.sum(axis=0) / 2, together]
        )
        least = np.clip(total - without, 0, most)
        room = (most - least).sum(axis=0)
        share = np.clip((total - least.sum(axis=0)) / np.where(room > 0, room, 1), 0, 1)
        return np.moveaxis(least + share * (most - least), 0, -1)


def summed_rates(constraints: tuple[Constraint, ...]) -> Flags:
    """For each constraint, whose rates add up."""
    return np.array([[k in constraint.users for k in USERS] for constraint in constraints])


class Solution(NamedTuple):
    """A schedule for each row. `share`, `z`, `mode` and `rates` have the slots on a second axis."""

    found: Flags  # whether it meets the floors and carries any data; if not, it means nothing
    share: Floats  # of the time; a slot without any means nothing
    z: Floats
    mode: Integers  # a place among the modes of `region.with_silent_users`
    rates: Floats
    bound: Floats  # NaN if the method proves none
    iterations: Integers
    at_rest: Flags  # stands in for the gap; false for a method that proves a bound
